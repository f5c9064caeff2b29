// The prices that hold on every engine.

/** A profile counts in these. A tick is about a nanosecond. */
export const TICKS_PER_GAS = 100;

/** In gas, charged by the host. */
export const HOST_PRICES = {
  run: 60,
  /** The crossing alone. Each operation adds its own price. */
  hostCall: 88,
} as const;

/** What the host's frames between a module and one that it calls count against the stack limit. */
export const HOST_STACK_BYTES = 16 * 1024;
