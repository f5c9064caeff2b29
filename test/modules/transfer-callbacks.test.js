// A module that receives tokens and sends them on, against a counterparty that the test plays.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { standIn, testAccount, TestChain } from 'portcullis/testing';
import { loadAsset } from '../../runtime/sandbox/assets.ts';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { unpack } from '../compatibility/archives.js';
import { expectRefusal, moduleSource, valueOf } from '../support/modules.js';

const [SUCCESS, ERROR] = ['{"result":"AQ=="}', '{"error":"no"}'];
const VOUCHER = 'ibc/ED07A3391A112B175915CD8FAF43A2DA8E4790EDE12566649D0C2F97716B8518';
const ESCROW = 'cosmos1a53udazy8ayufvy0s434pfwjcedzqv34kvz9tw';

/** Each callback does the acts that its transfer's memo lists. */
const HOP = moduleSource(
  `funds: { pay: 'any', 'transfer.onReceived': ['${VOUCHER}', 'stake'] },
  execute: { pay: (ctx, acts) => send(ctx, ctx.funds[0], acts), fail() { throw new Error('no'); }, spin() { for (;;); } },
  query: { told: (ctx) => ctx.store.get('told') },
  transfer: {
    onReceived: (ctx, transfer) => act(ctx, transfer, JSON.parse(transfer.memo).acts),
    onSettled: (ctx, transfer) => act(ctx, transfer, ctx.store.get('acts/' + transfer.sequence)),
  }`,
  `function send(ctx, coin, acts = []) {
    const sequence = ctx.call('transfer', 'send', { channel: 'channel-0', receiver: 'them', timeoutTimestamp: ctx.block.time + 600_000_000_000n }, { funds: [coin] });
    ctx.store.set('acts/' + sequence, acts);
    return sequence;
  }
  function act(ctx, transfer, acts = []) {
    ctx.store.set('told', transfer);
    const known = {
      send: () => send(ctx, transfer.coin), throw: () => ctx.call('nobody', 'home'),
      fail: () => ctx.after('hop', 'fail'), spin: () => ctx.after('hop', 'spin'),
      refuse: () => ack.error('not today'), false: () => false, defer: () => ack.defer(), accept: () => ack.success(),
      reply: () => ack.success(utf8.encode('thanks')),
    };
    return acts.map((name) => known[name]()).at(-1);
  }`,
);

/** One chain for a whole suite, whose tests each leave the module empty and nothing in flight. */
function useHop(options) {
  const world = {
    lines: [],
    receive: (memo, fields) =>
      world.other.send(
        JSON.stringify({
          denom: 'uosmo',
          amount: '5',
          sender: 'them',
          receiver: world.hop.address,
          memo,
          ...fields,
        }),
      ),
    call: (acts, fields) => world.receive(JSON.stringify({ portcullis: { module: 'hop' }, acts }), fields),
    pay: (acts) => valueOf(world.hop.execute('pay', acts, { funds: '50stake' })),
    settle: (ack) => valueOf(world.other.acknowledge(world.other.pending()[0], ack)),
    held: (denom) => world.chain.balance(world.hop.address, denom),
    supply: (denom) =>
      world.chain.application.machine.bank.supply(world.chain.application.scratchState(), denom),
  };
  before(async () => {
    world.chain = await TestChain.create({ onLog: (line) => world.lines.push(line), ...options() });
    world.hop = await world.chain.deploy({ name: 'hop', source: HOP });
    world.other = await standIn(world.chain, { port: 'transfer' });
  });
  after(() => world.chain.close());
  afterEach(async () => {
    const { chain } = world;
    const transfer = chain.module('transfer');
    expect(await transfer.query('totalEscrow', { denom: 'stake' })).to.equal(chain.balance(ESCROW));
    expect(['stake', VOUCHER].map((denom) => chain.balance(transfer.address, denom))).to.eql([0n, 0n]);
  });
  return world;
}

const failuresIn = ({ events }) => events.filter(({ type }) => type === 'module-callback_failed');

