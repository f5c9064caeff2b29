// Programs that use each priced operation, on the operands that are slowest for its price. program.js has their shape.
import { failing, forever, onBoth, repeated, wasteful } from './program.js';

export { failing, forever, repeated };

const TEXT = `const text = 'a'.repeat(1e5), twin = 'a'.repeat(1e5 - 1) + 'a';`;
const WIDE_TEXT = `const text = '\\u03b1'.repeat(1e5);`;
const LIST = 'const list = Array.from({ length: 1e4 }, (_, n) => (n * 7919) % 10007);';
const WIDE = `const wide = {}; for (let n = 0; n < 2e4; n++) wide['k' + n] = n;`;
/** On jit an array counts as memory for its whole length, so this is about as sparse as it can be. */
const SPARSE = 'const sparse = []; for (let n = 2e4; n > 0; n--) sparse[n * 300] = n;';
const BIG = 'const big = 7n ** 11000n, half = 3n ** 10000n;';
const BYTES = 'const bytes = new Uint8Array(1e5).map((_, n) => n * 7919);';
const SHAPES = `const shapes = Array.from({ length: 3000 }, (_, n) => ({ ['k' + n]: n, x: n }));`;
const DEEP = 'let deep = { x: 1 }; for (let n = 0; n < 14; n++) deep = Object.create(deep);';
const READS = repeated(50, (index) => `o.p${index};`);
const HEIRS = `${DEEP} const heirs = Array.from({ length: 3000 }, (_, n) => ({ __proto__: deep, ['k' + n]: n }));`;
/** Fifty uses of one object, each at a place of its own in the code, on shapes that the engine cannot cache. */
const uncached = (use) =>
  forever(
    `const o = heirs[i % 3000]; ${repeated(50, use)}`,
    `${HEIRS} const ${repeated(50, (n) => `k${n} = 'p${n}', s${n} = Symbol(), `)} end = 0;`,
  );
/** Fifty properties for an object whose shape is new, so that each makes another new shape. */
const FRESH = `{ __proto__: deep, ['k' + i]: i }`;
const fifty = (make) => repeated(50, make);
const FIFTY = `${DEEP} const fifty = { ${fifty((n) => `p${n}: 0, `)} }, names = Object.keys(fifty);`;
const reshaping = (step, setup = '') => forever(step, `${FIFTY} ${setup}`);
const HOLES = `${DEEP} const holes = []; holes.length = 1e5; deep[7] = 0; Object.setPrototypeOf(holes, deep); deep[Symbol.iterator] = [].values;`;
const KEYS = `const keys = Array.from({ length: 100 }, (_, n) => 'k'.repeat(16000) + (100 + n));`;
const OWN = `const own = ctx.caps.create('own' + ctx.block.height);`;
const CHAIN = `${OWN} let last = own; try { for (;;) last = last.attenuate().handle; } catch {}`;
const NESTED = 'const value = Array.from({ length: 1e4 }, () => ({}));';
const CHANNEL = `const port = ctx.call('helper', 'port'), channel = port.channel('channel-0');`;
const CLIENT = `const client = ctx.clients.get('07-tendermint-0'), height = client.latestHeight();`;
const times = (count, step) => `for (let i = 0; i < ${count}; i++) { ${step} }`;
/** Its first pass never ends, so the whole call is timed. */
const endless = (step, setup) => ({ body: forever(step, setup), endsInLoop: onBoth('OUT_OF_GAS') });

