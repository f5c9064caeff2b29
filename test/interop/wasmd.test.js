// `portcullis relay` between a node of ours and a real wasmd, each driven as its users drive it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { SECOND } from '../../runtime/codec/time.ts';
import { followPackets, PortcullisClient } from '../../runtime/kits/client/index.ts';
import { DirectSecp256k1HdWallet } from '../support/cosmjs.js';
import { valueOf } from '../support/modules.js';
import { runCommand, startCommand, startDev, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { voucherOn } from './ibc-go/chains.js';
import { testContract, Wasmd } from './wasmd/node.js';

/** Keeps each packet that it gets, and how each that it sends has ended. */
const PEN_PAL = `
  import { ack, defineModule, utf8 } from 'portcullis/sdk';
  const note = (ctx, key, value) => void ctx.store.set(key, value);
  export default defineModule({
    init(ctx) { ctx.ports.bind('penpal'); },
    execute: {
      send(ctx, { client, counterpartyPort, text }) {
        const route = ctx.ports.get('penpal').route({ client, counterpartyPort });
        return route.send({ data: utf8.encode(text), timeoutTimestamp: ctx.block.time + 600_000_000_000n });
      },
    },
    query: { noted: (ctx, key) => ctx.store.get(key) },
    ibc: {
      version: 'penpal-1',
      acceptRoute: () => true,
      onRecvPacket(ctx, { sourcePort, data }) {
        note(ctx, 'from ' + sourcePort, utf8.decode(data));
        return ack.success();
      },
      onAcknowledgementPacket: (ctx, { sequence }, bytes) =>
        note(ctx, 'ack ' + sequence, { text: String.fromCharCode(...bytes), success: ack.parse(bytes)?.success }),
    },
  });`;

const READER = `
  import { defineModule } from 'portcullis/sdk';
  export default defineModule({
    flows: { *read(flow, { client, target }) { return yield* flow.read(client, target); } },
  });`;

/** So that a relayer that takes one chain's identifier for the other's fails. */
const withOtherIdentifiers = (genesis) =>
  genesis.replace(/("next_(?:client|connection|channel)_sequence": ?)"0"/g, '$1"7"');

describe('wasmd', function () {
  this.timeout(300_000);
  let wasmd, node, client, relayer, relayCommand;
  /** By version of IBC: what each chain sends on. */
  const paths = {};

  const reach = (read, amount) => until(async () => (await read()) === amount, `an amount of ${amount}`);
  const askContract = async (address, question) =>
    (await wasmd.query('wasm', 'contract-state', 'smart', address, JSON.stringify({ [question]: {} }))).data;
  const bothBalances = async () => [await client.balance(client.address), await wasmd.balance(wasmd.address)];
  const follow = async (from, { hash }, to) =>
    (await followPackets(from.rpc, hash, { peers: [to.rpc], waitMilliseconds: 50_000 }))[0];

  async function sendOurs(version, amount, terms) {
    const channel = paths[version].ours.channelId;
    const receipt = await client.transfer({ channel, receiver: wasmd.address, amount, ...terms });
    expect(receipt.error).to.equal(undefined);
    return receipt;
  }

  function sendTheirs(version, amount, { receiver = client.address, timeoutSeconds = 600n } = {}) {
    const seconds = BigInt(Math.ceil(Date.now() / 1000)) + timeoutSeconds;
    const timeout = [
      '--absolute-timeouts',
      '--packet-timeout-timestamp',
      String(version === 2 ? seconds : seconds * SECOND),
    ];
    const { portId, channelId } = paths[version].theirs;
    return wasmd.send('ibc-transfer', 'transfer', portId, channelId, receiver, amount, ...timeout);
  }

  before(async () => {
    node = await startDev({ chainId: 'portcullis-1', blockTime: 300 });
    const [user, { mnemonic }] = node.accounts;
    client = await PortcullisClient.connect(node.rpc, {
      signer: await DirectSecp256k1HdWallet.fromMnemonic(user.mnemonic),
    });
    const wallet = await DirectSecp256k1HdWallet.fromMnemonic(mnemonic, { prefix: 'wasm' });
    wasmd = await Wasmd.start({
      accounts: [(await wallet.getAccounts())[0].address],
      edits: { 'genesis.json': withOtherIdentifiers },
    });

    const folder = scratchFolder();
    const keys = ['--keys', join(folder, 'keys'), '--password-file', join(folder, 'password')];
    writeFileSync(join(folder, 'password'), 'correct horse');
    await runCommand(['keys', 'add', 'relayer', '--recover', ...keys], { input: mnemonic });
    relayCommand = ['relay', node.rpc, wasmd.rpc, '--from', 'relayer', ...keys, '--gas-price-b', '0.01stake'];
    relayer = await startCommand(...relayCommand, '--open', 'transfer', '--v2');
    for (const { version, clientIdA, clientIdB, channels } of relayer.paths) {
      const ids = version === 2 ? [clientIdA, clientIdB] : [channels[0].idA, channels[0].idB];
      const [ours, theirs] = ids.map((channelId) => ({ portId: 'transfer', channelId }));
      expect(ours).not.to.eql(theirs);
      paths[version] = { ours, theirs };
    }
  });

  afterEach(function () {
    if (this.currentTest.state === 'failed') console.error(relayer.log.join('\n'), wasmd.log);
  });

  after(async () => {
    await relayer?.stop('SIGINT');
    await Promise.all([node?.stop(), wasmd?.stop()]);
  });

  for (const [version, kind] of [
    [1, 'a classic channel'],
    [2, 'v2'],
  ]) {
    it(`takes our tokens and sends them back, over ${kind}`, async () => {
      const voucher = voucherOn(paths[version].theirs, 'stake');
      const start = await client.balance(client.address);
      await sendOurs(version, '70stake');
      await reach(() => wasmd.balance(wasmd.address, voucher), 70n);
      await sendTheirs(version, `30${voucher}`);
      await reach(() => client.balance(client.address), start - 40n);
      expect(await wasmd.balance(wasmd.address, voucher)).to.equal(40n);
    });

    it(`sends its own tokens and takes them back, over ${kind}`, async () => {
      const voucher = voucherOn(paths[version].ours, 'stake');
      const start = await wasmd.balance(wasmd.address);
      await sendTheirs(version, '20stake');
      await reach(() => client.balance(client.address, voucher), 20n);
      await sendOurs(version, `8${voucher}`);
      await reach(() => wasmd.balance(wasmd.address), start - 12n);
      expect(await client.balance(client.address, voucher)).to.equal(12n);
    });

    it(`refunds and is refunded after errors, whose causes can be followed, over ${kind}`, async () => {
      const start = await bothBalances();
      const [ours, theirs] = await Promise.all([
        sendOurs(version, '3stake', { receiver: 'nobody' }).then((sent) => follow(node, sent, wasmd)),
        sendTheirs(version, '5stake', { receiver: 'nobody' }).then((sent) => follow(wasmd, sent, node)),
      ]);
      expect([ours.outcome, theirs.outcome]).to.eql(['error', 'error']);
      expect([ours.failure.chainId, theirs.failure.chainId]).to.eql(['wasm-1', 'portcullis-1']);
      expect(ours.failure.cause).to.include('failed to decode receiver address: nobody');
      expect(theirs.failure.cause).to.include('nobody');
      expect(await bothBalances()).to.eql(start);
    });
  }

  it('calls a contract that a transfer of ours names', async () => {
    const contract = await wasmd.instantiate(testContract('ibc_callbacks'));
    const packetMemo = JSON.stringify({ dest_callback: { address: contract } });
    await sendOurs(1, '9stake', { receiver: contract, packetMemo });
    const called = async () => (await askContract(contract, 'callback_stats')).ibc_destination_callbacks[0];
    const { packet } = await until(called, 'the callback');
    expect(JSON.parse(atob(packet.data))).to.include({ amount: '9', sender: client.address });
    expect(await wasmd.balance(contract, voucherOn(paths[1].theirs, 'stake'))).to.equal(9n);
  });

  describe('with a contract that sends each v2 packet back', () => {
    let contract, port, penPal;

    const letter = (flags) =>
      JSON.stringify({ response_without_ack: false, send_async_ack_for_prev_msg: false, ...flags });
    const send = (text) =>
      valueOf(penPal.execute('send', { client: paths[2].ours.channelId, counterpartyPort: port, text }));
    const noted = (key) => until(() => penPal.query('noted', key), key);

    before(async () => {
      contract = await wasmd.instantiate(testContract('ibc2'));
      port = (await wasmd.query('wasm', 'contract', contract)).contract_info.ibc2_port_id;
      await valueOf(client.deploy({ name: 'penpal', source: PEN_PAL }));
      penPal = client.module('penpal');
    });

    it("lets a flow read the bank and the contract's store, with proofs", async () => {
      await valueOf(client.deploy({ name: 'reader', source: READER }));
      const [reader, voucher] = [client.module('reader'), voucherOn(paths[1].theirs, 'stake')];
      await sendOurs(1, '4stake', { receiver: contract });
      await reach(() => wasmd.balance(contract, voucher), 4n);
      const targets = [
        { type: 'balance', address: wasmd.address, denom: 'stake' },
        { type: 'balance', address: contract, denom: voucher },
        { type: 'balance', address: contract, denom: 'stake' },
        { type: 'supply', denom: voucher },
        { type: 'contract', address: contract, key: 'state' },
        { type: 'contract', address: contract, key: 'absent' },
      ];
      const ids = [];
      for (const target of targets)
        ids.push(await valueOf(reader.execute('read', { client: relayer.paths[0].clientIdA, target })));
      const ended = (id) =>
        until(() => reader.flow(id).then((flow) => flow.status === 'done' && flow), 'the proof');
      const values = (await Promise.all(ids.map(ended))).map(({ result }) => result.value);
      const { data } = await wasmd.query('wasm', 'contract-state', 'raw', contract, 'state', '--ascii');
      expect(values).to.eql([
        await wasmd.balance(wasmd.address),
        4n,
        0n,
        BigInt((await wasmd.query('bank', 'total-supply-of', voucher)).amount.amount),
        Uint8Array.from(Buffer.from(data, 'base64')),
        undefined,
      ]);
    });

    it("exchanges packets and acks with a module's port", async () => {
      const sequence = await send(letter());
      expect(await noted(`ack ${sequence}`)).to.eql({ text: '{"result":"AQ=="}', success: true });
      expect(await noted(`from ${port}`)).to.equal(letter());
      await reach(async () => (await askContract(contract, 'query_state')).ibc2_packet_ack_counter, 1);
    });

    it("tells the module of the contract's error", async () => {
      expect(await noted(`ack ${await send('no JSON')}`)).to.include({ success: false });
    });

    it('brings the module an ack that the contract writes later', async () => {
      const sequence = await send(letter({ response_without_ack: true }));
      await reach(async () => BigInt((await askContract(contract, 'query_state')).last_packet_seq), sequence);
      await send(letter({ send_async_ack_for_prev_msg: true }));
      expect(await noted(`ack ${sequence}`)).to.include({ text: '\x01\x02\x03' });
    });
  });

  describe('when no relayer ran in time', () => {
    before(() => relayer.stop('SIGINT'));

    it('refunds and is refunded once one does, over both versions', async () => {
      const [start, terms] = [await bothBalances(), { timeoutSeconds: 8n }];
      for (const version of [1, 2])
        await Promise.all([sendOurs(version, '1stake', terms), sendTheirs(version, '1stake', terms)]);
      expect(await bothBalances()).to.eql(start.map((amount) => amount - 2n));
      await setTimeout(10_000);
      const { status, stderr } = await runCommand([...relayCommand, '--once']);
      expect(status, stderr).to.equal(0);
      expect(await bothBalances()).to.eql(start);
    });
  });
});