for (const engine of ENGINE_NAMES) {
  describe(`transfer's callbacks on ${engine}`, () => {
    const world = useHop(() => ({ engine }));
    const { call, pay, settle, held, supply } = world;

    it('refuse tokens in every plain way, even after sending them on', async () => {
      for (const acts of [['refuse'], ['false'], ['defer'], ['send', 'refuse'], ['send', 'fail']])
        expect((await call(acts)).ack.success, acts.join()).to.equal(false);
      expect((await call([], { denom: 'unwanted' })).ack.success).to.equal(false);
      expect([supply(VOUCHER), world.other.pending(), await world.hop.query('told')]).to.eql([
        0n,
        [],
        undefined,
      ]);
    });

    it('send on what they receive, and again when it is refunded', async () => {
      expect((await call(['send'])).ack.success).to.equal(true);
      expect(await world.hop.query('told')).to.include({ sequence: 7n, path: 'transfer/channel-0/uosmo' });
      expect([supply(VOUCHER), world.other.pending().length]).to.eql([0n, 1]);
      await settle(SUCCESS);

      const first = await pay(['send']);
      expect(failuresIn(await world.other.timeout(world.other.pending()[0]))).to.eql([]);
      expect([held('stake'), world.other.pending().map(({ sequence }) => sequence)]).to.eql([
        0n,
        [first + 1n],
      ]);
      await settle(SUCCESS);
      expect(await world.hop.query('told')).to.include({ sequence: first + 1n, outcome: 'success' });
    });

    it('name a token that comes home by its own name, and say that a reply is not sent', async () => {
      expect((await call(['reply'], { denom: 'transfer/channel-0/stake' })).ack.success).to.equal(true);
      expect(await world.hop.query('told')).to.deep.include({
        path: 'stake',
        coin: { denom: 'stake', amount: 5n },
      });
      expect((await call(['accept'])).ack.success).to.equal(true);
      expect(world.lines).to.have.length(1);
      expect(world.lines[0]).to.match(/the standard one is sent/);
    });

    it('cannot block a refund, whatever they send or queue first', async () => {
      for (const [last, code] of [
        ['throw', 'UNKNOWN_MODULE'],
        ['fail', 'MODULE_ERROR'],
        ['spin', 'OUT_OF_GAS'],
      ]) {
        const before = held('stake');
        await pay(['send', last]);
        const result = await world.other.acknowledge(world.other.pending()[0], ERROR);
        expect(failuresIn(result)[0].attributes).to.deep.include({ key: 'code', value: code });
        expect([held('stake') - before, world.other.pending()]).to.eql([50n, []]);
      }
      const forged = { module: 'hop', args: { channel: 'channel-0', sequence: 1n }, code: 'LIMIT' };
      await expectRefusal(
        world.chain.module('transfer').execute('callbackFailed', forged),
        'MODULE_ERROR',
        /only the transfer/,
      );
    });

    it('cannot be made to fail by a relayer that gives too little gas', async () => {
      const { link } = world.other;
      await pay(['send']);
      const [packet] = world.other.pending();
      await link.advanceTime(3_600_000_000_000n);
      let result;
      for (let gasLimit = 100_000n; !result?.ok; gasLimit = (gasLimit * 5n) / 4n) {
        result = await link.timeout(packet, { gasLimit });
        if (!result.ok) expect(result.error.code).to.equal('OUT_OF_GAS');
        else expect(gasLimit > 100_000n).to.equal(true);
      }
      expect([failuresIn(result), world.other.pending().length]).to.eql([[], 1]);
      await settle(SUCCESS);
    });

    it('are not dropped by an upgrade or a removal while a transfer is in flight', async () => {
      const { chain, hop } = world;
      const neighbours = await Promise.all(['ho', 'hop2'].map((name) => chain.deploy({ name, source: HOP })));
      const sequence = await pay([]);
      const bare = { source: moduleSource('') };
      await expectRefusal(
        hop.upgrade(bare),
        'IN_USE',
        new RegExp(`drops transfer.onSettled .*channel-0/${sequence}`),
      );
      await expectRefusal(hop.remove(), 'IN_USE', /could be refunded to it/);
      for (const neighbour of neighbours) await valueOf(neighbour.remove());
      await valueOf(hop.upgrade({ source: moduleSource('transfer: { onSettled() {} }') }));
      await valueOf(hop.upgrade({ source: HOP }));
      await settle(ERROR);
      await valueOf(hop.upgrade(bare));
      await valueOf(hop.remove());
    });
  });
}

