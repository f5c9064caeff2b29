// The long lists of a genesis, in a file of their own whose SHA-256 the genesis holds. Each line is JSON:
//   {"format":1}              the first
//   {"address":…}             an account, which follows those in `accounts`
//   ["ibc","<key>","<value>"] an entry, which follows those of its store in `exported.stores`
import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { fail } from '../../codec/errors.ts';

export const STATE_FILE_HEADER = '{"format":1}';
/** Far above the longest entry, since one account can hold any number of denominations. */
export const MAX_RECORD_BYTES = 256 * 1024 * 1024;
const CHUNK_BYTES = 1024 * 1024;
const NEWLINE = 0x0a;

export type StoreEntry = readonly [store: string, key: string, value: string];
export type StateRecord = { readonly entry: StoreEntry } | { readonly account: unknown };

/** Throws after the last chunk if the hash is another. */
function* checkedChunks(path: string, expected: string): Generator<Buffer> {
  const hash = createHash('sha256');
  const file = openSync(path, 'r');
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(file, chunk);
      if (length === 0) break;
      hash.update(chunk.subarray(0, length));
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(file);
  }
  const found = hash.digest('hex');
  if (found !== expected) {
    fail('INVALID_ARGUMENT', `the state file has the SHA-256 ${found}, not ${expected}; copy it again`);
  }
}

function* linesOf(chunks: Iterable<Buffer>): Generator<string> {
  let [parts, length] = [[] as Buffer[], 0];
  for (const chunk of chunks) {
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
      yield length === 0
        ? chunk.toString('utf8', start, end)
        : Buffer.concat([...parts, chunk.subarray(start, end)]).toString();
      [parts, length] = [[], 0];
    }
    parts.push(chunk.subarray(start));
    length += chunk.length - start;
    if (length > MAX_RECORD_BYTES) fail('LIMIT', `a line has more than ${MAX_RECORD_BYTES} bytes`);
  }
  if (length > 0) yield Buffer.concat(parts).toString();
}

export function isStoreEntry(json: unknown): json is StoreEntry {
  return Array.isArray(json) && json.length === 3 && json.every((part) => typeof part === 'string');
}

/** White space, which to JavaScript includes a byte order mark, does not count. */
function checkHeader(line: string): void {
  if (line.replace(/\s/g, '') === STATE_FILE_HEADER) return;
  fail('NOT_SUPPORTED', `this release reads only state files that begin with ${STATE_FILE_HEADER}, in UTF-8`);
}

function parseRecord(line: string, number: number): StateRecord {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch {
    fail('INVALID_ENCODING', `line ${number} is not valid JSON`);
  }
  if (!Array.isArray(json)) return { account: json };
  return isStoreEntry(json)
    ? { entry: json }
    : fail('INVALID_ARGUMENT', `line ${number} is not a store's name, a key and a value`);
}

/** Lazy. The file is hashed before anything of it is used, and again as it is used. */
export function* readStateFile(path: string | undefined, sha256: string): Generator<StateRecord, undefined> {
  if (path === undefined || !existsSync(path)) {
    const place = path ?? "config/genesis-state.jsonl of a node's home";
    fail('NOT_FOUND', `the state file with the SHA-256 ${sha256} is missing; it belongs in ${place}`);
  }
  for (const chunks = checkedChunks(path, sha256); !chunks.next().done;);
  let number = 0;
  for (const line of linesOf(checkedChunks(path, sha256))) {
    if (++number === 1) checkHeader(line);
    else if (line.trim() !== '') yield parseRecord(line, number);
  }
  if (number === 0) fail('INVALID_ENCODING', 'the state file is empty');
}
