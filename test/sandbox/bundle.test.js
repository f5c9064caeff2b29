import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { createSandbox, run } from './support.js';

const refusalOf = (input) =>
  bundleModule(input).then(
    () => expect.fail('it was accepted'),
    (error) => error,
  );

describe('bundleModule', () => {
  const root = mkdtempSync(join(tmpdir(), 'módule dir '));
  after(() => rmSync(root, { recursive: true }));
  function write(name, contents) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), contents);
    return join(root, name);
  }

  it('takes an extension in capitals', async () => {
    write('capitals/ONE.JSON', '1');
    const path = write('capitals/MAIN.TS', "import one from './ONE.JSON'; export default (): number => one;");
    expect(run(await bundleModule({ path })).value).to.equal(1);
  });

  it('gives one text whatever the encoding, the line ends and the place of node_modules', async () => {
    write(
      'node_modules/old/index.js',
      "exports.one = () => typeof process === 'undefined' ? 1 : Date.now();",
    );
    const text = "import { one } from 'old';\nexport default (): string => `é\n` + one();\n";
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    const files = [text, windows, Buffer.from(windows, 'utf16le'), Buffer.from(windows, 'utf16le').swap16()];
    const bundles = await Promise.all(
      files.map((contents, index) =>
        bundleModule({ path: write(`${'in/'.repeat(index)}main.ts`, contents) }),
      ),
    );
    expect(new Set(bundles).size).to.equal(1);
    expect(run(bundles[0]).value).to.equal('é\n1');
  });

  it("leads a stack back to the author's files", async () => {
    write(
      'stack/100% hélp.ts',
      'type Unused = 1;\n\nexport function fail(): never {\n  throw new Error("mine");\n}',
    );
    const path = write(
      'stack/main.ts',
      "import { fail } from './100% hélp.ts';\n\nexport default function main() {\n  fail();\n}",
    );
    const { error } = run(await bundleModule({ path }));
    expect(error).to.include({ code: 'MODULE_ERROR', message: 'mine' });
    expect(error.detail).to.equal('    at fail (100% hélp.ts:4)\n    at main (main.ts:4)');
  });

  for (const [source, words] of [
    ['export default 1;\nlet x = ;', 'module.ts:2: '],
    ['export const a = 1;', 'no default export'],
    [`export default '${'x'.repeat(1024 * 1024)}';`, 'too large'],
    ["import fs from 'node:fs'; export default fs;", 'part of Node'],
  ]) {
    it(`refuses a source, saying "${words}"`, async () => {
      const error = await refusalOf({ source });
      expect(error.code).to.equal('REJECTED_CODE');
      expect(error.message).to.include(words);
    });
  }
});

describe('checking an upload', () => {
  const sandbox = createSandbox();
  const check = (source, gas = new GasMeter(1e9)) => sandbox.check(`${source};export default 1`, gas, 'jit');
  const DEEP = 50_000;

  for (const [before, middle, after] of [
    ['(', '1', ')'],
    ['[', '', ']'],
    ['{', '', '}'],
    ['!', '1', ''],
    ['', '1', '+1'],
    ['', '1', '**1'],
    ['', 'a', '.b'],
    ['', 'a', '()'],
    ['', 'a', '``'],
    ['new ', 'a', ''],
    ['a=>', '1', ''],
    ['a=', '1', ''],
    ['if(1)', ';', ''],
    ['`${', '1', '}`'],
    ['1?1:', '1', ''],
    ['class A extends ', 'B', '{}'],
  ]) {
    it(`refuses deep nesting of ${before + middle + after}`, () => {
      expect(() => check(before.repeat(DEEP) + middle + after.repeat(DEEP))).to.throw(/nested more than/);
    });
  }

  it('charges by size before it parses', () => {
    expect(() => check('('.repeat(DEEP), new GasMeter(DEEP))).to.throw(/out of gas/);
  });

  it('refuses a frame too large for the stack', () => {
    const names = Array.from({ length: 100_000 }, (_, index) => `v${index}`);
    expect(() => check(`let ${names}`)).to.throw(/too many variables/);
  });
});
