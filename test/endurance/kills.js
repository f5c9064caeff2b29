// Kills a dev node again and again under load, and then audits it.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { applicationPid, devArguments, logged, spawnCommand, until } from '../support/nodes.js';
import { queryCounter } from '../support/senders.js';
import { audit } from './audit.js';
import { readChoices } from './choices.js';
import { createErrandHome, SENDERS } from './ledger.js';
import { descendantsOf, describeProcess, isRunning, ProcessorTime } from './processes.js';
import { Traffic, WARM_UP } from './traffic.js';

/** So short that the node is nearly always in the middle of a block. */
const BLOCK_MILLISECONDS = 10;
const LONGEST_DELAY_MILLISECONDS = 100;

const { size: kills, below } = readChoices('kills', 1000);
const home = await createErrandHome({ settings: { keepRecent: 50, snapshotInterval: 25, readers: 1 } });
const faultsFile = join(home.paths.application, 'schedule-faults.json');
const processorTime = new ProcessorTime();
const killTimes = [];
const tally = { replays: 0, withReader: 0, inCalls: 0, pardons: 0 };
/** Those that must end, because they or their node or application were killed. */
let doomed = [];
let node, url, startMilliseconds;
/** Traffic that meets a starting process only slows it. */
let isHeld = false;

const readers = () => descendantsOf(node.pid).filter((id) => id !== applicationPid(node));
const traffic = new Traffic(() => (isHeld ? undefined : url));

/** Seconds of processor time so far, this process's included. */
function cost() {
  const { user, system } = process.cpuUsage();
  processorTime.sample();
  return processorTime.seconds + (user + system) / 1e6;
}

function readFaults() {
  try {
    return JSON.parse(readFileSync(faultsFile, 'utf8'));
  } catch {
    return {};
  }
}

function spawnNode(blockTime = BLOCK_MILLISECONDS) {
  if (node !== undefined) tally.replays += logged(node, 'replaying blocks').length;
  node = spawnCommand(...devArguments({ home: home.directory, blockTime }));
}

async function start(blockTime) {
  const before = performance.now();
  spawnNode(blockTime);
  ({ rpc: url } = await node.ready);
  startMilliseconds = Math.ceil(performance.now() - before);
}

function doomChildren() {
  processorTime.sample();
  doomed.push(...descendantsOf(node.pid).flatMap((id) => describeProcess(id) ?? []));
}

async function expectNoOrphans() {
  await until(() => !doomed.some(isRunning), `the end of ${doomed.map(({ id }) => id)}`, 30);
  doomed = [];
}

/** The port may be another program's from now on. */
function killEngine({ withApplication = false } = {}) {
  url = undefined;
  doomChildren();
  if (withApplication) process.kill(applicationPid(node), 'SIGKILL');
  return node.kill();
}

async function restartApplication() {
  const pid = applicationPid(node);
  isHeld = true;
  doomChildren();
  process.kill(pid, 'SIGKILL');
  await until(() => applicationPid(node) !== pid, 'the application to restart', 180);
  isHeld = false;
}

/** A query sees every block that was reported, and at most one of a sender's calls is not. */
async function askReader() {
  const { senders, counts } = traffic.ledger;
  const least = counts.get(senders[0]) - 1;
  const count = await queryCounter(url, 'count', senders[0].address);
  expect(count, 'what a reader sees').to.be.within(least, counts.get(senders[0]));
}

async function startReader() {
  isHeld = true;
  await askReader();
  isHeld = false;
  expect(
    logged(node, 'cannot start a reader')
      .map(({ reason }) => reason)
      .join(),
  ).to.equal('');
  expect(readers(), 'the readers').to.have.length(1);
}

/** A reader that is there is kept busy, so that it dies in the middle of a query. */
async function underLoad(kill) {
  // By the clock alone, a busy machine would get little done between kills.
  await traffic.progress(1 + below(2 * SENDERS));
  await setTimeout(below(LONGEST_DELAY_MILLISECONDS));
  if (readers().length > 0) {
    tally.withReader++;
    queryCounter(url, 'spin').catch(() => {});
    await setTimeout(5 + below(20));
  }
  killTimes.push(Date.now());
  if (readFaults().running !== undefined) tally.inCalls++;
  await kill();
}

