// Programs that make V8 do work that their source does not show. See docs/internals/jit.md.
import { asProgram, failing, forever, repeated, wasteful } from './program.js';

/** For a loop whose every pass takes millions of gas. */
const lengthy = (step, setup) => ({ body: forever(step, setup), gas: 4_000_000 });
const named = (prefix, programs) =>
  Object.fromEntries(Object.entries(programs).map(([name, program]) => [`${prefix}, ${name}`, program]));

/** Stores in pairs, far apart: the first of each turns dense elements into a hash table, and the second back. */
const LEAPS = 'for (let at = 46100; at < 155000; at += 1100) { o[at] = 1; o[at + 1] = 1; }';
const DENSE = 'for (let n = 0; n < 3e4; n++) o[n] = 1;';
const LIST = 'const list = Array(5e4).fill(0);';
const SPARSE_LIST = 'const list = Array(2e5); for (let n = 0; n < 5000; n++) list[n * 40] = n;';
const INDICES = repeated(50, () => 'o[i];');

const ELEMENTS = {
  'popping beside a read-only one': forever(
    'list.pop(); list.push(0);',
    `${LIST} Object.defineProperty(list, 0, { writable: false });`,
  ),
  'shortening a sealed array': forever(`Reflect.set(list, 'length', 0);`, `${LIST} Object.seal(list);`),
  'shortening after deletes': forever(
    'list.length--; list.length++;',
    `${LIST} for (let n = 0; n < 5e4; n++) if (n % 32) delete list[n];`,
  ),
  'shortening a sparse array': forever(
    'list.pop(); list.push(0);',
    `${SPARSE_LIST} for (let n = 0; n < 40; n++) list[list.length] = 0;`,
  ),
  'shortening a sparse copy': forever(
    'copy.pop(); copy.push(0);',
    'const list = Array(4e4); for (let n = 0; n < 1000; n++) list[n * 40] = n; const copy = list.concat(Array(300).fill(0));',
  ),
  'holes by length alone': forever(
    'list.pop(); list[list.length] = 0;',
    'const list = []; for (let n = 0; n < 1e5; n++) if (n % 40 || n < 9e4) list.length++; else list[n] = 0; for (let n = 0; n < 3000; n++) list[n * 30] = 0; for (let n = 0; n < 6e4; n++) list[list.length] = n % 2;',
  ),
  'shortening what was long': forever(
    'list.length = 2; list.length = 1; Object.keys(list);',
    `${LIST} Object.defineProperty(list, 0, { writable: false }); list.length = 1;`,
  ),
  'leaps in an object': forever(`const o = {}; ${DENSE} ${LEAPS}`),
  'leaps in an array': forever(`const o = []; ${DENSE} ${LEAPS}`),
  'leaps by Reflect.set': lengthy(
    `const o = []; ${DENSE} for (let at = 46100; at < 70000; at += 1100) { Reflect.set({}, at, 1, o); Reflect.set({}, at + 1, 1, o); }`,
  ),
  'leaps in a parsed object': forever(
    `const o = JSON.parse(json); ${LEAPS}`,
    `const json = JSON.stringify({ ...Array(3e4).fill(1) });`,
  ),
  'leaps in a spread': lengthy('({ a: 1, ...o });', `const o = {}; ${DENSE} ${LEAPS}`),
  'leaps in a rest': lengthy('const { a, ...rest } = o;', `const o = {}; ${DENSE} ${LEAPS}`),
  'leaps in a literal': lengthy(
    `({ ...list, ${repeated(100, (n) => `${46100 + n * 1100}: 1, [${46101 + n * 1100}]: 1, `)} });`,
    'const list = Array(3e4).fill(1);',
  ),
  'trimming an object': forever(
    'o[30000] = 1; o[45016] = 1; delete o[30000]; delete o[45016];',
    `const o = {}; ${DENSE}`,
  ),
  'for…in over three': forever(
    'for (const key in o) break;',
    'const o = {}; o[1000] = 1; o[2000] = 1; o[3000] = 1;',
  ),
  'listing a sparse literal': forever(
    'for (const key in o) break; Object.keys(o);',
    'const o = { 1000: 1, 2000: 1, 3000: 1 };',
  ),
  'listing what was deleted': forever(
    'for (const key in o) break; Object.keys(o);',
    'const o = { 1000: 1, 2000: 1, 3000: 1 }; delete o[1000]; delete o[2000]; delete o[3000];',
  ),
  'listing an emptied array': forever(
    'for (const key in list) break; Object.keys(list);',
    `${LIST} while (list.length > 1) list.pop();`,
  ),
  'storing to a hash table': forever(
    repeated(50, (n) => `list[${1 + n * 997}] = i;`),
    `${LIST} Object.defineProperty(list, 0, { writable: false });`,
  ),
  'storing to a sparse object': forever(
    repeated(50, (n) => `o[${n * 2000}] = i;`),
    'const o = {};',
  ),
  'getters on indices': forever(
    repeated(50, () => 'o[0];'),
    'const o = Object.defineProperty({}, 0, { get: Function.prototype });',
  ),
};

