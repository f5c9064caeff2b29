// Programs whose instructions are slow, or that make work around the instructions: the weak points of an engine that
// counts them.
import { failing, forever, repeated, wasteful } from './program.js';

const MIB = 1024 * 1024;
const NEXT_RANDOM = 'seed ^= seed << 13; seed ^= seed >>> 17; seed ^= seed << 5;';

/** The same choices on every run, in an order that is too long for a processor to learn. */
function scrambled(count, choices) {
  let state = 1;
  return repeated(count, () => choices[(state = (state * 48271) % 2147483647) % choices.length]);
}
const OPERATIONS =
  'a+=b; a-=c; a^=b; a|=c; b=~a; c=-b; a&=c; b=a>>1; c=a<<2; b++; c--; d=!a; d=a<b; d=b===c; d=null;'.split(
    ' ',
  );
const NOISE = `let seed = 1; const noise = Array.from({ length: 3e4 }, () => { ${NEXT_RANDOM} return seed; });`;
const bulk = (name, step, setup) =>
  Object.fromEntries(
    [64, 64 * 1024, 32 * MIB].map((size) => [
      `${name}, ${size} bytes`,
      { body: forever(step, `const size = ${size}; ${setup}`), setupGas: 50_000_000, gas: gasFor(size) },
    ]),
  );
const gasFor = (size) => (size > MIB ? 4_000_000 : undefined);
const BYTES = 'const bytes = new Uint8Array(size).fill(1);';
const recursing = (definition, depth = 200) => forever(`dive(${depth});`, definition);
const matching = (pattern, text) =>
  forever('pattern.test(text);', `const pattern = ${pattern}, text = ${text};`);

const TABLE = 'const table = Array.from({ length: 2e4 }, (_, n) => ({ n }));';
const BUFFER = `const table = new Uint8Array(${16 * MIB}).fill(1);`;
const dirtying = (stride) => `for (let at = 0; at < table.length; at += ${stride}) table[at] = 2;`;
/** `cap` is the most gas for each call, so that the callee is stopped before it has paid for much. */
const calling = (callee, cap) => ({
  body:
    cap === undefined
      ? forever(`ctx.call(callee, 'run');`)
      : failing(`ctx.call(callee, 'run', 0, { gas: ${cap} });`, `ctx.call(callee, 'run');`),
  callee,
  setupGas: 20_000_000,
  gas: 3_000_000,
});
const CALLEES = {
  'a small module': { body: '' },
  'a module with many objects': { body: '', top: TABLE },
  'a module with a large buffer': { body: '', top: BUFFER },
};

