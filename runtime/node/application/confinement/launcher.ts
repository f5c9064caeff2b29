// Confines itself and then becomes the application. Landlock binds one thread, and Node has started several before
// it runs any script. An exec leaves only the caller, from which every later thread inherits.
import { randomFillSync } from 'node:crypto';
import { readdirSync, readFileSync, writeSync } from 'node:fs';
import { reasonOf } from '../../log.ts';
import { LAUNCHER_DESCRIPTOR, type Confinement, type Plan } from '../protocol.ts';
import type { Architecture } from './calls.ts';
import { compileFilter } from './filter.ts';
import { placeInMemory, setInherited, systemCall } from './kernel.ts';
import { restrictFiles } from './landlock.ts';

const [PR_SET_SECCOMP, SECCOMP_MODE_FILTER, PR_SET_NO_NEW_PRIVS] = [22, 2, 38];
const CAPABILITIES_VERSION = 0x2008_0522;
const CAP_DAC_OVERRIDE = 1 << 1;

/** LMDB lets children inherit its files, so the parent's block store is among these, open for writing. */
function withholdDescriptors(): void {
  for (const descriptor of readdirSync('/proc/self/fd').map(Number)) {
    try {
      setInherited(descriptor, descriptor < LAUNCHER_DESCRIPTOR);
    } catch (error) {
      // The listing has its own descriptor in it, which is closed by now.
      if (!reasonOf(error).endsWith('EBADF')) throw error;
    }
  }
}

/** Root keeps only its way past file modes, for a home that another user owns. Landlock binds it all the same. */
function dropPrivileges(): void {
  systemCall('prctl', PR_SET_NO_NEW_PRIVS, 1);
  const header = Uint32Array.of(CAPABILITIES_VERSION, 0);
  const sets = new Uint32Array(6);
  systemCall('capget', header, sets);
  const kept = sets.map((set, index) => (index < 3 ? set & CAP_DAC_OVERRIDE : 0));
  if (kept.some((set, index) => set !== sets[index])) systemCall('capset', header, kept);
}

function restrictCalls(password: BigUint64Array): true {
  const filter = compileFilter(process.arch as Architecture, process.pid, password);
  const program = BigUint64Array.of(BigInt(filter.length / 8), placeInMemory(filter));
  systemCall('prctl', PR_SET_SECCOMP, SECCOMP_MODE_FILTER, program);
  return true;
}

function stringList(strings: readonly string[]): BigUint64Array {
  return BigUint64Array.of(...strings.map((text) => placeInMemory(Buffer.from(`${text}\0`))), 0n);
}

function launch({ parameters, reach, newestLandlock }: Plan): void {
  // As the parent gave it. Node has taken the channel's variables out of `process.env`.
  const environment = readFileSync('/proc/self/environ', 'utf8').split('\0').slice(0, -1);
  // The exec that this permits also wipes it, so there is never a second one.
  const password = randomFillSync(new BigUint64Array(3));
  const gaps: string[] = [];
  function attempt<Result>(gap: string, step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      return void gaps.push(`${gap} (${reasonOf(error)})`);
    }
  }

  withholdDescriptors();
  attempt('it keeps the privileges of its user', dropPrivileges);
  const landlock = attempt(
    'Landlock is not available, so native code can reach files, and other processes through /proc',
    () => restrictFiles(reach, newestLandlock),
  );
  const seccomp = attempt(
    'seccomp is not available, so native code can start programs, send signals and use the network',
    () => restrictCalls(password),
  );
  const confinement: Confinement = { landlock: landlock ?? 0, seccomp: seccomp ?? false, gaps };
  writeSync(LAUNCHER_DESCRIPTOR, JSON.stringify(confinement));

  // A worker can leave Node's permission model, so it is allowed only where the kernel holds it.
  const command = [process.execPath, ...(gaps.length === 0 ? ['--allow-worker'] : []), ...parameters];
  const path = Buffer.from(`${process.execPath}\0`);
  systemCall('execve', path, stringList(command), stringList(environment), ...password);
}

launch(JSON.parse(process.argv[2] as string) as Plan);
