// ibc-go's messages and queries become ordinary calls, with no more authority than their sender has.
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
}

export function adapterOf(services: Services, module: string): Adapter {
  return {
    execute: <Result>(...[context, method, sender, args, funds = []]: Parameters<Adapter['execute']>) =>
      decodeValue(
        services.invoker.execute(context, { module, method, sender, args: encodeValue(args), funds }),
      ) as Result,
    query: <Result>(...[context, method, args]: Parameters<Adapter['query']>) =>
      decodeValue(services.invoker.query(context, module, method, encodeValue(args))) as Result,
  };
}
