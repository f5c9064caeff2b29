import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import fc from 'fast-check';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { LineTable, writeLineTable } from '../../runtime/sandbox/lines.ts';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { scratchFolder } from '../support/scratch.js';
import { run } from './support.js';

const PROGRAMS = {
  'names of functions and classes': `function declared() {} const arrow = () => {}; let late, lazy; late = function () {}; lazy ??= class {};
    class Plain {} class Failure extends Error { static make() { return new Failure(); } name = this.constructor.name; }
    const Outer = class _Outer { static self = _Outer; }, expression = function inner() {};
    export default () => { const { fallback = () => {} } = {}; const given = ((parameter = class {}) => parameter)(); class Local { static self = Local; }
      return [declared, arrow, late, lazy, Plain, Failure, Failure.make(), Outer, expression, fallback, given, Local].map(({ name }) => name); };`,
  'names that clash between files': `import { Coin as Other, make } from './other.mjs'; class Coin {}
    export default () => { function make() {} return [Coin, Other, make].map(({ name }) => name); }; export const kept = make;`,
  'scopes and shorthands': `const first = 1, second = 2, __proto__ = 3; function e() { return 4; } function t() { return e() + first; }
    function hoisting(input) { { let inner = 5; var outer; { var deep = inner; } } try { throw 6; } catch (caught) { let other = caught; outer = other; } return [input, outer, deep]; }
    function defaults(early = () => second, { renamed = first, ...others } = { more: 7 }) { var second = 8; return [early(), second, renamed, others]; }
    export default () => { let target, given; ({ target, given = 9 } = { target: t() }); const closures = [];
      label: for (let index = 0; index < 3; index++) { switch (index) { case 1: let skipped = index; continue label; } closures.push(() => index); }
      return [{ first, target, given }, Object.keys({ __proto__ }), hoisting(0), defaults(), closures.map((each) => each()), typeof n]; };`,
  'more variables than letters': `export default () => { ${Array.from({ length: 3000 }, (_, at) => `let value${at} = ${at ? `value${at - 1}` : 0} + 1;`).join('')} return value2999; };`,
  'line ends that would end a statement': `function* steps() { yield (
      // a comment
      String(1)); }
    function fail() { throw (
      // a comment
      new Error('two')); }
    function three() { return (
      // a comment
      String(\`a
      \${String(3)}\`)); }
    export default () => { try { fail(); } catch ({ message }) { return [...steps(), message, three()]; } };`,
  namespaces: `import { space } from './index.mjs';
    export default () => { const { used } = space; const before = space.count; space.raise(); let failures = 0;
      try { space.count = 5; } catch { failures++; } try { [space.count] = [5]; } catch { failures++; } try { space.count++; } catch { failures++; }
      return [used(), before, space.count, space.inner.Coin.name, space?.missing, space.viaThis(), failures, Object.keys(space)]; };`,
};

/** Enough variables for the bundler to put the top level in a function. It is one line. */
const CROWD = Array.from({ length: 260 }, (_, at) => `var crowd${at} = String(${at});`).join('');

