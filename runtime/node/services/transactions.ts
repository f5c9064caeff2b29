// The transaction service, on top of the engine's RPC, so that it is the same with the dev engine and with CometBFT.
import { Postponement } from '../../chain/schedule/postponement.ts';
import { fromBase64, fromHex, toBase64, upperHex } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Infer } from '../../codec/protobuf.ts';
import * as service from '../../codec/schemas/tx-service.ts';
import { Tx } from '../../codec/schemas/tx.ts';
import { paginateList } from '../../store/paging.ts';
import { reasonOf } from '../log.ts';
import { callRpc, type FoundTransaction, type RpcTransport } from '../rpc/client.ts';
import { fetchBlock } from './blocks.ts';
import { nodeQuery } from './node-query.ts';

const SERVICE = '/cosmos.tx.v1beta1.Service';
/** CometBFT's most. */
const SEARCH_PAGE_SIZE = 100n;

/** The mempool's refusals are errors in RPC and results here, with the Cosmos SDK's codes. */
const REFUSALS = [
  { text: 'tx already exists in cache', code: 19 },
  { text: 'mempool is full', code: 20 },
  { text: 'Tx too large', code: 21 },
];

interface BroadcastJson {
  code: number;
  codespace: string;
  log: string;
}

async function timeOf(transport: RpcTransport, height: string): Promise<string> {
  return (await callRpc<{ header: { time: string } }>(transport, 'header', { height })).header.time;
}

/** Of all that a block can hold, only its proposer's note is no transaction. */
const isTransaction = (bytes: Uint8Array): boolean => Postponement.read(bytes) === undefined;

/** Admission has bounded the body and the rest, but each on its own. */
const decodeAdmitted = (bytes: Uint8Array): Tx => Tx.decode(bytes, { isUnbounded: true });

function describe(
  { hash, height, tx, tx_result: result }: FoundTransaction,
  timestamp: string,
): { tx: Tx; txResponse: service.TxResponse } {
  const bytes = fromBase64(tx);
  const txResponse = {
    height: BigInt(height),
    txhash: hash,
    codespace: result.codespace,
    code: result.code,
    rawLog: result.log,
    data: upperHex(fromBase64(result.data ?? '')),
    logs: [],
    info: result.info,
    gasWanted: BigInt(result.gas_wanted),
    gasUsed: BigInt(result.gas_used),
    tx: { typeUrl: Tx.typeUrl, value: bytes },
    timestamp,
    events: result.events ?? [],
  };
  return { tx: decodeAdmitted(bytes), txResponse };
}

/** Gives the page and its size. Tools older than the Cosmos SDK 0.46 give an offset. */
function pageOf({ page, limit, pagination }: Infer<typeof service.GetTxsEventRequest>): [bigint, bigint] {
  const asked = limit || pagination?.limit || SEARCH_PAGE_SIZE;
  const size = asked < SEARCH_PAGE_SIZE ? asked : SEARCH_PAGE_SIZE;
  const offset = page === 0n ? (pagination?.offset ?? 0n) : (page - 1n) * size;
  if (offset % size !== 0n)
    fail('INVALID_REQUEST', `the offset must be a multiple of the page's size, ${size}`);
  return [offset / size + 1n, size];
}

export const DECODE_PATH = `${SERVICE}/TxDecode`;
export const BROADCAST_PATH = `${SERVICE}/BroadcastTx`;

export async function broadcast(transport: RpcTransport, request: Uint8Array): Promise<Uint8Array> {
  const { txBytes } = service.BroadcastTxRequest.decode(request);
  const refused = (error: unknown): BroadcastJson => {
    const log = reasonOf(error);
    const refusal = REFUSALS.find(({ text }) => log.includes(text));
    if (refusal === undefined) throw error;
    return { code: refusal.code, codespace: 'sdk', log };
  };
  const { code, codespace, log } = await callRpc<BroadcastJson>(transport, 'broadcast_tx_sync', {
    tx: toBase64(txBytes),
  }).catch(refused);
  return service.BroadcastTxResponse.encode({
    txResponse: { code, codespace, rawLog: log, txhash: upperHex(sha256(txBytes)) },
  });
}

export const transactionQueries = [
  nodeQuery(service, 'GetTx', async ({ transport }, { hash }) => {
    if (!/^[\da-f]+$/i.test(hash))
      fail('INVALID_REQUEST', `a transaction's hash is hexadecimal, not ${quote(hash)}`);
    const found = await callRpc<FoundTransaction>(transport, 'tx', { hash: toBase64(fromHex(hash)) });
    if (!isTransaction(fromBase64(found.tx)))
      fail('NOT_FOUND', "this is the hash of a proposer's note, which is no transaction");
    return describe(found, await timeOf(transport, found.height));
  }),
  nodeQuery(service, 'GetTxsEvent', async ({ transport }, request) => {
    const { events, query, orderBy } = request;
    if (query === '' && events.length === 0)
      fail('INVALID_REQUEST', "a search needs a query, such as message.sender='…'");
    const [page, size] = pageOf(request);
    const params = {
      query: query || events.join(' AND '),
      page: String(page),
      per_page: String(size),
      order_by: orderBy === service.OrderBy.values.ORDER_BY_DESC ? 'desc' : 'asc',
    };
    const { txs, total_count: total } = await callRpc<{ txs: FoundTransaction[]; total_count: string }>(
      transport,
      'tx_search',
      params,
    );
    const times = new Map<string, string>();
    for (const { height } of txs) times.set(height, times.get(height) ?? (await timeOf(transport, height)));
    const found = txs
      .filter(({ tx }) => isTransaction(fromBase64(tx)))
      .map((each) => describe(each, times.get(each.height) as string));
    return {
      txs: found.map(({ tx }) => tx),
      txResponses: found.map(({ txResponse }) => txResponse),
      pagination: { total: BigInt(total) },
      total: BigInt(total),
    };
  }),
  nodeQuery(service, 'GetBlockWithTxs', async ({ transport }, request) => {
    const { blockId, block } = await fetchBlock(transport, request.height);
    const { items, pagination } = paginateList(block.data.txs, request.pagination);
    return { txs: items.filter(isTransaction).map(decodeAdmitted), blockId, block, pagination };
  }),
  nodeQuery(service, 'TxDecode', (_asked, { txBytes }) => ({
    tx: Tx.decode(txBytes.length > 0 ? txBytes : fail('INVALID_REQUEST', 'tx_bytes is empty'), {
      strict: true,
    }),
  })),
  nodeQuery(
    service,
    'TxEncode',
    (_asked, { tx }) => ({
      txBytes: Tx.encode(tx ?? fail('INVALID_REQUEST', 'tx is missing')),
    }),
    { strict: true },
  ),
];
