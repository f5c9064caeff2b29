// Reads the text files that users bring, whatever editor wrote them.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fail } from './errors.ts';

const CHUNK_BYTES = 64 * 1024;
const STREAM_BYTES = 1024 * 1024;
const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of its first ASCII character.
  if (bytes.length % 2 === 0 && (bytes[0] === 0) !== (bytes[1] === 0))
    return bytes[0] === 0 ? 'utf-16be' : 'utf-16le';
  return 'utf-8';
}

/** Without a byte order mark, and with `\n` for each CRLF. */
export function normalizeText(text: string): string {
  return text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
}

/** Stops soon after `maxBytes`, so that a pipe or a device cannot fill the memory. */
function readAtMost(path: string, maxBytes: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const chunks: Buffer[] = [];
    for (let total = 0, size = fstatSync(file).size + 1; total <= maxBytes; size = CHUNK_BYTES) {
      const chunk = Buffer.allocUnsafe(Math.min(size, maxBytes + 1));
      const length = readSync(file, chunk);
      if (length === 0) break;
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(file);
  }
}

function refuseUnreadable(path: string, error: unknown): never {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return fail('NOT_FOUND', `cannot read ${path}: ${REASONS[code] ?? message}`);
}

function countNewlines(text: string): number {
  let count = 0;
  for (let index = -1; (index = text.indexOf('\n', index + 1)) >= 0;) count++;
  return count;
}

/** `bytes` hold the mistake, and begin in `firstLine`. */
function refuseEncoding(path: string, encoding: string, bytes: Uint8Array, firstLine = 1): never {
  const [readable = ''] = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1);
  const line = firstLine + countNewlines(readable);
  return fail(
    'INVALID_ENCODING',
    `${path} is not text in UTF-8 or UTF-16, from line ${line} on; save it as UTF-8`,
  );
}

/** UTF-8 or UTF-16. Throws NOT_FOUND, LIMIT or INVALID_ENCODING, with the path. */
export function readTextFile(path: string, maxBytes: number): string {
  let bytes: Buffer;
  try {
    bytes = readAtMost(path, maxBytes);
  } catch (error) {
    return refuseUnreadable(path, error);
  }
  return decodeTextFile(bytes, path, maxBytes);
}

/** Going by its first bytes: neither UTF-16 nor with a byte order mark. */
export function isPlainUtf8(path: string): boolean {
  const start = readAtMost(path, 3);
  return encodingOf(start) === 'utf-8' && !start.toString().startsWith('\ufeff');
}

/** Like `readTextFile`, for bytes that have been read already. */
export function decodeTextFile(bytes: Uint8Array, path: string, maxBytes: number): string {
  if (bytes.length > maxBytes) fail('LIMIT', `${path} is too large: the limit is ${maxBytes} bytes`);
  const encoding = encodingOf(bytes);
  try {
    return normalizeText(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    return refuseEncoding(path, encoding, bytes);
  }
}

/** Each is full but the last, and good until the next is taken. */
function* byteChunks(path: string): Generator<Buffer> {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const chunk = Buffer.allocUnsafe(STREAM_BYTES);
    for (let length = STREAM_BYTES; length === STREAM_BYTES;) {
      length = 0;
      for (let read = 1; read > 0 && length < STREAM_BYTES; length += read)
        read = readSync(file, chunk, { offset: length });
      yield chunk.subarray(0, length);
    }
  } catch (error) {
    refuseUnreadable(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Like `readTextFile`, a piece at a time and for a file of any size. Its line ends stay as they are. */
export function* readTextChunks(path: string): Generator<string, undefined> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let line = 1;
  for (const bytes of byteChunks(path)) {
    decoder ??= new TextDecoder(encodingOf(bytes), { fatal: true });
    let text: string;
    try {
      text = decoder.decode(bytes, { stream: bytes.length === STREAM_BYTES });
    } catch {
      refuseEncoding(path, decoder.encoding, bytes, line);
    }
    line += countNewlines(text);
    yield text;
  }
}
