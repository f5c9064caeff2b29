// Imports the lists of a genesis that have no bound: accounts, and the entries of an export's stores. They are written
// in the same order whether the genesis or its state file holds them, so the app hash is the same.
import { fail } from '../../codec/errors.ts';
import type { Context } from '../../store/context.ts';
import type { Machine } from '../machine.ts';
import { initAccount } from './accounts.ts';
import { importEntry } from './exported.ts';
import { atField } from './field.ts';
import { checkAccount, type CheckedGenesis } from './schema.ts';
import { readStateFile, type StoreEntry } from './state-file.ts';

export interface GenesisStorage {
  /** Where the genesis's state file is, if it names one. */
  readonly stateFile: string | undefined;
  /** Moves what has been written so far from memory to disk. */
  spill(): void;
}

const SPILL_BYTES = 16 * 1024 * 1024;
/** Roughly the memory of the tree nodes that one write makes. */
const WRITE_BYTES = 1024;

export function importLists(
  machine: Machine,
  context: Context,
  { accounts, exported, stateFile }: CheckedGenesis,
  storage: GenesisStorage,
): void {
  let [held, accountCount] = [0, 0];
  const hold = (bytes: number): void => {
    held += bytes;
    if (held < SPILL_BYTES) return;
    storage.spill();
    held = 0;
  };
  const addAccount = (account: CheckedGenesis['accounts'][number]): void => {
    atField(`accounts[${accountCount++}]`, () => initAccount(machine, context, account));
    hold((1 + account.balances.length) * WRITE_BYTES);
  };
  const addEntry = (entry: StoreEntry): void => {
    atField('exported', () =>
      importEntry(context, exported ?? fail('INVALID_ARGUMENT', 'the state file needs it'), entry),
    );
    hold(WRITE_BYTES + entry[1].length + entry[2].length);
  };

  accounts.forEach(addAccount);
  for (const [name, entries] of Object.entries(exported?.stores ?? {})) {
    for (const entry of entries) addEntry([name, ...entry]);
  }
  if (stateFile === undefined) return;
  const records = readStateFile(storage.stateFile, stateFile.sha256);
  try {
    for (let record; (record = atField('stateFile', () => records.next().value));) {
      if ('entry' in record) addEntry(record.entry);
      else addAccount(checkAccount(record.account, accountCount));
    }
  } finally {
    records.return(undefined);
  }
}
