/** Runs in the page. The keys stay outside it, as with an extension. */
export function installKeplr(isAmino) {
  const { askWallet } = globalThis;
  const signAmino = (address, document) => askWallet('signAmino', address, document);
  const signDirect = (address, document) => askWallet('signDirect', address, document);
  globalThis.keplr = {
    experimentalSuggestChain: (chain) => askWallet('suggest', chain),
    enable: (chainId) => askWallet('enable', chainId),
    getOfflineSignerAuto: async () => ({
      getAccounts: () => askWallet('getAccounts'),
      ...(isAmino ? { signAmino } : { signAmino, signDirect }),
    }),
  };
}
