// A chain's one upgrade plan. A software plan changes the release. An IBC plan would break counterparties' clients,
// so it also commits to the states that they must move to. All is in the store `upgrade`, under the Cosmos SDK's keys:
//
//   \x00                                          the plan
//   plannedOn                                     not in the SDK: the id of the chain that made the plan
//   upgradedIBCState/<height>/upgradedClient      written when the plan is made
//   upgradedIBCState/<height>/upgradedConsState   written in the block before the plan's height
import { fromUtf8, toUtf8 } from '../../codec/bytes.ts';
import { NodeFault, fail, quote } from '../../codec/errors.ts';
import { Any } from '../../codec/schemas/base.ts';
import { ClientState, ConsensusState } from '../../codec/schemas/tendermint-client.ts';
import { ZERO_TIME } from '../../codec/schemas/tendermint.ts';
import { Plan } from '../../codec/schemas/upgrade.ts';
import { toNanoseconds, toTimestamp } from '../../codec/time.ts';
import type { Context } from '../../store/context.ts';
import type { Key } from '../../store/types.ts';
import { compareHeights, formatHeight, ownHeight, revisionOf } from '../height.ts';
import { checkChainId } from '../identifiers.ts';
import type { Clients } from './clients.ts';
import { clientErrors } from './errors.ts';
import { emitClientEvent } from './events.ts';

export const UPGRADE_STORE = 'upgrade';
const PLAN_KEY = '\0';
const PLANNED_ON_KEY = 'plannedOn';
const MAX_NAME_LENGTH = 140;
const MAX_INFO_LENGTH = 10_000;
export const UPGRADED_CLIENT = 'upgradedClient';
export const UPGRADED_CONSENSUS = 'upgradedConsState';

const stateKey = (plan: Plan, name: string): Key => `upgradedIBCState/${plan.height}/${name}`;

export function currentPlan(context: Context): Plan | undefined {
  const bytes = context.store(UPGRADE_STORE).get(PLAN_KEY);
  return bytes && Plan.decode(bytes);
}

export function upgradedState(context: Context, name: string): Any | undefined {
  const plan = currentPlan(context);
  const bytes = plan && context.store(UPGRADE_STORE).get(stateKey(plan, name));
  return bytes && Any.decode(bytes);
}

/** The plan, unless it is an IBC plan. */
export function softwarePlan(context: Context): Plan | undefined {
  const plan = currentPlan(context);
  return plan && upgradedState(context, UPGRADED_CLIENT) === undefined ? plan : undefined;
}

export function clearPlan(context: Context, plan: Plan): void {
  const store = context.store(UPGRADE_STORE);
  for (const key of [
    PLAN_KEY,
    PLANNED_ON_KEY,
    stateKey(plan, UPGRADED_CLIENT),
    stateKey(plan, UPGRADED_CONSENSUS),
  ])
    store.delete(key);
}

/** Returns the plan, if there was one. */
export function cancelUpgrade(context: Context): Plan | undefined {
  const plan = currentPlan(context);
  if (!plan) return undefined;
  if (context.block.height >= plan.height) {
    fail('INVALID_REQUEST', `upgrade ${quote(plan.name)} is under way: counterparties can already follow it`);
  }
  clearPlan(context, plan);
  return plan;
}

function checkPlan(plan: Plan, earliest: bigint): void {
  if (plan.name.length === 0 || plan.name.length > MAX_NAME_LENGTH || plan.info.length > MAX_INFO_LENGTH) {
    fail(
      'INVALID_REQUEST',
      `a plan has a name of 1 to ${MAX_NAME_LENGTH} characters and at most ${MAX_INFO_LENGTH} of information`,
    );
  }
  if (![0n, ZERO_TIME.seconds].includes(plan.time.seconds) || plan.upgradedClientState) {
    fail('INVALID_REQUEST', 'a plan has a height, and neither a time nor a client state of its own');
  }
  if (plan.height < earliest) fail('INVALID_REQUEST', `the plan's height must be at least ${earliest}`);
}

