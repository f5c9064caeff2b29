// Accounts and their balances, as a genesis spells them out.
import { equalBytes, fromBase64, toBase64 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { BaseAccount } from '../../codec/schemas/auth.ts';
import { Any } from '../../codec/schemas/base.ts';
import { LegacyAminoPubKey } from '../../codec/schemas/multisig.ts';
import { Secp256k1PubKey } from '../../codec/schemas/tx.ts';
import type { Context } from '../../store/context.ts';
import { accountStore, ensureAccount, findAccount, saveAccount } from '../auth/accounts.ts';
import { addressOfPublicKey, packKey, unpackKey, type PublicKey } from '../auth/keys.ts';
import { toCoin } from '../bank/coins.ts';
import type { Machine } from '../machine.ts';
import type { CheckedGenesis, Genesis } from './schema.ts';

export type GenesisAccount = NonNullable<Genesis['accounts']>[number];

/** An address of at most 32 bytes, after its length. */
const SLOT_BYTES = 33;
const ACCOUNTS_PER_PASS = 4_000_000;

function readKey({ publicKey, multisigKey }: CheckedGenesis['accounts'][number]): PublicKey | undefined {
  if (multisigKey === undefined) return publicKey === undefined ? undefined : fromBase64(publicKey);
  if (publicKey !== undefined) fail('INVALID_PUBLIC_KEY', 'give a publicKey or a multisigKey, not both');
  return unpackKey({ typeUrl: LegacyAminoPubKey.typeUrl, value: fromBase64(multisigKey) });
}

function writeKey(packed: Any): Pick<GenesisAccount, 'publicKey' | 'multisigKey'> {
  if (packed.typeUrl === LegacyAminoPubKey.typeUrl) return { multisigKey: toBase64(packed.value) };
  return { publicKey: toBase64(Secp256k1PubKey.unpack(packed).key) };
}

export function initAccount(
  { addresses, bank }: Machine,
  context: Context,
  given: CheckedGenesis['accounts'][number],
): void {
  const address = addresses.decode(given.address);
  if (findAccount(context, address) !== undefined)
    fail('INVALID_ARGUMENT', `${given.address} is listed twice`);
  if (new Set(given.balances.map(({ denom }) => denom)).size < given.balances.length) {
    fail('INVALID_COINS', 'a denomination is given twice');
  }
  const key = readKey(given);
  if (key !== undefined && !equalBytes(addressOfPublicKey(key), address)) {
    fail('INVALID_PUBLIC_KEY', `the public key is not that of ${given.address}`);
  }
  const account = ensureAccount(context, addresses, address);
  saveAccount(context, address, {
    ...account,
    sequence: given.sequence,
    pubKey: key && packKey(key),
  });
  bank.mint(context, address, given.balances);
  context.events.length = 0;
}

/** The store is in the order of addresses, so each pass over it puts one run of numbers in order. */
export function* addressesByNumber(context: Context, perPass = ACCOUNTS_PER_PASS): Generator<Uint8Array> {
  for (let first = 0, end = 1; first < end; first += perPass) {
    const slots = Buffer.alloc(perPass * SLOT_BYTES);
    for (const [address, value] of accountStore(context).range({})) {
      const number = Number(BaseAccount.unpack(Any.decode(value)).accountNumber);
      end = Math.max(end, number + 1);
      if (number < first || number >= first + perPass) continue;
      const offset = (number - first) * SLOT_BYTES;
      slots[offset] = slots.write(address, offset + 1, 'latin1');
    }
    for (let offset = 0; offset < Math.min(perPass, end - first) * SLOT_BYTES; offset += SLOT_BYTES) {
      const length = slots.readUInt8(offset);
      if (length > 0) yield slots.subarray(offset + 1, offset + 1 + length);
    }
  }
}

export function* exportAccounts({ bank }: Machine, context: Context): Generator<GenesisAccount> {
  for (const bytes of addressesByNumber(context)) {
    const { address, pubKey, sequence } = findAccount(context, bytes) as BaseAccount;
    yield {
      address,
      balances: Array.from(bank.balances(context, bytes), toCoin),
      sequence: String(sequence),
      ...(pubKey && writeKey(pubKey)),
    };
  }
}
