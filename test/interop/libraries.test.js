// Libraries from npm give in a module what they give on Node.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { INTERPRETER_PRICES } from '../../runtime/sandbox/interpreter/prices.ts';
import { run } from '../sandbox/support.js';
import { PROGRAMS } from './library-programs.js';

describe('libraries from npm', function () {
  this.timeout(120_000);
  let folder;
  before(() => {
    // From here both this folder's packages and the project's are found.
    const cache = join(import.meta.dirname, 'node_modules', '.cache');
    mkdirSync(cache, { recursive: true });
    folder = mkdtempSync(join(cache, 'libraries-'));
  });
  after(() => rmSync(folder, { recursive: true }));

  for (const [index, [name, { source, lacks }]] of Object.entries(PROGRAMS).entries()) {
    it(`${name} agrees with Node on ${lacks ? 'the interpreter' : 'both engines'}`, async () => {
      const path = join(folder, `program-${index}.mjs`);
      writeFileSync(path, source);
      const [bundle, expected] = [
        await bundleModule({ path }),
        (await import(pathToFileURL(path))).default(),
      ];
      for (const engine of ['interpreter', 'jit']) {
        const { value, error } = run(bundle, { engine });
        if (lacks && engine === 'jit') expect(error.detail).to.match(new RegExp(`${lacks} is not`));
        else expect(value, `${engine}: ${error?.message} ${error?.detail}`).to.deep.equal(expected);
      }
    });
  }

  for (const [name, most] of [
    ['zod', 450_000],
    ['zod/mini', 160_000],
  ]) {
    it(`an empty call with a schema of ${name} costs under ${most} gas on the interpreter`, async () => {
      const bundle = await bundleModule({ source: PROGRAMS[name].source, directory: folder });
      const { value, gasUsed } = run(bundle, { engine: 'interpreter', argument: true });
      const { load, loadByte } = INTERPRETER_PRICES;
      expect(value).to.equal(true);
      expect(load + loadByte * Buffer.byteLength(bundle) + gasUsed).to.be.below(most);
    });
  }
});
