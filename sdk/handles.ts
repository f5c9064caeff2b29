// The types of handles. Each is opaque: only the host makes one, and it checks every use again.
import type { Ack } from './ack.ts';
import type { HandleKind } from './contract/protocol.ts';

export interface Coin {
  readonly denom: string;
  readonly amount: bigint;
}

export interface Height {
  readonly revisionNumber: bigint;
  readonly revisionHeight: bigint;
}

/** `keep` lets a holder claim the handle. `pass` lets it hand the handle to another module. */
type CommonRight = 'keep' | 'pass';

export interface Limits<Right extends string = string> {
  /** The rights to leave it. Without this it keeps all, except a port's `adopt` and `release`. */
  readonly rights?: readonly (Right | CommonRight)[];
  /** How often it may be used. Each use also counts against every handle that it derives from. */
  readonly uses?: number | bigint;
  /** The block time, in nanoseconds, from which it is dead. */
  readonly expires?: bigint;
}

export interface BankLimits extends Limits<BankRight> {
  readonly denoms?: readonly string[];
  /** The most that it may move in all. Needs exactly one denomination. */
  readonly amount?: bigint;
}

export interface AccountLimits extends Limits<'submit'> {
  /** The type URLs of the messages that it may submit. Each message is one of its `uses`. */
  readonly messages?: readonly string[];
}

/** What a handle allows now, with the limits of all that it derives from. */
export interface HandleInfo {
  /** Such as `port/ping/channel-0` or `account/treasury`. */
  readonly resource: string;
  readonly rights: readonly string[];
  /** False once it is revoked, used up or expired. */
  readonly live: boolean;
  readonly uses: bigint | undefined;
  readonly expires: bigint | undefined;
  readonly denoms: readonly string[] | undefined;
  readonly amount: bigint | undefined;
  /** Only of an account. */
  readonly messages?: readonly string[] | undefined;
}

export interface Handle<Kind extends HandleKind = HandleKind, Narrowing = Limits<never>> {
  readonly kind: Kind;
  /** A narrower handle to lend, and the means to take it back. */
  attenuate(limits?: Narrowing): { readonly handle: HandleOfKind<Kind>; readonly revoker: Revoker };
  inspect(): HandleInfo;
}

export interface Revoker extends Handle<'revoker', Limits<'revoke'>> {
  /** Kills the handle that came with this revoker, and all that derive from it. */
  revoke(): void;
}

/** A capability that a module made with `ctx.caps.create`. What it means is up to that module. */
export interface Capability extends Handle<'custom', Limits> {
  /** Counts one use. Throws unless the handle is live and has the right, if one is given. */
  use(right?: string): void;
}

export type ChannelOrder = 'ordered' | 'unordered';
type ChannelRight = 'send' | 'close' | 'acknowledge';

export interface RouteOptions {
  /** A light client whose counterparty is registered. */
  readonly client: string;
  readonly counterpartyPort: string;
  /** What the packets say that their data is. The default is `application/json`. */
  readonly encoding?: string | undefined;
  /** The default is the module's `ibc.version`. */
  readonly version?: string | undefined;
}

export interface Port extends Handle<'port', Limits<ChannelRight | 'open' | 'adopt' | 'release'>> {
  readonly id: string;
  /** One of its channels, with this handle's rights and limits. */
  channel(id: string): Channel;
  /** Begins a handshake, which a relayer finishes. */
  openChannel(options: {
    readonly connection: string;
    readonly counterpartyPort: string;
    readonly version: string;
    readonly order?: ChannelOrder;
  }): Channel;
  /** A channel over IBC v2, which needs no handshake. Only the port's holder can make one, and may lend it. */
  route(options: RouteOptions): Channel;
  /** Moves the port and its channels to the calling module. Every earlier handle dies. */
  adopt(): Port;
  /** Unbinds the port. Refused while a channel is open or a packet is in flight. */
  release(): void;
}

/** A route is open and unordered, has no connection, and has the two clients' ids for its channel ids. */
export interface ChannelInfo {
  readonly portId: string;
  readonly channelId: string;
  readonly state: 'init' | 'tryopen' | 'open' | 'closed';
  readonly order: ChannelOrder;
  readonly version: string;
  readonly connectionId: string;
  readonly counterpartyPortId: string;
  /** Empty until the other end has answered. */
  readonly counterpartyChannelId: string;
  /** The light client that vouches for the other end. */
  readonly clientId: string;
  /** Only what the client's creator says, so trust it as far as `clientId`. Empty for a client that names no chain. */
  readonly counterpartyChainId: string;
  /** Only a route has one. */
  readonly encoding?: string;
}

export interface Channel extends Handle<'channel', Limits<ChannelRight>> {
  readonly id: string;
  info(): ChannelInfo;
  /**
   * Returns the packet's sequence. At least one timeout is needed; a timestamp is in nanoseconds. A route takes only a
   * timestamp, at most 24 hours ahead, and rounds it down to a second.
   */
  send(packet: {
    readonly data: Uint8Array;
    readonly timeoutTimestamp?: bigint;
    readonly timeoutHeight?: Height;
  }): bigint;
  close(): void;
  /** The means to answer one packet for which `onRecvPacket` returns `ack.defer()`. */
  pendingAck(sequence: bigint): PendingAck;
}

