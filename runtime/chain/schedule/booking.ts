// Making and cancelling scheduled calls. A fee waits in an account without a key until its call runs or is cancelled.
import { toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import type { ScheduledCall } from '../../codec/schemas/schedule.ts';
import type { Context } from '../../store/context.ts';
import type { Bank } from '../bank/bank.ts';
import { formatCoins, parseCoins, toCoin, type Amount } from '../bank/coins.ts';
import { moduleAddress } from '../modules/names.ts';
import { paramsOf } from '../params/params.ts';
import { floorOf } from '../params/pricing.ts';
import { Timetable } from './timetable.ts';

export const FEE_ESCROW = sha256(toUtf8('schedule')).subarray(0, 20);
/** Taking a call from the timetable and paying its fee. Scheduling pays it, and it counts against a block's share. */
export const TURN_GAS = 20_000;
const DEFAULT_GAS = 1_000_000n;

/** The gas that a block has for scheduled calls, beside what it has for transactions. */
export function shareOf({ maxBlockGas }: Pick<Params, 'maxBlockGas'>): bigint {
  return maxBlockGas / 10n;
}

export function describeCall({ id, module, method }: ScheduledCall): Record<string, string> {
  return { module_name: module, id: String(id), method };
}

function checkGas(context: Context, given: bigint | undefined): bigint {
  const share = shareOf(paramsOf(context));
  const gas = given ?? (share < DEFAULT_GAS ? share : DEFAULT_GAS);
  if (gas === 0n) fail('INVALID_ARGUMENT', 'gas must be positive');
  if (gas > share)
    fail('LIMIT', `a scheduled call has at most ${share} gas, a tenth of a block's, and not ${gas}`);
  return gas;
}

/** Any one of these pays for a call. There are none on a chain with no floor. */
export function feeChoices(context: Context, gas: bigint | undefined): Amount[] {
  return floorOf(paramsOf(context)).fees(checkGas(context, gas));
}

/** In the first of the floor's denominations of which the module has enough. */
function feeFor(bank: Bank, context: Context, module: string, gas: bigint): Amount[] {
  const choices = floorOf(paramsOf(context)).fees(gas);
  if (choices.length === 0) return [];
  const address = moduleAddress(module);
  return [
    choices.find(({ denom, amount }) => bank.balance(context, address, denom) >= amount) ??
      fail(
        'INSUFFICIENT_FUNDS',
        `scheduling ${gas} gas costs ${formatCoins(choices).replaceAll(',', ' or ')}, which ${module} lacks`,
      ),
  ];
}

export function book(
  bank: Bank,
  context: Context,
  request: Pick<ScheduledCall, 'module' | 'at' | 'method' | 'args'> & {
    readonly gas: bigint | undefined;
    readonly flow?: bigint;
  },
): bigint {
  const [{ module }, gas] = [request, checkGas(context, request.gas)];
  context.gas.consume(TURN_GAS, 'scheduling a call', 'storeAccess');
  const fee = feeFor(bank, context, module, gas);
  bank.send(context, moduleAddress(module), FEE_ESCROW, fee);
  // A time in the past would jump the queue, and the present would let a call follow itself within one block.
  const at = request.at > context.block.time ? request.at : context.block.time + 1n;
  const call = new Timetable(context).add({ flow: 0n, ...request, at, gas, fee: fee.map(toCoin) });
  context.emit('schedule', {
    ...describeCall(call),
    at: String(at),
    gas: String(gas),
    fee: formatCoins(fee),
  });
  return call.id;
}

/** Gives the fee back. */
export function cancel(bank: Bank, context: Context, call: ScheduledCall): void {
  new Timetable(context).delete(call);
  bank.send(context, FEE_ESCROW, moduleAddress(call.module), parseCoins(call.fee));
  context.emit('unschedule', describeCall(call));
}

/** Returns false if some may be left. */
export function cancelAll(bank: Bank, context: Context, module: string, most: number): boolean {
  const timetable = new Timetable(context);
  for (let count = 0; count < most; count++) {
    const call = timetable.firstOf(module);
    if (call === undefined) return true;
    cancel(bank, context, call);
  }
  return false;
}
