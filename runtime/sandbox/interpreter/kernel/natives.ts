// The functions that the realm can call.
import { sequenceAt } from '../../utf8-sequence.ts';
import type { Value } from '../api.ts';
import { NATIVE_NAMES } from '../natives.ts';
import { KERNEL_FUEL } from '../prices.ts';
import { BUILT_IN_FLAG, FIELDS, Tag } from '../structures.ts';
import type { Channel } from './channel.ts';
import type { Meter } from './meter.ts';
import { checked, lowOf, makeValue, RESULT, UNDEFINED, type QuickJs } from './quickjs.ts';

/** Takes the address of its arguments. */
export type Native = (parameters: number) => Value;

/** In the order of NATIVE_NAMES. */
export function makeNatives(engine: QuickJs, meter: Meter, channel: Channel): Native[] {
  const { api, memory } = engine;
  const at = (parameters: number, index: number): Value =>
    memory.view.getBigInt64(parameters + 8 * index, true);

  /** The addresses between which the arguments' bytes lie. */
  function range(parameters: number): { base: number; start: number; end: number } {
    meter.charge(KERNEL_FUEL.value);
    const base = engine.bytesOf(at(parameters, 0));
    const end = Math.min(lowOf(at(parameters, 2)) >>> 0, memory.word(RESULT));
    return { base, start: base + Math.min(lowOf(at(parameters, 1)) >>> 0, end), end: base + end };
  }

  const natives: Record<(typeof NATIVE_NAMES)[number], Native> = {
    call: (parameters) => channel.call(lowOf(at(parameters, 0)), at(parameters, 1)),
    log(parameters) {
      channel.logText(at(parameters, 0));
      return UNDEFINED;
    },
    markBuiltIn(parameters) {
      const flags = lowOf(at(parameters, 0)) + FIELDS.object.flags;
      memory.view.setUint8(flags, memory.view.getUint8(flags) | BUILT_IN_FLAG);
      memory.mark(flags, 1);
      return UNDEFINED;
    },
    encodeText(parameters) {
      meter.charge(KERNEL_FUEL.value);
      const text = engine.textOf(at(parameters, 0));
      const bytes = checked(api.JS_NewUint8ArrayCopy(engine.context, text, memory.word(RESULT)));
      api.JS_FreeCString(engine.context, text);
      return bytes;
    },
    findInvalid(parameters) {
      const { base, start, end } = range(parameters);
      let position = start;
      // It pays as it goes, since it may stop long before the end.
      for (let step = 1; step > 0 && position < end;) {
        const pause = Math.min(position + 64, end);
        meter.charge((pause - position) * 2 * KERNEL_FUEL.scannedByte);
        while (position < pause && (step = sequenceAt(memory.bytes, position, end)) > 0) position += step;
      }
      return makeValue(Tag.int, position - base);
    },
    decodeText(parameters) {
      const { start, end } = range(parameters);
      return checked(api.JS_NewStringLen(engine.context, start, end - start));
    },
  };
  return NATIVE_NAMES.map((name) => natives[name]);
}
