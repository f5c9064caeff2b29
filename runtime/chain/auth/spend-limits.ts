// The limits that grants keep: lists of coins, in which a denomination that is not named has nothing left.
import type { Coin } from '../../codec/schemas/base.ts';
import { parseCoins, toCoin, type Amount } from '../bank/coins.ts';
import { checkItems } from './grant-table.ts';

/** Sorted, as it is stored. */
export function checkLimit(limit: readonly Coin[]): Coin[] {
  checkItems('coins in a limit', limit);
  return parseCoins(limit).map(toCoin);
}

export function amountOf(limit: readonly Coin[], denom: string): bigint {
  return BigInt(limit.find((coin) => coin.denom === denom)?.amount ?? 0);
}

/** What is left, or undefined if the limit does not cover it. */
export function spend(limit: readonly Coin[], spent: readonly Amount[]): Coin[] | undefined {
  const left = new Map(limit.map(({ denom, amount }) => [denom, BigInt(amount)]));
  for (const { denom, amount } of spent) {
    const rest = (left.get(denom) ?? 0n) - amount;
    if (rest < 0n) return undefined;
    if (rest === 0n) left.delete(denom);
    else left.set(denom, rest);
  }
  return Array.from(left, ([denom, amount]) => toCoin({ denom, amount }));
}

export function formatLimit(limit: readonly Coin[]): string {
  return limit.map(({ denom, amount }) => amount + denom).join() || 'nothing';
}
