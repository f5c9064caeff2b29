// What the explorer's server tells its page. The two ship together, so none of this is a public interface.
// Heights, sequences and amounts are decimal text, and times are RFC 3339.

export interface Page<Item> {
  readonly items: readonly Item[];
  /** The `cursor` of the next page, if there is one. */
  readonly next: string | undefined;
}

/** A decoded message or value, or a part of one. */
export interface Field {
  readonly name: string;
  readonly text: string;
  readonly link?: Link | undefined;
  readonly children?: readonly Field[] | undefined;
}

export type Link =
  | { readonly page: 'block'; readonly height: string }
  | { readonly page: 'transaction'; readonly hash: string }
  | { readonly page: 'transactions'; readonly sender: string }
  | { readonly page: 'module'; readonly name: string }
  | { readonly page: 'authority'; readonly resource: string }
  | { readonly page: 'client'; readonly id: string }
  | ({ readonly page: 'channel' } & End)
  | ({ readonly page: 'packet' } & PacketName);

export interface Flow extends Readonly<Record<'id' | 'name' | 'status' | 'sender' | 'startHeight', string>> {
  readonly wait:
    | (Readonly<Record<'kind' | 'label' | 'source', string>> & {
        readonly link: Link | undefined;
        readonly deadline: string | undefined;
      })
    | undefined;
  readonly error: Problem | undefined;
}

export interface Status {
  readonly chainId: string;
  readonly height: string;
  readonly time: string;
  readonly isCatchingUp: boolean;
}

export interface Block {
  readonly height: string;
  readonly hash: string;
  readonly time: string;
  readonly transactions: number;
  readonly bytes: number;
  readonly proposer: string;
  readonly previousAppHash: string;
}

/** Where something happened. */
export interface Moment {
  readonly hash: string;
  readonly height: string;
  /** Undefined if the block has been pruned. */
  readonly time: string | undefined;
}

export interface TransactionSummary extends Moment {
  /** The code of its failure, such as `OUT_OF_GAS`. */
  readonly failure: string | undefined;
  /** The first few messages, in a few words each. */
  readonly actions: readonly string[];
  readonly messageCount: number;
  readonly gasUsed: string;
}

export interface Trace {
  readonly kind: string;
  readonly name: string;
  /** With that of its children. */
  readonly gas: number;
  readonly failure: string | undefined;
  readonly isRolledBack: boolean;
  readonly details: readonly Field[];
  readonly children: readonly Trace[];
}

export interface Transaction extends TransactionSummary {
  readonly cause: string;
  readonly log: string;
  readonly gasLimit: string;
  readonly fee: string;
  readonly payer: string;
  readonly memo: string;
  readonly eventCount: number;
  /** Undefined if the node did not record one. */
  readonly trace: Trace | undefined;
}

export interface Module {
  readonly name: string;
  readonly status: 'active' | 'paused' | 'removed';
  readonly pausedByAuthority: boolean;
  readonly address: string;
  readonly admin: string;
  readonly creator: string;
  readonly codeHash: string;
  readonly codeSize: number;
  /** The one that runs it now: `interpreter` or `jit`. */
  readonly engine: string;
}

export interface Client {
  readonly id: string;
  readonly chainId: string | undefined;
  /** In lower case: `active`, `expired`, `frozen` and so on. */
  readonly status: string;
  readonly latestHeight: string | undefined;
  /** The time of the latest header that it has verified. */
  readonly updated: string | undefined;
  /** Undefined for a client that never expires. Seconds are counted from this chain's latest block. */
  readonly expiry:
    { readonly time: string; readonly secondsLeft: number; readonly period: number } | undefined;
}

export interface End {
  readonly port: string;
  readonly channel: string;
}

/** Or, with no connection, a port's routes of IBC v2 over the client that `channel` names. */
export interface Channel extends End {
  readonly state: string;
  readonly order: string;
  readonly version: string;
  readonly counterparty: End;
  readonly connection: string;
  readonly client: Client;
  /** Undefined once its port has been released. */
  readonly module: string | undefined;
  readonly sent: string;
  readonly inFlight: { readonly count: number; readonly isMore: boolean };
}

export type Direction = 'sent' | 'received';

/** By this chain's end of the channel. */
export interface PacketName extends End {
  readonly direction: Direction;
  readonly sequence: string;
}

/** `settled` is for a packet whose end is in a block that this node no longer has, or whose ack a module relayed. */
export type PacketStatus =
  'in flight' | 'awaiting ack' | 'acknowledged' | 'refused' | 'timed out' | 'settled';

export interface Packet extends PacketName, Moment {
  readonly counterparty: End;
  readonly status: PacketStatus;
  readonly bytes: number;
}

export interface Step {
  readonly title: string;
  readonly place: 'here' | 'there';
  readonly state: 'done' | 'failed' | 'waiting' | 'unseen';
  readonly note: string;
  readonly moment?: Moment | undefined;
  readonly fields?: readonly Field[] | undefined;
  readonly log?: string | undefined;
}

export interface Journey {
  readonly packet: Packet;
  readonly counterpartyChain: string | undefined;
  readonly timeout: string;
  /** Only a packet of IBC v2 has these two. */
  readonly version: string | undefined;
  readonly encoding: string | undefined;
  readonly data: string;
  readonly steps: readonly Step[];
}

