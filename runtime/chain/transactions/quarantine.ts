// A transaction that faults is in no block, so it pays no fee. It pays in time instead: this node bars its signers,
// and the call that faulted, from its own mempool and proposals. No verdict on another's proposal and no result of a
// block depends on any of this.
import { toHex, toUtf8 } from '../../codec/bytes.ts';
import { ChainError, NodeFault } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { MsgSendPacket } from '../../codec/schemas/ibc-channel-v2.ts';
import { formatTime, MILLISECOND } from '../../codec/time.ts';
import { withoutSender } from '../../sandbox/request.ts';
import type { EngineName, Runner } from '../../sandbox/types.ts';
import { BAR, Bars } from '../bars.ts';
import type { RoutedMessage } from '../router.ts';

/** A first bar lasts this many times as long as the work that was lost. */
const LOSS_FACTOR = 100n;

/** A refusal by the quarantine. Like a fault, it is never a result. */
export class Barred extends NodeFault {}

/** A bar, as another process copies it. `list` is the place of its kind among all. */
export type Bar = readonly [list: number, key: string, until: string, length: string];

interface Transaction {
  readonly signers: readonly { readonly address: string }[];
  readonly messages: readonly RoutedMessage[];
}

/** Called once a transaction has been admitted, before its messages run. Without signatures, no one is the authority. */
export type OnAdmitted = (transaction: Transaction, authority: string | undefined) => void;

/** What is known so far of the transaction that is running. */
interface Attempt {
  readonly now: bigint;
  enforces: boolean;
  /** Set only once the signatures are known to be good, so that no one can be framed, and never for the authority. */
  admitted?: Transaction;
  /** The innermost work that faulted. */
  culprit?: Work;
}

/** Each key also says, in a refusal, what is barred. */
interface Work {
  /** Of uploading this code again. */
  readonly upload: string;
  /**
   * Anyone can deploy a copy of another's code and give it a state that makes it fault, so a bar is on one module. It is
   * on one engine, so that withdrawing the code mends it.
   */
  readonly call?: { readonly module: string; readonly request: Uint8Array };
}

function uploadKey(codeHash: string, engine: EngineName): string {
  return `an upload of the code ${codeHash} for ${engine}`;
}

/** Without the sender, or any other account could make the same call again. */
function callKey({ module, request }: NonNullable<Work['call']>): string {
  return `${module}/${toHex(sha256(withoutSender(request)))}`;
}

/** Whoever signs a packet of their own chooses its port and its data, as with any call. */
function isRelay({ messages }: Transaction): boolean {
  return messages.every(
    ({ route: { request } }) => request.typeUrl.startsWith('/ibc.core.') && request !== MsgSendPacket,
  );
}

export class Quarantine {
  readonly #lists: Bars[] = [];
  #revision = 0;
  /** Left in the mempool, each would cost every proposal another try. */
  readonly #transactions = this.#newList();
  readonly #signers = this.#newList();
  /** Signers who ran into a bar. A stranger can lead a relayer into any number, so these do not grow. */
  readonly #delayed = this.#newList();
  readonly #calls = this.#newList();
  /** Modules and uploads whose code has faulted once, and those that are barred since it did so again. */
  readonly #suspects = this.#newList();
  readonly #code = this.#newList();
  #attempt: Attempt | undefined;

  /** Goes up with each bar. */
  get revision(): number {
    return this.#revision;
  }

  /** For a quarantine in another process to `copy`, so that its simulations are refused alike. */
  barsSince(revision: number): Bar[] {
    if (revision === this.#revision) return [];
    return this.#lists.flatMap((bars, list) =>
      Array.from(bars.since(revision), ([key, term]): Bar => [list, key, `${term.until}`, `${term.length}`]),
    );
  }

  copy(bars: readonly Bar[]): void {
    for (const [list, key, until, length] of bars) this.#lists[list]!.set(key, BigInt(until), BigInt(length));
  }

