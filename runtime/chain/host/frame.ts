import type { HandleKind } from '../../../sdk/contract/protocol.ts';
import type { HandleTable } from '../../capability/handle-table.ts';
import { Rows, type Lineage } from '../../capability/rows.ts';
import { requireLive, statusOf } from '../../capability/rules.ts';
import { CapabilityTable } from '../../capability/table.ts';
import { fail } from '../../codec/errors.ts';
import type { Capability } from '../../codec/schemas/capability.ts';
import type { Context } from '../../store/context.ts';
import type { KeyValueStore } from '../../store/types.ts';
import type { Amount } from '../bank/coins.ts';
import type { Invocation } from '../modules/invocation.ts';
import { PAUSED, REMOVED, requireRecord } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';

/** Who is running in one call of one module, and what it holds. */
export class Frame {
  readonly services: Services;
  readonly invocation: Invocation;
  readonly handles: HandleTable;
  /** The module's name. It is never taken from the guest. */
  readonly module: string;
  /** What a bank grant may still burn or escrow of the funds sent with the call. */
  unspentFunds: readonly Amount[];
  /** The module's own keys, once it has used them. */
  store: KeyValueStore | undefined;

  constructor(services: Services, invocation: Invocation, handles: HandleTable) {
    this.services = services;
    this.invocation = invocation;
    this.handles = handles;
    this.module = invocation.module.name;
    this.unspentFunds = invocation.funds ?? [];
  }

  /** The capability behind a handle, if it is live and of this kind. No use is counted. */
  resolve(context: Context, handle: unknown, kind: HandleKind): Capability {
    return new CapabilityTable(context).live(this.handles.get(handle, kind).id)[0] as Capability;
  }

  /** Checks a handle for one act and counts the use. Returns the capability and the root it derives from. */
  authorize(
    context: Context,
    handle: unknown,
    kind: HandleKind,
    right: string | undefined,
    spent?: Amount,
  ): { capability: Capability; root: Capability } {
    const table = new CapabilityTable(context);
    const lineage = table.live(this.handles.get(handle, kind).id);
    // Taking authority back is never stopped.
    if (kind !== 'revoker') this.#checkLenders(context, lineage);
    table.use(lineage, right, spent);
    return { capability: lineage[0] as Capability, root: lineage.at(-1) as Capability };
  }

  /** For an act that was authorized earlier in the transaction, and so may have been the handle's last use. */
  confirm(context: Context, id: string): void {
    const lineage = new Rows(context).lineage(id);
    if (statusOf(lineage, context.block.time) !== 'used up') requireLive(lineage, context.block.time);
    this.#checkLenders(context, lineage);
  }

  /** Pausing a module stops what it has lent as well. */
  #checkLenders(context: Context, lineage: Lineage): void {
    for (const { issuer, keeper } of lineage) {
      const lender = issuer || keeper;
      if (lender === '' || lender === this.module) continue;
      const { status } = requireRecord(context, lender);
      if (status === PAUSED) fail('MODULE_PAUSED', `this handle comes from ${lender}, which is paused`);
      // Clearing up after a module can take several messages.
      if (status === REMOVED && keeper !== '')
        fail('REVOKED', `this handle comes from ${lender}, which is removed`);
    }
  }
}
