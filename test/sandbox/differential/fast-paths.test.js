// The short ways that each engine takes for usual values must give what Node gives, on both sides of each one's edge.
import { expect } from 'chai';
import { describeOnEngines } from '../support.js';
import { sameAsNode } from './support.js';

const literal = (text) =>
  JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const ODD_UNITS = [...'"\\\n\0\x1f !#[]\x7f\x80\xff\u03b1\ud7ff', '\ud800', '\u{1f600}'];
/** Around the ends of words of eight bytes, and around the lengths at which a text is searched in another way. */
const TEXTS = [0, 6, 7, 8, 14, 95].flatMap((length) => [
  'a'.repeat(length),
  ...ODD_UNITS.flatMap((unit) => ['a'.repeat(length) + unit, `${'a'.repeat(length)}${unit}bcdefghij`]),
]);

const DATA = [
  '{}',
  '[]',
  '[[], {}, [{}], { a: [] }]',
  '{ a: 1, b: -0, c: 1.5, d: NaN, e: -Infinity, f: true, g: false, h: null, i: -7, j: 1e21 }',
  '{ a: undefined, b: 1, c: undefined }',
  '{ a: undefined }',
  '[undefined, 1, undefined]',
  '{ a: 1, b() {}, c: Symbol(), [Symbol()]: 1, d: 2 }',
  '[() => 1, Symbol()]',
  '{ b: 1, 2: 2, 1: 3 }',
  '{ b: 1, 4294967294: 2, 2147483648: 3, "1a": 4 }',
  '{ "": 1, "\\u00e9": 2, "\\u03b1": 3, "a\\"b": 4, after: "plain" }',
  '{ a: "plain", b: "\\u03b1", c: "plain again" }',
  '{ a: "x".repeat(600) + "y".repeat(600), b: "abcdefghij".repeat(200).slice(3, 1500), c: ("z".repeat(2000) + "\\n").slice(0, 2000) }',
  '[1, , 3]',
  'Object.assign([1, 2], { length: 4 })',
  'Object.assign([1, 2], { extra: 3 })',
  'Object.freeze([1, { a: 2 }])',
  'Object.defineProperty([1, 2], 0, { get: () => 7 })',
  '((o) => (delete o.b, o))({ a: 1, b: 2, c: 3 })',
  '((o) => (delete o.a, (o.a = 4), o))({ a: 1, b: 2 })',
  'Object.defineProperty({ a: 1 }, "hidden", { value: 2 })',
  '((n) => ({ a: "first", get b() { return ++n; }, get c() { return ++n; } }))(0)',
  '{ a: 1, get b() { delete this.c; this.d = 1; return 2; }, c: 3 }',
  '{ a: "before", b: { toJSON: (key) => key + "!" } }',
  '[0, Object.defineProperty({ a: 1 }, "toJSON", { value: (key) => key })]',
  '[Object.assign([1], { toJSON: () => 2 })]',
  '[Object.create(Object.create({ toJSON: () => 3 }))]',
  '[{ toJSON: 1 }]',
  '{ toJSON: () => ({ a: 1, toJSON: () => 2 }) }',
  '[Object.assign(Object.create({ inherited: 1 }), { own: 2 }), Object.create(null)]',
  '[new (class { #hidden = 1; shown = 2; get accessor() { return 3; } })()]',
  '[new (class extends Array {})(1, 2)]',
  '["text", new Number(1), new String("s"), new Boolean(false)]',
  '["text", new Date(0), new Map([[1, 2]]), new Uint8Array(2), /a/, new Error("e")]',
  '[(function () { return arguments; })(1, 2)]',
  '[JSON.rawJSON("1e1000")]',
  '{ a: 1n }',
  '[2n ** 200n]',
  '((shared) => [shared, { shared }])({ a: 1 })',
  '((o) => (o.list.push(o, o), o))({ list: [] })',
  ...[15, 16, 17].map((depth) => `${'['.repeat(depth)}{ a: 1 }${']'.repeat(depth)}`),
];

const DOCUMENTS = ['"', '"abc', '"abcdefgh', '"abc\\', '{"a":"b"', '"a""b"', '"abc"x', '["a" ,"", "b"] '];

/** Of 1 to 13 limbs, with every carry and borrow that there can be, and with none. */
const BIGINTS = [31, 96, 127, 128, 160, 255, 256, 257, 400, 512].flatMap((bits) => [
  `(2n ** ${bits}n - 1n)`,
  `(-(3n ** ${Math.floor(bits / 1.585)}n))`,
]);

