// A chain's state as a genesis. Parameters, accounts, balances and validators are spelt out, so that they can be
// edited. The other stores are copied key by key, so nothing that a module or a client keeps can be missed.
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { formatTime, parseTime } from '../../codec/time.ts';
import { compareHeights, ownHeight, revisionOf } from '../../ibc/height.ts';
import type { Context } from '../../store/context.ts';
import { fromKey, toKey, type Key } from '../../store/types.ts';
import type { Machine } from '../machine.ts';
import { CHAIN_PREFIX, paramsOf } from '../params/params.ts';
import { FIRST_RULES } from '../params/rules.ts';
import { STORE_NAMES } from '../stores.ts';
import { readValidators } from '../validators/validators.ts';
import { exportAccounts, type GenesisAccount } from './accounts.ts';
import { exportParams } from './params.ts';
import type { CheckedGenesis, Genesis } from './schema.ts';
import type { StoreEntry } from './state-file.ts';

type Exported = NonNullable<CheckedGenesis['exported']>;

/** A genesis whose long lists are read from the state as they are iterated, which each can be once. */
export interface LazyGenesis extends Omit<Genesis, 'accounts' | 'exported'> {
  readonly accounts: Iterable<GenesisAccount>;
  readonly exported: Omit<NonNullable<Genesis['exported']>, 'stores'> & {
    readonly stores: Record<string, Iterable<[string, string]>>;
  };
}

const COPIED_STORES: readonly string[] = STORE_NAMES.filter((name) => name !== 'acc' && name !== 'bank');

function isSpeltOut(store: string, key: Key): boolean {
  return store === 'params' && key.startsWith(CHAIN_PREFIX);
}

function* exportStore(context: Context, name: string): Generator<[string, string]> {
  for (const [key, value] of context.store(name).range({})) {
    if (!isSpeltOut(name, key)) yield [toBase64(fromKey(key)), toBase64(value)];
  }
}

/** It holds no bigint. */
export function exportState(machine: Machine, context: Context): LazyGenesis {
  const { chainId, addressPrefix } = machine.params;
  const params = paramsOf(context);
  return {
    ...exportParams(params),
    accounts: exportAccounts(machine, context),
    validators: readValidators(context).map(({ publicKey, power }) => ({
      publicKey: toBase64(publicKey),
      power: String(power),
    })),
    exported: {
      chainId,
      height: String(context.block.height),
      time: formatTime(context.block.time),
      addressPrefix,
      // The first release would refuse an export of its own state that had this.
      ...(params.format !== FIRST_RULES.format && { authority: params.authority }),
      stores: Object.fromEntries(COPIED_STORES.map((name) => [name, exportStore(context, name)])),
    },
  };
}

/** Plain JSON, all in memory. */
export function collectGenesis(genesis: LazyGenesis): Genesis {
  const stores = Object.entries(genesis.exported.stores).map(([name, entries]) => [name, [...entries]]);
  return {
    ...genesis,
    accounts: [...genesis.accounts],
    exported: { ...genesis.exported, stores: Object.fromEntries(stores) },
  };
}

const refuse = (reason: string): never => fail('INVALID_ARGUMENT', reason);

/** Whether the context's chain may go on from the exported one. */
export function checkSuccession({ params }: Machine, { block }: Context, exported: Exported): void {
  if (exported.addressPrefix !== params.addressPrefix) {
    refuse(
      `its modules hold addresses with the prefix ${quote(exported.addressPrefix)}, which cannot change`,
    );
  }
  // Going back would revive expired capabilities, and packets that the other side has seen time out.
  if (block.time < parseTime(exported.time)) refuse(`the genesis time must not be before ${exported.time}`);
  const revision = revisionOf(exported.chainId);
  if (compareHeights(ownHeight(block), { revisionNumber: revision, revisionHeight: exported.height }) <= 0) {
    const sameRevision = revisionOf(block.chainId) === revision;
    refuse(
      `${sameRevision ? `the initial height must be above ${exported.height}, or ` : ''}the chain id must end in ` +
        `a revision above ${revision}, such as "-${revision + 1n}": going back would revive packets that have timed out`,
    );
  }
  const given = Object.keys(exported.stores).sort();
  if (given.join() !== COPIED_STORES.join()) refuse(`the stores must be exactly ${COPIED_STORES.join(', ')}`);
}

export function importEntry(
  context: Context,
  exported: Exported,
  [name, encodedKey, value]: StoreEntry,
): void {
  if (!COPIED_STORES.includes(name)) refuse(`the stores must be exactly ${COPIED_STORES.join(', ')}`);
  // An upgrade plan belongs to the chain id that it ends.
  if (name === 'upgrade' && context.block.chainId !== exported.chainId) return;
  const store = context.store(name);
  const key = toKey(fromBase64(encodedKey));
  if (isSpeltOut(name, key) || store.get(key) !== undefined)
    refuse(`the key ${quote(key)} of ${name} is given twice`);
  store.set(key, fromBase64(value));
}
