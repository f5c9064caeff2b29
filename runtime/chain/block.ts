import { equalBytes } from '../codec/bytes.ts';
import {
  ExecTxResult,
  type Event,
  type RequestFinalizeBlock,
  type ResponseFinalizeBlock,
} from '../codec/schemas/abci.ts';
import type { Params, Validator } from '../codec/schemas/chain.ts';
import { toNanoseconds } from '../codec/time.ts';
import type { BlockInfo } from '../store/context.ts';
import type { Branch } from '../store/types.ts';
import { freeContext, type Machine } from './machine.ts';
import { consensusChanges } from './params/consensus.ts';
import { readParams, writeTime } from './params/params.ts';
import { toAbciEvents } from './results.ts';
import { Postponement } from './schedule/postponement.ts';
import { runScheduled } from './schedule/run.ts';
import { lookAhead, type Lookahead } from './transactions/lookahead.ts';
import type { OnAdmitted } from './transactions/quarantine.ts';
import { runTransaction } from './transactions/run.ts';
import { readValidators, validatorChanges } from './validators/validators.ts';

/** All that a block's results depend on, beside the state before it. */
export type BlockRequest = Pick<RequestFinalizeBlock, 'height' | 'time' | 'nextValidatorsHash' | 'txs'>;

export function blockInfo({ params }: Machine, { height, time }: BlockRequest): BlockInfo {
  return { chainId: params.chainId, height, time: toNanoseconds(time) };
}

/** A block being run on a branch of its own, which is dropped unless the block is decided. */
export class BlockRun {
  readonly transactions: Uint8Array[] = [];
  readonly #results: ExecTxResult[] = [];
  readonly #events: Event[];
  readonly #machine: Machine;
  readonly #branch: Branch;
  readonly #block: BlockInfo;
  readonly #nextValidatorsHash: Uint8Array;
  readonly #formerValidators: readonly Validator[];
  readonly #formerParams: Params;
  #gasUsed = 0;
  #lookahead: Lookahead | undefined;

  /**
   * Begins the block: its scheduled calls, and the proposer's note about them if its transactions start with one. The
   * rest are added one by one. Throws a Halt if this release must not run it.
   */
  constructor(machine: Machine, state: Branch, request: BlockRequest, beforeCall?: (module: string) => void) {
    this.#machine = machine;
    this.#branch = state.branch();
    this.#block = blockInfo(machine, request);
    this.#nextValidatorsHash = request.nextValidatorsHash;
    this.#formerValidators = readValidators(state);
    this.#formerParams = readParams(state);

    writeTime(this.#branch, this.#block.time);
    const context = freeContext(this.#block, this.#branch);
    machine.release.beginBlock(context);
    machine.extensions.beginBlock(context, { nextValidatorsHash: request.nextValidatorsHash });
    const postponed = Postponement.read(request.txs[0]);
    if (postponed !== undefined) {
      this.transactions.push(request.txs[0]!);
      this.#results.push(ExecTxResult.create({ log: "the proposer's note about scheduled calls" }));
    }
    const scheduled = runScheduled(
      machine,
      this.#branch,
      this.#block,
      postponed ?? Postponement.NONE,
      beforeCall,
    );
    this.#events = toAbciEvents([...context.events, ...scheduled]);
  }

  /** Says which transactions will be offered, so that other cores can check their signatures meanwhile. */
  expect(transactions: readonly Uint8Array[]): void {
    this.#lookahead = lookAhead(this.#machine, this.#branch, this.#block, transactions);
  }

  /** Adds a transaction unless it is refused before it pays its fee. If this throws, the block is as it was. */
  propose(transaction: Uint8Array, { own }: { own: boolean }): boolean {
    return this.#machine.quarantine.watch(transaction, { now: this.#block.time, own }, (onAdmitted) =>
      this.#run(transaction, false, onAdmitted),
    );
  }

  /** Adds a transaction whatever its result. If this throws, the block is as it was. */
  include(transaction: Uint8Array): void {
    this.#run(transaction, true);
  }

  /** Whether running `request` would give exactly this. */
  matches(request: BlockRequest): boolean {
    return (
      request.height === this.#block.height &&
      toNanoseconds(request.time) === this.#block.time &&
      equalBytes(request.nextValidatorsHash, this.#nextValidatorsHash) &&
      request.txs.length === this.transactions.length &&
      request.txs.every((transaction, index) => equalBytes(transaction, this.transactions[index]!))
    );
  }

  /** Writes the block to the state that it began from. */
  apply(): Omit<ResponseFinalizeBlock, 'appHash'> {
    this.#branch.merge();
    return {
      events: this.#events,
      txResults: this.#results,
      validatorUpdates: validatorChanges(this.#formerValidators, readValidators(this.#branch)),
      consensusParamUpdates: consensusChanges(this.#formerParams, readParams(this.#branch)),
    };
  }

  #run(transaction: Uint8Array, evenIfRefused: boolean, onAdmitted?: OnAdmitted): boolean {
    const mode = { kind: 'deliver', gasUsed: this.#gasUsed } as const;
    const { result, admitted } = runTransaction(
      this.#machine,
      this.#branch,
      this.#block,
      transaction,
      mode,
      onAdmitted,
      this.#lookahead?.reach(transaction),
    );
    if (admitted || evenIfRefused) {
      this.#gasUsed += Number(result.gasUsed);
      this.transactions.push(transaction);
      this.#results.push(result);
    }
    return admitted;
  }
}
