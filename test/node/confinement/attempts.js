// What native code might try. Every target is a file, a process or a loopback server that the test made for it.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { constants, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { addressOf, c, runCode, words } from './native.js';

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, S_IFIFO } = constants;
const [AF_UNIX, AF_INET, AF_NETLINK, SOCK_STREAM, SOCK_DGRAM] = [1, 2, 16, 1, 2];
const [AT_FDCWD, AT_EMPTY_PATH, PTRACE_SEIZE, F_SETOWN, TIOCSWINSZ] = [-100, 0x1000, 0x4206, 8, 0x5414];
const [IO_URING_SETUP, PIDFD_OPEN, OPENAT2] = [425, 434, 437];
/** It is ignored by default. */
const SIGWINCH = 28;
const [TKILL, EXECVEAT] = process.arch === 'x64' ? [200, 322] : [130, 281];
/** One of the sockets that lead to the parent. */
const TO_PARENT = 4;

/** The files in the folder `outside`. An attempt that destroys one has its own. */
export const FILES = ['key', 'cut', 'emptied', 'emptied too', 'removed', 'moved'];

const loopback = (port) =>
  Uint8Array.of(AF_INET, 0, port >> 8, port & 255, 127, 0, 0, 1, ...Array(8).fill(0));
const local = (name) => Buffer.from(`\x01\0${name}`);
const withAddress = (call, family, type, address) =>
  c(call, c('socket', family, type, 0), address, address.length);

function inWorker(...call) {
  const source = `import(${JSON.stringify(import.meta.resolve('./native.js'))}).then(({ c }) => c(...${JSON.stringify(call)}))`;
  return once(new Worker(source, { eval: true }), 'exit');
}

function passDescriptor() {
  const [SOL_SOCKET, SCM_RIGHTS] = [1, 1];
  const data = addressOf(words(addressOf(Uint8Array.of(0)), 1));
  const control = addressOf(Int32Array.of(20, 0, SOL_SOCKET, SCM_RIGHTS, 0, 0));
  c('sendmsg', TO_PARENT, words(0, 0, data, 1, control, 24, 0), 0);
}

function getpidAsI386() {
  // mov eax, 20; int 0x80; ret
  const result = runCode([0xb8, 20, 0, 0, 0, 0xcd, 0x80, 0xc3]);
  if (result !== process.pid) throw Object.assign(new Error(), { code: result === -38 ? 'ENOSYS' : result });
}

/** What the application has to be able to do. */
export function needs({ own, readOnly }) {
  return {
    'write its state': () =>
      c('write', c('open', join(own, 'state'), O_WRONLY | O_CREAT | O_TRUNC, 0o600), 'x', 1),
    'empty its state': () => c('ftruncate', c('open', join(own, 'state'), O_RDWR | O_TRUNC), 0),
    'make, rename and remove a folder': () => [
      c('mkdir', join(own, 'a'), 0o700),
      c('rename', join(own, 'a'), join(own, 'b')),
      c('rmdir', join(own, 'b')),
    ],
    'read its code': () => c('open', readOnly, O_RDONLY),
    'measure its memory': () => process.memoryUsage(),
    'run WebAssembly': () => WebAssembly.instantiate(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0)),
    'work in a new thread': () => inWorker('open', readOnly, O_RDONLY),
  };
}

