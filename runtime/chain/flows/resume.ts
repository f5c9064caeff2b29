// What sets a flow going, and what then becomes of a failure. One that was asked for by a call fails that call. One
// that follows an answer, an ack or a deadline is the flow's alone, since those must stand.
import { ChainError, errors, fail } from '../../codec/errors.ts';
import type { Flow } from '../../codec/schemas/flow.ts';
import type { ScheduledCall } from '../../codec/schemas/schedule.ts';
import { encodeValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import type { Key } from '../../store/types.ts';
import { ACTIVE, requireRecord } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { paramsOf } from '../params/params.ts';
import { TURN_GAS } from '../schedule/booking.ts';
import { Timetable } from '../schedule/timetable.ts';
import { FLOW_LIMITS } from './limits.ts';
import { endWait, NO_VALUE, release, rest, stalled } from './log.ts';
import { FlowRecords, hasSlot, nameOf, packetSlot } from './records.ts';
import { advance, pinnedModule } from './run.ts';

const MAX_LOGGED_LENGTH = 4000;

/** Otherwise a caller could leave so little stack that a step fails, and so choose the flow's `catch`. */
export function requireEmptyStack({ invoker }: Services, flow: Flow): void {
  const [running] = invoker.running;
  if (running !== undefined)
    fail('REENTRY', `${nameOf(flow)} cannot be resumed while ${running} is running; queue the call`);
}

/** The flow must be stored as running. Returns its status. */
export function runOrFail(services: Services, context: Context, given: Flow): string {
  const { flow, error } = advance(services, context, given);
  if (error !== undefined) throw error;
  rest(context, flow);
  return flow.status;
}

/** No transaction fails with the error, so its stack goes to the log. */
function runOrStop(services: Services, context: Context, given: Flow): Flow {
  const { flow, error } = advance(services, context, given);
  if (error !== undefined) {
    const cause = [error.message, error.detail].filter(Boolean).join('\n');
    context.scope.log.push(`${nameOf(flow)} has ${flow.status}: ${cause.slice(0, MAX_LOGGED_LENGTH)}`);
  }
  return flow;
}

/**
 * The timetable keeps a paused module's calls until it is resumed. Whoever answers pays ahead, in gas: the module's
 * account may hold only its users' coins.
 */
function hold(services: Services, context: Context, flow: Flow): Flow {
  const loading = services.runnerOf(context).loadPrice({ engine: 'jit', size: flow.codeSize });
  const gas = FLOW_LIMITS.answerGas + Math.ceil(loading);
  context.gas.consume(TURN_GAS, 'scheduling a call', 'storeAccess');
  if (paramsOf(context).gasPriceFloor !== '') context.gas.consume(gas, "a paused module's flow");
  const { id } = new Timetable(context).add({
    module: flow.module,
    at: context.block.time + 1n,
    method: flow.name,
    args: NO_VALUE,
    gas: BigInt(gas),
    fee: [],
    flow: flow.id,
  });
  return { ...flow, status: 'held', timer: id };
}

function runAnswered(services: Services, context: Context, flow: Flow): Flow {
  if (requireRecord(context, flow.module).status !== ACTIVE) return hold(services, context, flow);
  requireEmptyStack(services, flow);
  // Flows that each answer the next would otherwise all be undone by the last. Its own cap is one more.
  if (services.invoker.nesting >= FLOW_LIMITS.nesting)
    return stalled(flow, new ChainError(errors.LIMIT, 'it was answered under too many steps and gas caps'));
  try {
    return services.invoker.withGasCap(
      context,
      pinnedModule(context, flow),
      FLOW_LIMITS.answerGas,
      (branch) => runOrStop(services, branch, flow),
    );
  } catch (error) {
    // A relayer chose the gas limit, so running out of that must fail its transaction and not the flow.
    if (!(error instanceof ChainError) || context.gas.exhausted) throw error;
    return stalled(flow, error);
  }
}

/** Stores an answer. Gives the work of resuming the flow, or undefined if none waits for it. */
export function takeAnswer(
  services: Services,
  context: Context,
  slot: Key,
  answer: Uint8Array,
): ((context: Context) => void) | undefined {
  const records = new FlowRecords(context);
  const waiter = records.slot(slot);
  if (waiter === undefined || waiter.answer.length > 0) return undefined;
  const found = records.require(waiter.module, waiter.id);
  if (found.status === 'running') {
    records.setSlot(slot, found, answer);
    return () => {};
  }
  const flow = endWait(services, context, found, 'value', answer);
  records.save(flow);
  return (later) => rest(later, runAnswered(services, later, flow));
}

/** For an ack or, without one, a timeout. Gives the module whose flow sent the packet, if one still waits for it. */
export function settlePacket(
  services: Services,
  context: Context,
  packet: string,
  acknowledgement: Uint8Array | undefined,
): string | undefined {
  const slot = packetSlot(packet);
  if (!hasSlot(context, slot)) return undefined;
  const module = new FlowRecords(context).slot(slot)?.module;
  const answer = acknowledgement ? { outcome: 'acknowledged', acknowledgement } : { outcome: 'timeout' };
  const resume = takeAnswer(services, context, slot, encodeValue(answer));
  services.invoker.asCallback(context, () => resume?.(context));
  return module;
}

/**
 * For a flow's scheduled call, whose gas is in `metered`. The flow's own records are kept in `free`, so that it cannot
 * be lost for want of gas. Throws what stalls it that way.
 */
export function ringTimer(services: Services, free: Context, metered: Context, call: ScheduledCall): void {
  const records = new FlowRecords(free);
  const found = records.require(call.module, call.flow);
  const flow = found.wait ? endWait(services, free, found, 'deadline') : release(services, free, found);
  records.save(flow);
  try {
    metered.atomically((branch) => rest(branch, runOrStop(services, branch, flow)));
  } catch (error) {
    if (error instanceof ChainError) rest(free, stalled(flow, error));
    throw error;
  }
}
