import { fail, quote } from '../../codec/errors.ts';
import { MODULE_LIMITS } from '../modules/limits.ts';
import { findShipped } from '../shipped/catalog.ts';
import { NOTHING, type HostCalls } from './host-call.ts';
import { asRecord, asText } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

const MAX_BIGINT = 1n << 512n;

function checkName(name: string, what: string): string {
  if (name.length <= MODULE_LIMITS.eventNameLength && /^[A-Za-z0-9][\w./:-]*$/.test(name)) return name;
  const rule = `a letter or digit, then those or "_./:-", ${MODULE_LIMITS.eventNameLength} characters at most`;
  return fail('INVALID_ARGUMENT', `${quote(name)} cannot be ${what}: that is ${rule}`);
}

function attributeText(key: string, value: unknown): string {
  if (typeof value === 'bigint' && (value >= MAX_BIGINT || value <= -MAX_BIGINT)) {
    fail('LIMIT', `the attribute ${key} is a bigint of over 512 bits`);
  }
  if (!['string', 'number', 'bigint', 'boolean'].includes(typeof value)) {
    fail('INVALID_ARGUMENT', `the attribute ${key} must be a string, number, bigint or boolean`);
  }
  const text = String(value);
  if (Buffer.byteLength(text) > MODULE_LIMITS.eventValueBytes) {
    fail('LIMIT', `the attribute ${key} is over ${MODULE_LIMITS.eventValueBytes} bytes`);
  }
  return text;
}

export const eventCalls: HostCalls = {
  emit: {
    effect: 'writes once',
    serve({ module }, context, parameters) {
      const type = checkName(asText(parameters.at(0), "an event's type"), "an event's type");
      const given = Object.entries(asRecord(parameters.at(1), "an event's attributes"));
      if (given.length > MODULE_LIMITS.eventAttributes) {
        fail('LIMIT', `an event has at most ${MODULE_LIMITS.eventAttributes} attributes`);
      }
      context.gas.consume(
        CALL_PRICES.event + given.length * CALL_PRICES.eventAttribute,
        'an event',
        'hostCalls',
      );
      const attributes = given.map(([key, value]): [string, string] => {
        const text = attributeText(checkName(key, "an attribute's key"), value);
        context.gas.consume(
          (key.length + Buffer.byteLength(text)) * CALL_PRICES.eventByte,
          'an event',
          'hostCalls',
        );
        return [key, text];
      });
      // The prefix keeps a module from posing as the bank or as IBC to a relayer or an exchange.
      const isStandard = findShipped(module)?.events?.includes(type);
      context.emit(isStandard ? type : `module-${type}`, [
        [isStandard ? 'module' : '_module', module],
        ...attributes,
      ]);
      return NOTHING;
    },
  },
};
