// All that the explorer can ask of its node. Nothing here writes.
import { throwIfRefused } from '../chain/results.ts';
import { fromHex, toBase64 } from '../codec/bytes.ts';
import { ChainError, fail, ifRefused } from '../codec/errors.ts';
import type { Query, Question } from '../codec/queries.ts';
import type { Event } from '../codec/schemas/abci.ts';
import { RemoteNode } from '../node/remote/remote-node.ts';
import { Transport } from '../node/remote/transport.ts';
import { callRpc, type FoundTransaction } from '../node/rpc/client.ts';
import type { ExplorerSources, Sources } from '../node/running.ts';
import type { Block, Moment, Status } from './answers.ts';
import { EXPLORER_LIMITS } from './limits.ts';

type Addresses = NonNullable<ExplorerSources['addresses']>;

interface StatusJson {
  node_info: { network: string };
  sync_info: {
    latest_block_height: string;
    latest_block_time: string;
    earliest_block_height: string;
    catching_up: boolean;
  };
}

interface BlockMetaJson {
  block_id: { hash: string };
  block_size: string;
  num_txs: string;
  header: { height: string; time: string; proposer_address: string; app_hash: string };
}

interface CommitJson {
  signed_header: { commit: { signatures: { block_id_flag: number; validator_address: string }[] } };
}

/** The flag of a vote that is neither absent nor for nil. */
const FOR_BLOCK = 2;

/** Undefined if there is no such thing. */
export async function unlessAbsent<Value>(asked: Promise<Value>): Promise<Value | undefined> {
  try {
    return await asked;
  } catch (error) {
    if (error instanceof ChainError && isAbsence(error)) return undefined;
    throw error;
  }
}

export const isAbsence = ({ code }: ChainError): boolean =>
  code.endsWith('NOT_FOUND') || code === 'UNKNOWN_MODULE';

/** One request's view of the chain. Its queries all read the height that the first of them read. */
export class Chain {
  /** The RPC of the other chains' nodes that the operator named. */
  readonly peers: readonly string[];
  /** Where a wallet finds this node. */
  readonly addresses: Addresses;
  readonly #sources: Sources;
  readonly #times = new Map<string, Promise<string | undefined>>();
  #status: Promise<Status & { earliest: number }> | undefined;
  #height = 0n;

  constructor(sources: Sources, peers: readonly string[] = [], addresses: Addresses = {}) {
    this.addresses = addresses;
    this.peers = peers;
    this.#sources = sources;
  }

  /** This node, as a peer's is seen. */
  asRemote(): Promise<RemoteNode> {
    return RemoteNode.connect(new Transport('this node', this.#sources.transport));
  }

  async query<Request, Response>(
    query: Query<Request, Response>,
    request: Question<Request>,
  ): Promise<Response> {
    const asked = { path: query.path, data: query.request.encode(request), height: this.#height };
    const response = await this.#sources.application().query(asked);
    throwIfRefused({ ...response, log: response.log.replace(/^rpc error: .*? desc = /, '') });
    this.#height ||= response.height;
    return query.response.decode(response.value);
  }

  status(): Promise<Status & { earliest: number }> {
    return (this.#status ??= this.#call<StatusJson>('status', {}).then(({ node_info, sync_info }) => ({
      chainId: node_info.network,
      height: sync_info.latest_block_height,
      time: sync_info.latest_block_time,
      isCatchingUp: sync_info.catching_up,
      earliest: Math.max(Number(sync_info.earliest_block_height), 1),
    })));
  }

  /** Newest first, and twenty at most. */
  async blocks(lowest: number, highest: number): Promise<Block[]> {
    const range = { minHeight: String(lowest), maxHeight: String(highest) };
    const { block_metas: metas } = await this.#call<{ block_metas: BlockMetaJson[] }>('blockchain', range);
    return metas.map(({ block_id, block_size, num_txs, header }) => ({
      height: header.height,
      hash: block_id.hash,
      time: header.time,
      transactions: Number(num_txs),
      bytes: Number(block_size),
      proposer: header.proposer_address,
      previousAppHash: header.app_hash,
    }));
  }

  async latestBlocks(): Promise<Block[]> {
    const { height, earliest } = await this.status();
    const lowest = Math.max(Number(height) - EXPLORER_LIMITS.rowsPerPage + 1, earliest);
    return lowest > Number(height) ? [] : this.blocks(lowest, Number(height));
  }

  /** The addresses of the validators that voted for a block. */
  async signersOf(height: string): Promise<string[]> {
    const { signatures } = (await this.#call<CommitJson>('commit', { height })).signed_header.commit;
    return signatures
      .filter((vote) => vote.block_id_flag === FOR_BLOCK)
      .map((vote) => vote.validator_address);
  }

  /** Those of the block itself, and not of its transactions. */
  async blockEvents(height: string): Promise<Event[]> {
    const results = await this.#call<{ finalize_block_events: Event[] | null }>('block_results', { height });
    return results.finalize_block_events ?? [];
  }

  async heightOfBlock(hash: string): Promise<string | undefined> {
    const asked = this.#call<{ header: { height: string } | null }>('header_by_hash', { hash });
    // For an unknown hash CometBFT answers with no header, and the dev engine fails.
    return (await asked.catch(ifRefused))?.header?.height;
  }

  async transaction(hash: string): Promise<FoundTransaction> {
    return (
      (await unlessAbsent(this.#call<FoundTransaction>('tx', { hash: toBase64(fromHex(hash)) }))) ??
      fail('NOT_FOUND', 'this node has no transaction with that hash; it may not be in a block yet')
    );
  }

  async search(
    conditions: readonly string[],
    order: 'asc' | 'desc',
    page: number,
    size: number,
  ): Promise<{ found: FoundTransaction[]; total: number }> {
    const { txs, total_count } = await this.#call<{ txs: FoundTransaction[]; total_count: string }>(
      'tx_search',
      {
        query: conditions.join(' AND '),
        order_by: order,
        page: String(page),
        per_page: String(size),
      },
    );
    return { found: txs, total: Number(total_count) };
  }

  async momentOf({ hash, height }: FoundTransaction): Promise<Moment> {
    if (!this.#times.has(height)) this.#times.set(height, this.#timeOf(Number(height)));
    return { hash, height, time: await this.#times.get(height) };
  }

  /** CometBFT's index outlasts the blocks that it prunes. */
  async #timeOf(height: number): Promise<string | undefined> {
    return height < (await this.status()).earliest ? undefined : (await this.blocks(height, height))[0]?.time;
  }

  #call<Result>(method: string, params: object): Promise<Result> {
    return callRpc(this.#sources.transport, method, params);
  }
}
