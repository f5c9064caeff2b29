import { ChainError, errors } from '../codec/errors.ts';
import { ExecTxResult } from '../codec/schemas/abci.ts';
import { SECOND } from '../codec/time.ts';
import type { BlockInfo } from '../store/context.ts';
import { Journal, type Write } from '../store/journal.ts';
import type { MultiStore } from '../store/multistore.ts';
import type { Branch } from '../store/types.ts';
import type { Machine } from './machine.ts';
import { readParams, readTime } from './params/params.ts';
import { toFailure } from './results.ts';
import type { GasPrices } from './transactions/gas-prices.ts';
import { framedSize, roomInBlock } from './transactions/limits.ts';
import { lookAhead, type Foreseen, type Lookahead } from './transactions/lookahead.ts';
import type { Bar } from './transactions/quarantine.ts';
import { runTransaction, type Mode } from './transactions/run.ts';
import { readValidators } from './validators/validators.ts';

const INTERVALS_SAMPLED = 5;

/** The median of the last few, so that one long stop does not count. */
export function usualInterval(store: MultiStore): bigint {
  const count = Math.min(INTERVALS_SAMPLED, store.version - store.oldestVersion);
  const timeAt = (back: number): bigint => readTime(store.at(store.version - back));
  const intervals = Array.from({ length: count }, (_, back) => timeAt(back) - timeAt(back + 1));
  return intervals.sort((left, right) => Number(left - right))[(count - 1) >> 1] ?? SECOND;
}

/** How far a reader has followed the mempool: over which version, and to which write and revision of the quarantine. */
export interface MempoolPlace {
  readonly version: number;
  readonly writes: number;
  readonly bars: number;
}

/** What a reader lacks to simulate as the mempool would. It is plain JSON. */
export interface MempoolNews {
  readonly place: MempoolPlace;
  /** Whether `writes` start from the committed state, and not from the reader's place. */
  readonly isWhole: boolean;
  readonly writes: readonly Write[];
  readonly bars: readonly Bar[];
  /** From the last block to the next, in nanoseconds. */
  readonly interval: string;
}

/** The committed state with the fees and sequences of the transactions that wait, as the next block would see it. */
export class MempoolState {
  readonly #machine: Machine;
  readonly #state: Journal;
  readonly #interval: bigint;
  readonly #block: BlockInfo;
  /** Unknown in a state of the first format. */
  readonly #room: number | undefined;
  #lookahead: Lookahead | undefined;

  constructor(machine: Machine, state: Branch, next: { height: bigint; interval: bigint }) {
    const { chainId, maxBlockBytes } = readParams(state);
    this.#machine = machine;
    this.#state = new Journal(state);
    this.#interval = next.interval;
    this.#block = { chainId, height: next.height, time: readTime(state) + next.interval };
    this.#room =
      maxBlockBytes === 0n ? undefined : Number(roomInBlock(maxBlockBytes, readValidators(state).length));
  }

  /** Says which transactions will be checked next, so that other cores can check their signatures meanwhile. */
  expect(transactions: readonly Uint8Array[]): void {
    this.#lookahead = lookAhead(this.#machine, this.#state, this.#block, transactions);
  }

  check(transaction: Uint8Array, kind: 'check' | 'recheck', prices: GasPrices): ExecTxResult {
    // CometBFT checks this only on arrival. One that no longer fits would end every reaping of its mempool.
    const size = framedSize(transaction.length);
    if (this.#room !== undefined && size > this.#room) {
      const message = `the transaction takes ${size} bytes of a block, which has room for ${this.#room}`;
      return ExecTxResult.create(toFailure(new ChainError(errors.TX_TOO_LARGE, message)));
    }
    const result = this.#run(this.#state, transaction, { kind, prices }, this.#lookahead?.reach(transaction));
    // An engine stops reaping once this adds up to a block's gas, so a few that ask for much and use little would
    // keep out the rest. It is told only what is sure to be used, and the proposer finds out what fits.
    if (result.code === 0) result.gasWanted = result.gasUsed;
    return result;
  }

  /** Leaves no trace even here. */
  simulate(transaction: Uint8Array, gasLimit: number): ExecTxResult {
    return this.#run(this.#state.branch(), transaction, { kind: 'simulate', gasLimit });
  }

  newsSince(known: MempoolPlace | undefined): MempoolNews {
    const [journal, { quarantine }] = [this.#state, this.#machine];
    const version = Number(this.#block.height) - 1;
    const first = known?.version === version ? known.writes : 0;
    return {
      place: { version, writes: journal.count, bars: quarantine.revision },
      isWhole: first === 0,
      writes: journal.since(first),
      bars: quarantine.barsSince(known?.bars ?? 0),
      interval: String(this.#interval),
    };
  }

  #run(state: Branch, transaction: Uint8Array, mode: Mode, foreseen?: Foreseen): ExecTxResult {
    return this.#machine.quarantine.screen(transaction, this.#block.time, (onAdmitted) =>
      runTransaction(this.#machine, state, this.#block, transaction, mode, onAdmitted, foreseen),
    ).result;
  }
}
