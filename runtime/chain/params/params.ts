// The chain's own keys in the store `params`:
//   chain/params      Params, fixed at genesis
//   chain/time        the latest block's time, in eight bytes of nanoseconds
//   chain/validators  Validators, in the order of their keys
// They are under the app hash so that a node restored from a snapshot can trust them.
import { fromUint64Bytes, toUint64Bytes } from '../../codec/bytes.ts';
import { fail, NodeFault } from '../../codec/errors.ts';
import { Params } from '../../codec/schemas/chain.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { Branch, KeyValueStore } from '../../store/types.ts';

/** Raise it with any change to what is stored, or to what a block does. */
export const STATE_FORMAT = 1;
export const CHAIN_PREFIX = 'chain/';

/** A Branch, or a Context if the access is to be charged. */
export type State = Pick<Branch, 'store'>;

export function chainStore(state: State): KeyValueStore {
  return new PrefixStore(state.store('params'), CHAIN_PREFIX);
}

export function readChainValue(state: State, key: string): Uint8Array {
  const value = chainStore(state).get(key);
  if (value === undefined) throw new NodeFault(`the state lacks ${CHAIN_PREFIX}${key}`);
  return value;
}

export function checkFormat(format: number, what: string): void {
  if (format === STATE_FORMAT) return;
  const advice = format > STATE_FORMAT ? '; upgrade Portcullis' : '';
  fail(
    'NOT_SUPPORTED',
    `${what} has format ${format}, and this release reads format ${STATE_FORMAT}${advice}`,
  );
}

export function readParams(state: State): Params {
  const params = Params.decode(readChainValue(state, 'params'));
  checkFormat(params.format, 'the state');
  return params;
}

export function writeParams(state: State, params: Params): void {
  chainStore(state).set('params', Params.encode(params));
}

export function readTime(state: State): bigint {
  return fromUint64Bytes(readChainValue(state, 'time'));
}

export function writeTime(state: State, time: bigint): void {
  chainStore(state).set('time', toUint64Bytes(time));
}
