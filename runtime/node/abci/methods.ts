import type { Request, Response } from '../../codec/schemas/abci.ts';

export type Method = keyof Request;
export type RequestOf<Name extends Method> = NonNullable<Request[Name]>;
export type ResponseOf<Name extends Method> = NonNullable<Response[Name]>;

/** Echo and Flush belong to the socket, so an application does not see them. */
export type AbciApplication = {
  [Name in Exclude<Method, 'echo' | 'flush'>]: (request: RequestOf<Name>) => ResponseOf<Name>;
} & {
  /** Hears of new transactions that have arrived together, before `checkTx` is given the first. */
  expectChecks?(transactions: readonly Uint8Array[]): void;
};
