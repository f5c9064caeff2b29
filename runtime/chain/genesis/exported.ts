// A chain's state as a genesis. Parameters, accounts, balances and validators are spelt out, so that they can be
// edited. The other stores are copied key by key, so nothing that a module or a client keeps can be missed.
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { BaseAccount } from '../../codec/schemas/auth.ts';
import { Any } from '../../codec/schemas/base.ts';
import { Secp256k1PubKey } from '../../codec/schemas/tx.ts';
import { formatTime, parseTime } from '../../codec/time.ts';
import type { Context } from '../../store/context.ts';
import { fromKey, toKey, type Key } from '../../store/types.ts';
import { accountStore } from '../auth/accounts.ts';
import { toCoin } from '../bank/coins.ts';
import type { Machine } from '../machine.ts';
import { CHAIN_PREFIX } from '../params/params.ts';
import { STORE_NAMES } from '../stores.ts';
import { readValidators } from '../validators/validators.ts';
import type { CheckedGenesis, Genesis } from './schema.ts';

const COPIED_STORES: readonly string[] = STORE_NAMES.filter((name) => name !== 'acc' && name !== 'bank');

function isSpeltOut(store: string, key: Key): boolean {
  return store === 'params' && key.startsWith(CHAIN_PREFIX);
}

function exportAccounts({ addresses, bank }: Machine, context: Context): Genesis['accounts'] {
  return Array.from(accountStore(context).range({}), ([, value]) => BaseAccount.unpack(Any.decode(value)))
    .sort((left, right) => Number(left.accountNumber - right.accountNumber))
    .map(({ address, pubKey, sequence }) => ({
      address,
      balances: Array.from(bank.balances(context, addresses.decode(address)), toCoin),
      sequence: String(sequence),
      ...(pubKey && { publicKey: toBase64(Secp256k1PubKey.unpack(pubKey).key) }),
    }));
}

function exportStore(context: Context, name: string): [string, string][] {
  return [...context.store(name).range({})]
    .filter(([key]) => !isSpeltOut(name, key))
    .map(([key, value]) => [toBase64(fromKey(key)), toBase64(value)]);
}

/** Plain JSON: it holds no bigint. */
export function exportState(machine: Machine, context: Context): Genesis {
  const { chainId, unbondingSeconds, maxBlockGas, ...params } = machine.params;
  return {
    ...params,
    unbondingSeconds: String(unbondingSeconds),
    maxBlockGas: String(maxBlockGas),
    accounts: exportAccounts(machine, context),
    validators: readValidators(context).map(({ publicKey, power }) => ({
      publicKey: toBase64(publicKey),
      power: String(power),
    })),
    exported: {
      chainId,
      height: String(context.block.height),
      time: formatTime(context.block.time),
      addressPrefix: params.addressPrefix,
      stores: Object.fromEntries(COPIED_STORES.map((name) => [name, exportStore(context, name)])),
    },
  };
}

export function importStores(
  { params }: Machine,
  context: Context,
  exported: NonNullable<CheckedGenesis['exported']>,
): void {
  const refuse = (reason: string): never => fail('INVALID_ARGUMENT', reason);
  const { chainId, height, time } = context.block;
  if (exported.addressPrefix !== params.addressPrefix) {
    refuse(
      `its modules hold addresses with the prefix ${quote(exported.addressPrefix)}, which cannot change`,
    );
  }
  // Going back would revive expired capabilities, and packets that the other side has seen time out.
  if (time < parseTime(exported.time)) refuse(`the genesis time must not be before ${exported.time}`);
  if (chainId === exported.chainId && height <= exported.height) {
    refuse(`under the same chain id the initial height must be above ${exported.height}`);
  }
  const given = Object.keys(exported.stores).sort();
  if (given.join() !== COPIED_STORES.join()) refuse(`the stores must be exactly ${COPIED_STORES.join(', ')}`);

  for (const [name, entries] of Object.entries(exported.stores)) {
    // An upgrade plan belongs to the chain id that it ends.
    if (name === 'upgrade' && chainId !== exported.chainId) continue;
    const store = context.store(name);
    for (const [encodedKey, value] of entries) {
      const key = toKey(fromBase64(encodedKey));
      if (isSpeltOut(name, key) || store.get(key) !== undefined)
        refuse(`the key ${quote(key)} of ${name} is given twice`);
      store.set(key, fromBase64(value));
    }
  }
}
