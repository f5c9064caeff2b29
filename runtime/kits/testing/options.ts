import { stringify } from 'lossless-json';
import type { ApplicationOptions } from '../../chain/options.ts';
import type { ExtensionOptions } from '../../chain/extensions.ts';
import type { Genesis } from '../../chain/genesis/schema.ts';
import type { DebugOptions } from '../../chain/trace/scope.ts';
import { toBase64, toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { RequestInitChain } from '../../codec/schemas/abci.ts';
import { ed25519PublicKey } from '../../codec/signatures.ts';
import { MILLISECOND, parseTime, toTimestamp } from '../../codec/time.ts';
import { DEFAULT_CONSENSUS_PARAMS } from '../../node/blocks/producer.ts';
import { toCoins, type Coins } from '../transactions.ts';
import { testAccount, testSecret, type TestAccount } from './accounts.ts';

export interface TestChainOptions extends ExtensionOptions, DebugOptions {
  /** Takes each line that a module writes with `console`. The default prints it to standard error. */
  readonly onLog?: DebugOptions['onLog'];
  readonly chainId?: string | undefined;
  /** Of the first block, as a Date or in nanoseconds. The default is a fixed one. */
  readonly time?: Date | bigint | undefined;
  readonly initialHeight?: bigint | undefined;
  /** What each of the chain's accounts starts with. The default is 10^12 of the chain's denomination. */
  readonly balances?: Coins | undefined;
  /** The power of each validator. The default is a single one. */
  readonly validators?: readonly (number | bigint)[] | undefined;
  /** Overrides the kit's genesis, field by field. Its `accounts` come beside the chain's own. */
  readonly genesis?: Genesis | undefined;
  /** An empty directory to keep the state in. The default is a temporary one. */
  readonly directory?: string | undefined;
}

export interface SubmitOptions {
  /** The default is `accounts[0]`. Several are in the order in which the messages name them. */
  readonly signer?: TestAccount | readonly TestAccount[] | undefined;
  readonly gasLimit?: bigint | undefined;
  /** The default is the least that the chain's floor allows, which is none unless its genesis or authority sets one. */
  readonly fee?: Coins | undefined;
  readonly memo?: string | undefined;
}

export const CHAIN_OPTIONS = [
  ...['chainId', 'time', 'initialHeight', 'balances', 'validators', 'genesis', 'directory'],
  ...['engine', 'lightClients', 'poolSize', 'trace', 'profile', 'onLog'],
];
/** The application's other settings reach it too, though they are not offered. */
export const INNER_OPTIONS: (keyof ApplicationOptions)[] = [
  ...(['wrapRunner', 'freshIsolates', 'onFault', 'genesisStateFile', 'genesisConsensusParams'] as const),
  ...(['queryGasLimit', 'simulationGasLimit', 'minimumGasPrices', 'proposalMilliseconds'] as const),
  ...(['keepRecent', 'keepBlocks', 'snapshotInterval', 'snapshotsKept'] as const),
  ...(['haltHeight', 'upgrades', 'migrationHeight', 'skipUpgradeHeights'] as const),
];
export const SUBMIT_OPTIONS = ['signer', 'gasLimit', 'fee', 'memo'];

/** For a transaction and for a query: about five seconds of work. */
export const DEFAULT_GAS_LIMIT = 50_000_000n;
/** Far above a real chain's, so that a test may give any gas limit. */
const BLOCK_GAS = 10n ** 12n;
const DEFAULT_TIME = parseTime('2025-01-01T00:00:00Z');
const DEFAULT_BALANCE = 10n ** 12n;
const DEFAULT_POWERS = [10n];
const ACCOUNT_COUNT = 5;

export function validatorSeed(index: number): Uint8Array {
  return testSecret(`validator ${index}`);
}

export function powersOf(options: TestChainOptions): bigint[] {
  return (options.validators ?? DEFAULT_POWERS).map(BigInt);
}

export function accountsOf({ genesis }: TestChainOptions): {
  accounts: [TestAccount, ...TestAccount[]];
  authority: TestAccount;
} {
  const make = (label: string | number): TestAccount => testAccount(label, genesis?.addressPrefix);
  const accounts = Array.from({ length: ACCOUNT_COUNT }, (_, label) => make(label)) as [
    TestAccount,
    ...TestAccount[],
  ];
  return {
    accounts,
    authority: accounts.find(({ address }) => address === genesis?.authority) ?? make('authority'),
  };
}

function timeOf({ time = DEFAULT_TIME }: TestChainOptions): bigint {
  if (typeof time === 'bigint') return time;
  if (!(time instanceof Date) || Number.isNaN(time.getTime()))
    fail('INVALID_ARGUMENT', 'time must be a valid Date, or nanoseconds as a bigint');
  return BigInt(time.getTime()) * MILLISECOND;
}

export function initRequestOf(options: TestChainOptions): RequestInitChain {
  const { chainId = 'test-1', initialHeight, genesis = {} } = options;
  const { accounts, authority } = accountsOf(options);
  const balances = toCoins(
    options.balances ?? [{ denom: genesis.denom ?? 'stake', amount: DEFAULT_BALANCE }],
  );
  const given = genesis.accounts ?? [];
  const unlisted = [...new Set([...accounts, authority])].filter(
    (own) => !given.some(({ address }) => address === own.address),
  );
  const state: Genesis = {
    authority: authority.address,
    maxBlockGas: BLOCK_GAS,
    validators: powersOf(options)
      .map((power, index) => ({ publicKey: toBase64(ed25519PublicKey(validatorSeed(index))), power }))
      .filter(({ power }) => power !== 0n),
    ...genesis,
    accounts: [...given, ...unlisted.map(({ address }) => ({ address, balances }))],
  };
  return RequestInitChain.create({
    chainId,
    initialHeight,
    time: toTimestamp(timeOf(options)),
    consensusParams: DEFAULT_CONSENSUS_PARAMS,
    appStateBytes: toUtf8(stringify(state) ?? ''),
  });
}
