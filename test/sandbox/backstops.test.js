import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { Isolate } from '../../runtime/sandbox/isolate.ts';

const urlOf = (path) => JSON.stringify(new URL(`../../runtime/sandbox/${path}`, import.meta.url));

/** Runs an ES module in a process of its own. */
function runScript(code, { stackKib = 8192, flags = [] } = {}) {
  const node = [process.execPath, '--no-node-snapshot', ...flags, '--input-type=module', '--eval', code];
  return spawnSync('sh', ['-c', `ulimit -s ${stackKib} && exec "$@"`, 'sh', ...node], {
    encoding: 'utf8',
    timeout: 50_000,
  });
}

describe('the backstop for loading', () => {
  const script = (code) => ({ filename: 'test', code });
  const [idle, endless] = [script('() => {}'), script('for (;;);')];
  const loads = {
    'a shared script': [{ scripts: [endless], start: idle.code }, idle],
    'the start': [{ scripts: [], start: '() => { for (;;); }' }, idle],
    'the entry': [{ scripts: [], start: idle.code }, endless],
  };
  for (const [part, [contents, entry]] of Object.entries(loads)) {
    it(`ends ${part} that never returns`, () => {
      expect(() => new Isolate(contents, entry, 50)).to.throw('timed out');
    });
  }
});

describe('the watchdog', () => {
  const SETUP = `import { Watchdog } from ${urlOf('watchdog.ts')};
    const watchdog = new Watchdog(10);
    const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);`;

  it('ends a process whose thread is stuck, and says why', () => {
    const inner = 'watchdog.begin(1e6); watchdog.end();';
    const { signal, stdout, stderr } = runScript(
      `${SETUP} watchdog.begin(50); ${inner} block(40_000); console.log('a result');`,
    );
    expect([signal, stdout]).to.deep.equal(['SIGKILL', '']);
    expect(stderr).to.include('V8 cannot interrupt it, so the process is stopping');
  });

  it('leaves alone a process that is idle or whose tasks end in time, and lets it exit', () => {
    const tasks = 'for (let n = 0; n < 60; n++) { watchdog.begin(300); block(10); watchdog.end(); }';
    const { status, stderr } = runScript(`${SETUP} ${tasks} block(500);`);
    expect([status, stderr]).to.deep.equal([0, '']);
  });
});

describe('a stack that is too small', () => {
  const PREPARE = `import { prepareStack } from ${urlOf('native-stack.ts')}; prepareStack();`;

  it('is refused when the sandbox is made, with the remedy', () => {
    const { status, stderr } = runScript(
      `import { Sandbox } from ${urlOf('sandbox.ts')}; new Sandbox({ library: 'export default 0' });`,
      { stackKib: 3072, flags: ['--conditions=portcullis-source'] },
    );
    expect(status).to.equal(1);
    expect(stderr).to.include('on a stack of 3072 KiB').and.include('ulimit -s 8192');
  });

  it("is found in a process that may not read the system's files", () => {
    const flags = ['--permission', `--allow-fs-read=${new URL('../..', import.meta.url).pathname}`];
    expect(runScript(PREPARE, { stackKib: 3072, flags }).stderr).to.include('on a stack of 3072 KiB');
    expect(runScript(PREPARE, { flags }).status).to.equal(0);
  });

  it('is refused in a worker thread', () => {
    const start = `new Worker(${JSON.stringify(PREPARE)}, { eval: true });`;
    const { stderr } = runScript(`import { Worker } from 'node:worker_threads'; ${start}`);
    expect(stderr).to.include('on a stack of 4096 KiB').and.include('stackSizeMb: 8');
  });
});
