// The engine's own built-ins, captured before they are replaced. None may ever reach module code.

export type Callable = (this: unknown, ...parameters: unknown[]) => unknown;
export type Dynamic = Record<PropertyKey, unknown>;

const { bind, call: callMethod } = Function.prototype;

export function uncurry<Self, Parameters extends unknown[], Result>(
  method: (this: Self, ...parameters: Parameters) => Result,
): (self: Self, ...parameters: Parameters) => Result {
  return Reflect.apply(bind, callMethod, [method]);
}

export function getterOf<Result>(holder: object, key: PropertyKey): (self: unknown) => Result {
  return uncurry(Object.getOwnPropertyDescriptor(holder, key)?.get as () => Result);
}

export const { apply, construct, ownKeys } = Reflect;
export const { create, defineProperty, freeze, getOwnPropertyDescriptor, getPrototypeOf } = Object;
export const { hasOwn, isExtensible, keys, preventExtensions, setPrototypeOf } = Object;
export const { abs, ceil, floor, imul, max, min, trunc } = Math;
export const { isArray } = Array;
export const { isView } = ArrayBuffer;
export const { fromCharCode } = String;
export const { isSafeInteger } = Number;

export const NativeBigInt = BigInt;
export const NativeMap = Map;
export const NativeObject = Object;
export const NativeString = String;
export const NativeUint8Array = Uint8Array;
export const NativeWeakMap = WeakMap;

export const call = uncurry(callMethod) as (callee: unknown, self: unknown, ...rest: unknown[]) => unknown;
export const isEnumerable = uncurry(Object.prototype.propertyIsEnumerable);
export const charCodeAt = uncurry(String.prototype.charCodeAt);
export const sliceText = uncurry(String.prototype.slice);
export const bigintToString = uncurry(BigInt.prototype.toString);
export const push = uncurry(Array.prototype.push) as <Item>(list: Item[], item: Item) => number;

export const mapGet = uncurry(Map.prototype.get) as <Key, Value>(
  map: Map<Key, Value>,
  key: Key,
) => Value | undefined;
export const mapSet = uncurry(Map.prototype.set) as <Key, Value>(
  map: Map<Key, Value>,
  key: Key,
  value: Value,
) => void;
export const weakGet = uncurry(WeakMap.prototype.get) as <Value>(
  map: WeakMap<object, Value>,
  key: object,
) => Value | undefined;
export const weakSet = uncurry(WeakMap.prototype.set) as <Value>(
  map: WeakMap<object, Value>,
  key: object,
  value: Value,
) => void;

export const typedArrayPrototype: object = getPrototypeOf(Uint8Array.prototype);
/** Such as `Uint8Array`, and undefined for anything but a typed array. */
export const typedArrayName = getterOf<string | undefined>(typedArrayPrototype, Symbol.toStringTag);
export const typedArrayLength = getterOf<number>(typedArrayPrototype, 'length');
export const copyInto = uncurry(Uint8Array.prototype.set);
