import { toHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { CheckTxType, type ResponseCheckTx } from '../../codec/schemas/abci.ts';
import type { AbciClient } from '../abci/client.ts';
import { Allowance, NODE_LIMITS } from '../limits.ts';

interface Entry {
  readonly transaction: Uint8Array;
  readonly gas: bigint;
}

export interface MempoolHooks {
  isCommitted(hash: Uint8Array): boolean;
  /** A transaction that was admitted will not be in a block after all. */
  onEvicted(hash: string, reason: string): void;
}

/** Transactions in the order of their arrival. It is not saved: a client resends what a stopped node had not committed. */
export class Mempool {
  readonly #hooks: MempoolHooks;
  /** By the hex of the hash. */
  readonly #entries = new Map<string, Entry>();
  // Those that await their check count too.
  readonly #places = new Allowance(
    NODE_LIMITS.mempoolTransactions,
    `mempool is full: it holds ${NODE_LIMITS.mempoolTransactions} transactions`,
  );
  readonly #memory = new Allowance(
    NODE_LIMITS.mempoolBytes,
    `mempool is full: it holds ${NODE_LIMITS.mempoolBytes} bytes`,
  );
  #bytes = 0;
  /** Sent to the application and not yet answered, by the hex of the hash. */
  readonly #checks = new Map<string, Promise<unknown>>();
  #recheck: Promise<void> | undefined;

  constructor(hooks: MempoolHooks) {
    this.#hooks = hooks;
  }

  get size(): number {
    return this.#entries.size;
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** Admits the transaction if the answer's code is zero. Throws if it never reaches the application. */
  async add(connection: AbciClient, transaction: Uint8Array): Promise<ResponseCheckTx> {
    this.#reserve(transaction);
    let response: ResponseCheckTx | undefined;
    try {
      while (this.#recheck !== undefined) await this.#recheck;
      return (response = await this.#check(connection, transaction));
    } finally {
      if (response?.code !== 0) this.#release(transaction);
    }
  }

  /** The oldest transactions that fit. Later ones may depend on earlier ones, so none is skipped. */
  reap({
    count,
    bytes = Infinity,
    gas = -1n,
  }: {
    count: number;
    bytes?: number;
    gas?: bigint;
  }): Uint8Array[] {
    const chosen: Uint8Array[] = [];
    let [totalBytes, totalGas] = [0, 0n];
    for (const entry of this.#entries.values()) {
      totalBytes += entry.transaction.length;
      totalGas += entry.gas;
      if (
        chosen.length >= count ||
        (chosen.length > 0 && (totalBytes > bytes || (gas >= 0n && totalGas > gas)))
      )
        break;
      chosen.push(entry.transaction);
    }
    return chosen;
  }

  /** For a transaction that is in a block. */
  remove(transaction: Uint8Array): void {
    this.#delete(toHex(sha256(transaction)));
  }

  evict(transaction: Uint8Array, reason: string): void {
    const hash = toHex(sha256(transaction));
    if (this.#delete(hash)) this.#hooks.onEvicted(hash, reason);
  }

  /**
   * Runs `change`, which resets the application's view of the mempool, and then shows it each transaction again.
   * No new one is checked in between, since it would be checked against sequences that leave these out.
   */
  async recheckAfter(connection: AbciClient, change: () => Promise<unknown>): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#recheck = promise;
    try {
      await Promise.allSettled(this.#checks.values());
      await change();
      const type = CheckTxType.values.RECHECK;
      const recheck = async ({ transaction }: Entry): Promise<void> => {
        const { code, log } = await connection.call('checkTx', { tx: transaction, type });
        if (code !== 0) this.evict(transaction, log);
      };
      await Promise.all([...this.#entries.values()].map(recheck));
    } finally {
      this.#recheck = undefined;
      resolve();
    }
  }

  /** Settles once the application's view of the mempool is whole again. */
  async rechecked(): Promise<void> {
    while (this.#recheck !== undefined) await this.#recheck;
  }

  /** Checks overlap. The answers come in the order of the calls, which is then the order of the entries. */
  #check(connection: AbciClient, transaction: Uint8Array): Promise<ResponseCheckTx> {
    const hash = sha256(transaction);
    const key = toHex(hash);
    // Wallets and relayers know this case by its text.
    if (this.#entries.has(key) || this.#checks.has(key) || this.#hooks.isCommitted(hash))
      fail('ALREADY_EXISTS', 'tx already exists in cache');
    const check = connection
      .call('checkTx', { tx: transaction })
      .then((response) => {
        if (response.code === 0) this.#entries.set(key, { transaction, gas: response.gasWanted });
        return response;
      })
      .finally(() => this.#checks.delete(key));
    this.#checks.set(key, check);
    return check;
  }

  #delete(hash: string): boolean {
    const entry = this.#entries.get(hash);
    if (entry !== undefined) this.#release(entry.transaction);
    return this.#entries.delete(hash);
  }

  #reserve({ length }: Uint8Array): void {
    this.#places.take(1);
    try {
      this.#memory.take(length);
    } catch (error) {
      this.#places.giveBack(1);
      throw error;
    }
    this.#bytes += length;
  }

  #release({ length }: Uint8Array): void {
    this.#places.giveBack(1);
    this.#memory.giveBack(length);
    this.#bytes -= length;
  }
}
