import { addressOfPublicKey, packKey, unpackKey, type PublicKey } from '../../chain/auth/keys.ts';
import { Addresses } from '../../codec/address.ts';
import { compareBytes, toBase64, toHex } from '../../codec/bytes.ts';
import { toJson } from '../../codec/protobuf-json.ts';
import { Any } from '../../codec/schemas/base.ts';
import { asUsage, print, printJson, printTable, UsageError } from '../output.ts';
import { Keystore } from './keystore.ts';
import type { KeyFlags } from './options.ts';
import { readPublicKey } from './public-keys.ts';
import { createMnemonic, keyFromMnemonic, readMnemonic, readPassword } from './secrets.ts';

type Flags = KeyFlags & { readonly prefix: string };

interface AddFlags extends Flags {
  readonly recover?: boolean;
  readonly index?: bigint;
  readonly pubkey?: string;
  readonly multisig?: string[];
  readonly multisigThreshold?: number;
  readonly nosort?: boolean;
}

interface Description {
  readonly name: string;
  readonly address: string;
  readonly publicKey?: string;
  readonly threshold?: number;
  readonly members?: string[];
}

function describe(name: string, { keys, prefix }: Flags): Description {
  const key = new Keystore(keys).publicKey(name);
  const spell = (each: PublicKey): string => new Addresses(prefix).encode(addressOfPublicKey(each));
  return key instanceof Uint8Array
    ? { name, address: spell(key), publicKey: toBase64(key) }
    : { name, address: spell(key), threshold: key.threshold, members: key.members.map(spell) };
}

function createMultisig(keystore: Keystore, given: readonly string[], flags: AddFlags): PublicKey {
  const threshold = flags.multisigThreshold;
  if (threshold === undefined) throw new UsageError('give --multisig-threshold: how many members must sign');
  const names = keystore.names();
  const members = given.map((each) =>
    // A key in base64 is 44 characters, and starts with A.
    names.includes(each) || !/^(@|A.{43}$)/.test(each) ? keystore.publicKey(each) : readPublicKey(each),
  );
  if (new Set(members.map((member) => toHex(addressOfPublicKey(member)))).size < members.length)
    throw new UsageError('a member is given twice');
  if (!flags.nosort)
    members.sort((left, right) => compareBytes(addressOfPublicKey(left), addressOfPublicKey(right)));
  // By the chain's own rules, so that no address is made that could never spend.
  return asUsage(() => unpackKey(packKey({ threshold, members })));
}

export async function addKey(name: string, flags: AddFlags): Promise<void> {
  const keystore = new Keystore(flags.keys);
  // All that can be refused is, before a key is saved whose words were never shown.
  keystore.checkUnused(name);
  const addresses = new Addresses(flags.prefix);
  const { multisig, pubkey } = flags;
  if (multisig === undefined && (flags.multisigThreshold ?? flags.nosort) !== undefined)
    throw new UsageError('--multisig-threshold and --nosort need --multisig');
  let made: string | undefined;
  if (multisig !== undefined) keystore.addPublic(name, createMultisig(keystore, multisig, flags));
  else if (pubkey !== undefined) keystore.addPublic(name, readPublicKey(pubkey));
  else {
    const mnemonic = flags.recover ? await readMnemonic() : (made = createMnemonic());
    const privateKey = await keyFromMnemonic(mnemonic, flags.index);
    keystore.add(name, privateKey, await readPassword(flags.passwordFile, 'new'));
  }
  const key = describe(name, { ...flags, prefix: addresses.prefix });
  if (flags.json) return printJson({ ok: true, ...key, ...(made && { mnemonic: made }) });
  print(`${name}  ${key.address}`);
  if (made)
    print(`\nWrite these words down. They are not stored, and they alone can restore the key:\n\n${made}`);
}

export function listKeys(flags: Flags): void {
  const keys = new Keystore(flags.keys).names().map((name) => describe(name, flags));
  if (flags.json) return printJson({ ok: true, keys });
  if (keys.length === 0) print(`There are no keys in ${flags.keys}.`);
  printTable(
    keys.map(({ name, address, threshold, members }) =>
      members ? [name, address, `${threshold} of ${members.length}`] : [name, address],
    ),
  );
}

export function showKey(name: string, flags: Flags & { pubkey?: boolean }): void {
  const key = describe(name, flags);
  if (flags.pubkey) printJson(toJson(Any, packKey(new Keystore(flags.keys).publicKey(name))));
  else if (flags.json) printJson({ ok: true, ...key });
  else print(key.address);
}

export function deleteKey(name: string, flags: KeyFlags & { yes?: boolean }): void {
  if (!flags.yes)
    throw new UsageError('only its mnemonic can restore a deleted key; add --yes if you have that');
  new Keystore(flags.keys).delete(name);
  if (flags.json) printJson({ ok: true, deleted: name });
  else print(`deleted ${name}`);
}
