/** All are part of consensus. */
export const FLOW_LIMITS = {
  steps: 256,
  /** Of its argument and all its steps. */
  logBytes: 128 * 1024,
  /** For `catch` and `finally` blocks, once a flow has been told that it is at one of those limits. */
  spareSteps: 16,
  /** Encoded: an argument, a step's result, an answer or a signal. */
  valueBytes: 64 * 1024,
  resultBytes: 4 * 1024,
  /** Of a step's kind, an error's code and a signal's name. */
  nameLength: 64,
  keyLength: 256,
  /** These two are cut short, and not refused. */
  labelLength: 200,
  messageLength: 1000,
  /** For what an answer or an ack starts, before the chain's multipliers, so that no flow is too dear to relay. */
  answerGas: 2_000_000,
  /** The gas caps and steps of other flows that one can run under. Each takes some of the host's stack. */
  nesting: 16,
  /** How many of a module's flows are remembered once they have ended. */
  endings: 1000,
} as const;

export const cut = (text: string, length: number): string => text.slice(0, length).toWellFormed();
