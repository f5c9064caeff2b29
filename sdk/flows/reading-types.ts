import type { Coin, Height } from '../handles.ts';

export type ProvableState =
  | { readonly type: 'balance'; readonly address: string; readonly denom: string }
  | { readonly type: 'supply'; readonly denom: string }
  /** A key of `ctx.store`, on another Portcullis chain. */
  | { readonly type: 'module'; readonly module: string; readonly key: string }
  /** A raw key of a CosmWasm contract. */
  | { readonly type: 'contract'; readonly address: string; readonly key: string | Uint8Array }
  | { readonly type: 'raw'; readonly store: string; readonly key: string | Uint8Array };

export interface ProvedValues {
  balance: bigint;
  supply: bigint;
  module: unknown;
  contract: Uint8Array | undefined;
  raw: Uint8Array | undefined;
}

export interface ReadOptions {
  /** In nanoseconds from now. The default is ten minutes. */
  readonly timeout?: bigint | undefined;
  /** From the module's account, for whoever brings the proof. It comes back if no one does. */
  readonly reward?: Coin | undefined;
  /** For what the flow does if the time runs out, as in `sleep`. */
  readonly gas?: number | bigint | undefined;
}

export interface Proved<Value> {
  readonly value: Value;
  /** Of the header under which it was proved, which is no older than the request. */
  readonly height: Height;
  readonly time: bigint;
}
