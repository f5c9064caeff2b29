// Waits for every errand to end, and holds the node's state to the ledger.
import { expect } from 'chai';
import * as bank from '../../runtime/codec/schemas/bank.ts';
import { QueryFlowsRequest, QueryFlowsResponse } from '../../runtime/codec/schemas/flow.ts';
import * as modules from '../../runtime/codec/schemas/module.ts';
import { QueryCallsRequest, QueryCallsResponse } from '../../runtime/codec/schemas/schedule.ts';
import { decodeValue, encodeUserValue } from '../../runtime/codec/values.ts';
import { until } from '../support/nodes.js';
import { query, queryCounter } from '../support/senders.js';
import { ENGINES, LINES, MILLISECOND, SUPPLY, TIMERS } from './ledger.js';

const FLOWS = ['/portcullis.flow.v1.Query/Flows', [QueryFlowsRequest, QueryFlowsResponse]];
const CALLS = ['/portcullis.schedule.v1.Query/Calls', [QueryCallsRequest, QueryCallsResponse]];
const CALL = ['/portcullis.module.v1.Query/Call', [modules.QueryCallRequest, modules.QueryCallResponse]];
const MODULE = [
  '/portcullis.module.v1.Query/Module',
  [modules.QueryModuleRequest, modules.QueryModuleResponse],
];
const BALANCE = ['/cosmos.bank.v1beta1.Query/Balance', [bank.QueryBalanceRequest, bank.QueryBalanceResponse]];
const SUPPLY_OF = [
  '/cosmos.bank.v1beta1.Query/SupplyOf',
  [bank.QuerySupplyOfRequest, bank.QuerySupplyOfResponse],
];

export async function readBalance(url, address) {
  return BigInt((await query(url, ...BALANCE, { address, denom: 'stake' })).balance.amount);
}

/** The first few, or those after a key, as pairs of a key and lines. */
export async function readJournals(url, module, after) {
  const { result } = await query(url, ...CALL, { module, method: 'journals', args: encodeUserValue(after) });
  return decodeValue(result);
}

async function allJournals(url, module) {
  const all = [];
  for (let page; (page = await readJournals(url, module, all.at(-1)?.[0])).length > 0;) all.push(...page);
  return new Map(all);
}

/** Gives the errand's timers, and the times between which it had some waiting. */
function checkJournal({ key, engine, nap, patience, heights }, journal = []) {
  const what = `errand ${key} on ${engine}`;
  const names = journal.map(([name]) => name);
  expect(names, `the steps and calls of ${what}`).to.eql(LINES);
  const lines = Object.fromEntries(
    journal.map(([name, turn, height, time]) => [name, { turn, height, time }]),
  );
  expect([lines.start.height, lines.release.height], `the blocks of ${what}`).to.eql(heights);
  const waking = lines.release.time + nap;
  const timers = Object.entries({
    'first call': waking,
    'second call': waking,
    wake: waking,
    'third call': waking + 1n,
    'block 1': lines.wake.time + 1n,
    'block 2': lines['block 1'].time + 1n,
    deadline: lines.answer.time + patience,
  }).map(([name, due]) => ({ ...lines[name], due, what: `the ${name} of ${what}` }));
  for (const { time, due, what } of timers) expect(time >= due, `${what} waited for its time`).to.equal(true);
  return { timers, from: lines.release.time, to: lines.deadline.time };
}

async function checkErrands(url, engine, errands) {
  expect((await query(url, ...MODULE, { name: engine })).module.engine).to.equal(engine);
  expect(errands.length, `the errands on ${engine}`).to.be.above(0);
  const isIdle = async () => (await query(url, ...CALLS, { module: engine })).calls.length === 0;
  await until(isIdle, `the last scheduled call on ${engine}`, 120);
  expect((await query(url, ...FLOWS, { module: engine })).flows, 'flows that have not ended').to.eql([]);

  const journals = await allJournals(url, engine);
  expect(journals.size, `the journals on ${engine}`).to.equal(errands.length);
  const checked = errands.map((errand) => checkJournal(errand, journals.get(`journal/${errand.key}`)));
  const timers = checked.flatMap(({ timers }) => timers).sort((left, right) => left.turn - right.turn);
  for (const [index, { due, what }] of timers.slice(1).entries())
    expect(due >= timers[index].due, `${what} was due no sooner than ${timers[index].what}`).to.equal(true);
  return checked;
}

async function checkAccounts(url, { senders, balances, counts }) {
  for (const [address, balance] of balances)
    expect(await readBalance(url, address), `the balance of ${address}`).to.equal(balance);
  // Those balances are the whole supply, so the modules and the escrow of fees have kept nothing.
  const { amount } = await query(url, ...SUPPLY_OF, { denom: 'stake' });
  expect(BigInt(amount.amount), 'the supply').to.equal(SUPPLY);
  for (const sender of senders) {
    expect(await sender.committedSequence(url), 'the sequence').to.equal(sender.sequence);
    expect(await queryCounter(url, 'count', sender.address), 'the calls').to.equal(counts.get(sender) ?? 0);
  }
}

/** Throws at the first difference, and otherwise says what it checked. `failures` are times, as from `Date.now`. */
export async function checkSettlement(url, ledger, failures = []) {
  const spans = [];
  for (const engine of ENGINES) {
    const errands = ledger.errands.filter((errand) => errand.engine === engine);
    spans.push(await checkErrands(url, engine, errands));
  }
  await checkAccounts(url, ledger);
  const { length } = ledger.errands;
  const verdict =
    `${length} flows and their ${length * TIMERS} scheduled calls and timers ran once each, in order, ` +
    'and every balance is right.';
  if (failures.length === 0) return verdict;

  const amid = failures
    .map((time) => BigInt(time) * MILLISECOND)
    .filter((time) => spans.every((some) => some.some(({ from, to }) => from <= time && time < to))).length;
  expect(amid, 'failures with calls waiting on both engines').to.be.at.least(failures.length / 2);
  return `${verdict} Calls were waiting on both engines at ${amid} of the ${failures.length} failures.`;
}
