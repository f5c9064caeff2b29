// Seeded random traffic among three chains and a hostile one, against a model. PORTCULLIS_SEEDS=1-200 runs more.
import { expect } from 'chai';
import { Network, standIn, TestChain } from 'portcullis/testing';
import { seededRandom } from '../support/fuzz.js';
import {
  changeRateLimit,
  denomOf,
  escrowOf,
  HOUR,
  sendTokens,
  supplyOf,
  TRANSFER_PORTS,
  via,
} from '../support/hops.js';
import { deployInline, valueOf } from '../support/modules.js';
import { Model, NOBODY } from './supply-model.js';

const [FIRST_SEED, LAST_SEED = FIRST_SEED] = (process.env.PORTCULLIS_SEEDS ?? '1').split('-').map(Number);
const STEPS = 200;
const START = 1000n;
const NAMES = ['a', 'b', 'c'];
const HOSTILE = 'hostile';
const CONDUITS = ['transfer', 'ibc/forward', 'ibc/rate-limit', 'ibc/callbacks'];

/** It takes what its memo lets it, sends what it is told to, and fails when it hears of an odd amount. */
const VAULT = `execute: { send: (ctx, { coin, ...request }) => ctx.call('transfer', 'send', request, { funds: [coin] }) },
  transfer: {
    onReceived: (ctx, { memo }) => !JSON.parse(memo).refuses,
    onSettled(ctx, { coin }) { if (coin.amount % 2n === 1n) throw new Error('odd'); },
  }`;

