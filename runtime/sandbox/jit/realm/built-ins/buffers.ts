// ArrayBuffer and DataView. Buffers cannot be resized, detached or shared.
import { toBigint, toInteger, toNumber, toPosition } from '../coerce.ts';
import { allocate, charge } from '../meter.ts';
import {
  call,
  construct,
  copyInto,
  getterOf,
  isView,
  max,
  NativeUint8Array,
  preventExtensions,
} from '../natives.ts';
import { typedArrayName, typedArrayPrototype, uncurry, type Callable, type Dynamic } from '../natives.ts';
import { toElement } from '../properties.ts';
import { convert, each, KEEP, priced, replaceConstructor, selfCharging, type Members } from './table.ts';

/** A view and its buffer, as objects. */
export const VIEW_BYTES = 192;

const NativeArrayBuffer = ArrayBuffer;
const NativeDataView = DataView;
const isPrototypeOf = uncurry(Object.prototype.isPrototypeOf);
const bufferLength = getterOf<number>(ArrayBuffer.prototype, 'byteLength');

function windowOf(prototype: object): (view: unknown) => Uint8Array {
  const buffer = getterOf<ArrayBuffer>(prototype, 'buffer');
  const offset = getterOf<number>(prototype, 'byteOffset');
  const length = getterOf<number>(prototype, 'byteLength');
  return (view) => new NativeUint8Array(buffer(view), offset(view), length(view));
}

const typedWindow = windowOf(typedArrayPrototype);
const dataWindow = windowOf(DataView.prototype);

/** Throws for an object that only inherits from ArrayBuffer. */
export function isBuffer(value: unknown): value is ArrayBuffer {
  return isPrototypeOf(NativeArrayBuffer.prototype, value as object) && bufferLength(value) >= 0;
}

export function toIndex(value: unknown): number {
  const index = toInteger(value);
  if (index < 0 || index > 2 ** 53 - 1) throw new RangeError('invalid length');
  return index;
}

export function allocateBuffer(bytes: number): void {
  // Beyond 64 bytes the engine goes to the system's allocator.
  charge(bytes > 64 ? 400 : 20);
  allocate(VIEW_BYTES + bytes);
}

export function newBytes(length: number): Uint8Array {
  allocateBuffer(length);
  return new NativeUint8Array(length);
}

export function installArrayBuffer(): Callable {
  return replaceConstructor(ArrayBuffer, {
    ticks: 300,
    construct(parameters, newTarget) {
      const length = toIndex(parameters[0]);
      allocateBuffer(length);
      return construct(NativeArrayBuffer, [length], newTarget);
    },
    statics: { isView: priced(2), [Symbol.species]: KEEP },
    members: {
      byteLength: KEEP,
      slice: priced(300, function (this: ArrayBuffer, from: unknown, to: unknown) {
        const length = bufferLength(this);
        const start = toPosition(from, length, 0);
        const count = max(toPosition(to, length, length) - start, 0);
        allocateBuffer(count);
        const copy = new NativeArrayBuffer(count);
        copyInto(new NativeUint8Array(copy), new NativeUint8Array(this, start, count));
        return copy;
      }),
      [Symbol.toStringTag]: KEEP,
    },
  });
}

const ABSENT = Symbol();

/** The optimiser puts an access in place only if it has seen the view's shape since the last branch. A read shows it. */
function withKnownShape(view: unknown): unknown {
  void (view as Dynamic)[ABSENT];
  return view;
}

function accessorsOf(type: string): Members {
  const get = (DataView.prototype as unknown as Dynamic)[`get${type}`];
  const set = (DataView.prototype as unknown as Dynamic)[`set${type}`];
  const isBig = type === 'BigInt64' || type === 'BigUint64';
  const ticks = isBig ? 30 : 4;
  const methods = {
    get(this: unknown, offset: unknown, isLittleEndian: unknown): unknown {
      charge(ticks);
      const at = toNumber(offset);
      return call(get, withKnownShape(this), at, isLittleEndian);
    },
    set(this: unknown, offset: unknown, value: unknown, isLittleEndian: unknown): void {
      charge(ticks);
      const at = toNumber(offset);
      const element = isBig ? toBigint(value) : toElement('', value);
      call(set, withKnownShape(this), at, element, isLittleEndian);
    },
  };
  return { [`get${type}`]: selfCharging(methods.get), [`set${type}`]: selfCharging(methods.set) };
}

export function installDataView(): Callable {
  return replaceConstructor(DataView, {
    ticks: 200,
    construct(parameters, newTarget) {
      allocate(VIEW_BYTES);
      // A store with an integer key counts on a view not to grow.
      return preventExtensions(construct(NativeDataView, convert(parameters, '-nn'), newTarget));
    },
    members: {
      ...each('buffer byteLength byteOffset', KEEP),
      ...accessorsOf('Int8'),
      ...accessorsOf('Uint8'),
      ...accessorsOf('Int16'),
      ...accessorsOf('Uint16'),
      ...accessorsOf('Int32'),
      ...accessorsOf('Uint32'),
      ...accessorsOf('Float32'),
      ...accessorsOf('Float64'),
      ...accessorsOf('BigInt64'),
      ...accessorsOf('BigUint64'),
      [Symbol.toStringTag]: KEEP,
    },
  });
}

/** The bytes of a view or a buffer, not copied. */
export function bytesOf(source: unknown): Uint8Array {
  if (typedArrayName(source) === 'Uint8Array') return source as Uint8Array;
  charge(100);
  if (isView(source)) return typedArrayName(source) === undefined ? dataWindow(source) : typedWindow(source);
  if (!isBuffer(source)) throw new TypeError('expected a typed array, a DataView or an ArrayBuffer');
  return new NativeUint8Array(source);
}
