// npm run test262 -- PATH [--list]
// Runs the language tests of a test262 checkout plain and metered, and counts the differences by cause.
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { createSandbox, run } from '../sandbox/support.js';

const [root, flag] = process.argv.slice(2);
if (root === undefined) {
  console.error('usage: npm run test262 -- PATH [--list]');
  process.exit(2);
}

/** The first whose pattern is in a test's source, path or failure explains it. */
const CAUSES = [
  [
    'a computed key is converted before its object is checked or the right side is run',
    /S11\.13\.2_A7|S11\.[34]\.\d_A6_T|lhs-before-rhs|computed-reference|topropertykey|uninitialized-this-putvalue/,
  ],
  [
    'a rest element drains its iterator before its target is evaluated',
    /dstr\/array-(elem-trlg-iter-rest|rest-iter|rest-lref)/,
  ],
  [
    'functions have no `caller` or `arguments` that throws',
    /restricted-properties|arguments-callee\.js|function\/13\.2-\d+(-b-3g|-)s/,
  ],
  ["a loop's variable is not yet in scope in its own head", /for-(in|of)\/scope-(body|head)-lex/],
  [
    'bound functions and some built-ins cannot be extended as in Node',
    /constructable-but-no-prototype|ArrayBuffer\/regular-subclassing/,
  ],
  ['the clock and approximated Math are absent', /has no clock|\bMath\.(a?sin|a?cos|a?tan)/],
  [
    'code is made from text, or a realm is',
    /\beval\b|\bFunction\s*\(|\$262|fnGlobalObject|\.constructor\s*\(|make code from text/,
  ],
  [
    'async functions, promises and dynamic import are absent',
    /\basync\b|\bawait\b|\bPromise\b|\bimport\s*[(.]/,
  ],
  [
    'Proxy, weak references and shared or resizable buffers are absent',
    /\b(Proxy|WeakRef|SharedArrayBuffer|Float16Array)\b|resizable-arraybuffer/,
  ],
  ['syntax after ES2024', /explicit-resource-management|decorators|regexp-modifiers|duplicate-named-groups/],
  [
    'built-ins are frozen',
    /\b[A-Z]\w+(\.prototype)?(\.\w+|\[[^\]]+\])\s*=[^=]|(delete|definePropert\w+\(|setPrototypeOf\()\s*[A-Z]\w+|\b(Generator|Iterator|Array\w+)Prototype\b/,
  ],
  [
    'a module is not a script: no global `this`, no global variables',
    /global-code|\bthis\.\w+|\(this\b|=\s*this;|\bglobalThis\b|\bin this\b|\bthis\[|typeof this|, this\)/,
  ],
  ['a counted limit is final', /^(LIMIT|OUT_OF_GAS)/m],
  ['an identifier or pattern depends on recent Unicode tables', /unicode|Unicode/],
];

const harness = (name) => readFileSync(join(root, 'harness', name), 'utf8');
const BASE = harness('assert.js') + harness('sta.js');
const sandbox = createSandbox({ poolSize: 1 });

// Some tests leave a rejected promise behind when they run plain.
process.on('unhandledRejection', () => {});

function runPlain(program) {
  try {
    runInNewContext(`'use strict';${program}`, {}, { timeout: 5000 });
    return undefined;
  } catch (error) {
    return String(error);
  }
}

/** Many tests share a module, because an isolate takes longer to make than a test to run. */
function runMetered(tests) {
  const wrap = ({ includes, source }) => `() => { ${includes}\n${source}\n}`;
  const module = `${BASE}\nexport default (index) => [${tests.map(wrap)}][index]();`;
  const results = [];
  for (const index of tests.keys()) {
    const { error } = run(module, { sandbox, argument: index, gasLimit: 50_000_000 });
    if (error?.code === 'REJECTED_CODE' && tests.length > 1) {
      const half = tests.length >> 1;
      return [...runMetered(tests.slice(0, half)), ...runMetered(tests.slice(half))];
    }
    results.push(error && `${error.code ?? error.name} ${error.message}`);
  }
  return results;
}

function refusesToCompile(source) {
  try {
    sandbox.check(`${source}\nexport default 0;`, { consume() {} }, 'jit');
  } catch {
    return true;
  }
  return false;
}

const counts = new Map();
function count(outcome, path, failure) {
  counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  if (flag === '--list' && failure !== undefined)
    console.log(`${outcome}\t${path}\t${failure.split('\n')[0].slice(0, 200)}`);
}

const runnable = [];
for (const path of globSync('test/language/**/*.js', { cwd: root }).sort()) {
  const source = readFileSync(join(root, path), 'utf8');
  const flags = /^flags: \[(.*)\]/m.exec(source)?.[1] ?? '';
  if (path.includes('_FIXTURE') || /noStrict|module|async|raw/.test(flags)) {
    count('not compared: sloppy mode, ES modules or asynchronous');
  } else if (/^negative:/m.test(source)) {
    if (!/phase: parse/.test(source)) count('not compared: it must throw at the top level');
    else if (refusesToCompile(source)) count('same');
    else count('different: bad syntax that the compiler takes', path, 'accepted');
  } else {
    const includes = (/^includes: \[(.*)\]/m.exec(source)?.[1].split(/, */) ?? []).map(harness).join('\n');
    if (runPlain(BASE + includes + source) === undefined) runnable.push({ path, source, includes });
    else count('not compared: it fails in plain Node');
  }
}

for (let start = 0; start < runnable.length; start += 40) {
  const tests = runnable.slice(start, start + 40);
  for (const [index, failure] of runMetered(tests).entries()) {
    const { path, source } = tests[index];
    const evidence = `${failure}\n${path}\n${/^features:.*/m.exec(source)}\n${source.replace(/^[^]*?---\*\//, '')}`;
    const cause = failure && (CAUSES.find(([, pattern]) => pattern.test(evidence))?.[0] ?? 'unexplained');
    count(cause ? `different: ${cause}` : 'same', path, failure);
  }
}
sandbox.close();
for (const [outcome, total] of [...counts].sort()) console.log(`${String(total).padStart(6)}  ${outcome}`);
