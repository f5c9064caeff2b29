// Solidity's ABI for one flat tuple with a dynamic member, which is how IBC's applications use it.
import { utf8 } from 'portcullis/sdk';

interface Members {
  string: string;
  bytes: Uint8Array;
  uint256: bigint;
}
type Kinds = readonly (keyof Members)[];
type Tuple<Shape extends Kinds> = { -readonly [Index in keyof Shape]: Members[Shape[Index]] };

const WORD = 32;
const padded = (length: number): number => Math.ceil(length / WORD) * WORD;

/** Each member's type follows from its value. A bigint must be from 0 to 2^256-1. */
export function encodeTuple(values: readonly Members[keyof Members][]): Uint8Array {
  const parts = values.map((value) => (typeof value === 'string' ? utf8.encode(value) : value));
  let tail = WORD * (parts.length + 1);
  const bytes = new Uint8Array(
    parts.reduce<number>(
      (size, part) => size + (typeof part === 'bigint' ? 0 : WORD + padded(part.length)),
      tail,
    ),
  );
  const put = (at: number, word: bigint | number): void => {
    let rest = BigInt(word);
    if (rest >> 256n !== 0n) throw new RangeError(`${word} is no uint256`);
    for (let index = at + WORD - 1; rest > 0n; rest >>= 8n) bytes[index--] = Number(rest & 255n);
  };
  put(0, WORD);
  parts.forEach((part, index) => {
    if (typeof part === 'bigint') return put(WORD * (index + 1), part);
    put(WORD * (index + 1), tail - WORD);
    put(tail, part.length);
    bytes.set(part, tail + WORD);
    tail += WORD + padded(part.length);
  });
  return bytes;
}

/** Takes only what `encodeTuple` writes: no overlap, gap, dirty padding or trailing byte, and strings in UTF-8. */
export function decodeTuple<const Shape extends Kinds>(shape: Shape, bytes: Uint8Array): Tuple<Shape> {
  const check = (holds: boolean): void => {
    if (!holds) throw new Error(`the data is not the canonical ABI encoding of (${shape.join()})`);
  };
  const wordAt = (at: number): bigint => {
    check(at + WORD <= bytes.length);
    const view = new DataView(bytes.buffer, bytes.byteOffset + at, WORD);
    return [0, 8, 16, 24].reduce((word, part) => (word << 64n) | view.getBigUint64(part), 0n);
  };
  check(wordAt(0) === BigInt(WORD));
  let tail = WORD * (shape.length + 1);
  const values = shape.map((kind, index) => {
    const head = wordAt(WORD * (index + 1));
    if (kind === 'uint256') return head;
    check(head === BigInt(tail - WORD));
    const [start, length] = [tail + WORD, Number(wordAt(tail))];
    tail = start + padded(length);
    check(tail <= bytes.length && bytes.subarray(start + length, tail).every((byte) => byte === 0));
    const value = bytes.slice(start, start + length);
    return kind === 'string' ? utf8.decode(value) : value;
  });
  check(tail === bytes.length);
  return values as Tuple<Shape>;
}
