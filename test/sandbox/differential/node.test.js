// What each engine's realm writes for itself, or takes from another library than V8's.
import fc from 'fast-check';
import { describeOnEngines } from '../support.js';
import { calls, sameAsNode } from './support.js';

const of = fc.constantFrom;
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1, numRuns });
const joined = (...parts) => fc.tuple(...parts).map((each) => each.join(''));

const ISO_DATES = joined(
  of('2024', '2023', '1970', '0000', '0099', '9999', '+002024', '-000001', '+275760', '-271821'),
  of('', '-02', '-01-01', '-02-29', '-02-31', '-04-19', '-04-20', '-04-31', '-09-13', '-12-31'),
  fc.oneof(
    of(''),
    joined(
      of(
        'T00:00',
        'T23:59:59',
        'T24:00',
        'T24:00:00.000',
        'T12:30:01.5',
        'T01:02:03.999999999',
        'T00:00:00.001',
      ),
      of('', 'Z', '+00:00', '-00:01', '+05:30', '-23:59'),
    ),
  ),
);
const TIMES = [
  '0',
  '-1',
  '1709210096789',
  '-62198755200001',
  '253402300800000',
  '8.64e15',
  '-8.64e15',
  'NaN',
];
const DATE_FIELDS = 'FullYear Month Date Hours Minutes Seconds Milliseconds'.split(' ');

/** Every first byte and every edge of UTF-8, so that most runs are malformed in some way. */
const BYTES = fc.array(
  fc.oneof(
    of(
      0,
      0x61,
      0x7f,
      0x80,
      0x8f,
      0x90,
      0x9f,
      0xa0,
      0xbf,
      0xc0,
      0xc2,
      0xdf,
      0xe0,
      0xed,
      0xef,
      0xf0,
      0xf4,
      0xf5,
      0xff,
    ),
    of('0xef, 0xbb, 0xbf', '0xc3, 0xa9', '0xe2, 0x82, 0xac', '0xf0, 0x9f, 0x98, 0x80'),
  ),
  { maxLength: 5 },
);
const TEXTS = fc
  .array(of('a', '\0', 'é', '€', '😀', '\ud83d', '\ude00', '\ufeff', '%', '"', '\u2028'), { maxLength: 5 })
  .map((parts) => JSON.stringify(parts.join('')));

