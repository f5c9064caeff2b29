// Landlock decides which files a process can open. It also bars tracing any process outside, and its files in /proc.
import { closeSync, existsSync, fstatSync, openSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Reach } from '../protocol.ts';
import { setInherited, systemCall } from './kernel.ts';

const [EXECUTE, WRITE_FILE, READ_FILE, READ_DIR, REMOVE_DIR, REMOVE_FILE] = [1, 2, 4, 8, 16, 32];
const [MAKE_DIR, MAKE_REG, REFER, TRUNCATE, IOCTL_DEV] = [1 << 7, 1 << 8, 1 << 13, 1 << 14, 1 << 15];
const FIRST_RIGHTS = (1 << 13) - 1;
const FILE_RIGHTS = EXECUTE | WRITE_FILE | READ_FILE | TRUNCATE;

const READ = READ_FILE | READ_DIR;
/**
 * No links or devices, which the operator's own commands would follow. No moves between folders either, since
 * the first version refuses those, and what works on one kernel must work on all.
 */
const WRITE = READ | WRITE_FILE | TRUNCATE | MAKE_DIR | MAKE_REG | REMOVE_DIR | REMOVE_FILE;

/** Binding and connecting over TCP; and abstract Unix sockets and signals. The filter refuses these too. */
const [NETWORK, SCOPES] = [0b11, 0b11];
const [ASK_VERSION, PATH_BENEATH, O_PATH] = [1, 1, 0o1000_0000];

/** What the loader, V8 and LMDB read to find libraries, stacks, the machine's size and whether it has restarted. */
const SYSTEM_PATHS = [
  '/dev/null',
  '/etc/ld.so.cache',
  '/etc/ld.so.preload',
  '/proc/meminfo',
  '/proc/self/cgroup',
  '/proc/self/limits',
  '/proc/self/maps',
  '/proc/self/stat',
  '/proc/sys/kernel/random/boot_id',
  '/sys/devices/system/cpu',
  '/sys/fs/cgroup',
];

/** The application runs on the same Node as this process, so these are its libraries, wherever the system keeps them. */
function loadedLibraries(): string[] {
  const mapped = new Set(readFileSync('/proc/self/maps', 'utf8').match(/\/.*$/gm));
  return [...mapped].filter((path) => /\.so(\.|$)/.test(basename(path)));
}

function allow(ruleset: number, path: string, rights: number): void {
  if (!existsSync(path)) return;
  const descriptor = openSync(path, O_PATH);
  const rule = Buffer.alloc(12);
  rule.writeUInt32LE(fstatSync(descriptor).isDirectory() ? rights : rights & FILE_RIGHTS);
  rule.writeInt32LE(descriptor, 8);
  systemCall('landlock_add_rule', ruleset, PATH_BENEATH, rule);
  // A rule is tied to an inode, and these file systems make a new one for a path that nothing holds on to.
  if (/^\/(proc|sys)\//.test(path)) setInherited(descriptor, true);
  else closeSync(descriptor);
}

/** Binds the calling thread and all that it starts. Gives the version of Landlock that it used. */
export function restrictFiles({ readable, writable }: Reach, newest = Infinity): number {
  const version = Math.min(systemCall('landlock_create_ruleset', 0, 0, ASK_VERSION), newest);
  const since = (first: number, bits: number): number => (version >= first ? bits : 0);
  const known = FIRST_RIGHTS | since(2, REFER) | since(3, TRUNCATE) | since(5, IOCTL_DEV);
  const handled = BigUint64Array.from([known, since(4, NETWORK), since(6, SCOPES)], BigInt);
  const ruleset = systemCall('landlock_create_ruleset', handled, handled.byteLength);
  for (const path of [process.execPath, ...loadedLibraries()]) allow(ruleset, path, READ_FILE | EXECUTE);
  for (const path of [...SYSTEM_PATHS, ...readable]) allow(ruleset, path, READ);
  for (const path of writable) allow(ruleset, path, WRITE & known);
  systemCall('landlock_restrict_self', ruleset);
  return version;
}