  /** Stands between the chain and its sandbox, to see which code faults and to keep barred code from running. */
  guard(runner: Runner): Runner {
    return {
      check: (source, gas, engine) => {
        const check = (): void => runner.check(source, gas, engine);
        if (this.#attempt === undefined) return check();
        this.#perform({ upload: uploadKey(toHex(sha256(toUtf8(source))), engine) }, check);
      },
      run: (program, request, host, gas) => {
        const run = (): Uint8Array => runner.run(program, request, host, gas);
        if (this.#attempt === undefined) return run();
        const { owner, hash, engine } = program;
        const call = { module: `the code ${hash} of ${owner} on ${engine}`, request };
        return this.#perform({ upload: uploadKey(hash, engine), call }, run);
      },
      loadPrice: (code) => runner.loadPrice(code),
      close: () => runner.close(),
    };
  }

  /** For the mempool and for simulations. Throws `Barred`, and learns nothing. */
  screen<Result>(bytes: Uint8Array, now: bigint, work: (onAdmitted: OnAdmitted) => Result): Result {
    return this.#run(bytes, { now, enforces: true }, work);
  }

  /** For a transaction of a proposal, which learns from a fault. Only in this node's `own` is anything `Barred`. */
  watch<Result>(
    bytes: Uint8Array,
    { now, own }: { now: bigint; own: boolean },
    work: (onAdmitted: OnAdmitted) => Result,
  ): Result {
    const attempt: Attempt = { now, enforces: own };
    const start = performance.now();
    try {
      return this.#run(bytes, attempt, work);
    } catch (error) {
      const lost = BigInt(Math.ceil(performance.now() - start)) * MILLISECOND * LOSS_FACTOR;
      if (!(error instanceof Barred)) this.#noteFault(bytes, attempt, lost);
      // Otherwise barred code would be a free way out of any long computation.
      else if (attempt.admitted !== undefined) {
        this.#transactions.add(toHex(sha256(bytes)), now, BAR.leastAfterFault, 1n);
        for (const { address } of attempt.admitted.signers) this.#delayed.add(address, now, lost, 0n);
      }
      throw error;
    }
  }

  #newList(): Bars {
    const bars = new Bars(() => ++this.#revision);
    this.#lists.push(bars);
    return bars;
  }

  #run<Result>(bytes: Uint8Array, attempt: Attempt, work: (onAdmitted: OnAdmitted) => Result): Result {
    const { enforces, now } = attempt;
    if (enforces && !this.#transactions.isEmpty && this.#transactions.until(toHex(sha256(bytes)), now))
      throw new Barred('it could not run this transaction');
    this.#attempt = attempt;
    try {
      return work((transaction, authority) => {
        // The authority is who mends a fault.
        if (transaction.signers.some(({ address }) => address === authority)) {
          attempt.enforces = false;
          return;
        }
        for (const { address } of enforces ? transaction.signers : []) {
          const until = this.#signers.until(address, now) ?? this.#delayed.until(address, now);
          this.#refuse(until, `a transaction of ${address}`);
        }
        attempt.admitted = transaction;
      });
    } finally {
      this.#attempt = undefined;
    }
  }

  #perform<Result>(work: Work, perform: () => Result): Result {
    const attempt = this.#attempt!;
    const { upload, call } = work;
    const subject = call?.module ?? upload;
    if (attempt.enforces && !this.#suspects.isEmpty && this.#suspects.remembers(subject, attempt.now)) {
      this.#refuse(this.#code.until(subject, attempt.now), subject);
      if (call) this.#refuse(this.#calls.until(callKey(call), attempt.now), `this call of ${subject}`);
    }
    try {
      return perform();
    } catch (error) {
      if (!(error instanceof ChainError)) attempt.culprit ??= work;
      throw error;
    }
  }

  #refuse(until: bigint | undefined, cause: string): void {
    if (until !== undefined)
      throw new Barred(`it could not run ${cause} earlier, and tries no other until ${formatTime(until)}`);
  }

  #noteFault(bytes: Uint8Array, attempt: Attempt, lost: bigint): void {
    const { now, admitted, culprit } = attempt;
    const length = lost > BAR.leastAfterFault ? lost : BAR.leastAfterFault;
    this.#transactions.add(toHex(sha256(bytes)), now, BAR.most);
    // A relayer does not choose the code that a packet reaches, and whoever did has paid to deploy it.
    if (admitted !== undefined && !(culprit !== undefined && isRelay(admitted)))
      for (const { address } of admitted.signers) this.#signers.add(address, now, length);
    if (culprit === undefined) return;
    const { upload, call } = culprit;
    if (call) this.#calls.add(callKey(call), now, length);
    for (const subject of call ? [call.module, upload] : [upload]) {
      if (this.#suspects.remembers(subject, now)) this.#code.add(subject, now, length);
      this.#suspects.add(subject, now, length);
    }
  }
}
