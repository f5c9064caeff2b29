// The queries by which wallets and relayers learn what kind of chain and node this is.
import { RELEASE } from '../../codec/release.ts';
import * as chain from '../../codec/schemas/chain.ts';
import * as node from '../../codec/schemas/node-info.ts';
import * as staking from '../../codec/schemas/staking.ts';
import { queryRoute, type Routes } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import { GasPrices } from '../transactions/gas-prices.ts';
import { MAX_VALIDATORS } from '../validators/validators.ts';
import { paramsOf, type FixedParams } from './params.ts';
import { floorOf } from './pricing.ts';

export interface NodeSettings {
  /** What this node asks for a unit of gas before it takes a transaction, as in `0.025stake,0.01uatom`. */
  readonly minimumGasPrices?: string | undefined;
  /** How many heights can be queried, the latest included. Zero, the default, keeps all. */
  readonly keepRecent?: number | undefined;
}

const SDK_VERSION = 'v0.50.0';
const COMETBFT_VERSION = '0.38.0';
/** None of these is linked in. Hermes picks its dialect from this list, so it names what the chain speaks. */
const DIALECTS = [
  { path: 'github.com/cosmos/cosmos-sdk', version: SDK_VERSION },
  { path: 'github.com/cosmos/ibc-go/v8', version: 'v8.5.0' },
  { path: 'github.com/cometbft/cometbft', version: `v${COMETBFT_VERSION}` },
];

export function infoRoutes(params: FixedParams, { minimumGasPrices, keepRecent = 0 }: NodeSettings): Routes {
  const ownPrices = new GasPrices(minimumGasPrices ?? '');
  return {
    messages: [],
    queries: [
      ...queryRoutes('/portcullis.chain.v1.Query', chain, {
        Params: (context) => ({ params: paramsOf(context) }),
      }),
      ...queryRoutes('/cosmos.staking.v1beta1.Query', staking, {
        Params: () => ({
          params: {
            unbondingTime: { seconds: params.unbondingSeconds },
            maxValidators: MAX_VALIDATORS,
            // Hermes refuses zero. The history serves only self-client checks, which this chain does not make.
            historicalEntries: 10_000,
            bondDenom: params.denom,
            minCommissionRate: '0',
          },
        }),
      }),
      queryRoute(
        '/cosmos.base.node.v1beta1.Service/Config',
        node.ConfigRequest,
        node.ConfigResponse,
        (context) => ({
          // Hermes takes an empty one for a mistake.
          minimumGasPrice: String(ownPrices.atLeast(floorOf(paramsOf(context)))) || `0${params.denom}`,
          pruningKeepRecent: String(keepRecent),
          pruningInterval: keepRecent === 0 ? '0' : '1',
        }),
      ),
      queryRoute(
        '/cosmos.base.tendermint.v1beta1.Service/GetNodeInfo',
        node.GetNodeInfoRequest,
        node.GetNodeInfoResponse,
        (context) => ({
          defaultNodeInfo: {
            protocolVersion: { p2p: 8n, block: 11n, app: BigInt(paramsOf(context).format) },
            network: params.chainId,
            version: COMETBFT_VERSION,
          },
          applicationVersion: {
            name: 'portcullis',
            appName: 'portcullis',
            version: RELEASE,
            buildDeps: DIALECTS,
            cosmosSdkVersion: SDK_VERSION,
          },
        }),
      ),
    ],
  };
}