const fields = (count, prefix = 'f') => repeated(count, (n) => `${prefix}${n} = 0;`);
const STAMPED = `const o = {}; class Base { constructor() { return o; } }
  for (let n = 0; n < 18; n++) new (class extends Base { ${fields(1000, '#f')} })();`;
/** Each fraction gives all the objects a new shape, to which each is moved when it is next read. */
const widening = (count, make, setup = '') =>
  lengthy(
    `${setup} const all = []; for (let n = 0; n < 20; n++) all.push(${make});
    for (let n = 0; n < ${count}; n++) { all[0]['f' + n] = 0.5; for (let at = 0; at < 20; at++) all[at].f0; }`,
  );
const literalOf = (count) => repeated(count, (n) => `f${n}: 0, `);

const each120 = (make) => repeated(120, (n) => make(String.fromCharCode(0x400 + n)));
const WIDEN = each120((key) => `o.${key} = 0.5;`);

const PROPERTIES = {
  'widening one object': forever(
    `const o = { __proto__: {} }; ${each120((key) => `o.${key} = 0;`)} ${WIDEN}`,
  ),
  'widening to boxed integers': forever(
    `const o = { __proto__: {} }; ${each120((key) => `o.${key} = 0;`)} ${each120((key) => `o.${key} = half + half;`)}`,
    'let half = 0.5;',
  ),
  'widening a relinked object': forever(
    `const o = Object.setPrototypeOf({ ${each120((key) => `${key}: 0,`)} }, {}); ${WIDEN}`,
  ),
  'widening a parsed object': forever(
    `const o = JSON.parse('{"k' + i + '":0${each120((key) => `,"${key}":0`)}}'); ${WIDEN}`,
  ),
  'widening a tree of shapes': forever(
    `const p = {}, all = [], make = (wide) => { const o = { __proto__: p }; ${repeated(60, (n) => `o.f${n} = wide === ${n} ? 0.5 : 0;`)} return o; };
    for (let n = 0; n < 20; n++) { const o = make(); o['k' + n] = 0; ${fields(60, 'o.g')} all.push(o); }
    for (let n = 0; n < 60; n++) { make(n); for (const o of all) o.f0; }`,
  ),
  'listing private fields': forever('Object.keys(o);', STAMPED),
  'for…in over private fields': forever('for (const key in o);', STAMPED),
  'copying private fields': forever('({ ...o }); Reflect.ownKeys(o); Object.isFrozen(o);', STAMPED),
  'private fields of one class': forever(
    'Object.keys(o); JSON.stringify(o);',
    `const o = new (class { ${fields(4000, '#f')} })();`,
  ),
  'static private fields': forever('Object.keys(A);', `class A { ${fields(4000, 'static #f')} }`),
  'relinking private fields': forever(
    'Object.setPrototypeOf(o, {});',
    `const o = new (class { ${fields(250, '#f')} })();`,
  ),
  'widening a literal': widening(
    120,
    'make()',
    `const make = () => Object.setPrototypeOf({ ${literalOf(120)} }, base), base = {};`,
  ),
  'widening fields': widening(250, 'new A()', `class A { ${fields(250)} }`),
  'widening stores': widening(250, 'new A()', `function A() { ${fields(250, 'this.f')} }`),
  'widening parsed objects': widening(
    120,
    'JSON.parse(json)',
    `const json = JSON.stringify({ ['k' + i]: 0, ${literalOf(120)} });`,
  ),
  'deleting from a large literal': {
    ...wasteful(`const o = { ${literalOf(120)} }; delete o.f0;`),
    gas: 2_000_000,
  },
  'a literal of thousands': forever(`({ ${literalOf(3000)} });`),
  'changing attributes': forever(
    `Object.defineProperty(o, 'f0', { enumerable: i % 2 === 0 }); o.f1;`,
    `const o = new (class { ${fields(250)} })();`,
  ),
  'deleting the last': forever('o.last = 0; delete o.last;', `const o = new (class { ${fields(250)} })();`),
};

