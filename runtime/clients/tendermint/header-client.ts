import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { Input, MessageType } from '../../codec/protobuf.ts';
import { derived } from '../../codec/frozen.ts';
import type { Any, Height } from '../../codec/schemas/base.ts';
import type { Header, Misbehaviour } from '../../codec/schemas/tendermint-client.ts';
import type { Header as BlockHeader } from '../../codec/schemas/tendermint.ts';
import { toNanoseconds } from '../../codec/time.ts';
import { clientErrors } from '../../ibc/client/errors.ts';
import type {
  Client,
  ClientStatus,
  LightClient,
  MembershipClaim,
  NonMembershipClaim,
} from '../../ibc/client/light-client.ts';
import { ZERO_HEIGHT, compareHeights, isZeroHeight } from '../../ibc/height.ts';
import type { Context } from '../../store/context.ts';
import { History, type ConsensusCodec, type HeightClaim } from '../history.ts';
import { CLIENT_PRICES } from '../prices.ts';
import { tendermintErrors } from './errors.ts';
import type { LightBlock } from './light-block.ts';
import { checkCommonState, checkConsensus, rulesOf, type CommonState, type Consensus } from './states.ts';
import { verifyEvidenceHeader, verifyHeader } from './verifier.ts';

const FROZEN_HEIGHT: Height = { revisionNumber: 0n, revisionHeight: 1n };
const MAX_CLIENT_STATE_SIZE = 8192;

/** How one type of client writes the states and messages that they all share. */
export interface HeaderFormat<State> {
  readonly type: string;
  readonly clientState: MessageType<State>;
  readonly consensusState: ConsensusCodec<Consensus>;
  readonly header: MessageType<Header>;
  readonly misbehaviour: MessageType<Misbehaviour>;
  /** The hash in a block's header that proofs are checked against. */
  rootOf(header: BlockHeader): Uint8Array;
}

type Verified = { readonly height: Height; readonly consensus: Consensus } | 'evidence';

/** A client that follows a CometBFT chain's headers. A subclass says what can be proved against them. */
export abstract class HeaderClient<State extends CommonState> implements LightClient<Verified> {
  readonly type: string;
  readonly clientStateTypeUrl: string;
  readonly #format: HeaderFormat<State>;
  readonly #decodeState: (stored: Any) => State;
  readonly #storedConsensus: ConsensusCodec<Consensus>;

  constructor(format: HeaderFormat<State>) {
    this.type = format.type;
    this.clientStateTypeUrl = format.clientState.typeUrl;
    this.#format = format;
    this.#decodeState = derived(({ value }) => format.clientState.decode(value));
    this.#storedConsensus = { ...format.consensusState, unpack: derived(format.consensusState.unpack) };
  }

  abstract verifyMembership(client: Client, claim: MembershipClaim): void;
  abstract verifyNonMembership(client: Client, claim: NonMembershipClaim): void;

  validate(context: Context, clientState: Any, consensusState: Any | undefined): void {
    this.checkState(this.readState(context, clientState));
    if (consensusState) checkConsensus(this.readConsensus(context, consensusState));
  }

  initialize(client: Client, clientState: Any, consensusState: Any): void {
    const state = this.readState(client.context, clientState);
    const consensus = this.readConsensus(client.context, consensusState);
    if (consensus.root.length === 0) fail(clientErrors.INVALID_CONSENSUS_STATE, 'the root is empty');
    this.setState(client, state);
    this.history(client).add(state.latestHeight, consensus);
  }

  chainId(client: Client): string {
    return this.state(client).chainId;
  }

  status(client: Client): ClientStatus {
    const state = this.state(client);
    if (!isZeroHeight(state.frozenHeight)) return 'Frozen';
    const period = toNanoseconds(state.trustingPeriod);
    return this.history(client).hasExpired(state.latestHeight, period) ? 'Expired' : 'Active';
  }

  latestHeight(client: Client): Height {
    return this.state(client).latestHeight;
  }

  timestampAt(client: Client, height: Height): bigint {
    return toNanoseconds(this.history(client).trusted(height).timestamp);
  }

