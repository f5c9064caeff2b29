// The answer to a query ends with the time that the application spent on it, in a field that CometBFT skips.
// From outside, that time cannot be told from the wait for a block or for other queries.
import { concatBytes } from '../../codec/bytes.ts';
import { MessageType } from '../../codec/protobuf.ts';
import type { ResponseQuery } from '../../codec/schemas/abci.ts';

const Spent = new MessageType<{ microseconds: bigint }>('portcullis.node.v1.Spent', {
  microseconds: [1000, 'uint64'],
});
const noted = new WeakMap<ResponseQuery, number>();

export function withTimeSpent(message: Uint8Array, milliseconds: number): Uint8Array {
  return concatBytes(message, Spent.encode({ microseconds: BigInt(Math.ceil(milliseconds * 1000)) }));
}

export function noteTimeSpent(response: ResponseQuery, message: Uint8Array): void {
  noted.set(response, Number(Spent.decode(message).microseconds) / 1000);
}

/** For an answer that was made up in place of one that never came. */
export function noteTimeLost(response: ResponseQuery, milliseconds: number): void {
  noted.set(response, milliseconds);
}

/** For an answer that came through an AbciClient or from a reader. */
export function millisecondsSpentOn(response: ResponseQuery): number {
  return noted.get(response) ?? 0;
}
