// The messages by which the authority changes the parameters, itself among them.
import { fail } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/chain.ts';
import type { Context } from '../../store/context.ts';
import type { MessageRoute } from '../../store/routes.ts';
import { messageRoutes, restrictTo } from '../../store/routing.ts';
import { handOverModules } from '../modules/handover.ts';
import type { Services } from '../modules/services.ts';
import { GasPrices } from '../transactions/gas-prices.ts';
import { checkBlockBytes, checkBlockGas, checkFloor, MIN_BLOCK_GAS } from './bounds.ts';
import { changeMultipliers } from './multipliers.ts';
import { paramsOf, readAuthority, writeParams } from './params.ts';

/** Catches a misspelt denomination, or a price with its decimal point far out of place. */
function checkPayable({ bank }: Services, context: Context, floor: string): string {
  const fees = new GasPrices(floor).fees(MIN_BLOCK_GAS);
  if (fees.length === 0 || fees.some(({ denom, amount }) => bank.supply(context, denom) >= amount))
    return floor;
  return fail(
    'INVALID_ARGUMENT',
    `at ${floor}, all the tokens there are would not pay for ${MIN_BLOCK_GAS} gas`,
  );
}

function updateParams(services: Services, context: Context, message: schemas.MsgUpdateParams): void {
  const { feeCollector, maxBlockGas, maxBlockBytes, gasPriceFloor, priceMultipliers } = message;
  const current = paramsOf(context);
  const changes: Partial<schemas.Params> = {};
  if (feeCollector !== '')
    changes.feeCollector = services.addresses.encode(services.addresses.decode(feeCollector));
  if (maxBlockGas !== 0n) changes.maxBlockGas = maxBlockGas;
  if (maxBlockBytes !== 0n) changes.maxBlockBytes = maxBlockBytes;
  if (gasPriceFloor.trim() !== '')
    changes.gasPriceFloor = checkPayable(services, context, checkFloor(gasPriceFloor));
  if (priceMultipliers.length > 0)
    changes.priceMultipliers = changeMultipliers(current.priceMultipliers, priceMultipliers);
  if (Object.keys(changes).length === 0) fail('INVALID_REQUEST', 'the message names no parameter to change');

  const params = { ...current, ...changes };
  // A genesis may have set either below these bounds, and that must not stand in the way of another change.
  if (changes.maxBlockGas ?? changes.priceMultipliers) checkBlockGas(params);
  if (changes.maxBlockBytes) checkBlockBytes(params);
  writeParams(context, params);
  context.emit('update_params', {
    fee_collector: params.feeCollector,
    max_block_gas: String(params.maxBlockGas),
    max_block_bytes: String(params.maxBlockBytes),
    gas_price_floor: params.gasPriceFloor,
    price_multipliers: params.priceMultipliers.map(({ group, factor }) => `${group}=${factor}`).join(),
  });
}

function proposeAuthority({ addresses }: Services, context: Context, successor: string): void {
  const params = paramsOf(context);
  if (successor !== '') addresses.decode(successor);
  if (successor === params.authority) fail('INVALID_ARGUMENT', `${successor} is the authority already`);
  writeParams(context, { ...params, pendingAuthority: successor });
  context.emit('propose_authority', { authority: params.authority, successor });
}

function acceptAuthority(context: Context, successor: string): void {
  const params = paramsOf(context);
  if (successor !== params.pendingAuthority)
    fail('UNAUTHORIZED', `the authority has not proposed ${successor} as its successor`);
  writeParams(context, { ...params, authority: successor, pendingAuthority: '' });
  context.emit('accept_authority', { authority: successor, predecessor: params.authority });
  handOverModules(context, params.authority, successor);
}

export function paramsMessages(services: Services): MessageRoute[] {
  const changes = messageRoutes(schemas, 'authority', {
    MsgUpdateParams: (context, message) => updateParams(services, context, message),
    MsgProposeAuthority: (context, { successor }) => proposeAuthority(services, context, successor),
  });
  const accept = messageRoutes(schemas, 'successor', {
    MsgAcceptAuthority: (context, { successor }) => acceptAuthority(context, successor),
  });
  return [...restrictTo(readAuthority, changes), ...accept];
}
