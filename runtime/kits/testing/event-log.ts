import type { Event } from '../../codec/schemas/abci.ts';
import type { ChainEvent } from '../../store/context.ts';
import type { TransactionResult } from '../transactions.ts';

/** All that a test chain's blocks and their successful transactions have emitted, oldest first. */
export class EventLog {
  events: (ChainEvent & { readonly height: bigint })[] = [];
  readonly #results = new WeakMap<ChainEvent, TransactionResult>();

  addBlock(height: bigint, own: readonly Event[], results: readonly TransactionResult[]): void {
    for (const { type, attributes } of own)
      this.events.push({ type, attributes: attributes.map(({ key, value }) => ({ key, value })), height });
    for (const result of results) {
      for (const event of result.events) {
        const dated = { ...event, height };
        this.events.push(dated);
        this.#results.set(dated, result);
      }
    }
  }

  /** Of the transaction that emitted one of `events`, if one did. */
  resultOf(event: ChainEvent): TransactionResult | undefined {
    return this.#results.get(event);
  }

  /** Gives a function that brings back just these events. */
  save(): () => void {
    const events = [...this.events];
    return () => void (this.events = [...events]);
  }
}