describe('a minified bundle', () => {
  const folder = scratchFolder();
  function write(name, contents) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  }
  const bundle = (source) => bundleModule({ source, directory: folder });

  before(() => {
    write('other.mjs', 'export class Coin {} export function make() {}');
    write('index.mjs', "import * as space from './space.mjs'; export { space }; const copy = { ...space };");
    write(
      'space.mjs',
      `export * as inner from './other.mjs'; export let count = 0; export const raise = () => count++;
      export const used = () => 'used', unused = () => 'left out'; export function viaThis() { return this.count; }`,
    );
  });

  for (const [index, [name, source]] of Object.entries(PROGRAMS).entries()) {
    it(`gives what Node gives for the source: ${name}`, async () => {
      const path = write(`program-${index}.mjs`, source);
      const [text, expected] = [await bundleModule({ path }), (await import(pathToFileURL(path))).default()];
      expect(text).not.to.include(' = ');
      for (const engine of ENGINE_NAMES) expect(run(text, { engine }).value, engine).to.deep.equal(expected);
    });
  }

  describe('with many variables at its top level', () => {
    const isEnclosed = (text) => /^const\{[^}]*\}=topLevel_?\(\)/.test(text);

    for (const name of ['names that clash between files', 'scopes and shorthands']) {
      it(`gives what Node gives for the source: ${name}`, async () => {
        const path = write(`crowded ${name}.mjs`, CROWD + PROGRAMS[name]);
        const [text, expected] = [
          await bundleModule({ path }),
          (await import(pathToFileURL(path))).default(),
        ];
        expect(isEnclosed(text)).to.equal(true);
        for (const engine of ENGINE_NAMES)
          expect(run(text, { engine }).value, engine).to.deep.equal(expected);
      });
    }

    it("keeps its imports, the globals that it reads, and the author's lines", async () => {
      const text = await bundle(`${CROWD}
        import { host } from 'portcullis/sdk';
        export { host };
        export default function main(fails) {
          if (fails) throw new Error('mine');
          return host(0, typeof topLevel);
        }`);
      const failing = await bundle(`${CROWD}\n\nJSON.parse('{');\nexport default () => {};`);
      expect([text, failing].map(isEnclosed)).to.deep.equal([true, true]);
      for (const engine of ENGINE_NAMES) {
        expect(run(text, { engine }).value, engine).to.deep.equal(['undefined']);
        expect(run(text, { engine, argument: 1 }).error.detail, engine).to.equal('    at main (module.ts:5)');
        expect(run(failing, { engine }).error.detail, engine).to.match(/^ +at topLevel \(module\.ts:3\)/m);
      }
    });

    it('is left open if a function would change its meaning', async () => {
      for (const source of [
        'export let count = 0; export default () => count++;',
        'export default () => typeof arguments;',
      ])
        expect(isEnclosed(await bundle(CROWD + source))).to.equal(false);
      const text = await bundle(`${CROWD} await 1; export default () => {};`);
      expect(run(text, { engine: 'interpreter' }).error.message).to.match(/await|async/);
    });
  });

  it("leaves out the bodies of a package's async functions, which still throw", async () => {
    write(
      'node_modules/later/index.js',
      `const helper = () => 'never reached';
      export const later = { async run(one, two) {
        return (async () => { await helper(); })();
      } };
      export function fail() { throw new Error('theirs'); }`,
    );
    const text = await bundle(`import { later, fail } from 'later';
      export default (step) => [() => later.run.name, () => later.run(), fail][step]();`);
    expect(text).not.to.include('never reached');
    for (const engine of ENGINE_NAMES) {
      const [name, call, failure] = [0, 1, 2].map((argument) => run(text, { engine, argument }));
      expect(name.value, engine).to.equal('run');
      expect(call.error.message, engine).to.match(/async functions cannot run/);
      expect(failure.error.detail, engine).to.include('node_modules/later/index.js:5');
    }
  });

  it('has short names, keeps licences, and leaves out what a namespace has unused', async () => {
    const text = await bundle(`import { space } from './index.mjs'; import { host } from 'portcullis/sdk';
      /*! a licence */ export default (longParameter) => host(0, longParameter, space.used(), space.inner.Coin.name);`);
    expect(text)
      .to.include('a licence')
      .and.not.match(/longParameter|left out|make/);
    expect(run(text, { argument: 1 }).value).to.deep.equal([1, 'used', 'Coin']);
  });

  it("has stacks in the author's lines and names, past templates and licences", async () => {
    const text = await bundle(`/*! one
      two */
      const check = (amount: number) => {
        const text = \`a
          b\`;
        if (amount > 1)
          throw new Error(text);
      };
      class Vault {
        withdraw(amount: number) {
          check(amount);
        }
      }
      export default function main() {
        check(1);
        new Vault().withdraw(2);
      }`);
    for (const engine of ENGINE_NAMES)
      expect(run(text, { engine }).error.detail, engine).to.equal(
        '    at check (module.ts:7)\n    at withdraw (module.ts:11)\n    at main (module.ts:16)',
      );
  });

  it('is left as it was if jit would refuse it for its growth', async () => {
    const text = await bundle(`export default (accumulator = [1], position = 0) => {
      ${Array(60)
        .fill(`(() => {${'accumulator[position] ^= accumulator[position]++;'.repeat(40)}})();`)
        .join('\n')} return 1; };`);
    expect(text).to.include('accumulator');
    expect(run(text).value).to.equal(1);
  });

  it("takes a package's build for browsers", async () => {
    const add = (name, manifest, files) => {
      write(`node_modules/${name}/package.json`, JSON.stringify(manifest));
      const all = {
        'node.js': "module.exports = require('node:fs');",
        'web.js': `module.exports = '${name}';`,
        ...files,
      };
      for (const [file, contents] of Object.entries(all)) write(`node_modules/${name}/${file}`, contents);
    };
    add('field', { main: 'node.js', browser: 'web.js' });
    add('condition', { exports: { browser: './web.js', default: './node.js' } });
    add(
      'table',
      { browser: { './node.js': './web.js', crypto: false } },
      { 'index.js': "require('crypto'); module.exports = require('./node.js');" },
    );
    const text = await bundle(
      "import a from 'field'; import b from 'condition'; import c from 'table'; export default () => [a, b, c];",
    );
    expect(run(text).value).to.deep.equal(['field', 'condition', 'table']);
  });
});

describe('the table of lines', () => {
  it('gives back every place', () => {
    const place = fc.record({
      file: fc.constantFrom('a.ts', 'b;,é.ts'),
      line: fc.integer({ min: 1, max: 2 ** 24 }),
    });
    const holds = (places) => {
      const table = new LineTable(`\n${writeLineTable([undefined, ...places])}`);
      expect(table.describe(1)).to.equal('module:1');
      places.forEach((each, index) => expect(table.placeOf(index + 2)).to.deep.equal({ ...each }));
    };
    fc.assert(fc.property(fc.array(place), holds), { seed: 1 });
  });

  it('is read whatever it holds', () => {
    for (const steps of ['_'.repeat(100_000), 'A', 'A_____fB', 'é\0AZB'])
      expect(new LineTable(`\n//# lines=a;2:${steps}\n`).describe(1)).to.match(/^(a|module):-?\d+$/);
  });

  it('is read in the format of earlier bundles, which are not bundled again', async () => {
    const source = `// main.ts\nfunction main() {\n  throw new Error("mine");\n}\nexport {\n  main as default\n};\n//# lines=main.ts;2,0,3,1,0,7\n`;
    expect(await bundleModule({ source })).to.equal(source);
    for (const engine of ENGINE_NAMES)
      expect(run(source, { engine }).error.detail).to.equal('    at main (main.ts:7)');
  });
});
