// The runner itself, on a suite small enough to know the answers.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { scratchFolder } from '../support/scratch.js';
import { readSuite } from './suite.js';
import { FAILED, FROZEN, PASSED, tally } from './tally.js';

const HARNESS = {
  'assert.js': `function assert(value) { if (value !== true) throw new Error('not true'); }
    assert.throws = (kind, work) => { try { work(); } catch (error) { return assert(error instanceof kind); } assert(false); };`,
  'sta.js': '',
  'one.js': 'var one = 1;',
  'two.js': 'var two = 2;',
};
const negative = (phase) =>
  `negative:\n  phase: ${phase}\n  type: ${phase === 'parse' ? 'Syntax' : 'Type'}Error`;

/** Front matter, source, and the verdicts on the interpreter and, if it differs, on jit. */
const TESTS = [
  ['', 'assert(1 < 2);', PASSED],
  ['', 'assert(2 < 1);', FAILED],
  ['', 'globalThis.kept = 1;', PASSED],
  ['', 'assert(globalThis.kept === undefined);', PASSED],
  ['includes: [one.js, two.js ] ', 'assert(one < two);', PASSED],
  ['includes:\r\n  - one.js\r\n  - two.js\r\nflags: [onlyStrict]', 'assert(one < two);', PASSED],
  ['', 'delete Math.abs;', FROZEN],
  ['', 'delete Math.abs; assert(false);', FAILED],
  ['', 'assert(/\\p{L}/u.test("é"));', PASSED, FAILED],
  ['features: [Proxy]', 'new Proxy({}, {});', PASSED, 'left out: Proxy'],
  ['', 'eval("1");', 'left out: code from text, and other realms'],
  ['', '// eval\nassert({ eval: "eval" }.eval === 1);', FAILED],
  ['flags: [noStrict]', 'with ({});', 'sloppy mode'],
  [negative('parse'), 'let let;', PASSED],
  [negative('parse'), 'throw 1;', FAILED],
  [negative('runtime'), 'null.field;', PASSED],
  [negative('runtime'), '', FAILED],
];

describe('the test262 runner', () => {
  const root = scratchFolder();

  it('gives each test its verdict on each engine', async () => {
    const files = [
      ...Object.entries(HARNESS).map(([name, text]) => [`harness/${name}`, text]),
      ...TESTS.map(([front, source], index) => [
        `test/language/${index + 10}.js`,
        `/*---\n${front}\n---*/\n${source}`,
      ]),
    ];
    for (const [path, text] of files) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    }
    const { interpreter, jit } = await tally(readSuite(root, /./), ['interpreter', 'jit']);
    expect(
      TESTS.map(([, source], index) => [source, interpreter[index].verdict, jit[index].verdict]),
    ).to.deep.equal(TESTS.map(([, source, verdict, onJit = verdict]) => [source, verdict, onJit]));
  });
});
