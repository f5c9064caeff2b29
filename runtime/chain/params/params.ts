// The chain's own keys in the store `params`:
//   chain/params      Params
//   chain/time        the latest block's time, in eight bytes of nanoseconds
//   chain/validators  Validators, in the order of their keys
// They are under the app hash so that a node restored from a snapshot can trust them.
import { fromUint64Bytes, toUint64Bytes } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';
import { Params } from '../../codec/schemas/chain.ts';
import type { Context } from '../../store/context.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { toKey, type Branch, type Key, type KeyValueStore } from '../../store/types.ts';
import { checkFormat, FIRST_RULES } from './rules.ts';

export const CHAIN_PREFIX = 'chain/';
const PARAMS_STORE = 'params';
const PARAMS_KEY = `${CHAIN_PREFIX}params`;

/** Those that no block changes. All others must be read from the state each time. */
export type FixedParams = Pick<Params, 'chainId' | 'addressPrefix' | 'denom' | 'unbondingSeconds'>;

/** A Branch, or a Context if the access is to be charged. */
export type State = Pick<Branch, 'store'>;

export function chainStore(state: State): KeyValueStore {
  return new PrefixStore(state.store(PARAMS_STORE), CHAIN_PREFIX);
}

export function readChainValue(state: State, key: string): Uint8Array {
  const value = chainStore(state).get(key);
  if (value === undefined) throw new NodeFault(`the state lacks ${CHAIN_PREFIX}${key}`);
  return value;
}

/** Every transaction reads the parameters, and they seldom change. */
const decoded = new Map<Key, Params>();
const MAX_DECODED = 16;

function decodeParams(bytes: Uint8Array | undefined): Params {
  if (bytes === undefined) throw new NodeFault(`the state lacks ${PARAMS_KEY}`);
  const key = toKey(bytes);
  let params = decoded.get(key);
  if (params === undefined) {
    params = Params.decode(bytes);
    checkFormat(params.format, 'the state');
    if (params.format === FIRST_RULES.format) params.priceVersion = FIRST_RULES.priceVersion;
    if (decoded.size >= MAX_DECODED) decoded.clear();
    decoded.set(key, Object.freeze(params));
  }
  return params;
}

export function readParams(state: Branch): Params {
  return decodeParams(state.store(PARAMS_STORE).get(PARAMS_KEY));
}

/** It costs no gas: admission has paid for reading them. */
export function paramsOf(context: Context): Params {
  return decodeParams(context.readUnmetered(PARAMS_STORE, PARAMS_KEY));
}

export function readAuthority(context: Context): string {
  return paramsOf(context).authority;
}

export function writeParams(state: State, params: Params): void {
  state.store(PARAMS_STORE).set(PARAMS_KEY, Params.encode(params));
}

export function readTime(state: State): bigint {
  return fromUint64Bytes(readChainValue(state, 'time'));
}

export function writeTime(state: State, time: bigint): void {
  chainStore(state).set('time', toUint64Bytes(time));
}
