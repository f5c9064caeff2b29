// `portcullis relay` as a process, between two dev nodes that differ as chains do.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DirectSecp256k1HdWallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { PortcullisClient } from '../../runtime/kits/client/index.ts';
import { Home } from '../../runtime/node/home/home.ts';
import { moduleSource, valueOf } from '../support/modules.js';
import { freePorts, logged, runCommand, spawnCommand, startCommand, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

const PASSWORD = 'correct horse';
// The hash of transfer/channel-0/stake.
const VOUCHER = 'ibc/C053D637CCA2A2BA030E2C5EE1B28A16F71CCB0E45E8BE52766DC1B241B77878';
const ECHO = moduleSource(`
  init(ctx) { ctx.ports.bind('echo'); },
  execute: {
    send(ctx, { id, texts, seconds = 600 }) {
      const port = ctx.ports.get('echo');
      const channel = id.startsWith('channel') ? port.channel(id) : port.route({ client: id, counterpartyPort: 'echo', encoding: 'text/plain' });
      for (const text of texts) channel.send({ data: utf8.encode(text), timeoutTimestamp: ctx.block.time + BigInt(seconds) * 10n ** 9n });
    },
    later(ctx, args) { ctx.schedule({ at: ctx.block.time, method: 'send', args, gas: 2_000_000n }); },
  },
  query: { outcome: (ctx, text) => ctx.store.get(text) ?? null },
  ibc: {
    version: 'echo-1',
    acceptRoute: () => true,
    onRecvPacket: (ctx, { data }) => utf8.decode(data).startsWith('rude') ? ack.error('no \\x1b[31mthanks') : ack.success(),
    onAcknowledgementPacket: (ctx, { data }, bytes) => void ctx.store.set(utf8.decode(data), ack.parse(bytes).success ? 'success' : 'error'),
    onTimeoutPacket: (ctx, { data }) => void ctx.store.set(utf8.decode(data), 'timeout'),
  }`);

describe('portcullis relay', function () {
  this.timeout(300_000);
  const folder = scratchFolder();
  const keys = ['--keys', join(folder, 'keys'), '--password-file', join(folder, 'password')];
  let port, left, right, near, far, echo, relayer, common, paths;

  const startNode = (name, offset, ...more) =>
    startCommand(
      ...['dev', '--home', join(folder, name), '--chain-id', `${name}-1`, '--block-time', '200'],
      ...['--explorer-port', '0', '--grpc-port', '0', '--rpc-port', String(port + offset), ...more],
    );
  const startRight = () => startNode('right', 1, '--address-prefix', 'wasm', '--denom', 'ucosm');
  const clientOf = ({ rpc }, { mnemonic }) =>
    PortcullisClient.connect(rpc, {
      signer: (prefix) => DirectSecp256k1HdWallet.fromMnemonic(mnemonic, { prefix }),
      gasPrice: rpc === left.rpc ? undefined : '0.001ucosm',
    });
  const send = (id, texts, more) => valueOf(echo.execute('send', { id, texts, ...more }));
  const outcomes = (...texts) =>
    Promise.all(texts.map((text) => until(() => echo.query('outcome', text), `the outcome of ${text}`)));
  const once = async (...more) => {
    const { status, stdout, stderr } = await runCommand([...common, '--once', '--json', ...more]);
    return { status, ...JSON.parse(stdout), log: stderr.split('\n') };
  };

  before(async () => {
    port = await freePorts(2);
    [left, right] = await Promise.all([
      startNode('left', 0, '--explorer-peer', `http://127.0.0.1:${port + 1}`),
      startRight(),
    ]);
    await right.stop('SIGINT');
    const settings = new Home(join(folder, 'right')).paths.settings;
    const minimumGasPrices = '0.001ucosm';
    writeFileSync(settings, JSON.stringify({ ...JSON.parse(readFileSync(settings)), minimumGasPrices }));
    right = await startRight();

    writeFileSync(join(folder, 'password'), PASSWORD);
    for (const [name, { accounts }] of Object.entries({ left, right }))
      await runCommand(['keys', 'add', name, '--recover', ...keys], { input: accounts[4].mnemonic });
    common = [
      'relay',
      left.rpc,
      right.rpc,
      '--from-a',
      'left',
      '--from-b',
      'right',
      ...keys,
      '--poll',
      '100',
    ];
    [near, far] = await Promise.all([left, right].map((node) => clientOf(node, node.accounts[0])));
    await Promise.all([near, far].map((client) => valueOf(client.deploy({ name: 'echo', source: ECHO }))));
    echo = near.module('echo');
  });
  after(() => Promise.all([relayer, left, right].map((each) => each?.stop('SIGINT'))));

  it('says what is wrong with its fee, its account and its nodes', async () => {
    const { status, error } = await once('--open', 'transfer');
    expect([status, error.code]).to.eql([1, 'INSUFFICIENT_FEE']);
    expect(error.message).to.match(/^wasm1\w+ on right-1 cannot send: .*gas price/);
    expect((await once('--from-b', 'left')).error.message).to.match(/no account wasm1\w+ on right-1/);
    expect((await once('--chain-id-b', 'other-1')).error.code).to.equal('INVALID_CHAIN_ID');
    expect((await once('--store-a', 'absent')).error.message).to.match(/proofs from a store "absent"/);
    common.push('--gas-price-b', '0.001ucosm');
  });

  it('opens what is asked for, on the client that its first try left behind', async () => {
    relayer = await startCommand(...common, '--open', 'transfer', '--open', 'echo:echo', '--v2');
    ({ paths } = relayer);
    const clients = { clientIdA: '07-tendermint-0', clientIdB: '07-tendermint-0' };
    const channel = (port, id, version) => ({ portA: port, portB: port, idA: id, idB: id, version });
    expect(paths).to.eql([
      {
        version: 1,
        ...clients,
        connectionIdA: 'connection-0',
        connectionIdB: 'connection-0',
        channels: [channel('transfer', 'channel-0', 'ics20-1'), channel('echo', 'channel-1', 'echo-1')],
      },
      { version: 2, ...clients, connectionIdA: '', connectionIdB: '', channels: [] },
    ]);
  });

  it('carries tokens, and packets of both versions, and logs a refusal as text', async () => {
    await valueOf(near.transfer({ channel: 'channel-0', receiver: far.address, amount: '5stake' }));
    await send('channel-1', ['one', 'rude one']);
    await send('07-tendermint-0', ['two', 'rude two']);
    expect(await outcomes('one', 'rude one', 'two', 'rude two')).to.eql([
      'success',
      'error',
      'success',
      'error',
    ]);
    expect(await far.balance(far.address, VOUCHER)).to.equal(5n);
    const refusals = logged(relayer, 'deliver a packet').flatMap(({ refused }) => refused ?? []);
    expect(refusals).to.eql(['no \x1b[31mthanks', 'no \x1b[31mthanks']);
    expect(relayer.log.join()).to.not.include('\x1b');
  });

  it("tells the client, the command and the explorer why a transfer failed, and earns that transfer's fee", async () => {
    const before = await near.balance(relayer.a.address);
    const transfer = { channel: 'channel-0', receiver: 'nobody', amount: '5stake', relayerFee: '7stake' };
    const { hash, value } = await near.transfer(transfer);
    const [journey] = await near.follow(hash, { peers: [right.rpc], waitMilliseconds: 60_000 });
    expect([journey.outcome, journey.failure.chainId]).to.eql(['error', 'right-1']);
    expect(journey.failure.cause).to.include('"nobody" is not an address');
    const [alone] = await near.follow(hash);
    expect([alone.outcome, alone.unseen]).to.eql(['error', ['right-1']]);
    expect(alone.failure.cause).to.match(/^ABCI code/);

    const { status, stdout } = await runCommand(['follow', hash, '--node', left.rpc, '--peer', right.rpc]);
    expect(status).to.equal(1);
    expect(stdout).to.match(
      /^left-1 → right-1, packet 2 of transfer\/channel-0: refused\nIt failed on right-1: .*nobody/,
    );
    const query = `direction=sent&channel=channel-0&sequence=${value.sequence}`;
    expect((await (await fetch(`${left.explorer}/api/hops?${query}`)).json()).failure).to.eql(
      journey.failure,
    );
    await until(async () => (await near.balance(relayer.a.address)) === before + 7n, 'the fee');
  });

  it('shares its account with another sender', async () => {
    const rival = await clientOf(right, right.accounts[4]);
    let isDone = false;
    const sending = (async () => {
      while (!isDone) await rival.send(far.address, '1ucosm').catch(() => {});
    })();
    for (const text of ['a', 'b', 'c']) {
      await send('channel-1', [text]);
      expect(await outcomes(text)).to.eql(['success']);
    }
    isDone = true;
    await sending;
  });

  it('waits for a node that has gone away', async () => {
    await right.stop('SIGINT');
    await send('channel-1', ['patient']);
    await until(() => logged(relayer, 'could not relay').length > 0, 'the warning');
    right = await startRight();
    expect(await outcomes('patient')).to.eql(['success']);
    expect(logged(relayer, 'resume')).to.not.have.length(0);
  });

  it('waits for a node that is away when it starts, unless it is to run once', async () => {
    await Promise.all([relayer, right].map((each) => each.stop('SIGINT')));
    expect((await once()).error.code).to.equal('UNAVAILABLE');
    await send('channel-1', ['early']);
    relayer = spawnCommand(...common);
    await until(() => logged(relayer, 'could not reach a node yet').length > 0, 'the warning');
    right = await startRight();
    expect((await relayer.ready).paths).to.eql(paths);
    expect(await outcomes('early')).to.eql(['success']);
    expect(logged(relayer, 'could not reach a node yet')).to.have.length(1);
  });

  it('stops cleanly, and after a restart finds in the indexes all that it missed, and makes nothing anew', async () => {
    expect(await relayer.stop('SIGINT')).to.equal(0);
    const many = Array.from({ length: 30 }, (_, index) => `missed ${index}`);
    for (const id of ['channel-1', '07-tendermint-0']) {
      await send(
        id,
        many.map((text) => `${text} ${id}`),
      );
      await send(id, [`late ${id}`], { seconds: 2 });
      await valueOf(echo.execute('later', { id, texts: [`scheduled ${id}`] }));
    }
    await new Promise((resolve) => setTimeout(resolve, 3000));
    const run = await once('--open', 'transfer', '--v2');
    expect([run.status, run.paths]).to.eql([0, paths]);
    for (const id of ['channel-1', '07-tendermint-0']) {
      const found = await outcomes(...['missed 29', 'late', 'scheduled'].map((text) => `${text} ${id}`));
      expect(found).to.eql(['success', 'timeout', 'success']);
    }
    const deliveries = logged(run, 'deliver a packet');
    expect([deliveries.length, new Set(deliveries.map(({ height }) => height)).size]).to.eql([62, 2]);
  });
});