describeOnEngines('the realm agrees with Node', ({ engine }) => {
  const expectSameAsNode = sameAsNode(engine);

  it('on reading dates', () => {
    expectSameAsNode([
      ...sample(ISO_DATES, 400).map((text) => `[Date.parse('${text}'), +new Date('${text}')]`),
      ...[
        '2024, 1',
        '99, 0, 1',
        '2024, 13, 32, 25, 61, 61, 1001',
        '1.9, -0.5',
        'NaN, 1',
        '275760, 8, 14',
        '"2024", "1"',
      ].map((list) => `[+new Date(${list}), Date.UTC(${list})]`),
      ...[
        'null',
        'undefined',
        'true',
        '1.9',
        '1n',
        'Symbol()',
        'new Date(5)',
        '{ valueOf: () => "2024" }',
        '{ [Symbol.toPrimitive]: (hint) => hint.length }',
        'Object.create(null)',
      ].map((value) => `+new Date(${value})`),
      '((date) => [date instanceof Date, date.year])(new (class extends Date { year = this.getFullYear() })(0))',
    ]);
  });

  it('on writing and changing dates', () => {
    const dates = TIMES.map((time) => `new Date(${time})`);
    const fields = (verb) => DATE_FIELDS.flatMap((field) => [verb + field, `${verb}UTC${field}`]).join(' ');
    expectSameAsNode([
      ...calls(
        dates,
        'toString toDateString toTimeString toUTCString toISOString toJSON getDay getTimezoneOffset',
        [''],
      ),
      ...calls(dates, fields('get'), ['']),
      ...calls(dates.slice(2), `setTime ${fields('set')}`, ['', '-1', '40, 2.5']),
    ]);
  });

  it('on decoding text, whole and in pieces', () => {
    const options = of('{}', '{ fatal: true }', '{ ignoreBOM: true }');
    expectSameAsNode([
      ...sample(fc.tuple(options, BYTES), 300).map(
        ([given, bytes]) => `new TextDecoder('utf-8', ${given}).decode(Uint8Array.of(${bytes}))`,
      ),
      ...sample(fc.tuple(options, BYTES, fc.nat(6)), 300).map(
        ([given, bytes, cut]) =>
          `((d, b) => d.decode(b.slice(0, ${cut}), { stream: true }) + d.decode(b.slice(${cut})) + d.decode(b))(new TextDecoder('utf8', ${given}), Uint8Array.of(${bytes}))`,
      ),
      ...[
        '',
        'Uint16Array.of(0x6261)',
        'new DataView(Uint8Array.of(97, 98, 99).buffer, 1)',
        'Uint8Array.of(97).buffer',
        '"a"',
        '[97]',
      ].map((input) => `new TextDecoder().decode(${input})`),
    ]);
  });

  it('on encoding and escaping text', () => {
    expectSameAsNode(
      sample(fc.tuple(TEXTS, fc.nat(9)), 120).flatMap(([text, room]) => [
        `new TextEncoder().encode(${text})`,
        `((b) => [{ ...new TextEncoder().encodeInto(${text}, b) }, b])(new Uint8Array(${room}))`,
        `[JSON.stringify(${text}), escape(${text}), ${text}.toWellFormed(), [...${text}].length]`,
        `decodeURIComponent(encodeURIComponent(${text}))`,
      ]),
    );
  });

  it('on writing and reading numbers', () => {
    const numbers = fc.oneof(
      fc.double(),
      fc.double({ min: -1e6, max: 1e6 }),
      fc.integer().map((whole) => whole / 1000),
    );
    const digits = fc.array(of(...'0019.e-+x_ ', 'Infinity', '0b', '123456789012345678'), { maxLength: 5 });
    expectSameAsNode([
      ...sample(fc.tuple(numbers, fc.nat(30)), 300).map(
        ([number, places]) =>
          `((x) => [String(x), x.toFixed(${places}), x.toPrecision(${places + 1}), x.toExponential(${places}), x.toString(2), Math.round(x), Math.fround(x), Math.sqrt(x), x % 7, x | 0])(${number})`,
      ),
      ...['0.5', '2.5', '-2.5', '1.005', '1e21', '0.49999999999999994'].map(
        (x) => `[(${x}).toFixed(0), (${x}).toPrecision(1), (${x}).toExponential(0), Math.round(${x})]`,
      ),
      ...sample(digits, 200).flatMap((parts) =>
        ['Number', 'parseFloat', 'BigInt', 'JSON.parse'].map((read) => `${read}('${parts.join('')}')`),
      ),
    ]);
  });

  it('on bigints', () => {
    const edges = [0, 31, 32, 63, 64, 128].flatMap((bits) => [1n << BigInt(bits), (1n << BigInt(bits)) - 1n]);
    const bigint = fc.oneof(of(...edges, ...edges.map((edge) => -edge)), fc.bigInt());
    expectSameAsNode(
      sample(fc.tuple(bigint, bigint, fc.nat(130)), 300).map(
        ([a, b, bits]) =>
          `((a, b) => [a + b, a - b, a * b, b && a / b, b && a % b, a & b, a | b, a ^ b, ~a, -a, a << ${bits}n, a >> ${bits}n, a ** 3n, a < b, Number(a), a == Number(a), BigInt.asIntN(${bits}, a), BigInt.asUintN(${bits}, a), a.toString(36), BigUint64Array.of(a)[0]])(${a}n, ${b}n)`,
      ),
    );
  });

  it('on errors, functions and the order of keys', () => {
    expectSameAsNode([
      "((e) => [e.message, Object.keys(e), `${e}`, JSON.stringify(e), 'stack' in e])(new Error('m'))",
      "((e) => [e.errors, e.cause, e instanceof Error])(new AggregateError([1], 'm', { cause: 2 }))",
      "((e) => ((e.stack = 'mine'), [e.stack, Object.keys(e)]))(new TypeError())",
      "new (class Mine extends Error { name = 'Mine' })('m').toString()",
      'Object.getOwnPropertyNames(function named(a) {})',
      'Object.getOwnPropertyNames(class Named { static a() {} })',
      'Object.getOwnPropertyNames(() => {})',
      '[function (a, b) {}.bind(0, 1), Function.prototype, Date, Function, Object]',
      'Reflect.ownKeys({ b: 0, 4294967295: 0, 4294967294: 0, 2147483648: 0, a: 0, 1: 0, "-1": 0, "01": 0 })',
      'JSON.stringify(JSON.parse(\'{"b":1,"2":2,"__proto__":3,"b":4,"1":-0}\'))',
      '((o, seen) => { for (const key in o) { seen.push(key); delete o.b; o.z = 1 } return seen })({ __proto__: { p: 1, a: 1 }, a: 1, b: 1, c: 1 }, [])',
      'Object.keys(/(?<a>.)/d.exec("x"))',
      '[Object.keys(globalThis).includes("Object"), globalThis.globalThis === globalThis, typeof globalThis.Object]',
      '((a) => (a.push([a, 2]), [`${a}`, a.join("-")]))([1])',
      '((b, seen) => ((b[NaN] = { valueOf: () => seen.push(1) }), [b, b[NaN], seen]))(new Uint8Array(1), [])',
      "((e) => ((e.stack = 'mine'), e))(Object.create(Error.prototype))",
      "['\\n', '\\\\\\r', '\\\\\\\\\\u2028', '/[/]', ''].map((source) => `${new RegExp(source)}`)",
      '[5, 1, 4].sort(() => 0)',
      'Array.from({ length: 300 }, (_, i) => i).sort((a, b) => (a % 3) - (b % 3)).join()',
      '((o) => { o.hasOwnProperty = 1; o.valueOf = 2; return o })({})',
      'Object.assign({}, { toString: 1, constructor: 2, isPrototypeOf: 3 })',
      '((f) => { f.bind = 1; f.call = 2; return Object.keys(f) })(() => {})',
      '((f) => { f.name = "x"; return f.name })(() => {})',
      '((o) => { o.a = 2; return o.a })(Object.create(Object.freeze({ a: 1 })))',
      '(() => { try { throw null } catch (e) { return e } })()',
    ]);
  });
});
