// A power cut cannot be staged here, so these watch the calls: a directory must be synced after each new name in it.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { SnapshotArchive } from '../../runtime/chain/snapshots/archive.ts';
import { Keystore } from '../../runtime/cli/wallet/keystore.ts';
import { BlockStore } from '../../runtime/node/engine/block-store.ts';
import { MultiStore } from '../../runtime/store/multistore.ts';
import { scratchFolder } from '../support/scratch.js';
import { createHome } from '../support/senders.js';

/** Gives the directories that `work` synced, and those in which it left a rename or a link unsynced. */
async function watch(work) {
  const [synced, unsynced, opened, undo] = [new Set(), new Set(), new Map(), []];
  const onSync = (path) => (synced.add(path), unsynced.delete(path));
  function after(owner, name, note) {
    const original = owner[name];
    undo.push(() => (owner[name] = original));
    owner[name] = (...parameters) => {
      const result = original.apply(owner, parameters);
      const done = (value) => (note(value, ...parameters), value);
      return result instanceof Promise ? result.then(done) : done(result);
    };
  }
  const onName = (_result, _from, to) => unsynced.add(dirname(to));
  after(fs, 'renameSync', onName);
  after(fs, 'linkSync', onName);
  after(fs.promises, 'rename', onName);
  after(fs, 'openSync', (descriptor, path) => opened.set(descriptor, path));
  after(fs, 'fsyncSync', (_result, descriptor) => onSync(opened.get(descriptor)));
  after(fs.promises, 'open', (handle, path) => after(handle, 'sync', () => onSync(path)));
  syncBuiltinESMExports();
  try {
    await work();
  } finally {
    undo.forEach((restore) => restore());
    syncBuiltinESMExports();
  }
  return { synced: [...synced], unsynced: [...unsynced] };
}

describe('a new name is synced to the disk', () => {
  const WORK = {
    'of a home': (directory) => createHome({ directory }),
    'of a key': (directory) => new Keystore(directory).add('mine', Buffer.alloc(32, 1), 'a password'),
    'of a store': (directory) => MultiStore.open({ directory, stores: ['a'] }).close(),
    'of a block store': (directory) => new BlockStore(directory).close(),
    async 'of a snapshot'(directory) {
      const [store, archive] = [MultiStore.open({ stores: ['a'] }), new SnapshotArchive(directory, 1)];
      store.commit();
      archive.save(store, expect.fail);
      while (archive.list().length === 0) await new Promise(setImmediate);
      await archive.close();
      await store.close();
    },
  };

  for (const [name, work] of Object.entries(WORK)) {
    it(name, async () => {
      const directory = join(scratchFolder(), 'new');
      const { synced, unsynced } = await watch(() => work(directory));
      expect(unsynced).to.deep.equal([]);
      expect(synced).to.include.members([directory, dirname(directory)]);
    });
  }
});
