// The keys of the store `capability`:
//
//   next                                  the last number given out; none is used twice
//   row/<number>                          a Capability
//   name/<module>/<name>                  <id>, its group and its kind, with spaces between: they outlast the row
//   link/<base>/owner/<id>/<module>       that module's name for <id>, which hangs on <base>
//   link/<base>/child/<number>            an attenuation of <base> or of one of its projections
//   group/<group>/<id>/<module>/<name>    for operators; a group is the first two parts of a resource
//
// A <module> before a slash is its `moduleKey`. A name is UTF-8.
// One that starts with "#" is the host's: see `keeper` in the schema.
import type { HandleKind } from '../../sdk/contract/protocol.ts';
import { fromUint64Bytes, fromUtf8, toUint64Bytes, toUtf8 } from '../codec/bytes.ts';
import { Capability } from '../codec/schemas/capability.ts';
import type { Context } from '../store/context.ts';
import { DecodedRecords } from '../store/decoded-records.ts';
import { PrefixStore } from '../store/prefix.ts';
import { fromKey, toKey, type Key, type KeyValueStore } from '../store/types.ts';
import { baseOf, impliedRoot, isStored, moduleKey, moduleOfKey, project } from './identifiers.ts';

/** What a handle stands for. The row is read at each use, so a revocation takes effect at once. */
export interface Held {
  readonly id: string;
  readonly kind: HandleKind;
}

const STORE = 'capability';
const PRESENT = Uint8Array.of(1);
/** Decoding a row, beyond reading it. */
const ROW_PRICE = 40;

export const HOST_NAME_PREFIX = '#';

export interface Claim {
  readonly module: string;
  readonly name: string;
  readonly id: string;
}

/** A capability and then its ancestors. If one of them is deleted, it stops short of a root. */
export type Lineage = readonly Capability[];

const rowKey = (id: string): Key => `row/${id}`;
const nameKey = (module: string, name: string): Key => `name/${moduleKey(module)}/${toKey(toUtf8(name))}`;
const ownersPrefix = (id: string): Key => `link/${baseOf(id)}/owner/${id}/`;
const childKey = (row: Capability): Key => `link/${baseOf(row.parent)}/child/${row.id}`;
const groupKey = (group: string, { id, module, name }: Claim): Key =>
  `group/${group}/${id}/${moduleKey(module)}/${toKey(toUtf8(name))}`;

const decodedRows = new DecodedRecords(STORE, (bytes) => Capability.decode(bytes), rowKey);

export function groupOf(resource: string): string {
  return resource.split('/', 2).join('/');
}

/** Splits a key into `count` parts at slashes, the last being a name that may have slashes of its own. */
function splitKey(key: Key, count: number): string[] {
  const parts = fromUtf8(fromKey(key)).split('/');
  return [...parts.slice(0, count - 1), parts.slice(count - 1).join('/')];
}

/** Reads and writes the table, and decides nothing. */
export class Rows {
  readonly #context: Context;
  readonly #store: KeyValueStore;

  constructor(context: Context) {
    this.#context = context;
    this.#store = context.store(STORE);
  }

  get(id: string): Capability | undefined {
    this.#context.gas.consume(ROW_PRICE, 'a capability');
    return decodedRows.get(this.#context, id);
  }

  lineage(id: string): Lineage {
    if (id === '') return [];
    const colon = id.lastIndexOf(':');
    if (colon >= 0) {
      const above = this.lineage(id.slice(0, colon));
      return above[0] === undefined ? [] : [project(above[0], id.slice(colon + 1)), ...above];
    }
    const row = isStored(id) ? this.get(id) : impliedRoot(id);
    return row === undefined ? [] : [row, ...this.lineage(row.parent)];
  }

  insert(fields: Partial<Capability>): Capability {
    const last = this.#store.get('next');
    const number = (last === undefined ? 0n : fromUint64Bytes(last)) + 1n;
    this.#store.set('next', toUint64Bytes(number));
    const row = Capability.create({ ...fields, id: String(number) });
    this.update(row);
    if (row.parent !== '') this.#store.set(childKey(row), PRESENT);
    return row;
  }

  update(row: Capability): void {
    this.#store.set(rowKey(row.id), Capability.encode(row));
  }

  /** What derives from the row stays, dead, until its owners release it: so this costs the same for any row. */
  delete(row: Capability): void {
    this.#store.delete(rowKey(row.id));
    if (row.parent !== '') this.#store.delete(childKey(row));
  }

  /** Whether anything is claimed or derived on this stored capability. */
  hasLinks(id: string): boolean {
    return this.#hasPrefix(`link/${id}/`);
  }

  hasOwners(id: string): boolean {
    return this.#hasPrefix(ownersPrefix(id));
  }

  find(module: string, name: string): Held | undefined {
    const named = this.#named(module, name);
    return named && { id: named[0], kind: named[2] };
  }

  nameOf(module: string, id: string): string | undefined {
    const name = this.#store.get(ownersPrefix(id) + module);
    return name && fromUtf8(name);
  }

  addClaim(module: string, name: string, { id, resource, kind }: Capability): void {
    const group = groupOf(resource);
    this.#store.set(nameKey(module, name), toUtf8(`${id} ${group} ${kind}`));
    this.#store.set(groupKey(group, { module, name, id }), PRESENT);
    if (!name.startsWith(HOST_NAME_PREFIX)) this.#store.set(ownersPrefix(id) + module, toUtf8(name));
  }

  /** Returns the identifier that the name stood for. */
  removeClaim(module: string, name: string): string | undefined {
    const named = this.#named(module, name);
    if (named === undefined) return undefined;
    const [id, group] = named;
    this.#store.delete(nameKey(module, name));
    this.#store.delete(groupKey(group, { module, name, id }));
    if (!name.startsWith(HOST_NAME_PREFIX)) this.#store.delete(ownersPrefix(id) + module);
    return id;
  }

  /** The claims of one module, or of all, as a store to page through. */
  claimsByModule(module: string): ClaimIndex {
    const prefix = module === '' ? '' : `${moduleKey(module)}/`;
    return {
      store: new PrefixStore(this.#store, `name/${prefix}`),
      read(key, value) {
        const [owner, name] = splitKey(prefix + key, 2) as [string, string];
        return { module: moduleOfKey(owner), name, id: fromUtf8(value).split(' ')[0] as string };
      },
    };
  }

  claimsByGroup(group: string): ClaimIndex {
    return {
      store: new PrefixStore(this.#store, `group/${toKey(toUtf8(group))}/`),
      read(key) {
        const [id, module, name] = splitKey(key, 3) as [string, string, string];
        return { module: moduleOfKey(module), name, id };
      },
    };
  }

  #named(module: string, name: string): [id: string, group: string, kind: HandleKind] | undefined {
    const value = this.#store.get(nameKey(module, name));
    return value && (fromUtf8(value).split(' ') as [string, string, HandleKind]);
  }

  #hasPrefix(prefix: Key): boolean {
    const [first] = new PrefixStore(this.#store, prefix).range({});
    return first !== undefined;
  }
}

export interface ClaimIndex {
  readonly store: KeyValueStore;
  read(key: Key, value: Uint8Array): Claim;
}
