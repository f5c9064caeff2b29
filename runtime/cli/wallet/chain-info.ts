// A chain's entries for Keplr and for cosmos/chain-registry.
import { TRANSFER_MODULE } from '../../../sdk/contract/protocol.ts';
import { ifRefused, ifRefusedWith } from '../../codec/errors.ts';
import type { Metadata } from '../../codec/schemas/bank.ts';
import {
  COIN_TYPE,
  keplrChainInfo,
  publicAddress,
  tokensOf,
  type ChainDescription,
  type Token,
} from '../../kits/client/chain-info.ts';
import type { PortcullisClient } from '../../kits/client/index.ts';
import { print, printError, printJson } from '../output.ts';
import type { NodeFlags } from './options.ts';
import { connect } from './session.ts';

export interface ChainInfoFlags extends NodeFlags {
  readonly format?: 'keplr' | 'chain' | 'assetlist';
  readonly name?: string;
  readonly rpc?: string;
  readonly rest?: string;
  readonly grpc?: string;
  readonly gasPrice?: string;
  readonly networkType: string;
}

const USUAL_REST_PORT = 1317;
/** The registry's limit. */
const MAX_ASSET_NAME_LENGTH = 60;

function assetOf({ denom, display, decimals, name, symbol }: Token): object {
  const larger = display === denom ? [] : [{ denom: display, exponent: decimals }];
  return {
    denom_units: [{ denom, exponent: 0 }, ...larger],
    type_asset: denom.startsWith('ibc/') ? 'ics20' : 'sdk.coin',
    base: denom,
    display,
    name: [...name].slice(0, MAX_ASSET_NAME_LENGTH).join(''),
    symbol,
  };
}

export function describeForWallets(
  description: ChainDescription,
  { grpc, networkType }: Pick<ChainInfoFlags, 'grpc' | 'networkType'>,
): Record<NonNullable<ChainInfoFlags['format']>, object> {
  const keplr = keplrChainInfo(description);
  const { chainId, addressPrefix } = description.params;
  const plain = (text = ''): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
  const chainName = plain(description.name) || plain(chainId.replace(/-\d+$/, '')) || addressPrefix;
  // The registry keeps the folders of other networks one level down.
  const root = networkType === 'mainnet' ? '..' : '../..';
  const chain = {
    $schema: `${root}/chain.schema.json`,
    chain_name: chainName,
    chain_type: 'cosmos',
    chain_id: chainId,
    pretty_name: keplr.chainName,
    status: 'live',
    network_type: networkType,
    bech32_prefix: addressPrefix,
    daemon_name: 'portcullis',
    key_algos: ['secp256k1'],
    slip44: COIN_TYPE,
    fees: {
      fee_tokens: keplr.feeCurrencies.map(
        ({ coinMinimalDenom: denom, gasPriceStep: { low, average, high } }) => ({
          denom,
          fixed_min_gas_price: low,
          low_gas_price: low,
          average_gas_price: average,
          high_gas_price: high,
        }),
      ),
    },
    apis: {
      rpc: [{ address: keplr.rpc }],
      rest: [{ address: keplr.rest }],
      ...(grpc && { grpc: [{ address: grpc }] }),
    },
  };
  const assets = tokensOf(description).map(assetOf);
  return {
    keplr,
    chain,
    assetlist: { $schema: `${root}/assetlist.schema.json`, chain_name: chainName, assets },
  };
}

function guessRest(rpc: string): string {
  const { protocol, hostname } = new URL(rpc);
  const rest = `${protocol}//${hostname}:${USUAL_REST_PORT}`;
  printError(`The REST gateway is taken to be at ${rest}. If it is not, give --rest.`);
  return rest;
}

/** Keplr looks for forwarding at a path of the middleware's parameters, and a module has none. */
async function featuresOf(client: PortcullisClient): Promise<string[] | undefined> {
  const settings = await client.module(TRANSFER_MODULE).query('settings').catch(ifRefused);
  const forwarder = (settings as { handlers?: Record<string, string> } | undefined)?.handlers?.['forward'];
  const info = forwarder === undefined ? undefined : await client.module(forwarder).info().catch(ifRefused);
  return info?.status === 'active' ? ['ibc-pfm'] : undefined;
}

export async function printChainInfo(flags: ChainInfoFlags): Promise<void> {
  const client = await connect(flags);
  const { params } = client;
  const { name, gasPrice } = flags;
  const rpc = publicAddress(flags.rpc ?? flags.node, 'RPC');
  const description = { params, name, gasPrice, rpc, rest: flags.rest ?? guessRest(rpc) };
  const metadata: Metadata[] = [];
  for (const { denom } of tokensOf(description)) {
    const known = await client.denomMetadata(denom).catch(ifRefusedWith('NOT_FOUND'));
    if (known !== undefined) metadata.push(known);
  }
  const all = describeForWallets({ ...description, metadata, features: await featuresOf(client) }, flags);
  if (flags.json) printJson({ ok: true, ...(flags.format ? { [flags.format]: all[flags.format] } : all) });
  else print(JSON.stringify(flags.format ? all[flags.format] : all, null, 2));
}
