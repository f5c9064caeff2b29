// System calls that Node does not offer. Only the launcher makes them.
import { getSystemErrorName } from 'node:util';
import koffi from 'koffi';
import { numberOf, type Architecture, type Call } from './calls.ts';

type Argument = number | bigint | ArrayBufferView;

const syscall = koffi.load(null).func('long syscall(long number, ...)');
const [F_SETFD, FD_CLOEXEC] = [2, 1];

/** Throws with the name of the call and of its error. */
export function systemCall(call: Call, ...given: Argument[]): number {
  // Some calls refuse anything but zero in the arguments that they do not use.
  const typed = Array.from({ length: 6 }, (_, index) => given[index] ?? 0).flatMap((argument) => [
    typeof argument === 'object' ? 'void *' : 'uint64_t',
    argument,
  ]);
  const result = Number(syscall(numberOf(call, process.arch as Architecture), ...typed));
  if (result < 0) throw new Error(`${call} gave ${getSystemErrorName(-koffi.errno())}`);
  return result;
}

/** The address of a copy that lasts as long as this program, for a structure that points to it. */
export function placeInMemory(bytes: Uint8Array): bigint {
  const pointer: unknown = koffi.alloc('uint8_t', bytes.length);
  koffi.encode(pointer, koffi.array('uint8_t', bytes.length), bytes);
  return koffi.address(pointer);
}

/** Whether the descriptor stays open in the program that replaces this one. */
export function setInherited(descriptor: number, isInherited: boolean): void {
  systemCall('fcntl', descriptor, F_SETFD, isInherited ? 0 : FD_CLOEXEC);
}
