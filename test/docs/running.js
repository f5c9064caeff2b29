// The ways in which a sample is run. A table of samples has a function for each section, which is given `next`, for the
// text of the section's next block, and the chains or nodes that the table shares.
import { execFile } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { transform } from 'esbuild';
import { runInProcess } from '../support/in-process.js';
import { examplePath } from '../support/modules.js';
import { scratchFolder } from '../support/scratch.js';
import { linesOf, wordsOf } from './command-lines.js';
import { blocksAt, readFile } from './pages.js';
import { isNotRun } from './samples/not-run.js';

const IMPORT = /^import (.+) from '(.+)';\n/gm;
/** A statement, and a comment that shows its value: text, a bigint, or the keys of an object or of a list's first one. */
const SHOWN = /^(?!const )(.+?); \/\/ ('[^']*'|\d+n|\[?\{ [\w, …]+ \}\]?)/gm;

/** A test for each section of a table, which fails if it leaves one of the section's blocks untaken. */
export function followSamples(table, shared) {
  for (const [place, follow] of Object.entries(table)) {
    it(place, async () => {
      const left = blocksAt(place).filter((block) => !isNotRun(block));
      function next(language) {
        expect(left[0]?.language, 'the language of the next block').to.equal(language);
        return left.shift().text;
      }
      await follow(next, shared);
      expect(left, 'the blocks that were not run').to.eql([]);
    });
  }
}

/** Has the suite work in a folder with the files that the samples name. */
export function useReadersFolder() {
  const original = process.cwd();
  before(() => {
    process.chdir(scratchFolder());
    cpSync(join(import.meta.dirname, 'fixtures'), '.', { recursive: true });
    cpSync(examplePath('ping/ping.ts'), 'ping.ts');
    cpSync(examplePath('flawed-ledger/ledger.ts'), 'ledger.ts');
    cpSync(examplePath('flawed-ledger'), 'examples/flawed-ledger', { recursive: true });
  });
  after(() => process.chdir(original));
}

/** Replaces each placeholder, all of which must be there. */
export function fill(text, placeholders) {
  for (const [placeholder, value] of Object.entries(placeholders)) {
    expect(text).to.include(placeholder);
    text = text.replaceAll(placeholder, () => value);
  }
  return text;
}

export function splitImports(text) {
  return { imports: (text.match(IMPORT) ?? []).join(''), body: text.replace(IMPORT, '') };
}

function expectValue(value, shown) {
  if (shown.startsWith("'")) expect(value).to.equal(shown.slice(1, -1));
  else if (shown.endsWith('n')) expect(value).to.equal(BigInt(shown.slice(0, -1)));
  else expect(shown.startsWith('[') ? value[0] : value).to.include.keys(shown.match(/\w+/g));
}

/**
 * Runs TypeScript that a program would have, with the variables of `scope` around it, and gives the value of the expression
 * `result` after it. A comment that shows a value is held to it.
 */
export async function runProgram(text, scope = {}, { result = 'undefined' } = {}) {
  const body = text
    .replace(IMPORT, (_, names, from) =>
      names.startsWith('type ') ? '' : `const ${names} = await $load('${from}');\n`,
    )
    .replace(SHOWN, (_, statement, shown) => {
      const [, logged] = /console\.log\((.+)\)$/.exec(statement) ?? [];
      return `${logged ? `${statement}; ` : ''}$expect(${logged ?? statement}, ${JSON.stringify(shown)}); //`;
    });
  const given = { ...scope, $load: (name) => import(name), $expect: expectValue };
  const { code } = await transform(`async function sample() {\n${body}\nreturn ${result};\n}`, {
    loader: 'ts',
  });
  return new Function(...Object.keys(given), `${code}\nreturn sample();`)(...Object.values(given));
}

/** The output must have these lines one after another. An ellipsis stands for any text, and spacing does not count. */
export function expectShown(output, shown) {
  const tidy = (text) =>
    text
      .trim()
      .replace(/^ +| +$/gm, '')
      .replace(/ +/g, ' ');
  const pattern = tidy(shown).split('…').map(RegExp.escape).join('.*');
  expect(tidy(output), output).to.match(new RegExp(`^${pattern}$`, 'm'));
}

/** The block stands, line for line, in a file that a test runs. */
export function expectExcerpt(text, path) {
  const unindented = (lines) => lines.replace(/^ +/gm, '');
  expect(unindented(readFile(path))).to.include(unindented(text));
}

/** Types each line, and gives all that was printed. `portcullis` runs in this process, and must exit with `status`. */
export async function typeCommands(text, { environment = {}, status = 0 } = {}) {
  let printed = '';
  for (const line of linesOf(text)) {
    if (!line.startsWith('portcullis ')) {
      const { stdout } = await promisify(execFile)('sh', ['-c', line], {
        env: { ...process.env, ...environment },
      });
      printed += stdout;
      continue;
    }
    const [command, file] = line.split(' > ');
    const outcome = await runInProcess(wordsOf(command).slice(1), environment);
    expect(outcome.status, `${line}\n${outcome.stdout}${outcome.stderr}`).to.equal(status);
    if (file === undefined) printed += outcome.stdout;
    else writeFileSync(file, outcome.stdout);
  }
  return printed;
}

/** A command after `$`, and then some of what it prints. */
export async function typeTranscript(text, options) {
  const [, command, shown] = /^\$ (.+)\n([^]+)/.exec(text);
  expectShown(await typeCommands(command, options), shown);
}
