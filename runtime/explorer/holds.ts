// Turns the chain's holdings, each with its own lineage, into trees that show who has what from whom.
import { baseOf } from '../capability/identifiers.ts';
import type { Lineage } from '../capability/rows.ts';
import { describe, statusOf } from '../capability/rules.ts';
import type { Capability, Holding } from '../codec/schemas/capability.ts';
import type { Hold } from './answers.ts';
import { timeText } from './text.ts';

/** Stands for the resource of a capability of which nothing is left but a module's name for it. */
const GONE = 'deleted/';

const keyOf = (module: string, { id }: Capability): string => `${module} ${id}`;
const makerOf = ({ keeper, issuer }: Capability): string => keeper || issuer;
/** A channel or a pending ack, as seen through another capability. */
const isProjection = ({ id }: Capability): boolean => baseOf(id) !== id;

function limitsOf(lineage: Lineage, now: bigint): string[] {
  const { uses, expires, denoms, amount, messages } = describe(lineage, now);
  const { mintPrefix, escrowPort } = lineage.at(-1) as Capability;
  return [
    uses !== undefined && `${uses} ${uses === 1n ? 'use' : 'uses'} left`,
    amount !== undefined && `${amount} ${denoms?.[0]} left`,
    amount === undefined && denoms !== undefined && `only ${denoms.join(', ')}`,
    messages !== undefined && `only ${messages.join(', ')}`,
    expires !== undefined && `until ${timeText(expires)}`,
    mintPrefix !== '' && `mints ${mintPrefix}…`,
    escrowPort !== '' && `escrow of ${escrowPort}`,
  ].filter((limit) => limit !== false);
}

class Forest {
  readonly holds = new Map<string, Hold>();
  readonly #now: bigint;
  readonly #paused: ReadonlySet<string>;
  readonly #claims = new Map<string, Holding>();
  readonly #revokers = new Map<string, Set<string>>();

  constructor(holdings: readonly Holding[], now: bigint, paused: ReadonlySet<string>) {
    this.#now = now;
    this.#paused = paused;
    for (const holding of holdings) {
      const { module, name, status, lineage } = holding;
      const [own] = lineage;
      if (own === undefined) {
        const key = `${module} "${name}`;
        const nothing = { source: undefined, rights: [], limits: [], revokers: [] };
        this.holds.set(key, { key, module, name, resource: GONE, root: GONE, status, ...nothing });
      } else if (own.kind !== 'revoker') this.#claims.set(keyOf(module, own), holding);
      else if (status === 'live' && own.rights.includes('revoke'))
        this.#revokers.set(own.resource, (this.#revokers.get(own.resource) ?? new Set<string>()).add(module));
    }
    for (const { module, lineage } of this.#claims.values()) this.#add(module, lineage);
  }

  #add(module: string, lineage: Lineage): string {
    const own = lineage[0] as Capability;
    const key = keyOf(module, own);
    if (this.holds.has(key)) return key;
    const claim = this.#claims.get(key);
    const status = claim?.status ?? statusOf(lineage, this.#now);
    const isPaused = [module, ...lineage.map(makerOf)].some((name) => this.#paused.has(name));
    this.holds.set(key, {
      key,
      module,
      name: claim?.name,
      resource: own.resource,
      root: (lineage.at(-1) as Capability).resource,
      source: this.#sourceOf(module, lineage),
      rights: own.rights,
      limits: limitsOf(lineage, this.#now),
      status: status === 'live' && isPaused ? 'paused' : status,
      revokers: [...(this.#revokers.get(`revoker/${baseOf(own.id)}`) ?? [])],
    });
    return key;
  }

  /** Leaves out the projections that `module` only looked through, such as the channel between a port and its loan. */
  #nearest(module: string, lineage: Lineage): Lineage {
    const index = lineage.findIndex((row) => !isProjection(row) || this.#claims.has(keyOf(module, row)));
    return index < 0 ? [] : lineage.slice(index);
  }

  /** The chain records who made a capability, and not who passed it on unchanged. So it comes from its maker. */
  #sourceOf(module: string, lineage: Lineage): string | undefined {
    const own = lineage[0] as Capability;
    if (isProjection(own)) {
      const above = this.#nearest(module, lineage.slice(1));
      const [base] = above;
      if (base === undefined) return undefined;
      return this.#claims.has(keyOf(module, base)) ? this.#add(module, above) : this.#sourceOf(module, above);
    }
    const maker = makerOf(own);
    if (own.parent === '') return maker === '' || maker === module ? undefined : this.#add(maker, lineage);
    const above = this.#nearest(maker, lineage.slice(1));
    return above.length === 0 ? undefined : this.#add(maker, above);
  }
}

/** A hold comes after its source. Revokers are not holds of their own: each is noted on what it can revoke. */
export function holdsOf(holdings: readonly Holding[], now: bigint, paused: ReadonlySet<string>): Hold[] {
  return [...new Forest(holdings, now, paused).holds.values()];
}
