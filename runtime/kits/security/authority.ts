import { describe } from '../../capability/rules.ts';
import type { HandleInfo } from '../../../sdk/handles.ts';
import { queries } from '../../codec/queries.ts';
import { allPagesSync } from '../pages.ts';
import type { TestChain } from '../testing/index.ts';

export interface Authority extends HandleInfo {
  /** The module that has it. */
  readonly holder: string;
  /** The module's own name for it. */
  readonly name: string;
  readonly kind: string;
  /** Only of a grant to mint: how its denominations start. */
  readonly mintPrefix?: string;
  /** Only of a grant of escrow: whose. */
  readonly escrowPort?: string;
}

/** All that a module holds now, with the limits of what each derives from. What has been deleted is left out. */
export function authorityOf(chain: TestChain, module: string): Authority[] {
  return allPagesSync((key) =>
    chain.queryService(queries.capability.Holdings, { module, pagination: { key } }),
  )
    .flatMap((page) => page.holdings)
    .flatMap(({ name, lineage }) => {
      if (lineage[0] === undefined) return [];
      // Only the grant itself has these, and they bind all that derives from it.
      const { mintPrefix, escrowPort } = lineage.at(-1) ?? lineage[0];
      const grant = { ...(mintPrefix && { mintPrefix }), ...(escrowPort && { escrowPort }) };
      return { holder: module, name, kind: lineage[0].kind, ...describe(lineage, chain.time), ...grant };
    });
}
