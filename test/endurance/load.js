// Honest transactions and bad requests together for a while. Blocks must keep coming, and memory must level off.
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { readMetrics, rpc, startDev } from '../support/nodes.js';
import { BAD_REQUESTS } from './bad-requests.js';
import { readChoices } from './choices.js';
import { createErrandHome, ENGINES, SENDERS } from './ledger.js';
import { checkSettlement, readBalance, readJournals } from './settlement.js';
import { Traffic } from './traffic.js';

const BLOCK_MILLISECONDS = 250;
const PAUSE_MILLISECONDS = 100;
const LONGEST_GAP_MILLISECONDS = 10_000;
const PARTS = 10;
const QUICK_QUERIES = 8;
/** Of the median in the last third, over that in the middle third. */
const MOST_GROWTH = 1.1;
/** A shorter run ends while heaps and the pruning window are still filling. */
const LEAST_SECONDS_TO_LEVEL = 300;
const PROCESSES = {
  engine: 'node_resident_bytes',
  application: 'application_resident_bytes',
  readers: 'readers_resident_bytes',
};

const { size: seconds, below } = readChoices('seconds', 600);
// Resident memory counts the mapped files too, so it can level off only with pruning.
const settings = { keepRecent: 200, keepBlocks: 200, snapshotInterval: 100 };
const node = await startDev({
  home: (await createErrandHome({ settings })).directory,
  blockTime: BLOCK_MILLISECONDS,
});
const traffic = new Traffic(() => node.rpc);
const end = Date.now() + seconds * 1000;
const samples = [];
let [badRequests, longestGap, hasFailed] = [0, 0, false];
const goesOn = () => !hasFailed && Date.now() < end;

async function misbehave() {
  const entries = Object.entries(BAD_REQUESTS);
  for (; goesOn(); badRequests++) {
    const [name, [expected, send]] = entries[below(entries.length)];
    expect(await send(node, below), name).to.match(expected);
    await setTimeout(PAUSE_MILLISECONDS);
  }
}

/**
 * Slow and quick queries at once, so that both readers run from the start, and tell their size. Several quick ones make
 * the readers change places. Otherwise the second may first run a module late in the run, which would pass for growth.
 */
async function ask() {
  for (; goesOn(); await setTimeout(PAUSE_MILLISECONDS * 5)) {
    const senders = Array.from({ length: QUICK_QUERIES }, () => traffic.ledger.senders[below(SENDERS)]);
    await Promise.all([
      readJournals(node.rpc, ENGINES[below(ENGINES.length)]),
      ...senders.map(({ address }) => readBalance(node.rpc, address)),
    ]);
  }
}

async function watch() {
  let [height, time] = [1, undefined];
  while (goesOn()) {
    await setTimeout(1000);
    const metrics = await readMetrics(node);
    samples.push({ ...metrics, transactions: traffic.reported.length, badRequests });
    if (samples.length % 30 === 0)
      console.log(`${metrics.engine_height} blocks, ${traffic.reported.length} transactions`);
    for (; height <= metrics.engine_height; height++) {
      const next = Date.parse((await rpc(node.rpc, 'header', { height })).header.time);
      [longestGap, time] = [Math.max(longestGap, next - (time ?? next)), next];
    }
    expect(Math.max(longestGap, Date.now() - time), 'the wait for a block').to.be.below(
      LONGEST_GAP_MILLISECONDS,
    );
  }
}

const part = (index, count) =>
  samples.slice((samples.length * index) / count, (samples.length * (index + 1)) / count);

function mebibytes(some, name) {
  const sorted = some.map((sample) => sample[PROCESSES[name]]).sort((left, right) => left - right);
  return Math.round(sorted[sorted.length >> 1] / 2 ** 20);
}

try {
  await Promise.all([misbehave(), ask(), watch()]);
  await traffic.progress(SENDERS);
  await traffic.finish();
  const rows = Array.from({ length: PARTS }, (_, index) => part(index, PARTS)).filter(
    (some) => some.length > 0,
  );
  console.table(
    rows.map((some) => {
      const { engine_height: blocks, transactions, badRequests } = some.at(-1);
      const sizes = Object.keys(PROCESSES).map((name) => [`${name} MiB`, mebibytes(some, name)]);
      return { blocks, transactions, 'bad requests': badRequests, ...Object.fromEntries(sizes) };
    }),
  );
  const last = samples.at(-1);
  const cores = (last.node_cpu_seconds + last.application_cpu_seconds + last.readers_cpu_seconds) / seconds;
  console.log(
    `The longest gap between blocks was ${longestGap} ms. The node used ${cores.toFixed(2)} cores, with ${last.readers} readers.`,
  );
  console.log(await checkSettlement(node.rpc, traffic.ledger));
  expect(last.readers, 'readers').to.be.above(0);
  expect(last.application_restarts, 'restarts').to.equal(0);
  expect(
    node.log.filter((line) => !line.includes('"level":"info"')),
    'warnings and errors',
  ).to.deep.equal([]);
  if (seconds < LEAST_SECONDS_TO_LEVEL) console.log('The run was too short to judge the growth of memory.');
  else
    for (const name of Object.keys(PROCESSES))
      expect(
        mebibytes(part(2, 3), name) / mebibytes(part(1, 3), name),
        `the growth of the ${name}`,
      ).to.be.below(MOST_GROWTH);
} finally {
  hasFailed = true;
  await traffic.stop();
  await node.stop();
}
