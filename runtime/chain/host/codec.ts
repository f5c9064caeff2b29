// The chain's own encodings, for a module that reads or writes what another chain's messages carry.
import { withoutHandles } from '../../capability/handle-table.ts';
import { scanValue } from '../../codec/values.ts';
import { checkSize, MODULE_LIMITS } from '../modules/limits.ts';
import { reads, type HostCalls } from './host-call.ts';
import { asMessage, payForMessages } from './messages.ts';
import { asBytes } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

const NO_HANDLES = 'a handle has no bytes that stand for it';

export const codecCalls: HostCalls = {
  encodeMessage: reads(({ services }, context, parameters) => {
    checkSize('message', parameters.size, MODULE_LIMITS.argumentBytes);
    payForMessages(context, 1, parameters.encoded(0));
    return asMessage(services.router, parameters.at(0));
  }),

  encodeValue: reads((_frame, _context, parameters) => {
    checkSize('value', parameters.size, MODULE_LIMITS.argumentBytes);
    return withoutHandles(parameters.encoded(0), NO_HANDLES);
  }),

  decodeValue: {
    effect: 'reads',
    serve(_frame, context, parameters) {
      const bytes = asBytes(parameters.at(0), 'an encoded value');
      checkSize('value', bytes.length, MODULE_LIMITS.argumentBytes);
      context.gas.consume(bytes.length * CALL_PRICES.scannedByte, 'reading a value', 'hostCalls');
      return withoutHandles(scanValue(bytes), NO_HANDLES);
    },
  },
};
