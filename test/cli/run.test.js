import { createHash } from 'node:crypto';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { portcullis } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

const ROOT = join(import.meta.dirname, '..', '..');

const MODULE = `import { sha256 } from '@noble/hashes/sha2.js';
import { defineModule, hex, utf8 } from 'portcullis/sdk';

export default defineModule({
  execute: {
    digest(ctx, args: { text: string; big: bigint }) {
      ctx.emit('hashed', { text: args.text });
      return { digest: hex.encode(sha256(utf8.encode('é' + args.text))), next: args.big + 1n };
    },
    fail() {
      throw new Error('on purpose \\u001b[2J');
    },
  },
  query: { who: (ctx) => ctx.self.name },
});
`;

describe('portcullis run', () => {
  const folder = scratchFolder();
  const save = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
  const asWindowsSaves = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  before(() => symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules')));

  it('runs an npm library, keeps every digit, and reads UTF-16 files', async () => {
    const args = save('args.json', asWindowsSaves('{\n"text": "abc", "big": 18446744073709551615\n}'));
    const { status, stdout } = await portcullis(
      'run',
      save('wide.ts', asWindowsSaves(MODULE)),
      'digest',
      `@${args}`,
      '--json',
    );
    const { ok, value, events, gasUsed } = JSON.parse(stdout);
    expect([status, ok]).to.deep.equal([0, true]);
    expect(value).to.deep.equal({
      digest: createHash('sha256').update('éabc').digest('hex'),
      next: '18446744073709551616',
    });
    expect(events.map(({ type }) => type)).to.include('module-hashed');
    expect(Number(gasUsed)).to.be.greaterThan(0);
  });

  it('runs on the interpreter, as a public chain would, unless it is told otherwise', async () => {
    const run = (...flags) => portcullis('run', save('module.ts', MODULE), 'who', '--json', ...flags);
    const outcomes = await Promise.all([run(), run('--engine', 'jit'), run('--engine', 'v8')]);
    const [usual, forced, unknown] = outcomes.map(({ stdout }) => JSON.parse(stdout));
    expect([usual.engine, forced.engine, unknown.error.code]).to.eql(['interpreter', 'jit', 'USAGE']);
  });

  it('prints the result, gas and engine of a query too', async () => {
    const { stdout } = await portcullis('run', save('module.ts', MODULE), 'who');
    expect(stdout).to.match(/^result {2}'module'\ngas +\d+\nengine {2}interpreter\n$/);
  });

  it('says how to give the argument that `init` lacks', async () => {
    const source = `import { checked, schema } from 'portcullis/sdk';
      export default { init: checked(schema.object({}), () => {}), query: { who() {} } };`;
    const { stderr } = await portcullis('run', save('needy.ts', source), 'who');
    expect(stderr).to.include('args must be an object, but init was given none; give it as JSON with --init');
  });

  const CALLER = `export default {
    init() { console.log('born'); },
    execute: { relay: (ctx) => (console.log('relaying'), ctx.call('transfer', 'absent')) },
    query: { relay: () => 'the wrong one' },
  };`;

  it('shows the log, trace and profile of a call that fails, even for lack of a method elsewhere', async function () {
    // It runs the command twice.
    this.timeout(2 * this.timeout());
    const parameters = ['run', save('caller.ts', CALLER), 'relay', '--trace', '--profile'];
    const [text, json] = await Promise.all([portcullis(...parameters), portcullis(...parameters, '--json')]);
    expect(text.stderr).to.match(/^module: born\nmodule: relaying\nerror: UNKNOWN_METHOD: .*"absent"/);
    expect(text.stdout).to.match(/└ call\("transfer", "absent".*✗ UNKNOWN_METHOD\n.*└ transfer\.absent\(\)/);
    expect(text.stdout).to.match(/\d {2}module: relay \(caller\.ts:3\)/);
    const { trace, profile, gasUsed, log } = JSON.parse(json.stdout);
    expect([json.status, String(trace.gas), log]).to.eql([1, gasUsed, 'module: relaying']);
    expect(profile.map(({ place }) => place)).to.include('caller.ts:3');
  });

  const failures = [
    [
      'a throw, with its line and no terminal escapes',
      MODULE,
      ['fail'],
      1,
      /MODULE_ERROR: .*on purpose \\u001b\[2J[^]*bad\.ts:11/,
    ],
    [
      'an unknown method',
      MODULE,
      ['digets'],
      1,
      /no execute method "digets"; it has: digest, fail[^]*it has: who/,
    ],
    ['wrong JSON', MODULE, ['digest', "{text: 'a'}"], 2, /the argument is not valid JSON/],
    ['a syntax error', 'export default {\n  execute: {,\n};', ['any'], 1, /bad\.ts:2/],
    ['a missing default export', 'export const module = {};', ['any'], 1, /default export/],
    [
      'an oversized file',
      `export default { init: () => '${'x'.repeat(1_100_000)}' };`,
      ['any'],
      1,
      /1048576/,
    ],
  ];
  for (const [what, source, parameters, expectedStatus, message] of failures) {
    it(`names ${what}`, async () => {
      const { status, stderr } = await portcullis('run', save('bad.ts', source), ...parameters);
      expect(stderr)
        .to.match(message)
        .and.not.match(/node:internal/);
      expect(status).to.equal(expectedStatus);
    });
  }
});
