import { groupOf } from '../../capability/rows.ts';
import { EMPTY_BYTES } from '../../codec/bytes.ts';
import { ChainError } from '../../codec/errors.ts';
import type { Infer } from '../../codec/protobuf.ts';
import { queries } from '../../codec/queries.ts';
import { QueryHoldingsResponse, type Holding } from '../../codec/schemas/capability.ts';
import { parseTime } from '../../codec/time.ts';
import type { Authority } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { holdsOf } from '../holds.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import type { Pagination, Request } from '../request.ts';
import { listModules } from './modules.ts';

/** Small, since no block is run while a query is. */
const HOLDINGS_PER_QUERY = 128n;

type Scope = { readonly module: string } | { readonly resource: string };

/** Gathers holdings until it has as many as one answer may carry. */
class Gathering {
  readonly holdings: Holding[] = [];
  isComplete = true;
  readonly #chain: Chain;
  #bytes = 0;

  constructor(chain: Chain) {
    this.#chain = chain;
  }

  async add(scope: Scope): Promise<this> {
    let [key, limit] = [EMPTY_BYTES, HOLDINGS_PER_QUERY];
    while (this.holdings.length < EXPLORER_LIMITS.holdings && this.#bytes < EXPLORER_LIMITS.holdingBytes) {
      try {
        const { holdings, pagination } = await this.#read(scope, { key, limit });
        this.holdings.push(...holdings);
        this.#bytes += QueryHoldingsResponse.encode({ holdings }).length;
        key = pagination?.nextKey ?? EMPTY_BYTES;
        if (key.length === 0) return this;
      } catch (error) {
        // A module must not be able to hide the graph by making its lineages dear to read.
        if (!(error instanceof ChainError) || error.code !== 'OUT_OF_GAS' || limit === 1n) throw error;
        limit /= 2n;
      }
    }
    this.isComplete = false;
    return this;
  }

  #read(scope: Scope, pagination: Pagination): Promise<Infer<typeof QueryHoldingsResponse>> {
    return 'module' in scope
      ? this.#chain.query(queries.capability.Holdings, { ...scope, pagination })
      : this.#chain.query(queries.capability.Authority, { ...scope, pagination });
  }
}

/** What a module holds, and what others hold of the same resources. */
async function around(chain: Chain, module: string): Promise<Gathering> {
  const gathering = await new Gathering(chain).add({ module });
  const own = gathering.holdings.flatMap(({ lineage: [row] }) =>
    row && row.kind !== 'revoker' ? groupOf(row.resource) : [],
  );
  for (const resource of [...new Set(own)].slice(0, EXPLORER_LIMITS.resourcesPerModule))
    await gathering.add({ resource });
  // It may have lent what it holds no more.
  gathering.isComplete = false;
  return gathering;
}

/** Everything, for the page to narrow down. If that is too much, it asks for the part around a `module` or a `resource`. */
export async function authority(chain: Chain, request: Request): Promise<Authority> {
  const [module, resource] = [request.optional('module', 'module'), request.optional('resource', 'text')];
  const modules = await listModules(chain, { key: EMPTY_BYTES, limit: BigInt(EXPLORER_LIMITS.holdings) });
  const paused = new Set(modules.items.flatMap(({ name, status }) => (status === 'paused' ? name : [])));
  const { holdings, isComplete } = await (module === undefined
    ? new Gathering(chain).add(resource === undefined ? { module: '' } : { resource: groupOf(resource) })
    : around(chain, module));
  return {
    holds: holdsOf(holdings, parseTime((await chain.status()).time), paused),
    isComplete: isComplete && modules.next === undefined,
  };
}
