import { valueToJson } from '../../codec/json.ts';
import { readFlowEvent } from '../../kits/flows.ts';
import type { ChainEvent } from '../../store/context.ts';

/** One line, if the event says that a flow has come to rest. */
export function describeFlowEvent(event: ChainEvent): string[] {
  const flow = readFlowEvent(event);
  if (flow === undefined) return [];
  const { module, name, id, status, waitsFor, error, result } = flow;
  const state = waitsFor === undefined ? status : `waits for ${waitsFor}`;
  const value = result === undefined ? '' : `: ${JSON.stringify(valueToJson(result))}`;
  return [`flow ${module}.${name} #${id} ${state}${error ? `: ${error.code}: ${error.message}` : value}`];
}
