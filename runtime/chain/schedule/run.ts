// The scheduled calls of one block, which run before its transactions.
import { ChainError } from '../../codec/errors.ts';
import type { ScheduledCall } from '../../codec/schemas/schedule.ts';
import { Context, type BlockInfo, type ChainEvent } from '../../store/context.ts';
import type { Branch } from '../../store/types.ts';
import { parseCoins } from '../bank/coins.ts';
import { ringTimer } from '../flows/resume.ts';
import { freeContext, type Machine } from '../machine.ts';
import { ACTIVE, PAUSED, requireRecord } from '../modules/registry.ts';
import { paramsOf } from '../params/params.ts';
import { meterOf } from '../params/pricing.ts';
import { asNodeFault, formatLog } from '../results.ts';
import { writeDebugInfo } from '../trace/info.ts';
import { describeCall, FEE_ESCROW, shareOf, TURN_GAS } from './booking.ts';
import { ScheduledFault, type Postponement } from './postponement.ts';
import { ScheduledScope } from './scope.ts';
import { Timetable } from './timetable.ts';

/** Its failure is an event, and nothing else of it is kept but the fee. Returns the gas that it counts for. */
function runCall(
  machine: Machine,
  state: Branch,
  outer: Context,
  { call, lane, gasLimit }: { call: ScheduledCall; lane: string; gasLimit: number },
): number {
  const params = paramsOf(outer);
  const scope = new ScheduledScope(outer.block, machine.debug, lane);
  const context = new Context(scope, state, meterOf(params, gasLimit));
  const before = outer.gas.used;
  let failure: ChainError | undefined;
  try {
    machine.bank.send(outer, FEE_ESCROW, machine.addresses.decode(params.feeCollector), parseCoins(call.fee));
    const module = requireRecord(outer, call.module);
    const { method, args } = call;
    const invocation = {
      module,
      entry: 'execute',
      method,
      sender: module.address,
      caller: module.name,
    } as const;
    const { services } = machine.extensions;
    if (call.flow !== 0n) ringTimer(services, outer, context, call);
    else
      context.atomically((branch) => {
        services.invoker.runFromOutside(branch, invocation, args);
        // Running out is final, even if a handler caught it.
        branch.gas.consume(0, 'a scheduled call');
      });
  } catch (error) {
    if (!(error instanceof ChainError)) throw new ScheduledFault(call.module, asNodeFault(error));
    failure = error;
  }
  for (const event of context.events) outer.events.push(event);
  const { used } = context.gas;
  const info = writeDebugInfo(scope, used, failure);
  outer.emit('scheduled_call', {
    ...describeCall(call),
    success: String(failure === undefined),
    gas_used: String(used),
    ...(failure && { code: failure.code, error: failure.message }),
    // Consensus ignores a block's events, and a block has no other place for these.
    ...(info !== '' && { info, log: formatLog(scope.log) }),
  });
  // A flow's log is kept outside its gas, and may be far more work than TURN_GAS stands for.
  return used + Math.max(outer.gas.used - before - TURN_GAS, 0);
}

/** Throws a ScheduledFault, and then `state` must be dropped. */
export function runScheduled(
  machine: Machine,
  state: Branch,
  block: BlockInfo,
  postponed: Postponement,
  beforeCall?: (module: string) => void,
): ChainEvent[] {
  const context = freeContext(block, state);
  const timetable = new Timetable(context);
  const share = Number(shareOf(paramsOf(context)));
  for (let left = share, place; left > 0 && (place = timetable.next()) !== undefined;) {
    const { module, lane } = place;
    const { status } = requireRecord(context, module);
    const call = timetable.firstOf(module);
    const isPostponed = postponed.includes(module);
    if (call !== undefined && call.at <= block.time) {
      if (status === PAUSED) context.emit('hold_schedule', { module_name: module });
      else if (status === ACTIVE && isPostponed) context.emit('postpone_schedule', { module_name: module });
      else if (status === ACTIVE) {
        // Blocks may have shrunk since it was scheduled.
        const gasLimit = Math.min(Number(call.gas), share);
        // It is first in the next block. If smaller calls could pass it, it might never run.
        if (gasLimit > left) break;
        timetable.delete(call);
        beforeCall?.(module);
        left -= runCall(machine, state, context, { call, lane, gasLimit });
      }
    }
    timetable.endTurn(place, { isHeld: status !== ACTIVE, isPostponed });
    left -= TURN_GAS;
  }
  return context.events;
}
