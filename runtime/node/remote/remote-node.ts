import type { z } from 'zod';
import { readFailure, throwIfRefused } from '../../chain/results.ts';
import { Buffer } from '../../codec/buffer.ts';
import { fromHex, fromUtf8, toBase64, toHex } from '../../codec/bytes.ts';
import { ChainError, fail, ifRefused, ifRefusedWith, quote } from '../../codec/errors.ts';
import { checkShape, parseJson } from '../../codec/json.ts';
import { queries, type Query, type Question } from '../../codec/queries.ts';
import type { SignedHeader, ValidatorSet } from '../../codec/schemas/tendermint.ts';
import type { ChainEvent } from '../../store/context.ts';
import { fromKey, type Key } from '../../store/types.ts';
import { Unavailable } from '../limits.ts';
import * as answers from './answers.ts';
import { searchText, type History, type Occasion } from './history.ts';
import { Transport } from './transport.ts';

const VALIDATORS_PER_PAGE = 100;
/** CometBFT's own limit. */
const MAX_VALIDATORS = 10_000n;
/** A search is for one event, but before CometBFT 0.38 its conditions could hold in different ones. */
const FOUND_PER_PAGE = 10;
const MAX_PAGES = 10;

const UNKNOWN_PATH = /^unknown query path/;

export type Executed = Occasion & Omit<z.infer<typeof answers.Transaction>['tx_result'], 'events'>;
export type QueryAnswer = z.infer<typeof answers.Query>['response'];

/** Any chain's node, over CometBFT's RPC. What the chain refuses is thrown as a ChainError. */
export class RemoteNode implements History {
  readonly chainId: string;
  readonly #transport: Transport;
  /** As CometBFT 0.34 has them. */
  readonly #hasEncodedEvents: boolean;
  /** A Cosmos SDK node has it only if its gRPC or its REST is on. */
  #hasTransactionService = true;

  private constructor(transport: Transport, chainId: string, version: string) {
    this.chainId = chainId;
    this.#transport = transport;
    this.#hasEncodedEvents = /^v?0\.34\./.test(version);
  }

  static async connect(address: string | Transport, stopping?: AbortSignal): Promise<RemoteNode> {
    const transport = typeof address === 'string' ? Transport.to(address, stopping) : address;
    const { network, version, other } = (await transport.call('status', {}, answers.Status)).node_info;
    if (other.tx_index === 'off')
      fail(
        'NOT_SUPPORTED',
        `the node at ${transport.origin} has no index of transactions, in which packets are found`,
      );
    return new RemoteNode(transport, network, version);
  }

  requireChain(chainId: string | undefined): void {
    if (chainId !== undefined && chainId !== this.chainId)
      fail('INVALID_CHAIN_ID', `the node runs ${quote(this.chainId)}, not ${quote(chainId)}`);
  }

  /** The latest block, which the application may not have run yet. */
  async latest(): Promise<{ height: bigint; time: bigint }> {
    const { node_info: node, sync_info: sync } = await this.#transport.call('status', {}, answers.Status);
    const { origin } = this.#transport;
    if (node.network !== this.chainId)
      throw new Unavailable(
        `the node at ${origin} now runs ${quote(node.network)}, not ${quote(this.chainId)}`,
      );
    if (sync.catching_up) throw new Unavailable(`the node at ${origin} is catching up`);
    return { height: sync.latest_block_height, time: sync.latest_block_time };
  }

