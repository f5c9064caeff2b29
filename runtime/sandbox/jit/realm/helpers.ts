// What compiled code calls. Each is a constant in the isolate's script scope, under a name that no module can write.
import { FIRST_GLOBAL_NAMES, GLOBAL_NAMES, type Helper } from '../helper-names.ts';
import { BYTES } from '../prices.ts';
import { globals } from './built-ins/index.ts';
import * as classes from './classes.ts';
import { toKey, toNumber } from './coerce.ts';
import { asynchronous, caught, defineHidden, makeHostError } from './errors.ts';
import { filling, mayBeTable } from './indices.ts';
import * as iteration from './iteration.ts';
import { copyable, enumerable } from './listing.ts';
import { allocate, charge, enter, leave, meter, refuel } from './meter.ts';
import { call, create, defineProperty, freeze, hasOwn, isArray, isView, type Dynamic } from './natives.ts';
import * as operators from './operators.ts';
import * as properties from './properties.ts';
import { literalPrototype } from './prototypes.ts';
import { makeRegExp } from './regexp/patterns.ts';
import { addProperties, field } from './shapes.ts';
import { largeFrame } from './unwinding.ts';

function template(cooked: unknown[], raw: unknown[]): readonly unknown[] {
  charge(1000 + raw.length * 20);
  return freeze(defineProperty(cooked, 'raw', { value: freeze(raw) }));
}

function imported(sdk: Dynamic, name: string): unknown {
  charge(15);
  if (!hasOwn(sdk, name)) throw makeHostError('REJECTED_CODE', `portcullis/sdk has no export named ${name}`);
  return sdk[name];
}

/** Libraries keep their own state on `globalThis`, so each instance gets one that it may add to. */
function newGlobal(): object {
  charge(600);
  allocate(BYTES.class);
  const global = create(globals);
  const isOfFirstRelease = !hasOwn(globals, 'atob');
  const names = isOfFirstRelease ? FIRST_GLOBAL_NAMES : GLOBAL_NAMES;
  for (let index = 0; index < names.length; index++) defineHidden(global, names[index] as string, global);
  if (isOfFirstRelease) return global;
  // A module may bring its own.
  defineHidden(global, 'atob', global.atob);
  defineHidden(global, 'btoa', global.btoa);
  return global;
}

export const helpers: Record<Helper, unknown> = {
  ...classes,
  ...iteration,
  ...operators,
  ...properties,
  addProperties,
  allocate,
  asynchronous,
  call,
  caught,
  charge,
  copyable,
  enter,
  enumerable,
  field,
  filling,
  imported,
  isArray,
  isView,
  largeFrame,
  leave,
  literalPrototype,
  mayBeTable,
  meter,
  newGlobal,
  /** A key that no object has, so that a default in a pattern always runs. */
  nothing: Symbol(),
  refuel,
  regExpLiteral: (source: string, flags: string) => makeRegExp(source, flags),
  template,
  toKey,
  toNumber,
};
