// Keplr's stores, put together as a wallet. The stores of prices and of validators' pictures are left out,
// since they ask other hosts.
import common from '@keplr-wallet/common';
import cosmos from '@keplr-wallet/cosmos';
import crypto from '@keplr-wallet/crypto';
import stores from '@keplr-wallet/stores';
import mobx from 'mobx';

/** In place of the extension's background, which holds the key, signs and broadcasts. It has only Amino, as a Ledger does. */
function createBackground(chain, mnemonic) {
  const key = new crypto.PrivKeySecp256k1(crypto.Mnemonic.generateWalletFromMnemonic(mnemonic));
  const pubKey = key.getPubKey().toBytes();
  const address = new cosmos.Bech32Address(key.getPubKey().getCosmosAddress());
  const value = {
    name: 'test',
    pubKey,
    bech32Address: address.toBech32(chain.bech32Config.bech32PrefixAccAddr),
  };
  return {
    enable: async () => {},
    getKeysSettled: async () => [{ status: 'fulfilled', value }],
    async signAmino(_chainId, _signer, signed) {
      const { r, s } = key.signDigest32(crypto.Hash.sha256(cosmos.serializeSignDoc(signed)));
      return { signed, signature: cosmos.encodeSecp256k1Signature(pubKey, Buffer.concat([r, s])) };
    },
    // The stores bind it, whether they use it or not.
    experimentalSignEIP712CosmosTx_v0: () => Promise.reject(new Error('this is not an Ethereum chain')),
    async sendTx(_chainId, bytes) {
      const body = JSON.stringify({
        tx_bytes: Buffer.from(bytes).toString('base64'),
        mode: 'BROADCAST_MODE_SYNC',
      });
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(`${chain.rest}/cosmos/tx/v1beta1/txs`, { method: 'POST', headers, body });
      const { code, raw_log, txhash } = (await response.json()).tx_response;
      if (code !== 0) throw new Error(raw_log);
      return Buffer.from(txhash, 'hex');
    },
  };
}

/** The account is on the first of the chains. */
export async function openWallet(chainInfos, mnemonic) {
  const [{ chainId }] = chainInfos;
  const chains = new stores.ChainStore(chainInfos);
  const queriesStore = new stores.QueriesStore(
    new common.MemoryKVStore('queries'),
    chains,
    {},
    stores.CosmosQueries.use(),
  );
  const background = createBackground(chainInfos[0], mnemonic);
  const accounts = new stores.AccountStore(
    new EventTarget(),
    chains,
    async () => background,
    () => ({ suggestChain: false, autoInit: false }),
    stores.CosmosAccount.use({ queriesStore }),
  );
  const account = accounts.getAccount(chainId);
  await account.init();
  return { account, queries: queriesStore.get(chainId) };
}

/** A query runs only while something observes it, as a page does. */
export async function load(query) {
  const stop = mobx.autorun(() => [query.response, query.isFetching]);
  try {
    await query.waitFreshResponse();
    if (query.error) throw new Error(`${query.error.status}: ${query.error.message}`);
    return query;
  } finally {
    stop();
  }
}

/** Lets `fetch` and `WebSocket` reach these origins alone. Gives the function that ends this, and lists what was refused. */
export function confineTo(origins) {
  const real = { fetch: globalThis.fetch, WebSocket: globalThis.WebSocket };
  const refused = [];
  function check(url) {
    if (origins.includes(new URL(String(url).replace(/^ws/, 'http')).origin)) return url;
    refused.push(url);
    throw new Error(`${url} is not one of the nodes`);
  }
  globalThis.fetch = async (url, options) => real.fetch(check(url), options);
  globalThis.WebSocket = class extends real.WebSocket {
    constructor(url) {
      super(check(url));
    }
  };
  return () => (Object.assign(globalThis, real), refused);
}