const FILLED = `for (let n = 0; n < 900; n++) p['k' + n] = n;`;
const TOGGLE = 'p.x = 1; o.k1; o.k2; delete p.x; o.k1;';
const HEIRS =
  'const p = {}, all = []; for (let n = 0; n < 1e4; n++) { const o = Object.create(Object.create(p)); o.k; all.push(o); }';

const PROTOTYPES = {
  'adding and deleting': forever(TOGGLE, `const p = {}; ${FILLED} const o = Object.create(p);`),
  "a function's own": forever(
    TOGGLE,
    `function F() {} const p = F.prototype, o = new F(); delete p.constructor; ${FILLED}`,
  ),
  "a class's own": forever(
    TOGGLE,
    `class A { ${repeated(900, (n) => `k${n}() {}`)} } const p = A.prototype, o = new A();`,
  ),
  "a generator's own": forever(TOGGLE, `function* g() {} const p = g.prototype, o = g(); ${FILLED}`),
  'a parent class': forever(TOGGLE, `class p {} class o extends p {} ${FILLED}`),
  'adding alone': forever(
    `function F() {} const p = F.prototype, o = new F(); for (let n = 0; n < 1000; n++) { p['k' + n] = n; o.k0; o.k1; }`,
  ),
  redefining: forever(
    `Object.defineProperty(p, 'k0', i % 2 ? { value: 1 } : { get: Number }); o.k1; o.k2;`,
    `const p = {}; ${FILLED} const o = Object.create(p);`,
  ),
  relinking: forever(
    'Object.setPrototypeOf(p, roots[i % 2]); o.k1; o.k2;',
    `const p = {}, roots = [{}, {}]; ${FILLED} const o = Object.create(p);`,
  ),
  overwriting: forever(
    `const p = {}; ${FILLED} const o = Object.create(p); for (let n = 0; n < 900; n++) { p['k' + n] = 0.5; o.k1; o.k2; }`,
  ),
  stamping: forever(
    `const p = {}, o = Object.create(p); for (let n = 0; n < 900; n++) { new (class extends Base { #a; })(p); o.k1; o.k2; }`,
    'function Base(o) { return o; }',
  ),
  'with private fields': forever(
    TOGGLE,
    `const p = new (class { ${fields(900, '#f')} })(), o = Object.create(p);`,
  ),
  'with many heirs': forever('p.x = 1; delete p.x;', HEIRS),
  'overwriting, with many heirs': forever(
    `const p = {}, all = []; ${FILLED} for (let n = 0; n < 1e4; n++) { const o = Object.create(Object.create(p)); o.k; all.push(o); }
    for (let n = 0; n < 900; n++) p['k' + n] = -1;`,
  ),
  'overwriting after each edit': forever(
    `p.x = 1; all[0].k1; all[0].k2; delete p.x; all[0].k1; all[0].k3; ${repeated(20, (n) => `p.k${n} = i;`)}`,
    `${HEIRS} for (let n = 0; n < 20; n++) p['k' + n] = n;`,
  ),
  'elements, with many heirs': forever('p[1e9] = 1; delete p[1e9];', HEIRS),
  'swapped on a constructor': forever(
    'F.prototype = both[i % 2]; new F();',
    'function F() {} const both = [{}, {}];',
  ),
  'made of a large literal': forever(`Object.create({ ${literalOf(1000)} }).f1;`),
  'static fields of a parent': forever(
    `class A { static o = Object.create(this); ${repeated(900, (n) => `static f${n} = A.o.x;`)} }`,
  ),
};

