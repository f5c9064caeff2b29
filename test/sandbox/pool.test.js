import { expect } from 'chai';
import { FreshIsolate } from '../../runtime/sandbox/fresh-isolate.ts';
import { Pool } from '../../runtime/sandbox/pool.ts';
import { createSandbox, moduleOf } from './support.js';
import { encodeValue } from '../../runtime/codec/values.ts';
import { GasMeter } from '../../runtime/store/gas.ts';

const MIB = 2 ** 20;

/** A pool of stand-ins for isolates, which notes the owners of those that it drops. */
function poolOf(size) {
  const pool = new Pool(size);
  const dropped = [];
  const heaps = new Map();
  function start(owner, { hash = 'code', heap = 4 * MIB, sourceLength = 0 } = {}) {
    heaps.set(owner, heap);
    const guest = { sourceLength, measureHeap: () => heaps.get(owner), dispose: () => dropped.push(owner) };
    return pool.take({ owner, hash }) ?? pool.add({ owner, hash }, guest);
  }
  const call = (owner, options) => pool.giveBack(start(owner, options), options?.allocated ?? 0);
  return { pool, dropped, start, call };
}

describe('the pool of isolates', () => {
  it('drops the one that has been idle longest', () => {
    const { dropped, call } = poolOf(2);
    for (const owner of ['a', 'b', 'a', 'c', 'd']) call(owner);
    expect(dropped).to.deep.equal(['b', 'a']);
  });

  it('shares none between owners, between codes, or with a call that is running', () => {
    const { pool, start, call } = poolOf(8);
    call('a');
    expect(pool.take({ owner: 'b', hash: 'code' })).to.equal(undefined);
    expect(pool.take({ owner: 'a', hash: 'other' })).to.equal(undefined);
    expect(start('a')).to.not.equal(start('a'));
  });

  it('never drops one that is running', () => {
    const { pool, dropped, start, call } = poolOf(0);
    const caller = start('caller');
    call('callee');
    pool.clear();
    expect(dropped).to.deep.equal(['callee']);
    pool.giveBack(caller, 0);
    expect(dropped).to.deep.equal(['callee', 'caller']);
  });

  it('finds one that has grown, even by many small calls', () => {
    const { dropped, call } = poolOf(8);
    call('a');
    const leak = () => call('a', { heap: 97 * MIB, allocated: MIB });
    leak();
    expect(dropped).to.deep.equal([]);
    leak();
    leak();
    expect(dropped).to.deep.equal(['a']);
  });

  it('gives more room to a program that is costly to load again', () => {
    const { dropped, call } = poolOf(8);
    call('large', { heap: 200 * MIB, sourceLength: MIB });
    call('small', { heap: 200 * MIB, sourceLength: 1000 });
    expect(dropped).to.deep.equal(['small']);
  });

  it('keeps within 512 MiB in all, counting each from its first call', () => {
    const { dropped, call } = poolOf(64);
    for (const owner of 'abcdefg') call(owner, { heap: 90 * MIB });
    expect(dropped).to.deep.equal(['a', 'b']);
  });

  it('keeps an isolate after an error, and loads it again after a fault or a large allocation', () => {
    const sandbox = createSandbox();
    const source = moduleOf(
      "if (argument === 'throw') throw 1; if (argument === 'fault') host(1); if (argument === 'grow') new ArrayBuffer(1e8);",
    );
    let loads = 0;
    const program = { owner: 'a', engine: 'jit', hash: 'code', source: () => (loads++, source) };
    const broken = { call: () => null.x };
    const seen = ['', 'throw', 'fault', '', 'grow', ''].map((argument) => {
      try {
        sandbox.run(program, encodeValue(argument), broken, new GasMeter(1e6));
        return loads;
      } catch (error) {
        return `${loads} ${error.code ?? error.name}`;
      }
    });
    sandbox.close();
    expect(seen).to.deep.equal([1, '1 MODULE_ERROR', '1 NodeFault', 2, 2, 3]);
  });
});

describe("a dropped isolate's mailbox", () => {
  it('serves the next isolate, wiped, rather than wait to be collected', () => {
    const start = () => new FreshIsolate({ scripts: [], start: '' });
    const first = start();
    first.body.fill(7);
    first.dispose();
    const second = start();
    expect(second.body.buffer === first.body.buffer).to.equal(true);
    expect(second.body.includes(7)).to.equal(false);
    second.dispose();
  });

  it('serves no other while a thread may still write to it', () => {
    const first = new FreshIsolate({ scripts: [], start: '() => {}' });
    first.startInBackground();
    first.dispose();
    const second = new FreshIsolate({ scripts: [], start: '' });
    expect(second.body.buffer === first.body.buffer).to.equal(false);
    second.dispose();
  });
});
