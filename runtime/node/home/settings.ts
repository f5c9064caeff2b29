import * as z from 'zod';
import { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { NodeFault } from '../../codec/errors.ts';
import { checkShape } from '../../codec/json.ts';
import { LOG_LEVELS } from '../log.ts';

const HOME_FORMAT = 1;

const port = (usual: number): z.ZodDefault<z.ZodInt> => z.int().min(0).max(65_535).default(usual);
const count = (usual: number): z.ZodDefault<z.ZodInt> => z.int().min(0).default(usual);
const webAddress = (): z.ZodOptional<z.ZodURL> => z.url({ protocol: /^https?$/ }).optional();
const NETWORK = z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], {
  error: 'must be an address or a network, such as 10.0.0.0/8',
});
const networks = (): z.ZodType<string[]> => z.array(NETWORK).max(1000).default(['127.0.0.0/8', '::1']);

function checkPrices(text: string, context: z.RefinementCtx): void {
  try {
    new GasPrices(text);
  } catch (error) {
    context.addIssue((error as Error).message);
  }
}

const SettingsSchema = z.strictObject({
  format: z.literal(HOME_FORMAT).default(HOME_FORMAT),
  /** The interface of the RPC, gRPC and metrics servers. */
  host: z.string().min(1).default('127.0.0.1'),
  /** Where `dev` serves RPC, and where `start` finds CometBFT's. */
  rpcPort: port(26_657),
  grpcPort: port(9090),
  metricsPort: port(26_661),
  rest: z.boolean().default(true),
  /** Apart from `host`, so that a node whose RPC is open to others opens no further port by being upgraded. */
  restHost: z.string().min(1).default('127.0.0.1'),
  /** Without it, the usual port if that is free, and otherwise any. */
  restPort: z.int().min(0).max(65_535).optional(),
  /** The web pages that may read the gateway. Without it, `corsOrigins` under `dev` and none under `start`. */
  restOrigins: z.array(z.string()).max(1000).optional(),
  explorer: z.boolean().default(true),
  /** Apart from `host`, so that opening the RPC to others does not open the explorer too. */
  explorerHost: z.string().min(1).default('127.0.0.1'),
  /** Without it, the usual port if that is free, and otherwise any. */
  explorerPort: z.int().min(0).max(65_535).optional(),
  /** The RPC of other chains' nodes, over which the explorer follows packets. */
  explorerPeers: z
    .array(z.url({ protocol: /^(https?|tcp)$/ }))
    .max(32)
    .optional(),
  /** Where visitors reach this node's servers, if that is by a name or through a proxy. */
  publicAddresses: z
    .strictObject({ explorer: webAddress(), rpc: webAddress(), rest: webAddress() })
    .optional(),
  abci: z.string().default('tcp://127.0.0.1:26658'),
  corsOrigins: z.array(z.string()).default(['*']),
  logLevel: z.enum(LOG_LEVELS).default('info'),
  /** Whether results carry a trace of each call. Without it, they do under `dev` and not under `start`. */
  trace: z.boolean().optional(),
  minimumGasPrices: z.string().superRefine(checkPrices).default(''),
  /** The Cosmos SDK's default: three weeks of five-second blocks. */
  keepRecent: count(362_880),
  /** Of the engine's blocks. The dev engine needs the last two to recover from a crash. */
  keepBlocks: count(0).refine((value) => value !== 1, { error: 'must be 0, for all, or at least 2' }),
  snapshotInterval: count(0),
  snapshotsKept: z.int().min(1).default(2),
  queryGasLimit: z.int().min(1).optional(),
  simulationGasLimit: z.int().min(1).optional(),
  proposalMilliseconds: z.int().min(1).optional(),
  poolSize: z.int().min(1).optional(),
  /** The most processes that answer queries and simulations. With none, the thread that runs blocks does. */
  readers: z.int().min(0).max(64).default(2),
  /** Whether the kernel must confine the application process, does so as far as it can, or is not asked to. */
  confinement: z.enum(['required', 'preferred', 'off']).default('preferred'),
  /** The node stops before it applies this block. */
  haltHeight: z.int().min(0).optional(),
  /** The first block under this release, for a chain whose own release had no upgrade plans. */
  migrationHeight: z.int().min(1).optional(),
  /** The heights of plans that the validators have agreed to pass over. */
  skipUpgradeHeights: z.array(z.int().min(1)).max(100).optional(),
  /** The node is unhealthy once it has had no block for this long. */
  stallSeconds: z.int().min(1).default(60),
  /** What one client may ask for free, and how much of the readers' time that may take. Zero is no limit. */
  clientQueriesPerSecond: count(100),
  clientMillisecondsPerSecond: count(100),
  unlimitedClients: networks(),
  /** Their `X-Forwarded-For` is believed. */
  trustedProxies: networks(),
});

/** What one node's operator chooses. None of it changes the result of a block. */
export type Settings = z.output<typeof SettingsSchema>;
export type SomeSettings = { readonly [Name in keyof Settings]?: Settings[Name] | undefined };

export function checkSettings(json: unknown, what: string, overrides: SomeSettings = {}): Settings {
  // First, because a later format will have fields that this one calls misspelt.
  const given = checkShape(z.looseObject({ format: z.number().default(HOME_FORMAT) }), json, what);
  if (given.format !== HOME_FORMAT) {
    throw new NodeFault(
      `${what} is of format ${given.format}, and this release reads only format ${HOME_FORMAT}; run the newer release that wrote it`,
    );
  }
  const chosen = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return checkShape(SettingsSchema, { ...given, ...Object.fromEntries(chosen) }, what);
}
