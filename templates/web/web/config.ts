/** The file `config.json`, beside the page. `npm run dev` writes its own. */
export interface Config {
  /** A node of the chain that the wallet signs for. */
  readonly rpc: string;
  readonly rest: string;
  /** Only a dev chain has one. */
  readonly faucet?: string;
  /** Such as `0.025stake`, on a chain that asks for fees. */
  readonly gasPrice?: string;
  /** The RPC of a node of the other chain. */
  readonly counterparty: string;
  /** On this chain, by port. */
  readonly channels: { readonly greeter: string; readonly transfer: string };
}

export async function loadConfig(): Promise<Config> {
  const answer = await fetch('config.json');
  if (!answer.ok) throw new Error('There is no config.json beside this page.');
  return answer.json();
}
