// The layout of the one buffer that a host and its guest share. Everything else that crosses is a number.
import type { VALUE_LIMITS } from '../codec/value-scan.ts';

/** Those of the codec's limits that a guest keeps to, repeated because it can import nothing that needs Node. */
export const VALUES: Omit<typeof VALUE_LIMITS, 'keyLength'> = {
  bytes: 2097152 as number,
  depth: 64,
  bigintBytes: 8192,
};

/** Places in the Float64Array at the start. The side that hands over control writes them. */
export const Header = {
  /** Whole gas that is left. */
  gas: 0,
  memory: 1,
  stack: 2,
  /** How many bytes of the body are in use. */
  length: 3,
  /** With a failure: which of this run's failed host calls it is, counted from 0. */
  failure: 4,
  /** At the start of a run: the sum of what the host Wants. */
  wants: 5,
  /** For an engine that prepares a guest in steps: which one this run is. A call is zero. */
  step: 6,
  /** After a run: the bytes that the guest holds outside V8's heap. */
  resident: 7,
  /** After a run: the gas for clearing up, if it had none left to pay with. */
  unpaid: 8,
  /** At a host call: which one it is. */
  operation: 9,
} as const;

export const Wants = { log: 1, profile: 2 } as const;

const HEADER_BYTES = 128;
export const MAILBOX_BYTES = HEADER_BYTES + VALUES.bytes;

export function openMailbox(buffer: SharedArrayBuffer): { header: Float64Array; body: Uint8Array } {
  return {
    header: new Float64Array(buffer, 0, HEADER_BYTES / 8),
    body: new Uint8Array(buffer, HEADER_BYTES),
  };
}

/** The guest's way to the host. `cross` takes no argument, since isolated-vm would serialise it. */
export function hostBehind(header: Float64Array, cross: () => number): (operation: number) => number {
  return (operation) => {
    header[Header.operation] = operation;
    return cross();
  };
}

/** How a run ended. The body of any but the first holds a report. */
export const Outcome = { returned: 0, threw: 1, hostError: 2, outOfGas: 3, limit: 4, fault: 5 } as const;

/** What separates the fields of a report (code, detail, message) and of a failed call's answer (code, message). */
export const SEPARATOR = '\0';

/** How a host call ended. After `stop` the guest only unwinds. */
export const Answer = { value: 0, error: 1, stop: 2 } as const;

/** Not an operation of the host's: the body holds one line from `console`. */
export const LOG_OPERATION = -1;
/** Nor is this: the body holds a profile, with a line for each function. */
export const PROFILE_OPERATION = -2;
export const PROFILED_FUNCTIONS = 1000;
