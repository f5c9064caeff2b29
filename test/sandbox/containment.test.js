import { expect } from 'chai';
import { GasMeter } from '../../runtime/store/gas.ts';
import { createSandbox, describeOnEngines, evaluate, moduleOf, run } from './support.js';

const failureOf = (body, options) => run(moduleOf(body), { gasLimit: 1_000_000, ...options }).error;

const BIG = "const big = 'x'.repeat(2e6);";
/** Takes most of the memory at once, so that a test need not take long to use up the rest. */
const NEARLY_FULL = 'new ArrayBuffer(255e6);';
/** A function of the engine's that costs nothing, and as a `next` never ends. */
const FREE = 'const next = Object.getOwnPropertyDescriptor(Array, Symbol.species).get;';
const MANY_VARIABLES = Array.from({ length: 5000 }, (_, index) => `v${index} = n`).join(',');

/** Each must end with OUT_OF_GAS. */
const ENDLESS = {
  'includes on an array-like': 'Array.prototype.includes.call({ length: 2 ** 33 }, 1)',
  'a length that grows once it is priced':
    'let n = 0; [].indexOf.call({ get length() { return n++ ? 2 ** 50 : 1e12 } }, 1)',
  'comparing long strings': `${BIG} const other = 'x'.repeat(2e6); for (;;) big === other`,
  'ordering long strings': `${BIG} for (;;) big < big`,
  'a switch on long strings': `${BIG} const other = 'x'.repeat(2e6); for (;;) switch (big) { case other: }`,
  'reading a long string as a number': "const text = '0'.repeat(2e6); for (;;) text | 0",
  'storing a long string in a typed array':
    "const text = '0'.repeat(2e6), a = new Uint8Array(1); for (;;) a[0] = text",
  'a quadratic search': "const a = 'a'.repeat(2e6); a.lastIndexOf('a'.repeat(1e6) + 'b')",
  'dividing large bigints': 'const a = 1n << 65000n, b = (1n << 30000n) + 1n; for (;;) (a % b) < 0n',
  'bigint keys that share their lowest word':
    'const m = new Set(); for (let i = 0n; i < 30000n; i++) m.add(i << 64n); for (;;) m.has(0n)',
  'an iterator made only of built-ins':
    'for (const x of { [Symbol.iterator]: () => ({ next: Number.bind(0, 1).call.bind(Object, 0, {}) }) });',
  'dropping from an iterator whose steps are free': `${FREE} Iterator.prototype.drop.call({ next }, 1e8).next()`,
  'a free callback on such an iterator': `${FREE} Iterator.prototype.forEach.call({ next }, next)`,
  'a filter that passes nothing': `${FREE} Iterator.prototype.filter.call({ next }, Function.prototype).next()`,
  'catching the end of the gas': 'for (;;) try { for (;;); } catch {}',
  'a finally that returns': 'try { for (;;); } finally { return 1 }',
  "an iterator's return, whose throw the engine swallows":
    'try { for (const x of { [Symbol.iterator]: () => ({ next: () => ({}), return() { for (;;); } }) }) throw 1 } catch {} return 1',
};

