import { parse } from 'acorn';
import { expect } from 'chai';
import { analyze } from 'eslint-scope';
import ivm from 'isolated-vm';
import { loadAsset } from '../../runtime/sandbox/assets.ts';
import { compile } from '../../runtime/sandbox/jit/compiler/compile.ts';
import { nestingAbove } from '../../runtime/sandbox/jit/guest.ts';
import { REALM } from '../../runtime/sandbox/jit/helper-names.ts';
import { NAMED_BUILT_INS } from '../../runtime/sandbox/jit/named-built-ins.ts';
import { SANDBOX_LIMITS } from '../../runtime/sandbox/limits.ts';
import { MAILBOX_BYTES } from '../../runtime/sandbox/mailbox.ts';
import { HOST_STACK_BYTES } from '../../runtime/sandbox/prices.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { evaluate, moduleOf, run } from './support.js';

/**
 * Runs in the isolate with no meter. It notes the engine's own functions before the realm is built, and afterwards
 * walks all that a module could reach: from the global object, and from what only syntax or a call can make.
 */
function surveyor() {
  const { apply, ownKeys, getOwnPropertyDescriptor, getPrototypeOf } = Reflect;
  const { isFrozen } = Object;
  const { toString } = Function.prototype;
  const { includes } = String.prototype;
  const { has, add } = WeakSet.prototype;
  const global = globalThis;
  const constantTime = [Function.prototype, Function.prototype[Symbol.hasInstance]];
  const seen = new WeakSet();
  const found = { count: 0, unfrozen: '', unpriced: '' };

  function visit(value, path) {
    if (
      (typeof value !== 'object' && typeof value !== 'function') ||
      value === null ||
      apply(has, seen, [value])
    )
      return;
    apply(add, seen, [value]);
    found.count++;
    if (!isFrozen(value)) found.unfrozen += `${path}\n`;
    if (
      typeof value === 'function' &&
      value !== constantTime[0] &&
      value !== constantTime[1] &&
      apply(includes, apply(toString, value, []), ['{ [native code] }'])
    )
      found.unpriced += `${path}\n`;
    visit(getPrototypeOf(value), `${path}.__proto__`);
    const keys = ownKeys(value);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      const name = typeof key === 'symbol' ? `${path}[${key.description}]` : `${path}.${key}`;
      const { value: member, get, set } = getOwnPropertyDescriptor(value, key);
      visit(member, name);
      visit(get, `get ${name}`);
      visit(set, `set ${name}`);
      // An overridable member is behind a getter.
      try {
        if (get && set) visit(apply(get, value, []), name);
      } catch {
        // It wants an instance.
      }
    }
  }

  return (library) => {
    'use strict';
    visit(global, 'globalThis');
    visit(library, 'library');
    const made = [
      function* () {},
      (function* () {})(),
      [].values(),
      global.Map ? new Map().keys() : [],
      new Set().keys(),
      ''[Symbol.iterator](),
      'a'.matchAll('a'),
      [].values().map(Number),
      Iterator.from({ next() {} }),
      new Uint8Array().keys(),
    ];
    for (let index = 0; index < made.length; index++)
      visit(getPrototypeOf(index === 1 ? getPrototypeOf(made[1]) : made[index]), `made${index}`);
    const own = (function () {
      return arguments;
    })();
    visit(getOwnPropertyDescriptor(own, 'callee').get, 'thrower');
    return found;
  };
}

/** The engine's own functions that may stay, because they take constant time and convert nothing. */
const HARMLESS =
  /^(thrower|get .*\.(size|length|byteLength|byteOffset|buffer|description|detached)|get .*\[Symbol\.(species|toStringTag)\])$/;

const ALL = Object.keys(NAMED_BUILT_INS);

function surveyRealm(builtIns) {
  const isolate = new ivm.Isolate();
  const context = isolate.createContextSync();
  context.evalSync(`const survey = (${surveyor})(); let library;`);
  context.evalSync(loadAsset('realm'));
  const capture = `((compiled) => ({ ...compiled, instantiate: () => (kernel) => (library = compiled.instantiate()(kernel)) }))`;
  context.evalSync(
    `${REALM}.start(new SharedArrayBuffer(${MAILBOX_BYTES}), () => 0, ${capture}(${compile(loadAsset('library')).code}), []);
    ${REALM}.load({}, ${JSON.stringify(builtIns)})`,
  );
  const found = context.evalSync('survey(library)', { copy: true });
  isolate.dispose();
  return found;
}

