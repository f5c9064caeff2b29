import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { WebSocketServer, type WebSocket } from 'ws';
import { toBase64, upperHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { ExecutedBlock } from '../engine/block-store.ts';
import { flattenEvents, matches, type Attributes } from '../events/attributes.ts';
import { parseQuery, type Condition } from '../events/query.ts';
import { NODE_LIMITS } from '../limits.ts';
import type { Client } from '../rate-limits.ts';
import { JsonText, success, type Dispatcher, type Id } from './dispatch.ts';
import { blockJson, headerJson, outcomeJson, resultJson } from './json.ts';
import { method, type Methods } from './parameters.ts';

type Subscribed = Map<string, { readonly id: Id; readonly conditions: readonly Condition[] }>;

interface Notice {
  readonly type: string;
  readonly attributes: Attributes;
  value(): object;
}

function* noticesOf(block: ExecutedBlock): Iterable<Notice> {
  const { record, transactions } = block;
  const { events } = record.response;
  const results = (): object[] => transactions.map(({ result }) => resultJson(result));
  const values = {
    NewBlock: () => ({
      ...blockJson(block),
      result_finalize_block: { events, tx_results: results(), ...outcomeJson(record) },
    }),
    NewBlockHeader: () => ({ header: headerJson(record.header) }),
    NewBlockEvents: () => ({
      height: String(record.header.height),
      events,
      num_txs: String(transactions.length),
    }),
  };
  for (const [type, value] of Object.entries(values))
    yield { type, value, attributes: flattenEvents(events, { 'tm.event': type }) };
  for (const { height, index, tx, result } of transactions) {
    const reserved = { 'tm.event': 'Tx', 'tx.hash': upperHex(sha256(tx)), 'tx.height': String(height) };
    const value = (): object => ({
      TxResult: { height: String(height), index, tx: toBase64(tx), result: resultJson(result) },
    });
    yield { type: 'Tx', value, attributes: flattenEvents(result.events, reserved) };
  }
}

function subscriptionMethods(subscribed: Subscribed, id: Id): Methods {
  return {
    subscribe: method('query', (parameters) => {
      const query = parameters.text('query');
      if (subscribed.has(query)) fail('ALREADY_EXISTS', 'already subscribed');
      if (subscribed.size >= NODE_LIMITS.subscriptionsPerWebsocket)
        fail('LIMIT', `a client may have at most ${NODE_LIMITS.subscriptionsPerWebsocket} subscriptions`);
      subscribed.set(query, { id, conditions: parseQuery(query) });
      return {};
    }),
    unsubscribe: method('query', (parameters) =>
      subscribed.delete(parameters.text('query')) ? {} : fail('NOT_FOUND', 'subscription not found'),
    ),
    unsubscribe_all: method('', () => (subscribed.clear(), {})),
  };
}

/** No timeout watches an upgraded connection, so it is not left for the client to close. */
export function refuseUpgrade(connection: Duplex, status: string): void {
  connection.end(`HTTP/1.1 ${status}\r\n\r\n`, () => connection.destroy());
}

/** The websockets, which take every method and can also subscribe. */
export class Subscriptions {
  readonly #server = new WebSocketServer({ noServer: true, maxPayload: NODE_LIMITS.requestBytes });
  readonly #clients = new Map<WebSocket, Subscribed>();
  readonly #dispatcher: Dispatcher;

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
  }

  accept(request: IncomingMessage, connection: Duplex, head: Buffer, client: Client): void {
    if (this.#clients.size >= NODE_LIMITS.websockets)
      return refuseUpgrade(connection, '503 Too many websockets');
    this.#server.handleUpgrade(request, connection, head, (socket) => {
      const subscribed: Subscribed = new Map();
      this.#clients.set(socket, subscribed);
      socket.on('error', () => this.#drop(socket)).on('close', () => this.#clients.delete(socket));
      const requests: Buffer[] = [];
      socket.on('message', (request: Buffer) => {
        if (requests.push(request) === 1) void this.#answer(socket, client, subscribed, requests);
      });
    });
  }

  announce(block: ExecutedBlock): void {
    if (this.#clients.size === 0) return;
    for (const { type, attributes, value } of noticesOf(block)) {
      let shared: string | undefined;
      for (const [socket, subscribed] of this.#clients) {
        for (const [query, { id, conditions }] of subscribed) {
          if (!matches(conditions, attributes)) continue;
          shared ??= JSON.stringify({
            data: { type: `tendermint/event/${type}`, value: value() },
            events: Object.fromEntries(attributes),
          }).slice(1);
          this.#send(socket, success(id, new JsonText(`{"query":${JSON.stringify(query)},${shared}`)));
        }
      }
    }
  }

  /** One at a time, and reading waits meanwhile, so that a client cannot pile up requests or answers. */
  async #answer(
    socket: WebSocket,
    client: Client,
    subscribed: Subscribed,
    requests: Buffer[],
  ): Promise<void> {
    socket.pause();
    for (; requests[0] !== undefined && this.#clients.has(socket); requests.shift()) {
      const text = requests[0].toString('utf8');
      this.#send(
        socket,
        await this.#dispatcher.answer(text, client, (id) => subscriptionMethods(subscribed, id)),
      );
      await setImmediate();
    }
    socket.resume();
  }

  #send(socket: WebSocket, text: string): void {
    if (!this.#clients.has(socket)) return;
    socket.send(text);
    if (socket.bufferedAmount === 0) return;
    const sockets = [...this.#clients.keys()];
    const backlog = sockets.reduce((sum, { bufferedAmount }) => sum + bufferedAmount, 0);
    if (backlog > NODE_LIMITS.websocketBacklogBytes)
      this.#drop(
        sockets.reduce((worst, each) => (each.bufferedAmount > worst.bufferedAmount ? each : worst)),
      );
  }

  #drop(socket: WebSocket): void {
    this.#clients.delete(socket);
    socket.terminate();
  }
}
