// Follows docs/operators/relaying.md, with the configuration that it ships. Outside CI, because Hermes takes long to build.
import { execFile, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { PortcullisClient } from '../../../runtime/kits/client/index.ts';
import { DirectSecp256k1HdWallet, SigningStargateClient } from '../../support/cosmjs.js';
import { rpc, startDev, until } from '../../support/nodes.js';
import { scratchFolder } from '../../support/scratch.js';

const ROOT = join(import.meta.dirname, '..', '..', '..');
const HERMES = process.env.HERMES ?? join(import.meta.dirname, '..', 'bin', 'hermes');
const PATIENCE = 180;
/** The ports in the shipped file, which give way to free ones. */
const CHAINS = [
  { chainId: 'left-1', rpc: 26657, grpc: 9090 },
  { chainId: 'right-1', rpc: 26757, grpc: 9190 },
];

describe('Hermes between two dev nodes', function () {
  this.timeout(900_000);
  const folder = scratchFolder();
  const config = join(folder, 'config.toml');
  // Hermes keeps its keys under the home directory.
  const options = { env: { HOME: folder, NO_COLOR: '1' }, maxBuffer: 2 ** 26 };
  const ends = [];
  let left, right, relayer, voucher;
  let relayerLog = '';

  /** Gives the command's result, and what it logged. */
  async function hermes(command, ...more) {
    const parameters = ['--config', config, '--json', ...command.split(' '), ...more];
    const { stdout } = await promisify(execFile)(HERMES, parameters, options).catch((error) => {
      throw new Error(`hermes ${command} failed: ${error.stdout}${error.stderr}`);
    });
    const lines = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    return { result: lines.at(-1).result, log: lines.slice(0, -1) };
  }

  async function startRelayer() {
    const child = spawn(HERMES, ['--config', config, 'start'], options);
    const closed = once(child, 'close');
    let own = '';
    for (const output of [child.stdout, child.stderr])
      output.on('data', (text) => ((own += text), (relayerLog += text)));
    relayer = { stop: () => (child.kill(), closed) };
    await until(() => own.includes('Hermes has started'), 'Hermes to start', PATIENCE);
  }

  const balance = async (end, denom) => BigInt((await end.bank.getBalance(end.client.address, denom)).amount);
  const count = async (end, query) => Number((await rpc(end.rpc, 'tx_search', { query })).total_count);
  const settled = (end, event, sequence) =>
    until(
      () => count(end, `${event}.packet_src_port='transfer' AND ${event}.packet_sequence=${sequence}`),
      event,
      PATIENCE,
    );

  async function transfer(from, to, amount, more) {
    const sent = await from.client.transfer({
      channel: 'channel-0',
      receiver: to.client.address,
      amount,
      ...more,
    });
    expect(sent.ok).to.equal(true);
  }

  before(async () => {
    if (!existsSync(HERMES)) throw new Error('run test/interop/hermes/install, or set HERMES to the binary');
    let text = readFileSync(join(ROOT, 'docs', 'operators', 'hermes.toml'), 'utf8');
    for (const shipped of CHAINS) {
      const node = await startDev({ chainId: shipped.chainId, blockTime: 500 });
      ends.push(node);
      const signer = await DirectSecp256k1HdWallet.fromMnemonic(node.accounts[0].mnemonic);
      node.client = await PortcullisClient.connect(node.rpc, { signer });
      node.bank = await SigningStargateClient.connect(node.rpc);
      for (const name of ['rpc', 'grpc'])
        text = text.replaceAll(`127.0.0.1:${shipped[name]}`, new URL(node[name]).host);
    }
    [left, right] = ends;
    writeFileSync(config, text);
    for (const { chainId, accounts } of ends) {
      writeFileSync(join(folder, chainId), accounts[1].mnemonic);
      await hermes(`keys add --chain ${chainId} --mnemonic-file`, join(folder, chainId));
    }
    voucher = `ibc/${createHash('sha256').update('transfer/channel-0/stake').digest('hex').toUpperCase()}`;
  });

  afterEach(function () {
    if (this.currentTest.state === 'failed') console.error(relayerLog);
  });

  after(async () => {
    await relayer?.stop();
    await Promise.all(ends.map((node) => node.stop()));
  });

  it('passes its health check', async () => {
    const { log } = await hermes('health-check');
    expect(log.filter(({ fields }) => fields.message === 'chain is healthy')).to.have.length(2);
    expect(log.filter(({ level }) => level !== 'INFO')).to.deep.equal([]);
  });

  it('creates clients, a connection and a transfer channel', async () => {
    const ports = '--a-port transfer --b-port transfer';
    const { result } = await hermes(
      `create channel --a-chain left-1 --b-chain right-1 ${ports} --new-client-connection --yes`,
    );
    expect([result.a_side.channel_id, result.b_side.channel_id]).to.deep.equal(['channel-0', 'channel-0']);
  });

  it('finds a packet that expired before it started, and times it out', async () => {
    const before = await balance(left, 'stake');
    await transfer(left, right, '5stake', { timeoutSeconds: 3n });
    expect(await balance(left, 'stake')).to.equal(before - 5n);
    const expiry = Date.now() + 4000;
    await until(async () => Date.parse((await rpc(right.rpc, 'header')).header.time) > expiry, 'the expiry');
    await startRelayer();
    await settled(left, 'timeout_packet', 1);
    expect([await balance(left, 'stake'), await balance(right, voucher)]).to.deep.equal([before, 0n]);
  });

  it('relays tokens there and back, and their acks', async () => {
    const before = await balance(left, 'stake');
    await transfer(left, right, '70stake');
    await settled(left, 'acknowledge_packet', 2);
    expect(await balance(right, voucher)).to.equal(70n);
    await transfer(right, left, `30${voucher}`);
    await settled(right, 'acknowledge_packet', 1);
    expect([await balance(left, 'stake'), await balance(right, voucher)]).to.deep.equal([before - 40n, 40n]);
  });

  it('relays an error ack, which refunds', async () => {
    const before = await balance(left, 'stake');
    await transfer(left, right, '9stake', { receiver: 'nobody' });
    await settled(left, 'acknowledge_packet', 3);
    expect(await balance(left, 'stake')).to.equal(before);
  });

  it("finishes the handshake of a user's module by itself, and relays its packet and ack", async () => {
    const path = join(ROOT, 'examples', 'ping', 'ping.ts');
    for (const { client } of ends) expect((await client.deploy({ name: 'ping', path })).ok).to.equal(true);
    await hermes(
      'tx chan-open-init --dst-chain left-1 --src-chain right-1 --dst-connection connection-0 --dst-port ping --src-port ping',
    );
    await until(() => count(right, "channel_open_confirm.port_id='ping'"), 'the channel', PATIENCE);
    const ping = left.client.module('ping');
    const { value: sequence } = await ping.execute('ping', { channel: 'channel-1', text: 'hello' });
    const outcome = () => ping.query('outcome', { channel: 'channel-1', sequence });
    expect(await until(outcome, 'the ack', PATIENCE)).to.equal('pong');
  });

  it('reads balances, traces and pending packets', async () => {
    await relayer.stop();
    const end = '--chain right-1 --port transfer --channel channel-0';
    expect((await hermes(`query packet pending ${end}`)).result.src.unreceived_packets).to.deep.equal([]);
    const { result } = await hermes(`query transfer denom-trace --chain right-1 --hash ${voucher.slice(4)}`);
    expect(result).to.deep.equal({ path: 'transfer/channel-0', base_denom: 'stake' });
    expect((await hermes('keys balance --chain right-1')).result.denom).to.equal('stake');
  });
});
