import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { open } from 'lmdb';
import { bytes, commitWrites, entries, hex, keys, useStores, values } from './support.js';

describe('a first version that is spilled to disk', () => {
  const { openStore, newDirectory } = useStores();

  async function countNodes(directory) {
    const environment = open({ path: join(directory, 'state.mdb'), noSubdir: true, overlappingSync: false });
    const count = environment.openDB({ name: 'nodes', keyEncoding: 'binary' }).getKeysCount();
    await environment.close();
    return count;
  }

  it('has the hash and the contents that it would have had in memory', () => {
    const [plain, spilled] = [openStore(), openStore()];
    const steps = fc.array(fc.tuple(keys, values, fc.boolean()), { minLength: 20, maxLength: 60 });
    const property = fc.property(steps, (writes) => {
      for (const store of [plain, spilled]) {
        store.rollback(0);
        store.startAt(7);
        for (const [key, value, spills] of writes) {
          store.working().store('b').set(key, bytes(value));
          if (spills && store === spilled) store.spill();
        }
        store.commit();
      }
      expect(hex(spilled.rootHash)).to.equal(hex(plain.rootHash));
      const expected = [...new Map(writes)].sort(([left], [right]) => (left < right ? -1 : 1));
      expect(entries(spilled.at(7).store('b'))).to.deep.equal(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('leaves on the disk only the nodes of its tree', async () => {
    const directory = newDirectory();
    const store = openStore({ directory });
    for (let index = 0; index < 40; index++) {
      store
        .working()
        .store('a')
        .set(`key ${(index * 7919) % 40}`, bytes('value'));
      if (index % 10 === 9) store.spill();
    }
    store.commit();
    await store.close();
    expect(await countNodes(directory)).to.equal(2 * 40 - 1);
  });

  for (const ending of ['discarded', 'cut short']) {
    it(`leaves nothing if it is ${ending}`, async () => {
      const directory = newDirectory();
      let store = openStore({ directory });
      store.working().store('a').set('lost', bytes('value'));
      store.spill();
      if (ending === 'discarded') store.discard();
      else store = await store.close().then(() => openStore({ directory }));
      expect(store.version).to.equal(0);
      commitWrites(store, { kept: 'value' });
      expect(entries(store.at(1).store('a'))).to.deep.equal([['kept', 'value']]);
      await store.close();
      expect(await countNodes(directory)).to.equal(1);
    });
  }
});