  verifyClientMessage(client: Client, message: Any): Verified {
    const format = this.#format;
    client.context.gas.consume(message.value.length * CLIENT_PRICES.messageByte, 'a client message');
    if (message.typeUrl === format.misbehaviour.typeUrl) {
      this.#verifyEvidence(client, format.misbehaviour.unpack(message, { strict: true }));
      return 'evidence';
    }
    const { header, height } = this.#verify(
      client,
      format.header.unpack(message, { strict: true }),
      verifyHeader,
    );
    const { time: timestamp, nextValidatorsHash } = header;
    return { height, consensus: { timestamp, root: format.rootOf(header), nextValidatorsHash } };
  }

  checkForMisbehaviour(client: Client, message: Verified): boolean {
    return message === 'evidence' || this.history(client).conflicts(message.height, message.consensus);
  }

  updateState(client: Client, message: Verified): Height[] {
    if (message === 'evidence') return [];
    const { height, consensus } = message;
    const state = this.state(client);
    const history = this.history(client);
    history.prune(toNanoseconds(state.trustingPeriod), 1);
    // A repeated header must not start the delay period again.
    if (history.find(height)) return [height];
    if (compareHeights(height, state.latestHeight) > 0)
      this.setState(client, { ...state, latestHeight: height });
    history.add(height, consensus);
    return [height];
  }

  updateStateOnMisbehaviour(client: Client): void {
    this.setState(client, { ...this.state(client), frozenHeight: FROZEN_HEIGHT });
  }

  pruneExpired(client: Client, limit: number): number {
    return this.history(client).prune(toNanoseconds(this.state(client).trustingPeriod), limit);
  }

  checkImported(client: Client): void {
    this.history(client).checkComplete();
  }

  recover(subject: Client, substitute: Client): void {
    const replacement = this.state(substitute);
    const { chainId, trustingPeriod, latestHeight } = replacement;
    const recovered = {
      ...this.state(subject),
      chainId,
      trustingPeriod,
      latestHeight,
      frozenHeight: ZERO_HEIGHT,
    };
    if (
      !equalBytes(
        this.#pack(this.comparable(recovered)).value,
        this.#pack(this.comparable(replacement)).value,
      )
    ) {
      fail(
        clientErrors.INVALID_SUBSTITUTE,
        'the substitute may differ only in its chain id, trusting period and heights',
      );
    }
    this.history(subject).copy(this.history(substitute), latestHeight);
    if (this.status(subject) === 'Frozen') this.history(subject).distrustBelow(latestHeight);
    this.setState(subject, recovered);
  }

  protected checkState(state: State): void {
    checkCommonState(state);
  }

  /** The state without the fields that have no effect, which a substitute need not match. */
  protected comparable(state: State): State {
    return state;
  }

  protected rootFor(client: Client, state: State, claim: HeightClaim): Uint8Array {
    return this.history(client).forClaim(state.latestHeight, claim).root;
  }

  protected history(client: Client): History<Consensus> {
    return new History(client, this.#storedConsensus);
  }

  protected state({ context, store }: Client): State {
    const packed = store.getClientState() as Any;
    context.gas.consume(packed.value.length * CLIENT_PRICES.storedByte, 'a client state');
    return this.#decodeState(packed);
  }

  protected setState(client: Client, state: State): void {
    client.store.setClientState(this.#pack(state));
  }

  /** Decodes a client state that came from outside. */
  protected readState(context: Context, packed: Any): State {
    if (packed.value.length > MAX_CLIENT_STATE_SIZE) {
      fail(clientErrors.INVALID_CLIENT, `the client state is longer than ${MAX_CLIENT_STATE_SIZE} bytes`);
    }
    context.gas.consume(packed.value.length * CLIENT_PRICES.messageByte, 'a client state');
    return this.#format.clientState.unpack(packed, { strict: true });
  }

  protected readConsensus(context: Context, packed: Any): Consensus {
    context.gas.consume(packed.value.length * CLIENT_PRICES.messageByte, 'a consensus state');
    return this.#format.consensusState.unpack(packed);
  }

  #pack(state: State): Any {
    return this.#format.clientState.pack(state as Input<State>);
  }

  #verify(client: Client, header: Header | undefined, verify: typeof verifyHeader): LightBlock {
    if (!header) fail(tendermintErrors.INVALID_HEADER, 'misbehaviour needs two headers');
    const { gas, block } = client.context;
    const { timestamp, nextValidatorsHash } = this.history(client).trusted(header.trustedHeight);
    const trusted = { time: toNanoseconds(timestamp), nextValidatorsHash };
    return verify(gas, rulesOf(this.state(client)), trusted, header, block.time);
  }

  #verifyEvidence(client: Client, { header1, header2 }: Misbehaviour): void {
    const higher = this.#verify(client, header1, verifyEvidenceHeader);
    const lower = this.#verify(client, header2, verifyEvidenceHeader);
    const order = compareHeights(higher.height, lower.height);
    const refuse = (reason: string): never => fail(clientErrors.INVALID_MISBEHAVIOUR, reason);
    if (higher.header.chainId !== lower.header.chainId) refuse('the two headers are of different chains');
    if (order < 0) refuse('the first header must not be below the second');
    if (order === 0 && equalBytes(higher.commit.blockId.hash, lower.commit.blockId.hash)) {
      refuse('the two headers are of the same block');
    }
    if (order > 0 && higher.time > lower.time)
      refuse('the two headers are in order of time, and so do not conflict');
  }
}
