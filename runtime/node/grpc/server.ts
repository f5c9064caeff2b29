// gRPC over plain HTTP/2. Every call is unary but reflection's.
import {
  createServer,
  type IncomingHttpHeaders,
  type OutgoingHttpHeaders,
  type ServerHttp2Stream,
} from 'node:http2';
import type { Settings } from '../home/settings.ts';
import { NODE_LIMITS } from '../limits.ts';
import { reasonOf } from '../log.ts';
import type { Metrics } from '../metrics.ts';
import { Answers, Bodies, listen, type Listener } from '../network.ts';
import type { Client, RateLimits } from '../rate-limits.ts';
import { sourcesFor, type Sources } from '../running.ts';
import { callMethod, HEIGHT_HEADER, type Answer } from '../services/answer.ts';
import { STATUS, statusOf } from '../services/status.ts';
import { frame, readFrames, unframe } from './frames.ts';
import { reflectorFor, type Reflector } from './reflection.ts';

const HEAD = { ':status': 200, 'content-type': 'application/grpc' };
const MAX_MESSAGE_LENGTH = 1000;
const STREAMS_PER_CONNECTION = 100;

/** Takes the body of a call, and `wanted`, the height in its header. */
export async function answerCall(
  sources: Sources,
  path: string,
  body: Buffer,
  wanted?: unknown,
): Promise<Answer> {
  return callMethod(sources, path, unframe(body), wanted);
}

/** Answering throws once the client has reset the stream, which can be before it is destroyed. */
const isOver = (stream: ServerHttp2Stream): boolean => stream.destroyed || stream.closed;

function finish(stream: ServerHttp2Stream, trailers: OutgoingHttpHeaders, last?: Buffer): void {
  stream.once('wantTrailers', () => isOver(stream) || stream.sendTrailers(trailers)).end(last);
}

export function serveGrpc(
  sources: Sources,
  limits: RateLimits,
  metrics: Metrics,
  settings: Settings,
): Promise<Listener> {
  const [bodies, answers] = [new Bodies(), new Answers()];

  /** Each answer has left before the next request is read. */
  async function reflect(stream: ServerHttp2Stream, client: Client, reflector: Reflector): Promise<void> {
    stream.respond(HEAD, { waitForTrailers: true });
    for await (const request of readFrames(stream, NODE_LIMITS.reflectionBytes)) {
      client.count();
      const answer = answers.hold(stream, frame(reflector(request)));
      await new Promise((resolve) => stream.write(answer, resolve));
    }
    finish(stream, { 'grpc-status': STATUS.ok });
  }

  async function call(
    stream: ServerHttp2Stream,
    client: Client,
    headers: IncomingHttpHeaders,
  ): Promise<void> {
    const { value, height } = await bodies.read(stream, (body) =>
      answerCall(sourcesFor(client, sources), headers[':path'] ?? '', body, headers[HEIGHT_HEADER]),
    );
    if (isOver(stream)) return;
    const framed = answers.hold(stream, frame(value));
    stream.respond(
      { ...HEAD, ...(height !== undefined && { [HEIGHT_HEADER]: String(height) }) },
      { waitForTrailers: true },
    );
    finish(stream, { 'grpc-status': STATUS.ok }, framed);
  }

  async function respond(stream: ServerHttp2Stream, headers: IncomingHttpHeaders): Promise<void> {
    const [path, start] = [headers[':path'] ?? '', performance.now()];
    stream.on('error', () => {}).setTimeout(NODE_LIMITS.requestMilliseconds, () => stream.destroy());
    try {
      const client = limits.clientOf(stream.session?.socket.remoteAddress, headers);
      const reflector = reflectorFor(path);
      await (reflector ? reflect(stream, client, reflector) : call(stream, client, headers));
      metrics.countRequest('grpc', path, true, start);
    } catch (error) {
      metrics.countRequest('grpc', 'any', false, start);
      if (isOver(stream)) return;
      const message = encodeURIComponent(reasonOf(error).slice(0, MAX_MESSAGE_LENGTH).toWellFormed());
      const status = { 'grpc-status': statusOf(error), 'grpc-message': message };
      if (stream.headersSent) finish(stream, status);
      else stream.respond({ ...HEAD, ...status }, { endStream: true });
      stream.resume();
    }
  }

  const server = createServer({ settings: { maxConcurrentStreams: STREAMS_PER_CONNECTION } });
  server.on('session', (session) =>
    session.setTimeout(NODE_LIMITS.idleMilliseconds, () => session.destroy()),
  );
  server.on('stream', (stream: ServerHttp2Stream, headers) => void respond(stream, headers));
  return listen(server, 'gRPC', { host: settings.host, port: settings.grpcPort });
}
