import { freeContext } from '../../chain/machine.ts';
import { Timetable } from '../../chain/schedule/timetable.ts';
import { fail } from '../../codec/errors.ts';
import { followSent, type Journey } from '../../node/remote/journey.ts';
import { requireSuccess, type TransactionResult } from '../transactions.ts';
import { historyOf } from './history.ts';
import { advanceTogether, connect, Link, type LinkOptions, type Relayed, type SentPacket } from './link.ts';
import { relayInRounds } from './rounds.ts';
import type { Snapshot, TestChain } from './test-chain.ts';

/** Any number of links, among any number of chains, relayed as one. */
export class Network {
  readonly #links: Link[];

  constructor(...links: Link[]) {
    if (!links.every((link) => link instanceof Link))
      fail('INVALID_ARGUMENT', 'a network is made of links, such as connect() gives');
    this.#links = [...new Set(links)];
  }

  get links(): readonly Link[] {
    return this.#links;
  }

  /** Links two chains as `connect` does, and adds the link. */
  async connect(a: TestChain, b: TestChain, options?: LinkOptions): Promise<Link> {
    const link = await connect(a, b, options);
    this.#links.push(link);
    return link;
  }

  /** What is sent and not yet settled, each with the link that carries it. */
  pending(): { link: Link; packet: SentPacket }[] {
    return this.#links.flatMap((link) => link.pending().map((packet) => ({ link, packet })));
  }

  /** As a link's `relay`, over all of them until nothing is left on any. */
  async relay(): Promise<(Relayed & { readonly link: Link })[]> {
    const relayed: (Relayed & { link: Link })[] = [];
    const agendas = this.#links.map((link) => link.agenda((step) => relayed.push({ ...step, link })));
    await relayInRounds(agendas, () => this.#runDueCalls());
    return relayed;
  }

  /** The journey so far of each packet that a transaction of `chain` sent, with where and why it failed if it did. */
  follow(chain: TestChain, result: TransactionResult): Promise<Journey[]> {
    if (!this.#chains.includes(chain))
      fail('INVALID_ARGUMENT', "give one of the network's chains, and then a result of its");
    return followSent(historyOf(chain), requireSuccess(result), this.#chains.map(historyOf));
  }

  /** Moves every chain's clock, and updates the clients on the way so that they do not expire. */
  advanceTime(nanoseconds: bigint): Promise<void> {
    return advanceTogether(this.#links, nanoseconds);
  }

  /** Of every chain, and of which packets are dropped or delayed. Links that are added later are forgotten. */
  snapshot(): Snapshot {
    const links = [...this.#links];
    const snapshots = links.map((link) => link.snapshot());
    return {
      restore: async () => {
        for (const snapshot of snapshots) await snapshot.restore();
        this.#links.splice(0, Infinity, ...links);
      },
    };
  }

  /** Closes every chain. */
  async close(): Promise<void> {
    await Promise.all(this.#chains.map((chain) => chain.close()));
  }

  get #chains(): TestChain[] {
    return [...new Set(this.#links.flatMap((link) => link.ends.map(({ chain }) => chain as TestChain)))];
  }

  /** A chain makes no block unasked, so a scheduled call whose time has come would wait, and its packet with it. */
  async #runDueCalls(): Promise<void> {
    for (const chain of this.#chains) {
      const timetable = new Timetable(freeContext(chain, chain.application.scratchState()));
      if (timetable.next() !== undefined) await chain.nextBlock();
    }
  }
}
