// Editing QuickJS's built-ins, so that what replaces one looks like one.

/** Gives `holder` these members, none of them enumerable. */
export function define(holder: object, members: object): void {
  for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(members)))
    Object.defineProperty(holder, key, { ...descriptor, enumerable: false });
}

/** `names` has spaces between them. */
export function remove(holder: object, names: string): void {
  for (const name of names.split(' ')) Reflect.deleteProperty(holder, name);
}

/** Puts another constructor in front of a prototype. The native one becomes unreachable. */
export function replaceConstructor<Replacement extends object>(
  prototype: object,
  replacement: Replacement,
): Replacement {
  const { name, length } = prototype.constructor;
  Object.defineProperties(replacement, {
    name: { value: name },
    length: { value: length },
    prototype: { value: prototype },
  });
  Object.defineProperty(prototype, 'constructor', { value: replacement });
  return replacement;
}

/** A built-in's getter, as a function of the object to read. No subclass can stand in for it. */
export function getterOf<Value>(holder: object, key: PropertyKey): (object: unknown) => Value {
  const { get } = Object.getOwnPropertyDescriptor(holder, key) as { get(): Value };
  return (object) => get.call(object);
}
