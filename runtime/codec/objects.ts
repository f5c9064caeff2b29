// Objects whose keys are a stranger's. V8 makes room for every index below one that is stored, so the five bytes of
// `{ 999: … }` would take 12 KiB, and one value could fill the heap. An object with such a key gets a hash table instead.

/** A table that has once held this index never becomes a list again. */
const LAST_INDEX = 2 ** 32 - 2;

export function mayBeIndex(key: string): boolean {
  const first = key.charCodeAt(0);
  return first >= 0x30 && first <= 0x39;
}

/** Only for an object that has no index yet. Nothing about it changes that can be seen. */
export function holdToTable(object: Record<string, unknown>): void {
  object[LAST_INDEX] = undefined;
  delete object[LAST_INDEX];
}

/** As `Object.fromEntries`, in memory that goes by the number of entries. */
export function objectOf(entries: readonly (readonly [string, unknown])[]): Record<string, unknown> {
  if (!entries.some(([key]) => mayBeIndex(key))) return Object.fromEntries(entries);
  const object = {};
  holdToTable(object);
  for (const [key, value] of entries)
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  return object;
}