const ROOTS = {
  'a boxed string': `Object('abc')`,
  'String.prototype': 'String.prototype',
  'the global object': 'globalThis',
  'an array': '[1, 2]',
  'a function': 'function () {}',
  arguments: '(function () { return arguments; })(1)',
  'sparse elements': '{ 1e9: 1 }',
  'a frozen object': 'Object.freeze({ 0: 1 })',
  'a plain object': '{}',
};
const below = (root) => `let o = ${root}; for (let n = 0; n < 13; n++) o = Object.create(o);`;

const CHAINS = {
  ...Object.fromEntries(
    Object.entries(ROOTS).flatMap(([name, root]) => [
      [`reading past ${name}`, forever(INDICES, below(root))],
      [
        `filling holes past ${name}`,
        forever(
          'const list = Object.setPrototypeOf(Array(250), o); for (let n = 10; n < 250; n += 4) { list[n] = 0; list[n + 1] = 0; list[n + 2] = 0; list[n + 3] = 0; }',
          below(root),
        ),
      ],
    ]),
  ),
  'boxed strings throughout': forever(
    INDICES,
    `let o = Object('a'); for (let n = 0; n < 14; n++) o = Object.setPrototypeOf(Object('a'), o);`,
  ),
  'a boxed string below plain objects': forever(
    INDICES,
    `${below('{}')} o = Object.setPrototypeOf(Object('a'), o);`,
  ),
  'a boxed string below a short chain': forever(
    INDICES,
    `let o = {}; for (let n = 0; n < 7; n++) o = Object.create(o); o = Object.setPrototypeOf(Object('a'), o);`,
  ),
  'hash tables throughout': forever(
    INDICES,
    'let o = {}; for (let n = 0; n < 14; n++) o = { __proto__: o, 1e9: 1 };',
  ),
  'large indices': forever(
    repeated(50, () => 'o[4e9];'),
    below('{}'),
  ),
  'in, past a boxed string': forever(
    repeated(50, () => 'i in o;'),
    below(`Object('abc')`),
  ),
  'instanceof, past the global object': forever(
    repeated(50, () => 'o instanceof Map;'),
    below('globalThis'),
  ),
  'names, past the global object': forever(
    repeated(50, (n) => `o.p${n};`),
    below('globalThis'),
  ),
  'for…in, past a long string': forever('for (const key in o) break;', below(`Object('a'.repeat(1e4))`)),
  'for…in, past the global object': forever('for (const key in o) break;', below('globalThis')),
  'searching past a boxed string': forever(
    '[].includes.call(o, 1);',
    `${below(`Object('')`)} Object.defineProperty(o, 'length', { value: 1e4 });`,
  ),
  'indices of the global object': forever(INDICES, 'const o = globalThis;'),
  'indices of a boxed string': forever(INDICES, `const o = Object('abc');`),
  'indices of primitives': forever(
    `const o = all[i % 5]; ${INDICES}`,
    `const all = ['abc', 1, true, 1n, Symbol()];`,
  ),
};

