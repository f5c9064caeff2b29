// A query that needs blocks or an index, and so is the node's to answer and not the application's.
import type { DecodeOptions, Infer, Input, MessageType } from '../../codec/protobuf.ts';
import { queryOf } from '../../codec/queries.ts';
import type { Sources } from '../running.ts';

export interface Asked extends Sources {
  /** The one that the caller named, or else the latest that the application has committed. */
  readonly height: bigint;
  readonly addressPrefix: string;
}

type Answer<Response> = Input<Response> | Promise<Input<Response>>;

export interface NodeQuery {
  readonly path: string;
  answer(asked: Asked, request: Uint8Array): Promise<Uint8Array>;
}

/** The method `name` of a service, whose types are `<name>Request` and `<name>Response` in a file of schemas. */
export function nodeQuery<
  Name extends string,
  Schemas extends Record<`${Name}Request` | `${Name}Response`, MessageType<unknown>>,
>(
  schemas: Schemas,
  name: Name,
  handle: (
    asked: Asked,
    request: Infer<Schemas[`${Name}Request`]>,
  ) => NoInfer<Answer<Infer<Schemas[`${Name}Response`]>>>,
  { service = 'Service', ...options }: DecodeOptions & { readonly service?: string } = {},
): NodeQuery {
  const { path, request, response } = queryOf<unknown, unknown>(
    schemas[`${name}Request`],
    schemas[`${name}Response`],
    service,
  );
  return {
    path,
    answer: async (asked, data) =>
      response.encode((await handle(asked, request.decode(data, options) as never)) as never),
  };
}
