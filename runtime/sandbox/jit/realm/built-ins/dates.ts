// Date without a clock or a time zone: local time is UTC, and only ISO 8601 is parsed.
import { ISO_DATE, MAX_ISO_LENGTH, NO_CLOCK } from '../../../dates.ts';
import { fixedNow } from '../../../top-level.ts';
import { BYTES } from '../../prices.ts';
import { kindOf } from '../boxes.ts';
import {
  isObject,
  requireObject,
  toNumber,
  toObject,
  toOrdinaryPrimitive,
  toPrimitive,
  toText,
} from '../coerce.ts';
import { allocate } from '../meter.ts';
import { apply, call, construct, sliceText, uncurry, type Callable, type Dynamic } from '../natives.ts';
import { allocateText } from '../text.ts';
import { convert, converting, each, priced, replaceConstructor, type Members, type Rule } from './table.ts';

const NativeDate = Date;
const natives = Date.prototype as unknown as Dynamic;
const { parse: parseNatively, UTC } = Date;
const timeOf = uncurry(Date.prototype.getTime);
const toUtcString = uncurry(Date.prototype.toUTCString);
const exec = uncurry(RegExp.prototype.exec);

function parse(text: string): number {
  const match = text.length > MAX_ISO_LENGTH ? null : exec(ISO_DATE, text);
  if (match === null) return NaN;
  return parseNatively(match[1] !== undefined && match[2] === undefined ? `${text}Z` : text);
}

function noClock(): never {
  throw new TypeError(NO_CLOCK);
}

function timeFrom(parameters: unknown[]): number {
  if (parameters.length === 0) noClock();
  if (parameters.length > 1) return apply(UTC, undefined, convert(parameters, 'nnnnnnn'));
  const given = parameters[0];
  if (isObject(given) && kindOf(given) === natives) return timeOf(given as unknown as Date);
  const primitive = toPrimitive(given, 'default');
  return typeof primitive === 'string' ? parse(toText(primitive)) : toNumber(primitive);
}

/** A field's getter and setter, under both its local and its UTC name. */
function field(name: string, isSettable = true): Members {
  const get = natives[`getUTC${name}`] as Callable;
  const set = natives[`setUTC${name}`] as Callable;
  const setter = priced(120, function (this: unknown, ...parameters: unknown[]) {
    return apply(set, this, convert(parameters, 'nnnn'));
  });
  return {
    ...each(`get${name} getUTC${name}`, priced(80, get)),
    ...(isSettable ? each(`set${name} setUTC${name}`, setter) : {}),
  };
}

/** As Node writes a date when its time zone is UTC. */
function written(hasDay: boolean, hasTime: boolean): Rule {
  return priced(900, function (this: Date) {
    allocateText(64);
    const utc = toUtcString(this);
    if (timeOf(this) !== timeOf(this)) return utc;
    const day = `${sliceText(utc, 0, 3)} ${sliceText(utc, 8, 11)} ${sliceText(utc, 5, 7)} ${sliceText(utc, 12, -13)}`;
    const time = `${sliceText(utc, -12, -4)} GMT+0000 (Coordinated Universal Time)`;
    return hasDay && hasTime ? `${day} ${time}` : hasDay ? day : time;
  });
}

export function installDate(): Callable {
  return replaceConstructor(Date, {
    ticks: 400,
    isBox: true,
    call: noClock,
    construct(parameters, newTarget) {
      allocate(2 * BYTES.object);
      return construct(NativeDate, [timeFrom(parameters)], newTarget);
    },
    statics: {
      now: priced(5, fixedNow),
      UTC: converting(120, 'nnnnnnn'),
      parse: priced(400, (text: unknown) => parse(toText(text))),
    },
    members: {
      ...field('FullYear'),
      ...field('Month'),
      ...field('Date'),
      ...field('Day', false),
      ...field('Hours'),
      ...field('Minutes'),
      ...field('Seconds'),
      ...field('Milliseconds'),
      ...each('getTime valueOf', priced(5)),
      setTime: converting(60, 'n'),
      getTimezoneOffset: priced(5, function (this: Date) {
        return timeOf(this) - timeOf(this);
      }),
      ...each('toISOString toUTCString', converting(800, '', 64)),
      toString: written(true, true),
      toDateString: written(true, false),
      toTimeString: written(false, true),
      toJSON: priced(40, function (this: unknown) {
        const date = toObject(this);
        const time = toPrimitive(date, 'number');
        return typeof time === 'number' && time - time !== 0 ? null : call(date.toISOString, date);
      }),
      [Symbol.toPrimitive]: priced(20, function (this: unknown, hint: unknown) {
        if (hint !== 'string' && hint !== 'default' && hint !== 'number') throw new TypeError('invalid hint');
        return toOrdinaryPrimitive(requireObject(this), hint === 'number' ? 'number' : 'string');
      }),
    },
  });
}
