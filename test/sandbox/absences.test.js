import { expect } from 'chai';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { createSandbox, run } from './support.js';

const moduleOf = (body) => `export default (text) => { ${body} };`;
const refusalOf = (body, engine) =>
  bundleModule({ source: moduleOf(body) }, { engine }).then(
    () => undefined,
    ({ message }) => message,
  );

describe('what only the interpreter offers', () => {
  for (const body of [
    "return text.normalize('NFC');",
    'const { sin } = Math; return sin(0);',
    'return typeof new globalThis.Proxy({}, {});',
    'return Uint8Array.of(1).toHex();',
    'return new Map().getOrInsert(1, 2);',
    'return RegExp.escape(text);',
    'return new Date(0).getYear();',
    'return /\\p{L}/u.test(text);',
  ]) {
    it(`is bundled for it, and refused for jit, where it would fail: ${body}`, async () => {
      const errors = ['interpreter', 'jit'].map(
        (engine) => run(moduleOf(body), { engine, argument: 'a' }).error,
      );
      expect(errors.map(Boolean)).to.eql([false, true]);
      expect(await refusalOf(body)).to.equal(undefined);
      expect(await refusalOf(body, 'jit')).to.match(/^module\.ts:1: /);
    });
  }

  it("is not mistaken for a module's own method of that name", async () => {
    expect(
      await refusalOf('const own = {}; own.normalize = () => 1; return own.normalize();', 'jit'),
    ).to.equal(undefined);
  });
});

describe('an empty upload', () => {
  it('is refused as code on both engines', () => {
    for (const engine of ['interpreter', 'jit'])
      expect(() => createSandbox().check('', new GasMeter(1e6), engine))
        .to.throw(/is empty/)
        .with.property('code', 'REJECTED_CODE');
  });
});
