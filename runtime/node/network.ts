// What the node's servers share: listening, closing, and holding requests and answers under the limits.
import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo, ListenOptions, Server, Socket } from 'node:net';
import type { Readable, Writable } from 'node:stream';
import { fail, NodeFault } from '../codec/errors.ts';
import { Allowance, NODE_LIMITS } from './limits.ts';
import { reasonOf } from './log.ts';

/** How long an answer that is under way may take to leave, once the node stops. */
const DRAIN_MILLISECONDS = 500;
/** An answer of this size is never refused, so a client always learns what became of its transaction. */
const SMALL_ANSWER_BYTES = 16 * 1024;

export const HTTP_OPTIONS = {
  maxHeaderSize: NODE_LIMITS.headerBytes,
  requestTimeout: NODE_LIMITS.requestMilliseconds,
  headersTimeout: NODE_LIMITS.requestMilliseconds,
  connectionsCheckingInterval: 1000,
  // Node's five seconds are shorter than many clients keep a connection for, and then a request can be lost.
  keepAliveTimeout: NODE_LIMITS.idleMilliseconds,
};

export interface Listener {
  /** `host:port` with the port that was really taken, or the path of a Unix socket. */
  readonly address: string;
  close(): Promise<void>;
}

export function joinAddress(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export async function listen(server: Server, purpose: string, options: ListenOptions): Promise<Listener> {
  const sockets = new Set<Socket>();
  server.maxConnections = NODE_LIMITS.connections;
  server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  try {
    await once(server.listen(options), 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const place = options.path ?? joinAddress(options.host ?? '', options.port ?? 0);
    throw new NodeFault(
      `cannot serve ${purpose} on ${place}: ${isTaken ? 'the address is in use; choose another' : reasonOf(error)}`,
    );
  }
  // From here on an error is one failed accept, as when the process is out of descriptors.
  server.on('error', () => {});
  const bound = server.address() as AddressInfo | string;
  return {
    address: typeof bound === 'string' ? bound : joinAddress(bound.address, bound.port),
    async close() {
      const deadline = setTimeout(() => sockets.forEach((socket) => socket.destroy()), DRAIN_MILLISECONDS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(deadline);
    },
  };
}

/** Several nodes can share a machine without being told a port each: with none given, any will do for a usual one that is taken. */
export async function listenOnUsual(
  given: number | undefined,
  usual: number,
  listenOn: (port: number) => Promise<Listener>,
): Promise<Listener> {
  try {
    return await listenOn(given ?? usual);
  } catch (error) {
    if (given === undefined && error instanceof NodeFault) return listenOn(0);
    throw error;
  }
}

/** Reads request bodies, each under the size limit and all together under the memory limit. */
export class Bodies {
  readonly #memory = new Allowance(
    NODE_LIMITS.heldRequestBytes,
    'the node holds too many large requests; try again',
  );

  /** The body counts as held until `use` is done. Throws LIMIT or Unavailable without reading the rest. */
  async read<Result>(stream: Readable, use: (body: Buffer) => Promise<Result>): Promise<Result> {
    const chunks: Buffer[] = [];
    let size = 0;
    try {
      for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        if (size + chunk.length > NODE_LIMITS.requestBytes)
          fail('LIMIT', `a request may have at most ${NODE_LIMITS.requestBytes} bytes`);
        this.#memory.take(chunk.length);
        size += chunk.length;
        chunks.push(chunk);
      }
      return await use(Buffer.concat(chunks.splice(0)));
    } finally {
      this.#memory.giveBack(size);
    }
  }
}

/** Bounds the memory of answers that clients ask for and do not read. */
export class Answers {
  readonly #memory = new Allowance(
    NODE_LIMITS.heldResponseBytes,
    'the node holds too many large answers; try again',
  );
  readonly #pipelined = new WeakMap<Socket, number>();

  /** Waits until the connection's earlier answers have left. Never settles if the connection closes first. */
  async awaitTurn({ socket }: IncomingMessage, response: ServerResponse): Promise<void> {
    if (response.socket !== null) return;
    const change = (by: number): number => {
      const count = (this.#pipelined.get(socket) ?? 0) + by;
      this.#pipelined.set(socket, count);
      return count;
    };
    if (change(1) > NODE_LIMITS.pipelinedRequests) socket.destroy();
    await once(response, 'socket');
    change(-1);
  }

  /** Counts an answer until its stream closes, which a client that does not read cannot put off. Throws Unavailable. */
  hold<Answer extends string | Uint8Array>(stream: Writable, answer: Answer): Answer {
    const { length } = answer;
    if (length <= SMALL_ANSWER_BYTES || stream.destroyed) return answer;
    this.#memory.take(length);
    const deadline = setTimeout(() => stream.destroy(), NODE_LIMITS.requestMilliseconds);
    stream.once('close', () => {
      clearTimeout(deadline);
      this.#memory.giveBack(length);
    });
    return answer;
  }
}
