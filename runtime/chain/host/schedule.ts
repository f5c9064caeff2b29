import { withoutHandles } from '../../capability/handle-table.ts';
import { checkCall, checkSize, MODULE_LIMITS } from '../modules/limits.ts';
import { book, cancel } from '../schedule/booking.ts';
import { Timetable } from '../schedule/timetable.ts';
import { writes, type HostCalls } from './host-call.ts';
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

  unschedule: writes(({ services, module }, context, parameters) => {
    const call = new Timetable(context).find(module, asUint64(parameters.at(0), "a scheduled call's id"));
    // A flow would wait for ever without its timer.
    if (call === undefined || call.flow !== 0n) return false;
    cancel(services.bank, context, call);
    return true;
  }),
};
