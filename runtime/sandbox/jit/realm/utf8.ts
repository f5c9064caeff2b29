// UTF-8, as the Encoding Standard has it. An isolate has no TextEncoder of its own.
import { sequenceAt } from '../../utf8-sequence.ts';
import { charge } from './meter.ts';
import { apply, charCodeAt, fromCharCode, min, push } from './natives.ts';
import { allocateJoined } from './text.ts';

const REPLACEMENT = 0xfffd;
const CHUNK = 1024;

/** The code point at an index, with a lone surrogate as the replacement character. */
function scalarAt(text: string, index: number): number {
  const unit = charCodeAt(text, index);
  if (unit < 0xd800 || unit > 0xdfff) return unit;
  const next = index + 1 < text.length ? charCodeAt(text, index + 1) : 0;
  if (unit > 0xdbff || next < 0xdc00 || next > 0xdfff) return REPLACEMENT;
  return 0x10000 + ((unit - 0xd800) << 10) + (next - 0xdc00);
}

export function utf8Length(text: string): number {
  let length = text.length;
  for (let index = 0; index < text.length; index++) {
    if (charCodeAt(text, index) < 0x80) continue;
    const scalar = scalarAt(text, index);
    length += scalar < 0x800 ? 1 : 2;
    if (scalar > 0xffff) index++;
  }
  return length;
}

/** The caller has made room and paid. Returns where the text ends. */
export function writeUtf8(text: string, bytes: Uint8Array, start: number): number {
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const scalar = scalarAt(text, index);
    if (scalar < 0x80) {
      bytes[at++] = scalar;
      continue;
    }
    const following = scalar < 0x800 ? 1 : scalar < 0x10000 ? 2 : 3;
    bytes[at++] = (0xff80 >> following) | (scalar >> (6 * following));
    for (let left = following - 1; left >= 0; left--) bytes[at++] = 0x80 | ((scalar >> (6 * left)) & 0x3f);
    if (following === 3) index++;
  }
  return at;
}

function pushScalar(units: number[], bytes: Uint8Array, start: number, length: number): void {
  let scalar = (bytes[start] as number) & (0x7f >> length);
  for (let index = 1; index < length; index++)
    scalar = (scalar << 6) | ((bytes[start + index] as number) & 0x3f);
  if (scalar > 0xffff) push(units, 0xd7c0 + (scalar >> 10));
  push(units, scalar > 0xffff ? 0xdc00 | (scalar & 0x3ff) : scalar);
}

/** A list of each length, since the engine makes a string from its arguments faster than from anything else. */
const ASCII_CHUNK = 256;
const asciiUnits: (number[] | undefined)[] = [];
while (asciiUnits.length <= ASCII_CHUNK) push(asciiUnits, undefined);

function makeUnits(length: number): number[] {
  const units: number[] = (asciiUnits[length] = []);
  while (units.length < length) push(units, 0);
  return units;
}

/** At most a chunk. Undefined if some byte is not ASCII. */
function readAscii(bytes: Uint8Array, start: number, length: number): string | undefined {
  const units = asciiUnits[length] ?? makeUnits(length);
  let all = 0;
  for (let index = 0; index < length; index++) all |= units[index] = bytes[start + index] as number;
  return all < 0x80 ? apply(fromCharCode, undefined, units) : undefined;
}

function chargeDecoding(byteCount: number): void {
  charge(20 + byteCount * 4);
}

/** What `readUtf8` would have charged, for a text that is at hand. */
export function payForUtf8(byteCount: number, text: string): string {
  chargeDecoding(byteCount);
  allocateJoined(text.length);
  return text;
}

/** Charges for itself. Malformed bytes give undefined if `isFatal`, and else replacement characters. */
export function readUtf8(
  bytes: Uint8Array,
  start: number,
  end: number,
  isFatal: boolean,
): string | undefined {
  chargeDecoding(end - start);
  let at = start;
  let text = '';
  for (; at < end; at += ASCII_CHUNK) {
    const chunk = readAscii(bytes, at, min(end - at, ASCII_CHUNK));
    if (chunk === undefined) break;
    text += chunk;
  }
  while (at < end) {
    const units: number[] = [];
    for (const chunkEnd = min(at + CHUNK, end); at < chunkEnd;) {
      const length = sequenceAt(bytes, at, end);
      if (length === 1) push(units, bytes[at] as number);
      else if (length > 0) pushScalar(units, bytes, at, length);
      else if (isFatal) return undefined;
      else push(units, REPLACEMENT);
      at += length < 0 ? -length : length;
    }
    text += apply(fromCharCode, undefined, units);
  }
  allocateJoined(text.length);
  return text;
}
