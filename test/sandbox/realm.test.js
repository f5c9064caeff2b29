import { expect } from 'chai';
import ivm from 'isolated-vm';
import { loadAsset } from '../../runtime/sandbox/assets.ts';
import { compile } from '../../runtime/sandbox/jit/compiler/compile.ts';
import { REALM } from '../../runtime/sandbox/jit/helper-names.ts';
import { MAILBOX_BYTES } from '../../runtime/sandbox/mailbox.ts';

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
      new Map().keys(),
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

describe('the realm', () => {
  let found;
  before(() => {
    const isolate = new ivm.Isolate();
    const context = isolate.createContextSync();
    context.evalSync(`const survey = (${surveyor})(); let library;`);
    context.evalSync(loadAsset('realm'));
    const capture = `((compiled) => ({ ...compiled, instantiate: () => (kernel) => (library = compiled.instantiate()(kernel)) }))`;
    context.evalSync(
      `${REALM}.start(new SharedArrayBuffer(${MAILBOX_BYTES}), () => 0, ${capture}(${compile(loadAsset('library')).code}))`,
    );
    found = context.evalSync('survey(library)', { copy: true });
    isolate.dispose();
  });

  it('has nothing reachable that is not frozen', () => {
    expect(found.count).to.be.greaterThan(600);
    expect(found.unfrozen).to.equal('');
  });

  it("has none of the engine's own functions that could do unpaid work", () => {
    expect(found.unpriced.split('\n').filter((path) => path !== '' && !HARMLESS.test(path))).to.deep.equal(
      [],
    );
  });
});
