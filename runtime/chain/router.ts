import { fail, quote } from '../codec/errors.ts';
import type { Any } from '../codec/schemas/base.ts';
import type { Context } from '../store/context.ts';
import type { MessageRoute, QueryRoute, Routes } from '../store/routes.ts';

export interface RoutedMessage {
  readonly route: MessageRoute;
  readonly request: unknown;
}

function index<Route>(routes: readonly Route[], nameOf: (route: Route) => string): Map<string, Route> {
  const byName = new Map<string, Route>();
  for (const route of routes) {
    if (byName.has(nameOf(route))) throw new Error(`${nameOf(route)} has two routes`);
    byName.set(nameOf(route), route);
  }
  return byName;
}

/** Every message and query that the chain knows. It checks no signature: its caller does. */
export class Router {
  readonly #messages: ReadonlyMap<string, MessageRoute>;
  readonly #queries: ReadonlyMap<string, QueryRoute>;

  constructor(parts: readonly Routes[]) {
    this.#messages = index(
      parts.flatMap((part) => part.messages),
      (route) => route.request.typeUrl,
    );
    this.#queries = index(
      parts.flatMap((part) => part.queries),
      (route) => route.path,
    );
  }

  get messageTypes(): string[] {
    return [...this.#messages.keys()];
  }

  get queryPaths(): string[] {
    return [...this.#queries.keys()];
  }

  get queryRoutes(): QueryRoute[] {
    return [...this.#queries.values()];
  }

  messageRoute(typeUrl: string): MessageRoute {
    return this.#messages.get(typeUrl) ?? fail('UNKNOWN_REQUEST', `there is no message ${quote(typeUrl)}`);
  }

  decode({ typeUrl, value }: Any): RoutedMessage {
    const route = this.messageRoute(typeUrl);
    return { route, request: route.request.decode(value, { strict: true }) };
  }

  /** Runs one message, all or nothing, and returns its response. */
  handle(context: Context, { route, request }: RoutedMessage): Any {
    return context.atomically((branch) => route.response.pack(route.handle(branch, request) as never));
  }

  query(context: Context, path: string, request: Uint8Array): Uint8Array {
    const route = this.#queries.get(path) ?? fail('UNKNOWN_REQUEST', `unknown query path ${quote(path)}`);
    return route.response.encode(route.handle(context, route.request.decode(request)) as never);
  }
}
