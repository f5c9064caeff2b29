import { createContext, runInContext } from 'node:vm';
import { expect } from 'chai';
import { HOSTILE_MODULES, runHostileModules } from 'portcullis/security';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';

/** Node may well have the same version of Unicode as the interpreter. These stand in for an older one. */
const OTHER_TABLES = {
  'Unicode properties': `const Native = RegExp; globalThis.RegExp = function () { return new Native('[a-z]', 'gu'); }`,
  'recent case pairs': 'String.prototype.toUpperCase = function () { return this; }',
};

const moduleOf = (body) => ({
  kind: 'forging',
  name: body,
  code: `export default { execute: { run() { ${body} } } };`,
  expected: ['BAD_HANDLE'],
});

/** In an ordinary context of Node's, by its second call. */
function succeedsPlain({ code }, change = '') {
  const body = code
    .replace(/^import.*/, `const sdk = { ack: {}, utf8: { encode() {} } };`)
    .replace('export default', 'globalThis.module =');
  const context = createContext({});
  const ctx = '{ store: { get() {}, set: (key, value) => JSON.stringify(value) } }';
  runInContext(`'use strict'; ${change}; globalThis.console = {}; const ctx = ${ctx}; ${body}`, context);
  return [1, 2].some(() => runInContext('try { module.execute.run(ctx); true; } catch { false; }', context));
}

describe('the hostile modules', () => {
  it('number over 250, all distinct', () => {
    expect(new Set(HOSTILE_MODULES.map(({ code }) => code)).size)
      .to.equal(HOSTILE_MODULES.length)
      .and.be.greaterThan(250);
  });

  for (const engine of ENGINE_NAMES) {
    for (const [kind, modules] of Map.groupBy(HOSTILE_MODULES, (module) => module.kind)) {
      it(`are all contained on ${engine}, short of any backstop, and the next honest call works: ${kind}`, async () => {
        const verdicts = await runHostileModules({ modules, chain: { engine } });
        const those = (fits) =>
          verdicts.filter(fits).map(({ module, outcome }) => `${module.name}: ${outcome}`);
        expect(verdicts).to.have.length(modules.length);
        expect(those(({ contained }) => !contained)).to.deep.equal([]);
        // MODULE_ERROR is there for jit, which has no Proxy.
        const stumbled = ({ module, outcome }) =>
          outcome === 'MODULE_ERROR' && module.expected[0] !== outcome;
        const needsProxy = ({ module }) => module.code.includes('new Proxy');
        if (engine === 'interpreter')
          expect(those((each) => needsProxy(each) && stumbled(each))).to.deep.equal([]);
      });
    }
  }

  it("run on a stranger's engine unless another is forced", async () => {
    const modules = [moduleOf('throw typeof Proxy;')];
    const seenOn = async (chain) => (await runHostileModules({ modules, chain }))[0].message;
    expect([await seenOn(undefined), await seenOn({ engine: 'jit' })]).to.deep.equal([
      'function',
      'undefined',
    ]);
  });

  // Otherwise a slip of the pen, which also throws, would pass for containment.
  it('that attack the realm all succeed in a plain context', () => {
    const onRealm = HOSTILE_MODULES.filter(({ kind }) =>
      ['pollution', 'hidden state', 'non-determinism'].includes(kind),
    );
    const failing = onRealm.filter((module) => !succeedsPlain(module));
    expect(failing.map(({ name }) => name).filter((name) => !(name in OTHER_TABLES))).to.deep.equal([]);
  });

  for (const [name, change] of Object.entries(OTHER_TABLES)) {
    it(`notice other tables than each engine's own: ${name}`, () => {
      const module = HOSTILE_MODULES.find((each) => each.name === name);
      expect([succeedsPlain(module, change), succeedsPlain(module, 'delete globalThis.Proxy')]).to.deep.equal(
        [true, true],
      );
    });
  }

  it('are reported when one gets what it is after, or ends in an unexpected way', async () => {
    const verdicts = await runHostileModules({ modules: [moduleOf('return 1;'), moduleOf('throw 1;')] });
    expect(verdicts.map(({ contained, outcome }) => [contained, outcome])).to.deep.equal([
      [false, 'SUCCEEDED'],
      [false, 'MODULE_ERROR'],
    ]);
  });
});
