// ICS-20 over IBC v2: with an honest chain, and with one that a stranger has registered and writes what it likes.
import { expect } from 'chai';
import { Network, testAccount, TestChain } from 'portcullis/testing';
import { encodeData } from '../../modules/transfer/packet-data.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { deployInline, expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import {
  ABI,
  ask,
  CALLED,
  ENCODINGS,
  ERROR,
  escrowed,
  openTransfer,
  packetMessage,
  SUCCESS,
  supplyOf,
  TEN_MINUTES,
  voucherOf,
} from './transfer-support.js';

const holder = testAccount('holder');
const friend = testAccount('friend').address;
const POSER = 'transfer/07-tendermint-0/uatom';

const STRANGER = `
  init(ctx) { ctx.ports.bind('transfer'); ctx.ports.bind('other'); },
  execute: {
    send: (ctx, { port = 'transfer', data, ...route }) => ctx.ports.get(port)
      .route({ client: '07-tendermint-0', counterpartyPort: 'transfer', ...route })
      .send({ data: utf8.encode(data), timeoutTimestamp: ctx.block.time + ${TEN_MINUTES}n }),
  },
  ibc: { version: 'ics20-1', acceptRoute: () => true, onRecvPacket: () => ack.raw(utf8.encode('${ERROR}')) }`;

