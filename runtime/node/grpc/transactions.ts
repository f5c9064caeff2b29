// The transaction service, on top of the engine's RPC, so that it is the same with the dev engine and with CometBFT.
import { fromBase64, fromHex, toBase64 } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import * as service from '../../codec/schemas/tx-service.ts';
import { Tx } from '../../codec/schemas/tx.ts';
import { upperHex } from '../home/keys.ts';
import { reasonOf } from '../log.ts';
import { callRpc, type FoundTransaction, type RpcTransport } from '../rpc/client.ts';

type Handler = (transport: RpcTransport, request: Uint8Array) => Promise<Uint8Array>;

const SERVICE = '/cosmos.tx.v1beta1.Service';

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
    gasWanted: BigInt(result.gas_wanted),
    gasUsed: BigInt(result.gas_used),
    tx: { typeUrl: Tx.typeUrl, value: bytes },
    timestamp,
    events: result.events ?? [],
  };
  return { tx: Tx.decode(bytes), txResponse };
}

const HANDLERS: Record<string, Handler> = {
  async BroadcastTx(transport, request) {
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
  },
  async GetTx(transport, request) {
    const hash = toBase64(fromHex(service.GetTxRequest.decode(request).hash));
    const found = await callRpc<FoundTransaction>(transport, 'tx', { hash });
    return service.GetTxResponse.encode(describe(found, await timeOf(transport, found.height)));
  },
  async GetTxsEvent(transport, request) {
    const { events, query, orderBy, page, limit } = service.GetTxsEventRequest.decode(request);
    const order = orderBy === service.OrderBy.values.ORDER_BY_DESC ? 'desc' : 'asc';
    const params = {
      query: query || events.join(' AND '),
      page: String(page || 1n),
      per_page: String(limit || 100n),
      order_by: order,
    };
    const { txs, total_count: total } = await callRpc<{ txs: FoundTransaction[]; total_count: string }>(
      transport,
      'tx_search',
      params,
    );
    const times = new Map<string, string>();
    for (const { height } of txs) times.set(height, times.get(height) ?? (await timeOf(transport, height)));
    const found = txs.map((each) => describe(each, times.get(each.height) as string));
    return service.GetTxsEventResponse.encode({
      txs: found.map(({ tx }) => tx),
      txResponses: found.map(({ txResponse }) => txResponse),
      total: BigInt(total),
    });
  },
};

/** By path. */
export const TRANSACTION_SERVICE: ReadonlyMap<string, Handler> = new Map(
  Object.entries(HANDLERS).map(([name, handler]) => [`${SERVICE}/${name}`, handler]),
);
