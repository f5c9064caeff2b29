// Libraries from npm give in a module what they give on Node.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { run } from '../sandbox/support.js';
import { scratchFolder } from '../support/scratch.js';
import { PROGRAMS } from './library-programs.js';
import manifest from './package.json' with { type: 'json' };

const HERE = import.meta.dirname;

describe('libraries from npm', function () {
  this.timeout(120_000);
  const outer = scratchFolder();
  const folder = join(outer, 'modules');
  // The relayer brings older releases of some of the project's packages, so only what is listed here is taken from here.
  before(() => {
    symlinkSync(join(HERE, '..', '..', 'node_modules'), join(outer, 'node_modules'));
    mkdirSync(join(folder, 'node_modules'), { recursive: true });
    for (const name of Object.keys(manifest.devDependencies).filter((each) => !each.startsWith('@')))
      symlinkSync(join(HERE, 'node_modules', name), join(folder, 'node_modules', name));
  });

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
});
