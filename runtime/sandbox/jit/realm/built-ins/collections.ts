// Map, Set, WeakMap and WeakSet.
import { BYTES } from '../../prices.ts';
import { requireFunction, requireObject, toInteger, toNumber } from '../coerce.ts';
import { append, iterate, iterateOn } from '../iteration.ts';
import { allocate, charge } from '../meter.ts';
import { call, construct, type Callable, type Dynamic } from '../natives.ts';
import { iteratorFactory } from './iterators.ts';
import { groupBy, pairOf } from './objects.ts';
import { OrderedTable, type Entry } from './ordered-table.ts';
import {
  accessor,
  around,
  constant,
  each,
  KEEP,
  priced,
  replaceConstructor,
  selfCharging,
  type Members,
  type Rule,
} from './table.ts';

type TableOf = (collection: unknown) => OrderedTable;

interface Kind {
  readonly Class: new () => object;
  readonly tableOf: TableOf;
  is(value: object): boolean;
}

const tables = {} as Record<'map' | 'set', Omit<Kind, 'Class'>>;

// Written out twice: if the two shared their code, the engine could not learn where either keeps its table.
class MeteredMap {
  readonly #table = new OrderedTable();

  static {
    tables.map = { tableOf: (map) => (map as MeteredMap).#table, is: (value) => #table in value };
  }
}

class MeteredSet {
  readonly #table = new OrderedTable();