/** A packet and those that continue it, on this chain and others. */
export interface Hops {
  readonly hops: readonly {
    readonly from: string | undefined;
    readonly to: string | undefined;
    readonly sourcePort: string;
    readonly sourceChannel: string;
    readonly sequence: string;
    readonly status: 'in flight' | 'awaiting ack' | 'success' | 'error' | 'timeout' | 'unknown';
    readonly cause: string | undefined;
  }[];
  readonly failure: { readonly chainId: string | undefined; readonly cause: string } | undefined;
  /** Chains on the way of which no node is known. */
  readonly unseen: readonly string[];
  readonly silentPeers: number;
}

/** One module's hold on one capability. Through `source` these form a tree for each resource. */
export interface Hold {
  readonly key: string;
  readonly module: string;
  /** The module's name for it. Undefined if it only issued others from it, and does not hold it now. */
  readonly name: string | undefined;
  readonly resource: string;
  /** The resource at the top of its tree, such as the port of a channel. */
  readonly root: string;
  /** The key of the hold that it comes from. Undefined if it comes from the chain, or is the module's own making. */
  readonly source: string | undefined;
  readonly rights: readonly string[];
  /** In words, with its ancestors' limits counted in. */
  readonly limits: readonly string[];
  /** `live`, `revoked`, `used up`, `expired` or `deleted`; or `paused`, while its holder or a lender is. */
  readonly status: string;
  /** The modules that hold a live revoker for this very capability. */
  readonly revokers: readonly string[];
}

export interface Authority {
  readonly holds: readonly Hold[];
  /** False if there may be more than this of what was asked for. */
  readonly isComplete: boolean;
}

export interface Coin {
  readonly denom: string;
  readonly amount: string;
}

/** Coins that an account was given. */
export interface Incoming extends Moment {
  readonly kind: 'send' | 'mint' | 'fee' | 'IBC transfer' | 'refund';
  /** Of another chain if the kind is `IBC transfer`, and empty if no one sent them. */
  readonly from: string;
  readonly coins: readonly Coin[];
  /** The packet whose arrival, ack or timeout brought them. */
  readonly packet: Link | undefined;
}

export interface Validator {
  readonly address: string;
  readonly publicKey: string;
  readonly power: string;
  /** Of all the power, from 0 to 1. */
  readonly share: number;
  readonly hasSigned: boolean;
  readonly proposed: number;
}

export interface Upgrade extends Readonly<Record<'name' | 'height' | 'info' | 'blocksLeft', string>> {
  /** At the pace of the latest blocks. */
  readonly secondsLeft: number | undefined;
}

export interface ChainParameters {
  readonly chainId: string;
  readonly addressPrefix: string;
  readonly denom: string;
  readonly format: number;
  readonly priceVersion: number;
  readonly authority: string;
  readonly pendingAuthority: string;
  readonly feeCollector: string;
  readonly unbondingSeconds: number;
  readonly maxBlockGas: string;
  readonly maxBlockBytes: number;
  readonly evidence: { readonly blocks: string; readonly seconds: number } | undefined;
  readonly gasPriceFloor: string;
  /** What this node asks. */
  readonly minimumGasPrice: string;
  readonly priceMultipliers: readonly { readonly group: string; readonly factor: string }[];
  readonly deployers: string;
  readonly deployerAddresses: readonly string[];
  readonly jitAddresses: readonly string[];
  readonly upgrade: Upgrade | undefined;
}

/** By the path after `api/`. */
export interface Answers {
  status: Status;
  search: readonly { readonly label: string; readonly link: Link }[];
  blocks: Page<Block>;
  block: Block;
  transactions: Page<TransactionSummary>;
  transaction: Transaction;
  messages: Page<Field>;
  events: Page<Field>;
  modules: Page<Module>;
  module: Module;
  /** Each is a `MethodDescription` in JSON, exactly as the module gave it: the page must reveal what it shows of it. */
  methods: Page<string>;
  balances: Page<Coin>;
  incoming: Page<Incoming>;
  source: Page<{ readonly line: number; readonly text: string }>;
  flows: Page<Flow>;
  flow: Flow & {
    readonly codeHash: string;
    readonly endHeight: string | undefined;
    readonly funds: string;
    /** Its argument, or once it has ended its result. */
    readonly values: readonly Field[];
    readonly steps: readonly (Readonly<Record<'kind' | 'label' | 'height' | 'outcome', string>> & {
      readonly fields: readonly Field[];
    })[];
  };
  waitingCalls: Page<Readonly<Record<'id' | 'time' | 'method' | 'gas' | 'fee', string>>>;
  scheduledRuns: Page<
    Readonly<Record<'module' | 'method' | 'gasUsed' | 'cause', string>> & {
      readonly failure: string | undefined;
      readonly trace: Trace | undefined;
    }
  >;
  clients: Page<Client>;
  client: Client & {
    readonly state: readonly Field[];
    /** Empty if none is recorded. */
    readonly creator: string;
    /** Its counterparty for IBC v2. */
    readonly counterparty: string | undefined;
    /** Empty if anyone may relay. */
    readonly relayers: readonly string[];
  };
  channels: Page<Channel>;
  channel: Channel;
  routes: Page<Channel>;
  packets: Page<Packet>;
  packet: Journey;
  hops: Hops;
  authority: Authority;
  validators: {
    readonly validators: readonly Validator[];
    readonly totalPower: string;
    /** The block of which `hasSigned` speaks. */
    readonly signedHeight: string | undefined;
    /** How many of the latest blocks `proposed` is out of. */
    readonly blocksCounted: number;
  };
  parameters: ChainParameters;
  /** What a wallet must be told of this node. */
  wallet: { readonly rpc: string | undefined; readonly rest: string | undefined; readonly gasPrice: string };
}

/** Sent with a status of 400 or more. */
export interface Problem {
  readonly code: string;
  readonly message: string;
}
