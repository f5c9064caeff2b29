import { NodeFault } from '../codec/errors.ts';
import type { RequestPrepareProposal, ResponseFinalizeBlock } from '../codec/schemas/abci.ts';
import { toNanoseconds } from '../codec/time.ts';
import type { Branch } from '../store/types.ts';
import { blockInfo, BlockRun, type BlockRequest } from './block.ts';
import { freeContext, type Machine } from './machine.ts';
import { surviving, type Settings } from './options.ts';
import { FaultyModules } from './schedule/faulty-modules.ts';
import { Postponement, ScheduledFault } from './schedule/postponement.ts';
import { framedSize } from './transactions/limits.ts';
import { Halt, writeUpgradeInfo } from './upgrade/halt.ts';

export interface NextBlock {
  readonly machine: Machine;
  /** What it starts from. */
  readonly state: Branch;
  /** Of the block at which the genesis was exported, if this is the first after it. */
  readonly exportedTime: bigint | undefined;
}

/** Proposes blocks, judges those of others, and runs the one that is decided. */
export class Sequencer {
  readonly #settings: Settings;
  readonly #open: (height: bigint) => NextBlock;
  readonly #faulty: FaultyModules;
  /** The last block that this node ran in full as a proposal. */
  #proposal: BlockRun | undefined;

  /** `open` throws for any height but the next. */
  constructor(settings: Settings, open: (height: bigint) => NextBlock) {
    this.#settings = settings;
    this.#open = open;
    this.#faulty = new FaultyModules(settings.directory);
  }

  forget(): void {
    this.#proposal = undefined;
  }

  prepare(request: RequestPrepareProposal): Uint8Array[] {
    const begin = (postponed: Postponement): BlockRun | Halt | undefined =>
      this.#begin({ ...request, txs: postponed.notes(request.height) });
    // After one fault, this proposal has no time for another.
    const withoutSchedule = (fault: NodeFault): BlockRun | Halt | undefined =>
      fault instanceof ScheduledFault
        ? surviving(
            this.#settings,
            () => begin(Postponement.ALL),
            () => undefined,
          )
        : undefined;
    const run = surviving(
      this.#settings,
      () => begin(this.#faulty.at(toNanoseconds(request.time))),
      withoutSchedule,
    );
    if (!(run instanceof BlockRun)) return [];
    // From here, or scheduled calls could leave transactions no time.
    const deadline = performance.now() + this.#settings.proposalMilliseconds;
    let room = Number(request.maxTxBytes);
    for (const note of run.transactions) room -= framedSize(note.length);
    run.expect(request.txs);
    for (const transaction of request.txs) {
      const size = framedSize(transaction.length);
      if (size > room) continue;
      if (
        surviving(
          this.#settings,
          () => run.propose(transaction, { own: true }),
          () => false,
        )
      )
        room -= size;
      if (performance.now() > deadline) break;
    }
    this.#proposal = run;
    return [...run.transactions];
  }

  accepts(request: BlockRequest): boolean {
    const isSound = (): boolean => {
      if (this.#proposal?.matches(request)) return true;
      const run = this.#begin(request);
      // A node stops only at a decided block. Rejecting every proposal, it would look healthy and do nothing.
      if (run instanceof Halt) return request.txs.length === 0;
      if (!run) return false;
      const rest = request.txs.slice(run.transactions.length);
      run.expect(rest);
      if (!rest.every((transaction) => run.propose(transaction, { own: false }))) return false;
      this.#proposal = run;
      return true;
    };
    return surviving(this.#settings, isSound, () => false);
  }

  /** Writes the block to the state that it began from. */
  decide(request: BlockRequest): Omit<ResponseFinalizeBlock, 'appHash'> {
    const { haltHeight, directory } = this.#settings;
    if (haltHeight > 0 && request.height >= haltHeight)
      throw new Halt('halt-height', request.height, `halt per configuration height ${haltHeight} time 0`);
    try {
      const run = this.#proposal?.matches(request) ? this.#proposal : this.#runDecided(request);
      this.forget();
      return run.apply();
    } catch (error) {
      const plan = error instanceof Halt ? error.plan : undefined;
      if (plan && directory !== undefined)
        surviving(
          this.#settings,
          () => writeUpgradeInfo(directory, plan),
          () => undefined,
        );
      throw error;
    }
  }

  /** Undefined if an upgrade has ended the chain id, after which there must be no further header. */
  #begin(request: BlockRequest): BlockRun | Halt | undefined {
    const { machine, state, exportedTime } = this.#open(request.height);
    // Two headers of one time are evidence with which anyone can freeze this chain's clients.
    if (exportedTime !== undefined && toNanoseconds(request.time) <= exportedTime)
      throw new NodeFault('the first block must be later than the exported one; give a later genesis_time');
    if (machine.extensions.isHalted(freeContext(blockInfo(machine, request), state))) return undefined;
    const now = toNanoseconds(request.time);
    try {
      return new BlockRun(machine, state, request, (module) => this.#faulty.noteRunning(module, now));
    } catch (error) {
      if (error instanceof Halt) return error;
      if (error instanceof ScheduledFault) this.#faulty.add(error.module, now);
      throw error;
    } finally {
      this.#faulty.noteSurvived();
    }
  }

  #runDecided(request: BlockRequest): BlockRun {
    const { machine, state } = this.#open(request.height);
    const begin = (): BlockRun => new BlockRun(machine, state, request);
    let run: BlockRun;
    try {
      run = begin();
    } catch (error) {
      if (!(error instanceof ScheduledFault)) throw error;
      this.#settings.onFault?.(error);
      run = begin();
    }
    const rest = request.txs.slice(run.transactions.length);
    run.expect(rest);
    for (const transaction of rest) {
      const include = (): void => run.include(transaction);
      surviving(this.#settings, include, include);
    }
    return run;
  }
}