/** Each must end with LIMIT, and a message that has these words. */
const LIMITED = {
  'a string may have': [
    "'x'.repeat(2e8).split('')",
    "let s = 'x'; for (;;) s += s",
    "''.padEnd(2 ** 29)",
    "let a = ['x']; for (let i = 0; i < 60; i++) a = [a, a]; JSON.stringify(a.map(() => 'x'.repeat(3e6)))",
  ],
  'a bigint may have': [
    '7n ** 30000000n',
    '1n << 1000000000n',
    '1n >> -1000000000n',
    'let n = 3n; for (;;) n *= n',
    'BigInt.asUintN(2 ** 30, -1n)',
    "BigInt('9'.repeat(1e6))",
  ],
  'may allocate at most': [
    'new Array(1e8).fill(1.5)',
    'const a = []; a.length = 2 ** 32 - 1; a.indexOf(1)',
    "const a = []; [a['length']] = [3e7]",
    "Object.defineProperty([], 'length', { value: 3e7 })",
    'Object.assign([], { length: 3e7 })',
    "Reflect.set({}, 'length', 3e7, [])",
    '[][3e7] = 1',
    `${NEARLY_FULL} new Uint8Array({ valueOf: () => 1, length: 2 ** 40 })`,
    'new Float64Array(2 ** 28)',
    'Object.keys(new Uint8Array(1e8))',
    'for (const key in new Uint8Array(1e8));',
    '({ ...new Uint8Array(1e8) })',
    `${NEARLY_FULL} [...{ [Symbol.iterator]: () => ({ next: ((step) => () => step)({}) }) }]`,
    'const kept = []; for (;;) kept.push({ 1000: 1 })',
    `${NEARLY_FULL} ${BIG} const kept = []; for (;;) { const s = big + kept.length; s[0]; kept.push(s) }`,
    `${NEARLY_FULL} const text = 'x'.repeat(2e4), o = {}; for (let i = 0; i < 1000; i++) o[text.slice(i, 16000)] = 1`,
    `${NEARLY_FULL} let last; for (;;) { const step = [].values().next(); step.value = last; last = step }`,
  ],
  'nested too deeply': [
    'function f() { f() } f()',
    'function f(a = f()) {} f()',
    'const o = {}; function f({ x } = o) {} Object.defineProperty(o, "x", { get: f }); f()',
    'function* f(a = f()) {} f()',
    'class A { x = new A() } new A()',
    'const o = { get x() { return this.x } }; o.x',
    'const o = { valueOf: () => o + 1 }; o + 1',
    'function* g() { yield* g() } g().next()',
    'function f() { try { return 1 } finally { f() } } f()',
    'function f() { for (const x of { [Symbol.iterator]: () => ({ next: () => ({}), return: f }) }) return {} } f()',
    'let f = () => 1; for (let i = 0; i < 1e4; i++) f = f.bind(); f()',
    'let a = []; for (let i = 0; i < 1e5; i++) a = [a]; JSON.stringify(a)',
    'let a = []; for (let i = 0; i < 1e5; i++) a = [a]; a.flat(Infinity)',
    'let a = []; for (let i = 0; i < 1e5; i++) a = [a]; a.join()',
    "JSON.parse('['.repeat(1e5) + ']'.repeat(1e5), (key, value) => value)",
    'let i = [1].values(); for (let n = 0; n < 1e5; n++) i = i.drop(0); i.next()',
    'const a = new Array(5e4).fill(0); function f() { f(...a) } f()',
    'Math.max.apply(null, { length: 1e6 })',
    `function f(n) { let ${MANY_VARIABLES}; return f(n) + v1 } f(1)`,
    'const o = {}; Object.defineProperty(o, "join", { get: Array.prototype.toString }); o.join',
    'const o = { [Symbol.hasInstance]: () => o instanceof o }; o instanceof o',
    'function f(n) { return n ? f(n - 1) : host(1) } f(1000)',
  ],
  'a prototype chain may have': [
    'let o = {}; for (;;) o = Object.create(o)',
    'let o = {}; for (;;) o = { __proto__: o }',
    'let o = {}; for (;;) { const root = {}; Object.setPrototypeOf(o, root); o = root }',
    'let o = {}; function F() {} for (;;) { F.prototype = o; o = new F() }',
    'let A = class {}; for (;;) A = class extends A {}',
  ],
  'a key may have': ["({})['x'.repeat(20000)]", "new Map().set('x'.repeat(20000), 1)"],
};

describeOnEngines('a hostile program', ({ engine, evaluate }) => {
  const outcomeOf = (body, options) => failureOf(body, { engine, ...options });

  for (const [name, body] of Object.entries(ENDLESS)) {
    it(`runs out of gas: ${name}`, () => {
      expect(outcomeOf(body, { gasLimit: 100_000 })?.code).to.equal('OUT_OF_GAS');
    });
  }

  it('can keep nothing for its next call', () => {
    const sandbox = createSandbox();
    const body = `
      const tag = (strings) => strings;
      const places = [Object.prototype, Array.prototype, Math, globalThis, host, tag\`\`, [].values().__proto__, (function* () {}).__proto__];
      const seen = places.filter((place) => 'kept' in place).length;
      for (const place of places) try { place.kept = 1 } catch {}
      return seen;`;
    expect([1, 2].map(() => evaluate(body, { sandbox }))).to.deep.equal([0, 0]);
    sandbox.close();
  });

  it('cannot make code from text', () => {
    for (const maker of ['(() => {})', '(function* () {})', '(async () => {})']) {
      expect(outcomeOf(`${maker}.constructor('return 1')`).message).to.include('cannot make code from text');
    }
  });
});

