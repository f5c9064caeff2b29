// The part of the node's RPC that a form needs, and no more: publishing an explorer does not publish the rest.
import * as z from 'zod';
import { fromBase64, fromHex, toBase64 } from '../codec/bytes.ts';
import { fail } from '../codec/errors.ts';
import { checkShape } from '../codec/json.ts';
import { queries } from '../codec/queries.ts';
import { MsgExecute } from '../codec/schemas/module.ts';
import { SimulateRequest, Tx } from '../codec/schemas/tx.ts';
import type { Sources } from '../node/running.ts';

const SIMULATE = queries.tx.Simulate.path;
const QUERIES = [
  queries.chain.Params.path,
  queries.module.Call.path,
  queries.auth.AccountInfo.path,
  SIMULATE,
];

const Call = z.discriminatedUnion('method', [
  z.object({
    method: z.literal('abci_query'),
    params: z.object({ path: z.enum(QUERIES), data: z.hex() }),
  }),
  z.object({ method: z.literal('broadcast_tx_sync'), params: z.object({ tx: z.string() }) }),
  z.object({
    method: z.literal('tx_search'),
    params: z.object({ query: z.string().regex(/^tx\.hash='[\dA-F]{64}'$/) }),
  }),
]);

function checkIsOneCall(transaction: Uint8Array): void {
  const [message, ...others] = Tx.decode(transaction).body?.messages ?? [];
  if (message?.typeUrl !== MsgExecute.typeUrl || others.length > 0)
    fail('UNAUTHORIZED', 'the explorer passes on only a transaction that is one call of a module');
}

function readCall(text: string): z.output<typeof Call> {
  try {
    return checkShape(Call, JSON.parse(text), 'the request');
  } catch (error) {
    if (error instanceof SyntaxError) fail('INVALID_ENCODING', 'the request is not JSON');
    throw error;
  }
}

/** The node is sent what was checked, and never the text that came. */
export async function answerForm(sources: Sources, text: string): Promise<string> {
  const { method, params } = readCall(text);
  const envelope = { jsonrpc: '2.0', id: 1 };
  if (method === 'broadcast_tx_sync') checkIsOneCall(fromBase64(params.tx));
  if (method !== 'abci_query') return sources.transport(JSON.stringify({ ...envelope, method, params }));

  let data = fromHex(params.data);
  if (params.path === SIMULATE) {
    const { txBytes } = SimulateRequest.decode(data);
    checkIsOneCall(txBytes);
    data = SimulateRequest.encode({ txBytes });
  }
  // Through the application, so that its time is charged to the client.
  const { code, codespace, log, value, height } = await sources
    .application()
    .query({ path: params.path, data });
  const response = { code, codespace, log, value: toBase64(value), height: String(height) };
  return JSON.stringify({ ...envelope, result: { response } });
}