export const INSTRUCTIONS = {
  'mispredicted branches': forever(
    `${NEXT_RANDOM} ${repeated(30, (bit) => `if (seed & ${2 ** bit}) x++;`)}`,
    'let seed = 1, x = 0;',
  ),
  'mispredicted dispatch': forever(scrambled(20_000, OPERATIONS), 'let a = 1, b = 2, c = 3, d;'),
  'mispredicted types': forever(
    'for (const value of values) x = !value;',
    `${NOISE} let x; const kinds = [0, 1.5, '', 'a', null, undefined, true, 1n, {}], values = noise.map((n) => kinds[(n >>> 8) % 9]);`,
  ),
  'mispredicted calls': forever(
    `${NEXT_RANDOM} ${repeated(8, (n) => `all[(seed >>> ${4 * n}) & 7](i);`)}`,
    'let seed = 1; const all = [Math.abs, Math.floor, Math.sign, Math.clz32, Number.isNaN, Array.isArray, Boolean, Math.fround];',
  ),
  'mispredicted comparisons': forever(
    'numbers.toSorted();',
    `${NOISE} const numbers = Int32Array.from(noise);`,
  ),
  'mispredicted parsing': forever(
    'JSON.parse(json);',
    `const json = '[${scrambled(20_000, ['0,', '"",', 'true,', ' ', 'null,', '-1,'])}0]';`,
  ),

  'division of integers': forever(
    `x = ${'(big % '.repeat(30)}1e9${' + 7)'.repeat(30)};`,
    'let x, big = 2147483647;',
  ),
  'division of floats': forever(`x = x${' / y / z'.repeat(30)};`, 'let x = 1.1, y = 3.3, z = 1 / 3.3;'),
  'square roots': forever(
    `x = ${'root('.repeat(30)}i + 0.5${')'.repeat(30)};`,
    'let x; const root = Math.sqrt;',
  ),
  'subnormal quotients': forever(`x = x${' / y / z'.repeat(30)};`, 'let x = 1e-310, y = 3.3, z = 1 / 3.3;'),
  'subnormal sums': forever(`x = x${' + y - y'.repeat(30)};`, 'let x = 1e-310, y = 2.3e-308;'),
  'subnormal functions': forever(
    'Math.sqrt(x); Math.hypot(x, x, x, x, x, x); x ** 0.99;',
    'const x = 1e-310;',
  ),
  'subnormal conversions': forever(
    'new Float32Array(small);',
    'const small = new Float64Array(1e4).fill(1e-40);',
  ),

  ...bulk('filling', 'bytes.fill(i);', BYTES),
  ...bulk('copying', 'twin.set(bytes);', `${BYTES} const twin = bytes.slice();`),
  ...bulk('copying with overlap', 'bytes.copyWithin(1, 0);', BYTES),
  ...bulk('searching', 'bytes.indexOf(2);', BYTES),
  'new buffers, 65536 bytes': wasteful('new ArrayBuffer(65536);'),
  'new buffers, 8388608 bytes': wasteful(`new ArrayBuffer(${8 * MIB});`),
  'shifting an array': forever('list.push(list.shift());', 'const list = new Array(1e5).fill(0);'),
  'repeating text': forever(`'ab'.repeat(1e5)[i];`),

  'growth by buffers': wasteful('kept[i % 3000] = new ArrayBuffer(65536);', 'const kept = [];'),
  'growth by touched pages': wasteful(
    `const table = new Uint8Array(${MIB}); ${dirtying(4096)} kept[i % 200] = table;`,
    'const kept = [];',
  ),
  'growth of one array': forever('kept.push(i, i, i, i, i, i, i, i);', 'const kept = [];'),
  'growth in each call': calling({ body: `new ArrayBuffer(${4 * MIB});` }),
  'dirtying every page in each call': calling({ top: BUFFER, body: dirtying(4096) }),
  'dirtying scattered pages in each call': calling({ top: BUFFER, body: dirtying(65536) }),
  'dirtying objects in each call': calling({ top: TABLE, body: 'table.slice();' }),
  ...Object.fromEntries(
    Object.entries(CALLEES).flatMap(([name, callee]) => [
      [`calls of ${name}`, calling(callee)],
      ...[500, 2000, 20_000].map((cap) => [`calls of ${name}, capped at ${cap}`, calling(callee, cap)]),
    ]),
  ),

  'deep recursion': recursing('const dive = (n) => n && dive(n - 1) + 1;', 1000),
  'deep recursion, large frames': recursing(
    `function dive(n) { if (n < 0) { var ${repeated(500, (n) => `v${n}, `)} end; } return n && dive(n - 1); }`,
    100,
  ),
  'deep recursion through built-ins': recursing('const dive = (n) => n && [n - 1].map(dive);'),
  'deep recursion through getters': recursing(
    'let left; const o = { get x() { return left-- && this.x; } }, dive = (n) => ((left = n), o.x);',
  ),
  'deep recursion through generators': recursing(
    'function* nest(n) { if (n) yield* nest(n - 1); else yield* [1, 2, 3, 4, 5, 6, 7, 8]; } const dive = (n) => [...nest(n)];',
    100,
  ),
  'errors in deep recursion': recursing(
    'const dive = (n) => { if (n) return dive(n - 1); for (let k = 0; k < 20; k++) new Error(); };',
  ),

  'bigints divided by one word': forever(
    'big / 4294967291n; big % 1000000007n;',
    'const big = 7n ** 11000n;',
  ),
  'bigint sums and shifts': forever('big + big; big << 7n; -big & big;', 'const big = 7n ** 11000n;'),
  'bigint powers': forever('3n ** 20000n;'),

  'patterns that backtrack': matching('/^(?:a|aa)+$/', `'a'.repeat(18) + '!'`),
  'patterns with a long way back': matching('/^(?:(a)|(b))*c/', `'ab'.repeat(5000)`),
  'patterns with many groups': matching(`/^(?:${'(a)'.repeat(200)})*b/`, `'a'.repeat(2000)`),
  'patterns with references': matching('/^(a*)\\1*b/i', `'a'.repeat(300)`),
  'patterns that look around': matching('/(?<=a*)(?=a*b)/', `'a'.repeat(200)`),
  'patterns on random text': matching('/^(?:a|b|c|d)*$/', `'${scrambled(20_000, [...'abcd'])}'`),
};

/** Top levels that are slow to run, or to parse for their size. */
export const INSTRUCTION_SOURCES = {
  // The top level spends what the bytes have paid ahead, so that only the host's share is left to pay for reading them.
  'a comment after a long loop': `for (let i = 0; i < 15e5; i++);\n//${'x'.repeat(200_000)}\n`,
  'a table of lines after a long loop': `for (let i = 0; i < 15e5; i++);\n//# lines=a;${','.repeat(200_000)}\n`,
  'a top level that computes': 'let sum = 0; for (let n = 0; n < 3e5; n++) sum = (sum * 31 + n) % 1000003;',
  'a top level with many objects': TABLE,
  'a top level with a large buffer': BUFFER,
  'a top level with an untouched buffer': `const table = new ArrayBuffer(${64 * MIB});`,
  'one long comment': `/*${' '.repeat(900_000)}*/`,
  'one long string': `const text = '${'a'.repeat(900_000)}';`,
  'many lines': '\n'.repeat(900_000),
  'many strings': `function unused() { return [${repeated(12_000, (n) => `'s${n}',`)}]; }`,
  'many locals': `function unused() { ${repeated(3000, (n) => `let v${n};`)} ${'v0;'.repeat(5000)} }`,
  'captured variables': `function unused() { ${repeated(1500, (n) => `let v${n};`)} ${'() => '.repeat(20)} [${repeated(1500, (n) => `v${n},`)}]; }`,
  'nested brackets': `function unused(a) { ${`${'(['.repeat(40)}a${'])'.repeat(40)};`.repeat(300)} }`,
  'nested defaults': `function unused(a) { ${`${'(a = '.repeat(30)}a${') => a'.repeat(30)};`.repeat(100)} }`,
  'nested labels': `function unused(a) { ${repeated(100, (n) => `l${n}: `)} { ${'if (a) break l0;'.repeat(4000)} } }`,
  'jumps out of finally': `function unused(a) { ${'try {'.repeat(50)} ${'if (a) return;'.repeat(2000)} ${'} finally {}'.repeat(50)} }`,
  'long numbers': `function unused() { ${`2.${'4703282292062327'.repeat(45)}e-324;`.repeat(150)} }`,
  'long bigints': `function unused() { ${`${'7'.repeat(15_000)}n;`.repeat(8)} }`,
  'patterns that fold case': `function unused() { ${'/[\\0-\\uffff]/iu;'.repeat(100)} }`,
};
