// Gives each test of a suite a verdict on each engine.
import { absenceFor, reasonNotToRun, survey } from './offers.js';
import { Runner } from './runner.js';

export const PASSED = 'passed';
export const FAILED = 'failed';
export const FROZEN = 'left out: it fails on frozen built-ins and passes on unfrozen ones';

/** Gives, by engine, a list of `{ path, group, verdict, failure }`. The group is `not run`, `bad syntax` or `executing`. */
export async function tally({ tests, harnessFor }, engines) {
  const groupOf = (test) =>
    reasonNotToRun(test) ? 'not run' : test.isBadSyntax ? 'bad syntax' : 'executing';
  const { executing = [] } = Object.groupBy(tests, groupOf);
  const surveys = new Map(executing.map((test) => [test, survey(test.source)]));
  const runsAlone = (test) => surveys.get(test)?.has('script') ?? true;
  const runners = {
    unfrozen: await Runner.unfrozen(harnessFor),
    interpreter: new Runner('interpreter', harnessFor),
    jit: new Runner('jit', harnessFor),
  };

  /** jit's realm cannot work unfrozen, so the interpreter shows this for both engines. */
  function thoseThatNeedThawing(engine, failing) {
    const frozen = engine === 'interpreter' ? failing : [...runners.interpreter.failuresOf(failing).keys()];
    const unfrozen = runners.unfrozen.failuresOf(frozen);
    return { needThawing: new Set(frozen.filter((test) => !unfrozen.has(test))), unfrozen };
  }

  function verdictsOn(engine) {
    const absences = new Map(executing.map((test) => [test, absenceFor(engine, test, surveys.get(test))]));
    const failures = runners[engine].failuresOf(executing, runsAlone);
    const offered = [...failures.keys()].filter((test) => absences.get(test) === undefined);
    const { needThawing, unfrozen } = thoseThatNeedThawing(engine, offered);
    const verdictOf = {
      'not run': reasonNotToRun,
      'bad syntax': (test) => (runners[engine].refuses(test) ? PASSED : FAILED),
      executing(test) {
        if (absences.get(test) !== undefined) return `left out: ${absences.get(test)}`;
        return needThawing.has(test) ? FROZEN : failures.has(test) ? FAILED : PASSED;
      },
    };
    return tests.map((test) => ({
      path: test.path,
      group: groupOf(test),
      verdict: verdictOf[groupOf(test)](test),
      failure: (engine === 'interpreter' && unfrozen.get(test)) || failures.get(test),
    }));
  }

  try {
    return Object.fromEntries(engines.map((engine) => [engine, verdictsOn(engine)]));
  } finally {
    for (const runner of Object.values(runners)) runner.close();
  }
}
