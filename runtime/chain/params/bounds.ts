// What a parameter may be. Within these bounds CometBFT goes on, and the authority's next message still fits a block.
import { fail } from '../../codec/errors.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { UNCHANGED } from '../../store/gas.ts';
import { GasPrices } from '../transactions/gas-prices.ts';
import { LARGEST_BLOCK_BYTES, roomInBlock, TRANSACTION_LIMITS } from '../transactions/limits.ts';
import { MAX_VALIDATORS } from '../validators/validators.ts';
import { toMultipliers } from './multipliers.ts';

/** Enough for any of the authority's messages about parameters and upgrades, before multipliers. */
export const MIN_BLOCK_GAS = 100_000n;
/** A guest counts hundredths of gas in a double. */
export const MAX_BLOCK_GAS = 10n ** 13n;
const MIN_ROOM_BYTES = 65_536n;

export function checkBlockGas({ maxBlockGas, priceMultipliers }: Params): void {
  const highest = Math.max(...Object.values(toMultipliers(priceMultipliers)));
  const least = (MIN_BLOCK_GAS * BigInt(highest)) / BigInt(UNCHANGED);
  if (maxBlockGas >= least && maxBlockGas <= MAX_BLOCK_GAS) return;
  const why = highest === UNCHANGED ? '' : `with a multiplier of ${highest / UNCHANGED}, `;
  fail(
    'INVALID_ARGUMENT',
    `${why}a block's gas must be from ${least} to ${MAX_BLOCK_GAS}, not ${maxBlockGas}`,
  );
}

export function checkBlockBytes({ maxBlockBytes, evidence }: Params): void {
  // CometBFT panics if a header, a commit and the evidence do not fit.
  const least = MIN_ROOM_BYTES + (evidence?.maxBytes ?? 0n) - roomInBlock(0n, MAX_VALIDATORS);
  if (maxBlockBytes >= least && maxBlockBytes <= LARGEST_BLOCK_BYTES) return;
  fail(
    'INVALID_ARGUMENT',
    `a block's bytes must be from ${least} to ${LARGEST_BLOCK_BYTES}, not ${maxBlockBytes}`,
  );
}

/** Gives the floor as it is stored. One price of zero is no floor. */
export function checkFloor(text: string): string {
  const floor = new GasPrices(text);
  const fees = floor.fees(1n);
  if (fees.length > TRANSACTION_LIMITS.feeCoins)
    fail('INVALID_ARGUMENT', `a floor has at most ${TRANSACTION_LIMITS.feeCoins} denominations`);
  if (new Set(fees.map(({ denom }) => denom)).size < fees.length)
    fail('INVALID_ARGUMENT', 'the floor names a denomination twice');
  if (fees.every(({ amount }) => amount > 0n)) return String(floor);
  if (fees.length > 1) fail('INVALID_ARGUMENT', 'a price of zero would make the rest of the floor void');
  return '';
}
