/** Deeply, except for bytes, which cannot be. */
export function freeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  Object.values(value).forEach(freeze);
  return Object.freeze(value);
}

/** Works out what follows from a frozen value once, and shares that too. Charge for it each time all the same. */
export function derived<From extends object, Value>(derive: (from: From) => Value): (from: From) => Value {
  const known = new WeakMap<From, Value>();
  return (from) => {
    if (!Object.isFrozen(from)) return derive(from);
    let value = known.get(from);
    if (value === undefined) known.set(from, (value = freeze(derive(from))));
    return value;
  };
}
