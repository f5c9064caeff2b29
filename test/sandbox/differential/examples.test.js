// Runs the examples' own tests again. Each run of a module is recorded, and replayed on jit and on plain Node with the host's
// recorded answers. All three must make the same host calls and end in the same way.
import { globSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { transformSync } from 'esbuild';
import { TestChain } from 'portcullis/testing';
import { ChainError, errors } from '../../../runtime/codec/errors.ts';
import { decodeValue, encodeValue, HandleReference } from '../../../runtime/codec/values.ts';
import { loadAsset } from '../../../runtime/sandbox/assets.ts';
import { ENGINE_NAMES } from '../../../runtime/sandbox/types.ts';
import { GasMeter } from '../../../runtime/store/gas.ts';
import { examplePath } from '../../support/modules.js';
import { createSandbox } from '../support.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const compiled = new Map();

function evaluatePlain(source, sdk) {
  if (!compiled.has(source)) {
    const { code } = transformSync(source, { format: 'cjs' });
    compiled.set(source, new Function('module', 'require', 'console', `'use strict';${code}`));
  }
  const module = {};
  compiled.get(source)(module, () => sdk, { log() {} });
  return module.exports.default;
}

/** Copies a value, with what `replace` gives in the place of each instance of a class. */
function mapInstances(value, replace) {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return Uint8Array.from(value);
  if (Array.isArray(value)) return value.map((item) => mapInstances(item, replace));
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) return replace(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapInstances(item, replace)]));
}

/** The SDK and the module as ordinary JavaScript, with no meter and no realm. */
function runPlain(source, request, host) {
  const toReference = (handle) =>
    new HandleReference(library.fromHandle(handle) >> 16, library.fromHandle(handle) & 0xffff);
  const write = (value) => encodeValue(mapInstances(value, toReference));
  const read = (bytes) =>
    mapInstances(decodeValue(bytes), ({ kind, index }) => library.toHandle(kind, index));
  const library = evaluatePlain(loadAsset('library'))({
    call: (operation, ...parameters) => read(host.call(operation, write(parameters))),
    error: (code, message) => new ChainError(errors[code], message),
  });
  try {
    return write(library.enter(evaluatePlain(source, library.sdk), read(request)));
  } catch (error) {
    // A module cannot give its own errors a code.
    throw error instanceof ChainError ? error : new Error(error.message);
  }
}

function outcomeOf(work) {
  try {
    return { bytes: work() };
  } catch (error) {
    return { error };
  }
}

const endingOf = ({ bytes, error }) =>
  error ? `${error.code ?? 'MODULE_ERROR'} ${error.message}` : hex(bytes);

function unwrap({ bytes, error }) {
  if (error) throw error;
  return bytes;
}

/** A runner that also adds each of its runs to `runs`. */
const recording = (runs) => (runner) => ({
  check: (...given) => runner.check(...given),
  loadPrice: (code) => runner.loadPrice(code),
  close: () => runner.close(),
  run(program, request, host, gas) {
    const [source, calls, answers] = [program.source(), [], []];
    function call(operation, bytes) {
      calls.push(`${operation} ${hex(bytes)}`);
      answers.push(outcomeOf(() => Uint8Array.from(host.call(operation, bytes))));
      return unwrap(answers.at(-1));
    }
    const outcome = outcomeOf(() =>
      runner.run(program, request, { call, log: host.log, profile: host.profile }, gas),
    );
    // Gas differs, and so does where it runs out.
    if (!gas.exhausted)
      runs.push({ program, source, request, answers, story: [...calls, endingOf(outcome)] });
    return unwrap(outcome);
  },
});

/** What a file would pass to `describe`. The query makes it load again, whether or not it has been loaded as a test. */
async function suitesIn(path) {
  const [{ describe }, suites] = [globalThis, []];
  globalThis.describe = (...suite) => suites.push(suite);
  await import(`${pathToFileURL(path)}?replayed`).finally(() => (globalThis.describe = describe));
  return suites;
}

const suites = [];
// The ledger's tests are audits, which repeat a few calls hundreds of times.
for (const path of globSync(examplePath('*/*.test.js'))
  .filter((path) => !path.includes('flawed-ledger'))
  .sort())
  suites.push(...(await suitesIn(path)));

describe('the examples do the same on both engines and on plain Node', () => {
  const { create } = TestChain;
  const runs = [];
  let sandbox;
  let replayed = 0;

  before(() => {
    sandbox = createSandbox({ library: loadAsset('library') });
    TestChain.create = (options) => create.call(TestChain, { ...options, wrapRunner: recording(runs) });
  });

  afterEach(() => {
    for (const { program, source, request, answers, story } of runs.splice(0)) {
      const engine = ENGINE_NAMES.find((name) => name !== program.engine);
      const other = { owner: engine, hash: program.hash, engine, source: () => source };
      const ways = {
        [engine]: (host) => sandbox.run(other, request, host, new GasMeter(1e9)),
        Node: (host) => runPlain(source, request, host),
      };
      for (const [name, way] of Object.entries(ways)) {
        const calls = [];
        const call = (operation, bytes) => unwrap(answers[calls.push(`${operation} ${hex(bytes)}`) - 1]);
        const ending = endingOf(outcomeOf(() => way({ call })));
        expect([...calls, ending], `${program.owner} on ${name}`).to.deep.equal(story);
      }
      replayed++;
    }
  });

  after(() => {
    TestChain.create = create;
    sandbox.close();
    expect(replayed).to.be.above(0);
  });

  for (const [title, define] of suites) describe(title, define);
});
