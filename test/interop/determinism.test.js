import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { scratchFolder } from '../support/scratch.js';

const NODE_26 = join(import.meta.dirname, 'node_modules', 'node-26', 'bin', 'node');
/** The flags that leave WebAssembly to one of V8's compilers, by its name. */
const ONLY = { Liftoff: ['--liftoff-only'], TurboFan: ['--no-liftoff'] };

describe('one workload on both engines gives the same app hashes, gas, results and events', function () {
  this.timeout(900_000);
  const folder = scratchFolder();
  let runs = 0;
  let warm;

  /** Gives its lines, the compilers that V8 says it used on WebAssembly, and its error output if it failed. */
  async function runWorkload({
    node = process.execPath,
    tier,
    flags = [],
    mode = 'warm',
    stack = 8192,
    env,
  }) {
    const file = join(folder, `run-${runs++}`);
    const command = [
      ...[node, '--no-node-snapshot', '--trace-wasm-compilation-times', ...(ONLY[tier] ?? []), ...flags],
      ...[join(import.meta.dirname, 'determinism-workload.js'), mode, file],
    ];
    const { stdout, stderr, code, signal } = await promisify(execFile)(
      'sh',
      ['-c', `ulimit -s ${stack} && exec "$@"`, 'sh', ...command],
      { env: { ...process.env, ...env }, maxBuffer: 2 ** 26, cwd: import.meta.dirname },
    ).catch((error) => error);
    return {
      failure: code || signal ? stderr || signal : undefined,
      lines: readFileSync(file, { encoding: 'utf8', flag: 'a+' }).split('\n').slice(0, -1),
      tiers: [...new Set(stdout.match(/(?<=using )(Liftoff|TurboFan)/g))].sort(),
    };
  }

  function expectLines(lines, expected) {
    for (const [index, line] of expected.entries()) expect(lines[index]).to.equal(line);
    expect(lines).to.have.length(expected.length);
  }

  before(async () => {
    await promisify(execFile)(process.execPath, [
      join(import.meta.dirname, '..', '..', 'scripts', 'build.js'),
    ]);
    warm = await runWorkload({});
    expect(warm.failure, warm.failure).to.equal(undefined);
  });

  it('which runs on each engine, ends in every way, and moves between tiers as it goes', () => {
    const records = warm.lines.map((line) => JSON.parse(line));
    for (const [engine, proxy] of Object.entries({ interpreter: 'function', jit: 'undefined' })) {
      const own = records.filter(({ name }) => name.startsWith(engine));
      expect(own.length).to.be.above(250);
      expect(own[0].value).to.include(proxy);
      expect(own.map(({ code }) => code)).to.include.members([
        'OUT_OF_GAS',
        'LIMIT',
        'REJECTED_CODE',
        'MODULE_ERROR',
      ]);
    }
    expect(warm.tiers).to.deep.equal(['Liftoff', 'TurboFan']);
  });

  // Each run changes several things at once, since a run takes half a minute.
  const variants = {
    'on the baseline tier, with a new isolate for each call': { tier: 'Liftoff', mode: 'fresh' },
    'on the optimising tier, with a restart after each transaction': { tier: 'TurboFan', mode: 'restart' },
    'on the baseline tier of Node 26, with the least stack': { node: NODE_26, tier: 'Liftoff', stack: 7424 },
    'on the optimising tier of Node 26, with larger stacks, and another locale and time zone': {
      node: NODE_26,
      tier: 'TurboFan',
      stack: 16_384,
      flags: ['--stack-size=2000'],
      env: { LC_ALL: 'tr_TR.UTF-8', TZ: 'Pacific/Chatham' },
    },
  };
  for (const [name, variant] of Object.entries(variants)) {
    it(name, async () => {
      const { failure, lines, tiers } = await runWorkload(variant);
      expect(failure, failure).to.equal(undefined);
      expect(tiers).to.deep.equal([variant.tier]);
      expectLines(lines, warm.lines);
    });
  }

  it('with --jitless, as far as the interpreter, which then says that it needs WebAssembly', async () => {
    const { failure, lines } = await runWorkload({ flags: ['--jitless'] });
    expectLines(
      lines,
      warm.lines.filter((line) => !JSON.parse(line).name.startsWith('interpreter')),
    );
    expect(failure).to.match(/NodeFault.*the interpreter needs WebAssembly, which --jitless turns off/);
  });
});
