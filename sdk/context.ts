// What a handler is given. A query gets the part that changes nothing, and the host holds it to that.
import type { Callable, ModuleName, PlainName, Queryable, Rest, ResultOf } from './calls.ts';
import type {
  Account,
  AnyHandle,
  BankHandle,
  Capability,
  ChainMessage,
  Client,
  Coin,
  JsonMessage,
  Port,
} from './handles.ts';

export interface RangeOptions {
  readonly prefix?: string;
  /** Inclusive. */
  readonly start?: string;
  /** Exclusive. */
  readonly end?: string;
  /** Continues past this key, in the direction of the range. */
  readonly after?: string | undefined;
  readonly reverse?: boolean | undefined;
  /** Without it, all entries. */
  readonly limit?: number;
}

export interface ReadonlyStore {
  /** Undefined when absent. */
  get<Value = unknown>(key: string): Value | undefined;
  /** Entries in the order of their keys' UTF-8 bytes. */
  range<Value = unknown>(options?: RangeOptions): [key: string, value: Value][];
}

export interface Store extends ReadonlyStore {
  /** A value is plain data, bigint and Uint8Array, at any depth. A handle is kept with `ctx.caps.claim`. */
  set(key: string, value: unknown): void;
  delete(key: string): void;
}

export interface ReadonlyCapabilities {
  /** Undefined if this module owns nothing of that name. */
  get<Kind extends AnyHandle = AnyHandle>(name: string): Kind | undefined;
  /** Whether `handle` is live and the very capability that this module owns as `name`. Both may be hostile. */
  authenticate(name: unknown, handle: unknown): boolean;
  /** The nearest of this module's capabilities that a live `handle` is or derives from, and `handle`'s rights. */
  origin(handle: unknown): { readonly name: string; readonly rights: readonly string[] } | undefined;
}

export interface Capabilities extends ReadonlyCapabilities {
  /** Makes a capability, with `keep`, `pass` and rights of this module's choosing, and owns it as `name`. */
  create(name: string, options?: { readonly rights?: readonly string[] }): Capability;
  /** Keeps a handle beyond this call. */
  claim(name: string, handle: AnyHandle): void;
  /** Gives it up. The last release deletes the capability, and with it all that derive from it. */
  release(name: string): void;
}

export interface ReadonlyBank {
  /** This module's balance, or that of an address. */
  balance(denom: string, address?: string): bigint;
  supply(denom: string): bigint;
}

export interface Bank extends ReadonlyBank {
  /** From this module's account. */
  send(to: string, coins: Coin | readonly Coin[]): void;
  /** This module's account as a handle. Attenuate it to give an allowance. */
  account(): BankHandle;
  /** Mints and burns `factory/<this module's address>/<name>`, and sets its metadata. A name always gives the same handle. */
  issue(name: string): BankHandle & { readonly denom: string };
}

interface SignatureOptions {
  /** Anyone can turn a signature with a low s into one with a high s, so with this it cannot serve as an id. */
  readonly allowHighS?: boolean;
}

