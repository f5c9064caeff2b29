import { inspect } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { calls, sameAsNode } from './differential/support.js';
import { describeOnEngines } from './support.js';

const POSITIONS = ['', '1', '-1', '9', '1, 3', '-2, -1', '0, 1, 2', '2, 0, 7, 8', 'undefined', 'NaN', '"1"'];
const CALLBACKS = ['(x) => x > 1', '(x, i) => i', '(a, b) => a + b, 1', '(x) => [x, [x]]', ''];
const LISTS = [
  '[]',
  '[3, , 1, undefined, NaN, 1]',
  'Uint8Array.of(3, 1, 2, 1)',
  'Float64Array.of(2, NaN, 0, -0, 1)',
];

describeOnEngines('built-ins do what they do in Node', ({ engine, evaluate }) => {
  const expectSameAsNode = sameAsNode(engine);

  it('on arrays and typed arrays', () => {
    expectSameAsNode(
      calls(
        LISTS,
        'at slice splice fill copyWithin includes indexOf lastIndexOf join push pop shift unshift concat flat reverse toReversed toSpliced with subarray',
        POSITIONS,
      ),
    );
    expectSameAsNode([
      ...calls(
        LISTS,
        'map filter some every forEach find findIndex findLast findLastIndex reduce reduceRight flatMap',
        CALLBACKS,
      ),
      ...calls(LISTS, 'sort toSorted toString', ['']),
      ...calls(
        ['Array.from({ length: 99 }, (_, i) => (i * 37) % 50)', 'new (class List extends Array {})(3, 1, 2)'],
        'sort map slice',
        ['(a, b) => (a % 7) - (b % 7)'],
      ),
      ...'push pop shift unshift splice reverse slice'
        .split(' ')
        .map((name) => `((o) => [[].${name}.call(o, 1, 1), o])({ 0: 'a', 2: 'c', length: 3 })`),
    ]);
  });

  it('on strings', () => {
    const texts = ["''", "' aXb,aXb 😀 Éß '"];
    expectSameAsNode([
      ...calls(
        texts,
        'at charAt charCodeAt codePointAt slice substring substr padStart padEnd repeat concat trim toUpperCase toLowerCase',
        POSITIONS,
      ),
      ...calls([...texts, "'ab'.repeat(200) + 'X'"], 'indexOf lastIndexOf includes startsWith endsWith', [
        "'X'",
        "''",
        "'', 99",
        "'aX', 2",
        "'b', -1",
        '',
        '/a/',
      ]),
      ...calls(texts, 'split replace replaceAll', [
        "'X', 1",
        "''",
        "'', 3",
        '',
        "'X', '[$&$`$$$1$]$'",
        "'a', (m, i) => m + i",
      ]),
    ]);
  });

  it('on numbers, bigints, objects, collections, JSON, dates and bytes', () => {
    expectSameAsNode([
      ...calls(['255', '1.5', '-0', 'NaN', '10n ** 30n'], 'toString toFixed', ['', '2', '16', '1']),
      ...calls(
        ['new Set([1, 2, 2n, 0.5])'],
        'union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom',
        ['new Set([2n, 9])', 'new Set([9, 0.5, 2n, 2, 1])', '[]'],
      ),
      ...calls(
        ["new Map([[1, 'a'], [1n, 'b'], ['1', 'c'], [NaN, 'd'], [-0, 'e']])"],
        'get has delete set clear',
        ['1', '1n', "'1'", 'NaN', '0', '2'],
      ),
      ...calls(
        ['Object'],
        'keys values entries assign getOwnPropertyNames getOwnPropertyDescriptors freeze fromEntries',
        ['{ b: 1, 2: 2 }, { c: 3 }', "'ab'", '[[1, 2]]', 'null'],
      ),
      ...calls(['JSON'], 'stringify', [
        '{ a: [1, , () => 1, NaN], b: {}, c: undefined, d: "\\n\\ud800" }, null, 2',
        '{ a: 1, b: 2 }, ["b"]',
        '{ a: new Date(0), b: Object(1) }',
        '[1], (k, v) => (k ? v + 1 : v)',
        '1n',
        '',
      ]),
      ...calls(
        ['new Date(1700000000123)', 'new Date(NaN)'],
        'toISOString toJSON toUTCString getUTCDay setUTCMonth',
        ['3'],
      ),
      'JSON.parse(\'{"a":[1,2],"b":3}\', (k, v) => (v === 3 ? undefined : v))',
      "['2020-02-29', '2020-02-29T01:02:03.4+05:30', '2020-13'].map(Date.parse)",
      '((m, seen) => { for (const [k] of m) { seen.push(k); m.delete(k); if (k < 5) m.set(k + 2, 0) } return seen })(new Map([[0, 0], [1, 0]]), [])',
      "[...new TextEncoder().encode('aé€😀\\ud800')]",
      'new TextDecoder().decode(Uint8Array.of(0xef, 0xbb, 0xbf, 0x61, 0xe2, 0x82, 0xff, 0xed, 0xa0, 0x80, 0xf0, 0x9f, 0x98, 0x80))',
      '((d) => [0xe2, 0x82, 0xac].map((b) => d.decode(Uint8Array.of(b), { stream: true })))(new TextDecoder())',
      '[(-7n) ** 3n, 5n >> 1n, 5n << -1n, BigInt.asIntN(8, 255n), BigInt("0x10"), 1n == "1", 2n > "1", parseInt("z", 36)]',
      '((e) => { e.name = "Mine"; return [`${e}`, e.cause] })(new RangeError("m", { cause: 1 }))',
      '((o) => { o.toString = () => "own"; o.constructor = 1; return `${o}` })({})',
      '[1, 2, 3].values().map((x) => x * 2).drop(1).toArray()',
      'Object.groupBy([1, 2, 3], (x) => x % 2)',
      'function (a, b) { return [this, a, b] }.bind(1, 2)(3)',
    ]);
  });

  it('on the special cases and the exact results of powers', () => {
    const values = ['NaN', 'Infinity', '-Infinity', '0', '-0', '1', '-1', '4', '-4', '0.5', '1024', '-1074'];
    const exact = values.flatMap((base) =>
      values
        .filter((power) => !/^(-1074)$/.test(base) && !(base === '0.5' && power === '0.5'))
        .map((power) => `(${base}) ** ${power}`),
    );
    expectSameAsNode([
      ...exact,
      '10 ** 15',
      'Math.log2(8)',
      'Math.log10(1e15)',
      'Math.cbrt(27)',
      'Math.hypot(3, 4)',
      'Math.log(0)',
    ]);
  });

  it('to within the last place on other powers and logarithms', () => {
    const inputs = fc.sample(fc.double({ min: 1e-3, max: 300, noNaN: true }), { seed: 1, numRuns: 200 });
    const body =
      'return argument.flatMap((x) => [Math.exp(x), Math.log(x), Math.log10(x), Math.cbrt(x), x ** 7.3])';
    const expected = new Function('argument', body)(inputs);
    evaluate(body, { argument: inputs }).forEach((value, index) => {
      expect(Math.abs(value - expected[index]), inspect(expected[index])).to.be.at.most(
        Math.abs(value) * 2 * Number.EPSILON,
      );
    });
  });
});
