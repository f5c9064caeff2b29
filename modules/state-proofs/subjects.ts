// What can be read: where the other chain keeps it, and what its bytes mean.
import { bech32 } from '@scure/base';
import { schema, utf8, type QueryContext } from 'portcullis/sdk';

const MAX_KEY_BYTES = 2048;
/** With these two, no one can make a page of requests too large to give. */
const MAX_FULL_KEY_BYTES = 4096;
const MAX_STORE_LENGTH = 128;
const MAX_ADDRESS_LENGTH = 1023;

const text = () => schema.string({ min: 1, max: MAX_KEY_BYTES });
const key = () => schema.union(text(), schema.bytes({ min: 1, max: MAX_KEY_BYTES }));

export const subject = () =>
  schema.union(
    schema.object({ type: schema.literal('balance'), address: text(), denom: text() }),
    schema.object({ type: schema.literal('supply'), denom: text() }),
    schema.object({ type: schema.literal('module'), module: text(), key: text() }),
    schema.object({ type: schema.literal('contract'), address: text(), key: key() }),
    schema.object({
      type: schema.literal('raw'),
      store: schema.string({ min: 1, max: MAX_STORE_LENGTH }),
      key: key(),
    }),
  );
export type Subject = ReturnType<ReturnType<typeof subject>>;

function join(...parts: (string | ArrayLike<number>)[]): Uint8Array {
  const pieces = parts.map((part) => (typeof part === 'string' ? utf8.encode(part) : part));
  const size = pieces.reduce((sum, { length }) => sum + length, 0);
  if (size > MAX_FULL_KEY_BYTES) throw new Error(`a whole key has at most ${MAX_FULL_KEY_BYTES} bytes`);
  const whole = new Uint8Array(size);
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}

/** A mistyped address would be proved to hold nothing, so its checksum must be right. */
function addressBytes(address: string): Uint8Array {
  const words = bech32.decodeUnsafe(address, MAX_ADDRESS_LENGTH)?.words;
  const bytes = words && bech32.fromWordsUnsafe(words);
  if (!bytes || bytes.length === 0 || bytes.length > 255)
    throw new Error(`${JSON.stringify(address)} is not a bech32 address`);
  return bytes;
}

export function placeOf(asked: Subject): { store: string; key: Uint8Array } {
  switch (asked.type) {
    case 'balance': {
      const address = addressBytes(asked.address);
      return { store: 'bank', key: join([2, address.length], address, asked.denom) };
    }
    case 'supply':
      return { store: 'bank', key: join([0], asked.denom) };
    case 'module':
      return { store: 'moduledata', key: join(`${asked.module.replaceAll('/', '~')}/${asked.key}`) };
    case 'contract':
      return { store: 'wasm', key: join([3], addressBytes(asked.address), asked.key) };
    case 'raw':
      return { store: asked.store, key: join(asked.key) };
  }
}

export function valueOf(ctx: QueryContext, type: Subject['type'], stored: Uint8Array | undefined): unknown {
  if (type === 'module') return stored && ctx.codec.decodeValue(stored);
  if (type !== 'balance' && type !== 'supply') return stored;
  const digits = stored === undefined ? '0' : utf8.decode(stored);
  if (!/^\d{1,78}$/.test(digits)) throw new Error('it is not an amount in decimal digits');
  return BigInt(digits);
}
