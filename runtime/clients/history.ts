// A client's consensus states, with ibc-go's metadata beside each:
//
//   consensusStates/<revision>-<height>/processedTime      this chain's time when it was stored, 8 bytes
//   consensusStates/<revision>-<height>/processedHeight    this chain's height then, as text
//   iterateConsensusStates<revision><height>               the state's key; 8 bytes each, so that heights sort
//   trustedFrom                                            not in ibc-go: where a frozen client was recovered
import { concatBytes, equalBytes, fromUint64Bytes, fromUtf8, toUint64Bytes, toUtf8 } from '../codec/bytes.ts';
import { fail } from '../codec/errors.ts';
import type { Any, Height, Timestamp } from '../codec/schemas/base.ts';
import { formatTime, toNanoseconds } from '../codec/time.ts';
import { CONSENSUS_STATES_PREFIX, consensusStateKey } from '../ibc/client/client-store.ts';
import { clientErrors } from '../ibc/client/errors.ts';
import type { Client, NonMembershipClaim } from '../ibc/client/light-client.ts';
import { readConsensusHeight } from '../ibc/client/listing.ts';
import { compareHeights, formatHeight, ownHeight, parseHeight } from '../ibc/height.ts';
import { PrefixStore } from '../store/prefix.ts';
import { fromKey, toKey, type Key, type Range } from '../store/types.ts';
import { CLIENT_PRICES } from './prices.ts';
import { tendermintErrors } from './tendermint/errors.ts';

export interface ConsensusCodec<Consensus> {
  readonly pack: (consensus: Consensus) => Any;
  readonly unpack: (packed: Any) => Consensus;
}

export type HeightClaim = Pick<NonMembershipClaim, 'height' | 'delayTime' | 'delayBlocks'>;

export function isExpired(time: bigint, trustingPeriod: bigint, now: bigint): boolean {
  return time + trustingPeriod <= now;
}

/** When a consensus state reached this chain. Delay periods run from here. */
interface Processed {
  readonly time: bigint;
  readonly height: Height;
}

const TRUSTED_FROM_KEY = 'trustedFrom';
const timeKey = (height: Height): Key => `${consensusStateKey(height)}/processedTime`;
const heightKey = (height: Height): Key => `${consensusStateKey(height)}/processedHeight`;
const orderKey = ({ revisionNumber, revisionHeight }: Height): Key =>
  toKey(concatBytes(toUint64Bytes(revisionNumber), toUint64Bytes(revisionHeight)));

export class History<Consensus extends { readonly timestamp: Timestamp }> {
  readonly #client: Client;
  readonly #codec: ConsensusCodec<Consensus>;
  readonly #order: PrefixStore;

  constructor(client: Client, codec: ConsensusCodec<Consensus>) {
    this.#client = client;
    this.#codec = codec;
    this.#order = new PrefixStore(client.store, 'iterateConsensusStates');
  }

  find(height: Height): Consensus | undefined {
    const packed = this.#client.store.getConsensusState(height);
    if (!packed) return undefined;
    this.#client.context.gas.consume(packed.value.length * CLIENT_PRICES.storedByte, 'a consensus state');
    return this.#codec.unpack(packed);
  }

  get(height: Height): Consensus {
    return (
      this.find(height) ??
      fail(
        clientErrors.CONSENSUS_STATE_NOT_FOUND,
        `client ${this.#client.id} has no consensus state at height ${formatHeight(height)}`,
      )
    );
  }

  /** A state that a proof or a header may rest on. */
  trusted(height: Height): Consensus {
    const bytes = this.#client.store.get(TRUSTED_FROM_KEY);
    const lowest = bytes && parseHeight(fromUtf8(bytes));
    if (lowest && compareHeights(height, lowest) < 0) {
      fail(
        clientErrors.CONSENSUS_STATE_NOT_FOUND,
        `client ${this.#client.id} was recovered at ${formatHeight(lowest)}, and trusts no state below that`,
      );
    }
    return this.get(height);
  }

  /** Any state that a client took in before it froze may be the forged one. */
  distrustBelow(height: Height): void {
    this.#client.store.set(TRUSTED_FROM_KEY, toUtf8(formatHeight(height)));
  }

