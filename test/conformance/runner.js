// Runs tests in a sandbox. An isolate takes longer to make than a test to run, so many share a module, each as a function
// with a call of its own. No call can leave anything for the next, so that is as good as a realm for each.
import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import { ChainError } from '../../runtime/codec/errors.ts';
import { loadAsset, provideAssets } from '../../runtime/sandbox/assets.ts';
import { createSandbox, LIBRARY, run } from '../sandbox/support.js';

const MOST_TESTS = 150;
const MOST_CHARACTERS = 150_000;
/** Some tests walk through all of Unicode several times. */
const GAS_LIMIT = 300_000_000;
const FREE = { consume() {} };

const functionOf = ({ source, mustThrow }) =>
  mustThrow ? `() => assert.throws(${mustThrow}, () => {${source}\n})` : `() => {${source}\n}`;
const moduleOf = (harness, tests) =>
  `export default ($index) => {${harness}\n;[${tests.map(functionOf)}][$index]();\nreturn 'passed';};`;
const describe = (error) =>
  `${error.code ?? error.name} ${error.message} ${error.detail ?? ''}`.split('\n')[0];

function* batchesOf(tests) {
  let [batch, characters] = [[], 0];
  for (const test of tests) {
    if (
      batch.length === MOST_TESTS ||
      (batch.length > 0 && characters + test.source.length > MOST_CHARACTERS)
    ) {
      yield batch;
      [batch, characters] = [[], 0];
    }
    batch.push(test);
    characters += test.source.length;
  }
  yield batch;
}

export class Runner {
  #engine;
  #harnessFor;
  #sandbox;

  constructor(engine, harnessFor, library = LIBRARY) {
    this.#engine = engine;
    this.#harnessFor = harnessFor;
    this.#sandbox = createSandbox({ poolSize: 1, library });
  }

  /** The interpreter, with a realm whose `harden` does nothing and which is otherwise the same. */
  static async unfrozen(harnessFor) {
    const frozen = loadAsset('interpreterRealm');
    const skipHardening = ({ onLoad }) =>
      onLoad({ filter: /harden\.ts$/ }, () => ({ contents: 'export function harden() {}' }));
    const { outputFiles } = await build({
      entryPoints: [
        fileURLToPath(new URL('../../runtime/sandbox/interpreter/realm/index.ts', import.meta.url)),
      ],
      bundle: true,
      write: false,
      format: 'esm',
      plugins: [{ name: 'skip-hardening', setup: skipHardening }],
    });
    // The realm is read when a library first runs, and is then kept under that library's text.
    const runner = new Runner('interpreter', harnessFor, `${LIBRARY}// unfrozen`);
    provideAssets({ interpreterRealm: outputFiles[0].text });
    runner.#run('export default () => {};');
    provideAssets({ interpreterRealm: frozen });
    return runner;
  }

  /** Gives a map from each test that fails to why. `runsAlone` picks those that would probably spoil a module. */
  failuresOf(tests, runsAlone = () => false) {
    const failures = new Map();
    for (const group of Map.groupBy(tests, (test) =>
      runsAlone(test) ? test : `${test.includes}`,
    ).values()) {
      const harness = this.#harnessFor(group[0].includes);
      for (const batch of batchesOf(group)) this.#runBatch(harness, batch, failures);
    }
    return failures;
  }

  /** Whether the engine refuses the source before any of it has run. */
  refuses({ source }) {
    // QuickJS does not look up the private names in code that plainly cannot be reached.
    return this.#run(`if (Math) throw 1; export default 0;\n${source}`).error.code === 'REJECTED_CODE';
  }

  close() {
    this.#sandbox.close();
  }

  #run(source, argument) {
    const outcome = run(source, {
      sandbox: this.#sandbox,
      engine: this.#engine,
      argument,
      gasLimit: GAS_LIMIT,
    });
    // No test may reach a backstop, so that is no mere failure.
    if (outcome.error !== undefined && !(outcome.error instanceof ChainError)) throw outcome.error;
    return outcome;
  }

  #passesCheck(test) {
    try {
      this.#sandbox.check(moduleOf('', [test]), FREE, this.#engine);
      return true;
    } catch {
      return false;
    }
  }

  /** Parts a module that was refused, so that only the tests that are to blame fail. */
  #split(tests) {
    const { true: taken = [], false: refused = [] } = Object.groupBy(tests, (test) =>
      this.#passesCheck(test),
    );
    const half = tests.length >> 1;
    return refused.length > 0
      ? [taken, ...refused.map((test) => [test])]
      : [tests.slice(0, half), tests.slice(half)];
  }

  #runBatch(harness, tests, failures) {
    const source = moduleOf(harness, tests);
    for (const [index, test] of tests.entries()) {
      const { value, error } = this.#run(source, index);
      if (error?.code === 'REJECTED_CODE' && tests.length > 1) {
        for (const part of this.#split(tests)) this.#runBatch(harness, part, failures);
        return;
      }
      if (value !== 'passed') failures.set(test, describe(error));
    }
  }
}
