// Writes a module's value into the mailbox, in the format that runtime/codec/values.ts describes.
// Each value is paid for as it is written, so a cycle or a shared subtree ends at a limit.
import { MessagePackOutput, NOT_VALUES, refusalOf } from '../../value-output.ts';
import type { Value } from '../api.ts';
import { KERNEL_FUEL } from '../prices.ts';
import { ClassId, FIELDS, Tag } from '../structures.ts';
import { copyBytes } from './memory.ts';
import type { Meter } from './meter.ts';
import { checked, checkedStatus, floatOf, lowOf, PENDING, RESULT, tagOf, type QuickJs } from './quickjs.ts';
import { LEVEL_BYTES } from './value-reader.ts';

/** JS_GPN_STRING_MASK and JS_GPN_ENUM_ONLY. */
const ENUMERABLE_NAMES = 0x11;
const FORBIDDEN_KEY = '__proto__';

export class ValueWriter {
  readonly #engine: QuickJs;
  readonly #meter: Meter;
  readonly #body: Uint8Array;
  readonly #output: MessagePackOutput;
  /** What a refusal has to give back: levels of the stack, members, lists of names with their lengths, and a text. */
  #levels = 0;
  readonly #members: Value[] = [];
  readonly #names: number[] = [];
  #heldText = 0;

  constructor(engine: QuickJs, meter: Meter, body: Uint8Array) {
    this.#engine = engine;
    this.#meter = meter;
    this.#body = body;
    this.#output = new MessagePackOutput(body, (message) => engine.refuse('LIMIT', message));
  }

  /** Returns the length. A depth of -1 leaves the outermost array uncounted. */
  write(value: Value, depth: number): number {
    this.#output.length = 0;
    this.#value(value, depth);
    return this.#output.length;
  }

  /** After a refusal that the module may catch. */
  release(): void {
    const { api, context } = this.#engine;
    this.#meter.charge(this.#levels * KERNEL_FUEL.refusedLevel);
    this.#meter.descend(-this.#levels * LEVEL_BYTES);
    if (this.#heldText !== 0) api.JS_FreeCString(context, this.#heldText);
    for (const member of this.#members) this.#engine.free(member);
    for (let at = 0; at < this.#names.length; at += 2)
      api.JS_FreePropertyEnum(context, this.#names[at] as number, this.#names[at + 1] as number);
    this.forget();
  }

  /** A run that was stopped may have left a value unfinished. */
  forget(): void {
    if (this.#levels > 0) this.#members.length = this.#names.length = 0;
    this.#levels = this.#heldText = 0;
  }

  #refuse(what: string): never {
    return this.#engine.refuse('INVALID_ARGUMENT', refusalOf(what));
  }

  #value(value: Value, depth: number): void {
    const output = this.#output;
    this.#meter.charge(KERNEL_FUEL.value);
    const tag = tagOf(value);
    if (tag === Tag.string || tag === Tag.rope) this.#text(this.#engine.textOf(value));
    else if (tag === Tag.int) output.number(lowOf(value));
    else if (tag === Tag.object) this.#object(value, depth);
    else if (tag === Tag.shortBigint) output.smallBigint(BigInt(lowOf(value)));
    else if (tag === Tag.bigint) this.#bigint(lowOf(value));
    else if (tag === Tag.bool) output.head(lowOf(value) === 0 ? 0xc2 : 0xc3);
    else if (tag === Tag.undefined) output.head(0xd4, 2, 0);
    else if (tag === Tag.null) output.head(0xc0);
    else if (tag === Tag.symbol) this.#refuse('a symbol');
    else output.number(floatOf(value));
  }

  #copy(address: number, length: number): void {
    const start = this.#output.reserve(length);
    this.#meter.charge(length * KERNEL_FUEL.byte);
    copyBytes(this.#engine.memory.bytes, address, length, this.#body, start);
  }

  /** Takes over a text of QuickJS's, whose length is at RESULT. Gives that length. */
  #text(address: number): number {
    const { api, context, memory } = this.#engine;
    const length = memory.word(RESULT);
    this.#heldText = address;
    this.#output.textHead(length);
    this.#copy(address, length);
    this.#meter.charge(length * KERNEL_FUEL.scannedByte);
    // QuickJS writes a lone surrogate as if it were a character.
    for (let at = this.#output.length - length; at < this.#output.length - 1; at++)
      if (this.#body[at] === 0xed && (this.#body[at + 1] as number) >= 0xa0)
        this.#refuse(NOT_VALUES.surrogate);
    this.#heldText = 0;
    api.JS_FreeCString(context, address);
    return length;
  }

  /** QuickJS keeps the fewest limbs of 32 bits, in two's complement, the lowest first. */
  #bigint(address: number): void {
    const { memory } = this.#engine;
    const count = memory.word(address + FIELDS.bigint.length);
    const limbs = address + FIELDS.bigint.limbs;
    if (count === 2) return this.#output.smallBigint(memory.view.getBigInt64(limbs, true));
    if (count === 3 && memory.word(limbs + 8) === 0)
      return this.#output.smallBigint(memory.view.getBigUint64(limbs, true));
    const length = 8 * Math.ceil(count / 2);
    const start = this.#output.bigintHead(length);
    this.#meter.charge(length * KERNEL_FUEL.scannedByte);
    const sign = memory.view.getInt8(limbs + 4 * count - 1) >> 7;
    for (let index = 0; index < length; index++)
      this.#body[start + length - 1 - index] = index < 4 * count ? memory.view.getInt8(limbs + index) : sign;
  }

  #object(object: Value, depth: number): void {
    const engine = this.#engine;
    const { api, context, memory, roots } = engine;
    const classId = engine.classOf(object);
    if (classId === ClassId.array) return this.#array(object, depth);
    if (classId === ClassId.uint8Array) {
      const [address, length] = [engine.bytesOf(object), memory.word(RESULT)];
      this.#output.sized(0xc4, length);
      return this.#copy(address, length);
    }
    if (classId !== ClassId.object && api.JS_IsFunction(context, object)) this.#refuse('a function');
    if (classId !== ClassId.object && api.JS_IsProxy(object)) this.#refuse('a Proxy');
    const prototype = memory.word(memory.word(lowOf(object) + FIELDS.object.shape) + FIELDS.shape.prototype);
    if (prototype === 0 || prototype === lowOf(roots.objectPrototype)) return this.#map(object, depth);
    const handle = engine.call(roots.fromHandle, object);
    if (tagOf(handle) !== Tag.int) this.#refuse(NOT_VALUES.instance);
    this.#output.handle(lowOf(handle));
  }

  #enter(depth: number): void {
    this.#output.checkDepth(depth);
    this.#levels++;
    this.#meter.descend(LEVEL_BYTES);
  }

  #leave(): void {
    this.#levels--;
    this.#meter.descend(-LEVEL_BYTES);
  }

