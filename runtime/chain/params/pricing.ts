import type { Params } from '../../codec/schemas/chain.ts';
import { GasMeter, type Multipliers } from '../../store/gas.ts';
import { GasPrices } from '../transactions/gas-prices.ts';
import { toMultipliers } from './multipliers.ts';

interface Pricing {
  readonly floor: GasPrices;
  readonly multipliers: Multipliers | undefined;
}

const parsed = new WeakMap<Params, Pricing>();

function pricingOf(params: Params): Pricing {
  let pricing = parsed.get(params);
  if (pricing === undefined) {
    const { gasPriceFloor, priceMultipliers } = params;
    const multipliers = priceMultipliers.length === 0 ? undefined : toMultipliers(priceMultipliers);
    parsed.set(params, (pricing = { floor: new GasPrices(gasPriceFloor), multipliers }));
  }
  return pricing;
}

export function floorOf(params: Params): GasPrices {
  return pricingOf(params).floor;
}

/** A meter that charges the chain's present prices. */
export function meterOf(params: Params, limit: number): GasMeter {
  return new GasMeter(limit, undefined, pricingOf(params).multipliers);
}
