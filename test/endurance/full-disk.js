// Runs a dev node under load on a small file system that keeps filling up, and then audits it.
// It mounts a tmpfs, so run it under `unshare --map-root-user --mount`, as the npm script does.
import { execFileSync } from 'node:child_process';
import { rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { logged, rpc, startDev, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { audit } from './audit.js';
import { readChoices } from './choices.js';
import { createErrandHome, SENDERS } from './ledger.js';
import { Traffic, WARM_UP } from './traffic.js';

const MOST_ROOM_BYTES = 1024 * 1024;

const { size: rounds, below } = readChoices('rounds', 20);
const disk = scratchFolder();
const ballast = join(disk, 'ballast');
const causes = {};
const failureTimes = [];
let node, url, home;

const failures = () => logged(node, 'restarting the application');
const count = (cause) => (causes[cause] = (causes[cause] ?? 0) + 1);

async function start() {
  node = await startDev({ home: home.directory, blockTime: 20 });
  url = node.rpc;
}

async function fillUp() {
  const seen = failures().length;
  const { bavail, bsize } = statfsSync(disk);
  try {
    writeFileSync(ballast, Buffer.alloc(bavail * bsize - below(MOST_ROOM_BYTES)));
  } catch (error) {
    // The node took the rest meanwhile.
    if (error.code !== 'ENOSPC') throw error;
  }
  const { reason } = await until(() => failures()[seen], 'the disk to fill', 180);
  failureTimes.push(Date.now());
  expect(reason).to.match(/^cannot (save block|write the store).*the disk is full$/);
  count(reason.match(/^[a-z ]+[a-z]/)[0]);
  // Blocks and results can still be read.
  await rpc(url, 'block_results');
}

async function restartWhileFull() {
  url = undefined;
  await node.stop('SIGKILL');
  // The last few pages may be enough for an empty block.
  const refusal = await start().catch((error) => error);
  if (refusal !== undefined) expect(refusal.message).to.match(/cannot (save block|write the store)/);
  count(refusal === undefined ? 'killed while full, and started' : 'killed while full, and refused to start');
}

execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=256m', 'portcullis', disk]);
const traffic = new Traffic(() => url);
try {
  home = await createErrandHome({ directory: join(disk, 'home'), settings: { snapshotInterval: 10 } });
  await start();
  await traffic.progress(WARM_UP);
  for (let round = 1; round <= rounds; round++) {
    await traffic.progress(SENDERS);
    await fillUp();
    if (round % 3 === 0) await restartWhileFull();
    rmSync(ballast);
    if (url === undefined) await start();
    console.log(`${round} full disks, ${traffic.reported.length} transactions`);
  }
  await traffic.progress(SENDERS);
  const { verdict } = await audit(url, home, traffic, failureTimes);
  console.table(causes);
  console.log(verdict);
} finally {
  await Promise.all([traffic.stop(), node?.stop()]);
  execFileSync('umount', [disk]);
}