describe('tokens on a network with forwards, failures and a hostile chain', () => {
  const [chains, addresses, ends, opening] = [{}, { [NOBODY]: NOBODY }, [], {}];
  let network, hostile, start, model, random;

  function join(link, [one, idA], [two, idB]) {
    const [a, b] = [
      { chain: one, id: idA, link, side: 'a' },
      { chain: two, id: idB, link, side: 'b' },
    ];
    ends.push(Object.assign(a, { peer: b }), Object.assign(b, { peer: a }));
  }

  before(async () => {
    for (const name of NAMES) {
      const chain = await TestChain.create({
        chainId: `${name}-1`,
        balances: `${START}coin${name}`,
        onLog() {},
      });
      chains[name] = chain;
      addresses.vault = (await deployInline(chain, 'vault', VAULT, { signer: chain.authority })).address;
      for (const index of [0, 1]) {
        addresses[`user${index}`] = chain.accounts[index].address;
        opening[`${name} user${index} coin${name}`] = START;
      }
    }
    network = new Network();
    for (const [one, two] of ['ab', 'bc']) {
      const link = await network.connect(chains[one], chains[two]);
      const { idA, idB } = await link.openChannel(TRANSFER_PORTS);
      join(link, [one, idA], [two, idB]);
    }
    for (const [one, two] of ['bc', 'ca']) {
      const link = await network.connect(chains[one], chains[two], { version: 2 });
      join(link, [one, link.clientIdA], [two, link.clientIdB]);
    }
    hostile = await standIn(chains.b, { port: 'transfer' });
    join(hostile.link, ['b', hostile.channel.idA], [HOSTILE, hostile.channel.idB]);
    network = new Network(...network.links, hostile.link);
    start = network.snapshot();
  });
  after(() => Promise.all(Object.values(chains).map((chain) => chain.close())));

  const pick = (list) => list[random(list.length)];
  const endsOf = (name) => ends.filter(({ chain }) => chain === name);
  const packetOf = ({ end, sequence }) =>
    end.link.pending().find((packet) => packet.from === end.side && packet.sequence === sequence);
  const agree = (result, isExpected) =>
    expect(result.ok, result.error?.message ?? 'it succeeded').to.equal(isExpected);
  /** Half an hour short of a whole one, so that the seconds that blocks take decide nothing. */
  const timeoutOf = (hours) => BigInt(hours) * HOUR + HOUR / 2n;

  function randomPlan(first) {
    const hops = [];
    for (let end = first; end.peer.chain !== HOSTILE && hops.length < 3 && random(5) < 3;) {
      end = pick(endsOf(end.peer.chain));
      hops.push({
        channel: random(20) === 0 ? 'channel-99' : end.id,
        hours: pick([0, 0, 0, 2]),
        retries: random(3),
      });
    }
    const receiver = pick(['user0', 'user1', 'user1', 'vault', 'vault', NOBODY]);
    const call = receiver === 'vault' ? pick(['portcullis', 'dest_callback']) : undefined;
    return { hops, receiver, call, refuses: random(3) === 0 };
  }

  function wording({ hops: [hop, ...hops], receiver, call, refuses }) {
    if (hop === undefined) {
      const request = call === 'portcullis' ? { module: 'vault' } : { address: addresses.vault };
      return {
        receiver: addresses[receiver],
        memo: call ? JSON.stringify({ [call]: request, refuses }) : '',
      };
    }
    const then = wording({ hops, receiver, call, refuses });
    const next = then.memo === '' ? undefined : pick([then.memo, JSON.parse(then.memo)]);
    const timeout = pick([Number(timeoutOf(hop.hours)), `${hop.hours}h30m`]);
    return {
      receiver: 'pfm',
      memo: JSON.stringify(via(hop.channel, then.receiver, { timeout, retries: hop.retries, next })),
    };
  }

  const holdings = () => model.balances.filter(({ holder, amount }) => amount > 0n && holder in addresses);

  async function send() {
    const holding = pick(holdings());
    if (holding === undefined) return;
    const { chain: name, holder: sender, path } = holding;
    const [chain, end, hours] = [chains[name], pick(endsOf(name)), pick([0, 9, 9, 9])];
    const [amount, plan] = [BigInt(1 + random(Math.min(Number(holding.amount) + 1, 200))), randomPlan(end)];
    const [request, coin] = [
      { channel: end.id, ...wording(plan) },
      { denom: denomOf(path), amount },
    ];
    if (model.isPaused(name, sender)) return;
    const timeout = timeoutOf(hours);
    const result = await (sender === 'vault'
      ? chain.module('vault').execute('send', { ...request, coin, timeoutTimestamp: chain.time + timeout })
      : sendTokens(chain, { ...request, funds: [coin], timeout, signer: chain.accounts[sender.at(-1)] }));
    agree(result, model.send(end, { sender, path, amount, hours, plan }));
  }

  /** It claims to send back, or to be the source of, any token that the chain beside it knows. */
  async function forge() {
    if (model.isPaused('b', 'transfer')) return;
    const [end] = endsOf(HOSTILE);
    const known = pick(model.balances.filter(({ chain }) => chain === 'b')).path;
    const path = pick([`transfer/${end.id}/${known}`, `transfer/${end.id}/${known}`, known, 'junk']);
    const [amount, plan] = [BigInt(1 + random(pick([20, 2000]))), randomPlan(end)];
    const data = { denom: path, amount: String(amount), sender: addresses.user0, ...wording(plan) };
    await hostile.send(JSON.stringify(data));
    model.deliver(model.forge(end, { path, amount, plan }));
  }

  /** The next step of a packet, if it has one that can be taken now. */
  function stepOf(flight, answerOfHostile) {
    const [{ end }, packet] = [flight, () => packetOf(flight)];
    const settle = (outcome, act) => async () => agree(await act(), model.settle(flight, outcome));
    if (!flight.isDelivered && model.hour > flight.lastHour)
      return settle('timeout', () => end.link.timeout(packet()));
    if (end.peer.chain === HOSTILE && !flight.isDelivered) {
      return async () => {
        Object.assign(flight, { isDelivered: true, answer: answerOfHostile() });
        const ack = flight.answer === 'success' ? '{"result":"AQ=="}' : '{"error":"mine now"}';
        await settle(flight.answer, () => hostile.acknowledge(packet(), ack))();
      };
    }
    if (!flight.isDelivered)
      return async () => agree(await end.link.deliver(packet()), model.deliver(flight));
    if (flight.answer === undefined) return undefined;
    if (end.chain !== HOSTILE) return settle(flight.answer, () => end.link.acknowledge(packet()));
    return async () => {
      const { ack } = await end.link.take('acknowledge', packet());
      expect(ack.success).to.equal(flight.answer === 'success');
      model.flights = model.flights.filter((each) => each !== flight);
    };
  }

  const relay = () =>
    pick(model.flights.map((flight) => stepOf(flight, () => pick(['success', 'error']))).filter(Boolean))?.();

  async function wait() {
    await network.advanceTime(HOUR);
    model.hour++;
  }

  async function setPaused(name, module, isPaused) {
    await valueOf(
      chains[name].module(module)[isPaused ? 'pause' : 'resume']({ signer: chains[name].authority }),
    );
    model.setPaused(name, module, isPaused);
  }

  const switches = NAMES.flatMap((name) => [...CONDUITS, 'vault'].map((module) => [name, module]));
  const paused = () => switches.filter((each) => model.isPaused(...each));
  function pause() {
    const chosen = pick(paused().length > random(2) ? paused() : switches);
    return setPaused(...chosen, !model.isPaused(...chosen));
  }

  async function limit() {
    const { chain, path } = pick(model.balances);
    // A native token's supply is also with accounts that the model leaves alone.
    const [end, scale] = [pick(endsOf(chain)), path.includes('/') ? 100 : 3];
    const quota = { send: BigInt(1 + random(scale)), receive: BigInt(random(scale)), hours: 1 + random(3) };
    const result = await changeRateLimit(chains[chain], model.hasLimit(end, path) ? 'Update' : 'Add', {
      denom: denomOf(path),
      channelOrClientId: end.id,
      maxPercentSend: String(quota.send),
      maxPercentRecv: String(quota.receive),
      durationHours: BigInt(quota.hours),
    });
    agree(result, model.setLimit(end, path, quota));
  }

  function compare() {
    for (const { chain, holder, path, amount } of model.balances) {
      const where = `${path} on ${chain}`;
      // With each supply the same too, nothing can be anywhere else.
      expect(supplyOf(chains[chain], denomOf(path)), where).to.equal(model.supply(chain, path));
      if (holder === 'others') continue;
      const held = chains[chain].balance(addresses[holder] ?? escrowOf(holder), denomOf(path));
      expect(held, `${where} with ${holder}`).to.equal(amount);
    }
    expect(network.pending()).to.have.length(model.flights.length);
  }

  /** Until a round changes nothing, since a refund that the hostile chain has itself drawn out of escrow is never made. */
  async function drain() {
    for (const each of paused()) await setPaused(...each, false);
    const progress = () =>
      model.flights.map(({ sequence, isDelivered, answer }) => [sequence, isDelivered, answer]).join();
    let before;
    do {
      before = progress();
      for (const flight of [...model.flights]) await stepOf(flight, () => 'success')?.();
    } while (progress() !== before);
  }

  /** Vouchers equal the escrow behind them, except that a packet which is stuck leaves more in escrow. */
  function expectBacking() {
    const paths = new Set(model.balances.map(({ path }) => path));
    const unsettled = (end, path) =>
      model.flights
        .filter((flight) => flight.end === end && flight.path === path)
        .reduce((sum, { amount }) => sum + amount, 0n);
    for (const end of ends.filter(({ chain, peer }) => chain !== HOSTILE && peer.chain !== HOSTILE)) {
      for (const path of paths) {
        const voucher = `transfer/${end.peer.id}/${path}`;
        const issued = supplyOf(chains[end.peer.chain], denomOf(voucher));
        const escrowed = chains[end.chain].balance(escrowOf(end.id), denomOf(path));
        const isStuck = unsettled(end, path) + unsettled(end.peer, voucher) > 0n;
        if (isStuck) expect(escrowed >= issued, `${voucher} on ${end.peer.chain}`).to.equal(true);
        else expect(issued, `${voucher} on ${end.peer.chain}`).to.equal(escrowed);
      }
    }
  }

  const seen = {};
  const weights = [
    [relay, 24],
    [send, 7],
    [forge, 2],
    [limit, 3],
    [wait, 2],
    [pause, 2],
  ];
  const actions = weights.flatMap(([action, weight]) => Array(weight).fill(action));

  for (let seed = FIRST_SEED; seed <= LAST_SEED; seed++) {
    it(`are neither made nor lost, with seed ${seed}`, async () => {
      await start.restore();
      const others = NAMES.map((name) => [
        `${name} others coin${name}`,
        supplyOf(chains[name], `coin${name}`) - 2n * START,
      ]);
      [random, model] = [
        seededRandom(seed),
        new Model(ends, { ...opening, ...Object.fromEntries(others) }, seen),
      ];
      for (let step = 0; step < STEPS; step++) {
        await pick(actions)();
        compare();
      }
      await drain();
      compare();
      expectBacking();
    });
  }

  // Not every seed does.
  (FIRST_SEED === 1 ? it : it.skip)('have met each kind of event', () => {
    const endings = ['success', 'error', 'timeout'].flatMap((outcome) => [
      `hop ${outcome} on classic`,
      `hop ${outcome} on v2`,
    ]);
    expect(seen).to.include.keys(
      ...endings,
      'retry',
      'rate limit',
      'paused',
      'callback',
      'callback refused',
      'not there',
    );
  });
});
