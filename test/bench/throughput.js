// Signed transactions through `portcullis dev`: from the first broadcast until the last block is on disk.
import { setTimeout } from 'node:timers/promises';
import { QueryBalanceRequest, QueryBalanceResponse } from '../../runtime/codec/schemas/bank.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { logged, readMetrics, startDev } from '../support/nodes.js';
import { createHome, query, queryCounter, Sender } from '../support/senders.js';
import { summarise } from './measure.js';
import { broadcastEach, broadcastRequest } from './sides/broadcast.js';

const SENDERS = 200;
const EACH_PER_ROUND = 15;
const PER_ROUND = SENDERS * EACH_PER_ROUND;
const [WARM_UPS, ROUNDS] = [1, 3];
const BLOCK_MILLISECONDS = 100;
const ROUND_LIMIT_MILLISECONDS = 120_000;

const recipientOf = ({ address }) => testAccount(address).address;

const WORKLOADS = {
  'bank send': {
    sign: (sender) => sender.send(recipientOf(sender)),
    async effect(url, sender) {
      const types = [QueryBalanceRequest, QueryBalanceResponse];
      const request = { address: recipientOf(sender), denom: 'stake' };
      return Number((await query(url, '/cosmos.bank.v1beta1.Query/Balance', types, request)).balance.amount);
    },
  },
  'module call': {
    sign: (sender) => sender.add(),
    effect: (url, sender) => queryCounter(url, 'count', sender.address),
  },
};

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const blocksOf = (node) => logged(node, 'committed a block');

/** Running totals, in seconds. */
async function timeSpent(node) {
  const metrics = await readMetrics(node);
  const abci = (...methods) => sum(methods.map((name) => metrics[`abci_seconds_sum{method="${name}"}`] ?? 0));
  return {
    'application: mempool checks': abci('checkTx'),
    'application: running blocks': abci('prepareProposal', 'processProposal'),
    'application: Merkle hashes': abci('finalizeBlock'),
    'application: state to disk': abci('commit'),
    'application: all processor time': metrics.application_cpu_seconds,
    'engine: blocks and index to disk': sum(blocksOf(node).map((block) => block.saveMilliseconds)) / 1000,
    'engine: all processor time': metrics.node_cpu_seconds,
  };
}

async function runRound(node, senders, sign) {
  const requests = senders.map((sender) =>
    Array.from({ length: EACH_PER_ROUND }, () => broadcastRequest(sign(sender))),
  );
  const committed = () => sum(blocksOf(node).map(({ transactions }) => transactions));
  const [goal, before, start] = [committed() + PER_ROUND, await timeSpent(node), performance.now()];
  await Promise.all(requests.map((own) => broadcastEach(node.rpc, own)));
  while (committed() < goal) {
    if (performance.now() - start > ROUND_LIMIT_MILLISECONDS) throw new Error('transactions were lost');
    await setTimeout(5);
  }
  const seconds = (performance.now() - start) / 1000;
  const parts = Object.entries(await timeSpent(node)).map(([name, total]) => [name, total - before[name]]);
  return { 'start to finish': seconds, ...Object.fromEntries(parts) };
}

async function measure({ sign, effect }) {
  const { directory } = createHome({ senders: SENDERS, settings: { trace: false } });
  const node = await startDev({ home: directory, blockTime: BLOCK_MILLISECONDS });
  try {
    const senders = Array.from({ length: SENDERS }, (_, index) => new Sender(index));
    const rounds = [];
    while (rounds.length < WARM_UPS + ROUNDS) rounds.push(await runRound(node, senders, sign));
    for (const sender of senders) {
      const found = await effect(node.rpc, sender);
      if (found !== rounds.length * EACH_PER_ROUND) throw new Error(`${sender.address} ended with ${found}`);
    }
    return rounds.slice(WARM_UPS);
  } finally {
    await node.stop();
  }
}

async function report() {
  const table = {};
  for (const [column, workload] of Object.entries(WORKLOADS)) {
    const rounds = await measure(workload);
    const set = (row, value) => ((table[row] ??= {})[column] = value);
    const rates = rounds.map((round) => PER_ROUND / round['start to finish']);
    set('transactions a second', summarise(rates).median);
    set('slowest and fastest round', [Math.min(...rates), Math.max(...rates)].map(Math.round).join(' to '));
    for (const part of Object.keys(rounds[0]))
      set(`µs each, ${part}`, (summarise(rounds.map((round) => round[part])).median * 1e6) / PER_ROUND);
  }
  return { title: `Signed transactions from RPC to disk, from ${SENDERS} connections`, table };
}

export default [{ name: 'throughput', report }];
