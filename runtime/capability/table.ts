import { fail, quote } from '../codec/errors.ts';
import type { Capability } from '../codec/schemas/capability.ts';
import type { Context } from '../store/context.ts';
import { baseOf, COMMON_RIGHTS, isStored, moduleKey, resourceParts } from './identifiers.ts';
import { HOST_NAME_PREFIX, Rows, type Lineage } from './rows.ts';
import {
  CAPABILITY_LIMITS,
  narrow,
  requireDenom,
  requireLive,
  requireRight,
  statusOf,
  type Narrowing,
} from './rules.ts';

export function isPossibleName(name: string): boolean {
  return name.trim() !== '' && Buffer.byteLength(name) <= CAPABILITY_LIMITS.nameBytes;
}

function checkOwnName(name: string): void {
  if (!isPossibleName(name) || name.startsWith(HOST_NAME_PREFIX)) {
    const rule = `is not blank, has at most ${CAPABILITY_LIMITS.nameBytes} bytes and does not start with "#"`;
    fail('INVALID_ARGUMENT', `${quote(name)} cannot name a capability: a name ${rule}`);
  }
}

/** The stored capabilities, with the rules of owning, lending and using them. It keeps no state of its own. */
export class CapabilityTable {
  readonly rows: Rows;
  readonly #now: bigint;

  constructor(context: Context) {
    this.rows = new Rows(context);
    this.#now = context.block.time;
  }

  /** Throws REVOKED unless the capability and all its ancestors are live. */
  live(id: string): Lineage {
    const lineage = this.rows.lineage(id);
    requireLive(lineage, this.#now);
    return lineage;
  }

  /** Makes a root that the host keeps for a module, under the `keptName` of its resource. */
  keep(module: string, fields: Partial<Capability>): Capability {
    const row = this.rows.insert({ ...fields, keeper: module });
    this.rows.addClaim(module, keptName(row.resource), row);
    return row;
  }

  /** Ends what `keep` began. Every handle to it or from it dies, whoever owns one. */
  destroy(module: string, resource: string): void {
    const id = this.rows.removeClaim(module, keptName(resource));
    const row = id === undefined ? undefined : this.rows.get(id);
    if (row !== undefined) this.rows.delete(row);
  }

  /** Makes a root whose first owner is `module`. */
  grant(module: string, name: string, fields: Partial<Capability>): Capability {
    this.#requireFreeName(module, name);
    const row = this.rows.insert(fields);
    this.rows.addClaim(module, name, row);
    return row;
  }

  create(module: string, name: string, rights: readonly string[]): Capability {
    const all = [...new Set([...rights, ...COMMON_RIGHTS])];
    return this.grant(module, name, {
      kind: 'custom',
      resource: `module/${moduleKey(module)}/${name}`,
      rights: all,
      issuer: module,
    });
  }

  claim(module: string, name: string, id: string): void {
    const capability = this.live(id)[0] as Capability;
    requireRight(capability, 'keep');
    this.#requireFreeName(module, name);
    const earlier = this.rows.nameOf(module, id);
    if (earlier !== undefined)
      fail('ALREADY_EXISTS', `${module} already owns this capability as ${quote(earlier)}`);
    this.rows.addClaim(module, name, capability);
  }

  /** Returns the identifier of a capability that may now be unused, for `collect`. */
  release(module: string, name: string): string {
    checkOwnName(name);
    const id = this.rows.removeClaim(module, name);
    if (id === undefined) fail('NOT_FOUND', `${module} owns no capability named ${quote(name)}`);
    const row = isStored(id) && !this.rows.hasOwners(id) ? this.rows.get(id) : undefined;
    if (row === undefined || row.keeper !== '') return id;
    this.rows.delete(row);
    return row.parent;
  }

  /** The child has no owner yet. Unless it gets one, or a descendant that has one, `collect` deletes it. */
  attenuate(module: string, id: string, narrowing: Narrowing): Capability {
    return this.rows.insert(narrow(this.live(id), narrowing, module));
  }

  /** Deletes an attenuation that nothing keeps, and so on upwards. Call it when no call is running. */
  collect(id: string): void {
    for (let base = baseOf(id); isStored(base);) {
      const row = this.rows.get(base);
      if (row === undefined || row.parent === '' || this.rows.hasLinks(base)) return;
      this.rows.delete(row);
      base = baseOf(row.parent);
    }
  }

  /** Checks a right and counts one use, and a coin if one is spent, against the whole lineage. */
  use(lineage: Lineage, right: string | undefined, spent?: { denom: string; amount: bigint }): void {
    const capability = lineage[0] as Capability;
    if (right !== undefined) requireRight(capability, right);
    if (spent !== undefined) requireDenom(capability, spent.denom);
    for (const row of lineage) {
      if (row.uses === undefined && row.amount === undefined) continue;
      const left = row.amount === undefined ? undefined : BigInt(row.amount) - (spent?.amount ?? 0n);
      if (left !== undefined && left < 0n) {
        fail('NOT_PERMITTED', `this bank handle has ${row.amount} left, which is less than ${spent?.amount}`);
      }
      this.rows.update({
        ...row,
        uses: row.uses === undefined ? undefined : row.uses - 1n,
        amount: left?.toString(),
      });
    }
  }

  /** One write, however much derives from the target: descendants find out when they are used. */
  revoke(revoker: Capability): void {
    const target = this.rows.get(resourceParts(revoker)[0] as string);
    if (target !== undefined && !target.revoked) this.rows.update({ ...target, revoked: true });
  }

  authenticate(module: string, name: string, id: string): boolean {
    if (!isPossibleName(name) || this.rows.find(module, name)?.id !== id) return false;
    return statusOf(this.rows.lineage(id), this.#now) === 'live';
  }

  origin(module: string, id: string): { name: string; rights: readonly string[] } | undefined {
    const lineage = this.rows.lineage(id);
    if (statusOf(lineage, this.#now) !== 'live') return undefined;
    for (const row of lineage) {
      const name =
        this.rows.nameOf(module, row.id) ?? (row.keeper === module ? keptName(row.resource) : undefined);
      if (name !== undefined) return { name, rights: (lineage[0] as Capability).rights };
    }
    return undefined;
  }

  #requireFreeName(module: string, name: string): void {
    checkOwnName(name);
    if (this.rows.find(module, name) !== undefined) {
      fail('ALREADY_EXISTS', `${module} already owns a capability named ${quote(name)}`);
    }
  }
}

/** The name under which the host keeps a resource for a module, such as `#port/ping`. */
export function keptName(resource: string): string {
  return HOST_NAME_PREFIX + resource;
}
