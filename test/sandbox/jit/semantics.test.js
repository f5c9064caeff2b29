// What the compiler rearranges, and what the realm writes out for itself, must mean what it means in Node.
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { evaluate, moduleOf, run } from '../support.js';

const repeated = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');

function itIsAsInNode(cases) {
  for (const [name, body] of Object.entries(cases)) {
    it(name, () => {
      const attempt = `try { return JSON.stringify((() => { ${body} })()); } catch (e) { return e.name; }`;
      const expected = runInNewContext(`(() => { 'use strict'; ${attempt} })()`);
      expect(expected).to.be.a('string').and.not.equal('SyntaxError');
      expect(evaluate(attempt, { engine: 'jit' })).to.equal(expected);
    });
  }
}

describe("on jit, a function's parameters", () => {
  itIsAsInNode({
    'are shared with their closures when the body declares another again':
      'function f(total = 0, read = () => total, z = 0) { var z; total = 5; return read(); } return f();',
    'see what their closures assign':
      'function f(a, set = () => (a = 2), z = 0) { var z; set(); return a; } return f(1);',
    'are copied into a var of the same name':
      'function f(a, read = () => a) { var a; const first = a; a = 2; return [first, a, read()]; } return f(1);',
    'are copied into a var in a pattern, a block or a loop':
      'function f(a, b, c, read = () => [a, b, c]) { const first = [a, b, c]; { var [a] = [7]; } for (var b of [8]); for (var { length: c } in { k: 0 }); return [first, a, b, c, read()]; } return f(1, 2, 3);',
    'are not copied for a let of the same name in a block':
      'function f(a, read = () => a) { { let a = 3; } try { throw 0; } catch (a) {} a = 2; return read(); } return f(1);',
    'are not replaced by a function of the same name':
      'function f(a, read = () => a) { function a() {} return [typeof a, read()]; } return f(1);',
    'do not see what the body declares':
      'const x = 1; const f = (a, read = () => [a, x]) => { const x = 2; a = x; return read(); }; return f(0);',
    'behave alike in a generator, a method and a constructor':
      'const all = []; function* g(a, r = () => a, z) { var z; a = 1; yield r(); } class A { constructor({ a }, r = () => a, z) { var z; a = 2; all.push(r(), new.target === A); } m([a], r = () => a, ...z) { var z; a = 3; return r(); } } return [...g(), new A({}).m([]), all];',
  });
});

describe('on jit, variables that are too many for registers', () => {
  const many = (prefix, value = (n) => n) =>
    repeated(2400, (n) => `${prefix}${n} = ${value(n)}, `) + `${prefix} = 0`;
  itIsAsInNode({
    'keep their values in a generator': `function* g() { let ${many('v')}; yield v2399++; { const ${many('w')}; yield w2300; } yield v2399; } return [...g()];`,
    'are new in each pass, and not usable before their declaration': `const all = []; for (let i = 0; i < 2; i++) { try { v2399; } catch (e) { all.push(e.name); } let ${many('v', () => 'i')}, last; all.push(last, (last = v2399)); } return all;`,
    'stay apart from others of their name': `let v2399 = 'outer'; switch (1) { case 1: let ${many('v')}; case 2: v2399++; } return v2399;`,
  });
});

describe("on jit, a loop's variables", () => {
  itIsAsInNode({
    'are not yet usable in the subject of for…of': 'const x = [[1]]; for (const [x] of x) return x;',
    'are not yet usable in the subject of for…in': 'const x = { a: 1 }; for (let [x] in x) return x;',
    'stay unusable for a closure in the subject':
      'let x = 1, read; for (const [x] of ((read = () => x), [[2]])); return read();',
    'leave labels and shadowing in the subject alone':
      'const all = []; a: b: for (const [x] of [1, 2].map((x) => [x])) { for (;;) { all.push(x); continue a; } } return all;',
  });
});

