import type { Routes } from '../../store/routes.ts';
import type { Services } from '../modules/services.ts';
import { gmpRoutes } from './gmp.ts';
import { controllerRoutes, hostRoutes } from './interchain-accounts.ts';
import { rateLimitRoutes } from './rate-limit.ts';
import { transferRoutes } from './transfer/routes.ts';

/** For the denominations that the shipped modules mint. */
export { voucherMetadata as shippedMetadata } from './transfer/metadata.ts';

/** The messages and queries by which wallets and relayers know the shipped modules. */
export function shippedRoutes(services: Services): Routes[] {
  return [
    transferRoutes(services),
    rateLimitRoutes(services),
    controllerRoutes(services),
    hostRoutes(services),
    gmpRoutes(services),
  ];
}
