// The one way to an answer, whether the question came by gRPC, REST or `abci_query`.
import { fullPath, refusal } from '../../chain/queries.ts';
import { readFailure } from '../../chain/results.ts';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import { ResponseQuery, type RequestQuery } from '../../codec/schemas/abci.ts';
import { Bech32PrefixResponse } from '../../codec/schemas/auth.ts';
import type { Sources } from '../running.ts';
import { blockQueries } from './blocks.ts';
import { nodeInfoQueries, SYNCING_PATH } from './node-info.ts';
import { broadcast, BROADCAST_PATH, transactionQueries } from './transactions.ts';

export const HEIGHT_HEADER = 'x-cosmos-block-height';
const PREFIX_PATH = '/cosmos.auth.v1beta1.Query/Bech32Prefix';

const NODE_QUERIES = new Map(
  [...transactionQueries, ...blockQueries, ...nodeInfoQueries].map((query) => [query.path, query]),
);

/** What the application leaves to the node. */
export const NODE_PATHS: readonly string[] = [...NODE_QUERIES.keys(), BROADCAST_PATH];

export interface Answer {
  readonly value: Uint8Array;
  readonly height?: bigint;
}

/** A refusal is an answer. This throws only if the node is busy, or cannot reach its engine. */
export async function answerAbciQuery(sources: Sources, request: RequestQuery): Promise<ResponseQuery> {
  const path = fullPath(request.path);
  if (!NODE_PATHS.includes(path)) return sources.application().query(request);
  // The application settles the height, so that one which it lacks is refused as for any other query.
  const state = await sources.application().query({ path: PREFIX_PATH, height: request.height });
  // A node that is joining by state sync has no state yet, and that is just when this one is asked.
  const needsState = path !== SYNCING_PATH || request.height !== 0n;
  if (state.code !== 0 && needsState) return state;
  const { height } = state;
  try {
    if (request.prove) fail('INVALID_REQUEST', `only /store/<name>/key has proofs, not ${quote(path)}`);
    const query =
      NODE_QUERIES.get(path) ?? fail('INVALID_REQUEST', 'a query cannot broadcast; use broadcast_tx_sync');
    const addressPrefix = Bech32PrefixResponse.decode(state.value).bech32Prefix;
    return ResponseQuery.create({
      value: await query.answer({ ...sources, height, addressPrefix }, request.data),
      height,
    });
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    return ResponseQuery.create({ ...refusal(error), height });
  }
}

/** For gRPC and REST, where a refusal is thrown. `wanted` is the height in the request's header. */
export async function callMethod(
  sources: Sources,
  path: string,
  data: Uint8Array,
  wanted: unknown = '0',
): Promise<Answer> {
  if (path === BROADCAST_PATH) return { value: await broadcast(sources.transport, data) };
  if (!/^\d{1,15}$/.test(String(wanted))) fail('INVALID_HEIGHT', `${HEIGHT_HEADER} must be a whole number`);
  const response = await answerAbciQuery(sources, {
    path,
    data,
    height: BigInt(wanted as string),
    prove: false,
  });
  if (response.code !== 0) throw readFailure(response).error;
  return response;
}
