// The changes that a flow's record goes through between two runs.
import type { Outcome } from '../../../sdk/contract/flows.ts';
import { toHex } from '../../codec/bytes.ts';
import type { ChainError } from '../../codec/errors.ts';
import type { Flow, FlowError, FlowWait } from '../../codec/schemas/flow.ts';
import { encodeValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import type { Services } from '../modules/services.ts';
import { cancel } from '../schedule/booking.ts';
import { Timetable } from '../schedule/timetable.ts';
import { cut, FLOW_LIMITS } from './limits.ts';
import { FlowRecords, hasEnded, slotOf } from './records.ts';

export const NO_VALUE = encodeValue(undefined);

export const errorOf = ({ code, message }: FlowError): FlowError => ({
  code: cut(code, FLOW_LIMITS.nameLength),
  message: cut(message, FLOW_LIMITS.messageLength),
});

export function append(
  context: Context,
  flow: Flow,
  { kind, label }: Pick<FlowWait, 'kind' | 'label'>,
  outcome: Outcome,
  value: Uint8Array = NO_VALUE,
): Flow {
  return { ...flow, steps: [...flow.steps, { kind, label, height: context.block.height, outcome, value }] };
}

/** Makes it ready to run, with nothing left that could resume it again. */
export function release({ bank }: Services, context: Context, flow: Flow): Flow {
  const slot = flow.wait && slotOf(flow.module, flow.wait);
  if (slot !== undefined) new FlowRecords(context).deleteSlot(slot);
  const timer = flow.timer === 0n ? undefined : new Timetable(context).find(flow.module, flow.timer);
  if (timer !== undefined) cancel(bank, context, timer);
  return { ...flow, status: 'running', wait: undefined, timer: 0n, error: undefined };
}

/** An answer that is too large is an error for the flow, and none for whoever gave it. */
export function endWait(
  services: Services,
  context: Context,
  flow: Flow,
  outcome: Outcome,
  value: Uint8Array = NO_VALUE,
): Flow {
  const [released, wait] = [release(services, context, flow), flow.wait as FlowWait];
  if (value.length <= FLOW_LIMITS.valueBytes) return append(context, released, wait, outcome, value);
  const message = `the answer has ${value.length} bytes, and the limit is ${FLOW_LIMITS.valueBytes}`;
  return append(context, released, wait, 'error', encodeValue({ code: 'LIMIT', message }));
}

export const isCancelled = (steps: Flow['steps']): boolean =>
  steps.some(({ outcome }) => outcome === 'cancelled');

export const stalled = (flow: Flow, error: ChainError): Flow => ({
  ...flow,
  status: 'stalled',
  error: errorOf(error),
});

/** Such as `transfer 5stake to cosmos1…`. */
export const describeWait = ({ kind, label, packet }: FlowWait): string =>
  `${kind} ${label || packet}`.trimEnd();

/** Stores a flow that will go no further in this call, and says so. */
export function rest(context: Context, flow: Flow): void {
  const { module, id, name, status, sender, wait, error, result } = flow;
  new FlowRecords(context).save(hasEnded(flow) ? { ...flow, endHeight: context.block.height } : flow);
  context.emit('flow', {
    module_name: module,
    id: String(id),
    name,
    status,
    started_by: sender,
    ...(wait && { waits_for: describeWait(wait) }),
    ...(error && { code: error.code, error: error.message }),
    ...(result.length > 0 && { result_hex: toHex(result) }),
  });
}
