// Typed views of `ctx.store`. They hold only a name, so define them once at the top of a module.
import type { Context, QueryContext } from './context.ts';

export interface StoredItem<Value> {
  get(ctx: QueryContext): Value | undefined;
  set(ctx: Context, value: Value): void;
  delete(ctx: Context): void;
}

export interface PageOptions {
  /** Only keys that start with it. They are still given whole. */
  readonly prefix?: string | undefined;
  /** The `next` of the page before. */
  readonly after?: string | undefined;
  /** 100 by default. */
  readonly limit?: number | undefined;
  readonly reverse?: boolean | undefined;
}

export interface Page<Value> {
  readonly entries: [key: string, value: Value][];
  /** Undefined on the last page. */
  readonly next: string | undefined;
}

export interface StoredMap<Value> {
  get(ctx: QueryContext, key: string): Value | undefined;
  set(ctx: Context, key: string, value: Value): void;
  delete(ctx: Context, key: string): void;
  page(ctx: QueryContext, options?: PageOptions): Page<Value>;
}

const DEFAULT_PAGE_SIZE = 100;

/** With no slash in a name, no key of one map can reach an item or another map. */
function checkName(name: string): string {
  if (name === '' || name.includes('/')) throw new RangeError('a storage name is not empty and has no "/"');
  return name;
}

/** One value, stored under `name`. */
export function storedItem<Value>(name: string): StoredItem<Value> {
  checkName(name);
  return {
    get: (ctx) => ctx.store.get<Value>(name),
    set: (ctx, value) => ctx.store.set(name, value),
    delete: (ctx) => ctx.store.delete(name),
  };
}

/** Values stored under `<name>/<key>`. */
export function storedMap<Value>(name: string): StoredMap<Value> {
  const prefix = `${checkName(name)}/`;
  const fullKey = (key: string): string => {
    if (typeof key !== 'string') throw new TypeError(`a key of ${name} must be a string`);
    return prefix + key;
  };
  return {
    get: (ctx, key) => ctx.store.get<Value>(fullKey(key)),
    set: (ctx, key, value) => ctx.store.set(fullKey(key), value),
    delete: (ctx, key) => ctx.store.delete(fullKey(key)),
    page(ctx, { prefix: keyPrefix, after, limit = DEFAULT_PAGE_SIZE, reverse } = {}) {
      if (!Number.isSafeInteger(limit) || limit < 1)
        throw new RangeError('the limit of a page is at least 1');
      const from = after === undefined ? undefined : fullKey(after);
      const within = fullKey(keyPrefix ?? '');
      const found = ctx.store.range<Value>({ prefix: within, after: from, reverse, limit: limit + 1 });
      const entries = found
        .slice(0, limit)
        .map(([key, value]): [string, Value] => [key.slice(prefix.length), value]);
      return { entries, next: found.length > limit ? entries[limit - 1]?.[0] : undefined };
    },
  };
}
