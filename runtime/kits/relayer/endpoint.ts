import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { Input, MessageType } from '../../codec/protobuf.ts';
import { Any, type Height } from '../../codec/schemas/base.ts';
import { Channel } from '../../codec/schemas/ibc-channel.ts';
import { MsgCreateClient, MsgUpdateClient } from '../../codec/schemas/ibc-client.ts';
import { ConnectionEnd } from '../../codec/schemas/ibc-connection.ts';
import { ClientState, ConsensusState, Header } from '../../codec/schemas/tendermint-client.ts';
import { SECOND, toDuration, toNanoseconds } from '../../codec/time.ts';
import { CLIENT_STATE_KEY, consensusStateKey, IBC_STORE } from '../../ibc/client/client-store.ts';
import { SDK_PROOF_SPECS } from '../../ibc/commitment/index.ts';
import { EXPECTED_BLOCK_TIME } from '../../ibc/connection/remote.ts';
import { ownHeight } from '../../ibc/height.ts';
import { channelKey, connectionKey, type ChannelName } from '../../ibc/keys.ts';
import { attributeOf } from '../../node/remote/history.ts';
import type { Key } from '../../store/types.ts';
import { requireSuccess, type Message, type TransactionResult } from '../transactions.ts';
import type { Dialect, Proven, RelayedChain, Signer } from './chain.ts';
import { headersTo } from './headers.ts';

/** Clocks further apart than this are brought together, as real chains' are by real time. */
const CLOCK_TOLERANCE = 10n * SECOND;
const MAX_CLOCK_DRIFT = 60n * SECOND;
const OUR_DIALECT: Dialect = { store: IBC_STORE, proofSpecs: SDK_PROOF_SPECS, checksClients: false };

export interface RelayOptions {
  readonly gasLimit?: bigint | undefined;
}

/** Proves a key of the other chain, as of the header that comes with the message. */
export type Prover = (key: Key) => Uint8Array | Promise<Uint8Array>;

/** Gives the fields of a message, whose proofs may still be on their way. `read` proves from any store. */
type Builder<Fields> = (
  prove: Prover,
  proofHeight: Height,
  read: (store: string, key: Key) => Promise<Proven>,
) => { readonly [Name in keyof Fields]: Fields[Name] | Promise<Fields[Name]> };

/** A message that awaits its proofs, and the end that is to send it. */
export interface Draft {
  readonly end: Endpoint;
  readonly type: MessageType<unknown>;
  readonly build: Builder<object>;
  /** How long the client must have had the header. */
  readonly delay: bigint;
}

/** The other chain's state at one height. */
export interface View {
  /** These must run before anything that is proved. */
  readonly updates: readonly Message[];
  complete(draft: Pick<Draft, 'type' | 'build'>): Promise<Message>;
}

export const dialectOf = (chain: RelayedChain): Dialect => chain.dialect ?? OUR_DIALECT;

export const submitDraft = (
  { end, type, build, delay }: Draft,
  options?: RelayOptions,
): Promise<TransactionResult> => end.submitProven(type as MessageType<object>, build, { ...options, delay });

/** The identifier that a transaction has made. If it failed, that is thrown. */
export function madeBy(result: TransactionResult, step: string, type: string, name: string): string {
  const event = requireSuccess(result, step).events.find((each) => each.type === type);
  return (event && attributeOf(event, name)) ?? fail('NOT_FOUND', `${step} gave no ${name}`);
}

/** One chain as the relayer sees it: its client of the other chain, and its end of the connection if there is one. */
export class Endpoint {
  readonly chain: RelayedChain;
  readonly #remote: RelayedChain;
  readonly #relayer: Signer;
  clientId: string;
  connectionId: string;

  constructor(chain: RelayedChain, remote: RelayedChain, clientId = '', connectionId = '') {
    this.chain = chain;
    this.#remote = remote;
    this.#relayer = chain.accounts.at(-1) as Signer;
    this.clientId = clientId;
    this.connectionId = connectionId;
  }

  get relayer(): string {
    return this.#relayer.address;
  }

  read(key: Key): Promise<Uint8Array | undefined> {
    return this.chain.read(dialectOf(this.chain).store, key);
  }

  async channel(name: ChannelName): Promise<Channel | undefined> {
    const bytes = await this.read(channelKey(name));
    return bytes && Channel.decode(bytes);
  }

