const KIB = 1024;
const MIB = 1024 * KIB;

/** What a program may use on any engine. All are part of consensus: going past one gives LIMIT or REJECTED_CODE. */
export const SANDBOX_LIMITS = {
  /** Goes up with every change to a price, to a limit, or to what an engine does. */
  priceVersion: 2,
  /** Of a bundled source, in UTF-8. */
  codeBytes: MIB,
  /** Allocated in one call, garbage included. A module that another calls gets what its caller has left. */
  memoryBytes: 256 * MIB,
  /** Counted stack, over all the modules that are running. A frame counts a little over 1 KiB. */
  stackBytes: 2 * MIB,
  /** The host's own frames go on top of the guest's, and the host has the smaller native stack. */
  stackBytesAtHostCall: 384 * KIB,
  /** Of what a module throws. The rest is cut off. */
  messageLength: 1024,
  /** What `console` passes on in one call, in UTF-16 code units. The rest is dropped. */
  logLength: 256 * KIB,
} as const;
