// Asks the engine's RPC, so that what is built on it is the same with the dev engine and with CometBFT.
import { fail } from '../../codec/errors.ts';
import type { Event } from '../../codec/schemas/abci.ts';
import { NODE_LIMITS, Unavailable } from '../limits.ts';

/** Sends the text of a JSON-RPC request, and gives the text of its answer. */
export type RpcTransport = (request: string) => Promise<string>;

/** What `tx` gives, and `tx_search` gives a list of. */
export interface FoundTransaction {
  hash: string;
  height: string;
  index: number;
  tx: string;
  tx_result: {
    code: number;
    codespace: string;
    data: string | null;
    log: string;
    info: string;
    gas_wanted: string;
    gas_used: string;
    events: Event[] | null;
  };
}

export function httpTransport(
  url: string,
  milliseconds: number = NODE_LIMITS.requestMilliseconds,
): RpcTransport {
  return (body) =>
    fetch(url, { method: 'POST', body, signal: AbortSignal.timeout(milliseconds) })
      .then((response) => response.text())
      .catch((cause: unknown) =>
        Promise.reject(new Unavailable(`CometBFT does not answer at ${url}`, { cause })),
      );
}

export async function callRpc<Result>(
  transport: RpcTransport,
  method: string,
  params: object,
): Promise<Result> {
  const answer = JSON.parse(await transport(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }))) as {
    result: Result;
    error?: { message: string; data?: string };
  };
  if (answer.error === undefined) return answer.result;
  const { message, data = message } = answer.error;
  if (data.endsWith('try again')) throw new Unavailable(data);
  return fail(data.includes('not found') ? 'NOT_FOUND' : 'INVALID_REQUEST', data);
}
