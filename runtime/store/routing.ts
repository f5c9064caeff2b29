// Routes from handlers alone. Protobuf's conventions name each one's request and response, in a file of schemas.
import { fail } from '../codec/errors.ts';
import type { Infer, Input, MessageType } from '../codec/protobuf.ts';
import type { Context } from './context.ts';
import { messageRoute, queryRoute, type MessageRoute, type QueryRoute } from './routes.ts';

/** Asked for each message, since a chain's authority can change. */
export type AuthorityOf = (context: Context) => string;

type ValueIn<Schemas, Name> = Infer<Schemas[Name & keyof Schemas]>;
/** A response without fields need not be returned. */
type Reply<Response> = keyof Response extends never ? void : Input<Response>;
type Handler = (context: Context, request: unknown) => unknown;

type QueryName<Key> = Key extends `Query${infer Name}Request` ? Name : never;
type QueryHandlers<Schemas> = {
  readonly [Name in QueryName<keyof Schemas>]?: (
    context: Context,
    request: ValueIn<Schemas, `Query${Name}Request`>,
  ) => Input<ValueIn<Schemas, `Query${Name}Response`>>;
};

type MessageName<Key> = Key extends `${infer Name}Response` ? Name : never;
type MessageHandlers<Schemas, Signer extends string> = {
  readonly [Name in MessageName<keyof Schemas>]?: ValueIn<Schemas, Name> extends Record<Signer, string>
    ? (context: Context, message: ValueIn<Schemas, Name>) => Reply<ValueIn<Schemas, `${Name}Response`>>
    : never;
};

const typeIn = (schemas: object, name: string): MessageType<unknown> => schemas[name as never];

/** The handler `Balance` serves `<service>/Balance`, from a QueryBalanceRequest to a QueryBalanceResponse. */
export function queryRoutes<Schemas extends object>(
  service: string,
  schemas: Schemas,
  handlers: NoInfer<QueryHandlers<Schemas>>,
): QueryRoute[] {
  return Object.entries(handlers as Record<string, Handler>).map(([name, handle]) =>
    queryRoute(
      `${service}/${name}`,
      typeIn(schemas, `Query${name}Request`),
      typeIn(schemas, `Query${name}Response`),
      handle as QueryRoute['handle'],
    ),
  );
}

/** The handler `MsgSend` gives a MsgSendResponse. `signer` is the field with the address that must have signed. */
export function messageRoutes<Schemas extends object, Signer extends string>(
  schemas: Schemas,
  signer: Signer,
  handlers: NoInfer<MessageHandlers<Schemas, Signer>>,
): MessageRoute[] {
  return Object.entries(handlers as Record<string, Handler>).map(([name, handle]) =>
    messageRoute(
      typeIn(schemas, name),
      typeIn(schemas, `${name}Response`),
      (message) => (message as Record<Signer, string>)[signer],
      (context, message) => handle(context, message) ?? {},
    ),
  );
}

/** Makes routes refuse every signer but one. */
export function restrictTo(authorityOf: AuthorityOf, routes: readonly MessageRoute[]): MessageRoute[] {
  return routes.map((route) => ({
    ...route,
    handle(context, request) {
      const authority = authorityOf(context);
      if (route.signer(request) !== authority)
        fail('UNAUTHORIZED', `only the authority ${authority} may send ${route.request.typeUrl}`);
      return route.handle(context, request);
    },
  }));
}