/** A key or signature of the wrong form does not verify, and the transaction's log says why. */
export interface Crypto {
  sha256(data: Uint8Array): Uint8Array;
  sha512(data: Uint8Array): Uint8Array;
  keccak256(data: Uint8Array): Uint8Array;
  ripemd160(data: Uint8Array): Uint8Array;
  /** By the rules of ZIP-215. */
  verifyEd25519(publicKey: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean;
  /** A key of 33 or 65 bytes, a 32-byte digest, and r and s in 64 bytes. By default s must be low. */
  verifySecp256k1(
    publicKey: Uint8Array,
    digest: Uint8Array,
    signature: Uint8Array,
    options?: SignatureOptions,
  ): boolean;
  /** The same for secp256r1. By default s may be high, as half of a passkey's are. */
  verifyP256(
    publicKey: Uint8Array,
    digest: Uint8Array,
    signature: Uint8Array,
    options?: SignatureOptions,
  ): boolean;
  /**
   * The key that would have made the signature, in 65 bytes unless `compressed`, or undefined. A wrong digest gives
   * a wrong key, so compare it with the one that you expect. `recovery` is 0 to 3, or Ethereum's 27 or 28.
   */
  recoverSecp256k1(
    digest: Uint8Array,
    signature: Uint8Array,
    recovery: number,
    options?: SignatureOptions & { readonly compressed?: boolean },
  ): Uint8Array | undefined;
}

/** The chain's own encodings. */
export interface Codec {
  /** One of this chain's messages, in any form that `Account.submit` takes. */
  encodeMessage(message: ChainMessage | JsonMessage): { typeUrl: string; value: Uint8Array };
  /** As an argument or a result is encoded. */
  encodeValue(value: unknown): Uint8Array;
  decodeValue<Value = unknown>(bytes: Uint8Array): Value;
}

/** Text, for an address derived from the module's own, or a key in an address space that the module is granted. */
export type AccountLabel = string | { readonly space: string; readonly key: Uint8Array };

/** Any module's. For IBC v2 the channel is the client. */
export interface SentPacket {
  readonly port: string;
  readonly channel: string;
  readonly sequence: bigint;
}

export interface Settlement {
  readonly outcome: 'acknowledged' | 'timeout';
  /** The address that signed the ack or the timeout. */
  readonly relayer: string;
}

export interface ConnectionInfo {
  readonly clientId: string;
  /** Empty until the other end has answered. */
  readonly counterpartyConnectionId: string;
  /** As in `ChannelInfo`. */
  readonly counterpartyChainId: string;
}

export interface QueryOptions {
  /** The most gas that the callee may use. Its running out is then an error that the caller can catch. */
  readonly gas?: number | bigint;
}

export interface CallOptions extends QueryOptions {
  readonly funds?: readonly Coin[];
}

export interface AfterOptions extends CallOptions {
  /**
   * One of this module's `execute` methods, and it needs `gas`. A failure then undoes only that call and what it
   * queued, and this method is called with a `FailedCall`. Check that `ctx.caller` is this module.
   */
  readonly onFailure?: string;
}

export interface FailedCall<Args = unknown> {
  readonly module: string;
  readonly method: string;
  readonly args: Args;
  readonly code: string;
  readonly message: string;
}

export interface ModuleInfo {
  readonly name: string;
  readonly address: string;
  readonly codeHash: string;
  /** Null if no one can change the module. */
  readonly admin: string | null;
}

export interface Deployment {
  /** The module is named `<this module>/<label>`. */
  readonly label: string;
  readonly codeHash: string;
  /** For its `init`. */
  readonly args?: unknown;
  readonly funds?: readonly Coin[];
  /** The default is this module, and `null` is no one. */
  readonly admin?: string | null;
  /** The default is the fastest that this module may use for that code. */
  readonly engine?: 'interpreter' | 'jit';
}

export interface ScheduledCall {
  /** A block time, in nanoseconds. */
  readonly at: bigint;
  /** One of this module's `execute` methods. Its `ctx.caller` will be this module. */
  readonly method: string;
  readonly args?: unknown;
  /** With the loading of this module. The default is 1,000,000, and the most is a tenth of a block's gas. */
  readonly gas?: number | bigint;
}

export interface QueryContext {
  /** The address of the calling account or module; the relayer's in a callback; empty in an outside query. */
  readonly sender: string;
  /** The name of the calling module, if a module is calling. */
  readonly caller: string | undefined;
  readonly self: { readonly name: string; readonly address: string };
  /** `time` is in nanoseconds. */
  readonly block: { readonly chainId: string; readonly height: bigint; readonly time: bigint };
  readonly store: ReadonlyStore;
  readonly caps: ReadonlyCapabilities;
  readonly ports: {
    /** A port that this module has bound or adopted. Throws NOT_PERMITTED for any other. */
    get(id: string): Port;
  };
  readonly clients: {
    /** Any light client of this chain, to read. Throws CLIENT_NOT_FOUND. */
    get(id: string): Client;
  };
  readonly packets: {
    /** Undefined while it is in flight, and for one that no module has watched. */
    settlement(packet: SentPacket): Settlement | undefined;
  };
  readonly bank: ReadonlyBank;
  readonly accounts: {
    /** The address of one of this module's accounts. With no label, its own. */
    address(label?: AccountLabel): string;
  };
  readonly crypto: Crypto;
  readonly codec: Codec;
  query<Definition, Method extends keyof Queryable<Definition> & string>(
    module: ModuleName<Definition>,
    method: Method,
    ...rest: Rest<Queryable<Definition>[Method], QueryOptions>
  ): ResultOf<Queryable<Definition>[Method]>;
  query<Result = unknown>(module: PlainName, method: string, args?: unknown, options?: QueryOptions): Result;
  /** What a scheduled call or a flow's timer with this gas costs now: any one of these coins. Empty with no fee floor. */
  scheduleFee(gas?: number | bigint): Coin[];
  /** Undefined if there is no such module, or it has been removed. */
  moduleInfo(module: string | { readonly address: string }): ModuleInfo | undefined;
  /** Throws CONNECTION_NOT_FOUND. */
  connectionInfo(connection: string): ConnectionInfo;
  /** The address that a module of this name has, or would have. */
  addressOf(module: string): string;
  /** Whether this is a well-formed address of this chain, in its one lower-case spelling. */
  isAddress(text: unknown): boolean;
}

export interface Context extends QueryContext {
  /** What was sent with this call. It is already in this module's account. */
  readonly funds: readonly Coin[];
  readonly store: Store;
  readonly caps: Capabilities;
  readonly ports: QueryContext['ports'] & { bind(id: string): Port };
  readonly packets: QueryContext['packets'] & {
    /** Has the chain keep how a packet in flight ends. With no sequence it is the last one sent. Gives the sequence. */
    watch(packet: Omit<SentPacket, 'sequence'> & { readonly sequence?: bigint | undefined }): bigint;
  };
  readonly bank: Bank;
  readonly accounts: QueryContext['accounts'] & { get(label?: AccountLabel): Account };
  /** The callee's failure rolls the callee back and throws an error with its `code`. */
  call<Definition, Method extends keyof Callable<Definition> & string>(
    module: ModuleName<Definition>,
    method: Method,
    ...rest: Rest<Callable<Definition>[Method], CallOptions>
  ): ResultOf<Callable<Definition>[Method]>;
  call<Result = unknown>(module: PlainName, method: string, args?: unknown, options?: CallOptions): Result;
  /**
   * Queues a call for when the outermost call has returned, or the nearest call that has a gas cap. If it fails, so
   * does that call. It is the way back into a module that is on the stack.
   */
  after<Definition, Method extends keyof Callable<Definition> & string>(
    module: ModuleName<Definition>,
    method: Method,
    ...rest: Rest<Callable<Definition>[Method], AfterOptions>
  ): void;
  after(module: PlainName, method: string, args?: unknown, options?: AfterOptions): void;
  /** A new module of stored code, under the chain's policy as it applies to this module's address. */
  deploy(deployment: Deployment): ModuleInfo;
  /** For the first block from that time that has room. This module's account pays ahead, at the chain's floor. */
  schedule(call: ScheduledCall): bigint;
  /** Takes what `schedule` gave, and refunds the fee. False if this module has no such call waiting. */
  unschedule(id: bigint): boolean;
  /**
   * Resumes the flow of `module` that waits for `key` from this module, once the outermost call has returned. False if
   * none does. The flow's failure is not this call's.
   */
  answer(module: string, key: string, value: unknown): boolean;
  /** The event's type on chain is `module-<type>`, and its attribute `_module` names this module. */
  emit(type: string, attributes?: Readonly<Record<string, string | number | bigint | boolean>>): void;
}