export const HONEST = {
  arithmetic: forever('sum = (sum * 31 + i) % 1000003;', 'let sum = 0;'),
  records: forever(
    `[1, 2, 3, 4].map((id) => ({ id, owner: 'user' + id })).filter(({ id }) => id > i % 4).length;`,
  ),
  JSON: forever(
    `JSON.parse(JSON.stringify({ denom: 'stake', amount: String(i), sender: ctx.sender, memo: '' }));`,
  ),
  amounts: forever('total = (total * 997n + 10n ** 18n) / 1000n;', 'let total = 0n;'),
  text: forever(
    `('transfer/channel-' + i + '/uatom').split('/').map((part) => part.toUpperCase()).join('-');`,
  ),
  maps: forever(
    `counts.set('k' + (i % 500), (counts.get('k' + (i % 500)) ?? 0) + 1);`,
    'const counts = new Map();',
  ),
  reads: forever(`ctx.store.get('k' + (i % 100));`),
  ledger: forever(`ctx.store.set('k' + i, (ctx.store.get('k' + i) ?? 0n) + 1n); ctx.emit('paid', { i });`),
  calls: forever(`ctx.call('helper', 'echo', { amount: 5n, to: 'someone' });`),
};

export const WORST = {
  operators: {
    'an empty loop': endless('for (;;);'),
    'remainder of floats': forever('x = (1e308 - i) % 3e-308;', 'let x;'),
    'subnormal products': forever(`x = x${' * 1.0000001 * 0.9999999'.repeat(30)};`, 'let x = 1e-310;'),
    'formulas on other types': forever(`x = a${' - b ^ a * b'.repeat(20)};`, `let x, a = true, b = null;`),
    'indices on many kinds': forever(
      `const o = kinds[i % 9]; ${'o[0] = o[1];'.repeat(30)}`,
      'const kinds = [[1, 2], [0.5, 1], [{}, {}], ...[Uint8Array, Int16Array, Int32Array, Float32Array, Float64Array, Uint32Array].map((Kind) => new Kind(2))];',
    ),
    powers: forever('x = 1.0000001 ** (1e9 + i);', 'let x;'),
    'numbers as text': forever(`x = '' + (i + 0.1) * 1.2345678912345e-300;`, 'let x;'),
    'text as numbers': forever(
      'x = +digits;',
      `let x; const digits = '2.' + '4703282292062327'.repeat(45) + 'e-324';`,
    ),
    'comparing text': forever('text < twin; text === twin;', TEXT),
    'flattening text': forever(`(text + i)[5];`, TEXT),
    'long keys': forever('table[keys[i % 100]] = i;', `${KEYS} const table = {};`),
    'new keys': forever(`({})['k' + i] = i;`),
    'fractional keys': forever('table[i + 0.5];', 'const table = {};'),
    'many shapes': forever(`const o = shapes[i % 3000]; ${READS}`, SHAPES),
    'uncached names': uncached((n) => `o.p${n};`),
    'uncached keys': uncached((n) => `o[k${n}];`),
    'uncached symbols': uncached((n) => `o[s${n}];`),
    'uncached indices': uncached(() => 'o[i];'),
    'uncached in': uncached((n) => `k${n} in o;`),
    'uncached instanceof': uncached(() => 'o instanceof Map;'),
    'uncached patterns': uncached((n) => `{ const { p${n} } = o; }`),
    'uncached stores': uncached((n) => `o.p${n} = 0;`),
    'uncached updates': uncached((n) => `o.p${n} ??= 0;`),
    'uncached methods': uncached(() => 'o.valueOf();'),
    'uncached iteration': uncached(() => 'for (const key in o) break;'),
    'uncached conversions': uncached(() => '+o;'),
    'new shapes by name': reshaping(`const o = ${FRESH}; ${fifty((n) => `o.p${n} = 0;`)}`),
    'new shapes by key': reshaping(`const o = ${FRESH}; for (let n = 0; n < 12; n++) o[names[n]] = 0;`),
    'new shapes by fields': reshaping(
      `new Fields(${FRESH});`,
      `class Fields extends (function (o) { return o; }) { ${fifty((n) => `p${n} = 0; #p${n} = 0;`)} }`,
    ),
    'new shapes by a literal': reshaping(`({ ['k' + i]: i, ${fifty((n) => `p${n}: 0, `)} });`),
    'new shapes by a prototype': reshaping(`({ __proto__: {}, ${fifty((n) => `p${n}: 0, `)} });`),
    'new shapes by spread': reshaping(`({ ['k' + i]: i, ...fifty });`),
    'new shapes by a target': reshaping(
      'Reflect.construct(Fields, [], function () {});',
      `class Fields { ${fifty((n) => `p${n} = 0;`)} }`,
    ),
    'new shapes by a class': reshaping(`new (class { ${fifty((n) => `p${n} = 0;`)} })();`),
    'storing to many shapes': forever('const o = shapes[i % 3000]; o.x = o; o.x = i; o.x = 0.5;', SHAPES),
    'a deep prototype': forever(`deep['k' + (i & 1023)]; 'y' in deep; deep instanceof Map;`, DEEP),
    'new prototypes': forever('Object.create({ i }).i;'),
    'changing a prototype': forever(
      `base.y = i; delete base.y; const o = deep; ${READS}`,
      'const base = {}; let deep = base; for (let n = 0; n < 14; n++) deep = Object.create(deep);',
    ),
    'sparse elements': forever('sparse[(i * 104729) % 6e6] = i;', 'const sparse = []; sparse[6e6] = 0;'),
    'changing a length': wasteful('list[1000] = 1; list.length = 0;', 'const list = [];'),
    'shortening a sparse array': forever('sparse.length--;', `${SPARSE} sparse.length = 6.5e6;`),
    delete: forever('const o = { a: 1, b: 2, c: 3, d: 4 }; delete o.a;'),
    'object spread': forever('({ ...wide });', WIDE),
    'object rest': forever('const { k1, ...rest } = wide;', WIDE),
    'for…in': forever('for (const key in wide) break;', WIDE),
    'for…in, sparse': forever(
      'for (const key in sparse) break;',
      'const sparse = {}; for (let n = 0; n < 2e4; n++) sparse[n * 4099] = n;',
    ),
    'array spread': wasteful('[...list];', LIST),
    'spread arguments': wasteful('take(...list);', `${LIST} const take = (...all) => all;`),
    destructuring: forever('const [a, b] = set;', 'const set = new Set([1, 2, 3]);'),
    closures: forever('kept[i & 65535] = () => i;', 'const kept = [];'),
    constructors: forever('new (function () { this.a = 1; })();'),
    classes: forever('new (class extends Object { #a = 1; b = 2; c() {} })();'),
    accessors: forever('({ get a() { return 1; }, set a(value) {} }).a;'),
    generators: forever('for (const item of (function* () { yield* [1]; })());'),
    throwing: failing('throw i;'),
    'throwing through finally': failing(
      'dive(200);',
      'const dive = (n) => { try { if (n === 0) throw 1; dive(n - 1); } finally { n++; } };',
    ),
    "the engine's errors": failing('null.x;'),
    'calling what is no function': failing('i();'),
    'errors in dense code': failing('i();', `let a; if (a) { ${'a[a]%=a;'.repeat(300)} }`),
    'live objects': forever('list = { list };', 'let list = null;'),
    'bigint products': forever('big * half;', BIG),
    'bigint quotients': forever('big / half;', BIG),
    'bigints of four words': forever(
      'a + b; a - b; a ^ b; a >> 3n; a / c; a % c; a * b; a < b;',
      'const a = -(2n ** 255n) + 5n, b = -(3n ** 160n), c = 7n ** 40n;',
    ),
    'small bigints': forever('x = (x * 6364136223846793005n + 1n) % 18446744073709551629n;', 'let x = 1n;'),
  },
  'built-ins': {
    'Object.keys': forever('Object.keys(wide);', WIDE),
    'Object.entries': forever('Object.fromEntries(Object.entries(wide));', WIDE),
    'Object.assign': forever('Object.assign({}, wide);', WIDE),
    'new shapes by Object.assign': reshaping(`Object.assign(${FRESH}, fifty);`),
    'new shapes by JSON.parse': reshaping(
      `JSON.parse('{"' + i + 'k":0' + rest);`,
      `const rest = names.map((name, n) => ',"' + String.fromCharCode(200 + n) + '":0').join('') + '}';`,
    ),
    'Object.freeze': forever('Object.freeze([...list]);', LIST),
    'Object.isFrozen': forever('Object.isFrozen(wide);', `${WIDE} Object.freeze(wide);`),
    defineProperty: forever(`Object.defineProperty({}, 'k' + (i & 4095), { get: Number });`),
    descriptors: forever('Object.getOwnPropertyDescriptors(wide);', WIDE),
    'Reflect.construct': forever('Reflect.construct(Object, [], function () {});'),
    bind: forever('Number.bind(null, 1)();'),
    Error: forever(`new Error('x');`),
    Symbol: forever(`Symbol.for('s' + i);`),
    'Array search': forever('holes.includes(1); holes.lastIndexOf(1);', 'const holes = []; holes[1e5] = 0;'),
    ...Object.fromEntries(
      ['includes', 'slice', 'concat', 'reverse', 'toReversed', 'toSorted', 'flat', 'fill'].map((method) => [
        `Array ${method}, deep prototype`,
        forever(`[].${method}.call(holes, () => 0);`, HOLES),
      ]),
    ),
    'Array values, deep prototype': forever('[...[].values.call(holes)];', HOLES),
    'Array.from, deep prototype': forever('Array.from(holes);', HOLES),
    'apply, deep prototype': forever('Math.max.apply(null, holes);', `${HOLES} holes.length = 4000;`),
    'JSON, deep prototype': forever('JSON.stringify(holes);', HOLES),
    'typed array, deep prototype': forever('new Uint8Array(holes);', HOLES),
    'for…of, deep prototype': forever('for (const item of holes);', HOLES),
    'array-like, deep prototype': forever(
      'Array.from(like); [].toReversed.call(like); Math.max.apply(null, like);',
      `${DEEP} const like = { __proto__: deep, length: 4000 };`,
    ),
    'Array edits': forever('list.unshift(list.pop()); list.splice(1, 1, 0); list.reverse();', LIST),
    'Array edits, sparse': forever(
      'holes.reverse(); holes.copyWithin(1, 0);',
      'const holes = []; holes[1e5] = 0;',
    ),
    'Array copies': forever('list.concat(list).slice(1).flat();', LIST),
    'Array sort': forever('list.toSorted();', LIST),
    'Array join': forever(
      'list.join();',
      'const list = Array.from({ length: 1e4 }, (_, n) => n * 1.2345678912345e-300);',
    ),
    'String search': {
      gas: 10_000_000,
      body: forever(
        `text.indexOf(needle); text.lastIndexOf(needle);`,
        `${TEXT} const needle = 'a'.repeat(300) + 'b' + 'a'.repeat(300);`,
      ),
    },
    'String split': forever(`text.split('');`, WIDE_TEXT),
    'String case': forever('text.toUpperCase();', WIDE_TEXT),
    'String replace': forever(`text.replaceAll('a', '$&$&');`, TEXT),
    'String trim': forever('blank.trim();', `const blank = '\\u3000'.repeat(1e5);`),
    URIs: forever('decodeURIComponent(encodeURIComponent(text));', WIDE_TEXT),
    'atob and btoa': forever('atob(btoa(text))[5];', TEXT),
    'atob of spaces': forever('atob(blank);', `const blank = ' '.repeat(1e5);`),
    'assigning over a built-in by name': forever('const heir = []; heir.map = i; heir.push = i;'),
    'assigning over a built-in by key': forever(
      'const heir = []; heir[keys[i % 31]] = i; heir[keys[i % 29]] = i;',
      'const keys = Object.getOwnPropertyNames(Array.prototype).slice(2);',
    ),
    'Number formats': forever('(1e20 / (i + 3)).toFixed(100); (1e-300 / (i + 3)).toPrecision(100);'),
    'Number in a radix': forever('(9e15 - i).toString(3); (1e-300 / (i + 3)).toString(2);'),
    Math: forever('Math.exp(i / 1e6); Math.log(i); Math.hypot(i, 3);'),
    'Math.cbrt': forever('Math.cbrt(5e-324 * i);'),
    'BigInt to text': forever('big.toString();', BIG),
    'BigInt from text': forever('BigInt(digits);', `const digits = '7'.repeat(15000);`),
    'Map, colliding bigints': forever('map.set(BigInt(i) << 64n, i);', 'const map = new Map();'),
    'Map, long keys': forever('map.set(keys[i % 100], i);', `${KEYS} const map = new Map();`),
    'Map, growing': forever('map.set(i + 0.5, i);', 'const map = new Map();'),
    'Set, deleting': forever(
      'set.add(i + 1e4); set.delete(set.values().next().value);',
      `${LIST} const set = new Set(list);`,
    ),
    WeakMap: forever(
      'const next = {}; map.set(key, next); key = next;',
      'const map = new WeakMap(), first = {}; let key = first;',
    ),
    'small buffers': forever('new ArrayBuffer(128);'),
    'typed array views': forever('bytes.subarray(1);', BYTES),
    'typed array sort': forever('bytes.toSorted();', BYTES),
    'typed array copies': forever('new Float64Array(bytes);', BYTES),
    DataView: forever(
      'view.setBigUint64(0, view.getBigUint64(1) + 1n);',
      'const view = new DataView(new ArrayBuffer(16));',
    ),
    'JSON.parse': forever(`JSON.parse('{"a' + i + '":{"b' + i + '":{"c' + i + '":0}}}');`),
    'JSON.parse, nested': forever(
      'JSON.parse(json);',
      `const json = '[' + '{"9999":0},'.repeat(1e4) + '0]';`,
    ),
    'JSON.parse, keys with escapes': forever(
      'JSON.parse(json);',
      `const json = '[' + '{"\\\\n":[0,1.5,""],"9999":0},'.repeat(3000) + '0]';`,
    ),
    'JSON.stringify, new keys': forever('JSON.stringify(wide);', WIDE),
    'JSON.stringify': forever('JSON.stringify(lone);', `const lone = '\\ud800'.repeat(1e5);`),
    'RegExp backtracking': endless(`/(a+)+$/.test('a'.repeat(80) + '!');`),
    'RegExp compiling': forever(`new RegExp('[\\\\0-\\\\uffff]'.repeat(50) + i, 'i').test('');`),
    'RegExp matches': forever('[...text.matchAll(/(?<x>a)/dg)];', `const text = 'a'.repeat(1000);`),
    Date: forever('Date.parse(new Date(i * 1e7).toISOString());'),
    'text codecs': forever('new TextDecoder().decode(new TextEncoder().encode(text));', WIDE_TEXT),
    'iterator helpers': forever('list.values().map(Number).filter(Boolean).toArray();', LIST),
    'iterator helpers, free steps': endless(
      'Iterator.prototype.forEach.call({ next }, next);',
      'const next = Object.getOwnPropertyDescriptor(Array, Symbol.species).get;',
    ),
    'typed array from a sparse object': forever(
      'bytes.set(deep);',
      `${BYTES} ${DEEP} deep.length = bytes.length;`,
    ),
    'console, escapes': forever('console.log([lone, lone, lone]);', `const lone = '\\ud800'.repeat(1e4);`),
    'JSON.stringify, escapes': forever('JSON.stringify(text);', `const text = '\\x01'.repeat(1e5);`),
    console: forever('console.log(i, { i });'),
    'SDK encodings': forever('sdk.base64.decode(sdk.base64.encode(bytes)); sdk.hex.encode(bytes);', BYTES),
  },
  'host calls': {
    'a failure': failing(`ctx.store.get(1);`),
    'a deep failure': `const dive = (n) => { if (n > 0) return dive(n - 1); ${failing('ctx.store.get(1);')} }; dive(200);`,
    environment: forever('ctx.block;'),
    addressOf: forever(`ctx.addressOf('helper');`),
    isAddress: forever('ctx.isAddress(address);', `const address = ctx.self.address.slice(0, -1) + 'b';`),
    emit: forever(`ctx.emit('e', { a: '' });`),
    'call, many values': forever(`ctx.call('helper', 'echo', value);`, NESTED),
    'call, many keys': forever(`ctx.call('helper', 'echo', wide);`, WIDE),
    'call, failing': failing(`ctx.call('helper', 'fail');`),
    'call, capped': failing(`ctx.call('helper', 'fail', 0, { gas: 200 });`),
    'call, many handles': forever(
      `ctx.query('helper', 'echo', all);`,
      `${CHAIN} const all = new Array(200).fill(last);`,
    ),
    'decoding keys': failing('ctx.store.range(wide);', WIDE),
    'decoding bigints': failing('ctx.emit("e", { all });', `${BIG} const all = new Array(20).fill(big);`),
    'store.get': forever(`ctx.store.get('k'.repeat(500) + i);`),
    'store.get, many values': forever(`ctx.store.get('v');`, `${NESTED} ctx.store.set('v', value);`),
    'store.set': forever('ctx.store.set(ctx.block.height + "/" + ((i * 7919) % 1100), 0);'),
    'store.delete': forever(`ctx.store.delete('k' + i);`),
    'store.range': forever('ctx.store.range({});', times(150, `ctx.store.set('k' + i, 0);`)),
    'store.range, deleted keys': forever(
      'ctx.store.range({ limit: 1 });',
      times(300, `ctx.store.delete('k' + i);`),
    ),
    'store.range, between writes': forever(`ctx.store.set('k' + i, 0); ctx.store.range({ limit: 1 });`),
    'create and release': forever(`ctx.caps.create('c'); ctx.caps.release('c');`),
    'authenticate and origin': forever(`ctx.caps.authenticate('x', last); ctx.caps.origin(last);`, CHAIN),
    'inspect and use': forever('last.inspect(); last.use();', CHAIN),
    'many rights': forever(
      'many.inspect();',
      `const rights = Array.from({ length: 30 }, (_, n) => 'r'.repeat(28) + n); let many = ctx.caps.create('m', { rights }); try { for (;;) many = many.attenuate().handle; } catch {}`,
    ),
    'attenuate and revoke': forever('own.attenuate().revoker.revoke();', OWN),
    'bind and release': forever(`ctx.ports.bind('mine').release();`),
    'channel.info': forever(`port.channel('channel-0').info().version;`, CHANNEL),
    'channel.send': forever(
      'channel.send({ data: Uint8Array.of(1), timeoutTimestamp: 2n ** 63n });',
      CHANNEL,
    ),
    'channel.send, large': forever(
      'channel.send({ data: bytes, timeoutTimestamp: 2n ** 63n });',
      `${CHANNEL} ${BYTES}`,
    ),
    'open and close': forever(
      `port.openChannel({ connection: 'connection-0', counterpartyPort: 'helper', version: 'v' }).close();`,
      CHANNEL,
    ),
    'adopt a port': forever(
      `ctx.ports.get('p' + ctx.self.name).adopt();`,
      `try { ctx.ports.bind('p' + ctx.self.name); } catch {}`,
    ),
    'spend an allowance': forever(
      `last.send(ctx.self.address, { denom: 'stake', amount: 1n });`,
      'let last = ctx.bank.account(); try { for (;;) last = last.attenuate({ uses: 1000 }).handle; } catch {}',
    ),
    'bank.balance': forever(`ctx.bank.balance('stake', ctx.sender); ctx.bank.supply('stake');`),
    'bank.send': forever(`ctx.bank.send(ctx.self.address, { denom: 'stake', amount: 1n });`),
    'client.status': forever('client.status(); client.latestHeight();', CLIENT),
    'client.verifyMembership': failing(
      `client.verifyMembership({ height, path: ['a', 'b'], value: proof.subarray(0, 1), proof });`,
      `${CLIENT} const proof = new Uint8Array(4000).map((_, n) => (n % 2 ? 0 : 10));`,
    ),
    ...Object.fromEntries(
      ['sha256', 'sha512', 'keccak256', 'ripemd160'].flatMap((hash) => [
        [`${hash}, short`, forever(`ctx.crypto.${hash}(empty);`, 'const empty = new Uint8Array();')],
        [`${hash}, long`, forever(`ctx.crypto.${hash}(bytes);`, BYTES)],
      ]),
    ),
    verifyEd25519: forever(
      'ctx.crypto.verifyEd25519(point, point, signature);',
      `const point = sdk.hex.decode('58' + '66'.repeat(31)), signature = Uint8Array.of(...point, ...new Uint8Array(32).fill(7));`,
    ),
    verifySecp256k1: forever(
      'ctx.crypto.verifySecp256k1(key, key.slice(1), signature);',
      `const key = sdk.hex.decode('0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798'), signature = Uint8Array.of(...key.slice(1), ...key.slice(1));`,
    ),
    recoverSecp256k1: forever(
      'ctx.crypto.recoverSecp256k1(digest, signature, 0);',
      `const r = sdk.hex.decode('79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798'), digest = ctx.crypto.sha256(r), signature = Uint8Array.of(...r, 1, ...digest.slice(1));`,
    ),
    verifyP256: forever(
      'ctx.crypto.verifyP256(key, digest, signature);',
      `const key = sdk.hex.decode('036b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296'), digest = ctx.crypto.sha256(key), signature = Uint8Array.of(...key.slice(1), ...ctx.crypto.sha256(digest));`,
    ),
  },
};

