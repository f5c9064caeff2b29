// The C library, as code that has escaped from an isolate would have it.
import { getSystemErrorName } from 'node:util';
import koffi from 'koffi';

const library = koffi.load(null);
const typeOf = (value) =>
  typeof value === 'string' ? 'str' : typeof value === 'object' ? 'void *' : 'int64_t';

/** Calls the function of that name, and throws an error whose `code` names the failure. */
export function c(name, ...values) {
  const result = library.func(name, 'int', values.map(typeOf))(...values);
  if (result !== -1) return result;
  throw Object.assign(new Error(name), { code: getSystemErrorName(-koffi.errno()) });
}

/** The address of a lasting copy of some bytes. */
export function addressOf(view) {
  const pointer = koffi.alloc('uint8_t', view.byteLength);
  koffi.encode(
    pointer,
    koffi.array('uint8_t', view.byteLength),
    new Uint8Array(view.buffer, view.byteOffset, view.byteLength),
  );
  return koffi.address(pointer);
}

export const words = (...values) => BigUint64Array.from(values, BigInt);

/** Runs machine code that returns an int. */
export function runCode(bytes) {
  const page = library.func('void *mmap(void *, size_t, int, int, int, long)')(null, 4096, 7, 0x22, -1, 0);
  koffi.encode(page, koffi.array('uint8_t', bytes.length), bytes);
  return koffi.call(page, koffi.proto('int', []));
}

/** What this kernel offers, asked without the code under test. */
export function landlockVersion() {
  try {
    return process.platform === 'linux' ? c('syscall', 444, 0, 0, 1) : 0;
  } catch {
    return 0;
  }
}