describeOnEngines('short ways', ({ engine, evaluate }) => {
  const same = sameAsNode(engine);

  it('write and read texts in JSON', () => {
    const list = `[${TEXTS.map(literal)}]`;
    same([
      `${list}.map((text) => JSON.stringify({ [text]: text }))`,
      `${list}.map((text) => JSON.parse(JSON.stringify({ text })))`,
      `${list}.map((text) => attempt(() => JSON.parse('"' + text + '"')))`,
    ]);
    same(DOCUMENTS.map((text) => `JSON.parse(${literal(text)})`));
    same(['JSON.parse(\'["abc", {"key": ""}]\', (key, value, { source }) => source ?? value)']);
  });

  // Node's own parser can get these wrong, so each key is expected to come back as it was written.
  it('read keys with escapes, whatever keys were read before', () => {
    const keys = [...TEXTS, '\\', '\n', 'a\\t', 'a\tb', '\\u', '\0a'];
    const body = `const kept = [];
      for (const key of [${keys.map(literal)}]) {
        // Objects of a size that no other has start from a shape of their own.
        const rest = Array.from({ length: 40 + (kept.length >> 2) % 60 }, (_, n) => ',"k' + n + '":0').join('');
        for (const each of [JSON.stringify(key).slice(1, 1 + key.length), key])
          kept.push(JSON.parse('{' + JSON.stringify(each) + ':0' + rest + '}'));
      }
      return JSON.stringify(kept.filter((_, at) => at % 2).map((object) => Object.keys(object)[0]));`;
    expect(JSON.parse(evaluate(body, { gasLimit: 1e9 }))).to.deep.equal(keys);
    const text =
      ' { "\\n" : [ 1.5, { }, [ ], { "2": null, "1": "]", "__proto__": true } ] , "a": -0, "\\u0061": [[2]] } ';
    same([`JSON.parse(${literal(text)})`, `JSON.parse(${literal(text)}, (key, value) => value ?? key)`]);
  });

  it('write data in JSON', () => {
    same(
      ['', ', null, 2', ', null, ""', ', ["b", "a"]', ', (key, value) => value'].flatMap((rest) =>
        DATA.map((value) => `JSON.stringify(${value}${rest})`),
      ),
    );
  });

  it('leave the values that JSON has written intact', () => {
    same([
      `((value) => { for (let n = 0; n < 50; n++) { JSON.stringify(value); ('other' + n).repeat(9); } return value; })(
        { ['k\\n' + 1]: 'escaped\\n' + 1, ['plain' + 1]: ['plain' + 2, 'x'.repeat(600) + 'y'.repeat(600)] })`,
    ]);
  });

  it('multiply, divide and add bigints', () => {
    const operations =
      'a * b, a * b * a / b, (a * a + 1n) % b, a + b, a - b, a & b, a >> 70n, a < b, a === b';
    same(BIGINTS.map((a) => `((a) => [${BIGINTS}].map((b) => [${operations}].join()))(${a})`));
  });

  it('compare texts', () => {
    same([
      `[0, 7, 8, 9, 16, 23].flatMap((at) => ['a', 'b', '\\u00ff'].map((unit) => {
        const [one, other] = ['b', unit].map((middle) => 'x'.repeat(at) + middle + 'y'.repeat(23 - at));
        return [one === other, one < other, one > other, new Set([one]).has(other)];
      }))`,
    ]);
  });

  it('write a key of a Map that has just been read', () => {
    const steps = [
      'm.get("a")',
      'm.has("b")',
      'm.set("a", n++)',
      'm.set("b", n++)',
      'm.delete("a")',
      'm.clear()',
    ];
    same([
      `((steps) => Array.from({ length: 6 ** 4 }, (_, order) => {
        const m = new Map();
        for (let left = order, n = 0; n < 4; left = Math.floor(left / 6)) steps[left % 6](m, n++);
        return [...m].join();
      }).join('|'))([${steps.map((step) => `(m, n) => ${step}`)}])`,
    ]);
  });

  it('put sorted elements back', () => {
    same(
      [
        '[3, 1, 2, 9, 8, 7, 6, 5, 4, 0.5]',
        '[3, , undefined, 1]',
        'Object.freeze([2, 1])',
        'Object.seal([2, 1])',
        '{ length: 2, 0: 2, 1: 1 }',
      ].flatMap((list) =>
        // QuickJS does not store an element that has kept its place, so it leaves holes in a list that was cut.
        ['', 'list[12] = 0,', ...(engine === 'jit' ? ['list.length = 1,'] : [])].map(
          (edit) => `((list) => [].sort.call(list, (a, b) => (${edit} a - b)))(${list})`,
        ),
      ),
    );
  });

  it('read and write a DataView', () => {
    same(
      ['new DataView(new ArrayBuffer(8))', 'new Uint8Array(8)', '{}', '1', 'undefined'].flatMap((view) =>
        [0, 5].map(
          (at) => `((view, { setInt32, getInt16 }) =>
            [setInt32.call(view, ${at}, -2, true), getInt16.call(view, ${at})])(${view}, DataView.prototype)`,
        ),
      ),
    );
  });
});