/** Top-level code that is slow to check, meter and compile for its size. */
export const SOURCES = {
  'next to nothing': '',
  'every built-in': 'globalThis;',
  operators: `function unused(a) { ${'a=a+a*a;'.repeat(12_000)} }`,
  'optional chains': `function unused(a) { ${'a?.[a]?.();'.repeat(8000)} }`,
  'as dense as is allowed': `function unused(a) { ${'a[a]%=a;                    '.repeat(3500)} }`,
  patterns: `function unused(a) { ${'[a,...a]=a;'.repeat(9000)} }`,
  functions: 'a=>a;'.repeat(20_000),
  classes: `function unused() { ${'(class{a});'.repeat(9000)} }`,
  declarations: repeated(10_000, (index) => `let v${index};`),
  'regular expressions': `function unused() { ${'/[^a]\\W/i;'.repeat(9000)} }`,
};

/** These run with the gas of a whole block, to find the most memory that a call can take. */
export const MEMORY = {
  objects: forever('list = { list };', 'let list = null;'),
  closures: forever('const before = last; last = () => before;', 'let last;'),
  shapes: forever(`kept.push({ ['k' + i]: i });`, 'const kept = [];'),
  bigints: forever('kept.push(big * big);', 'const kept = [], big = 2n ** 255n + 1n;'),
  buffers: forever('kept.push(new Uint8Array(1e6).fill(1));', 'const kept = [];'),
  'small buffers': forever('kept.push(new ArrayBuffer(1));', 'const kept = [];'),
  text: forever(`const text = '\\u03b1'.repeat(1e6) + i; text[0]; kept.push(text);`, 'const kept = [];'),
  'long keys': forever(
    `table[text.slice(i % 4000, 16000 + ((i / 4000) | 0))] = 0;`,
    `const table = {}, text = Array.from({ length: 2e4 }, (_, n) => String.fromCharCode(256 + n)).join('');`,
  ),
  'sparse arrays': forever('const list = []; list[1000] = 1; kept.push(list);', 'const kept = [];'),
  generators: forever('kept.push(make());', 'const kept = []; function* make() { yield; }'),
};
