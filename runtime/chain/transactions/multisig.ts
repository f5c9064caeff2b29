// The signatures of a multisig's members, put together and taken apart.
import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { MultiSignature, type CompactBitArray } from '../../codec/schemas/multisig.ts';
import type { ModeInfo } from '../../codec/schemas/tx.ts';
import type { Multisig, PublicKey } from '../auth/keys.ts';

/** What a transaction holds for one key, which may be a multisig. */
export interface Signed {
  readonly key: PublicKey;
  readonly modeInfo: ModeInfo | undefined;
  readonly signature: Uint8Array;
}

function toBitArray(bits: readonly boolean[]): CompactBitArray {
  const elems = new Uint8Array(Math.ceil(bits.length / 8));
  for (const [index, bit] of bits.entries()) if (bit) elems[index >> 3]! |= 0x80 >> (index & 7);
  return { extraBitsStored: bits.length % 8, elems };
}

function checkThreshold({ threshold }: Multisig, count: number): void {
  if (count < threshold) fail('UNAUTHORIZED', `the multisig needs ${threshold} signatures, and has ${count}`);
}

/** `byMember` is in the order of the members, with undefined for those who have not signed. */
export function joinSignatures(key: Multisig, byMember: readonly (Signed | undefined)[]): Signed {
  const given = byMember.filter((each) => each !== undefined);
  checkThreshold(key, given.length);
  const bitarray = toBitArray(key.members.map((_member, index) => byMember[index] !== undefined));
  return {
    key,
    modeInfo: { single: undefined, multi: { bitarray, modeInfos: given.map(({ modeInfo }) => modeInfo!) } },
    signature: MultiSignature.encode({ signatures: given.map(({ signature }) => signature) }),
  };
}

/** Gives those of the members who signed, enough to reach the threshold. Every one of them must verify. */
export function splitSignatures(key: Multisig, { modeInfo, signature }: Signed): Signed[] {
  const { bitarray, modeInfos } = modeInfo?.multi ?? {};
  if (bitarray === undefined || modeInfos === undefined || modeInfo?.single !== undefined)
    fail('UNAUTHORIZED', 'a multisig must sign with the mode `multi`, and say which members signed');
  const bits = key.members.map(
    (_member, index) => ((bitarray.elems[index >> 3] ?? 0) & (0x80 >> (index & 7))) > 0,
  );
  const expected = toBitArray(bits);
  if (bitarray.extraBitsStored !== expected.extraBitsStored || !equalBytes(bitarray.elems, expected.elems))
    fail('UNAUTHORIZED', `the bit array must have exactly ${bits.length} bits, one for each member`);
  const members = key.members.filter((_member, index) => bits[index]);
  checkThreshold(key, members.length);

  const { signatures } = MultiSignature.decode(signature, { strict: true });
  // As with the envelope, no signature covers these bytes.
  if (!equalBytes(MultiSignature.encode({ signatures }), signature))
    fail('INVALID_ENCODING', "the multisig's signatures are not encoded canonically");
  if (signatures.length !== members.length || modeInfos.length !== members.length) {
    const found = `${signatures.length} signatures and ${modeInfos.length} modes`;
    fail('UNAUTHORIZED', `${members.length} members are said to have signed, but there are ${found}`);
  }
  return members.map((member, index) => ({
    key: member,
    modeInfo: modeInfos[index],
    signature: signatures[index]!,
  }));
}
