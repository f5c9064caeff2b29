import { keplrChainInfo, PortcullisClient, type ClientOptions, type KeplrChainInfo } from 'portcullis/client';
import type { Config } from './config.ts';

declare global {
  interface Window {
    keplr?: {
      experimentalSuggestChain(chain: KeplrChainInfo): Promise<void>;
      enable(chainId: string): Promise<void>;
      /** An Amino signer for a Ledger, and otherwise a direct one. */
      getOfflineSignerAuto(chainId: string): Promise<NonNullable<ClientOptions['signer']>>;
    };
  }
}

/** Tells the wallet of the chain, and gives a client that signs with it. */
export async function connectWallet(config: Config, { params }: PortcullisClient): Promise<PortcullisClient> {
  const { keplr } = window;
  if (keplr === undefined) throw new Error('No wallet was found. Install Keplr, and reload this page.');
  const { rpc, rest, gasPrice } = config;
  const { chainId } = params;
  // Leave this out if your chain does not forward transfers.
  const features = ['ibc-pfm'];
  await keplr.experimentalSuggestChain(keplrChainInfo({ params, rpc, rest, gasPrice, features }));
  await keplr.enable(chainId);
  const signer = await keplr.getOfflineSignerAuto(chainId);
  return PortcullisClient.connect(rpc, { chainId, gasPrice, signer });
}

export async function askFaucet(faucet: string, address: string): Promise<void> {
  const answer = await fetch(`${faucet}/credit`, { method: 'POST', body: JSON.stringify({ address }) });
  if (!answer.ok) throw new Error(`The faucet refused: ${(await answer.json()).message}`);
}
