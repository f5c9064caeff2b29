import { withoutHandles } from '../../capability/handle-table.ts';
import { checkCall, checkSize, MODULE_LIMITS } from '../modules/limits.ts';
import { book, cancel, feeChoices } from '../schedule/booking.ts';
import { Timetable } from '../schedule/timetable.ts';
import { CALL_PRICES } from './prices.ts';
import { reads, writes, type HostCalls } from './host-call.ts';
import { asFields, asText, asUint64, optional } from './parameters.ts';

export const scheduleCalls: HostCalls = {
  /** The second parameter is the method's argument, apart from the rest so that it need not be decoded. */
  schedule: writes(({ services, module }, context, parameters) => {
    const fields = asFields(parameters.at(0), 'a scheduled call', ['at', 'method', 'gas'], ['args']);
    const method = asText(fields.method, 'method');
    const args = withoutHandles(parameters.encoded(1), 'a handle cannot be scheduled; claim it instead');
    checkSize('argument', args.length, MODULE_LIMITS.scheduledArgumentBytes);
    checkCall(method, args);
    const [at, gas] = [asUint64(fields.at, 'at'), optional(fields.gas, 'gas', asUint64)];
    return book(services.bank, context, { module, at, method, args, gas });
  }),

  scheduleFee: reads((_frame, context, parameters) => {
    const choices = feeChoices(context, optional(parameters.at(0), 'gas', asUint64));
    context.gas.consume(choices.length * CALL_PRICES.dispatch, "a scheduled call's fee", 'hostCalls');
    return choices;
  }),

  unschedule: writes(({ services, module }, context, parameters) => {
    const call = new Timetable(context).find(module, asUint64(parameters.at(0), "a scheduled call's id"));
    // A flow would wait for ever without its timer.
    if (call === undefined || call.flow !== 0n) return false;
    cancel(services.bank, context, call);
    return true;
  }),
};
