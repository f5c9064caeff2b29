// The cost of metered code, with the same source on every engine.
import definition from './fixtures/compute.ts';
import { bareIsolate } from './sides/isolate.js';
import { portcullis } from './sides/portcullis.js';
import { xsnap } from './sides/xsnap.js';

const SEED = 7;

function partsBeside(peer, engine = 'jit') {
  return Object.entries(definition.execute).map(([method, compute]) => {
    const work = { fixture: 'compute', method, argument: SEED, engine };
    let answer;
    return {
      name: method,
      rounds: 21,
      ours: () => portcullis(work),
      theirs: () => peer(work),
      expected: () => (answer ??= compute(undefined, SEED)),
    };
  });
}

export default [
  { name: 'compute-xsnap', peer: 'xsnap', target: 8, parts: partsBeside(xsnap) },
  { name: 'compute-v8', peer: 'unmetered V8', target: 0.6, parts: partsBeside(bareIsolate) },
  { name: 'interpreter-compute-xsnap', peer: 'xsnap', target: 1.2, parts: partsBeside(xsnap, 'interpreter') },
];