/** Each has its share of the kills, and leaves the node running. An engine does not wait for the last one's children. */
const VICTIMS = {
  application: [12, () => underLoad(restartApplication)],
  engine: [3, () => underLoad(killEngine).then(() => start())],
  both: [2, () => underLoad(() => killEngine({ withApplication: true })).then(() => start())],
  'engine, and again as it starts': [
    1,
    async () => {
      await underLoad(killEngine);
      spawnNode();
      node.ready.catch(() => {});
      await setTimeout(startMilliseconds / 2 + below(startMilliseconds) / 2);
      await killEngine();
      await start();
    },
  ],
  reader: [
    2,
    async () => {
      await startReader();
      const losses = logged(node, 'lost a reader').length;
      await underLoad(() => (processorTime.sample(), process.kill(readers()[0], 'SIGKILL')));
      await until(() => logged(node, 'lost a reader').length > losses, 'the loss of the reader');
      // This one is there for the next kill. Starting a reader for each would cost as much again as the restarts.
      await startReader();
    },
  ],
};

/** As an operator may. Otherwise a module that was blamed by chance would have no call run for ten minutes. */
async function pardon(blockTime) {
  await killEngine();
  await expectNoOrphans();
  rmSync(faultsFile, { force: true });
  await start(blockTime);
}

/** Chance seldom kills the application twice running in one module's scheduled calls, so this aims. */
async function frameModule() {
  // The note of a process that was killed stays until the next one writes its own.
  let lastNote;
  for (const end = Date.now() + 180_000; ; await setTimeout(1)) {
    expect(Date.now(), 'the time by which a module is blamed').to.be.below(end);
    const { running, killers = [] } = readFaults();
    if (killers.length > 0) break;
    if (running === undefined || running.time === lastNote) continue;
    const [application] = descendantsOf(node.pid);
    doomChildren();
    process.kill(application, 'SIGKILL');
    await until(() => describeProcess(application) === undefined, 'the application to die');
    lastNote = readFaults().running?.time;
  }
  await traffic.progress(SENDERS);
}

// This signal ends the run early, with an audit of the kills so far.
let isInterrupted = false;
process.once('SIGTERM', () => (isInterrupted = true));

try {
  await start();
  await traffic.progress(WARM_UP);
  const [firstCost, firstTime] = [cost(), Date.now()];
  const costOfEach = () => `${((cost() - firstCost) / killTimes.length).toFixed(2)} s of processor time each`;

  const names = Object.keys(VICTIMS);
  const lots = names.flatMap((name) => Array(VICTIMS[name][0]).fill(name));
  const counts = Object.fromEntries(names.map((name) => [name, 0]));
  for (let done = 0; done < kills && !isInterrupted;) {
    // Even a short run has each kind.
    const name = names.at(-1 - done) ?? lots[below(lots.length)];
    await VICTIMS[name][1]();
    await expectNoOrphans();
    if (readFaults().killers?.length > 0) await pardon().then(() => tally.pardons++);
    counts[name]++;
    if (++done > 10 && done % 10 > 0) continue;
    const seconds = Math.round((Date.now() - firstTime) / 1000);
    console.log(`${done} kills in ${seconds} s, ${costOfEach()}; ${traffic.reported.length} transactions`);
  }
  const costOfKills = costOfEach();

  await frameModule();
  // Slower blocks leave the processor to the audit.
  await pardon(250);
  const { verdict, postponements } = await audit(url, home, traffic, killTimes);
  expect(postponements, 'blocks that put calls off').to.be.above(0);
  doomChildren();
  await node.stop();
  await expectNoOrphans();

  console.table(counts);
  console.log(`${killTimes.length} kills took ${costOfKills}.`);
  console.log(
    `${tally.replays} fell between a block's saving and its commit, and about ${tally.inCalls} in scheduled calls.`,
  );
  console.log(`${tally.withReader} found a reader at work. No process outlived its node.`);
  console.log(
    `Chance had a module blamed ${tally.pardons} times. With the aimed kills, ${postponements} blocks put calls off.`,
  );
  console.log(verdict);
} finally {
  await Promise.all([traffic.stop(), node?.stop()]);
}
