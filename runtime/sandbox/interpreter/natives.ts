// The seam inside linear memory: what the kernel gives to the realm, and what the realm gives back. The kernel trusts none of it.

export interface Natives {
  /** Makes a host call, with an array of parameters. */
  call(operation: number, parameters: readonly unknown[]): unknown;
  log(line: string): void;
  /** Lets heirs of a frozen object assign over its properties. */
  markBuiltIn(object: object): void;
  /** The text must be well formed. */
  encodeText(text: string): Uint8Array;
  /** Where the UTF-8 from `start` on stops being valid, or `end`. */
  findInvalid(bytes: Uint8Array, start: number, end: number): number;
  /** The bytes must be valid. */
  decodeText(bytes: Uint8Array, start: number, end: number): string;
}

export const NATIVE_NAMES = [
  'call',
  'log',
  'markBuiltIn',
  'encodeText',
  'findInvalid',
  'decodeText',
] as const;

export interface Roots {
  /** The source of `portcullis/sdk`, which must run next. */
  readonly sdkSource: string;
  readonly objectPrototype: object;
  enter(definition: unknown, request: unknown): unknown;
  toHandle(kind: number, index: number): object;
  fromHandle(value: object): number | undefined;
  /** From two's complement. */
  toBigint(hexadecimal: string): bigint;
  /** `failure` counts the run's failed host calls. */
  hostError(code: string, message: string, failure?: number): Error;
  /** Throws. */
  refuseAsync(): never;
  /** The code is empty unless it is a HostError. */
  explain(thrown: unknown): readonly [code: string, message: string, failure: number];
}

export const ROOT_NAMES = [
  'objectPrototype',
  'enter',
  'toHandle',
  'fromHandle',
  'toBigint',
  'hostError',
  'refuseAsync',
  'explain',
] as const;
