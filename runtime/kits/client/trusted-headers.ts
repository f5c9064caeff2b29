// A light client: from one header that its user trusts to the chain's latest, by the rules that the chain's own use.
import { verifyHeader, type TrustRules } from '../../clients/tendermint/verifier.ts';
import { tendermintErrors } from '../../clients/tendermint/errors.ts';
import { headerHash } from '../../clients/tendermint/hashing.ts';
import { showHash } from '../../clients/tendermint/light-block.ts';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import type { Header } from '../../codec/schemas/tendermint.ts';
import { formatTime, MILLISECOND, SECOND, toNanoseconds } from '../../codec/time.ts';
import { revisionOf } from '../../ibc/height.ts';
import type { RemoteNode } from '../../node/remote/remote-node.ts';
import { GasMeter } from '../../store/gas.ts';

export interface TrustedHeader {
  readonly height: bigint;
  /** The block's hash, in hexadecimal. */
  readonly hash: string;
}

const MAX_CLOCK_DRIFT = 60n * SECOND;
/** Of one update. Each halves a distance or passes a change of validators. */
const MAX_STEPS = 1000;

export const now = (): bigint => BigInt(Date.now()) * MILLISECOND;
/** The chain's verifiers count gas, which no one pays here. */
export const unmetered = (): GasMeter => new GasMeter(Number.MAX_SAFE_INTEGER);

export class TrustedHeaders {
  readonly #node: RemoteNode;
  readonly #rules: TrustRules;
  #newest: Header;
  #last: Promise<unknown> = Promise.resolve();

  private constructor(node: RemoteNode, header: Header, trustingPeriod: bigint) {
    this.#node = node;
    this.#newest = header;
    const trustLevel = { numerator: 1n, denominator: 3n };
    this.#rules = { chainId: header.chainId, trustLevel, trustingPeriod, maxClockDrift: MAX_CLOCK_DRIFT };
  }

  static async open(
    node: RemoteNode,
    chainId: string,
    { height, hash }: TrustedHeader,
    trustingPeriod: bigint,
  ): Promise<TrustedHeaders> {
    const { header } = await node.signedHeader(height);
    const actual = header && showHash(headerHash(header));
    if (header === undefined || actual !== hash.toUpperCase())
      fail(tendermintErrors.INVALID_HEADER, `the node's block ${height} has the hash ${actual}, not ${hash}`);
    if (header.chainId !== chainId)
      fail('INVALID_CHAIN_ID', `the trusted header is of ${quote(header.chainId)}, not ${quote(chainId)}`);
    const headers = new TrustedHeaders(node, header, trustingPeriod);
    headers.#requireUnexpired();
    return headers;
  }

  get newest(): TrustedHeader {
    return { height: this.#newest.height, hash: showHash(headerHash(this.#newest)) };
  }

  /** The latest that the node has, verified. It is never below one that was given before. */
  update(): Promise<Header> {
    const header = this.#last.then(() => this.#advance());
    this.#last = header.catch(() => undefined);
    return header;
  }

  async #advance(): Promise<Header> {
    this.#requireUnexpired();
    const targets = [(await this.#node.latest()).height];
    for (
      let steps = 0, target;
      (target = targets.pop()) !== undefined && target > this.#newest.height;
      steps++
    ) {
      if (steps === MAX_STEPS)
        fail('LIMIT', `the latest header is over ${MAX_STEPS} steps from the trusted one`);
      try {
        this.#newest = await this.#verify(target);
      } catch (error) {
        if (!(error instanceof ChainError && error.kind === tendermintErrors.NOT_ENOUGH_TRUST)) throw error;
        targets.push(target, (this.#newest.height + target) / 2n);
      }
    }
    return this.#newest;
  }

  async #verify(height: bigint): Promise<Header> {
    const { height: revisionHeight, time, nextValidatorsHash, chainId } = this.#newest;
    const [signedHeader, validatorSet, trustedValidators] = await Promise.all([
      this.#node.signedHeader(height),
      this.#node.validators(height),
      this.#node.validators(revisionHeight + 1n),
    ]);
    if (signedHeader.header?.height !== height)
      fail(
        tendermintErrors.INVALID_HEADER_HEIGHT,
        `the node gave another header than that of block ${height}`,
      );
    const trustedHeight = { revisionNumber: revisionOf(chainId), revisionHeight };
    const update = { signedHeader, validatorSet, trustedHeight, trustedValidators };
    const trusted = { time: toNanoseconds(time), nextValidatorsHash };
    return verifyHeader(unmetered(), this.#rules, trusted, update, now()).header;
  }

  #requireUnexpired(): void {
    const end = toNanoseconds(this.#newest.time) + this.#rules.trustingPeriod;
    if (end <= now())
      fail(
        tendermintErrors.TRUSTING_PERIOD_EXPIRED,
        `trust in the header ended at ${formatTime(end)}; give a newer one`,
      );
  }
}
