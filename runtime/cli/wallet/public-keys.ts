// Public keys and accounts, as people give them.
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { bech32 } from '@scure/base';
import * as z from 'zod';
import { addressOfPublicKey, unpackKey, type PublicKey } from '../../chain/auth/keys.ts';
import { Addresses } from '../../codec/address.ts';
import { fromBase64 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { parseJson } from '../../codec/json.ts';
import { fromJson } from '../../codec/protobuf-json.ts';
import { Any } from '../../codec/schemas/base.ts';
import { readTextFile } from '../../codec/text-file.ts';
import { asUsage, UsageError } from '../output.ts';
import { Keystore } from './keystore.ts';

const MAX_FILE_BYTES = 64 * 1024;

const CometKey = z.object({ type: z.literal('tendermint/PubKeyEd25519'), value: z.string() });
const ValidatorKey = z.union([
  CometKey.transform(({ value }) => value),
  z.object({ pub_key: CometKey }).transform((file) => file.pub_key.value),
  z
    .object({ '@type': z.literal('/cosmos.crypto.ed25519.PubKey'), key: z.string() })
    .transform(({ key }) => key),
]);

/** Bytes from base64, or else parsed JSON. No error quotes the text, in case a secret was given by mistake. */
function readKeyText(given: string): unknown {
  const path = given.startsWith('@') ? given.slice(1) : undefined;
  const text = (path === undefined ? given : readTextFile(path, MAX_FILE_BYTES)).trim();
  if (text.startsWith('{')) return parseJson(text, path ?? 'the key');
  if (z.base64().safeParse(text).success) return fromBase64(text);
  return fail('INVALID_PUBLIC_KEY', `${path ?? 'the key'} is neither base64 nor a JSON object`);
}

function checkOnCurve(key: PublicKey): void {
  if (!(key instanceof Uint8Array)) key.members.forEach(checkOnCurve);
  else if (!secp256k1.utils.isValidPublicKey(key, true))
    fail('INVALID_PUBLIC_KEY', 'that is not a compressed secp256k1 key of 33 bytes, or it is mistyped');
}

/** An account's: base64, the Cosmos SDK's JSON, or `@file` with either. */
export function readPublicKey(given: string): PublicKey {
  return asUsage(() => {
    const read = readKeyText(given);
    const key = read instanceof Uint8Array ? read : unpackKey(fromJson(Any, read));
    checkOnCurve(key);
    return key;
  });
}

/** Base64, CometBFT's JSON or the Cosmos SDK's, or `@file` with any of them. */
export function readValidatorKey(given: string): Uint8Array {
  const key = asUsage(() => {
    const read = readKeyText(given);
    return read instanceof Uint8Array ? read : fromBase64(ValidatorKey.safeParse(read).data ?? '');
  });
  if (key.length === 32) return key;
  throw new UsageError(
    'a validator has an Ed25519 public key of 32 bytes, which `cometbft show-validator` prints',
  );
}

/** What an address of any chain holds. */
export function bytesOfAddress(text: string): Uint8Array | undefined {
  const decoded = bech32.decodeUnsafe(text);
  return (decoded && bech32.fromWordsUnsafe(decoded.words)) || undefined;
}

export interface Account {
  readonly address: string;
  readonly key: PublicKey | undefined;
}

/** An address, or else the name of a key. */
export function findAccount(given: string, keys: string, prefix: string): Account {
  const [keystore, addresses] = [new Keystore(keys), new Addresses(prefix)];
  // An address comes first, so that no key can be named so as to stand in for one.
  if (bytesOfAddress(given) === undefined && keystore.names().includes(given)) {
    const key = keystore.publicKey(given);
    return { address: addresses.encode(addressOfPublicKey(key)), key };
  }
  if (bytesOfAddress(given) === undefined && !given.startsWith(`${prefix}1`))
    fail('NOT_FOUND', `${quote(given)} is neither an address nor a key in ${keys}`);
  addresses.decode(given);
  return { address: given, key: undefined };
}
