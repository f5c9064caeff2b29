// How the state of each earlier release becomes this one's. A running chain, a dev home and an export all come this way.
import type { Context } from '../../store/context.ts';
import { indexAddresses } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { FIRST_RULES, sameRules, type Rules } from '../params/rules.ts';
import { updateShippedModules } from '../shipped/update.ts';

export interface Migration {
  /** What a plan calls it. */
  readonly name: string;
  /** It leads from these to the next migration's, and the last to this release's. */
  readonly from: Rules;
  /** They pay no gas. The parameters are already this release's, and the shipped modules are updated afterwards. */
  readonly steps: readonly ((services: Services, context: Context) => void)[];
}

/** Oldest first. New state is a step of the last. A release with other rules adds one. */
export const MIGRATIONS: readonly Migration[] = [
  { name: 'format-2', from: FIRST_RULES, steps: [(_services, context) => indexAddresses(context)] },
];

/** Empty if no earlier release had these rules. */
export function migrationsFrom(rules: Rules): readonly Migration[] {
  const first = MIGRATIONS.findIndex(({ from }) => sameRules(from, rules));
  return first < 0 ? [] : MIGRATIONS.slice(first);
}

export function migrate(services: Services, context: Context, from: Rules): void {
  for (const { steps } of migrationsFrom(from)) for (const step of steps) step(services, context);
  updateShippedModules(services, context);
}
