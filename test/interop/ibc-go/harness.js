import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';

/** By the names that `build-go` knows. The first is ibc-go v10. */
const BINARIES = {
  'ibc-go': join(import.meta.dirname, 'harness'),
  'ibc-go-v11': join(import.meta.dirname, '..', 'bin', 'ibc-go-v11'),
};
const ANSWER = '{"answer":';

function toJson(name, value) {
  if (this[name] instanceof Uint8Array) return Buffer.from(this[name]).toString('base64');
  return typeof value === 'bigint' ? String(value) : value;
}

export const isHarnessBuilt = () => existsSync(BINARIES['ibc-go']);

const builds = {};

/** This takes minutes. A binary that is there is left, since another file's tests may be running it. */
export async function buildHarness(peer = 'ibc-go') {
  if (existsSync(BINARIES[peer])) return;
  await (builds[peer] ??= promisify(execFile)(join(import.meta.dirname, '..', 'build-go'), [peer]));
}

/** Await each `call` before the next. */
export function startHarness(peer = 'ibc-go') {
  const child = spawn(BINARIES[peer], ['-test.run=TestServe'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  // If it has died, `call` reports that along with its last words.
  child.stdin.on('error', () => {});
  return {
    async call(command, parameters) {
      child.stdin.write(`${JSON.stringify({ command, arguments: parameters }, toJson)}\n`);
      const output = [];
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        if (line.value.startsWith(ANSWER)) return JSON.parse(line.value).answer;
        output.push(line.value);
      }
      throw new Error(`the ibc-go harness stopped in ${command}:\n${output.join('\n')}`);
    },
    async close() {
      child.stdin.end();
      await closed;
    },
  };
}
