// The entry of `wallet.js`, which sends a form with the client and the user's wallet.
import type { OfflineSigner } from '@cosmjs/proto-signing';
import { parseCoins } from '../../chain/bank/coins.ts';
import { jsonToValue, parseJson } from '../../codec/json.ts';
import {
  ChainError,
  ConnectionError,
  keplrChainInfo,
  PortcullisClient,
  type KeplrChainInfo,
} from '../../kits/client/index.ts';
import type { Outcome, Sending, WalletScript } from '../calls.ts';
import { Cancelled, withReview } from './reviewing.ts';

interface Keplr {
  experimentalSuggestChain?(chain: KeplrChainInfo): Promise<void>;
  enable(chainId: string): Promise<void>;
  /** Amino for a key on a Ledger, and otherwise direct. */
  getOfflineSignerAuto(chainId: string, options: { preferNoSetFee: boolean }): Promise<OfflineSigner>;
}

function failureOf(error: unknown, hash?: string): Outcome {
  const code = error instanceof ChainError || error instanceof ConnectionError ? error.code : '';
  return { ok: false, code, message: (error as Error | undefined)?.message ?? String(error), hash };
}

async function signerFor({ params }: PortcullisClient, { wallet, node }: Sending): Promise<OfflineSigner> {
  const keplr = wallet as Keplr;
  const { rpc, rest, gasPrice } = node;
  const canSuggest = rpc !== undefined && rest !== undefined;
  if (canSuggest) await keplr.experimentalSuggestChain?.(keplrChainInfo({ params, rpc, rest, gasPrice }));
  await keplr.enable(params.chainId).catch((cause: Error) => {
    if (canSuggest) throw cause;
    const advice =
      'This node names no RPC and REST addresses to suggest, so the wallet must know the chain already.';
    throw new Error(`${cause.message}\n${advice}`, { cause });
  });
  // Keplr would otherwise put a fee of its own in place of the one that was reviewed.
  return keplr.getOfflineSignerAuto(params.chainId, { preferNoSetFee: true });
}

export const readJson: WalletScript['readJson'] = (text, what) => jsonToValue(parseJson(text, what), what);

export const query: WalletScript['query'] = async (url, { module, method, args }) => {
  try {
    return {
      ok: true,
      value: await (await PortcullisClient.connect(url)).module(module).query(method, args),
    };
  } catch (error) {
    return failureOf(error);
  }
};

export const execute: WalletScript['execute'] = async (url, { module, method, args, ...call }, sending) => {
  let accepted: string | undefined;
  try {
    const funds = parseCoins(call.funds);
    const reader = await PortcullisClient.connect(url);
    const client = await PortcullisClient.connect(url, {
      chainId: reader.params.chainId,
      signer: withReview(await signerFor(reader, sending), sending.confirm),
      // A node that asks nothing says so with a price of zero.
      gasPrice: /^0[a-z]/i.test(sending.node.gasPrice) ? undefined : sending.node.gasPrice,
    });
    const onAccepted = (hash: string): void => sending.onAccepted((accepted = hash));
    const { ok, value, error, hash } = await client
      .module(module)
      .execute(method, args, { funds, onAccepted });
    return ok ? { ok, value, hash } : { ok, ...error, hash };
  } catch (error) {
    return error instanceof Cancelled ? undefined : failureOf(error, accepted);
  }
};
