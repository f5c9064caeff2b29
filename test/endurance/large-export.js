// A large state is imported, exported, made a new home of, and run there after a kill in the middle of its import.
// No process may hold 1 GiB. It needs Linux's /proc, and free disk of six times the state.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Home } from '../../runtime/node/home/home.ts';
import { devArguments, MAIN, rpc, spawnCommand, startDev, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { readChoices } from './choices.js';
import { createLargeHome, expectFiller, importWithin } from './large-state.js';
import { Ledger, SENDERS } from './ledger.js';
import { descendantsOf, ProcessorTime, readProcess } from './processes.js';
import { checkSettlement } from './settlement.js';
import { Traffic } from './traffic.js';
import { stateWithErrands } from './waiting-errands.js';

const HEAP_MEBIBYTES = 512;
const MOST_MEBIBYTES = 1024;

const { size: megabytes } = readChoices('megabytes', 2000);
expect(megabytes, 'the megabytes, since `init` makes no state file of a smaller export').to.be.at.least(7);
const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

/** A node gives its application no heap limit, so this watches anonymous memory, of which the heap is part. */
async function measure(step, work) {
  const processorTime = new ProcessorTime();
  let most = 0;
  const timer = setInterval(() => {
    processorTime.sample();
    for (const id of descendantsOf(process.pid))
      most = Math.max(most, (/RssAnon:\s+(\d+)/.exec(readProcess(id, 'status'))?.[1] ?? 0) / 1024);
  }, 50);
  const result = await work().finally(() => clearInterval(timer));
  const { seconds } = processorTime;
  console.log(`${step}: ${Math.round(seconds)} s of processor time, at most ${Math.round(most)} MiB`);
  expect(most, step).to.be.within(1, MOST_MEBIBYTES);
  return result;
}

/** Its standard output goes to a file. */
async function run(parameters, path) {
  const output = openSync(path, 'w');
  const child = spawn(process.execPath, [`--max-old-space-size=${HEAP_MEBIBYTES}`, ...MAIN, ...parameters], {
    stdio: ['ignore', output, 'inherit'],
  });
  closeSync(output);
  expect((await once(child, 'close'))[0], parameters[0]).to.equal(0);
}

const ledger = new Ledger();
const state = await stateWithErrands(ledger);
console.log(`making a state of ${megabytes} MB, in which ${ledger.errands.length} flows wait`);
const { home: old, digest } = await createLargeHome(megabytes * 1e6, megabytes * 1e5, state);
await measure('import', () => importWithin(old, HEAP_MEBIBYTES));
rmSync(old.paths.genesisState);

const [exported, answer] = ['genesis.json', 'init.json'].map((name) => join(scratchFolder(), name));
await measure('export', () => run(['export', '--home', old.directory], exported));
console.log(`the export has ${Math.round(sizeOf(exported) / 1e6)} MB`);

const directory = scratchFolder();
await measure('init', () =>
  run(
    ['init', '--home', directory, '--genesis', exported, '--validator-from', old.directory, '--json'],
    answer,
  ),
);
for (const path of [exported, old.directory]) rmSync(path, { recursive: true });
const home = new Home(directory);
const { paths } = home;
await expectFiller(paths.genesisState, digest);

const doomed = spawnCommand(...devArguments({ home: directory }));
const outcome = doomed.ready.then(
  () => 'started',
  () => 'killed',
);
const isPartWay = () => sizeOf(join(paths.application, 'state.mdb')) > megabytes * 1e5;
await until(isPartWay, 'a tenth of the import', 3600);
for (const id of [...descendantsOf(doomed.pid).reverse(), doomed.pid]) process.kill(id, 'SIGKILL');
expect(await outcome).to.equal('killed');

const node = await measure('start after a kill', () => startDev({ home: directory }));
const traffic = new Traffic(() => node.rpc, ledger);
try {
  const { block } = await rpc(node.rpc, 'block', { height: home.readGenesis().initial_height });
  expect(block.header.app_hash).to.equal(JSON.parse(readFileSync(answer)).appHash);
  await traffic.progress(SENDERS);
  await traffic.finish();
  console.log(await checkSettlement(node.rpc, ledger));
} finally {
  await Promise.all([traffic.stop(), node.stop()]);
}
