// What libraries expect of their host. Where Node has the same thing, it gives the expected value.
import { runInThisContext } from 'node:vm';
import { expect } from 'chai';
import { describeOnEngines, run as runOn } from './support.js';

const onNode = (body, argument) => runInThisContext(`(argument) => { 'use strict'; ${body} }`)(argument);

const CODING = `const attempt = (code, text) => { try { return code(text); } catch (error) { return [error.name, error instanceof Error]; } };
  return argument.map((text) => [attempt(atob, text), attempt(btoa, text)]);`;

/** Every text of up to five of these characters. */
function shortTexts() {
  const texts = [''];
  for (const text of texts) if (text.length < 5) texts.push(...[...'Q/= '].map((letter) => text + letter));
  return texts;
}

const OVERRIDES = {
  'every method, by key': `const missed = [];
    for (const Base of [Object, Array, Uint8Array, Map, Set, WeakMap, RegExp, Date, Error, String, Number, Function, ArrayBuffer, TextDecoder])
      for (let holder = Base.prototype; holder !== null; holder = Object.getPrototypeOf(holder))
        for (const key of Reflect.ownKeys(holder)) {
          if (typeof Object.getOwnPropertyDescriptor(holder, key).value !== 'function' || key === Symbol.toPrimitive || key === Symbol.hasInstance) continue;
          const heir = Object.create(Base.prototype);
          heir[key] = 1;
          if (heir[key] !== 1 || !Object.prototype.propertyIsEnumerable.call(heir, key) || holder[key] === 1) missed.push(String(key));
        }
    return missed;`,
  'by name, over a static, and on an instance': `class Bytes extends Uint8Array {}
    Bytes.prototype.slice = function () { return 'mine'; }; Bytes.from = () => 'static';
    const list = [1]; list.map = 5; list.map++;
    return [new Bytes(1).slice(), Bytes.from(), list.map, Object.keys(list), Object.getOwnPropertyDescriptor(list, 'map'), new Uint8Array(1).slice().length];`,
  'in every form of assignment': `const [a, b, c, d, e] = [[], [], [], [], []];
    Object.assign(a, { push: 1 }); Reflect.set(b, 'push', 2); [c.push] = [3]; d.push &&= 4; for (e.push of [5]);
    return [a, b, c, d, e].map(({ push }) => push);`,
  'only once the value is there': `const list = []; let seen;
    list.map ??= 1; try { list.at = (() => { throw 1; })(); } catch {}
    list.push = seen = Object.keys(list);
    return [seen, Object.keys(list)];`,
  'but not over what is read-only anyway': `const fails = (work) => { try { work(); return false; } catch (error) { return error instanceof TypeError; } };
    return [fails(() => { new Map()[Symbol.toStringTag] = 1; }), fails(() => { new Map().size = 1; }), fails(() => { Object.preventExtensions([]).map = 1; }),
      fails(() => { Object.create(Object.freeze({ map() {} })).map = 1; }), fails(() => { 'text'.slice = 1; })];`,
};

describeOnEngines('what libraries need', ({ run, evaluate }) => {
  it('has self and global, which a module may shadow', () => {
    expect(
      evaluate('self.mark = 1; return [self === global, global.mark, self.self.Object === Object];'),
    ).to.deep.equal([true, 1, true]);
    expect(evaluate('return [self === globalThis, typeof global.mark];')).to.deep.equal([true, 'undefined']);
    expect(run('const self = 1; var global = 2; export default () => self + global;').value).to.equal(3);
  });

  it("lets a module bring its own of these globals, and of none of the language's", () => {
    const names = ['self', 'global', 'atob', 'btoa', 'Array'];
    const body = 'return argument.map((name) => Reflect.set(globalThis, name, 1) && globalThis[name]);';
    expect(evaluate(body, { argument: names })).to.deep.equal([1, 1, 1, 1, false]);
    expect(evaluate("return [btoa('a'), Object.isFrozen(btoa)];")).to.deep.equal(['YQ==', true]);
  });

  it('codes base64 as Node does', () => {
    const bytes = String.fromCharCode(...Array(256).keys());
    const argument = [
      ...shortTexts(),
      bytes,
      btoa(bytes),
      'YQ\n\t\f\r==',
      'YQ\v==',
      'a-_b',
      'Ā',
      'ŁŁŁŁ',
      null,
      1234,
    ];
    expect(evaluate(CODING, { argument })).to.deep.equal(onNode(CODING, argument));
  });

  it('charges for base64 by length', () => {
    for (const name of ['atob', 'btoa']) {
      const gasOf = (work) =>
        run(`export default (text) => ${work}.length;`, { argument: 'A'.repeat(40_000) }).gasUsed;
      expect(gasOf(`${name}(text)`) - gasOf('text'), name).to.be.above(10_000);
    }
  });

  for (const [name, body] of Object.entries(OVERRIDES))
    it(`lets an heir assign over a built-in: ${name}`, () =>
      expect(evaluate(body)).to.deep.equal(onNode(body)));

  it('leaves the built-ins themselves frozen', () => {
    for (const place of ['Array.prototype.map', 'Uint8Array.prototype.slice', "Uint8Array['from']"])
      expect(() => evaluate(`${place} = 1;`), place).to.throw(/wrong type/);
  });

  it('answers a top level alike in every call, and on both engines', () => {
    const source = `const drawn = Array.from({ length: 100 }, Math.random), now = Date.now(), promise = Promise.resolve();
      export default () => [drawn, now, promise instanceof Promise, String(promise), typeof promise.then];`;
    const [drawn, ...rest] = run(source).value;
    expect(new Set(drawn.filter((value) => value >= 0 && value < 1)).size).to.equal(100);
    expect(rest).to.deep.equal([0, true, '[object Promise]', 'undefined']);
    expect(run(source).value[0]).to.deep.equal(drawn);
    expect(runOn(source, { engine: 'interpreter' }).value[0]).to.deep.equal(drawn);
  });

  for (const [name, words] of [
    ['Math.random', /not available in a call/],
    ['Date.now', /no clock/],
    ['Promise.resolve', /async/],
  ]) {
    it(`refuses ${name} in a call, even if the top level kept it`, () => {
      const source = `const kept = ${name}; kept(); export default (isKept) => (isKept ? kept() : ${name}());`;
      for (const argument of [true, false, true])
        expect(run(source, { argument }).error.message).to.match(words);
    });
  }
});