describe("a program that goes after jit's own limits", () => {
  for (const [words, bodies] of Object.entries(LIMITED)) {
    for (const body of bodies) {
      it(`meets a limit that it cannot catch: ${body.slice(0, 80)}`, () => {
        // With room for what a call that allocates much pays beside its load.
        const error = failureOf(`try { ${body} } catch {} return 1`, { gasLimit: 1_020_000 });
        expect(error?.code, error?.message).to.equal('LIMIT');
        expect(error.message).to.include(words);
      });
    }
  }

  it('cannot put a private field on a built-in', () => {
    const body = 'class A extends function (o) { return o } { #x } new A(Object.prototype)';
    expect(failureOf(body).message).to.include('not extensible');
  });

  it("gets the metered iterator on `arguments`, not the engine's", () => {
    const body =
      'const own = (list) => list[Symbol.iterator] === [].values; function f() { return own(arguments) } function* g(a = own(arguments)) { yield a } return [f(), ...g()]';
    expect(evaluate(body)).to.deep.equal([true, true]);
  });

  // The engine would convert a long string there as well, and nothing would pay for it.
  const unconverted = {
    "a typed array's own length":
      "for (const x of Object.defineProperty(new Uint8Array(2), 'length', { value })) seen.push(x)",
    "the length of a generator's arguments":
      'function* g(a = (arguments.length = value), ...rest) { seen.push(...rest) } g(undefined, 0, 0).next()',
    'a missing element, set on another object':
      'Reflect.set(new Uint8Array(1), 5, value, seen); seen.push(0, 0)',
  };
  for (const [what, body] of Object.entries(unconverted)) {
    it(`cannot make the engine convert ${what}`, () => {
      const setup = "const seen = [], value = { valueOf: () => (seen.push('converted'), 0) };";
      expect(evaluate(`${setup} ${body}; return seen`)).to.deep.equal([0, 0]);
    });
  }

  it('cannot store to a typed array through an heir', () => {
    for (const body of [
      'Object.create(view)',
      '({ __proto__: view })',
      'Object.setPrototypeOf({}, view)',
      '(function () {}).prototype = view',
    ]) {
      expect(failureOf(`const view = new Uint8Array(1); ${body}`)?.message).to.include(
        'cannot be a prototype',
      );
    }
  });

  it('is refused for a tree that is far deeper than its parentheses', () => {
    let sum = 'a';
    for (let level = 0; level < 100; level++) sum = `(${sum}${'+a'.repeat(150)})`;
    for (const body of [`return ${sum}`, `return -${sum}`, `return (a) => ${sum}`, `return 1 === ${sum}`]) {
      const { code, message } = failureOf(body);
      expect([code, message.includes('nested more than')]).to.deep.equal(['REJECTED_CODE', true]);
    }
  });

  it('is refused for code that metering makes far longer than loading is paid for', () => {
    const { code, message } = failureOf('a[a]++;'.repeat(1000));
    expect([code, message.includes('times as long')]).to.deep.equal(['REJECTED_CODE', true]);
  });

  describe('that spends much native stack for each counted frame', () => {
    const diving = (step) =>
      `let n = 0; const o = { get x() { if (++n < argument) return { ...o }; ${step} } }; o.x;`;
    // The padding keeps it within the limit on growth.
    const deep = (code) => `function deep(a) { if (a) return 1; ${code} } /*${' '.repeat(5000)}*/`;

    it('leaves the engine room to compile a deep function', () => {
      const body = `${deep(`${'a[a] %= '.repeat(390)} a`)} ${diving('deep(1)')} return 'done';`;
      expect(evaluate(body, { argument: 1700 })).to.equal('done');
    });

    it('gets the same answer from a deep callee, warm or cold', () => {
      const [first, second] = [createSandbox(), createSandbox()];
      const callee = moduleOf(deep(`${'for ([a] of a) '.repeat(390)} Date;`));
      const answerAt = (argument, sandbox) => {
        let answer;
        const call = (_operation, request) => {
          const gas = new GasMeter(1e6);
          const payToLoad = () => gas.consumeOnce('callee', 100_000, 'loading', 0.1);
          payToLoad();
          const { error } = run(callee, { sandbox, owner: 'callee', gas });
          payToLoad();
          answer = `${error?.message ?? 'ran'}, loads paid: ${Math.floor(gas.used / 100_000)}`;
          if (error) answer += `, gas: ${gas.used}`;
          return request;
        };
        evaluate(diving('host(1)'), { sandbox, argument, host: { call } });
        return answer;
      };
      const [cold, shallow, warm] = [320, 80, 320].map((depth) => answerAt(depth, first));
      // The process has compiled the source by now, but this sandbox has no isolate for it.
      const compiled = answerAt(320, second);
      for (const sandbox of [first, second]) sandbox.close();
      expect(cold).to.include('nested too deeply to load').and.include('loads paid: 2');
      expect([shallow, warm, compiled]).to.deep.equal(['ran, loads paid: 1', cold, cold]);
    });
  });
});

