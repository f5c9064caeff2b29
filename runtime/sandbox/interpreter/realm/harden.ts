// Each call starts from the same memory, so nothing outlives it anyway. Freezing keeps a hostile input, or a library
// that a module bundles, from changing what the rest of that module relies on.

export function harden(roots: readonly unknown[], markBuiltIn: (object: object) => void): void {
  const seen = new Set<object>();
  const visit = (value: unknown): void => {
    if (Object(value) === value && value !== globalThis) seen.add(value as object);
  };
  roots.forEach(visit);
  for (const object of seen) {
    markBuiltIn(Object.freeze(object));
    visit(Object.getPrototypeOf(object));
    for (const key of Reflect.ownKeys(object)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
      [value, get, set].forEach(visit);
    }
  }
}
