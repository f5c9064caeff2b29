import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { FUEL_BY_HEAP } from '../../../runtime/sandbox/interpreter/prices.ts';
import { HOST_PRICES } from '../../../runtime/sandbox/prices.ts';
import { GasMeter } from '../../../runtime/store/gas.ts';
import { ECHO, evaluate, moduleOf, run } from '../support.js';

const interpret = (body, options) => run(moduleOf(body), { engine: 'interpreter', ...options });
const valueOf = (body) => evaluate(body, { engine: 'interpreter' });

describe('a call on the interpreter', () => {
  for (const [name, body, code] of [
    ['gas', 'for (;;);', 'OUT_OF_GAS'],
    ['gas inside a built-in', "/(a*)*b/.test('a'.repeat(40));", 'OUT_OF_GAS'],
    ['stack', 'const dive = () => dive(); dive();', 'LIMIT'],
    ['stack inside a built-in', "JSON.parse('['.repeat(1e5));", 'LIMIT'],
    [
      'stack, by large frames',
      `const dive = () => { var ${Array.from({ length: 2000 }, (_, n) => `v${n}`)}; dive(); }; dive();`,
      'LIMIT',
    ],
    ['memory', 'new ArrayBuffer(2 ** 28 + 2 ** 22);', 'LIMIT'],
    ['room in a string', "let text = 'x'; for (;;) text += text;", 'LIMIT'],
    // At eight bytes an element, these sizes come to about 2^32 or a multiple of it.
    ['memory for a changed array', 'new Array(2 ** 29).with(0, 1);', 'LIMIT'],
    ['memory for a reversed array', 'new Array(2 ** 29 + 1).toReversed();', 'LIMIT'],
    ['memory for a spliced array', 'new Array(2 ** 29 - 1).toSpliced();', 'LIMIT'],
    ['memory for a sorted array', 'new Array(2 ** 31 - 1).toSorted();', 'LIMIT'],
  ]) {
    it(`ends for good when it runs out of ${name}`, () => {
      const calls = [];
      const host = { call: (operation, request) => (calls.push(operation), request) };
      const { error } = interpret(`try { ${body} } catch { host(1); } finally { host(2); return 0; }`, {
        host,
        gasLimit: 1e6,
      });
      expect([error?.code, calls]).to.eql([code, []]);
    });
  }

  it('goes at least as deep as on jit', () => {
    for (const step of [
      'dive()',
      '[0].map(dive)',
      '({ get inner() { return dive(); } }).inner',
      '[...(function* () { yield dive(); })()]',
      'host(1) + dive()',
    ]) {
      const [interpreter, jit] = ['interpreter', 'jit'].map((engine) => {
        let depth;
        const body = `let depth = 0; const dive = () => (++depth % 20 || console.log(depth), ${step}); dive();`;
        const { error } = interpret(body, {
          engine,
          host: { call: (_, request) => request, log: (line) => (depth = Number(line)) },
        });
        expect(error.code).to.equal('LIMIT');
        return depth;
      });
      expect(interpreter, step).to.be.at.least(jit);
    }
  });

  it('frees garbage, cycles too, so only what is live counts as memory', () => {
    expect(
      valueOf(
        'for (let i = 0; i < 5000; i++) { const cycle = [new ArrayBuffer(65536)]; cycle.push(cycle); } return 1;',
      ),
    ).to.equal(1);
  });

  it('keeps the largest heap apart from the stack and from the values that come in', () => {
    const source = `import { host } from 'portcullis/sdk';
      const kept = new ArrayBuffer(8 * 2 ** 20);
      export default () => {
        const last = new Uint8Array(255 * 2 ** 20).subarray(240 * 2 ** 20);
        host(1, 'x'.repeat(5000));
        return last.indexOf(120);
      };`;
    expect(run(source, { engine: 'interpreter' }).value).to.equal(-1);
  });

  for (const value of [
    '{ text, list: [[text + 1], Symbol()] }',
    "[text + '\\ud800']",
    '{ [text]: 1, get fails() { throw text; } }',
    '{ [text]: [text, 1n << 80n, new Uint8Array(900)] }',
  ]) {
    it(`holds on to nothing of ${value} after a host call`, () => {
      const body = `for (let i = 0; i < argument; i++) { const text = 'é'.repeat(900) + i; try { host(1, ${value}); } catch {} }`;
      // A heap that grew would make each round dearer.
      const [one, two, three] = [1000, 1400, 1800].map((argument) => interpret(body, { argument }).gasUsed);
      expect((three - two) / (two - one)).to.be.closeTo(1, 0.01);
      expect((two - one) / 400 / (one / 1000)).to.be.closeTo(1, 0.01);
    });
  }

  it('pays for the pages and the stack that it leaves, or else its caller loads again that much sooner', () => {
    const body = `const dive = (never) => (never ? dive(${'0,'.repeat(500)}) : dive()); dive();`;
    const price = interpret(body).gasUsed;
    // The 4 MiB of stack are a thousand pages.
    expect(price).to.be.above(2500);
    const caller = new GasMeter(1e9);
    caller.consumeOnce('the callee', 0, 'loading', 0.01);
    let calls = 0;
    for (; caller.hasPaid('the callee') && calls < 100; calls++)
      expect(interpret(body, { gas: new GasMeter(600, caller) }).error.code).to.equal('OUT_OF_GAS');
    expect(calls).to.be.closeTo(52_000 / price, 3);
  });

  for (const [end, gasLimit] of [
    ['return 1', 1e6],
    ['null.x', 1e6],
    ['(function dive() { dive(); })()', 1e6],
    ['(function dive() { dive(); })()', 3000],
  ]) {
    it(`accounts for all of ${gasLimit} gas in a profile of ${end}`, () => {
      let total = HOST_PRICES.run;
      const profile = (entries) => entries.forEach(({ gas }) => (total += gas));
      const { gasUsed } = interpret(end, { gasLimit, host: { ...ECHO, profile } });
      expect(gasUsed).to.equal(interpret(end, { gasLimit }).gasUsed);
      expect(total).to.be.closeTo(gasUsed, 3);
    });
  }

  it('keeps apart names whose UTF-8 and Latin-1 are the same bytes', () => {
    const argument = { 'Ã©': 1, é: 2 };
    expect(interpret('return argument;', { argument }).value).to.eql(argument);
    expect(valueOf('const Ãª = 1, ê = 2; return [{ Ãª, ê }, { "Ã©": 1 }.é];')).to.eql([
      { Ãª: 1, ê: 2 },
      undefined,
    ]);
  });

  it('passes on what a getter in its result logs, and no more than the limit', () => {
    const lines = [];
    const host = { log: (line) => lines.push(line) };
    const body = `for (let i = 0; i < argument; i++) console.log('x'.repeat(4095));
      return { get late() { console.log('late'); return 1; } };`;
    expect([interpret(body, { host, argument: 0 }).value, lines.splice(0)]).to.eql([{ late: 1 }, ['late']]);
    expect([interpret(body, { host, argument: 70 }).value, lines.length]).to.eql([{ late: 1 }, 64]);
  });

  it('pays more for the same work once its heap is large', () => {
    const work = 'for (let i = 0; i < argument; i++);';
    const priceOf = (bytes) => {
      const [idle, busy] = [0, 50_000].map(
        (argument) => interpret(`const kept = new ArrayBuffer(${bytes}); ${work}`, { argument }).gasUsed,
      );
      return busy - idle;
    };
    const page = readFileSync(new URL('../../../docs/authors/gas.md', import.meta.url), 'utf8');
    const [, sizes, factors] = /\| Heap, in MiB \|(.*)\|\n.*\n\| Price of computing \|(.*)\|/
      .exec(page)
      .map((row) => row.split('|').map((cell) => parseFloat(cell.replace('more', 'Infinity'))));
    expect(sizes).to.eql(FUEL_BY_HEAP.map(([bytes]) => bytes / 2 ** 20));
    expect(factors).to.eql(
      FUEL_BY_HEAP.map(([, fuel]) => Number((FUEL_BY_HEAP[0][1] / fuel).toPrecision(2))),
    );
    for (const mib of [3, 40])
      expect(priceOf(mib * 2 ** 20) / priceOf(0)).to.be.closeTo(
        factors[sizes.findIndex((size) => size >= mib)],
        0.1 * mib,
      );
  });

  it("shows a module fixed words for the engine's errors, and the log the engine's own", () => {
    expect(
      valueOf('try { null.secret; } catch ({ name, message, stack }) { return [name, message, stack]; }'),
    ).to.eql([
      'TypeError',
      'an operation was given a value of the wrong type',
      'Error: an operation was given a value of the wrong type',
    ]);
    const { error } = interpret(
      '\nconst shop = { sell() {\n\nreturn JSON.parse("{secret");\n} };\nreturn shop.sell() + 1;',
    );
    expect(error.message).to.equal('a text is malformed');
    expect(error.detail).to.match(
      /^SyntaxError: expected property name.*\n {4}at sell \(module:4\)\n {4}at default \(module:6\)$/i,
    );
  });

  it('refuses every way into asynchronous code, and so loses no error in a promise', () => {
    for (const body of [
      '(async () => {})()',
      '(async function* () {})()',
      'new Promise(() => {})',
      'import("portcullis/sdk")',
      '({ async method() {} }).method.call()',
    ])
      expect(interpret(`${body}; return 1;`).error?.message, body).to.match(/async functions cannot run/);
  });

  it("lets an heir assign over a built-in's method, but not over its own frozen prototype's", () => {
    const attempt = (body) => valueOf(`try { ${body}; return 'assigned'; } catch { return 'refused'; }`);
    expect(
      attempt('const bytes = new Uint8Array(1); bytes.slice = 1; if (bytes.slice !== 1) throw 0'),
    ).to.equal('assigned');
    expect(attempt('Object.create(Object.freeze({ slice: 0 })).slice = 1')).to.equal('refused');
    expect(attempt('Uint8Array.prototype.slice = 1')).to.equal('refused');
    expect(attempt('Array.prototype.slice = 1')).to.equal('refused');
  });

  it('can reach nothing that is not frozen', () => {
    const unfrozen = valueOf(`
      const samples = [globalThis, host, error('A', 'b'), (function* () {})(), async function* () {}, async () => {}, [].keys(), ''[Symbol.iterator](),
        new Map().keys(), new Set().keys(), ''.matchAll(/a/g), [].keys().map(Number), Iterator.from({ next() {} }), Iterator.concat(), JSON.rawJSON('1')];
      const own = new Set([...samples.slice(2), globalThis, samples[4].prototype, Object.getPrototypeOf(samples[3])]);
      const seen = new Set([...samples, Object.getOwnPropertyDescriptor((function () { return arguments; })(), 'callee').get]);
      for (const object of seen) {
        const parts = Reflect.ownKeys(object).flatMap((key) => Object.values(Object.getOwnPropertyDescriptor(object, key)));
        for (const part of [Object.getPrototypeOf(object), ...parts]) if (Object(part) === part) seen.add(part);
      }
      return [seen.size, [...seen].filter((object) => !own.has(object) && !Object.isFrozen(object)).map((object) => String(Reflect.ownKeys(object)))];`);
    expect(unfrozen[0]).to.be.above(500);
    expect(unfrozen[1]).to.eql([]);
  });

  it('spreads the letters of a string into an object', () => {
    const long = "'a'.repeat(argument ?? 9000)";
    expect(
      valueOf(
        `const { 0: _, ...rest } = 'xy'; return [{ ...'ab', ...7, ...null }, rest, Object.keys({ ...(${long} + ${long}) }).length];`,
      ),
    ).to.eql([{ 0: 'a', 1: 'b' }, { 1: 'y' }, 18_000]);
  });

  it('refuses a Proxy as a value, whose traps could say anything', () => {
    expect(interpret('return new Proxy([], {});').error).to.include({ code: 'INVALID_ARGUMENT' });
  });
});