for (const [title, builtIns, least] of [
  ['the whole realm', ALL, 600],
  ['the realm of a module that names no built-in', [], 450],
]) {
  describe(title, () => {
    let found;
    before(() => (found = surveyRealm(builtIns)));

    it('has nothing reachable that is not frozen', () => {
      expect(found.count).to.be.greaterThan(least);
      expect(found.unfrozen).to.equal('');
    });

    it("has none of the engine's own functions that could do unpaid work", () => {
      expect(found.unpriced.split('\n').filter((path) => path !== '' && !HARMLESS.test(path))).to.deep.equal(
        [],
      );
    });
  });
}

describe('a call on jit that allocates over 512 KiB', () => {
  for (const end of ['return 1', 'throw 1']) {
    it(`pays 20,000 once for each load, if it goes on to ${end}`, () => {
      const source = moduleOf(`new Uint8Array(argument); ${end};`);
      const surcharge = (argument) => {
        const gas = new GasMeter(1e6);
        const [first, both] = [
          run(source, { argument, gas }).gasUsed,
          run(source, { argument, gas }).gasUsed,
        ];
        return 2 * first - both;
      };
      expect([600_000, 600_000, 500_000].map(surcharge)).to.deep.equal([20_000, 20_000, 0]);
    });
  }
});

describe("the SDK's guest half", () => {
  it('nests so little that it can be compiled on top of the deepest caller', () => {
    const room = nestingAbove(SANDBOX_LIMITS.stackBytesAtHostCall + HOST_STACK_BYTES);
    expect(compile(loadAsset('library')).nesting).to.be.at.most(room);
  });
});

describe('a built-in that is made only for code that names it', () => {
  const valueOf = (body) => evaluate(body, { owner: body });

  it('is there when it is named alone, in any spelling', () => {
    for (const name of ALL)
      expect(valueOf(`return Object.isFrozen(${name}) && typeof ${name};`))
        .to.be.a('string')
        .and.not.equal('undefined');
    expect(valueOf('return new D\\u0061te(5).getTime() + Object.keys({ Map }).length;')).to.equal(6);
  });

  it('is found through the global object', () => {
    const pieces = JSON.stringify(ALL.map((name) => [...name]));
    expect(valueOf(`return ${pieces}.every((name) => self[name.join('')] !== undefined);`)).to.equal(true);
  });

  it("is not needed to start the first release's modules, which find no fixed answers in it", () => {
    const bodies = {
      'return typeof Math.random;': 'undefined',
      'return [typeof Date.now, typeof Date.UTC].join();': 'undefined,function',
      'return [typeof Promise.resolve, typeof Promise].join();': 'undefined,function',
    };
    for (const [body, value] of Object.entries(bodies))
      expect(evaluate(body, { isOfFirstRelease: true })).to.equal(value);
  });

  it('has the load paid for again by one who could not pay for it, warm or cold', () => {
    const source = moduleOf('if (argument) Date; return "capped";');
    const loadsPaid = (cap) => {
      const gas = new GasMeter(1e6);
      for (let count = 0; count < 2; count++) {
        gas.consumeOnce('load', 100_000, 'loading', 0.1);
        gas.withCap(cap, (part) => run(source, { gas: part }));
      }
      return Math.floor(gas.used / 100_000);
    };
    expect([1500, 5000, 1500].map(loadsPaid)).to.deep.equal([2, 1, 2]);
  });

  it('is paid for once with the load, warm or cold', () => {
    const gasOf = (name, gas) => run(moduleOf(`if (argument) ${name};`), { gas }).gasUsed;
    const [cold, warm, plain] = [gasOf('Date'), gasOf('Date'), gasOf('Math')];
    expect([cold - plain, warm - plain].map((gas) => Math.round(gas / 10) * 10)).to.deep.equal([2000, 2000]);
    const meter = new GasMeter(1e6);
    gasOf('Date', meter);
    expect(gasOf('Date', meter) - cold).to.be.closeTo(plain, 5);
  });

  it("is looked up by none of the realm's own functions that run in a call", () => {
    const tree = parse(loadAsset('realm'), { ecmaVersion: 'latest', ranges: true });
    const users = analyze(tree, { ecmaVersion: 2024 })
      .globalScope.through.filter(({ identifier }) => ALL.includes(identifier.name))
      .map(({ from }) => from.variableScope)
      // The bundle's top level lies in two functions.
      .filter((scope) => scope.upper.upper.upper !== null)
      .map(({ block }) => block.id?.name);
    const inSetUp = /^(install[A-Z]\w+|accessorsOf|openMailbox|removeFixedAnswers|uncurry)$/;
    expect(users).to.include('installDate');
    expect(users.filter((name) => !inSetUp.test(name))).to.deep.equal([]);
  });
});
