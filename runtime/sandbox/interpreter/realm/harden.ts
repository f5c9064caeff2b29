// Each call starts from the same memory, so nothing outlives it anyway. Freezing keeps a hostile input, or a library
// that a module bundles, from changing what the rest of that module relies on.

/** Heirs may assign over what is marked, but the standard's tags are read-only, and lodash tells types apart by that. */
function pinTag(object: object): void {
  const { value, writable, configurable } = Object.getOwnPropertyDescriptor(object, Symbol.toStringTag) ?? {};
  if (writable === false && configurable)
    Object.defineProperty(object, Symbol.toStringTag, { get: () => value });
}

/** Freezes the roots, the globals and all that they lead to. The global object itself can still be added to. */
export function harden(roots: readonly unknown[], markBuiltIn: (object: object) => void): void {
  const seen = new Set<object>();
  const visit = (value: unknown): void => {
    if (Object(value) === value && value !== globalThis) seen.add(value as object);
  };
  roots.forEach(visit);
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    Object.defineProperty(globalThis, name, { writable: false, configurable: false });
    visit(Reflect.get(globalThis, name));
  }
  for (const object of seen) {
    pinTag(object);
    markBuiltIn(Object.freeze(object));
    visit(Object.getPrototypeOf(object));
    for (const key of Reflect.ownKeys(object)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
      [value, get, set].forEach(visit);
    }
  }
}