describeOnEngines('what could differ between nodes', ({ engine, evaluate }) => {
  const outcomeOf = (body, options) => failureOf(body, { engine, ...options });

  it('is pinned for the bits of NaN', () => {
    const bits = evaluate(`
      const odd = new Float64Array(new BigUint64Array([0xfff8000000000123n]).buffer);
      const nan = odd[0], one = () => new Float64Array(1);
      const stored = one(), unpacked = one(), defined = one(), viewed = one(), copied = one();
      stored[0] = nan;
      [unpacked[0]] = [nan];
      Object.defineProperty(defined, 0, { value: nan });
      new DataView(viewed.buffer).setFloat64(0, nan, true);
      copied.set([{ valueOf: () => nan }]);
      const all = [stored, unpacked, defined, viewed, copied, one().fill(nan), Float64Array.of(nan), odd.map((x) => x), one().with(0, nan), new Float64Array(new Float32Array(new Uint32Array([0xffc00001]).buffer))];
      return all.map((array) => new BigUint64Array(array.buffer)[0]);`);
    expect(new Set(bits)).to.deep.equal(new Set([0x7ff8000000000000n]));
  });

  it('is pinned for the bits of NaN that a hot loop moves through a DataView', () => {
    const body = `const view = new DataView(new ArrayBuffer(24));
      view.setBigUint64(0, 0xfff8000000000123n);
      let wrong = 0;
      for (let n = 0; n < argument; n++) {
        view.setFloat64(8, view.getFloat64(0));
        view.setFloat32(16, view.getFloat32(0));
        wrong |= (view.getInt32(8) ^ 0x7ff80000) | view.getInt32(12) | (view.getInt32(16) ^ 0x7fc00000);
      }
      return wrong;`;
    expect(evaluate(body, { argument: engine === 'jit' ? 500_000 : 10 })).to.equal(0);
  });

  it("is hidden for an error's words and stack, and for a function's source", () => {
    const seen = evaluate(
      'try { null.secret } catch (e) { return [e instanceof TypeError, e.message, e.stack, `${() => secret}`] }',
    );
    expect(seen[0]).to.equal(true);
    expect(seen.join()).to.not.match(/secret|\n/);
  });

  it('is pinned for an iterator helper that is entered while it closes', () => {
    const body = `
      let seen;
      const source = { next: () => ({}), return() { try { helper.next() } catch (e) { seen = e.name } return {} } };
      const helper = Iterator.prototype.map.call(source, Number);
      helper.next();
      helper.return();
      return seen;`;
    expect(evaluate(body)).to.equal('TypeError');
  });

  it('reaches the log alone', () => {
    const error = outcomeOf('\nnull.secret');
    expect(error.message).to.not.include('secret');
    expect(error.detail).to.include("'secret'").and.include('module:2');
  });
});
