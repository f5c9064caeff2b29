// gRPC's unary calls over plain HTTP/2.
import { createServer, type IncomingHttpHeaders, type ServerHttp2Stream } from 'node:http2';
import { fail } from '../../codec/errors.ts';
import type { Settings } from '../home/settings.ts';
import { NODE_LIMITS } from '../limits.ts';
import { reasonOf } from '../log.ts';
import type { Metrics } from '../metrics.ts';
import { Answers, Bodies, listen, type Listener } from '../network.ts';
import type { RateLimits } from '../rate-limits.ts';
import { sourcesFor, type Sources } from '../running.ts';
import { callMethod, HEIGHT_HEADER, type Answer } from '../services/answer.ts';
import { STATUS, statusOf } from '../services/status.ts';

const FRAME_HEAD_BYTES = 5;
const MAX_MESSAGE_LENGTH = 1000;
const STREAMS_PER_CONNECTION = 100;

function unframe(body: Buffer): Uint8Array {
  if (body.length < FRAME_HEAD_BYTES || body.readUInt32BE(1) !== body.length - FRAME_HEAD_BYTES)
    fail('INVALID_REQUEST', 'a call has exactly one message');
  if (body[0] !== 0) fail('UNKNOWN_REQUEST', 'compression is not supported');
  return body.subarray(FRAME_HEAD_BYTES);
}

function frame(message: Uint8Array): Buffer {
  const head = Buffer.alloc(FRAME_HEAD_BYTES);
  head.writeUInt32BE(message.length, 1);
  return Buffer.concat([head, message]);
}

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

export function serveGrpc(
  sources: Sources,
  limits: RateLimits,
  metrics: Metrics,
  settings: Settings,
): Promise<Listener> {
  const [bodies, answers] = [new Bodies(), new Answers()];

  async function respond(stream: ServerHttp2Stream, headers: IncomingHttpHeaders): Promise<void> {
    const [path, start] = [headers[':path'] ?? '', performance.now()];
    const head = { ':status': 200, 'content-type': 'application/grpc' };
    stream.on('error', () => {}).setTimeout(NODE_LIMITS.requestMilliseconds, () => stream.destroy());
    try {
      const client = limits.clientOf(stream.session?.socket.remoteAddress, headers);
      const { value, height } = await bodies.read(stream, (body) =>
        answerCall(sourcesFor(client, sources), path, body, headers[HEIGHT_HEADER]),
      );
      if (isOver(stream)) return;
      const framed = answers.hold(stream, frame(value));
      stream.respond(
        { ...head, ...(height !== undefined && { [HEIGHT_HEADER]: String(height) }) },
        { waitForTrailers: true },
      );
      stream
        .once('wantTrailers', () => isOver(stream) || stream.sendTrailers({ 'grpc-status': STATUS.ok }))
        .end(framed);
      metrics.countRequest('grpc', path, true, start);
    } catch (error) {
      metrics.countRequest('grpc', 'any', false, start);
      if (isOver(stream) || stream.headersSent) return;
      const message = encodeURIComponent(reasonOf(error).slice(0, MAX_MESSAGE_LENGTH).toWellFormed());
      stream.respond(
        {
          ...head,
          'grpc-status': statusOf(error),
          'grpc-message': message,
        },
        { endStream: true },
      );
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
