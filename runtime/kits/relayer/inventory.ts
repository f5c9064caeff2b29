// What one chain has that concerns another: its clients of it, and their counterparties, connections and channels.
import { toHex } from '../../codec/bytes.ts';
import { ChainError, fail, ifRefused } from '../../codec/errors.ts';
import { queries } from '../../codec/queries.ts';
import * as connections from '../../codec/schemas/ibc-connection.ts';
import { ClientState } from '../../codec/schemas/tendermint-client.ts';
import { CLOSED, type End } from '../../ibc/channel/ends.ts';
import { NEXT_CHANNEL, NEXT_CONNECTION } from '../../ibc/keys.ts';
import { allPages } from '../pages.ts';
import type { RunningChain } from './chain.ts';
import { Endpoint } from './endpoint.ts';
import type { Setbacks } from './jobs.ts';

/** Given none, the Cosmos SDK also counts the whole list. */
const PAGE_SIZE = 100n;
const NEXT_CLIENT = 'nextClientSequence';
export const { STATE_OPEN: CONNECTION_OPEN } = connections.State.values;

/** `channel-10` comes after `channel-9`. */
const byNumber = new Intl.Collator('en', { numeric: true }).compare;
const sorted = <Value>(map: Map<string, Value>): [string, Value][] =>
  [...map].sort(([a], [b]) => byNumber(a, b));

export class Inventory {
  readonly chain: RunningChain;
  readonly #remote: RunningChain;
  readonly #setbacks: Setbacks;
  readonly #accepts: (clientId: string) => boolean;
  /** For each client, why it cannot be used, if it cannot. */
  readonly #clients = new Map<string, Error | undefined>();
  readonly #counterparties = new Map<string, string>();
  readonly #connections = new Map<string, connections.ConnectionEnd>();
  readonly #channels = new Map<string, End>();
  /** The chain's three counters. Listing is slow on a large chain, so it waits until one has moved. */
  #counters: string[] = [];

  constructor(
    chain: RunningChain,
    remote: RunningChain,
    setbacks: Setbacks,
    accepts = (_id: string): boolean => true,
  ) {
    this.chain = chain;
    this.#remote = remote;
    this.#setbacks = setbacks;
    this.#accepts = accepts;
  }

  /** Oldest first, as are the others. */
  get clientIds(): string[] {
    return sorted(this.#clients).map(([id]) => id);
  }

  get connections(): [id: string, end: connections.ConnectionEnd][] {
    return sorted(this.#connections);
  }

  channelsOn(connectionId: string): End[] {
    return sorted(this.#channels).flatMap(([, end]) => (end.connectionHops[0] === connectionId ? [end] : []));
  }

  counterpartyOf(clientId: string): string | undefined {
    return this.#counterparties.get(clientId);
  }

  /** It is active, and follows the other chain and not just its id. */
  isUsable(clientId: string): boolean {
    return this.#clients.has(clientId) && this.problemOf(clientId) === undefined;
  }

  problemOf(clientId: string): Error | undefined {
    return this.#clients.get(clientId);
  }

  end(clientId = '', connectionId = ''): Endpoint {
    return new Endpoint(this.chain, this.#remote, clientId, connectionId);
  }

  /** With `isThorough` it lists everything anew, and checks each client again. */
  async update(isThorough: boolean): Promise<void> {
    const counters = await Promise.all(
      [NEXT_CLIENT, NEXT_CONNECTION, NEXT_CHANNEL].map(async (key) =>
        toHex((await this.end().read(key)) ?? new Uint8Array()),
      ),
    );
    const moved = isThorough ? 0 : counters.findIndex((value, place) => value !== this.#counters[place]);
    if (moved === 0) await this.#listClients(isThorough);
    await Promise.all(this.clientIds.map((id) => this.#readCounterparty(id)));
    if ((moved === 0 || moved === 1) && this.#clients.size > 0) await this.#listConnections();
    await Promise.all(
      this.connections.map(([id, end]) => end.state === CONNECTION_OPEN || this.#readConnection(id)),
    );
    if (moved >= 0 && this.#connections.size > 0) await this.#listChannels();
    await Promise.all(
      [...this.#channels.values()].map((end) => end.state === CLOSED || this.#readChannel(end)),
    );
    this.#counters = counters;
  }

  async #listClients(isThorough: boolean): Promise<void> {
    const pages = await allPages((key) =>
      this.chain.queryService(queries.client.ClientStates, { pagination: { key, limit: PAGE_SIZE } }),
    );
    for (const { clientId, clientState } of pages.flatMap((page) => page.clientStates)) {
      if (!this.#accepts(clientId) || (this.#clients.has(clientId) && !isThorough)) continue;
      if (clientState?.typeUrl !== ClientState.typeUrl) continue;
      if (ClientState.unpack(clientState).chainId === this.#remote.chainId) await this.#check(clientId);
    }
  }

  async #check(clientId: string): Promise<void> {
    const { chain } = this;
    const wasUsable = this.isUsable(clientId);
    try {
      const { status } = await chain.queryService(queries.client.ClientStatus, { clientId });
      if (status !== 'Active')
        fail('INVALID_REQUEST', `${clientId} on ${chain.chainId} is ${status.toLowerCase()}`);
      if (!wasUsable && !(await this.end(clientId).followsRemote()))
        fail(
          'INVALID_REQUEST',
          `${clientId} on ${chain.chainId} follows another chain that is called ${this.#remote.chainId}`,
        );
      this.#clients.set(clientId, undefined);
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      this.#clients.set(clientId, error);
      if (wasUsable)
        this.#setbacks.observer.failed('use a client', { chain: chain.chainId, client: clientId }, error);
    }
  }

  async #readCounterparty(clientId: string): Promise<void> {
    if (this.#counterparties.has(clientId)) return;
    const answer = await this.chain
      .queryService(queries.clientV2.CounterpartyInfo, { clientId })
      .catch(ifRefused);
    if (answer?.counterpartyInfo?.clientId)
      this.#counterparties.set(clientId, answer.counterpartyInfo.clientId);
  }

  /** Not by client, nor channels by connection: one answer of those queries reads all that strangers have added. */
  async #listConnections(): Promise<void> {
    const pages = await allPages((key) =>
      this.chain.queryService(queries.connection.Connections, { pagination: { key, limit: PAGE_SIZE } }),
    );
    for (const { id, clientId } of pages.flatMap((page) => page.connections))
      if (this.#clients.has(clientId) && !this.#connections.has(id)) await this.#readConnection(id);
  }

  async #readConnection(connectionId: string): Promise<void> {
    this.#connections.set(connectionId, await this.end('', connectionId).connection());
  }

  async #listChannels(): Promise<void> {
    const pages = await allPages((key) =>
      this.chain.queryService(queries.channel.Channels, { pagination: { key, limit: PAGE_SIZE } }),
    );
    for (const end of pages.flatMap((page) => page.channels)) {
      if (this.#connections.has(end.connectionHops[0] ?? '') && !this.#channels.has(end.channelId))
        await this.#readChannel(end);
    }
  }

  async #readChannel({ portId, channelId }: Pick<End, 'portId' | 'channelId'>): Promise<void> {
    const channel = await this.end().channel({ portId, channelId });
    if (channel !== undefined) this.#channels.set(channelId, { ...channel, portId, channelId });
  }
}
