import { Addresses } from '../codec/address.ts';
import type { Runner } from '../sandbox/types.ts';
import { Context, Scope, type BlockInfo } from '../store/context.ts';
import { GasMeter } from '../store/gas.ts';
import type { Branch } from '../store/types.ts';
import { authRoutes } from './auth/routes.ts';
import { Bank } from './bank/bank.ts';
import { bankRoutes } from './bank/routes.ts';
import { createExtensions, type ExtensionOptions, type Extensions } from './extensions.ts';
import { paramsMessages } from './params/messages.ts';
import type { FixedParams } from './params/params.ts';
import { infoRoutes, type NodeSettings } from './params/routes.ts';
import { Router } from './router.ts';
import { shippedMetadata } from './shipped/routes.ts';
import type { DebugOptions } from './trace/scope.ts';
import { Quarantine } from './transactions/quarantine.ts';
import { Recent } from './transactions/recent.ts';
import { Release, type UpgradeOptions } from './upgrade/release.ts';
import { upgradeRoutes } from './upgrade/routes.ts';
import { validatorRoutes } from './validators/validators.ts';
import { validatorViews } from './validators/views.ts';

/** The logic of one chain, put together for its fixed parameters. It holds none of the chain's state. */
export interface Machine {
  readonly params: FixedParams;
  readonly addresses: Addresses;
  readonly bank: Bank;
  readonly extensions: Extensions;
  readonly release: Release;
  readonly router: Router;
  readonly debug: DebugOptions;
  /** Signatures that were found good, so that a block need not repeat the mempool's work. */
  readonly goodSignatures: Recent;
  readonly quarantine: Quarantine;
}

export function createMachine(
  { chainId, addressPrefix, denom, unbondingSeconds }: FixedParams,
  options: ExtensionOptions & NodeSettings & DebugOptions & UpgradeOptions,
): Machine {
  const params = { chainId, addressPrefix, denom, unbondingSeconds };
  const addresses = new Addresses(params.addressPrefix);
  const bank = new Bank(addresses);
  const quarantine = new Quarantine();
  const wrapRunner = (runner: Runner): Runner => quarantine.guard(options.wrapRunner?.(runner) ?? runner);
  const extensions = createExtensions(
    { addresses, bank, routerOf: () => router },
    { ...options, wrapRunner },
  );
  const router: Router = new Router([
    authRoutes(addresses),
    bankRoutes(addresses, bank, shippedMetadata(extensions.services)),
    validatorRoutes(),
    { messages: [], queries: validatorViews(addresses) },
    { messages: paramsMessages(extensions.services), queries: [] },
    upgradeRoutes,
    infoRoutes(params, options),
    ...extensions.routes,
  ]);
  return {
    params,
    addresses,
    bank,
    extensions,
    release: new Release(extensions.services, options),
    router,
    debug: options,
    goodSignatures: new Recent(),
    quarantine,
  };
}

/** For work that no one pays for as it runs, such as genesis. */
export function freeContext(block: BlockInfo, branch: Branch): Context {
  return new Context(new Scope(block), branch, new GasMeter(2 ** 52));
}
