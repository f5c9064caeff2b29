import { describe } from '../../capability/rules.ts';
import type { HandleInfo } from '../../../sdk/handles.ts';
import { QueryHoldingsRequest, QueryHoldingsResponse } from '../../codec/schemas/capability.ts';
import { allPagesSync } from '../pages.ts';
import type { TestChain } from '../testing/index.ts';

export interface Authority extends HandleInfo {
  /** The module's own name for it. */
  readonly name: string;
  readonly kind: string;
}

/** All that a module holds now, with the limits of what each derives from. What has been deleted is left out. */
export function authorityOf(chain: TestChain, module: string): Authority[] {
  const path = '/portcullis.capability.v1.Query/Holdings';
  return allPagesSync((key) =>
    chain.queryService(path, QueryHoldingsRequest, QueryHoldingsResponse, { module, pagination: { key } }),
  )
    .flatMap((page) => page.holdings)
    .flatMap(({ name, lineage }) =>
      lineage[0] === undefined ? [] : { name, kind: lineage[0].kind, ...describe(lineage, chain.time) },
    );
}
