// A chain as wallets want it described.
import { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Metadata } from '../../codec/schemas/bank.ts';
import type { Params } from '../../codec/schemas/chain.ts';

export interface ChainDescription {
  /** A client's `params` serve. */
  readonly params: Pick<Params, 'chainId' | 'addressPrefix' | 'denom' | 'gasPriceFloor'>;
  /** The addresses at which users reach a node. */
  readonly rpc: string;
  readonly rest: string;
  /** For people. The default is the chain's id. */
  readonly name?: string | undefined;
  /** Such as `0.025stake`. The default is the chain's floor, and a lower one is raised to that. */
  readonly gasPrice?: string | undefined;
  /** Of tokens that are to be shown in a larger unit. Any other is shown as it is counted. */
  readonly metadata?: readonly Metadata[] | undefined;
  /** Keplr's names for what it cannot find out by itself, such as `ibc-pfm`. */
  readonly features?: readonly string[] | undefined;
}

interface Currency {
  coinDenom: string;
  coinMinimalDenom: string;
  coinDecimals: number;
}

/** What `keplr.experimentalSuggestChain` takes. */
export interface KeplrChainInfo {
  chainId: string;
  chainName: string;
  rpc: string;
  rest: string;
  bip44: { coinType: number };
  bech32Config: Record<`bech32Prefix${'Acc' | 'Val' | 'Cons'}${'Addr' | 'Pub'}`, string>;
  currencies: Currency[];
  feeCurrencies: (Currency & { gasPriceStep: { low: number; average: number; high: number } })[];
  features?: string[];
}

export interface Token {
  readonly denom: string;
  readonly name: string;
  readonly symbol: string;
  /** The unit that people see, which is 10 to the power of `decimals` of `denom`. */
  readonly display: string;
  readonly decimals: number;
  /** Undefined if it pays no fees. */
  readonly gasPrice: number | undefined;
}

export const COIN_TYPE = 118;
/** Keplr's limits. */
const [MAX_NAME_LENGTH, MAX_DECIMALS] = [36, 18];
/** Prices have 18 decimal places, so the fee for this much gas is exact. */
const PRICE_DIGITS = 18;

/** The chain's own token, and then the others that pay fees. */
export function tokensOf({ params, gasPrice = '', metadata = [] }: ChainDescription): Token[] {
  const fees = new GasPrices(gasPrice)
    .atLeast(new GasPrices(params.gasPriceFloor))
    .fees(10n ** BigInt(PRICE_DIGITS));
  const prices = new Map(fees.map(({ denom, amount }) => [denom, Number(`${amount}e-${PRICE_DIGITS}`)]));
  if (prices.size === 0) prices.set(params.denom, 0);
  return [...new Set([params.denom, ...prices.keys()])].map((denom) => {
    const known = metadata.find(({ base }) => base === denom);
    const unit = known?.denomUnits.find(
      (each) => each.denom === known.display && each.exponent <= MAX_DECIMALS,
    );
    const symbol = (unit && known?.symbol) || (unit?.denom ?? denom).toUpperCase();
    const [display, decimals] = [unit?.denom ?? denom, unit?.exponent ?? 0];
    return { denom, name: known?.name || symbol, symbol, display, decimals, gasPrice: prices.get(denom) };
  });
}

/** A wallet appends its paths to this, and shows it to whoever uses the chain. */
export function publicAddress(given: string, what: string): string {
  const text = String(given).replace(/^tcp:/, 'http:');
  const url = /^https?:\/\//.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || url.username + url.password !== '' || /[?#]/.test(text))
    fail(
      'INVALID_ARGUMENT',
      `the ${what} address must be an http or https URL with no password, query or fragment`,
    );
  return url.href.replace(/\/+$/, '');
}

export function keplrChainInfo(chain: ChainDescription): KeplrChainInfo {
  const { chainId, addressPrefix: prefix } = chain.params;
  const { name = chainId.slice(0, MAX_NAME_LENGTH) } = chain;
  if (name.length === 0 || name.length > MAX_NAME_LENGTH)
    fail('INVALID_ARGUMENT', `Keplr takes a name of 1 to ${MAX_NAME_LENGTH} characters, not ${quote(name)}`);
  const tokens = tokensOf(chain);
  const currencyOf = ({ symbol, denom, decimals }: Token): Currency => ({
    coinDenom: symbol,
    coinMinimalDenom: denom,
    coinDecimals: decimals,
  });
  return {
    chainId,
    chainName: name,
    rpc: publicAddress(chain.rpc, 'RPC'),
    rest: publicAddress(chain.rest, 'REST'),
    bip44: { coinType: COIN_TYPE },
    bech32Config: {
      bech32PrefixAccAddr: prefix,
      bech32PrefixAccPub: `${prefix}pub`,
      bech32PrefixValAddr: `${prefix}valoper`,
      bech32PrefixValPub: `${prefix}valoperpub`,
      bech32PrefixConsAddr: `${prefix}valcons`,
      bech32PrefixConsPub: `${prefix}valconspub`,
    },
    currencies: tokens.map(currencyOf),
    feeCurrencies: tokens.flatMap(({ gasPrice: low }, index) =>
      low === undefined
        ? []
        : { ...currencyOf(tokens[index] as Token), gasPriceStep: { low, average: low, high: low * 2 } },
    ),
    ...(chain.features && { features: [...chain.features] }),
  };
}
