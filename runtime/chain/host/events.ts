import { Buffer } from 'node:buffer';
import { fail, quote } from '../../codec/errors.ts';
import { MODULE_LIMITS } from '../modules/limits.ts';
import { findShipped } from '../shipped/catalog.ts';
import { NOTHING, type HostCalls } from './host-call.ts';
import { asText } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

const MAX_BIGINT = 1n << 512n;
const MIN_BIGINT = -MAX_BIGINT;
const NAME = /^[A-Za-z0-9][\w./:-]*$/;

function checkName(name: string, what: string): string {
  if (name.length <= MODULE_LIMITS.eventNameLength && NAME.test(name)) return name;
  const rule = `a letter or digit, then those or "_./:-", ${MODULE_LIMITS.eventNameLength} characters at most`;
  return fail('INVALID_ARGUMENT', `${quote(name)} cannot be ${what}: that is ${rule}`);
}

function attributeText(key: string, value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint' && (value >= MAX_BIGINT || value <= MIN_BIGINT))
    fail('LIMIT', `the attribute ${key} is a bigint of over 512 bits`);
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return `${value}`;
  return fail('INVALID_ARGUMENT', `the attribute ${key} must be a string, number, bigint or boolean`);
}

export const eventCalls: HostCalls = {
  emit: {
    effect: 'writes once',
    serve({ module }, context, parameters) {
      const type = checkName(asText(parameters.at(0), "an event's type"), "an event's type");
      const given = parameters.entries(1, "an event's attributes");
      if (given.length > MODULE_LIMITS.eventAttributes) {
        fail('LIMIT', `an event has at most ${MODULE_LIMITS.eventAttributes} attributes`);
      }
      context.gas.consume(
        CALL_PRICES.event + given.length * CALL_PRICES.eventAttribute,
        'an event',
        'hostCalls',
      );
      // The prefix keeps a module from posing as the bank or as IBC to a relayer or an exchange.
      const isStandard = findShipped(module)?.events?.includes(type);
      const attributes = [{ key: isStandard ? 'module' : '_module', value: module }];
      for (const entry of given) {
        const key = checkName(entry[0], "an attribute's key");
        const value = attributeText(key, entry[1]);
        const size = Buffer.byteLength(value);
        if (size > MODULE_LIMITS.eventValueBytes)
          fail('LIMIT', `the attribute ${key} is over ${MODULE_LIMITS.eventValueBytes} bytes`);
        context.gas.consume((key.length + size) * CALL_PRICES.eventByte, 'an event', 'hostCalls');
        attributes.push({ key, value });
      }
      context.events.push({ type: isStandard ? type : `module-${type}`, attributes });
      return NOTHING;
    },
  },
};
