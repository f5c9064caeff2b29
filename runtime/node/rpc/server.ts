import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Engine } from '../engine/engine.ts';
import type { Settings } from '../home/settings.ts';
import { Unavailable } from '../limits.ts';
import { reasonOf } from '../log.ts';
import { Answers, Bodies, HTTP_OPTIONS, listen, type Listener } from '../network.ts';
import { allowsName, allowsRequest } from '../origins.ts';
import type { Client, RateLimits } from '../rate-limits.ts';
import { failure, success, type Dispatcher } from './dispatch.ts';
import { refuseUpgrade, Subscriptions } from './subscriptions.ts';

/** The id of every answer to a GET, as in CometBFT. */
const URL_ID = -1;
const FOREIGN = 'this node answers only the sites in corsOrigins, and under no other public name';

/** CometBFT's JSON-RPC over POST, GET and websockets. */
export function serveRpc(
  engine: Engine,
  dispatcher: Dispatcher,
  limits: RateLimits,
  { host, rpcPort, corsOrigins }: Settings,
): Promise<Listener> {
  const [bodies, answers] = [new Bodies(), new Answers()];
  const subscriptions = new Subscriptions(dispatcher);
  const isAllowed = ({ headers }: IncomingMessage): boolean => allowsRequest(corsOrigins, headers);
  const clientOf = ({ socket, headers }: IncomingMessage): Client =>
    limits.clientOf(socket.remoteAddress, headers);

  async function answer(request: IncomingMessage): Promise<string> {
    const client = clientOf(request);
    if (request.method === 'POST')
      return bodies.read(request, (body) => dispatcher.answer(body.toString('utf8'), client));
    const { pathname, searchParams } = new URL(request.url ?? '/', 'http://node');
    if (pathname === '/') return success(URL_ID, { methods: Object.keys(dispatcher.methods) });
    return dispatcher.call(URL_ID, pathname.slice(1), Object.fromEntries(searchParams), true, client);
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    await answers.awaitTurn(request, response);
    if (!isAllowed(request) || !allowsName(corsOrigins, host, request))
      return void response.writeHead(403).end(FOREIGN);
    response.setHeader('content-type', 'application/json');
    if (request.headers.origin !== undefined)
      response.setHeader('access-control-allow-origin', request.headers.origin).setHeader('vary', 'origin');
    if (request.method === 'OPTIONS')
      return void response.writeHead(204, { 'access-control-allow-headers': 'content-type' }).end();
    try {
      response.end(answers.hold(response, await answer(request)));
    } catch (error) {
      const status =
        error instanceof Unavailable ? 503 : (error as { code?: string }).code === 'LIMIT' ? 413 : 400;
      response.writeHead(status).end(failure(null, 'request', reasonOf(error)));
      // The rest is thrown away as it comes, so that the client can read the answer. The request's timeout bounds it.
      request.resume();
    }
  }

  const server = createServer(HTTP_OPTIONS, (request, response) => void respond(request, response));
  server.on('upgrade', (request, connection, head) => {
    connection.on('error', () => connection.destroy());
    if (request.url === '/websocket' && isAllowed(request))
      subscriptions.accept(request, connection, head, clientOf(request));
    else refuseUpgrade(connection, '403 Forbidden');
  });
  engine.on('block', (block) => subscriptions.announce(block));
  return listen(server, 'RPC', { host, port: rpcPort });
}
