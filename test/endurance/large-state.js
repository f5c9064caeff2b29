// A home whose genesis has a state file of any size, and a check that another state file holds the same.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { bech32 } from '@scure/base';
import { expect } from 'chai';
import { Application } from '../../runtime/chain/application.ts';
import { initChainRequest } from '../../runtime/node/home/genesis-file.ts';
import { createHome } from '../support/senders.js';

const DENOM = 'filler';
const SMALL_BYTES_PER_ACCOUNT = 1000;
/** Twelve bytes, so that every key starts alike in base64 too. */
const KEY_PREFIX = 'filler/bulk/';
const SPAWN = ['--no-node-snapshot', '--conditions=portcullis-source'];

const noise = (label, outputLength) => createHash('shake128', { outputLength }).update(label).digest();
const isFiller = (line) => line.includes(`"${DENOM}"`) || line.includes(`"${btoa(KEY_PREFIX)}`);

/** In the order of an export. */
function* fillerLines(bytes, smallBytes) {
  for (let index = 0; index < smallBytes / SMALL_BYTES_PER_ACCOUNT; index++) {
    const address = bech32.encode('cosmos', bech32.toWords(noise(`account ${index}`, index % 9 ? 20 : 32)));
    const balances = [{ denom: DENOM, amount: String(index + 1) }];
    yield JSON.stringify({ address, balances, sequence: String(index % 7) });
  }
  const totals = [
    [100, smallBytes],
    [4000, 0.9 * bytes - smallBytes],
    [500_000, 0.1 * bytes],
  ];
  for (const [kind, [length, total]] of totals.entries()) {
    for (let index = 0; index < total / length; index++) {
      const key = `${KEY_PREFIX}${kind}/${String(index).padStart(10, '0')}`;
      yield `["moduledata","${btoa(key)}","${noise(key, length).toString('base64')}"]`;
    }
  }
}

/** Runs the genesis and commits an empty block, a second later. */
export function startChain(application, genesis) {
  const request = initChainRequest(genesis);
  application.initChain(request);
  const time = { ...request.time, seconds: request.time.seconds + 1n };
  application.finalizeBlock({
    height: request.initialHeight,
    time,
    txs: [],
    nextValidatorsHash: new Uint8Array(32),
  });
  application.commit();
}

async function plainState() {
  const application = Application.open();
  const first = createHome({ edit: (genesis) => (genesis.genesis_time = '2025-01-01T00:00:00Z') });
  startChain(application, first.readGenesis());
  const { genesis } = application.exportGenesis();
  await application.close();
  return genesis;
}

/**
 * `createHome`'s chain with further accounts, and values of `bytes` in all, `smallBytes` of them in short ones.
 * `exported` may give another state to add them to, from the first day of 2025. `digest` is for `expectFiller`.
 */
export async function createLargeHome(bytes, smallBytes = bytes / 10, exported = undefined) {
  const state = exported ?? (await plainState());
  const height = String(BigInt(state.exported.height) + 1n);
  const next = { genesis_time: '2025-01-02T00:00:00Z', initial_height: height, app_state: state };
  const home = createHome();
  const [whole, filler] = [createHash('sha256'), createHash('sha256')];
  const file = openSync(home.paths.genesisState, 'w');
  let pending = '{"format":1}\n';
  const flush = () => (writeFileSync(file, pending), whole.update(pending), (pending = ''));
  for (const line of fillerLines(bytes, smallBytes)) {
    filler.update(line);
    if ((pending += `${line}\n`).length > 2 ** 20) flush();
  }
  flush();
  closeSync(file);
  state.stateFile = { sha256: whole.digest('hex') };
  writeFileSync(home.paths.genesis, JSON.stringify({ ...home.readGenesis(), ...next }));
  return { home, digest: filler.digest('hex') };
}

/** Has a process with this much heap import the home's genesis and commit a block. */
export function importWithin(home, heapMebibytes) {
  const script = fileURLToPath(new URL('import-state.js', import.meta.url));
  const heap = `--max-old-space-size=${heapMebibytes}`;
  return promisify(execFile)(process.execPath, [...SPAWN, heap, script, home.directory]);
}

export async function expectFiller(stateFile, digest) {
  const hash = createHash('sha256');
  for await (const line of createInterface(createReadStream(stateFile)))
    if (isFiller(line)) hash.update(line);
  expect(hash.digest('hex'), 'the hash of every added account and entry').to.equal(digest);
}
