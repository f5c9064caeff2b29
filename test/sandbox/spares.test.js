import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { expect } from 'chai';
import { FreshIsolate } from '../../runtime/sandbox/fresh-isolate.ts';
import { Isolate } from '../../runtime/sandbox/isolate.ts';
import { takeIsolate } from '../../runtime/sandbox/spares.ts';
import { createSandbox, describeOnEngines, LIBRARY, moduleOf } from './support.js';

const TIMEOUT = 20_000;
const script = (code) => ({ filename: 'test', code });

/** The value of an expression in an isolate with these contents. */
function evaluateIn(contents, expression) {
  const isolate = new Isolate(contents, script(`() => ${expression}`));
  try {
    return isolate.run(TIMEOUT);
  } finally {
    isolate.dispose();
  }
}

/** The receivers of a method while `work` runs. */
function receiversOf(prototype, name, work) {
  const [original, receivers] = [prototype[name], []];
  prototype[name] = function (...all) {
    receivers.push(this);
    return original.apply(this, all);
  };
  try {
    work();
  } finally {
    prototype[name] = original;
  }
  return receivers;
}

describe('spare isolates', () => {
  before(function () {
    if (availableParallelism() === 1) this.skip();
  });

  it('serve from the third use of the same contents on, each only once', () => {
    const contents = { scripts: [script('let uses;')], start: '() => { uses = 0; }' };
    const counts = [];
    const startedHere = receiversOf(FreshIsolate.prototype, 'start', () => {
      while (counts.length < 6) counts.push(evaluateIn(contents, '++uses'));
    });
    expect(counts).to.deep.equal([1, 1, 1, 1, 1, 1]);
    expect(startedHere).to.have.length(2);
  });

  it('serve no contents that differ in any part', () => {
    const start = (word) =>
      `(buffer, host, binary) => { found = [name, '${word}', binary, new Uint8Array(buffer).includes(9)].join(); }`;
    const scriptOf = (name) => script(`let found; const name = '${name}';`);
    const usual = { scripts: [scriptOf('a')], start: start('b'), binary: ['c'], image: Uint8Array.of(8) };
    const others = {
      'x,b,c,false': { scripts: [scriptOf('x')] },
      'a,x,c,false': { start: start('x') },
      'a,b,x,false': { binary: ['x'] },
      'a,b,c,true': { image: Uint8Array.of(9) },
    };
    for (let count = 0; count < 2; count++) expect(evaluateIn(usual, 'found')).to.equal('a,b,c,false');
    for (const [found, part] of Object.entries(others))
      expect(evaluateIn({ ...usual, ...part }, 'found')).to.equal(found);
  });

  for (const [how, failure] of Object.entries({ throws: 'throw 0', 'never ends': 'for (;;);' })) {
    it(`give way to an isolate that is started on the spot, if their start ${how}`, () => {
      // Only the second isolate's start fails, and that is the spare's.
      const starts = new Int32Array(new SharedArrayBuffer(4));
      const contents = {
        scripts: [script('let isWhole = false;')],
        start: `(buffer, host, starts) => { if (Atomics.add(new Int32Array(starts), 0, 1) === 1) ${failure}; isWhole = true; }`,
        binary: starts.buffer,
      };
      takeIsolate(contents, TIMEOUT).dispose();
      const { start } = FreshIsolate.prototype;
      FreshIsolate.prototype.start = function () {
        while (Atomics.load(starts, 0) < 2) Atomics.wait(starts, 0, 1, 1);
        start.call(this, TIMEOUT);
      };
      try {
        takeIsolate(contents, TIMEOUT).dispose();
        const third = takeIsolate(contents, 50);
        expect(third.evaluate(script('isWhole'), TIMEOUT).copySync()).to.equal(true);
        third.dispose();
      } finally {
        FreshIsolate.prototype.start = start;
      }
    });
  }

  it('are waited for by a process that exits while a thread is still in one', () => {
    const program = `import { takeIsolate } from ${JSON.stringify(import.meta.resolve('../../runtime/sandbox/spares.ts'))};
      const counts = new Int32Array(new SharedArrayBuffer(8));
      const start = (buffer, host, shared) => {
        const counts = new Int32Array(shared);
        const linger = () => { for (const end = Date.now() + 100; Date.now() < end; ); };
        const isLast = Atomics.add(counts, 0, 1) === 3;
        if (isLast) linger();
        // This keeps the thread in the isolate after it has said that it is ready.
        Promise.resolve().then(() => (isLast && linger(), Atomics.add(counts, 1, 1)));
      };
      const contents = { scripts: [], start: String(start), binary: counts.buffer };
      for (let count = 0; count < 3; count++) takeIsolate(contents, ${TIMEOUT}).dispose();
      process.on('exit', () => console.log(counts.join()));
      process.exit(7);`;
    const flags = ['--no-node-snapshot', '--input-type=module', '--eval', program];
    const { status, stdout } = spawnSync(process.execPath, flags, { encoding: 'utf8', timeout: TIMEOUT });
    expect([status, stdout]).to.deep.equal([7, '4,4\n']);
  });
});

describeOnEngines('the bytecode that later isolates start with', ({ run }) => {
  it('is taken once, from an isolate that no module is ever in', () => {
    const sandbox = createSandbox({ library: `${LIBRARY} // not rehearsed yet`, freshIsolates: true });
    const source = moduleOf('return 1;');
    let donors;
    const served = receiversOf(Isolate.prototype, 'measureHeap', () => {
      donors = receiversOf(Isolate.prototype, 'keepBytecode', () => {
        for (let count = 0; count < 2; count++) expect(run(source, { sandbox }).value).to.equal(1);
      });
    });
    sandbox.close();
    expect([donors.length, served.length]).to.deep.equal([1, 2]);
    expect(served.includes(donors[0])).to.equal(false);
  });
});