describe("an incoming transfer's memo", () => {
  const world = useHop(() => ({}));
  const isTaken = async (...transfer) => (await world.receive(...transfer)).ack.success;
  const WASM = '{"wasm":{"contract":"c","msg":{"swap":{}}}}';

  it('gets an error ack if it tries to call a module and cannot be honoured', async () => {
    for (const memo of [
      WASM,
      '{"dest_callback":{"address":"a"}}',
      '{"Forward":{"receiver":"r","port":"transfer","channel":"channel-0"}}',
      '{"Portcullis":{"module":"hop"}}',
      '{"portcullis":null}',
      '{"portcullis":{"module":"hop"}',
      "{ portcullis: { module: 'hop' } }",
      JSON.stringify('{"portcullis":{"module":"hop"}}'),
    ])
      expect(await isTaken(memo), memo).to.equal(false);
    expect(world.supply(VOUCHER)).to.equal(0n);
  });

  it('is only text otherwise, and to an account', async () => {
    for (const memo of [
      'forward: for wasm {rent}',
      '{"note":{"wasm":{}},"move":"in"}',
      '{"src_callback":{"address":"a"}}',
    ])
      expect(await isTaken(memo), memo).to.equal(true);
    expect([world.held(VOUCHER), await world.hop.query('told')]).to.eql([15n, undefined]);
    expect(await isTaken(WASM, { receiver: testAccount('friend').address })).to.equal(true);
    expect(await isTaken(`{"portcullis":{"module":"hop"},${WASM.slice(1)}`)).to.equal(true);
    expect(await world.hop.query('told')).to.include({ sender: 'them' });
  });
});

describe("the first release's transfer code", () => {
  const world = useHop(() => {
    const genesis = readFileSync(join(unpack('0.1.0.tar.gz').folder, 'home/config/genesis.json'), 'utf8');
    return { genesis: { modules: { transfer: JSON.parse(genesis).app_state.modules.transfer } } };
  });
  const { call, pay, settle, held } = world;

  it('obeys a refusal, and refunds whatever a callback queues', async () => {
    expect([(await call(['refuse'])).ack.success, (await call([])).ack.success]).to.eql([false, true]);
    await pay(['fail']);
    await settle(ERROR);
    expect([held('stake'), held(VOUCHER)]).to.eql([50n, 5n]);
  });

  it('is not waited for by a flow, which it could never answer', async () => {
    const flows = `flows: { *pay(flow) { yield* flow.transfer({ channel: 'channel-0', receiver: 'them', coin: flow.funds[0] }); } }`;
    const payer = await world.chain.deploy({ name: 'payer', source: moduleSource(flows) });
    await expectRefusal(payer.execute('pay', null, { funds: '5stake' }), 'UNKNOWN_METHOD', /inFlight/);
    expect([world.chain.balance(payer.address), world.other.pending()]).to.eql([0n, []]);
  });

  it('hands its transfers in flight to the new code', async () => {
    const { chain, hop } = world;
    const sequence = await pay(['send']);
    await valueOf(hop.upgrade({ source: HOP.replace('not today', 'not now') }));
    await valueOf(
      chain.module('transfer').upgrade({ code: loadAsset('modules/transfer'), signer: chain.authority }),
    );
    await expectRefusal(hop.remove(), 'IN_USE');
    await settle(ERROR);
    expect(world.other.pending()[0].sequence).to.equal(sequence + 1n);
    await settle(SUCCESS);
    await valueOf(hop.remove());
  });
});
