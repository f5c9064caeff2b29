// Fields of the JSON that nodes serve, in each spelling that their versions use.
import * as z from 'zod';
import { EMPTY_BYTES, fromBase64, fromHex } from '../codec/bytes.ts';
import { ChainError, fail } from '../codec/errors.ts';

/** Text that `read` turns into a value, or refuses with a ChainError. */
export function textField<Value>(read: (text: string) => Value): z.ZodType<Value> {
  return z.string().transform((text, context) => {
    try {
      return read(text.trim());
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  });
}

/** Go leaves a zero value out, or writes it as null. */
export function orZero<Value>(field: z.ZodType<Value>, zero: Value): z.ZodType<Value> {
  return field.nullish().transform((value) => value ?? zero);
}

export const readHex = (text: string): Uint8Array => fromHex(text.replace(/^0x/i, ''));
export const hexField = orZero(textField(readHex), EMPTY_BYTES);
export const base64Field = orZero(textField(fromBase64), EMPTY_BYTES);
export const listField = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> => orZero(z.array(item), []);

export const int64Field = orZero(
  z.preprocess(
    (value) => (typeof value === 'number' || typeof value === 'bigint' ? String(value) : value),
    textField((text) => {
      if (/^-?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)) return BigInt(text);
      return fail('INVALID_ENCODING', 'not a 64-bit whole number');
    }),
  ),
  0n,
);
export const countField = int64Field.transform(Number).pipe(z.int32().nonnegative());

/** A member of what may be an object. */
export function memberOf(json: unknown, name: string): unknown {
  return typeof json === 'object' && json !== null ? (json as Record<string, unknown>)[name] : undefined;
}

/** The result of a JSON-RPC reply, or the value itself if it was saved without its envelope. */
export function resultOf(json: unknown, what: string): unknown {
  const error = memberOf(json, 'error');
  if (error) {
    const parts = [error, memberOf(error, 'message'), memberOf(error, 'data')];
    const reason = parts.filter((part) => typeof part === 'string').join(': ');
    fail('INVALID_ARGUMENT', `${what} holds an error from the node: ${reason}`);
  }
  return memberOf(json, 'result') ?? json;
}