  /** Takes over the value. */
  #member(value: Value, depth: number): void {
    this.#members.push(checked(value));
    this.#value(value, depth + 1);
    this.#members.pop();
    this.#engine.free(value);
  }

  #array(array: Value, depth: number): void {
    const { api, context, memory } = this.#engine;
    checkedStatus(api.JS_GetLength(context, array, RESULT));
    const length = memory.word(RESULT);
    this.#enter(depth);
    this.#output.count(0x90, 0xdc, length);
    for (let index = 0; index < length; index++)
      this.#member(api.JS_GetPropertyUint32(context, array, index), depth);
    this.#leave();
  }

  #map(object: Value, depth: number): void {
    const { api, context, memory } = this.#engine;
    this.#enter(depth);
    checkedStatus(api.JS_GetOwnPropertyNames(context, RESULT, RESULT + 4, object, ENUMERABLE_NAMES));
    const [names, count] = [memory.word(RESULT), memory.word(RESULT + 4)];
    this.#names.push(names, count);
    this.#output.count(0x80, 0xde, count);
    for (let index = 0; index < count; index++) {
      this.#meter.charge(KERNEL_FUEL.value);
      const atom = memory.word(names + 8 * index + 4);
      const address = api.JS_AtomToCStringLen(context, RESULT, atom);
      if (address === 0) throw PENDING;
      if (this.#text(address) === FORBIDDEN_KEY.length && this.#endsIn(FORBIDDEN_KEY))
        this.#refuse(NOT_VALUES.key);
      this.#member(api.JS_GetProperty(context, object, atom), depth);
    }
    this.#names.pop();
    this.#names.pop();
    api.JS_FreePropertyEnum(context, names, count);
    this.#leave();
  }

  #endsIn(text: string): boolean {
    const start = this.#output.length - text.length;
    for (let index = 0; index < text.length; index++)
      if (this.#body[start + index] !== text.charCodeAt(index)) return false;
    return true;
  }
}
