// Date without a clock. QuickJS is told that local time is UTC, and only ISO 8601 is parsed, as on the other engine.
import { ISO_DATE, MAX_ISO_LENGTH, NO_CLOCK } from '../../dates.ts';
import { fixedNow } from '../../top-level.ts';
import { define, replaceConstructor } from './members.ts';

const NativeDate = Date;
const { getTime, toString, toTimeString } = Date.prototype;
const DAY_START = /^([+-]\d{6}|\d{4})-(\d\d)-(\d\d)/;

function parse(given: unknown): number {
  const text = `${given}`;
  if (text.length > MAX_ISO_LENGTH || !ISO_DATE.test(text)) return NaN;
  // A day past the month's end runs into the next.
  const day = Number(DAY_START.exec(text)?.[3] ?? 1);
  const time = NativeDate.parse(day > 28 ? text.replace(DAY_START, '$1-$2-28') : text);
  return new NativeDate(day > 28 ? time + (day - 28) * 86_400_000 : time).getTime();
}

function toPrimitive(given: unknown): unknown {
  if (Object(given) !== given) return given;
  try {
    return getTime.call(given);
  } catch {
    const exotic = (given as { [Symbol.toPrimitive]?: unknown })[Symbol.toPrimitive];
    if (exotic === undefined || exotic === null)
      return NativeDate.prototype[Symbol.toPrimitive].call(given, 'number');
    const result: unknown = Reflect.apply(exotic as () => unknown, given, ['default']);
    if (Object(result) === result) throw new TypeError('an object has no primitive value');
    return result;
  }
}

const withZone = (text: string): string =>
  text.endsWith('+0000') ? `${text} (Coordinated Universal Time)` : text;

export function makeDate(): object {
  function TamedDate(...parameters: unknown[]): object {
    if (new.target === undefined || parameters.length === 0) throw new TypeError(NO_CLOCK);
    if (parameters.length > 1) return Reflect.construct(NativeDate, parameters, new.target);
    const primitive = toPrimitive(parameters[0]);
    return Reflect.construct(
      NativeDate,
      [typeof primitive === 'string' ? parse(primitive) : primitive],
      new.target,
    );
  }
  define(TamedDate, { UTC: NativeDate.UTC, now: () => fixedNow(), parse: (text: unknown) => parse(text) });
  define(NativeDate.prototype, {
    toString(): string {
      return withZone(toString.call(this));
    },
    toTimeString(): string {
      return withZone(toTimeString.call(this));
    },
  });
  return replaceConstructor(NativeDate.prototype, TamedDate);
}
