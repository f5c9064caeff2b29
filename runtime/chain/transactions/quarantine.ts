// A transaction that faults is in no block, so it pays no fee. It pays in time instead: this node bars its signers,
// and the call that faulted, from its own mempool and proposals. No verdict on another's proposal and no result of a
// block depends on any of this.
import { EMPTY_BYTES, toHex, toUtf8 } from '../../codec/bytes.ts';
import { ChainError, NodeFault } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { formatTime, MILLISECOND, SECOND } from '../../codec/time.ts';
import type { Runner } from '../../sandbox/types.ts';
import type { RoutedMessage } from '../router.ts';
import { Recent } from './recent.ts';

const DAY = 86_400n * SECOND;
/** A first bar lasts a hundred times as long as the work that was lost, and after a fault at least ten minutes. */
const BAR = { factor: 100n, leastAfterFault: 600n * SECOND, most: DAY, rememberedFor: 7n * DAY };
const MAX_RECORDS = 50_000;

/** A refusal by the quarantine. Like a fault, it is never a result. */
export class Barred extends NodeFault {}

/** Who or what is barred, and until which block time. Each bar is twice as long as the one before. */
class Bars {
  readonly #records = new Map<string, { readonly until: bigint; readonly length: bigint }>();

  get isEmpty(): boolean {
    return this.#records.size === 0;
  }

  remembers(key: string, now: bigint): boolean {
    const record = this.#records.get(key);
    return record !== undefined && now < record.until + BAR.rememberedFor;
  }

  until(key: string, now: bigint): bigint | undefined {
    const until = this.#records.get(key)?.until;
    return until !== undefined && now < until ? until : undefined;
  }

  add(key: string, now: bigint, least: bigint): void {
    const doubled = this.remembers(key, now) ? 2n * this.#records.get(key)!.length : 0n;
    const wanted = doubled > least ? doubled : least;
    const length = wanted < BAR.most ? wanted : BAR.most;
    this.#records.delete(key);
    this.#records.set(key, { until: now + length, length });
    if (this.#records.size > MAX_RECORDS) this.#records.delete(this.#records.keys().next().value!);
  }
}

interface Transaction {
  readonly signers: readonly { readonly address: string }[];
  readonly messages: readonly RoutedMessage[];
}

/** Called once a transaction has been admitted, before its messages run. */
export type OnAdmitted = (transaction: Transaction, authority: string) => void;

/** What is known so far of the transaction that is running. */
interface Attempt {
  readonly now: bigint;
  enforces: boolean;
  /** Set only once the signatures are known to be good, so that no one can be framed. */
  admitted?: Transaction;
  /** The innermost call that faulted. */
  culprit?: { readonly codeHash: string; readonly request: Uint8Array };
}

function callKey(codeHash: string, request: Uint8Array): string {
  return `${codeHash}/${toHex(sha256(request))}`;
}

function isRelay({ messages }: Transaction): boolean {
  return messages.every(({ route }) => route.request.typeUrl.startsWith('/ibc.core.'));
}

export class Quarantine {
  /** These stay out for good. Left in the mempool, each would cost every proposal another try. */
  readonly #transactions = new Recent();
  readonly #signers = new Bars();
  readonly #calls = new Bars();
  /** Code that has faulted once, and code that is barred since it did so again. */
  readonly #suspects = new Bars();
  readonly #code = new Bars();
  #attempt: Attempt | undefined;

  /** Stands between the chain and its sandbox, to see which code faults and to keep barred code from running. */
  guard(runner: Runner): Runner {
    return {
      check: (source, ...rest) =>
        this.#attempt === undefined
          ? runner.check(source, ...rest)
          : this.#call(toHex(sha256(toUtf8(source))), EMPTY_BYTES, () => runner.check(source, ...rest)),
      run: (program, request, host, gas) =>
        this.#attempt === undefined
          ? runner.run(program, request, host, gas)
          : this.#call(program.hash, request, () => runner.run(program, request, host, gas)),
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
      const lost = BigInt(Math.ceil(performance.now() - start)) * MILLISECOND * BAR.factor;
      if (!(error instanceof Barred)) this.#noteFault(bytes, attempt, lost);
      // Otherwise barred code would be a free way out of any long computation.
      else if (attempt.admitted !== undefined) this.#barSigners(bytes, attempt, lost);
      throw error;
    }
  }

  #run<Result>(bytes: Uint8Array, attempt: Attempt, work: (onAdmitted: OnAdmitted) => Result): Result {
    if (attempt.enforces && this.#transactions.has(bytes))
      throw new Barred('it could not run this transaction');
    this.#attempt = attempt;
    try {
      return work((transaction, authority) => {
        // The authority is who mends a fault.
        if (transaction.signers.some(({ address }) => address === authority)) attempt.enforces = false;
        for (const { address } of attempt.enforces ? transaction.signers : [])
          this.#refuse(this.#signers.until(address, attempt.now), `a transaction of ${address}`);
        attempt.admitted = transaction;
      });
    } finally {
      this.#attempt = undefined;
    }
  }

  #call<Result>(codeHash: string, request: Uint8Array, work: () => Result): Result {
    const attempt = this.#attempt!;
    if (attempt.enforces && !this.#suspects.isEmpty && this.#suspects.remembers(codeHash, attempt.now)) {
      this.#refuse(this.#code.until(codeHash, attempt.now), `the code ${codeHash}`);
      const until = this.#calls.until(callKey(codeHash, request), attempt.now);
      this.#refuse(until, `this call of the code ${codeHash}`);
    }
    try {
      return work();
    } catch (error) {
      if (!(error instanceof ChainError)) attempt.culprit ??= { codeHash, request };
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
    // A relayer does not choose the code that a packet reaches, and whoever did has paid to deploy it.
    if (admitted !== undefined && culprit !== undefined && isRelay(admitted)) this.#transactions.add(bytes);
    else this.#barSigners(bytes, attempt, length);
    if (culprit === undefined) return;
    const { codeHash, request } = culprit;
    this.#calls.add(callKey(codeHash, request), now, length);
    if (this.#suspects.remembers(codeHash, now)) this.#code.add(codeHash, now, length);
    this.#suspects.add(codeHash, now, length);
  }

  #barSigners(bytes: Uint8Array, { now, admitted }: Attempt, length: bigint): void {
    this.#transactions.add(bytes);
    for (const { address } of admitted?.signers ?? []) this.#signers.add(address, now, length);
  }
}
