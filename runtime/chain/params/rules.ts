import { fail } from '../../codec/errors.ts';
import { SANDBOX_LIMITS } from '../../sandbox/limits.ts';

/** The version of all that decides a block's results. The state records the one that made it. */
export interface Rules {
  /** Of everything under the app hash. It is also the application version in block headers. */
  readonly format: number;
  readonly priceVersion: number;
}

/** Raise the format with any change to what is stored or to what a block does, and add to `MIGRATIONS`. */
export const RELEASE_RULES: Rules = { format: 2, priceVersion: SANDBOX_LIMITS.priceVersion };
/** The first release did not record its prices. */
export const FIRST_RULES: Rules = { format: 1, priceVersion: 1 };

export function sameRules(left: Rules, right: Rules): boolean {
  return left.format === right.format && left.priceVersion === right.priceVersion;
}

export function describeRules({ format, priceVersion }: Rules): string {
  return `format ${format} with prices ${priceVersion}`;
}

/** Every earlier format can be read, though no block runs on it. */
export function checkFormat(format: number, what: string): void {
  const [first, last] = [FIRST_RULES.format, RELEASE_RULES.format];
  if (Number.isInteger(format) && format >= first && format <= last) return;
  const advice = format > last ? '; upgrade Portcullis' : '';
  fail(
    'NOT_SUPPORTED',
    `${what} has format ${format}, and this release reads formats ${first} to ${last}${advice}`,
  );
}
