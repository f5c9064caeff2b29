// The store `acc`, as the Cosmos SDK lays it out:
//   01 <address>  a BaseAccount in an Any
//   02            the next account number
import type { Addresses } from '../../codec/address.ts';
import { fromUint64Bytes, toUint64Bytes } from '../../codec/bytes.ts';
import { digest, sha256 } from '../../codec/hash.ts';
import { BaseAccount } from '../../codec/schemas/auth.ts';
import { Any } from '../../codec/schemas/base.ts';
import type { Context } from '../../store/context.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { toKey, type KeyValueStore } from '../../store/types.ts';

const NEXT_NUMBER = '\x02';

export function accountStore(context: Context): KeyValueStore {
  return new PrefixStore(context.store('acc'), '\x01');
}

export function addressOfKey(secp256k1Key: Uint8Array): Uint8Array {
  return digest('ripemd160', sha256(secp256k1Key));
}

export function hasAccount(context: Context, address: Uint8Array): boolean {
  return accountStore(context).get(toKey(address)) !== undefined;
}

export function findAccount(context: Context, address: Uint8Array): BaseAccount | undefined {
  const stored = accountStore(context).get(toKey(address));
  return stored && BaseAccount.unpack(Any.decode(stored));
}

export function saveAccount(context: Context, address: Uint8Array, account: BaseAccount): void {
  accountStore(context).set(toKey(address), Any.encode(BaseAccount.pack(account)));
}

/** Gives the address an account and the next number, unless it has one. */
export function ensureAccount(context: Context, addresses: Addresses, address: Uint8Array): BaseAccount {
  return findAccount(context, address) ?? createAccount(context, addresses, address);
}

/** For an address that has none. */
export function createAccount(context: Context, addresses: Addresses, address: Uint8Array): BaseAccount {
  const store = context.store('acc');
  const stored = store.get(NEXT_NUMBER);
  const accountNumber = stored === undefined ? 0n : fromUint64Bytes(stored);
  store.set(NEXT_NUMBER, toUint64Bytes(accountNumber + 1n));
  const account = BaseAccount.create({ address: addresses.encode(address), accountNumber });
  saveAccount(context, address, account);
  return account;
}
