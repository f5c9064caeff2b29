import { fail, quote } from '../../codec/errors.ts';
import { checkDenom, formatCoins, type Amount } from '../bank/coins.ts';

const DECIMALS = 18;
const ONE = 10n ** BigInt(DECIMALS);

/** Prices for a unit of gas, as in `0.025stake,0.01uatom`. Paying in any one of the denominations is enough. */
export class GasPrices {
  /** In 10^-18 of each denomination. */
  #prices: readonly Amount[];

  constructor(text: string) {
    const parts = text.trim() === '' ? [] : text.split(',');
    this.#prices = parts.map((part) => {
      const [, whole, fraction = '', denom] =
        /^(\d{1,60})(?:\.(\d{1,18}))?([a-zA-Z].*)$/.exec(part.trim()) ?? [];
      if (whole === undefined || denom === undefined) {
        fail('INVALID_ARGUMENT', `${quote(part)} is not a gas price such as 0.025stake`);
      }
      checkDenom(denom);
      return { denom, amount: BigInt(whole + fraction.padEnd(DECIMALS, '0')) };
    });
  }

  /** The prices that meet both these and `floor`. If the two share no denomination, those of the floor. */
  atLeast(floor: GasPrices): GasPrices {
    if (floor.#prices.length === 0) return this;
    const higher = new GasPrices('');
    higher.#prices = floor.#prices.flatMap((least) =>
      this.#prices
        .filter(({ denom }) => denom === least.denom)
        .map((own) => (own.amount > least.amount ? own : least)),
    );
    return higher.#prices.length === 0 ? floor : higher;
  }

  toString(): string {
    return this.#prices
      .map(({ denom, amount }) => {
        const fraction = `.${String(amount % ONE).padStart(DECIMALS, '0')}`.replace(/\.?0*$/, '');
        return `${amount / ONE}${fraction}${denom}`;
      })
      .join();
  }

  /** The fees to choose from, each rounded up. */
  fees(gasLimit: bigint): Amount[] {
    return this.#prices.map(({ denom, amount }) => ({ denom, amount: (amount * gasLimit + ONE - 1n) / ONE }));
  }

  check(gasLimit: number, fee: readonly Amount[]): void {
    const choices = this.fees(BigInt(gasLimit));
    const paid = (denom: string): bigint => fee.find((coin) => coin.denom === denom)?.amount ?? 0n;
    if (choices.length === 0 || choices.some(({ denom, amount }) => paid(denom) >= amount)) return;
    fail(
      'INSUFFICIENT_FEE',
      `insufficient fees; got: ${formatCoins(fee) || 'nothing'} required: ${formatCoins(choices)}`,
    );
  }
}
