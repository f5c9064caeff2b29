import { globSync } from 'node:fs';
import { expect } from 'chai';
import { readFile, ROOT, SECTIONS } from './pages.js';

const PAGE = 'docs/internals/trust-boundary.md';
/** A file that is added to one of these must be listed, or left out with a reason. */
const FOLDERS = 'runtime/{sandbox/interpreter/{instrumenter,kernel,wasm},capability,chain/host}/*.ts';

/** Each row's files, under the folder that its section names, and their size if it has one. */
const ROWS = SECTIONS.filter(({ page }) => page === PAGE).flatMap(({ prose }) => {
  const [, folder] = /Under\s`(\S+)`:/.exec(prose) ?? [];
  return Array.from(prose.matchAll(/^\| `(.+?)` \| (?:(\d+) \|)?/gm), ([, names, size]) => ({
    paths: names.split('`, `').map((name) => folder + name),
    size: size && Number(size),
  }));
});
const SIZED = ROWS.filter(({ size }) => size !== undefined);

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const linesIn = (paths) => sum(paths.map((path) => readFile(path).split('\n').length - 1));

describe("the list of the trust boundary's files", () => {
  it('has their sizes, to a fifth or ten lines', () => {
    const wrong = SIZED.map((row) => ({ ...row, actual: linesIn(row.paths) })).filter(
      ({ size, actual }) => Math.abs(size - actual) > Math.max(actual / 5, 10),
    );
    expect(wrong).to.eql([]);
  });

  it('has their total, to a tenth', () => {
    const [, total] = /about\s([\d,]+) lines/.exec(readFile(PAGE));
    const actual = linesIn(SIZED.flatMap(({ paths }) => paths));
    expect(Number(total.replace(',', ''))).to.be.closeTo(actual, actual / 10);
  });

  it('has every file of its folders, and none that is gone', () => {
    const listed = ROWS.flatMap(({ paths }) => paths);
    const files = globSync(FOLDERS, { cwd: ROOT });
    expect(files).to.include('runtime/capability/handle-table.ts');
    expect(files.filter((path) => !listed.includes(path))).to.eql([]);
    expect(listed.filter((path) => globSync(path, { cwd: ROOT }).length === 0)).to.eql([]);
  });
});
