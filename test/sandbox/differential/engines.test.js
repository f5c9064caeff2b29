// What Node has no answer for: the log, what crosses to the host, and how a failure is reported.
import { expect } from 'chai';
import { ENGINE_NAMES } from '../../../runtime/sandbox/types.ts';
import { ECHO, evaluate, moduleOf, run } from '../support.js';
import { expectSame } from './support.js';

const caught = (work) => `(() => { try { ${work} } catch (error) { return error } })()`;

const VALUES = [
  ...[
    'null',
    'undefined',
    '-0',
    '2 ** 53',
    '1e21',
    'NaN',
    '2n ** 64n',
    '-(2n ** 200n)',
    'Symbol("s")',
    'class Named {}',
  ],
  ...[
    '"a\\0b"',
    '"\\ud800"',
    '["\\ud800"]',
    '{ "\\ud800": 1 }',
    '"x".repeat(5000)',
    '"a".repeat(600) + "é".repeat(9000)',
  ],
  ...[
    '[, 1]',
    'Object.assign([1], { a: 1 })',
    'Array(60).fill(0)',
    '[[[[[[[1]]]]]]]',
    '((a) => (a.push(a), a))([])',
  ],
  ...[
    '{ b: 1, 2: 2, [Symbol()]: 3 }',
    '{ get a() { return 1 } }',
    '{ set a(x) {} }',
    'Object.defineProperty({}, "h", { value: 1 })',
  ],
  ...[
    'Object.create(null)',
    'Object(1)',
    'Object("ab")',
    'Object(1n)',
    '(function () { return arguments })(1)',
    'Math',
  ],
  ...['new Map([[{ a: 1 }, [2]]])', 'new Set("ab")', 'new WeakMap()', '[].values()', 'new Date(0)', '/a/g'],
  ...[
    'Uint8Array.of(1, 2, 3).subarray(1)',
    'Float32Array.of(1.5)',
    'new ArrayBuffer(2)',
    'new DataView(new ArrayBuffer(1))',
  ],
  // Things that only look like what they inherit from, or that hide what they are.
  ...['Map', 'Error', 'Array', 'Uint8Array'].map((name) => `Object.create(${name}.prototype)`),
  ...['[1]', 'Uint8Array.of(1)', 'new Error("m")'].map((value) => `Object.setPrototypeOf(${value}, null)`),
  'new (class extends Map { entries() { throw 1 } get size() { return 9 } })([[1, 2]])',
  'new (class extends Uint8Array { get length() { return 1 } })(2)',
  'new (class extends Array {})(2)',
  ...['"m"', '""', '"a\\0b"', '"é".repeat(2000)', '"a" + "😀".repeat(600)'].map(
    (message) => `new Error(${message})`,
  ),
  ...[
    '{ message: "m" }',
    '{ message: 5 }',
    '{ get message() { return "m" } }',
    'Object.create({ message: "m" })',
  ],
  ...[
    'null.field',
    'missing',
    '1n / 0n',
    '1n + 1',
    'JSON.parse("{")',
    'decodeURI("%")',
    'Object.prototype.a = 1',
  ].map(caught),
  ...[
    'new Date()',
    'new TextDecoder("latin1")',
    '(async () => {})()',
    'new Promise(() => {})',
    '(() => {}).constructor("")',
  ].map(caught),
  ...[
    'new Error("m").stack',
    'new TypeError().stack',
    `${caught('null.field')}.stack`,
    '`${Math.max}${class {}}`',
  ],
  '((holder) => (Error.captureStackTrace(holder), holder.stack))({})',
];

const USES = {
  logged: 'console.log(value, [value])',
  returned: 'return value',
  'sent to the host': 'return host(1, { value })',
  thrown: 'throw value',
};

/** Every global, and every member of one or of its prototype, with each function's name and length. */
const LIST_MEMBERS = `
  const holders = argument.filter((name) => Object(globalThis[name]) === globalThis[name] && name !== 'globalThis').map((name) => [name, globalThis[name]]);
  holders.push(['TypedArray', Object.getPrototypeOf(Uint8Array)], ['Generator', Object.getPrototypeOf(function* () {})]);
  const read = (holder, key) => { try { return holder[key] } catch {} };
  return holders
    .flatMap(([name, holder]) => [[name, holder], [name + '.prototype', holder.prototype ?? {}]])
    .flatMap(([name, holder]) => Reflect.ownKeys(holder).map((key) => [name + '.' + String(key), typeof read(holder, key)].join(' ')));`;

describe('both engines', () => {
  for (const [use, statement] of Object.entries(USES)) {
    it(`do the same with a value that is ${use}`, () => {
      const source = moduleOf(
        `const value = [${VALUES.map((value) => `() => (${value})`)}][argument](); ${statement};`,
      );
      const [interpreter, jit] = ENGINE_NAMES.map((engine) =>
        VALUES.map((_, argument) => {
          const lines = [];
          const { bytes = [], error } = run(source, {
            engine,
            argument,
            host: { ...ECHO, log: (line) => lines.push(line) },
          });
          return JSON.stringify([lines, Buffer.from(bytes).toString('hex'), error?.code, error?.message]);
        }),
      );
      expect(new Set(jit).size).to.be.above(20);
      expectSame(VALUES, interpreter, jit);
    });
  }

  it('have every built-in that jit has', () => {
    const [interpreter, jit] = ENGINE_NAMES.map((engine) =>
      evaluate(LIST_MEMBERS, { engine, argument: Object.getOwnPropertyNames(globalThis) }),
    );
    expect(jit.length).to.be.above(600);
    expect(jit.filter((member) => !interpreter.includes(member))).to.deep.equal([]);
  });
});
