// Whether a dev node's blocks take longer while slow queries and simulations arrive faster than it can answer them.
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { fromBase64, toBase64, toHex } from '../../runtime/codec/bytes.ts';
import * as modules from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest, SimulateResponse } from '../../runtime/codec/schemas/tx.ts';
import { decodeValue, encodeValue } from '../../runtime/codec/values.ts';
import { askGrpc, askRest } from '../node/interfaces.js';
import { grpcFrame, startNode } from '../node/support.js';
import { queryCounter, Sender } from '../support/senders.js';
import { summarise } from './measure.js';

const MAX_SLOWDOWN = 1.2;
/** The default; more than a small machine has cores; and none, to show what the flood would do. */
const COLUMNS = [
  { readers: 2, rounds: 25 },
  { readers: 4, rounds: 25 },
  { readers: 0, rounds: 5 },
];
const WARM_UPS = 3;
/** Readers start on demand, and fall to their lowest priority once they have been busy for two seconds. */
const FIRST_FLOOD_MILLISECONDS = 8000;
const [SENDERS, EACH_PER_BLOCK] = [100, 4];
const CLIENTS_PER_WAY = 2;
const STEPS = 2_000_000;
const QUICK_PAUSE_MILLISECONDS = 50;

function grind(seed, steps) {
  let value = seed;
  for (let step = 0; step < steps; step++) value = (value * 31 + step) % 1_000_003;
  return value;
}

const SLOW = `${grind}
const run = (ctx, seed) => grind(seed, ${STEPS});
export default { query: { ask: run }, execute: { run } };`;

const CALL_PATH = '/portcullis.module.v1.Query/Call';
const callOf = (seed) => ({ module: 'slow', method: 'ask', args: encodeValue(seed) });

/** Each asks in its own way, and gives the module's encoded result. */
const WAYS = [
  async function queryByGrpc(node, seed) {
    const { body } = await askGrpc(node, CALL_PATH, grpcFrame(modules.QueryCallRequest.encode(callOf(seed))));
    return modules.QueryCallResponse.decode(body.subarray(5)).result;
  },
  async function queryByRest(node, seed) {
    const body = { ...callOf(seed), args: toBase64(encodeValue(seed)) };
    return fromBase64((await askRest(node, '/portcullis/module/v1/call', { body })).json.result);
  },
  async function simulateByRpc(node, seed) {
    const sender = new Sender(SENDERS);
    const message = modules.MsgExecute.pack({ ...callOf(seed), method: 'run', sender: sender.address });
    const data = toHex(SimulateRequest.encode({ txBytes: fromBase64(sender.sign([message])) }));
    const { response } = await node.call('abci_query', { path: SIMULATE_PATH, data });
    if (response.code !== 0) throw new Error(response.log);
    const [packed] = SimulateResponse.decode(fromBase64(response.value)).result.msgResponses;
    return modules.MsgExecuteResponse.unpack(packed).result;
  },
];

/** Each client asks again as soon as it has its answer, until `work` is done. One more asks for a balance. */
async function duringFlood(node, tally, work) {
  let isOver = false;
  const flowing = Promise.withResolvers();
  async function askSlowly(way, seed) {
    const expected = grind(seed, STEPS);
    while (!isOver) {
      const answer = decodeValue(await way(node, seed));
      if (answer !== expected) throw new Error(`${way.name} gave ${answer}, not ${expected}`);
      tally.answers++;
      flowing.resolve();
    }
  }
  async function askQuickly({ address }) {
    for (; !isOver; await setTimeout(QUICK_PAUSE_MILLISECONDS)) {
      const start = performance.now();
      const { json } = await askRest(node, `/cosmos/bank/v1beta1/balances/${address}/by_denom?denom=stake`);
      if (json.balance.amount !== '1000000000000') throw new Error(`a balance was ${json.balance.amount}`);
      tally.quick.push(performance.now() - start);
    }
  }
  const ways = WAYS.flatMap((way) => Array(CLIENTS_PER_WAY).fill(way));
  const flood = [...ways.map((way) => askSlowly(way, tally.seed++)), askQuickly(new Sender(SENDERS))];
  const worked = flowing.promise.then(work).finally(() => (isOver = true));
  return (await Promise.all([worked, ...flood]))[0];
}

/** From the start of the proposal until the block is on disk and announced, in milliseconds. */
async function timeBlock({ engine }, senders) {
  await fillMempool(engine, senders);
  const start = performance.now();
  while (engine.mempool.size > 0) {
    const made = once(engine, 'block');
    engine.hurry();
    await made;
  }
  return performance.now() - start;
}

async function fillMempool(engine, senders) {
  const transactions = senders.flatMap((sender) =>
    Array.from({ length: EACH_PER_BLOCK }, () => sender.add()),
  );
  for (const { code, log } of await Promise.all(transactions.map((tx) => engine.submit(fromBase64(tx)))))
    if (code !== 0) throw new Error(`a transaction was refused: ${log}`);
}

async function measure({ readers, rounds }) {
  const node = await startNode({
    senders: SENDERS + 1,
    settings: { readers, trace: false, queryGasLimit: 150_000_000 },
    edit: ({ app_state: state }) =>
      state.modules.deploy.push({ name: 'slow', code: SLOW, engine: 'interpreter' }),
  });
  try {
    const senders = Array.from({ length: SENDERS }, (_, index) => new Sender(index));
    const [quiet, flooded, tally] = [[], [], { seed: 1, answers: 0, quick: [] }];
    const sides = [
      async () => quiet.push(await timeBlock(node, senders)),
      async () => flooded.push(await duringFlood(node, tally, () => timeBlock(node, senders))),
    ];
    if (readers > 0) await duringFlood(node, tally, () => setTimeout(FIRST_FLOOD_MILLISECONDS));
    for (let round = 0; round < WARM_UPS + rounds; round++) {
      if (round === WARM_UPS) Object.assign(tally, { answers: 0, quick: [] });
      for (const side of round % 2 === 0 ? sides : sides.toReversed()) await side();
    }
    for (const { address, sequence } of senders) {
      const count = await queryCounter(node.rpc, 'count', address);
      if (count !== Number(sequence)) throw new Error(`${address} ended with ${count}, not ${sequence}`);
    }
    const [without, during] = [quiet, flooded].map((times) => summarise(times.slice(WARM_UPS)).median);
    const alone = performance.now();
    await WAYS[1](node, 1);
    return {
      'a block, ms': without,
      'a block under the flood, ms': during,
      slowdown: during / without,
      'one slow query alone, ms': performance.now() - alone,
      'slow answers checked': tally.answers,
      'a quick query under the flood, ms': summarise(tally.quick).median,
    };
  } finally {
    await node.stop();
  }
}

async function report() {
  const table = {};
  let met = true;
  for (const column of COLUMNS) {
    const figures = await measure(column);
    for (const [row, value] of Object.entries(figures))
      (table[row] ??= {})[`${column.readers} readers`] = value;
    met &&= column.readers === 0 || figures.slowdown <= MAX_SLOWDOWN;
  }
  const title = `Blocks of ${SENDERS * EACH_PER_BLOCK} module calls. With readers a flood may slow them ${MAX_SLOWDOWN} times`;
  return { title, table, met };
}

export default [{ name: 'query-flood', report }];
