import { fail } from '../../codec/errors.ts';

/** The limits of what modules exchange with the chain. All are part of consensus. */
export const MODULE_LIMITS = {
  /** Of a name without a namespace, and of a label. */
  nameLength: 64,
  /** Of a name with its namespaces. */
  pathLength: 200,
  methodLength: 128,
  /** Each of these is measured encoded. */
  argumentBytes: 1024 * 1024,
  resultBytes: 1024 * 1024,
  storedValueBytes: 1024 * 1024,
  storeKeyBytes: 512,
  acknowledgementBytes: 256 * 1024,
  /** Modules on the call stack at once. */
  callDepth: 8,
  /** That follow one outermost call, or one call with a gas cap. */
  queuedCalls: 1024,
  /** Calls with a gas cap inside one another, whether called or queued. */
  capDepth: 16,
  coinsPerCall: 32,
  submittedMessages: 256,
  accountLabelBytes: 256,
  /** Of an account in an address space. */
  accountKeyBytes: 4096,
  /** With the longest address prefixes, a denomination has room for less. */
  tokenNameLength: 44,
  metadataTextBytes: 2048,
  scheduledArgumentBytes: 64 * 1024,
  eventAttributes: 64,
  /** Of an event's type and of an attribute's key. */
  eventNameLength: 64,
  eventValueBytes: 64 * 1024,
} as const;

export function checkSize(what: string, size: number, limit: number): void {
  if (size > limit) fail('LIMIT', `the ${what} has ${size} bytes, and the limit is ${limit}`);
}

export function checkCall(method: string, args: Uint8Array): void {
  if (method.length > MODULE_LIMITS.methodLength)
    fail('LIMIT', `the name of a method has at most ${MODULE_LIMITS.methodLength} characters`);
  checkSize('argument', args.length, MODULE_LIMITS.argumentBytes);
}
