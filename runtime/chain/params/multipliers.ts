// Multipliers on groups of prices, between the decimals that people write and the hundredths that a meter counts in.
import { fail, quote } from '../../codec/errors.ts';
import type { PriceMultiplier } from '../../codec/schemas/chain.ts';
import { PRICE_GROUPS, UNCHANGED, type Multipliers, type PriceGroup } from '../../store/gas.ts';

/** The least is 1, since below that gas would no longer bound time. */
const MAX_FACTOR = 1000;

function toHundredths({ group, factor }: PriceMultiplier): [PriceGroup, number] {
  const known =
    PRICE_GROUPS.find((name) => name === group) ??
    fail(
      'INVALID_ARGUMENT',
      `${quote(group)} is not a group of prices; there are ${PRICE_GROUPS.join(', ')}`,
    );
  const [, whole = '0', fraction = ''] = /^(\d{1,4})(?:\.(\d{1,2}))?$/.exec(factor) ?? [];
  const hundredths = Number(whole + fraction.padEnd(2, '0'));
  if (hundredths < UNCHANGED || hundredths > MAX_FACTOR * UNCHANGED) {
    fail(
      'INVALID_ARGUMENT',
      `the multiplier of ${known} must be from 1 to ${MAX_FACTOR}, with at most two decimals, not ${quote(factor)}`,
    );
  }
  return [known, hundredths];
}

/** A later entry for a group replaces an earlier one. */
export function toMultipliers(list: readonly PriceMultiplier[]): Multipliers {
  const unchanged = PRICE_GROUPS.map((group) => [group, UNCHANGED]);
  return Object.fromEntries([...unchanged, ...list.map(toHundredths)]) as Multipliers;
}

/** In the order of the groups, and without those of 1. */
export function changeMultipliers(
  current: readonly PriceMultiplier[],
  changes: readonly PriceMultiplier[],
): PriceMultiplier[] {
  if (new Set(changes.map(({ group }) => group)).size < changes.length)
    fail('INVALID_ARGUMENT', 'a group of prices is named twice');
  return Object.entries(toMultipliers([...current, ...changes]))
    .filter(([, hundredths]) => hundredths !== UNCHANGED)
    .map(([group, hundredths]) => ({ group, factor: String(hundredths / UNCHANGED) }));
}
