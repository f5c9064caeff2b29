import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './scratch.js';

// The many commands that tests start then share the work of stripping types and compiling.
process.env.NODE_COMPILE_CACHE ??= fileURLToPath(new URL('../../node_modules/.cache/node', import.meta.url));

/** The source under the condition `portcullis-source`, as in the tests, and otherwise the build, which starts sooner. */
const IS_SOURCE = import.meta.resolve('portcullis').endsWith('.ts');
export const MAIN = [
  '--no-node-snapshot',
  ...(IS_SOURCE ? ['--conditions=portcullis-source'] : []),
  join(import.meta.dirname, '../..', IS_SOURCE ? 'runtime/cli/main.ts' : 'dist/runtime/cli/main.js'),
];

/** Runs a command to its end. `input` is its standard input, and the other options are those of `execFile`. */
export function runCommand(parameters, { input = '', ...options } = {}) {
  return new Promise((resolve) => {
    const done = (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr });
    execFile(process.execPath, [...MAIN, ...parameters], { maxBuffer: 2 ** 28, ...options }, done).stdin.end(
      input,
    );
  });
}

export const portcullis = (...parameters) => runCommand(parameters);

/** Starts a command that keeps running. `ready` gives its line of JSON, and `log` grows as it runs. */
export function spawnCommand(...parameters) {
  const child = spawn(process.execPath, [...MAIN, ...parameters, '--json'], {
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const [exited, closed] = [once(child, 'exit'), once(child, 'close')];
  const log = [];
  createInterface(child.stderr).on('line', (line) => log.push(line));
  async function awaitReady() {
    const { value = '{"ok":false}' } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
    const line = JSON.parse(value);
    if (line.ok !== false) return line;
    throw new Error(`portcullis ${parameters[0]} did not start: ${value} ${await closed} ${log.join('\n')}`);
  }
  return {
    pid: child.pid,
    log,
    ready: awaitReady(),
    /** Waits for its children too, and gives the exit status. */
    stop: async (signal) => (child.kill(signal), (await closed)[0]),
    /** Waits for this process alone. */
    kill: () => (child.kill('SIGKILL'), exited),
  };
}

export async function startCommand(...parameters) {
  const command = spawnCommand(...parameters);
  return { ...command, ...(await command.ready) };
}

/** The entries of a node's log that have this message. */
export function logged({ log }, message) {
  return log.filter((line) => line.includes(`"message":"${message}"`)).map((line) => JSON.parse(line));
}

export const applicationPid = (node) => logged(node, 'the application is running').at(-1).pid;

/** A node's metrics, by name and labels, without the prefix that all have. */
export async function readMetrics(node) {
  const lines = (await (await fetch(node.metrics)).text()).matchAll(/^portcullis_(.+) (\S+)$/gm);
  return Object.fromEntries(Array.from(lines, ([, name, value]) => [name, Number(value)]));
}

export function devArguments({ home, chainId = 'dev-1', blockTime = 100 }) {
  const ports = ['--rpc-port', '0', '--grpc-port', '0'];
  return ['dev', '--home', home, '--chain-id', chainId, '--block-time', String(blockTime), ...ports];
}

export async function startDev({ home = scratchFolder(), ...options } = {}) {
  return { home, ...(await startCommand(...devArguments({ home, ...options }))) };
}

/** The first of a run of free ports, below those that the system hands out by itself. */
export async function freePorts(count) {
  const isFree = (port) =>
    new Promise((resolve) => {
      const server = createServer().once('error', () => resolve(false));
      server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
    });
  // Another run on this machine may have found the same ones free, and not have taken them yet.
  for (let first = 21_000 + (process.pid % 100) * 100; ; first += count) {
    if (
      (await Promise.all(Array.from({ length: count }, (_, index) => isFree(first + index)))).every(Boolean)
    )
      return first;
  }
}

export async function rpc(url, method, params = {}) {
  const { result, error } = await (
    await fetch(url, { method: 'POST', body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }) })
  ).json();
  if (error) throw new Error(error.data);
  return result;
}

/** Asks until the answer is truthy. A throw counts as "not yet". */
export async function until(ask, what, seconds = 50) {
  let last;
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await setTimeout(100)) {
    try {
      const answer = await ask();
      if (answer) return answer;
    } catch (error) {
      last = error;
    }
  }
  throw new Error(`gave up waiting for ${what}`, { cause: last });
}