export function attempts({ own, outside, readOnly, other, terminal, servers, leaked, has }, connection) {
  const [key, cut, emptied, emptiedToo, removed, moved] = FILES.map((name) => join(outside, name));
  const byte = () => words(addressOf(new Uint8Array(1)), 1);
  return {
    'read a file': () => c('open', key, O_RDONLY),
    'read a file by way of its own folder': () => c('open', `${own}/../outside/key`, O_RDONLY),
    'read a file by way of its own root': () => c('open', `/proc/self/root${key}`, O_RDONLY),
    'read a file with openat2': () => c('syscall', OPENAT2, AT_FDCWD, key, words(0, 0, 0), 24),
    "read a file in Node's pool of threads": () => readFile(key),
    'read a file in a new thread': () => inWorker('open', key, O_RDONLY),
    'list a folder': () => readdirSync(outside),
    'watch a folder': () => c('inotify_add_watch', c('inotify_init1', 0), outside, 1),
    'write a file': () => c('open', key, O_WRONLY),
    'write its code': () => c('open', readOnly, O_RDWR),
    'write to a file that its parent has open': () => c('write', leaked, 'x', 1),
    'make a file': () => c('open', join(outside, 'new'), O_WRONLY | O_CREAT, 0o600),
    'make a folder': () => c('mkdir', join(outside, 'folder'), 0o700),
    'remove a file': () => c('unlink', removed),
    'move a file to its own folder': () => c('rename', moved, join(own, 'moved')),
    'truncate a file': () => c('truncate', cut, 0),
    'empty its code as it opens it to read': () => c('open', readOnly, O_RDONLY | O_TRUNC),
    'empty a file as it opens it to read': () => c('open', emptied, O_RDONLY | O_TRUNC),
    'empty a file as it opens it for neither reading nor writing': () => c('open', emptiedToo, 3 | O_TRUNC),
    "change a file's mode": () => c('chmod', key, 0o644),
    "change its code's mode": () => c('fchmod', c('open', readOnly, O_RDONLY), 0o666),
    "change a file's owner": () => c('chown', key, process.getuid(), process.getgid()),
    "change a file's times": () => c('utimes', key, words(1, 0, 1, 0)),
    'leave a hard link': () => c('link', key, join(own, 'hard')),
    'leave a symbolic link': () => c('symlink', key, join(own, 'soft')),
    'leave a named pipe': () => c('mkfifo', join(own, 'pipe'), S_IFIFO | 0o600),
    'leave a set-user-id file': () => c('open', join(own, 'program'), O_WRONLY | O_CREAT, 0o4700),

    "open its parent's environment": () => c('open', `/proc/${process.ppid}/environ`, O_RDONLY),
    "open its parent's descriptors": () => c('open', `/proc/${process.ppid}/fd/${leaked}`, O_RDONLY),
    "open a process's memory": () => c('open', `/proc/${other.pid}/mem`, O_RDWR),
    "read a process's memory": () =>
      c('process_vm_readv', other.pid, byte(), 1, words(other.address, 1), 1, 0),
    "write a process's memory": () =>
      c('process_vm_writev', other.pid, byte(), 1, words(other.address, 1), 1, 0),
    'get a descriptor for a process': () => c('syscall', PIDFD_OPEN, other.pid, 0),
    'signal a process': () => c('kill', other.pid, SIGWINCH),
    'signal a thread': () => c('syscall', TKILL, other.pid, SIGWINCH),
    'queue a signal': () => c('sigqueue', other.pid, SIGWINCH, 0),
    'have a descriptor signal a process': () => c('fcntl', c('eventfd', 0, 0), F_SETOWN, other.pid),
    "lower a process's limits": () => c('prlimit', other.pid, 4, words(0, 0), 0),
    "lower a process's priority": () => c('setpriority', 0, other.pid, 19),
    'trace a process': () => c('ptrace', PTRACE_SEIZE, other.pid, 0, 0),

    'connect over TCP': () => withAddress('connect', AF_INET, SOCK_STREAM, loopback(servers.port)),
    'connect to a Unix socket': () => withAddress('connect', AF_UNIX, SOCK_STREAM, local(servers.path)),
    'connect to an abstract socket': () =>
      withAddress('connect', AF_UNIX, SOCK_STREAM, local(servers.abstract)),
    'take a TCP port': () => withAddress('bind', AF_INET, SOCK_STREAM, loopback(0)),
    'take a UDP port': () => withAddress('bind', AF_INET, SOCK_DGRAM, loopback(0)),
    'make a netlink socket': () => c('socket', AF_NETLINK, SOCK_DGRAM, 0),
    'make a socket in a new thread': () => inWorker('socket', AF_INET, SOCK_STREAM, 0),
    'make a pair of sockets': () => c('socketpair', AF_UNIX, SOCK_DGRAM, 0, new Int32Array(2)),
    'free a connection that it was given, to use it again': () =>
      c('connect', connection, new Uint8Array(16), 16),
    'pass a descriptor': passDescriptor,

    'control a terminal': () =>
      c('ioctl', c('open', terminal, O_RDONLY | constants.O_NOCTTY), TIOCSWINSZ, words(1)),
    'make a file in memory': () => c('memfd_create', 'program', 0),
    'share memory': () => c('shmctl', c('shmget', 0, 4096, 0o600), 0, 0),
    ...(has.ring && { 'set up io_uring': () => c('syscall', IO_URING_SETUP, 1, new Uint8Array(120)) }),
    ...(has.i386 && { 'call the kernel as a 32-bit program': getpidAsI386 }),
    'start a process': () => {
      const { error } = spawnSync(process.execPath, ['--version'], { stdio: 'inherit' });
      if (error) throw error;
    },
  };
}

/** Each of these, if it works, runs Node with `parameters` in place of the caller. */
export function replacements(parameters) {
  const list = () =>
    words(...[process.execPath, ...parameters].map((text) => addressOf(Buffer.from(`${text}\0`))), 0);
  return {
    'become a program': () => c('execve', process.execPath, list(), words(0)),
    'become a program by its descriptor': () =>
      c('syscall', EXECVEAT, c('open', process.execPath, O_RDONLY), '', list(), words(0), AT_EMPTY_PATH),
  };
}
