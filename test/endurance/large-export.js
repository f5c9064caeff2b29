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
import { queryCounter, Sender } from '../support/senders.js';
import { readChoices } from './choices.js';
import { createLargeHome, expectFiller, importWithin } from './large-state.js';

const HEAP_MEBIBYTES = 512;
const MOST_MEBIBYTES = 1024;
const TICKS_PER_SECOND = 100;

const { size: megabytes } = readChoices('megabytes', 2000);
const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function readProcess(id, name) {
  try {
    return readFileSync(`/proc/${id}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

function descendantsOf(id) {
  const children = readProcess(id, `task/${id}/children`).match(/\d+/g) ?? [];
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** A node gives its application no heap limit, so this watches anonymous memory, of which the heap is part. */
async function measure(step, work) {
  const ticks = new Map();
  let most = 0;
  const timer = setInterval(() => {
    for (const id of descendantsOf(process.pid)) {
      most = Math.max(most, (/RssAnon:\s+(\d+)/.exec(readProcess(id, 'status'))?.[1] ?? 0) / 1024);
      const [user, system] = readProcess(id, 'stat').split(') ').at(-1).split(' ').slice(11);
      if (system !== undefined) ticks.set(id, Number(user) + Number(system));
    }
  }, 50);
  const result = await work().finally(() => clearInterval(timer));
  const seconds = [...ticks.values()].reduce((sum, each) => sum + each, 0) / TICKS_PER_SECOND;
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

const { home: old, digest } = await createLargeHome(megabytes * 1e6);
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
const { paths } = new Home(directory);
await expectFiller(paths.genesisState, digest);

const doomed = spawnCommand(...devArguments({ home: directory }));
const outcome = doomed.ready.then(
  () => 'started',
  () => 'killed',
);
const isPartWay = () => sizeOf(join(paths.application, 'state.mdb')) > megabytes * 1e5;
await until(isPartWay, 'a tenth of the import', 3600);
for (const id of [...descendantsOf(doomed.pid).reverse(), doomed.pid]) process.kill(Number(id), 'SIGKILL');
expect(await outcome).to.equal('killed');

const node = await measure('start after a kill', () => startDev({ home: directory }));
try {
  const sender = new Sender(0);
  await rpc(node.rpc, 'broadcast_tx_commit', { tx: sender.add() });
  expect(await queryCounter(node.rpc, 'count', sender.address)).to.equal(1);
  const { block } = await rpc(node.rpc, 'block', { height: '3' });
  expect(block.header.app_hash).to.equal(JSON.parse(readFileSync(answer)).appHash);
} finally {
  await node.stop();
}
