// A name is one part, or a namespace, a slash and a label. A namespace is a module's name or an account's address.
import { concatBytes, toUtf8 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { MODULE_LIMITS } from './limits.ts';

/** The address space that modules' own addresses are in. */
export const OWN_SPACE = 'portcullis';
const MODULE_TYPE = sha256(toUtf8('module'));
const ADDRESS_PREFIX = concatBytes(MODULE_TYPE, toUtf8(`${OWN_SPACE}\0`));
const NAME = /^[A-Za-z][\w.-]*(\/[A-Za-z0-9][\w.-]*)*$/;

export function isModuleName(name: string): boolean {
  if (name.length <= MODULE_LIMITS.nameLength) return NAME.test(name);
  const labelLength = name.length - name.lastIndexOf('/') - 1;
  return (
    name.length <= MODULE_LIMITS.pathLength && labelLength <= MODULE_LIMITS.nameLength && NAME.test(name)
  );
}

export function checkModuleName(name: string): string {
  if (isModuleName(name)) return name;
  const rule = name.includes('/')
    ? `each label is a letter or digit, then those or "._-", ${MODULE_LIMITS.nameLength} characters at most, and the whole has at most ${MODULE_LIMITS.pathLength}`
    : `a name is a letter, then letters, digits, ".", "_" or "-", ${MODULE_LIMITS.nameLength} characters at most`;
  return fail('INVALID_ARGUMENT', `${quote(name)} cannot name a module: ${rule}`);
}

/** Derived as in the Cosmos SDK's ADR 28. At 32 bytes it cannot be the address of any key. */
export function moduleAddress(name: string): Uint8Array {
  return sha256(concatBytes(ADDRESS_PREFIX, toUtf8(name)));
}

/** One of a module's further accounts, as ADR 28's `Derive` makes it. */
export function derivedAddress(name: string, label: string): Uint8Array {
  return sha256(concatBytes(sha256(moduleAddress(name)), toUtf8(label)));
}

/** As ADR 28's `Module` makes it. The name of a space has no NUL, so no two spaces share an address. */
export function spaceAddress(space: string, key: Uint8Array): Uint8Array {
  return sha256(concatBytes(MODULE_TYPE, toUtf8(`${space}\0`), key));
}
