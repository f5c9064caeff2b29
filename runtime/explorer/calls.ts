// What the page and `wallet.js` say to each other. That script is large, so it is loaded only when a form is sent.
import type { Answers, Coin } from './answers.ts';

export interface Call {
  readonly module: string;
  readonly method: string;
  readonly args: unknown;
  readonly funds: readonly Coin[];
}

/** Read back from the bytes that the wallet is about to be given. */
export interface Review extends Call {
  readonly chainId: string;
  readonly sender: string;
  readonly gas: string;
  readonly fee: readonly Coin[];
}

/** With a hash, a transaction was sent. */
export type Outcome = { readonly hash?: string | undefined } & (
  | { readonly ok: true; readonly value: unknown }
  | { readonly ok: false; readonly code: string; readonly message: string }
);

export interface Sending {
  /** `window.keplr`. */
  readonly wallet: unknown;
  readonly node: Answers['wallet'];
  /** Whether the user wants the wallet to be asked for a signature. */
  confirm(review: Review): Promise<boolean>;
  onAccepted(hash: string): void;
}

/** `url` is where the explorer answers for forms. */
export interface WalletScript {
  /** As the commands read an argument. */
  readJson(text: string, what: string): unknown;
  query(url: string, call: Call): Promise<Outcome>;
  /** Undefined if the user did not confirm. */
  execute(url: string, call: Call, sending: Sending): Promise<Outcome | undefined>;
}