describe('transfer over IBC v2', () => {
  const network = new Network();
  let a, b, stranger, hostile, link, snapshot, onB;

  const send = (fields) =>
    a.transfer({
      channel: link.clientIdA,
      receiver: holder.address,
      amount: '10uatom',
      signer: holder,
      ...fields,
    });
  const held = () => a.balance(holder.address, 'uatom');

  before(async () => {
    const balances = ['uatom', 'gamm/pool/1', POSER].map((denom) => ({ denom, amount: '1000' }));
    a = await TestChain.create({
      chainId: 'a-1',
      genesis: { accounts: [{ address: holder.address, balances }] },
    });
    b = await TestChain.create({ chainId: 'b-1' });
    const c = await TestChain.create({ chainId: 'c-1', genesis: { modules: { transfer: false } } });
    stranger = await deployInline(c, 'transfer', STRANGER, { signer: c.authority });
    hostile = await network.connect(a, c, { version: 2 });
    // The two ends have different ids, and b's own is the one that the stranger has too.
    link = await network.connect(a, b, { version: 2 });
    await openTransfer(await network.connect(a, b));
    onB = voucherOf(`transfer/${link.clientIdB}/uatom`);
    snapshot = network.snapshot();
  });
  afterEach(() => snapshot.restore());
  after(() => network.close());

  for (const encoding of ENCODINGS) {
    it(`goes there and back in ${encoding}, and is refunded after an error or a timeout`, async () => {
      await valueOf(send({ encoding }));
      await valueOf(send({ encoding, receiver: 'nobody' }));
      await valueOf(send({ encoding, timeoutSeconds: 60n }));
      const packets = link.pending();
      expect(packets.map(({ payload }) => payload.encoding)).to.eql([encoding, encoding, encoding]);
      await network.advanceTime(TEN_MINUTES / 2n);
      await link.relay();
      expect([held(), escrowed(a, link.clientIdA, 'uatom'), b.balance(holder.address, onB)]).to.eql([
        990n,
        10n,
        10n,
      ]);

      const home = {
        denom: `transfer/${link.clientIdB}/uatom`,
        amount: 4n,
        sender: holder.address,
        receiver: friend,
      };
      const value = encodeData({ ...home, memo: '' }, encoding);
      await valueOf(
        b.submit([packetMessage(b, link.clientIdB, value, { encoding, signer: holder })], { signer: holder }),
      );
      await link.relay();
      expect([a.balance(friend, 'uatom'), supplyOf(b, onB)]).to.eql([4n, 6n]);
      expect(ask(b, 'Denom', { hash: onB }).denom.trace).to.eql([
        { portId: 'transfer', channelId: link.clientIdB },
      ]);
    });
  }

  it("takes MsgTransfer's timeout in seconds and passes over its height, as ibc-go does", async () => {
    const submit = (timeoutTimestamp) => {
      const terms = {
        sourcePort: 'transfer',
        sourceChannel: link.clientIdA,
        sender: holder.address,
        receiver: friend,
      };
      const timeoutHeight = { revisionNumber: 9n, revisionHeight: 1n };
      const token = { denom: 'uatom', amount: String(2n ** 256n - 1n) };
      return a.submit([MsgTransfer.pack({ ...terms, token, timeoutHeight, timeoutTimestamp })], {
        signer: holder,
      });
    };
    const timeout = ((a.time + TEN_MINUTES) / 10n ** 9n) * 10n ** 9n;
    await expectRefusal(submit(timeout), 'INVALID_REQUEST', /in seconds/);
    await valueOf(submit(timeout / 10n ** 9n));
    expect([link.pending()[0].timeoutTimestamp, held()]).to.eql([timeout, 0n]);
  });

  it('sends nothing that could not come back, or that the signer has not got', async () => {
    await expectRefusal(send({ amount: '1gamm/pool/1' }), 'MODULE_ERROR', /slash in its base/);
    await expectRefusal(send({ amount: `1${POSER}` }), 'MODULE_ERROR', /voucher's path/);
    await expectRefusal(send({ encoding: 'text/plain' }), 'MODULE_ERROR', /must be application\/json or/);
    const refused = await send({ channel: 'channel-0', encoding: ABI }).catch((error) => error);
    expect(refused.message).to.match(/carries only JSON/);

    await valueOf(b.transfer({ channel: link.clientIdB, receiver: holder.address, amount: '5stake' }));
    await link.relay();
    const voucher = voucherOf(`transfer/${link.clientIdA}/stake`);
    const submit = (fields, payload) => {
      const data = { denom: 'uatom', amount: '1', sender: holder.address, receiver: friend, ...fields };
      const message = packetMessage(a, link.clientIdA, Buffer.from(JSON.stringify(data)), {
        signer: holder,
        ...payload,
      });
      return a.submit([message], { signer: holder });
    };
    await expectRefusal(submit({ sender: friend }), 'MODULE_ERROR', /must be its signer/);
    await expectRefusal(submit({ amount: '1001' }), 'INSUFFICIENT_FUNDS');
    await expectRefusal(submit({ denom: voucher }), 'MODULE_ERROR', /must carry 1 of the path/);
    await expectRefusal(submit({ amount: 1 }), 'INVALID_REQUEST', /no transfer in application\/json/);
    await expectRefusal(submit({}, { encoding: 'text/plain' }), 'INVALID_REQUEST', /encoding is one of/);
    await expectRefusal(submit({}, { destinationPort: 'other' }), 'NOT_PERMITTED');
    await expectRefusal(submit({}, { version: 'ics20-2' }), 'NOT_PERMITTED');
    expect([held(), link.pending()]).to.eql([1000n, []]);
  });

  it('sends no JSON of its signer that two chains could read differently', async () => {
    const rest = `"denom":"uatom","sender":"${holder.address}","receiver":"${friend}"`;
    const submit = (json) =>
      a.submit([packetMessage(a, link.clientIdA, Buffer.from(json), { signer: holder })], { signer: holder });
    // A reader that takes the first key would mint 900 for 1, and Go keeps a field's value through a later null.
    for (const json of [
      `{"amount":"900",${rest},"amount":"1"}`,
      `{"\\u0061mount":"900",${rest},"amount":"1"}`,
      `{"amount":"1","memo":"a",${rest},"memo":null}`,
    ])
      await expectRefusal(submit(json), 'MODULE_ERROR', /repeats a key/);
    await valueOf(submit(`{ "amount" : "1", ${rest}, "memo": "\\"a\\":\\\\" }`));
  });

  it('serves modules and their callbacks as a channel does', async () => {
    const [payer, shop] = [await deployInline(a, 'payer', CALLED), await deployInline(b, 'shop', CALLED)];
    for (const writes of [0, 'throw']) {
      const callbacks = {
        src_callback: { address: payer.address },
        dest_callback: { address: shop.address },
      };
      const memo = JSON.stringify({ ...callbacks, writes });
      const args = { channel: link.clientIdA, receiver: shop.address, encoding: ABI, memo };
      await valueOf(payer.execute('call', args, { funds: '50stake' }));
      await link.relay();
    }
    expect(await shop.query('told')).to.include({ channel: link.clientIdB, sender: payer.address, times: 1 });
    expect(await payer.query('told')).to.include({ channel: link.clientIdA, outcome: 'error', times: 2 });
    expect(a.balance(payer.address)).to.equal(50n);
  });

  it('is forwarded from a client and to one, and refunded through both', async () => {
    const packetMemo = (receiver) =>
      JSON.stringify({ forward: { receiver, port: 'transfer', channel: link.clientIdB } });
    await valueOf(send({ receiver: 'pfm', encoding: ABI, packetMemo: packetMemo('nobody') }));
    await valueOf(send({ receiver: 'pfm', encoding: ABI, packetMemo: packetMemo(friend) }));
    await network.relay();
    expect([held(), a.balance(friend, 'uatom'), supplyOf(b, onB)]).to.eql([990n, 10n, 0n]);
  });

  describe("and a stranger's client", () => {
    async function isTaken(fields, route) {
      const data = JSON.stringify({
        denom: 'ujunk',
        amount: '1',
        sender: 'them',
        receiver: friend,
        ...fields,
      });
      await valueOf(stranger.execute('send', { data, ...route }));
      return (await hostile.relay()).find((step) => step.ack).ack.success;
    }

    it("reaches no other client's or channel's escrow, and mints none of their vouchers", async () => {
      expect(hostile.clientIdB).to.equal(link.clientIdB);
      for (const channel of [link.clientIdA, 'channel-0']) await valueOf(send({ channel }));
      expect(await isTaken({ denom: `transfer/${link.clientIdB}/uatom` })).to.equal(false);
      for (const id of [link.clientIdA, 'channel-0']) {
        expect(await isTaken({ denom: `transfer/${id}/stake` })).to.equal(true);
        expect(a.balance(friend, voucherOf(`transfer/${hostile.clientIdA}/transfer/${id}/stake`))).to.equal(
          1n,
        );
        expect([supplyOf(a, voucherOf(`transfer/${id}/stake`)), escrowed(a, id, 'uatom')]).to.eql([0n, 10n]);
      }
    });

    it('has no result of its own passed on to a client, where ICS-20 has only the standard one', async () => {
      const source = moduleSource(
        `ibc: { acceptRoute: () => true, onRecvPacket: () => ack.success(Uint8Array.of(7)) }`,
      );
      await valueOf(stranger.upgrade({ source, signer: a.authority }));
      const packetMemo = JSON.stringify({
        forward: { receiver: 'x', port: 'transfer', channel: hostile.clientIdA },
      });
      await valueOf(b.transfer({ channel: link.clientIdB, receiver: 'pfm', amount: '1stake', packetMemo }));
      await link.relay();
      await hostile.relay();
      const [{ acknowledgement }] = await link.relay();
      expect(Buffer.from(acknowledgement).toString()).to.equal(SUCCESS);
    });

    it("cannot make a voucher of a native token's name", async () => {
      expect(`transfer/${hostile.clientIdA}/uatom`).to.equal(POSER);
      expect(await isTaken({ denom: 'uatom' })).to.equal(false);
    });

    it('is heard only from the port transfer, in a known version and encoding', async () => {
      for (const route of [{ port: 'other' }, { version: 'ics20-2' }, { encoding: 'text/plain' }])
        expect(await isTaken({}, route), JSON.stringify(route)).to.equal(false);
      expect(await isTaken({})).to.equal(true);
    });

    it('gets no refund made with an error that IBC v2 counts as a success', async () => {
      await valueOf(send({ channel: hostile.clientIdA }));
      const [packet] = hostile.pending();
      await hostile.deliver(packet);
      await expectRefusal(hostile.acknowledge(packet), 'MODULE_ERROR', /only the universal error/);
      expect(held()).to.equal(990n);
    });
  });
});