  static {
    tables.set = { tableOf: (set) => (set as MeteredSet).#table, is: (value) => #table in value };
  }
}

const maps: Kind = { Class: Object.defineProperty(MeteredMap, 'name', { value: 'Map' }), ...tables.map };
const sets: Kind = { Class: Object.defineProperty(MeteredSet, 'name', { value: 'Set' }), ...tables.set };
const tableOfMap = maps.tableOf;
const tableOfSet = sets.tableOf;
const LOOKUP_TICKS = 22;

/** These run no module code, so they count no frame. */
const hot = {
  get(this: unknown, key: unknown): unknown {
    charge(LOOKUP_TICKS);
    return tableOfMap(this).find(key)?.value;
  },
  set(this: unknown, key: unknown, value: unknown): unknown {
    charge(LOOKUP_TICKS);
    tableOfMap(this).set(key, value);
    return this;
  },
  add(this: unknown, key: unknown): unknown {
    charge(LOOKUP_TICKS);
    tableOfSet(this).set(key, undefined);
    return this;
  },
};

/** The first entries of a Map or Set, for `console`. Undefined for any other object. */
export function entriesOf(
  object: object,
  limit: number,
): { name: string; size: number; entries: Entry[] } | undefined {
  if (!maps.is(object) && !sets.is(object)) return undefined;
  const table = (maps.is(object) ? maps : sets).tableOf(object);
  const entries: Entry[] = [];
  for (
    let entry = table.after(undefined);
    entry !== undefined && entries.length < limit;
    entry = entry.next
  ) {
    append(entries, entry);
  }
  return { name: maps.is(object) ? 'Map' : 'Set', size: table.size, entries };
}

/** Fills a new collection through its own `set` or `add`, as the language says. */
function constructing(
  Class: unknown,
  adderName: 'set' | 'add',
): (parameters: unknown[], newTarget: Callable) => object {
  return (parameters, newTarget) => {
    allocate(4 * BYTES.object);
    const collection: Dynamic = construct(Class as Callable, [], newTarget);
    if (parameters[0] === undefined || parameters[0] === null) return collection;
    const adder = requireFunction(collection[adderName]);
    for (const item of iterate(parameters[0])) {
      if (adderName === 'add') call(adder, collection, item);
      else call(adder, collection, requireObject(item)[0], (item as Dynamic)[1]);
    }
    return collection;
  };
}

function sharedMembers(
  name: string,
  tableOf: TableOf,
  valueOf: (entry: Entry) => unknown,
  byDefault: string,
): Members {
  const iterators = iteratorFactory(`${name} Iterator`);
  const over = (key: string, itemOf: (entry: Entry) => unknown): Rule =>
    constant(
      priced(20, function (this: unknown) {
        const table = tableOf(this);
        let entry: Entry | undefined;
        return iterators.make((end) => ((entry = table.after(entry)) === undefined ? end : itemOf(entry)));
      })(undefined, key).value,
    );
  const listings: Members = {
    keys: over('keys', (entry) => entry.key),
    values: over('values', valueOf),
    entries: over('entries', (entry) => pairOf(entry.key, valueOf(entry))),
  };
  return {
    ...listings,
    [Symbol.iterator]: listings[byDefault] as Rule,
    [Symbol.toStringTag]: constant(name),
    size: accessor(2, function (this: unknown) {
      return tableOf(this).size;
    }),
    has: priced(20, function (this: unknown, key: unknown) {
      return tableOf(this).find(key) !== undefined;
    }),
    delete: priced(25, function (this: unknown, key: unknown) {
      return tableOf(this).remove(tableOf(this).find(key));
    }),
    clear: priced(10, function (this: unknown) {
      tableOf(this).clear();
    }),
    forEach: priced(15, function (this: unknown, given: unknown, self: unknown) {
      const table = tableOf(this);
      const callback = requireFunction(given);
      for (let entry = table.after(undefined); entry !== undefined; entry = table.after(entry)) {
        charge(12);
        call(callback, self, valueOf(entry), entry.key, this);
      }
    }),
  };
}

/** The argument of `union` and its like: anything with `size`, `has` and `keys`. */
interface SetLike {
  readonly size: number;
  has(key: unknown): boolean;
  /** Whether `test` held for every key. */
  every(test: (key: unknown) => boolean): boolean;
}

function toSetLike(given: unknown): SetLike {
  const other = requireObject(given);
  const size = toNumber(other.size);
  if (size !== size) throw new TypeError('expected a set');
  if (toInteger(size) < 0) throw new RangeError('a set cannot have a negative size');
  const has = requireFunction(other.has);
  const keys = requireFunction(other.keys);
  return {
    size: toInteger(size),
    has: (key) => !!call(has, other, key),
    every(test) {
      for (const key of iterateOn(call(keys, other))) if (!test(key)) return false;
      return true;
    },
  };
}

function ownKeysOf(table: OrderedTable): SetLike {
  return {
    size: table.size,
    has: (key) => (charge(20), table.find(key) !== undefined),
    every(test) {
      for (let entry = table.after(undefined); entry !== undefined; entry = table.after(entry)) {
        charge(15);
        if (!test(entry.key)) return false;
      }
      return true;
    },
  };
}

function comparing(body: (own: SetLike, other: SetLike) => unknown): Rule {
  return priced(60, function (this: unknown, other: unknown) {
    return body(ownKeysOf(sets.tableOf(this)), toSetLike(other));
  });
}

function combining(
  body: (own: SetLike, other: SetLike, keep: (key: unknown, isKept?: boolean) => true) => void,
): Rule {
  return comparing((own, other) => {
    const result = new sets.Class();
    const table = sets.tableOf(result);
    body(own, other, (key, isKept = true) => {
      charge(20);
      if (isKept) table.set(key, undefined);
      else table.remove(table.find(key));
      return true;
    });
    return result;
  });
}

const SET_ALGEBRA: Members = {
  union: combining((own, other, keep) => own.every(keep) && other.every(keep)),
  intersection: combining((own, other, keep) =>
    own.size <= other.size
      ? own.every((key) => keep(key, other.has(key)))
      : other.every((key) => keep(key, own.has(key))),
  ),
  difference: combining((own, other, keep) =>
    own.size <= other.size
      ? own.every((key) => keep(key, !other.has(key)))
      : own.every(keep) && other.every((key) => keep(key, false)),
  ),
  symmetricDifference: combining(
    (own, other, keep) => own.every(keep) && other.every((key) => keep(key, !own.has(key))),
  ),
  isSubsetOf: comparing((own, other) => own.size <= other.size && own.every(other.has)),
  isSupersetOf: comparing((own, other) => own.size >= other.size && other.every(own.has)),
  isDisjointFrom: comparing((own, other) =>
    own.size <= other.size ? own.every((key) => !other.has(key)) : other.every((key) => !own.has(key)),
  ),
};

function groupIntoMap(items: unknown, classify: unknown): object {
  const groups = new maps.Class();
  const table = maps.tableOf(groups);
  groupBy(items, classify, (key) => {
    if (table.find(key) === undefined) table.set(key, []);
    return table.find(key)?.value as unknown[];
  });
  return groups;
}

function installWeak(
  Native: WeakMapConstructor | WeakSetConstructor,
  adderName: 'set' | 'add',
  readers: string,
): Callable {
  return replaceConstructor(Native, {
    ticks: 100,
    construct: constructing(Native, adderName),
    members: {
      ...each(readers, priced(30)),
      // The collector has to go over a chain of entries again and again.
      [adderName]: around(
        600,
        (native) =>
          function (this: unknown, key: unknown, value: unknown) {
            allocate(3 * BYTES.slot);
            return call(native, this, key, value);
          },
      ),
      [Symbol.toStringTag]: KEEP,
    },
  });
}

export function installWeakMap(): Callable {
  return installWeak(WeakMap, 'set', 'get has delete');
}

export function installWeakSet(): Callable {
  return installWeak(WeakSet, 'add', 'has delete');
}

const species = accessor(2, function (this: unknown) {
  return this;
});

export function installMap(): Callable {
  return replaceConstructor(maps.Class, {
    ticks: 80,
    construct: constructing(maps.Class, 'set'),
    statics: { groupBy: priced(80, groupIntoMap), [Symbol.species]: species },
    members: {
      ...sharedMembers('Map', maps.tableOf, (entry) => entry.value, 'entries'),
      get: selfCharging(hot.get),
      set: selfCharging(hot.set),
    },
  });
}

export function installSet(): Callable {
  return replaceConstructor(sets.Class, {
    ticks: 80,
    construct: constructing(sets.Class, 'add'),
    statics: { [Symbol.species]: species },
    members: {
      ...sharedMembers('Set', sets.tableOf, (entry) => entry.key, 'values'),
      ...SET_ALGEBRA,
      add: selfCharging(hot.add),
    },
  });
}
