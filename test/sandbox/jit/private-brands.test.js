// The engine marks an object as having a class's private methods before any of the class's code can look at it.
import { expect } from 'chai';
import { evaluate } from '../support.js';

/** Each is a class to extend, whose construction gives back its argument. */
const PARENTS = {
  'a class': 'class { constructor(o) { return o; } }',
  'a function of one expression': 'function (o) { return o; }',
  'a function that returns through finally': 'function (o) { try { return o; } finally { o = 0; } }',
  'a function whose body has a scope of its own': 'function (o, z = () => z) { var z; return o ?? z; }',
  'a bound function': '(function (o) { return o; }).bind()',
  'a grandparent': 'class extends (function (o) { return o; }) {}',
  'a function that has seen another such class fail':
    'function (o) { try { new (class extends null { #m() {} })(); } catch {} return o; }',
};

function isMarked(target, parent, { member = '#m() {}', construct = 'new A(target)' } = {}) {
  return evaluate(`
    const target = ${target};
    class A extends (${parent}) { ${member} static has = (o) => #m in o; }
    let outcome = 'made';
    try { ${construct}; } catch (e) { outcome = e.name; }
    return [outcome, A.has(target)];`);
}

describe('on jit, a private method', () => {
  for (const [name, parent] of Object.entries(PARENTS)) {
    it(`goes on an ordinary object but not on a built-in, by way of ${name}`, () => {
      expect(isMarked('{}', parent)).to.deep.equal(['made', true]);
      expect(isMarked('Math', parent)).to.deep.equal(['TypeError', false]);
    });
  }

  it("goes on no prototype, no function of the SDK and nothing behind a call's globalThis", () => {
    for (const target of ['Object.prototype', 'host', '[].values().__proto__', 'globalThis.__proto__'])
      expect(isMarked(target, PARENTS['a class']), target).to.deep.equal(['TypeError', false]);
  });

  it('is stopped as an accessor, in a constructor of its own, and with another new.target', () => {
    const ways = [
      [PARENTS['a class'], { member: 'get #m() {}' }],
      [PARENTS['a class'], { member: '#m() {} constructor(o, made = super(o)) {}' }],
      [PARENTS['a class'], { construct: 'Reflect.construct(A, [target], A.__proto__)' }],
      ['Object', { construct: 'Reflect.construct(A, [target], Object)' }],
    ];
    for (const [parent, options] of ways)
      expect(isMarked('Math', parent, options), JSON.stringify(options)).to.deep.equal(['TypeError', false]);
  });
});
