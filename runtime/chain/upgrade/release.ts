// Whether this release may run the next block, and what it must migrate first.
import { fail, quote } from '../../codec/errors.ts';
import type { Input } from '../../codec/protobuf.ts';
import type { ConsensusParams } from '../../codec/schemas/abci.ts';
import type { Plan } from '../../codec/schemas/upgrade.ts';
import { clearPlan, softwarePlan } from '../../ibc/client/upgrade-plan.ts';
import type { Context } from '../../store/context.ts';
import type { Services } from '../modules/services.ts';
import { fromEngine } from '../params/consensus.ts';
import { paramsOf, writeParams } from '../params/params.ts';
import { describeRules, FIRST_RULES, RELEASE_RULES, sameRules, type Rules } from '../params/rules.ts';
import { asNodeFault } from '../results.ts';
import { appliedUpgrades, recordApplied } from './applied.ts';
import { Halt } from './halt.ts';
import { migrate, MIGRATIONS, migrationsFrom } from './migrations.ts';

/** What a build does at the height of the plan with this name. */
export interface Upgrade {
  readonly name: string;
  /** Above this release's, for a build that changes results. No build without it then runs the chain's blocks. */
  readonly priceVersion?: number | undefined;
  /** Runs before the block's transactions, and pays no gas. */
  readonly migrate?: ((context: Context) => void) | undefined;
}

export interface UpgradeOptions {
  /** Makes this another build, which has these upgrades too. Every node of a chain must have the same. */
  readonly upgrades?: readonly Upgrade[] | undefined;
  /**
   * The first block that this release runs on an earlier one's state, where no plan says so. Every node of a chain
   * must have the same. `next` is whichever comes next, and is only for a chain of one node.
   */
  readonly migrationHeight?: number | 'next' | undefined;
  /** Those of the genesis file. Format 1 does not record them, so the migration from it needs them. */
  readonly genesisConsensusParams?: Input<ConsensusParams> | undefined;
  /** A plan at one of these heights is dropped when it is due. Every node of a chain must have the same. */
  readonly skipUpgradeHeights?: readonly number[] | undefined;
}

export function checkReleaseOptions(options: UpgradeOptions): void {
  const { upgrades = [], migrationHeight = 'next', skipUpgradeHeights = [] } = options;
  const refuse = (reason: string): never => fail('INVALID_ARGUMENT', reason);
  for (const height of [...skipUpgradeHeights, ...(migrationHeight === 'next' ? [] : [migrationHeight])]) {
    if (!Number.isSafeInteger(height) || height < 1)
      refuse(`the height of a migration or a skipped upgrade is a whole number of 1 or more, not ${height}`);
  }
  const names = new Set(MIGRATIONS.map(({ name }) => name));
  for (const { name, priceVersion } of upgrades) {
    if (typeof name !== 'string' || name === '') refuse('an upgrade needs a name');
    if (names.has(name)) refuse(`there are two upgrades named ${quote(name)}`);
    names.add(name);
    const least = RELEASE_RULES.priceVersion + 1;
    if (priceVersion !== undefined && !(priceVersion >>> 0 === priceVersion && priceVersion >= least))
      refuse(`the priceVersion of ${quote(name)} must be a whole number of ${least} or more`);
  }
}

export function rulesOfBuild({ upgrades = [] }: UpgradeOptions): Rules {
  const versions = upgrades.map(({ priceVersion = 0 }) => priceVersion);
  return { ...RELEASE_RULES, priceVersion: Math.max(RELEASE_RULES.priceVersion, ...versions) };
}

/** What comes before a block's transactions. */
interface Opening {
  /** A plan that is over with this block. */
  readonly ended: Plan | undefined;
  readonly upgrade: Upgrade | undefined;
}

export class Release {
  readonly #services: Services;
  readonly #options: UpgradeOptions;
  readonly #rules: Rules;
  readonly #upgrades: ReadonlyMap<string, Upgrade>;

  constructor(services: Services, options: UpgradeOptions) {
    this.#services = services;
    this.#options = options;
    this.#rules = rulesOfBuild(options);
    const upgrades = [...MIGRATIONS.map(({ name }) => ({ name })), ...(options.upgrades ?? [])];
    this.#upgrades = new Map(upgrades.map((upgrade) => [upgrade.name, upgrade]));
  }

