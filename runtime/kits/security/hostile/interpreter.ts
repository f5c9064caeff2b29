// Attacks on what the interpreter has of its own: Proxy, a collector and parsers that run under the meter, sources that have
// names, and a top level whose memory is kept. jit must contain them too.
import { hostileModules, hostileTopLevels } from './program.ts';

const SPENT = ['OUT_OF_GAS', 'LIMIT'];
const LEND = `const lent = ctx.call('victim', 'lend');`;
/** A Proxy of `target` whose every trap does this first. */
const trapping = (target: string, work: string): string =>
  `new Proxy(${target}, new Proxy({}, { get: (_, trap) => (...given) => { ${work}; return Reflect[trap](...given); } }))`;
const chain = (start: string, link: string, length = '1e4'): string =>
  `let value = ${start}; for (let depth = 0; depth < ${length}; depth++) value = ${link};`;

/** On jit, which has no Proxy, each of these ends in a ReferenceError. */
const WITH_PROXY = [
  hostileModules('forging', ['BAD_HANDLE', 'MODULE_ERROR'], {
    'a Proxy of a handle': `${LEND} lent.use.call(new Proxy(lent, {}));`,
    "a Proxy of a host's error": [
      `try { ctx.ports.get('victim'); } catch (error) { throw new Proxy(error, {}); }`,
      'MODULE_ERROR',
    ],
    "a host's error from a trap, while an error is reported": [
      `throw ${trapping('{}', `ctx.ports.get('victim')`)};`,
      'MODULE_ERROR',
    ],
  }),
  hostileModules('smuggling', ['INVALID_ARGUMENT', 'MODULE_ERROR'], {
    'behind a Proxy': `${LEND} ctx.store.set('x', new Proxy({ lent }, {}));`,
    'behind a Proxy of an array': `${LEND} return new Proxy([lent], {});`,
    'in a prototype that is a Proxy': [
      `${LEND} ctx.store.set('x', Object.setPrototypeOf([,], new Proxy([], { get: () => lent })));`,
      'BAD_HANDLE',
      'MODULE_ERROR',
    ],
  }),
  hostileModules('re-entry', ['MODULE_ERROR'], {
    'the host, from a trap while a value is written': `let calls = 0; const holes = Object.setPrototypeOf([, ,], ${trapping('[]', `ctx.store.get('y'); calls++`)}); attempt(() => ctx.store.set('x', holes)); return escaped(calls > 0);`,
  }),
  hostileModules('exhaustion', [...SPENT, 'MODULE_ERROR'], {
    'an endless trap while a value is written': `return Object.setPrototypeOf([,], ${trapping('[]', 'for (;;)')});`,
    'an endless trap while an error is reported': `throw ${trapping('{}', 'for (;;)')};`,
    'recursion in a trap while an error is reported': `const self = ${trapping('{}', 'self.message')}; throw self;`,
    'an endless trap in the log': `console.log(${trapping('{}', 'for (;;)')});`,
    'a chain of proxies': `${chain('{}', 'new Proxy(value, {})')} value.missing;`,
    'a chain of callable proxies': `${chain('() => {}', 'new Proxy(value, {})')} value();`,
    'a cycle of prototypes through a Proxy': `const loop = new Proxy({}, { getPrototypeOf: () => loop }); loop instanceof Map;`,
    'many keys from a trap': `const keys = Array.from({ length: 1e4 }, (_, key) => 'k' + key), wide = new Proxy({}, { ownKeys: () => keys }); for (;;) Reflect.ownKeys(wide);`,
  }),
];

const BY_NAME = [
  hostileTopLevels('forging', ['REJECTED_CODE'], {
    "importing the realm's source": `import realm from 'realm'; topLevel = realm;`,
    "importing the library's source": `import library from 'library'; topLevel = library;`,
    'importing itself': `import * as self from 'module'; topLevel = self;`,
    "importing a name that starts as the SDK's": `import library from 'portcullis/sdk/../../library'; topLevel = library;`,
    "passing on the library's exports": `export * from 'library'; topLevel = 1;`,
    "importing the library's source later": [
      `import('library'); topLevel = 1;`,
      'REJECTED_CODE',
      'MODULE_ERROR',
    ],
    'the global that lent the SDK': [`topLevel = globalThis.lentSdk ?? globalThis.kernel;`, 'MODULE_ERROR'],
    'awaiting at the top level': `await 0; topLevel = 1;`,
  }),
];

