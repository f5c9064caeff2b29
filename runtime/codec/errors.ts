/** What kind of failure this is, under the three names that its readers use. */
export interface ErrorKind {
  /** For programs and modules, such as `OUT_OF_GAS`. */
  readonly code: string;
  /** With `number`, what ABCI reports. The number is part of consensus. */
  readonly codespace: string;
  readonly number: number;
}

/** A failure that is a result: every node reaches it, with the same code and message. */
export class ChainError extends Error {
  override readonly name: string = 'ChainError';
  readonly code: string;
  readonly kind: ErrorKind;
  /** Text that may differ between nodes, such as a stack. Only for the log: no module may see it. */
  detail: string | undefined;

  constructor(kind: ErrorKind, message: string, detail?: string) {
    super(message);
    this.code = kind.code;
    this.kind = kind;
    this.detail = detail;
  }
}

/** A failure of this node alone. No module can catch it and no block records it. */
export class NodeFault extends Error {
  override readonly name: string = 'NodeFault';
}

const kindsByNumber = new Map<string, ErrorKind>();

/** Registers a codespace's errors, so that an ABCI result can be turned back into a code. */
export function defineErrors<Code extends string>(
  codespace: string,
  numbers: Record<Code, number>,
): Record<Code, ErrorKind> {
  const kinds = {} as Record<Code, ErrorKind>;
  for (const [code, number] of Object.entries(numbers) as [Code, number][]) {
    const key = `${codespace}/${number}`;
    if (kindsByNumber.has(key)) throw new Error(`error ${key} is defined twice`);
    kinds[code] = { code, codespace, number };
    kindsByNumber.set(key, kinds[code]);
  }
  return kinds;
}

export function findErrorKind(codespace: string, number: number): ErrorKind | undefined {
  return kindsByNumber.get(`${codespace}/${number}`);
}

/** The errors that every layer shares. Those of the codespace `sdk` have the Cosmos SDK's numbers. */
export const errors = {
  ...defineErrors('sdk', {
    INVALID_ENCODING: 2,
    INVALID_SEQUENCE: 3,
    UNAUTHORIZED: 4,
    INSUFFICIENT_FUNDS: 5,
    UNKNOWN_REQUEST: 6,
    INVALID_ADDRESS: 7,
    INVALID_PUBLIC_KEY: 8,
    UNKNOWN_ADDRESS: 9,
    INVALID_COINS: 10,
    OUT_OF_GAS: 11,
    MEMO_TOO_LARGE: 12,
    INSUFFICIENT_FEE: 13,
    TOO_MANY_SIGNATURES: 14,
    NO_SIGNATURES: 15,
    INVALID_REQUEST: 18,
    TX_TOO_LARGE: 21,
    INVALID_HEIGHT: 26,
    INVALID_CHAIN_ID: 28,
    INVALID_TYPE: 29,
    TX_TIMEOUT_HEIGHT: 30,
    WRONG_SEQUENCE: 32,
    NOT_SUPPORTED: 37,
    NOT_FOUND: 38,
    INVALID_GAS_LIMIT: 41,
  }),
  ...defineErrors('portcullis', {
    REJECTED_CODE: 2,
    LIMIT: 3,
    BAD_HANDLE: 4,
    NOT_PERMITTED: 5,
    REVOKED: 6,
    MODULE_ERROR: 7,
    INVALID_ARGUMENT: 8,
    UNKNOWN_MODULE: 9,
    UNKNOWN_METHOD: 10,
    ALREADY_EXISTS: 11,
    REENTRY: 12,
    MODULE_PAUSED: 13,
    IN_USE: 14,
  }),
};

/** Throws a ChainError of a shared kind, given by its code, or of any other kind. */
export function fail(kind: keyof typeof errors | ErrorKind, message: string): never {
  throw new ChainError(typeof kind === 'string' ? errors[kind] : kind, message);
}

/** For a `catch`, where a chain says with an error that it has no such thing. */
export function ifRefused(error: unknown): undefined {
  if (!(error instanceof ChainError)) throw error;
  return undefined;
}

/** The same, for one code alone. */
export function ifRefusedWith(code: string): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof ChainError && error.code === code)) throw error;
  };
}

/** Undefined if `work` throws a ChainError, as for bytes that are not what it reads. */
export function unlessRefused<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch (error) {
    return ifRefused(error);
  }
}

const MAX_QUOTED_LENGTH = 80;

/** Untrusted text for a message: short, quoted, and without control characters. */
export function quote(text: string): string {
  const short = text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
  return JSON.stringify(short);
}
