import { expect } from 'chai';
import fc from 'fast-check';
import { Context, Scope } from '../../runtime/store/context.ts';
import { DecodedRecords } from '../../runtime/store/decoded-records.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { bytes, commitWrites, text, useStores } from './support.js';

const BLOCK = { chainId: 'test', height: 1n, time: 0n };
const contextOn = (branch, isFree) => new Context(new Scope(BLOCK, isFree), branch, new GasMeter(1e9));

const step = fc.record({
  action: fc.constantFrom('get', 'get', 'get', 'set', 'delete', 'branch', 'merge', 'drop', 'commit'),
  chain: fc.nat(1),
  key: fc.constantFrom('x', 'y', 'z'),
  // Some lie outside their leaf, and some are too long to be remembered.
  value: fc.constantFrom('1', '2', '3'.repeat(600), '4'.repeat(600), '5'.repeat(3000)),
  isFree: fc.boolean(),
});

describe('decoded records', () => {
  const { openStore } = useStores();

  it('give and cost what a plain read does, through branches, commits and other chains', () => {
    const records = new DecodedRecords('a', text);
    const property = fc.property(fc.array(step, { minLength: 200 }), (steps) => {
      const chains = [openStore(), openStore()].map((store) => ({ store, stack: [store.working()] }));
      for (const { action, chain, key, value, isFree } of steps) {
        const { store, stack } = chains[chain];
        if (action === 'get') {
          const [plain, decoded] = [contextOn(stack.at(-1)), contextOn(stack.at(-1), isFree)];
          expect(records.get(decoded, key)).to.equal(text(plain.store('a').get(key)));
          expect(decoded.gas.used).to.equal(plain.gas.used);
        } else if (action === 'set' || action === 'delete')
          stack.at(-1).store('a')[action](key, bytes(value));
        else if (action === 'branch') stack.push(stack.at(-1).branch());
        else if (action === 'commit') {
          while (stack.length > 1) stack.pop().merge();
          store.commit();
        } else if (stack.length > 1) {
          const top = stack.pop();
          if (action === 'merge') top.merge();
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 10, endOnFailure: true });
  });

  it('are frozen, shared until they change, and not remembered for free work', () => {
    const records = new DecodedRecords('a', (stored) => ({ parts: [text(stored)] }));
    const store = openStore();
    const read = (isFree) => records.get(contextOn(store.working(), isFree), 'x');
    commitWrites(store, { x: '1' });
    expect(read(true)).to.not.equal(read(true));
    const first = read();
    expect(first.parts).to.be.frozen.and.deep.equal(['1']);
    commitWrites(store, { y: '1' });
    expect([read(), read(true)]).to.have.ordered.members([first, first]);
    commitWrites(store, { x: '2' });
    expect(read().parts).to.deep.equal(['2']);
  });
});