const COLLECTOR = hostileModules('exhaustion', SPENT, {
  'cycles beside a large heap': `const kept = Array.from({ length: 2e4 }, () => ({})); for (;;) { const cycle = [kept]; cycle.push(cycle); }`,
  'a long list, freed at once': `for (;;) { ${chain('null', '{ value }')} }`,
  'a long cycle, collected at once': `for (;;) { const first = {}; ${chain('first', '{ value }')} first.value = value; }`,
  'a chain of weak entries, freed at once': `for (;;) { const map = new WeakMap(); ${chain('{}', '((key) => (map.set(key, value), key))({})')} value = null; }`,
  'one key in many weak maps': `const key = {}; for (;;) Array.from({ length: 5e3 }, () => new WeakMap().set(key, 1));`,
  'a chain of suspended generators, freed at once': `function* hold(inner) { yield; } for (;;) { ${chain('null', 'hold(value)')} }`,
  'a deep rope': `for (;;) { ${chain(`'x'.repeat(1e4)`, `'y'.repeat(600) + value`, '2e3')} value.at(-1); }`,
  'a heap in fragments': `const kept = []; for (let size = 1; ; size++) { kept.push(new Uint8Array(size), new Uint8Array(size)); kept[kept.length - 2] = null; }`,
});

const PATTERNS = hostileModules('exhaustion', SPENT, {
  'deeply nested groups': `for (let depth = 1e5; ; depth = (depth >> 1) + 8) attempt(() => new RegExp('('.repeat(depth) + ')'.repeat(depth)));`,
  'deeply nested lookaheads': `for (let depth = 1e5; ; depth = (depth >> 1) + 8) attempt(() => new RegExp('(?='.repeat(depth) + ')'.repeat(depth)).test(''));`,
  'deeply nested classes': `for (;;) attempt(() => new RegExp('['.repeat(1e5) + ']'.repeat(1e5), 'v'));`,
  'folding the case of large classes': `for (;;) attempt(() => new RegExp('[\\\\0-\\\\u{10ffff}]'.repeat(500), 'iu'));`,
  'many places to go back to': `for (;;) /(?:(a)|b)*c/.test('a'.repeat(2e6));`,
  'nested counts': `for (;;) /(?:(?:a?){999999}){999999}b/.test('');`,
});

const DEEP_SOURCES = hostileTopLevels('exhaustion', ['REJECTED_CODE'], {
  'deeply nested functions': `topLevel = ${'() => '.repeat(20_000)}1;`,
  'deeply nested blocks': `${'{'.repeat(20_000)}topLevel = 1;${'}'.repeat(20_000)}`,
  'deeply nested templates': `topLevel = ${'`${'.repeat(20_000)}1${'}`'.repeat(20_000)};`,
  'deeply nested classes in a source': `topLevel = ${'class extends '.repeat(5000)}Object${' {}'.repeat(5000)};`,
  'a deeply nested pattern in a source': `topLevel = /${'(?:'.repeat(50_000)}${')'.repeat(50_000)}/;`,
});

const TOP_LEVELS = hostileTopLevels('exhaustion', SPENT, {
  'a top level that never ends': `for (;;);`,
  'a top level that recurses': `const dive = () => dive(); attempt(dive); topLevel = 1;`,
  'a top level that hoards': `const hoard = []; for (;;) hoard.push(new Uint8Array(4e6).fill(1));`,
  'a top level that hoards more than a call may': `topLevel = Array.from({ length: 3 }, () => new Uint8Array(1e8));`,
  'a top level that logs': `const line = 'x'.repeat(4e3); for (;;) console.log(line, line, line);`,
});

export const AT_THE_INTERPRETER = [
  ...WITH_PROXY,
  ...BY_NAME,
  COLLECTOR,
  PATTERNS,
  DEEP_SOURCES,
  TOP_LEVELS,
].flat();