/** Refuses a state that no counterparty could move to, while that can still be mended. */
function checkUpgradedClient(context: Context, plan: Plan, state: ClientState): void {
  const refuse = (reason: string): never =>
    fail(clientErrors.INVALID_UPGRADE_CLIENT, `the upgraded client ${reason}`);
  checkChainId(state.chainId);
  const last = { ...ownHeight(context.block), revisionHeight: plan.height };
  if (compareHeights(state.latestHeight, last) <= 0) refuse(`must have a height above ${formatHeight(last)}`);
  if (state.latestHeight.revisionHeight === 0n) refuse('has height zero');
  if (state.latestHeight.revisionNumber !== revisionOf(state.chainId)) {
    refuse('has a height of another revision than its chain id');
  }
  if (toNanoseconds(state.unbondingPeriod) <= 0n) refuse('has no unbonding period');
  if (state.proofSpecs.length === 0) refuse('has no proof specs');
}

function replacePlan(context: Context, plan: Plan): void {
  cancelUpgrade(context);
  const store = context.store(UPGRADE_STORE);
  store.set(PLAN_KEY, Plan.encode({ ...plan, time: ZERO_TIME }));
  store.set(PLANNED_ON_KEY, toUtf8(context.block.chainId));
}

/** A software plan, in place of any earlier plan. */
export function schedulePlan(context: Context, plan: Plan): void {
  checkPlan(plan, context.block.height + 1n);
  replacePlan(context, plan);
}

/** An IBC plan, in place of any earlier plan. */
export function scheduleUpgrade(clients: Clients, context: Context, plan: Plan, clientState: Any): void {
  // The block before the plan's height must be still to begin.
  checkPlan(plan, context.block.height + 2n);
  checkUpgradedClient(context, plan, ClientState.unpack(clientState, { strict: true }));
  const committed =
    clients.typeOfState(context, clientState).zeroCustomFields?.(clientState) ??
    fail(clientErrors.INVALID_UPGRADE_CLIENT, 'clients of this type cannot be upgraded');
  replacePlan(context, plan);
  context.store(UPGRADE_STORE).set(stateKey(plan, UPGRADED_CLIENT), Any.encode(committed));
  emitClientEvent(context, 'schedule_ibc_software_upgrade', {
    title: plan.name,
    upgrade_plan_height: `${plan.height}`,
  });
}

/** A chain that starts from an export has the plan that ended its predecessor. */
function isInherited(context: Context): boolean {
  const plannedOn = context.store(UPGRADE_STORE).get(PLANNED_ON_KEY);
  return plannedOn === undefined || fromUtf8(plannedOn) !== context.block.chainId;
}

/**
 * Whether the context's block lies past this chain id's last. One more header would let anyone move a
 * counterparty's client beyond the height at which it can be upgraded.
 */
export function isHalted(context: Context): boolean {
  const plan = currentPlan(context);
  return (
    plan !== undefined &&
    context.block.height > plan.height &&
    !isInherited(context) &&
    !softwarePlan(context)
  );
}

/** Runs at the start of every block. */
export function advanceUpgrade(context: Context, nextValidatorsHash: Uint8Array): void {
  const plan = currentPlan(context);
  if (!plan || softwarePlan(context)) return;
  const { chainId, height, time } = context.block;
  if (isInherited(context)) {
    clearPlan(context, plan);
  } else if (height === plan.height - 1n) {
    const consensus = ConsensusState.pack({ timestamp: toTimestamp(time), nextValidatorsHash });
    context.store(UPGRADE_STORE).set(stateKey(plan, UPGRADED_CONSENSUS), Any.encode(consensus));
    emitClientEvent(context, 'upgrade_chain', {
      upgrade_plan_height: `${plan.height}`,
      upgrade_store: UPGRADE_STORE,
    });
  } else if (height >= plan.height) {
    const successor = ClientState.unpack(upgradedState(context, UPGRADED_CLIENT)).chainId;
    // A plan that keeps the chain id needs no restart. Its proofs remain in the version before this one.
    if (successor === chainId) clearPlan(context, plan);
    else if (height > plan.height) {
      throw new NodeFault(
        `upgrade ${quote(plan.name)} ended ${chainId} at height ${plan.height}; restart it as ${successor}`,
      );
    }
  }
}
