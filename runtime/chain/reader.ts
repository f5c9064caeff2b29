// Answers queries and simulations as the application would, from a directory that the application has open in
// another process.
import { NodeFault } from '../codec/errors.ts';
import { ResponseQuery, type ExecTxResult, type RequestQuery } from '../codec/schemas/abci.ts';
import { replay } from '../store/journal.ts';
import { MultiStore } from '../store/multistore.ts';
import type { Branch } from '../store/types.ts';
import { createMachine, type Machine } from './machine.ts';
import { MempoolState, type MempoolNews } from './mempool.ts';
import { surviving, withDefaults, type ApplicationOptions, type Settings } from './options.ts';
import { readParams } from './params/params.ts';
import { runQuery } from './queries.ts';
import { faultFailure } from './results.ts';
import { STORE_NAMES } from './stores.ts';

const CACHE_BYTES = 32 * 1024 * 1024;

export class StateReader {
  readonly #settings: Settings;
  readonly #store: MultiStore;
  readonly #machine: Machine;
  /** The mempool's state, as of the last news. */
  #waiting: Branch | undefined;

  /** The directory must hold a committed state, and must not be rolled back while this is open. */
  constructor(options: ApplicationOptions & { readonly directory: string }) {
    const { directory } = options;
    this.#settings = withDefaults(options);
    this.#store = MultiStore.open({
      directory,
      stores: STORE_NAMES,
      cacheBytes: CACHE_BYTES,
      isReadOnly: true,
    });
    this.#machine = createMachine(readParams(this.#store.at(this.#store.version)), this.#settings);
  }

  /**
   * Sees every commit that came before the call, and none that comes during it. A simulation needs `news`, which goes
   * on from the last or else is whole. Gives undefined if the state under that mempool has been pruned since.
   */
  query(request: RequestQuery, news?: MempoolNews): ResponseQuery | undefined {
    const answer = (): ResponseQuery | undefined => {
      const [store, { queryGasLimit, simulationGasLimit }] = [this.#store, this.#settings];
      store.follow();
      if (news !== undefined && news.place.version < store.oldestVersion) return undefined;
      const mempool = news && this.#follow(news);
      const simulate = (transaction: Uint8Array): ExecTxResult => {
        if (mempool === undefined) throw new NodeFault('a simulation came without the state of the mempool');
        return mempool.simulate(transaction, simulationGasLimit);
      };
      const height = request.height || BigInt(news?.place.version ?? 0);
      return runQuery(
        { machine: this.#machine, store, gasLimit: queryGasLimit, simulate },
        { ...request, height },
      );
    };
    return surviving(this.#settings, answer, (fault) => ResponseQuery.create(faultFailure(fault)));
  }

  async close(): Promise<void> {
    this.#machine.extensions.close();
    await this.#store.close();
  }

  #follow({ place, isWhole, interval, writes, bars }: MempoolNews): MempoolState {
    if (isWhole || this.#waiting === undefined) this.#waiting = this.#store.at(place.version);
    replay(writes, this.#waiting);
    this.#machine.quarantine.copy(bars);
    return new MempoolState(this.#machine, this.#waiting, {
      height: BigInt(place.version + 1),
      interval: BigInt(interval),
    });
  }
}