  async committedHeight(): Promise<bigint> {
    return (await this.#transport.call('abci_info', {}, answers.Info)).response.last_block_height;
  }

  /** Negative if there is no limit. */
  async maxBlockGas(): Promise<bigint> {
    // With no height CometBFT gives the next block's, and fails while the latest block is running.
    const height = await this.committedHeight();
    const params = height > 0n ? { height: String(height) } : {};
    return this.#transport.call('consensus_params', params, answers.MaxBlockGas);
  }

  async query(path: string, data: Uint8Array, height = 0n, prove = false): Promise<QueryAnswer> {
    const params = { path, data: toHex(data), height: String(height), prove };
    const { response } = await this.#transport.call('abci_query', params, answers.Query);
    if (response.code === 0) return response;
    const { error } = readFailure(response);
    if (UNKNOWN_PATH.test(error.message)) fail('NOT_SUPPORTED', this.#lacks(path));
    throw error;
  }

  async queryService<Request, Response>(
    query: Query<Request, Response>,
    request: Question<Request>,
    height = 0n,
  ): Promise<Response> {
    return query.response.decode((await this.query(query.path, query.request.encode(request), height)).value);
  }

  async read(store: string, key: Key, height = 0n): Promise<Uint8Array | undefined> {
    const { value } = await this.query(`/store/${store}/key`, fromKey(key), height);
    return value.length > 0 ? value : undefined;
  }

  /** The gas that a transaction would use. If it would fail, that is thrown. */
  async simulate(txBytes: Uint8Array): Promise<bigint> {
    if (this.#hasTransactionService) {
      try {
        const { gasInfo } = await this.queryService(queries.tx.Simulate, { txBytes });
        return gasInfo?.gasUsed ?? 0n;
      } catch (error) {
        if (!(error instanceof ChainError && error.message === this.#lacks(queries.tx.Simulate.path)))
          throw error;
        this.#hasTransactionService = false;
      }
    }
    const { value } = await this.query('/app/simulate', txBytes);
    return checkShape(answers.SimulatedGas, parseJson(fromUtf8(value), 'a simulation'), 'a simulation');
  }

  signedHeader(height: bigint): Promise<SignedHeader> {
    return this.#transport.call('commit', { height: String(height) }, answers.Commit);
  }

  /** No header's hash covers who proposes, so a light client takes any member as that. */
  async validators(height: bigint): Promise<ValidatorSet> {
    const validators: ValidatorSet['validators'] = [];
    for (let page = 1; ; page++) {
      const params = { height: String(height), page: String(page), per_page: String(VALIDATORS_PER_PAGE) };
      const answer = await this.#transport.call('validators', params, answers.Validators);
      if (answer.total > MAX_VALIDATORS) fail('LIMIT', `a chain has at most ${MAX_VALIDATORS} validators`);
      validators.push(...answer.validators);
      if (answer.validators.length === 0 || validators.length >= answer.total) break;
    }
    const totalVotingPower = validators.reduce((sum, { votingPower }) => sum + votingPower, 0n);
    return { validators, proposer: validators[0], totalVotingPower };
  }

  /** Resolves once the mempool has it. */
  async broadcast(transaction: Uint8Array): Promise<void> {
    try {
      const params = { tx: toBase64(transaction) };
      throwIfRefused(await this.#transport.call('broadcast_tx_sync', params, answers.Broadcast));
    } catch (error) {
      if (!(error instanceof ChainError && /^[\w ]*tx already exists in cache$/.test(error.message)))
        throw error;
    }
  }

  /** Undefined if it is in no block, or in none that the index has reached. */
  async transaction(hash: string): Promise<Executed | undefined> {
    const asked = this.#transport.call('tx', { hash: toBase64(fromHex(hash)) }, answers.Transaction);
    const found = await asked.catch(ifRefusedWith('NOT_FOUND'));
    return found && this.#describe(found);
  }

  /** Transactions first and then blocks, each newest first. */
  async *search(type: string, attributes: Readonly<Record<string, string>>): AsyncIterable<Occasion> {
    const params = {
      query: searchText(type, attributes),
      per_page: String(FOUND_PER_PAGE),
      order_by: 'desc',
    };
    for (let page = 1; page <= MAX_PAGES; page++) {
      const found = await this.#transport.call(
        'tx_search',
        { ...params, page: String(page) },
        answers.Transactions,
      );
      yield* found.txs.map((each) => this.#describe(each)).filter(({ code }) => code === 0);
      if (page * FOUND_PER_PAGE >= found.total_count) break;
    }
    // Many nodes have no index of blocks, or keep it to themselves.
    const { blocks = [] } =
      (await this.#transport
        .call('block_search', { ...params, page: '1' }, answers.Blocks)
        .catch(ifRefused)) ?? {};
    for (const { height } of blocks.map(({ block }) => block.header)) {
      const events = await this.#transport.call(
        'block_results',
        { height: String(height) },
        answers.BlockEvents,
      );
      yield { height, events: this.#decode(events), log: '' };
    }
  }

  #lacks(path: string): string {
    return `the node of ${this.chainId} does not answer ${path}`;
  }

  #describe({ hash, height, tx, tx_result: result }: z.infer<typeof answers.Transaction>): Executed {
    return { ...result, hash, height, transaction: tx, events: this.#decode(result.events) };
  }

  #decode(events: readonly ChainEvent[]): readonly ChainEvent[] {
    if (!this.#hasEncodedEvents) return events;
    const plain = (text: string): string => Buffer.from(text, 'base64').toString();
    return events.map(({ type, attributes }) => ({
      type,
      attributes: attributes.map(({ key, value }) => ({ key: plain(key), value: plain(value) })),
    }));
  }
}
