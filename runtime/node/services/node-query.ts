// A query that needs blocks or an index, and so is the node's to answer and not the application's.
import type { DecodeOptions, Input, MessageType } from '../../codec/protobuf.ts';
import type { Sources } from '../running.ts';

export interface Asked extends Sources {
  /** The one that the caller named, or else the latest that the application has committed. */
  readonly height: bigint;
  readonly addressPrefix: string;
}

export interface NodeQuery {
  readonly path: string;
  answer(asked: Asked, request: Uint8Array): Promise<Uint8Array>;
}

export function nodeQuery<Request, Response>(
  path: string,
  request: MessageType<Request>,
  response: MessageType<Response>,
  handle: (asked: Asked, request: Request) => NoInfer<Input<Response> | Promise<Input<Response>>>,
  options?: DecodeOptions,
): NodeQuery {
  return {
    path,
    answer: async (asked, data) =>
      response.encode((await handle(asked, request.decode(data, options))) as never),
  };
}
