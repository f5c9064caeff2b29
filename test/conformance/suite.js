// Reads a checkout of test262. INTERPRETING.md, in that checkout, describes its files.
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FRONT_MATTER = /\/\*---([^]*?)---\*\//;

/** A YAML list, written in brackets or with an item on each line. */
function listIn(frontMatter, key) {
  const list = new RegExp(`^${key}:\\s*(?:\\[([^\\]]*)\\]|((?:\\s*- .*)+))`, 'm').exec(frontMatter);
  return (list?.[1] ?? list?.[2] ?? '').split(/[\s,]+/).filter((item) => item !== '' && item !== '-');
}

function readTest(root, path) {
  const text = readFileSync(join(root, 'test', path), 'utf8');
  const [, frontMatter] = FRONT_MATTER.exec(text);
  const negative = /^negative:([^]*)/m.exec(frontMatter)?.[1];
  const [flags, features, includes] = ['flags', 'features', 'includes'].map((key) =>
    listIn(frontMatter, key),
  );
  return {
    path,
    source: text.replace(FRONT_MATTER, ''),
    flags,
    features,
    includes,
    isBadSyntax: negative !== undefined && /^\s+phase:\s*parse/m.test(negative),
    mustThrow: negative && /^\s+type:\s*(\w+)/m.exec(negative)[1],
  };
}

/** The tests of the language, of its built-ins and of Annex B whose paths match. */
export function readSuite(root, pattern) {
  const tests = globSync('{language,built-ins,annexB}/**/*.js', { cwd: join(root, 'test') })
    .filter((path) => !path.includes('_FIXTURE') && pattern.test(path))
    .sort()
    .map((path) => readTest(root, path));
  const harnessFor = (includes) =>
    ['assert.js', 'sta.js', ...includes]
      .map((name) => readFileSync(join(root, 'harness', name), 'utf8').replace(FRONT_MATTER, ''))
      .join('\n');
  return { tests, harnessFor };
}
