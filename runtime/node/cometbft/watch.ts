// Looks at CometBFT and its application from outside, once a second, and tells the node's health what it sees.
import { setTimeout } from 'node:timers/promises';
import { QueryParamsResponse } from '../../codec/schemas/chain.ts';
import type { AbciClient } from '../abci/client.ts';
import type { Health } from '../health.ts';
import type { Home } from '../home/home.ts';
import { reasonOf } from '../log.ts';
import { callRpc, type RpcTransport } from '../rpc/client.ts';
import { blockGasOf } from '../timeouts.ts';
import { misplacedSettings, timeoutsCheck } from './config-file.ts';
import { findDisagreement } from './disagreement.ts';

const PAUSE_MILLISECONDS = 1000;
/** The consensus state holds a whole block, so it is read only when the next one is late. */
const LATE_SECONDS = 3;

interface SyncInfo {
  latest_block_time: string;
  catching_up: boolean;
}

export class EngineWatch {
  readonly #home: Home;
  readonly #application: AbciClient;
  readonly #transport: RpcTransport;
  readonly #health: Health;
  readonly #checkTimeouts: (blockGas: bigint) => string | undefined;
  readonly #stopping = new AbortController();
  /** Whether the time of the last block is known. A restart must not make a halted chain look fresh. */
  #isDated = false;

  /** No one else's queries may be on the connection to the application, or they would hold this up. */
  constructor(home: Home, application: AbciClient, transport: RpcTransport, health: Health) {
    this.#home = home;
    this.#application = application;
    this.#transport = transport;
    this.#health = health;
    this.#checkTimeouts = timeoutsCheck(home.paths.cometbft);
  }

  async start(): Promise<void> {
    const { lastBlockHeight } = await this.#application.call('info', {});
    this.#health.noteBlock(lastBlockHeight);
    this.#health.setProblem('unreachable', 'CometBFT has not answered yet');
    this.#health.setWarning('misplaced', misplacedSettings(this.#home.paths.cometbft));
    if (lastBlockHeight > 0n) await this.#compareTimeouts();
    else this.#health.setWarning('timeouts', this.#checkTimeouts(blockGasOf(this.#home.readGenesis())));
    void this.#run();
  }

  stop(): void {
    this.#stopping.abort();
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const failure = await this.#look().catch(reasonOf);
      if (signal.aborted) return;
      this.#health.setProblem('unreachable', failure);
      this.#health.report();
      await setTimeout(PAUSE_MILLISECONDS, undefined, { signal }).catch(() => {});
    }
  }

  async #look(): Promise<undefined> {
    const health = this.#health;
    const info = await this.#application.call('info', {});
    if (info.lastBlockHeight !== health.height) {
      this.#isDated = true;
      health.noteBlock(info.lastBlockHeight);
      health.setProblem('disagrees');
      await this.#compareTimeouts();
    }
    health.setProblem('starting', info.lastBlockHeight === 0n ? 'the chain has no block yet' : undefined);
    const { sync_info: sync } = await callRpc<{ sync_info: SyncInfo }>(this.#transport, 'status', {});
    health.setProblem(
      'catching-up',
      sync.catching_up ? 'it is fetching blocks or state from peers' : undefined,
    );
    if (info.lastBlockHeight === 0n) return;
    if (!this.#isDated)
      health.noteBlock(health.height, Math.max(0, Date.now() - Date.parse(sync.latest_block_time)) / 1000);
    this.#isDated = true;
    if (sync.catching_up || health.secondsSinceBlock < LATE_SECONDS) return;
    const disagreement = await findDisagreement(this.#transport, info);
    // It holds until a block comes, although the evidence may go with its round.
    if (disagreement !== undefined) health.setProblem('disagrees', disagreement);
  }

  /** The authority can change the block gas in any block. */
  async #compareTimeouts(): Promise<void> {
    const { code, value } = await this.#application.call('query', {
      path: '/portcullis.chain.v1.Query/Params',
    });
    if (code !== 0) return;
    this.#health.setWarning(
      'timeouts',
      this.#checkTimeouts(QueryParamsResponse.decode(value).params.maxBlockGas),
    );
  }
}
