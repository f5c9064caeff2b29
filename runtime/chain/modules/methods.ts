import { METHODS_QUERY } from '../../../sdk/contract/description.ts';
import { ChainError } from '../../codec/errors.ts';
import { readMethods, type MethodDescription } from '../../codec/methods.ts';
import { encodeValue, scanValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import { decodeCharged } from '../host/parameters.ts';
import type { Services } from './services.ts';

/** Runs the module as a query. If its schemas or rules cannot be given, as when they are too large, the names still are. */
export function listMethods({ invoker }: Services, context: Context, module: string): MethodDescription[] {
  const ask = (isFull: boolean): MethodDescription[] => {
    const answer = invoker.query(context, module, METHODS_QUERY, encodeValue(isFull));
    return readMethods(decodeCharged(context.gas, scanValue(answer)));
  };
  try {
    return ask(true);
  } catch (error) {
    if (!(error instanceof ChainError) || context.gas.exhausted) throw error;
    return ask(false);
  }
}