describe('on jit, JSON', () => {
  const sources = (text, edit = '') =>
    `const seen = []; JSON.parse(${JSON.stringify(text)}, function (key, value, context) { ${edit} seen.push([key, context]); return value; }); return seen;`;
  itIsAsInNode({
    'tells a reviver the digits of a large number':
      "return JSON.parse('[9007199254740993]', (key, value, context) => (key === '0' ? context.source : value))[0];",
    'tells it the text of every primitive': sources(
      ' { "a" : [ 1.0 , -0, 1e3,true,\tnull\n, [], {} ], "b\\"\\\\": "\\u0041,]\\"", "": {"__proto__":2, "7":3} } ',
    ),
    'tells it the text of a lone value': sources(' 12.50 '),
    'tells it the last of keys that are alike': sources(
      '{"a":[1.0,{"b":2}],"c":3,"\\u0061":[1.00],"c":{"d":4}}',
    ),
    'tells it nothing of what it has replaced': sources(
      '[0, 1.0, 2.0, [3], [4]]',
      "if (key === '0' && value === 0) { this[1] = 1; this[2] = 5; this[3] = [3]; this[4].push(6); }",
    ),
    'writes raw text back':
      "const raw = JSON.rawJSON('9007199254740993'); return [JSON.stringify({ a: [raw] }, null, 1), JSON.isRawJSON(raw), JSON.isRawJSON({ __proto__: null, rawJSON: '1' })];",
    'refuses raw text that is no primitive': "try { JSON.rawJSON('[1]'); } catch (e) { return e.name; }",
  });
});

describe('on jit, an instance of a class that extends a built-in', () => {
  itIsAsInNode({
    'is copied by RegExp':
      "class W extends RegExp {} const w = new W('a'), r = /a/; return [RegExp(w) === w, RegExp(w).source, RegExp(r) === r];",
    'gives Date its time': 'return new Date(new (class extends Date {})(1234)).getTime();',
    'is unboxed by JSON':
      'return JSON.stringify([Number, String, Boolean].map((Kind) => new (class extends Kind {})(7)));',
  });
});

describe("on jit, the realm's bookkeeping cannot be seen", () => {
  const LONG = 'const a = Array(400);';
  itIsAsInNode({
    'in the indices of an object':
      'const o = {}, p = { 4294967294: 1 }; o[50] = p[50] = 1; o[7] = 2; delete o[7]; return [Reflect.ownKeys(o), p];',
    'in an array that cannot grow': `${LONG} Object.preventExtensions(a); try { a[900] = 1; } catch {} return a.length;`,
    'in an array whose prototype takes the store': `${LONG} Object.setPrototypeOf(a, { set 900(v) {} }); a[900] = 1; return a.length;`,
    'in a store that starts elsewhere': `${LONG} Reflect.set(Object.freeze({ 900: 0 }), 900, 1, a); const o = { __proto__: { set 901(v) {} }, m() { super[901] = 1; } }; o.m.call(a); return a.length;`,
    'in a definition that is refused': `${LONG} try { Object.defineProperty(a, 900, { get: 1 }); } catch {} return a.length;`,
    'in the numbers that are stored':
      "let z = -0, h = 0.5; const o = { z, n: NaN, ['w']: h + h, big: 2 ** 31 }; o.y = z; o['x' + 1] = z; return [1 / o.z, 1 / o.y, 1 / o.x1, o.n, o.w, o.big].map(String);",
    'in a constructor that returns a built-in or a frozen object':
      'class A extends Object { #m() {} constructor() { super(); return Object.freeze(this); } } function F() { return Math; } return [Object.isFrozen(new A()), new F() === Math, new Object(Math) === Math];',
  });
});

describe('on jit, the parser', () => {
  const clashes = ['{ { var a; } let a; }', '{ let a; { var a; } }', '{ { var a; } function a() {} }'];
  const apart = ['{ var a; } { let a; }', 'var a; { let a; }', '{ (() => { var a; }); let a; }'];
  it('finds a var and a let of one name in the same scopes as Node', () => {
    const codes = [...clashes, ...apart].map((body) => run(moduleOf(body)).error?.code);
    expect(codes).to.deep.equal([...clashes.map(() => 'REJECTED_CODE'), ...apart.map(() => undefined)]);
  });

  it('takes a class of 10,000 members, and no more', () => {
    const body = (count) =>
      `return new (class { ${repeated(count - 1, (n) => `#f${n};`)} last = 7; })().last;`;
    expect(evaluate(body(10_000))).to.equal(7);
    expect(run(moduleOf(body(10_001))).error.message).to.include('at most 10000 members');
  });
});

describe('on jit, toLocaleString', () => {
  it('is absent from every kind of value', () => {
    const values = "[{}, [], 1, 1n, '', new Date(0), new Uint8Array(), () => {}]";
    expect(
      evaluate(`return ${values}.filter((value) => value.toLocaleString !== undefined).length`),
    ).to.equal(0);
  });
});
