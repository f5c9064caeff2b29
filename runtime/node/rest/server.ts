// The Cosmos SDK's REST gateway: each gRPC method at an HTTP path, in JSON.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { fail } from '../../codec/errors.ts';
import { toJson } from '../../codec/protobuf-json.ts';
import type { Settings } from '../home/settings.ts';
import { NODE_LIMITS } from '../limits.ts';
import { reasonOf } from '../log.ts';
import type { Metrics } from '../metrics.ts';
import { Answers, Bodies, HTTP_OPTIONS, listen, listenOnUsual, type Listener } from '../network.ts';
import { allowsName, allowsOrigin, allowsRequest, EXTENSION_ORIGINS } from '../origins.ts';
import { UNLIMITED, type Client, type RateLimits } from '../rate-limits.ts';
import { sourcesFor, type Sources } from '../running.ts';
import { callMethod, HEIGHT_HEADER } from '../services/answer.ts';
import { HTTP_STATUS, statusOf } from '../services/status.ts';
import { DECODE_PATH } from '../services/transactions.ts';
import { requestFromBody, requestFromUrl } from './request.ts';
import { findRoute, listRoutes } from './routes.ts';

const USUAL_PORT = 1317;
const denial = (message: string): string => JSON.stringify({ code: 7, message, details: [] });
const FOREIGN_POST = denial('only the pages in restOrigins may post to this node');
const FOREIGN_NAME = denial('this node answers under a public name only if restOrigins has it');
/** grpc-gateway's name for it. */
const GATEWAY_HEIGHT_HEADER = `grpc-metadata-${HEIGHT_HEADER}`;
const PREFLIGHT = {
  'access-control-allow-methods': 'GET, HEAD, POST',
  'access-control-allow-headers': `content-type, ${HEIGHT_HEADER}, ${GATEWAY_HEIGHT_HEADER}`,
  'access-control-max-age': '600',
};

export interface RestRequest {
  readonly verb: string;
  readonly url: string;
  readonly body: Uint8Array;
  /** In its header. */
  readonly height?: unknown;
}

/** `path` is the method's. */
export async function answerRest(
  sources: Sources,
  { verb, url, body, height: wanted }: RestRequest,
  client: Client = UNLIMITED,
): Promise<{ path: string; text: string; height?: bigint | undefined }> {
  const [, pathname = '', search = ''] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  if (pathname === '/' && verb === 'GET')
    return { path: '/', text: JSON.stringify({ routes: listRoutes() }) };
  const match = findRoute(verb, pathname);
  const { path, response } = match.method;
  client.checkTime();
  const request = client.charge(() =>
    verb === 'POST' ? requestFromBody(match, body) : requestFromUrl(match, search),
  );
  const { value, height } = await callMethod(sourcesFor(client, sources), path, request, wanted);
  const text = client.charge(() => {
    const answer = response.decode(value, { isUnbounded: true });
    // That answer is all a stranger's own, and free, so it is held to what `encode` would take back.
    const maxValues = path === DECODE_PATH ? NODE_LIMITS.bodyValues : NODE_LIMITS.answerValues;
    return JSON.stringify(toJson(response, answer, { isLenient: true, maxValues }));
  });
  if (text.length > NODE_LIMITS.responseBytes)
    fail(
      'INVALID_REQUEST',
      `an answer may have at most ${NODE_LIMITS.responseBytes} bytes; ask for a smaller page`,
    );
  return { path, text, height };
}

export async function serveRest(
  sources: Sources,
  limits: RateLimits,
  metrics: Metrics,
  { restHost, restPort, restOrigins = [] }: Settings,
): Promise<Listener> {
  const [bodies, answers] = [new Bodies(), new Answers()];
  const posters = [...restOrigins, ...EXTENSION_ORIGINS];

  /** Another page's GET is answered too. It is its browser that withholds the answer. */
  function allowOrigin({ headers: { origin } }: IncomingMessage, response: ServerResponse): void {
    response.setHeader('vary', `origin, ${HEIGHT_HEADER}`);
    if (origin === undefined || !allowsOrigin(restOrigins, origin)) return;
    response.setHeader('access-control-allow-origin', origin);
    response.setHeader('access-control-expose-headers', `${HEIGHT_HEADER}, ${GATEWAY_HEIGHT_HEADER}`);
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    await answers.awaitTurn(request, response);
    const { method = '', url = '/', headers, socket } = request;
    const start = performance.now();
    let isRead = false;
    try {
      response.setHeader('content-type', 'application/json').setHeader('x-content-type-options', 'nosniff');
      allowOrigin(request, response);
      if (method === 'OPTIONS') return void response.writeHead(204, PREFLIGHT).end();
      // A browser sends a form's POST without asking first, and withholding the answer does not undo it.
      if (method === 'POST' && !allowsRequest(posters, headers))
        return void response.writeHead(403).end(FOREIGN_POST);
      if (!allowsName(restOrigins, restHost, request)) return void response.writeHead(403).end(FOREIGN_NAME);
      const client = limits.clientOf(socket.remoteAddress, headers);
      const { path, text, height } = await bodies.read(request, (body) => {
        isRead = true;
        // Reading JSON is work too, whether or not a query comes of it.
        if (body.length > 0) client.count();
        const verb = method === 'HEAD' ? 'GET' : method;
        return answerRest(
          sources,
          {
            verb,
            url,
            body,
            height: headers[HEIGHT_HEADER] ?? headers[GATEWAY_HEIGHT_HEADER],
          },
          client,
        );
      });
      answers.hold(response, text);
      if (height !== undefined)
        response.setHeader(HEIGHT_HEADER, String(height)).setHeader(GATEWAY_HEIGHT_HEADER, String(height));
      response.end(text);
      metrics.countRequest('rest', path, true, start);
    } catch (error) {
      metrics.countRequest('rest', 'any', false, start);
      const code = statusOf(error);
      const isTooLarge = !isRead && (error as { code?: string }).code === 'LIMIT';
      response.writeHead(isTooLarge ? 413 : HTTP_STATUS[code]);
      response.end(JSON.stringify({ code, message: reasonOf(error), details: [] }));
      // The rest is thrown away as it comes, so that the client can read the answer.
      request.resume();
    }
  }

  return listenOnUsual(restPort, USUAL_PORT, (port) => {
    const server = createServer(HTTP_OPTIONS, (request, response) => void respond(request, response));
    return listen(server, 'REST', { host: restHost, port });
  });
}
