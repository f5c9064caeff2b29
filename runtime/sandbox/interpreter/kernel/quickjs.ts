// QuickJS's values, and the few things that the kernel does with them beside reading and writing.
import type { QuickJsApi, Value } from '../api.ts';
import { MEMORY } from '../layout.ts';
import type { ROOT_NAMES } from '../natives.ts';
import { FIELDS, FLOAT_TAG_OFFSET, Tag } from '../structures.ts';
import type { Memory } from './memory.ts';

const whole = new BigInt64Array(1);
const halves = new Int32Array(whole.buffer);
const float = new Float64Array(whole.buffer);

export function makeValue(tag: number, low = 0): Value {
  halves[0] = low;
  halves[1] = tag;
  return whole[0] as Value;
}

export function tagOf(value: Value): number {
  whole[0] = value;
  return halves[1] as number;
}

/** A small number, or an address. */
export function lowOf(value: Value): number {
  whole[0] = value;
  return halves[0] as number;
}

export function floatOf(value: Value): number {
  whole[0] = value;
  halves[1] = (halves[1] as number) + FLOAT_TAG_OFFSET;
  return float[0] as number;
}

export function fromNumber(number: number): Value {
  if (Object.is(number | 0, number)) return makeValue(Tag.int, number);
  // V8 does not promise which NaN it stores.
  if (Number.isNaN(number)) return makeValue(0x7ff80000 - FLOAT_TAG_OFFSET);
  float[0] = number;
  halves[1] = (halves[1] as number) - FLOAT_TAG_OFFSET;
  return whole[0] as Value;
}

export const UNDEFINED = makeValue(Tag.undefined);
export const EXCEPTION = makeValue(Tag.exception);
/** Thrown inside the kernel when QuickJS holds an exception, which the module may catch. */
export const PENDING = Symbol('an exception is pending');

/** Places in the page of parameters: two results, three arguments, and a short text. */
export const RESULT = MEMORY.parameters;
const ARGUMENTS = RESULT + 8;
export const SHORT_TEXT = { address: ARGUMENTS + 24, length: 2048 } as const;

export function checked(value: Value): Value {
  if (tagOf(value) === Tag.exception) throw PENDING;
  return value;
}

export function checkedStatus(status: number): void {
  if (status < 0) throw PENDING;
}

export class QuickJs {
  readonly api: QuickJsApi;
  readonly memory: Memory;
  runtime = 0;
  context = 0;
  readonly roots = {} as Record<(typeof ROOT_NAMES)[number], Value>;

  constructor(api: QuickJsApi, memory: Memory) {
    this.api = api;
    this.memory = memory;
  }

  free(value: Value): void {
    if (tagOf(value) < 0) this.api.JS_FreeValue(this.context, value);
  }

  classOf(object: Value): number {
    return this.memory.view.getUint16(lowOf(object) + FIELDS.object.classId, true);
  }

  /** QuickJS copies the arguments before the callee runs. */
  call(callee: Value, first = UNDEFINED, second = UNDEFINED, third = UNDEFINED): Value {
    const { view } = this.memory;
    view.setBigInt64(ARGUMENTS, first, true);
    view.setBigInt64(ARGUMENTS + 8, second, true);
    view.setBigInt64(ARGUMENTS + 16, third, true);
    return checked(this.api.JS_Call(this.context, callee, UNDEFINED, 3, ARGUMENTS));
  }

  /** Puts a short text of the kernel's own, in ASCII, where QuickJS can read it until the next one. */
  place(text: string): number {
    const { bytes } = this.memory;
    for (let index = 0; index < text.length; index++)
      bytes[SHORT_TEXT.address + index] = text.charCodeAt(index);
    bytes[SHORT_TEXT.address + text.length] = 0;
    return SHORT_TEXT.address;
  }

  /** Puts bytes where QuickJS can read them until the next ones, with a zero after them. */
  placeBytes(source: Uint8Array, start: number, length: number): number {
    const address = length < SHORT_TEXT.length ? SHORT_TEXT.address : MEMORY.text;
    this.memory.write(address, source, start, length);
    this.memory.bytes[address + length] = 0;
    return address;
  }

  newString(text: string): Value {
    return checked(this.api.JS_NewStringLen(this.context, this.place(text), text.length));
  }

  /** Gives where the value's text lies in UTF-8, for `JS_FreeCString`. Its length is at RESULT. */
  textOf(value: Value): number {
    const address = this.api.JS_ToCStringLen2(this.context, RESULT, value, 0);
    if (address === 0) throw PENDING;
    return address;
  }

  /** Gives where a Uint8Array's bytes lie. Their number is at RESULT. */
  bytesOf(value: Value): number {
    const address = this.api.JS_GetUint8Array(this.context, RESULT, value);
    if (address === 0) throw PENDING;
    return address;
  }

  property(object: Value, name: string): Value {
    return checked(this.api.JS_GetProperty(this.context, object, this.atom(name)));
  }

  atom(name: string): number {
    return this.api.JS_NewAtomLen(this.context, this.place(name), name.length);
  }

  /** Throws a HostError into the module, and gives EXCEPTION. It takes over the two strings. */
  throwHostError(code: Value, message: Value, failure = UNDEFINED): Value {
    this.api.JS_Throw(this.context, this.call(this.roots.hostError, code, message, failure));
    this.free(code);
    this.free(message);
    return EXCEPTION;
  }

  refuse(code: string, message: string): never {
    this.throwHostError(this.newString(code), this.newString(message));
    throw PENDING;
  }
}