  add(height: Height, consensus: Consensus, processed?: Processed): void {
    const { store, context } = this.#client;
    store.setConsensusState(height, this.#codec.pack(consensus));
    store.set(timeKey(height), toUint64Bytes(processed?.time ?? context.block.time));
    store.set(heightKey(height), toUtf8(formatHeight(processed?.height ?? ownHeight(context.block))));
    this.#order.set(orderKey(height), toUtf8(consensusStateKey(height)));
  }

  processed(height: Height): Processed {
    const { store } = this.#client;
    const name = formatHeight(height);
    const time =
      store.get(timeKey(height)) ??
      fail(tendermintErrors.PROCESSED_TIME_NOT_FOUND, `no processed time for ${name}`);
    const text =
      store.get(heightKey(height)) ??
      fail(tendermintErrors.PROCESSED_HEIGHT_NOT_FOUND, `no processed height for ${name}`);
    return { time: fromUint64Bytes(time), height: parseHeight(fromUtf8(text)) };
  }

  /** The state that a claim is checked against, once its delays have passed. */
  forClaim(latestHeight: Height, claim: HeightClaim): Consensus {
    if (compareHeights(latestHeight, claim.height) < 0) {
      // Hermes retries on this wording.
      fail(
        'INVALID_HEIGHT',
        'verification failed: client state height < proof height ' +
          `(${formatHeight(latestHeight)} < ${formatHeight(claim.height)}); update the client first`,
      );
    }
    const consensus = this.trusted(claim.height);
    this.#checkDelay(claim);
    return consensus;
  }

  /** Whether the latest state is gone or too old to be trusted. */
  hasExpired(latestHeight: Height, trustingPeriod: bigint): boolean {
    const latest = this.find(latestHeight);
    return (
      !latest || isExpired(toNanoseconds(latest.timestamp), trustingPeriod, this.#client.context.block.time)
    );
  }

  /** Whether a state differs from the one stored at its height, or is not strictly between its neighbours in time. */
  conflicts(height: Height, consensus: Consensus): boolean {
    const stored = this.find(height);
    if (stored) return !equalBytes(this.#codec.pack(stored).value, this.#codec.pack(consensus).value);
    const time = toNanoseconds(consensus.timestamp);
    const [previous, next] = [this.#previous(height), this.#next(height)];
    return (
      (previous !== undefined && toNanoseconds(previous.timestamp) >= time) ||
      (next !== undefined && toNanoseconds(next.timestamp) <= time)
    );
  }

  /** Takes over another client's state at a height, with the delay that it has already waited. */
  copy(source: History<Consensus>, height: Height): void {
    this.add(height, source.get(height), source.processed(height));
  }

  #checkDelay({ height, delayTime, delayBlocks }: HeightClaim): void {
    if (delayTime === 0n && delayBlocks === 0n) return;
    const { block } = this.#client.context;
    const processed = this.processed(height);
    const validTime = processed.time + delayTime;
    if (delayTime > 0n && block.time < validTime) {
      fail(
        tendermintErrors.DELAY_PERIOD_NOT_PASSED,
        `cannot verify packet until time: ${formatTime(validTime)}`,
      );
    }
    const validHeight = {
      ...processed.height,
      revisionHeight: processed.height.revisionHeight + delayBlocks,
    };
    if (delayBlocks > 0n && compareHeights(ownHeight(block), validHeight) < 0) {
      fail(
        tendermintErrors.DELAY_PERIOD_NOT_PASSED,
        `cannot verify packet until height: ${formatHeight(validHeight)}`,
      );
    }
  }

  /** The nearest state below a height. */
  #previous(height: Height): Consensus | undefined {
    const found = this.#firstHeight({ end: orderKey(height), reverse: true });
    return found && this.get(found);
  }

  /** The nearest state above a height. */
  #next(height: Height): Consensus | undefined {
    const found = this.#firstHeight({ start: `${orderKey(height)}\0` });
    return found && this.get(found);
  }

  /** Removes up to `limit` expired states, oldest first, and returns how many. */
  prune(trustingPeriod: bigint, limit: number): number {
    const { store, context } = this.#client;
    let start = '';
    for (let count = 0; count < limit; count++) {
      const height = this.#firstHeight({ start });
      if (!height) return count;
      if (!isExpired(toNanoseconds(this.get(height).timestamp), trustingPeriod, context.block.time))
        return count;
      for (const key of [consensusStateKey(height), timeKey(height), heightKey(height)]) store.delete(key);
      start = orderKey(height);
      this.#order.delete(start);
    }
    return limit;
  }

  /** A state missing from the order would escape both pruning and the check on its neighbours' times. */
  checkComplete(): void {
    const { id, store } = this.#client;
    const keys = Array.from(new PrefixStore(store, CONSENSUS_STATES_PREFIX).range({}), ([key]) => key);
    const heights = keys.flatMap((key) => readConsensusHeight(key) ?? []);
    const isOrdered = heights.every((height) => this.#order.get(orderKey(height)));
    if (!isOrdered || [...this.#order.range({})].length !== heights.length) {
      fail(
        clientErrors.INVALID_CLIENT_METADATA,
        `the iteration keys of ${id} do not match its consensus states`,
      );
    }
    for (const height of heights) this.processed(height);
  }

  #firstHeight(range: Range): Height | undefined {
    const [entry] = this.#order.range(range);
    const bytes = entry && fromKey(entry[0]);
    return (
      bytes && {
        revisionNumber: fromUint64Bytes(bytes.subarray(0, 8)),
        revisionHeight: fromUint64Bytes(bytes.subarray(8)),
      }
    );
  }
}