export interface PendingAck extends Handle<'pendingAck', Limits<'acknowledge'>> {
  /** Works once. An error ack written here undoes nothing: the receive is long committed. */
  write(acknowledgement: Ack): void;
}

type BankRight = 'send' | 'mint' | 'burn' | 'escrow' | 'unescrow' | 'metadata';

/** What wallets show for a token. */
export interface TokenMetadata {
  readonly name: string;
  readonly symbol: string;
  /** One `symbol` is ten to this power of the denomination. The default is 0. */
  readonly decimals?: number;
  readonly description?: string;
  readonly uri?: string;
  readonly uriHash?: string;
}

/** A module's account has the right `send`. The others come from `ctx.bank.issue` or an operator's grant. */
export interface BankHandle extends Handle<'bank', BankLimits> {
  /** Undefined unless it is for exactly one. */
  readonly denom: string | undefined;
  send(to: string, coin: Coin): void;
  mint(to: string, coin: Coin): void;
  /** From the account of the module that calls it. A grant burns only funds that were sent with this call. */
  burn(coin: Coin): void;
  setMetadata(metadata: TokenMetadata): void;
  /** Moves part of the funds that were sent with this call to a channel's escrow account. */
  escrow(channel: string, coin: Coin): void;
  unescrow(channel: string, to: string, coin: Coin): void;
}

export interface ChainMessage {
  readonly typeUrl: string;
  /** Encoded, or an object with CosmJS's field names. A coin's amount may be a bigint, and `args` any value. */
  readonly value: Uint8Array | object;
}

/** A message in protobuf's JSON, exactly as the Cosmos SDK writes it: names in snake case, and every field there. */
export interface JsonMessage {
  readonly '@type': string;
  readonly [field: string]: unknown;
}

export interface MessageResponse {
  readonly typeUrl: string;
  readonly value: Uint8Array;
  /** `value`, decoded. */
  readonly fields: Readonly<Record<string, unknown>>;
}

/** Signs for one address, as a key would. */
export interface Account extends Handle<'account', AccountLimits> {
  readonly address: string;
  /** Runs the messages now, all or none. The signer of each must be `address`. */
  submit(messages: readonly (ChainMessage | JsonMessage)[]): MessageResponse[];
  /** The same, queued as by `ctx.after`. It is how a module upgrades itself. */
  submitAfter(messages: readonly (ChainMessage | JsonMessage)[]): void;
}

export type ClientStatus = 'Active' | 'Frozen' | 'Expired' | 'Unknown';

export interface KeyClaim {
  readonly height: Height;
  /** Outermost first, such as `['bank', key]`. Text stands for its UTF-8 bytes. */
  readonly path: readonly (string | Uint8Array)[];
  readonly proof: Uint8Array;
  /** How long the client must have had that height, in nanoseconds and in blocks. */
  readonly delayTime?: bigint;
  readonly delayBlocks?: bigint;
}

/**
 * Read access to one light client. Anyone can create a client and call it any chain's, so trust only an id that
 * you were given by someone you trust. Each `verify…` throws unless the client is Active and the proof holds.
 */
export interface Client extends Handle<'client', Limits<'verify'>> {
  readonly id: string;
  status(): ClientStatus;
  latestHeight(): Height;
  /** The other chain's time at a height that the client has, in nanoseconds. */
  timestampAt(height: Height): bigint;
  verifyMembership(claim: KeyClaim & { readonly value: Uint8Array }): void;
  verifyNonMembership(claim: KeyClaim): void;
  /**
   * For a Celestia client: the whole blob was published. `proof` is an encoded BlobProof. `start` is the place of
   * its first share in the block, so a height and a start name one publication.
   */
  verifyBlob(blob: {
    readonly namespace: Uint8Array;
    readonly data: Uint8Array;
    /** The 20-byte account in a blob of share version 1. */
    readonly signer?: Uint8Array | undefined;
    readonly proof: Uint8Array;
  }): { readonly height: bigint; readonly start: number; readonly count: number };
  /** For a Celestia client: every share that one block has in a namespace, which may be none. */
  verifyNamespace(claim: { readonly namespace: Uint8Array; readonly proof: Uint8Array }): {
    readonly height: bigint;
    readonly shares: Uint8Array[];
  };
}

interface HandlesByKind {
  custom: Capability;
  revoker: Revoker;
  port: Port;
  channel: Channel;
  pendingAck: PendingAck;
  bank: BankHandle;
  client: Client;
  account: Account;
}

export type HandleOfKind<Kind extends HandleKind> = HandlesByKind[Kind];
/** Any handle. Its `kind` tells which. */
export type AnyHandle = HandleOfKind<HandleKind>;
