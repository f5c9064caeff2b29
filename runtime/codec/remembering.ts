import { Buffer } from './buffer.ts';
import { equalBytes } from './bytes.ts';
import type { MessageType } from './protobuf.ts';

const REMEMBERED = 4;

export function freeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  Object.values(value).forEach(freeze);
  return Object.freeze(value);
}

/**
 * A decoder for stored records that every packet reads and few transactions change. It knows the last few by
 * their bytes, so its values are shared, and frozen. Charge for the decoding all the same.
 */
export function remembering<Value>(type: MessageType<Value>): (bytes: Uint8Array) => Value {
  const known: { bytes: Uint8Array; value: Value }[] = [];
  let next = 0;
  return (given) => {
    for (const { bytes, value } of known) if (equalBytes(bytes, given)) return value;
    const bytes = Buffer.from(given);
    const value = freeze(type.decode(bytes));
    known[next] = { bytes, value };
    next = (next + 1) % REMEMBERED;
    return value;
  };
}
