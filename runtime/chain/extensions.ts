// Wires together all that sits on top of accounts and the bank: grants, IBC, light clients and modules.
import { capabilityQueries } from '../capability/queries.ts';
import { builtInClients } from '../clients/index.ts';
import { Clients } from '../ibc/client/clients.ts';
import type { LightClient } from '../ibc/client/light-client.ts';
import { clientRoutes } from '../ibc/client/routes.ts';
import { advanceUpgrade, isHalted } from '../ibc/client/upgrade-plan.ts';
import { Ibc } from '../ibc/core.ts';
import { refuseRedundantRelay } from '../ibc/packet/redundancy.ts';
import { loadAsset } from '../sandbox/assets.ts';
import { Sandbox } from '../sandbox/sandbox.ts';
import type { EngineName, Runner } from '../sandbox/types.ts';
import type { Context } from '../store/context.ts';
import type { Routes } from '../store/routes.ts';
import { pruneGrants } from './auth/grant-table.ts';
import { authzRoutes } from './authz/routes.ts';
import { feegrantRoutes } from './feegrant/routes.ts';
import { flowRoutes } from './flows/routes.ts';
import { ModuleCallbacks } from './modules/callbacks.ts';
import { checkEngineName } from './modules/engines.ts';
import { initModules } from './modules/genesis.ts';
import { Invoker } from './modules/invoker.ts';
import { clientTypeRoutes, moduleClientTypes } from './modules/light-client-types.ts';
import { moduleRoutes } from './modules/routes.ts';
import type { Services } from './modules/services.ts';
import { readAuthority } from './params/params.ts';
import type { RoutedMessage, Router } from './router.ts';
import { safeQueryRoute } from './safe-queries.ts';
import { scheduleRoutes } from './schedule/routes.ts';
import { shippedRoutes } from './shipped/routes.ts';

export interface ExtensionOptions {
  /** Further types of light client. Every node of a chain must have the same. */
  readonly lightClients?: readonly LightClient[];
  /**
   * Runs every module on this engine, whoever uploads it and whatever the policy says. It changes results, and with
   * `jit` it lets anyone's code reach V8, so it is only for tests and development.
   */
  readonly engine?: EngineName | undefined;
  /** How many isolates stay warm for blocks, and again for queries and simulations. It changes speed and memory, never results. */
  readonly poolSize?: number;
  /** @internal A new isolate for every call, to show that results do not depend on warmth. */
  readonly freshIsolates?: boolean;
  /** @internal Stands between the host and its guests. It is called for the blocks' sandbox, then for the other. */
  readonly wrapRunner?: (runner: Runner) => Runner;
}

export interface Extensions {
  readonly routes: readonly Routes[];
  /** @internal */
  readonly services: Services;
  initGenesis(context: Context, modulesSection: unknown): void;
  beginBlock(context: Context, block: { readonly nextValidatorsHash: Uint8Array }): void;
  /** Whether an upgrade has ended the chain before the context's block. */
  isHalted(context: Context): boolean;
  /** For the mempool: throws to keep a transaction out. */
  checkMessages(context: Context, messages: readonly RoutedMessage[]): void;
  close(): void;
}

/** @internal */
export function createExtensions(
  { routerOf, ...base }: Pick<Services, 'addresses' | 'bank'> & { readonly routerOf: () => Router },
  { lightClients = [], engine, poolSize, freshIsolates, wrapRunner }: ExtensionOptions = {},
): Extensions {
  const forcedEngine = engine === undefined ? undefined : checkEngineName(engine);
  const createRunner = (): Runner => {
    const sandbox = new Sandbox({ library: loadAsset('library'), poolSize, freshIsolates });
    return wrapRunner?.(sandbox) ?? sandbox;
  };
  // The pools are of one size, since the price of loading counts on that room in a query too.
  const [forBlocks, forFreeWork] = [createRunner(), createRunner()];
  // IBC calls modules and modules call IBC, so each is handed the services before the other exists.
  const services: Services = {
    ...base,
    forcedEngine,
    runnerOf: ({ scope }) => (scope.isFree ? forFreeWork : forBlocks),
    clients: new Clients(
      [...builtInClients(), ...lightClients],
      moduleClientTypes(() => services),
    ),
    get ibc() {
      return ibc;
    },
    get invoker() {
      return invoker;
    },
    get router() {
      return routerOf();
    },
  };
  const invoker: Invoker = new Invoker(services);
  const forClients = { clients: services.clients, addresses: base.addresses, authorityOf: readAuthority };
  const ibc: Ibc = new Ibc({ ...forClients, applications: new ModuleCallbacks(services) });

  const routes: Routes[] = [
    clientRoutes(forClients),
    ibc.routes,
    moduleRoutes(services),
    clientTypeRoutes(services),
    ...shippedRoutes(services),
    authzRoutes(services),
    feegrantRoutes(base.addresses),
    scheduleRoutes,
    flowRoutes(services),
    { messages: [safeQueryRoute(services)], queries: [] },
    { messages: [], queries: capabilityQueries },
  ];
  return {
    routes,
    services,
    initGenesis(context, modulesSection) {
      ibc.initGenesis(context);
      initModules(services, context, modulesSection);
    },
    beginBlock(context, block) {
      advanceUpgrade(context, block.nextValidatorsHash);
      pruneGrants(context);
    },
    isHalted,
    checkMessages: refuseRedundantRelay,
    close() {
      forBlocks.close();
      forFreeWork.close();
    },
  };
}