  async connection(): Promise<ConnectionEnd> {
    return ConnectionEnd.decode(await this.#require(connectionKey(this.connectionId)));
  }

  clientKey(key: Key): Key {
    return `clients/${this.clientId}/${key}`;
  }

  async matchClocks(): Promise<void> {
    const gap = this.#remote.time - this.chain.time;
    if (gap > CLOCK_TOLERANCE) await this.chain.advanceTime(gap);
    if (-gap > CLOCK_TOLERANCE) await this.#remote.advanceTime(-gap);
  }

  async createClient(): Promise<void> {
    await this.matchClocks();
    const remote = this.#remote;
    const latestHeight = ownHeight(remote);
    const { header } = await remote.signedHeader(latestHeight.revisionHeight);
    const unbonding = remote.unbondingPeriod;
    const clientState = ClientState.pack({
      chainId: remote.chainId,
      trustLevel: { numerator: 1n, denominator: 3n },
      trustingPeriod: toDuration((unbonding * 2n) / 3n),
      unbondingPeriod: toDuration(unbonding),
      maxClockDrift: toDuration(MAX_CLOCK_DRIFT),
      latestHeight,
      proofSpecs: dialectOf(remote).proofSpecs,
      upgradePath: ['upgrade', 'upgradedIBCState'],
    });
    const consensusState = ConsensusState.pack({
      timestamp: header?.time,
      root: { hash: header?.appHash },
      nextValidatorsHash: header?.nextValidatorsHash,
    });
    const result = await this.submit(MsgCreateClient, { clientState, consensusState });
    this.clientId = madeBy(result, 'creating a client', 'create_client', 'client_id');
  }

  /** Whether the client's latest state is one that the other chain had. Anyone can make a client under any chain's id. */
  async followsRemote(): Promise<boolean> {
    const { latestHeight } = await this.#clientState();
    const { root, nextValidatorsHash } = await this.#consensusState(latestHeight);
    const { header } = await this.#remote.signedHeader(latestHeight.revisionHeight);
    return (
      header !== undefined &&
      equalBytes(header.appHash, root.hash) &&
      equalBytes(header.nextValidatorsHash, nextValidatorsHash)
    );
  }

  /** Updates the client if, `ahead` from now, more than `percent` of its trusting period would be gone. Says if it did. */
  async keepClientAlive(ahead = 0n, percent = 75n): Promise<boolean> {
    const state = await this.#clientState();
    const { timestamp } = await this.#consensusState(state.latestHeight);
    const age = this.chain.time + ahead - toNanoseconds(timestamp);
    if (age * 100n <= toNanoseconds(state.trustingPeriod) * percent) return false;
    const { updates } = await this.view();
    if (updates.length > 0) requireSuccess(await this.send(updates), 'updating the client');
    return updates.length > 0;
  }

  draft<Request>(type: MessageType<Request>, build: NoInfer<Builder<Input<Request>>>, delay = 0n): Draft {
    return { end: this, type, build: build as Builder<object>, delay };
  }

  /** Of the other chain's present state, which takes one more of its blocks. */
  async view(): Promise<View> {
    const remote = this.#remote;
    await this.matchClocks();
    // The state after one block is committed to by the header of the next.
    let height = remote.height + 1n;
    await remote.nextBlock();
    const state = await this.#clientState();
    // Another relayer may have got there first.
    const trusted = state.latestHeight.revisionHeight;
    const isAhead = trusted >= height && trusted <= remote.height;
    if (isAhead) height = trusted;
    const updates = (isAhead ? [] : await headersTo(remote, state, height)).map((header) =>
      this.#signed(MsgUpdateClient, { clientId: this.clientId, clientMessage: Header.pack(header) }),
    );
    const read = async (store: string, key: Key): Promise<Proven> => remote.prove(store, key, height - 1n);
    const prove: Prover = async (key) => (await read(dialectOf(remote).store, key)).proof;
    const proofHeight = { ...ownHeight(remote), revisionHeight: height };
    const complete: View['complete'] = async ({ type, build }) => {
      const fields = Object.entries(build(prove, proofHeight, read)).map(async ([name, value]) => [
        name,
        await value,
      ]);
      return this.#signed(type, Object.fromEntries(await Promise.all(fields)));
    };
    return { updates, complete };
  }

  submit<Request>(
    type: MessageType<Request>,
    fields: NoInfer<Input<Request>>,
  ): Promise<TransactionResult<unknown[]>> {
    return this.send([this.#signed(type, fields as object)]);
  }

  /** Brings the client up to the other chain's present state, and submits a message with proofs of that state. */
  async submitProven<Request>(
    type: MessageType<Request>,
    build: NoInfer<Builder<Input<Request>>>,
    { gasLimit, delay = 0n }: RelayOptions & { readonly delay?: bigint } = {},
  ): Promise<TransactionResult<unknown[]>> {
    const { updates, complete } = await this.view();
    const message = await complete(this.draft(type, build));
    if (delay === 0n) return this.send([...updates, message], gasLimit);

    requireSuccess(await this.send(updates), 'updating the client');
    for (let left = delay; left > 0n; left -= EXPECTED_BLOCK_TIME)
      await this.chain.advanceTime(left < EXPECTED_BLOCK_TIME ? left : EXPECTED_BLOCK_TIME);
    return this.send([message], gasLimit);
  }

  send(messages: readonly Message[], gasLimit?: bigint): Promise<TransactionResult<unknown[]>> {
    return this.chain.submit(messages, { signer: this.#relayer, gasLimit });
  }

  async #require(key: Key): Promise<Uint8Array> {
    return (await this.read(key)) ?? fail('NOT_FOUND', `${this.chain.chainId} has no ${key}`);
  }

  async #clientState(): Promise<ClientState> {
    return ClientState.unpack(Any.decode(await this.#require(this.clientKey(CLIENT_STATE_KEY))));
  }

  async #consensusState(height: Height): Promise<ConsensusState> {
    return ConsensusState.unpack(Any.decode(await this.#require(this.clientKey(consensusStateKey(height)))));
  }

  #signed(type: MessageType<unknown>, fields: object): Message {
    return type.pack({ ...fields, signer: this.relayer } as never);
  }
}
