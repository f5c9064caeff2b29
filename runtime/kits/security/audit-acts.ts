// What an author asks an audit to do, and the steps that it reports.
import type { Coin } from '../../../sdk/handles.ts';
import type { Coins } from '../testing/index.ts';
import type { AuditWorld } from './audit-stage.ts';

type OrFunction<Value> = Value | ((world: AuditWorld) => Value | Promise<Value>);
export type Memo = Readonly<Record<string, unknown>>;

export interface AuditCall {
  /** By default the one that is audited. */
  readonly module?: string | undefined;
  /** An `execute` method or a flow. */
  readonly method: string;
  /** A value, or a function of the world that gives one. Without it, the method's schema gives some. */
  readonly args?: unknown;
  readonly funds?: OrFunction<Coins> | undefined;
  /** A place in `chain.accounts`. */
  readonly signer?: number | undefined;
}

export interface AuditTransfer {
  readonly module?: string | undefined;
  /** One that the users hold comes home. Any other is the counterparty's own, and arrives as a voucher. */
  readonly denom?: string | undefined;
  readonly amount?: bigint | number | undefined;
  /** Its keys, beside the one that names the module. */
  readonly memo?: OrFunction<Memo> | undefined;
}

interface AuditSignal {
  readonly name: string;
  /** A value, or a function of the world that gives one. */
  readonly value?: unknown;
  readonly funds?: Coins | undefined;
}

export interface AuditActs {
  /** What the modules' own users do. By default they call every method and start every flow. */
  readonly calls?: readonly AuditCall[] | undefined;
  /** Data that the module would accept. The counterparty sends these, and damaged copies. */
  readonly packets?: readonly (string | Uint8Array)[] | undefined;
  /** The same for tokens. By default each module that has `onReceived` is sent some. */
  readonly transfers?: readonly AuditTransfer[] | undefined;
  /** What flows would accept. They are sent odd values as well. */
  readonly signals?: readonly AuditSignal[] | undefined;
}

export type AuditStep =
  /** One of the author's `calls`, by its place in that list. */
  | { readonly do: 'call'; readonly call: number }
  /** A call that the audit has made up. */
  | (Pick<AuditCall, 'method' | 'args'> & {
      readonly do: 'execute';
      readonly module: string;
      /** Coins, or the function of the author's call that gives them. */
      readonly funds?: unknown;
      readonly signer: number;
    })
  /** The counterparty sends a packet, and it is relayed. Bytes are hexadecimal. */
  | { readonly do: 'packet'; readonly data: string }
  /** The module's packets in flight are relayed, and the counterparty acknowledges each with these bytes. */
  | { readonly do: 'acknowledge'; readonly ack: string }
  /** Those packets and any transfers are never delivered, and a day passes. */
  | { readonly do: 'timeout' }
  | { readonly do: 'close' }
  /** The counterparty tries to open one more channel. */
  | { readonly do: 'open'; readonly version: string; readonly order: 'ordered' | 'unordered' }
  /** The counterparty sends tokens to a module: this chain's if they are returning, and otherwise its own. */
  | ({
      readonly do: 'transfer';
      readonly module: string;
      readonly memo: string;
      readonly isReturning: boolean;
    } & Coin)
  /** It takes or refuses the transfers in flight. */
  | { readonly do: 'settle'; readonly outcome: 'success' | 'error' }
  /** Without `seconds`, until the next scheduled call or flow's timer is due. */
  | { readonly do: 'wait'; readonly seconds?: number | undefined }
  /** To the flow with this id. It is one of the author's `signals` by its place, or else has `value`. */
  | {
      readonly do: 'signal';
      readonly module: string;
      readonly flow: number;
      readonly name: string;
      readonly signal?: number;
      readonly value?: unknown;
      /** Without it, whoever started the flow. */
      readonly signer?: number;
    }
  /** The admin retries a flow that has stalled, or cancels any. */
  | { readonly do: 'retry' | 'cancel'; readonly module: string; readonly flow: number };
