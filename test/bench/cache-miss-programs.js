// Loads that each wait for the one before, over heaps from within the processor's caches to near the limit of memory.
// One such load takes as long as hundreds of instructions.
import { forever } from './program.js';

const MIB = 1024 * 1024;
/** Just under each size at which the interpreter's price rises, where a miss is cheapest. */
const HEAP_MIB = [0.2, 0.4, 0.8, 1.6, 3.2, 6.4, 13, 26, 64, 200];
const SETUP_GAS_PER_MIB = 4_000_000;

const RANDOM = `let seed = 1; const below = (bound) => ((seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 4) % bound;`;
/** Each new item goes after a random older one, which makes one ring in shuffled order. */
const ring = (count, item, link = '.n') =>
  `${RANDOM} const all = new Array(${count}); let at = (all[0] = ${item('null')}); at${link} = at;
  for (let n = 1; n < ${count}; n++) { const before = all[below(n)]; before${link} = all[n] = ${item(`before${link}`)}; }`;
const objectRing = (count) => ring(count, (next) => `{ n: ${next} }`);
/** The same of whole numbers, in a table. */
const numberRing = (count, get, set) =>
  `${RANDOM} let at = 0; ${set(0, 0)};
  for (let n = 1; n < ${count}; n++) { const before = below(n); ${set('n', get('before'))}; ${set('before', 'n')}; }`;
const chase = (step, depth) => `at = ${Array.from({ length: depth }).reduce(step, 'at')};`.repeat(4);
const element = (key) => `table[${key}]`;

/** `bytes` is about what the interpreter takes for one of `count` items. Past `mostMibOnJit`, jit limits the set-up. */
const KINDS = {
  'linked objects': {
    bytes: 96,
    make: (count) =>
      forever(
        chase((at) => `${at}.n`, 64),
        objectRing(count),
      ),
  },
  'linked arrays': {
    bytes: 112,
    make: (count) =>
      forever(
        chase((at) => `${at}[0]`, 64),
        ring(count, (next) => `[${next}]`, '[0]'),
      ),
  },
  // The walk is one loop in the engine, with no dispatch between the loads.
  'a prototype chain': {
    bytes: 256,
    mostMibOnJit: 0,
    make: (count) =>
      forever(
        'last.absent; last instanceof Map;',
        `${RANDOM} const all = new Array(${count});
        for (let n = 0; n < ${count}; n++) { const other = below(n + 1); all[n] = all[other]; all[other] = {}; }
        for (let n = 1; n < ${count}; n++) Object.setPrototypeOf(all[n - 1], all[n]);
        const [last] = all;`,
      ),
    gasPerMib: 40_000,
  },
  'short prototype chains': {
    bytes: 4096,
    mostMibOnJit: 32,
    make: (count) =>
      forever(
        'at.absent; at = at.n;'.repeat(16),
        `${objectRing(count)} let level = all.map(() => ({}));
        for (let depth = 0; depth < 13; depth++) level = level.map((_, n) => Object.create(level[(n * 7919 + depth) % ${count}]));
        all.forEach((each, n) => Object.setPrototypeOf(each, level[n]));`,
      ),
  },
  'a Map': {
    bytes: 96,
    make: (count) =>
      forever(
        chase((at) => `table.get(${at})`, 16),
        `const table = new Map(); ${numberRing(
          count,
          (key) => `table.get(${key})`,
          (key, value) => `table.set(${key}, ${value})`,
        )}`,
      ),
  },
  'a Set': {
    bytes: 192,
    make: (count) =>
      forever('set.has((at = at.n));'.repeat(32), `${objectRing(count)} const set = new Set(all);`),
  },
  properties: {
    bytes: 160,
    make: (count) =>
      forever(
        chase(element, 32),
        `${RANDOM} const table = { k0: 'k0' }, keys = ['k0']; let at = 'k0';
        for (let n = 1; n < ${count}; n++) { const key = Symbol(), before = keys[below(n)]; keys.push(key); table[key] = table[before]; table[before] = key; }`,
      ),
  },
  // One entry in each line of the cache.
  'a typed array': {
    bytes: 64,
    make: (count) =>
      forever(
        chase(element, 32),
        `const table = new Int32Array(${count * 16}); ${RANDOM} let at = 0;
        for (let n = 1; n < ${count}; n++) { const before = below(n) << 4; table[n << 4] = table[before]; table[before] = n << 4; }`,
      ),
  },
  // The collector runs when the heap has grown by a half, so the live part is two thirds of it.
  'the cycle collector': {
    bytes: 144,
    make: (count) =>
      forever('const cycle = [new ArrayBuffer(65536), 0]; cycle[1] = cycle;', objectRing(count)),
    gasPerMib: 200_000,
    endsInLoop: { jit: 'LIMIT' },
  },
};

export const CACHE_MISSES = Object.fromEntries(
  Object.entries(KINDS).flatMap(
    ([name, { bytes, make, gasPerMib = 0, mostMibOnJit = Infinity, endsInLoop }]) =>
      HEAP_MIB.map((size) => [
        `${name}, ${size} MiB`,
        {
          body: make(Math.floor((size * MIB) / bytes)),
          setupGas: Math.ceil(size) * SETUP_GAS_PER_MIB,
          gas: Math.max(1_000_000, Math.ceil(size) * gasPerMib),
          ends: size > mostMibOnJit ? { jit: 'LIMIT' } : undefined,
          endsInLoop,
        },
      ]),
  ),
);
