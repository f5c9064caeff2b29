import { Secp256k1Wallet } from '@cosmjs/amino';
import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';

/** Puts a `window.keplr` in the page, whose key stays in this process. What it is asked is noted in the result. */
export async function addWallet(page, privateKey) {
  const wallet = { suggested: [], signed: [], isLedger: false, refuses: false };
  const [direct, amino] = await Promise.all(
    [DirectSecp256k1Wallet, Secp256k1Wallet].map((kind) => kind.fromKey(privateKey)),
  );
  const sign = (signer, mode) => (address, document) => {
    if (wallet.refuses) throw new Error('Request rejected');
    wallet.signed.push({ mode, document });
    return signer[mode](address, document);
  };
  const answers = {
    suggest: (chain) => void wallet.suggested.push(chain),
    enable(chainId) {
      if (!wallet.suggested.some((chain) => chain.chainId === chainId))
        throw new Error(`There is no chain info for ${chainId}`);
    },
    mode: () => (wallet.isLedger ? 'signAmino' : 'signDirect'),
    accounts: () => direct.getAccounts(),
    signDirect: sign(direct, 'signDirect'),
    signAmino: sign(amino, 'signAmino'),
  };
  await page.exposeFunction('askWallet', (name, ...rest) => answers[name](...rest));
  await page.evaluate(() => {
    const ask =
      (name) =>
      (...rest) =>
        globalThis.askWallet(name, ...rest);
    globalThis.keplr = {
      experimentalSuggestChain: ask('suggest'),
      enable: ask('enable'),
      async getOfflineSignerAuto() {
        const mode = await ask('mode')();
        return { getAccounts: ask('accounts'), [mode]: ask(mode) };
      },
    };
  });
  return wallet;
}
