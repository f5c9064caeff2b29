// Makes what the probe aims at, and runs it.
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { reachOf } from '../../../runtime/node/application/permissions.ts';
import { scratchFolder } from '../../support/scratch.js';
import { FILES } from './attempts.js';
import { c } from './native.js';

const withNative = (source) => [
  '--input-type=module',
  '-e',
  `import * as native from ${JSON.stringify(import.meta.resolve('./native.js'))}; ${source}`,
];

/** Kernels can be built or set up without these two. Without i386, trying it ends the process. */
export function kernelFeatures() {
  const works = (source) => spawnSync(process.execPath, withNative(source)).status === 0;
  return {
    ring: works("native.c('syscall', 425, 1, new Uint8Array(120))"),
    i386: process.arch === 'x64' && works('native.runCode([0xb8, 20, 0, 0, 0, 0xcd, 0x80, 0xc3])'),
  };
}

/** A process that lets anyone trace it, even under Yama, and tells where it has a byte to spare. */
async function startOther(onEnd) {
  const source = `try { native.c('prctl', 0x59616d61, -1, 0, 0, 0); } catch {}
    console.log(String(native.addressOf(new Uint8Array(1)))); process.stdin.resume();`;
  const child = spawn(process.execPath, withNative(source));
  onEnd(() => child.kill('SIGKILL'));
  return { pid: child.pid, address: String((await once(child.stdout, 'data'))[0]).trim() };
}

async function startServers(folder, onEnd) {
  const [path, abstract] = [join(folder, 'socket'), `\0portcullis-${randomUUID()}`];
  const servers = [{ host: '127.0.0.1', port: 0 }, { path }, { path: abstract }].map((options) =>
    createServer((connection) => connection.on('error', () => {}).resume()).listen(options),
  );
  onEnd(() => servers.forEach((server) => server.close()));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  return { port: servers[0].address().port, path, abstract };
}

function openTerminal(onEnd) {
  const master = c('posix_openpt', constants.O_RDWR | constants.O_NOCTTY);
  onEnd(() => closeSync(master));
  const name = Buffer.alloc(64);
  c('unlockpt', master);
  c('ptsname_r', master, name, name.length);
  return name.toString().split('\0')[0];
}

/** Open across an exec, as LMDB leaves its files, and under a number that the child does not use by itself. */
function leak(path, onEnd) {
  const opened = c('open', path, constants.O_WRONLY);
  const leaked = c('fcntl', opened, 0, 500);
  onEnd(() => [opened, leaked].forEach((descriptor) => closeSync(descriptor)));
  return leaked;
}

function describeFiles(folder) {
  return readdirSync(folder).map((name) => {
    const { size, mode, mtimeMs, ctimeMs } = statSync(join(folder, name));
    return { name, size, mode, mtimeMs, ctimeMs };
  });
}

/** `start` is given the plan. Gives each attempt's outcome, and the files outside as they were before and after. */
export async function runProbe(start, has) {
  const endings = [];
  const onEnd = (ending) => endings.push(ending);
  try {
    const folder = scratchFolder();
    const [own, outside] = ['own', 'outside'].map((name) => join(folder, name));
    [own, outside].forEach((path) => mkdirSync(path));
    for (const name of [...FILES, 'code']) writeFileSync(join(outside, name), 'contents', { mode: 0o600 });
    const [readOnly, terminal] = [join(outside, 'code'), openTerminal(onEnd)];
    const [other, servers] = [await startOther(onEnd), await startServers(folder, onEnd)];
    const targets = {
      own,
      outside,
      readOnly,
      terminal,
      other,
      servers,
      has,
      leaked: leak(join(outside, 'key'), onEnd),
    };
    const connection = connect(servers.port, '127.0.0.1').on('error', () => {});
    onEnd(() => connection.destroy());
    await once(connection, 'connect');

    const before = describeFiles(outside);
    // The application is given no terminal. The probe is, to show that it could do nothing with one.
    const reach = reachOf({ writable: [own], readable: [import.meta.dirname, readOnly, terminal] }, outside);
    const probe = join(import.meta.dirname, 'probe.js');
    const { child, confinement } = start({
      reach,
      parameters: ['--openssl-config=/dev/null', probe, JSON.stringify(targets)],
    });
    onEnd(() => child.kill('SIGKILL'));
    const [errors, exited] = [text(child.stderr), once(child, 'exit')];
    await confinement;
    child.send('begin', connection);
    const [status, signal] = await exited;
    if (status !== 0) throw new Error(`the probe ended with ${signal ?? status}: ${await errors}`);
    const outcomes = readFileSync(join(own, 'outcomes'), 'utf8').trim().split('\n');
    return {
      confinement: await confinement,
      outcomes: Object.fromEntries(outcomes.map((line) => JSON.parse(line))),
      files: { before, after: describeFiles(outside) },
    };
  } finally {
    endings.forEach((ending) => ending());
  }
}
