import { ChainError, fail, quote } from '../codec/errors.ts';
import { ResponseQuery, type ExecTxResult, type RequestQuery } from '../codec/schemas/abci.ts';
import { SimulateRequest, SimulateResponse, Tx, TxMsgData } from '../codec/schemas/tx.ts';
import { toUtf8 } from '../codec/bytes.ts';
import { Context } from '../store/context.ts';
import type { MultiStore } from '../store/multistore.ts';
import { toKey } from '../store/types.ts';
import type { Machine } from './machine.ts';
import { readParams, readTime } from './params/params.ts';
import { meterOf } from './params/pricing.ts';
import { formatLog, toFailure } from './results.ts';
import { writeDebugInfo } from './trace/info.ts';
import { DebugScope } from './trace/scope.ts';

export const SIMULATE_PATH = '/cosmos.tx.v1beta1.Service/Simulate';
/** CosmJS knows an absent account only by this text. */
const NOT_FOUND_PREFIX = 'rpc error: code = NotFound desc = ';

export interface QuerySources {
  readonly machine: Machine;
  readonly store: MultiStore;
  readonly gasLimit: number;
  simulate(transaction: Uint8Array): ExecTxResult;
}

type Answer = Partial<ResponseQuery>;

/** Hermes leaves out the first slash. */
export function fullPath(path: string): string {
  return path.startsWith('/') ? path : `/${path}`;
}

function queryStore(store: MultiStore, name: string, { data, prove }: RequestQuery, version: number): Answer {
  if (data.length === 0) fail('INVALID_REQUEST', 'a store query needs a key');
  if (!prove) return { key: data, value: store.at(version).store(name).get(toKey(data)) };
  const { value, proofs } = store.prove(name, toKey(data), version);
  const ops = [
    { type: 'ics23:iavl', key: data, data: proofs[0] },
    { type: 'ics23:simple', key: toUtf8(name), data: proofs[1] },
  ];
  return { key: data, value, proofOps: { ops } };
}

function simulate(sources: QuerySources, data: Uint8Array): Answer {
  const { tx, txBytes } = SimulateRequest.decode(data, { strict: true });
  const result = sources.simulate(txBytes.length === 0 && tx !== undefined ? Tx.encode(tx) : txBytes);
  const { code, codespace, log, gasWanted, gasUsed } = result;
  if (code !== 0) return { code, codespace, log };
  const { msgResponses } = TxMsgData.decode(result.data);
  return {
    value: SimulateResponse.encode({ gasInfo: { gasWanted, gasUsed }, result: { ...result, msgResponses } }),
  };
}

export function refusal(error: ChainError, lines?: readonly string[]): Answer {
  const failure = toFailure(error, lines);
  return { ...failure, log: (error.code.endsWith('NOT_FOUND') ? NOT_FOUND_PREFIX : '') + failure.log };
}

function queryRoute(
  { machine, store, gasLimit }: QuerySources,
  path: string,
  data: Uint8Array,
  height: bigint,
): Answer {
  const branch = store.at(Number(height));
  const block = { chainId: machine.params.chainId, height, time: readTime(branch) };
  const scope = new DebugScope(block, { ...machine.debug, isFree: true }, 'query', path);
  // What the authority has mended since, by a multiplier or by withdrawing code, is mended at every height.
  if (Number(height) !== store.version) scope.trustedState = store.at(store.version);
  const gas = meterOf(readParams(scope.trustedState ?? branch), gasLimit);
  // Most queries run no module, and have nothing to trace.
  const info = (error?: ChainError): string =>
    scope.tracer?.root.children.length === 0 ? '' : writeDebugInfo(scope, gas.used, error);
  try {
    const value = machine.router.query(new Context(scope, branch, gas), path, data);
    return { value, log: formatLog(scope.log), info: info() };
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    return { ...refusal(error, scope.log), info: info(error) };
  }
}

function answer(sources: QuerySources, request: RequestQuery, height: bigint): Answer {
  const path = fullPath(request.path);
  if (path === SIMULATE_PATH) return simulate(sources, request.data);
  const [, storeName] = /^\/store\/([^/]*)\/key$/.exec(path) ?? [];
  if (storeName !== undefined) return queryStore(sources.store, storeName, request, Number(height));
  if (request.prove) fail('INVALID_REQUEST', `only /store/<name>/key has proofs, not ${quote(path)}`);
  return queryRoute(sources, path, request.data, height);
}

/** Answers from a committed height, the latest if none is given. Whatever it throws is a fault of this node. */
export function runQuery(sources: QuerySources, request: RequestQuery): ResponseQuery {
  const height = request.height === 0n ? BigInt(sources.store.version) : request.height;
  try {
    return ResponseQuery.create({ ...answer(sources, request, height), height });
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    return ResponseQuery.create({ ...refusal(error), height });
  }
}
