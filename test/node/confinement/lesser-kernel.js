// Starts an application on a kernel that seems to lack Landlock or seccomp, and prints what its parent learns.
import { readFileSync } from 'node:fs';
import { ApplicationProcess } from '../../../runtime/node/application/process.ts';
import { Home } from '../../../runtime/node/home/home.ts';
import { addressOf, c, words } from './native.js';

const [directory, missing, confinement] = process.argv.slice(2);
const [PR_SET_SECCOMP, PR_SET_NO_NEW_PRIVS, EINVAL, ENOSYS] = [22, 38, 22, 38];
const prctl = process.arch === 'x64' ? 157 : 167;
// The call, its first argument, and the error that such a kernel gives.
const [call, first, error] = missing === 'landlock' ? [444, 0, ENOSYS] : [prctl, PR_SET_SECCOMP, EINVAL];

const load = (offset) => [0x20, offset];
const unless = (value, skipped) => [0x15 | (skipped << 24), value];
const filter = [
  load(0),
  unless(call, 3),
  load(16),
  unless(first, 1),
  [6, 0x5_0000 | error],
  [6, 0x7fff_0000],
];
c('prctl', PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
c('prctl', PR_SET_SECCOMP, 2, words(filter.length, addressOf(Uint32Array.from(filter.flat()))), 0, 0);

const application = new ApplicationProcess(new Home(directory, { confinement }));
const failure = await application.ready.catch(({ message }) => message);
const command = failure ? [] : readFileSync(`/proc/${application.pid}/cmdline`, 'utf8').split('\0');
console.log(JSON.stringify({ failure, command, ...(await application.confinement) }));
await application.stop();