const CLASSES = {
  methods: forever(`new (class { ${repeated(4000, (n) => `m${n}() {}`)} })().m1;`),
  'a thousand methods': forever(`new (class { ${repeated(1000, (n) => `m${n}() {}`)} })().m1;`),
  'computed methods': forever(`(class { ${repeated(3000, (n) => `['m${n}']() {}`)} });`),
  'indexed methods': wasteful(`(class { ${repeated(300, (n) => `${n * 999}() {}`)} });`),
  accessors: forever(`new (class { ${repeated(1000, (n) => `get m${n}() {}`)} })().m1;`),
  fields: forever(`new (class { ${fields(1000)} })();`),
  'private fields': forever(`new (class { ${fields(4000, '#f')} })();`),
  'private methods': forever(`new (class { ${repeated(4000, (n) => `#m${n}() {}`)} })();`),
  'static fields': forever(`(class { ${fields(1000, 'static f')} });`),
  'static blocks': forever(`(class { ${repeated(2000, () => 'static {}')} });`),
  'instances of many fields': forever('new A();', `class A { ${fields(4000)} }`),
  'accessors of a literal': forever(`({ ['k' + i]: 0, ${repeated(1000, (n) => `get m${n}() {},`)} });`),
};

const variables = (count) => repeated(count, (n) => `v${n}, `) + 'end';
/** Too long for the optimiser, and never run. */
const ballast = (count) => `if (ctx === 0) { ${'ctx(ctx, ctx);'.repeat(count)} }`;
const BALLAST = ballast(8000);
const inBlocks = (depth, code) =>
  `${repeated(depth, (n) => `{ let v${n} = 0; kept = () => v${n};`)} ${code} ${'}'.repeat(depth)}`;

/** The interpreter takes much gas to compile these. */
const crowded = (program) => ({ ...asProgram(program), setupGas: 100_000_000 });

const SCOPES = {
  'many variables': crowded(forever(`let ${variables(20_000)};`)),
  'many variables, skipped': crowded(
    forever(`if (i >= 0) continue; ${repeated(10_000, (n) => `v${n};`)} let ${variables(10_000)};`),
  ),
  'many captured variables': crowded({
    ...wasteful(`if (i >= 0) continue; let ${variables(20_000)}; () => [${variables(20_000)}];`),
    gas: 3_000_000,
  }),
  'many variables in a switch': crowded(
    forever(`switch (i) { case -1: let ${variables(20_000)}; case -2: [${variables(20_000)}]; }`),
  ),
  'many variables of a generator': crowded(
    forever('steps.next();', `const steps = (function* () { let ${variables(20_000)}; for (;;) yield; })();`),
  ),
  'many parameters': forever('take();', `function take(${variables(4000)}) {}`),
  'many defaults': forever('take();', `function take(${repeated(4000, (n) => `v${n} = 0, `)}) {}`),
  'many holes in a pattern': forever(`const [${','.repeat(5000)}] = none;`, 'const none = [];'),
  'deep blocks': forever(
    'read();',
    `let kept, read, x = 1; ${inBlocks(180, `read = () => { ${BALLAST} ${'x = -x;'.repeat(300)} };`)}`,
  ),
  'deep functions': crowded(
    forever(
      'read();',
      `let kept, x = 1; const read = ${repeated(60, (n) => `((v${n}) => (kept = () => v${n}, `)} () => { ${BALLAST} ${'x = -x;'.repeat(300)} } ${'))()'.repeat(60)};`,
    ),
  ),
};

const switching = (count, label, subject) =>
  forever(`switch (x) { ${repeated(count, (n) => `case ${label(n)}:`)} }`, `const x = ${subject};`);
const TAG = `'${'a'.repeat(58)}'`;

const SWITCHES = {
  integers: switching(20_000, (n) => n * 1001, '0.5'),
  'a few thousand integers': switching(3000, (n) => n * 1001, '-1'),
  fractions: switching(20_000, (n) => n + 0.5, '0.25'),
  bigints: switching(10_000, (n) => `${2n ** 200n + BigInt(n)}n`, '2n ** 200n - 1n'),
  text: switching(5000, (n) => `'${'a'.repeat(58)}${100_000 + n}'`, `('\\u03b1' + ${TAG} + 999999).slice(1)`),
  'short text': switching(20_000, (n) => `'${100_000 + n}'`, `'99999' + ctx.sender.length % 10`),
  variables: forever(`switch (x) { ${'case y:'.repeat(10_000)} }`, 'const x = {}, y = 0.5;'),
  'comparisons with text': forever(
    repeated(3000, (n) => `x === '${'a'.repeat(58)}${100_000 + n}';`),
    `const x = ('\\u03b1' + ${TAG} + 999999).slice(1);`,
  ),
};

const LARGE = ballast(30_000);
const THROWS = {
  'after much code': failing('throw i;', LARGE),
  'after many handlers': failing(
    'throw i;',
    `if (ctx === 0) { ${'try { ctx(); } catch {}'.repeat(10_000)} }`,
  ),
  'making errors': forever('new Error();', LARGE),
  'making errors, deep down': forever(
    'dive(16);',
    `function dive(n) { ${LARGE} return n ? dive(n - 1) : new Error(); }`,
  ),
  'through many frames': failing('dive(200);', `function dive(n) { ${LARGE} if (n) dive(n - 1); throw n; }`),
  'through many loops': failing(
    `${'for (const item of one)'.repeat(100)} throw i;`,
    `const one = [1]; ${LARGE}`,
  ),
  'in a generator': forever(
    'steps.throw(i);',
    `const steps = (function* () { ${LARGE} for (;;) try { yield; } catch {} })(); steps.next();`,
  ),
  'from the host': failing('ctx.store.get(1);', LARGE),
  'in a function of middling size': forever(
    'dive(16);',
    `function dive(n) { ${ballast(60)} return n ? dive(n - 1) : new Error(); }`,
  ),
};

const SYMBOL = `const key = Symbol('\\u03b1'.repeat(16000));`;
const naming = (step, setup) => ({ ...wasteful(step, setup), gas: 2_000_000 });
const NAMES = {
  'an arrow': naming('({ [key]: () => {} })[key].name[5];', SYMBOL),
  'a method': naming('({ [key]() {} })[key].name[5];', SYMBOL),
  'a static method': naming('(class { static [key]() {} })[key].name[5];', SYMBOL),
  'a field': naming('new A()[key].name[5];', `${SYMBOL} class A { [key] = () => {}; }`),
  'a tag': forever('({}).toString.call(o)[5];', `const o = { [Symbol.toStringTag]: '\\u03b1'.repeat(1e5) };`),
  'a bound function': forever('named.bind().name[5];', `${SYMBOL} const named = { [key]() {} }[key];`),
};

export const HIDDEN_WORK = {
  ...named('elements', ELEMENTS),
  ...named('properties', PROPERTIES),
  ...named('prototypes', PROTOTYPES),
  ...named('chains', CHAINS),
  ...named('classes', CLASSES),
  ...named('scopes', SCOPES),
  ...named('switches', SWITCHES),
  ...named('throws', THROWS),
  ...named('names', NAMES),
};

const MANY_NAMES = repeated(3000, (n) => `n${n};`);
const UNUSED = `if (a) { ${'a=a+a*a;'.repeat(600)} }`;

/** Top-level code whose every part is parsed or looked up again at each level. */
export const HIDDEN_SOURCES = {
  'nested arrows': `let a; const f = ${'() => '.repeat(180)} { ${UNUSED} }; for (let g = f; g; ) g = g();`,
  'nested functions': `let a; ${'function f() {'.repeat(180)} if (a) { ${MANY_NAMES} } ${'} f();'.repeat(180)}`,
  'nested blocks': `let a; if (a) ${repeated(350, (n) => `{ let v${n};`)} ${MANY_NAMES} ${'}'.repeat(350)}`,
  'variables in nested blocks': `let a; if (a) ${repeated(350, (n) => `{ let v${n};`)} var ${repeated(3000, (n) => `w${n},`)} w; ${'}'.repeat(350)}`,
  'nested defaults': `let a; ${'((b = '.repeat(60)} () => { ${UNUSED} } ${') => b)()'.repeat(60)};`,
  'nested classes': `let a; ${'(class { static {'.repeat(60)} ${UNUSED} ${'} });'.repeat(60)}`,
  'nested labels': `let a; ${repeated(350, (n) => `l${n}: `)} { ${'if (a) break l0;'.repeat(6000)} }`,
  'nested finally': `let a; l: ${'try {'.repeat(150)} ${'if (a) break l;'.repeat(2000)} ${'} finally {}'.repeat(150)}`,
  'nested loops': `let a = []; ${'for (const b of a)'.repeat(300)} { ${UNUSED} }`,
  'nested literals': `let a; if (a) ${'['.repeat(150)} ${'a,'.repeat(40_000)} ${']'.repeat(150)};`,
  'a class of many fields': `let a; if (a) (class { ${fields(4000, '#f')} m() { ${repeated(4000, (n) => `this.#f${n};`)} } });`,
};
