// Values of any schema that has an Amino form, with text that JSON encoders are known to differ over.
import fc from 'fast-check';
import { AMINO_TYPES } from '../../runtime/codec/amino/forms.ts';
import { Any, Coin, Duration, Timestamp } from '../../runtime/codec/schemas/base.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';

const AWKWARD = [
  ...'"\'\\/&<>$ \0\b\f\n\r\t\x1f\x7f\x85\xa0é\u0430\u200b\u2028\u2029\u202e\ufeff\ufffd\uffff😀',
  '\\u0026',
];

export const awkwardText = fc.string({
  unit: fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: 'binary', maxLength: 1 }), fc.constant('a')),
});

export const argumentValues = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, undefined, true, false),
    fc.integer(),
    fc.double(),
    fc.bigInt(),
    awkwardText,
    fc.uint8Array(),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(awkwardText, tie('value'), { maxKeys: 3 }),
  ),
})).value;

const orZero = (zero, values) => fc.oneof(fc.constant(zero), values, values);
const nanos = fc.oneof(fc.constantFrom(0, 500_000_000, 120_000), fc.nat(999_999_999));
const SCALARS = {
  bool: fc.boolean(),
  int32: orZero(0, fc.integer()),
  uint32: orZero(0, fc.nat(2 ** 32 - 1)),
  int64: orZero(0n, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
  uint64: orZero(0n, fc.bigInt(0n, 2n ** 64n - 1n)),
  string: orZero('', awkwardText),
  bytes: fc.uint8Array(),
};
const SPECIAL = new Map([
  [Coin, fc.record({ denom: SCALARS.string, amount: fc.bigInt(0n, 2n ** 256n - 1n).map(String) })],
  [Timestamp, fc.record({ seconds: orZero(0n, fc.bigInt(-62_135_596_800n, 253_402_300_799n)), nanos })],
  [Duration, fc.record({ seconds: orZero(0n, fc.bigInt(0n, 9_000_000_000n)), nanos })],
]);

/** An Any holds one of `inner`, and is left out below two of them. */
export function valuesOf(type, inner = AMINO_TYPES, depth = 0) {
  if (SPECIAL.has(type)) return SPECIAL.get(type);
  if (type === Any) {
    return fc
      .noBias(fc.constantFrom(...inner))
      .chain((chosen) => valuesOf(chosen, inner, depth + 1).map((value) => chosen.pack(value)));
  }
  const fieldValues = ({ name, type: kind, label }) => {
    // ibc-go has dropped channel upgrades.
    if ((kind === Any && depth === 2) || /upgradeSequence/i.test(name)) return fc.constant(undefined);
    if (name === 'args') return argumentValues.map((value) => encodeUserValue(value));
    const item = typeof kind === 'string' ? SCALARS[kind] : valuesOf(kind, inner, depth);
    if (label === 'repeated') return fc.array(item, { maxLength: 2 });
    return typeof kind === 'string' || label === 'required' ? item : orZero(undefined, item);
  };
  return fc.record(Object.fromEntries(type.fields.map((field) => [field.name, fieldValues(field)])));
}
