// ibc-go's messages and queries become ordinary calls, with no more authority than their sender has.
import type { Page, PageOptions } from '../../../sdk/storage.ts';
import { decodeValue, encodeValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import type { ExternalCall } from '../modules/invocation.ts';
import type { Services } from '../modules/services.ts';

export interface Adapter {
  execute<Result>(
    context: Context,
    method: string,
    sender: string,
    args: unknown,
    funds?: ExternalCall['funds'],
  ): Result;
  query<Result>(context: Context, method: string, args?: unknown): Result;
  /** Every entry of a query that gives pages. Each page is asked for when it is reached. */
  entries<Value>(context: Context, method: string, options?: PageOptions): Generator<[string, Value]>;
}

export function adapterOf(services: Services, module: string): Adapter {
  const query = <Result>(context: Context, method: string, args?: unknown): Result =>
    decodeValue(services.invoker.query(context, module, method, encodeValue(args))) as Result;
  return {
    execute: <Result>(...[context, method, sender, args, funds = []]: Parameters<Adapter['execute']>) =>
      decodeValue(
        services.invoker.execute(context, { module, method, sender, args: encodeValue(args), funds }),
      ) as Result,
    query,
    *entries<Value>(context: Context, method: string, { after, ...options }: PageOptions = {}) {
      do {
        const page = query<Page<Value>>(context, method, { after, ...options });
        yield* page.entries;
        after = page.next;
      } while (after !== undefined);
    },
  };
}