  /** Throws a Halt if this release must not run the context's block. It changes nothing. */
  check(context: Context): Opening {
    const { height } = context.block;
    const plan = softwarePlan(context);
    const planned = plan && this.#upgrades.get(plan.name);
    const isSkipped = plan && this.#options.skipUpgradeHeights?.includes(Number(plan.height));
    if (plan === undefined || height < plan.height) {
      if (plan && planned && !isSkipped) {
        const line = `BINARY UPDATED BEFORE TRIGGER! UPGRADE "${plan.name}" - in binary but not executed on chain`;
        throw new Halt('release', height, `${line}. Run the earlier release until height ${plan.height}`);
      }
      return { ended: undefined, upgrade: this.#unplanned(context) };
    }
    if (isSkipped) return { ended: plan, upgrade: this.#unplanned(context) };
    if (planned === undefined) {
      const { name, info } = plan;
      // Operators' scripts look for this line of the Cosmos SDK's.
      const line = `UPGRADE "${name}" NEEDED at height: ${plan.height}: ${info}`;
      throw new Halt('upgrade', height, line, { name, height: Number(height), info });
    }
    const state = paramsOf(context);
    const isEarlierBuild =
      state.format === this.#rules.format && state.priceVersion <= this.#rules.priceVersion;
    if (!isEarlierBuild && migrationsFrom(state).length === 0)
      this.#refuse(context, 'it has no migration from them');
    return { ended: plan, upgrade: planned };
  }

  /** Runs first in every block. Throws a Halt, and then the context must be dropped. */
  beginBlock(context: Context): void {
    const { ended, upgrade } = this.check(context);
    if (ended !== undefined) clearPlan(context, ended);
    if (upgrade === undefined) return;
    try {
      this.#apply(context, upgrade);
    } catch (error) {
      const message = `the upgrade ${quote(upgrade.name)} failed: ${asNodeFault(error).message}`;
      throw Object.assign(new Halt('release', context.block.height, message), { cause: error });
    }
  }

  #apply(context: Context, upgrade: Upgrade): void {
    const before = paramsOf(context);
    const unrecorded =
      before.format === FIRST_RULES.format && fromEngine(this.#options.genesisConsensusParams);
    writeParams(context, { ...before, ...unrecorded, ...this.#rules });
    migrate(this.#services, context, before);
    upgrade.migrate?.(context);
    recordApplied(context, upgrade.name);
    context.emit('apply_upgrade', {
      name: upgrade.name,
      format: String(this.#rules.format),
      price_version: String(this.#rules.priceVersion),
    });
  }

  /** The migration to make in a block at which no plan is due, if the rules differ. */
  #unplanned(context: Context): Upgrade | undefined {
    const { height } = context.block;
    const state = paramsOf(context);
    if (sameRules(state, this.#rules)) {
      const [last] = appliedUpgrades(context);
      if (last === undefined || this.#upgrades.has(last.name)) return undefined;
      const message = `the chain took the upgrade ${quote(last.name)} at height ${last.height}, and this release lacks it`;
      throw new Halt('release', height, message);
    }
    const { name } =
      migrationsFrom(state).at(-1) ??
      this.#refuse(context, 'run the release that has the rules of the state');
    const { migrationHeight } = this.#options;
    if (migrationHeight === undefined)
      this.#refuse(context, 'to migrate, every node must be given the same migration height');
    const first = migrationHeight === 'next' ? height : BigInt(migrationHeight);
    if (height < first)
      this.#refuse(
        context,
        `the migration is at height ${first}, so run the earlier release up to ${first - 1n}`,
      );
    if (height > first) {
      const advice = `if the other nodes migrated there, roll back to ${first - 1n}`;
      this.#refuse(context, `the migration height ${first} has passed: ${advice}`);
    }
    return { name };
  }

  #refuse(context: Context, advice: string): never {
    const { height } = context.block;
    const [state, own] = [describeRules(paramsOf(context)), describeRules(this.#rules)];
    const message = `the state at height ${height - 1n} has ${state}, and this release runs ${own}; ${advice}`;
    throw new Halt('release', height, message);
  }
}
