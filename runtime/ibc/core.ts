import { Channel } from '../codec/schemas/ibc-channel.ts';
import { SECOND } from '../codec/time.ts';
import type { Context } from '../store/context.ts';
import type { Routes } from '../store/routes.ts';
import type { Answer, ChannelInfo, Remote, Route } from './applications.ts';
import { channelCloseInit } from './channel/close.ts';
import { describeEnd, INIT, ORDERED, requireEnd, UNORDERED, type Core } from './channel/ends.ts';
import { channelOpenInit } from './channel/open.ts';
import { requireConnection } from './connection/ends.ts';
import { NEXT_CHANNEL, NEXT_CONNECTION, writeCounter } from './keys.ts';
import { writeDeferredAcknowledgement } from './packet/receive.ts';
import { sendPacket, type Outgoing } from './packet/send.ts';
import { ownerOfChannel } from './ports.ts';
import { coreRoutes } from './routes.ts';
import { writeDeferredAcknowledgement as answerOverRoute } from './v2/receive.ts';
import { describeRoute } from './v2/route.ts';
import { sendPacket as sendOverRoute } from './v2/send.ts';

type Proposal = Pick<ChannelInfo, 'portId' | 'connectionId' | 'counterpartyPortId' | 'order' | 'version'>;

/** Core IBC. Relayers reach it through `routes`. The methods are for a caller that has authority over the port. */
export class Ibc {
  readonly routes: Routes;
  readonly #core: Core;

  constructor(core: Core) {
    this.#core = core;
    this.routes = coreRoutes(core);
  }

  /** Absence can be proved only beside a neighbour, so the store is never left empty. */
  initGenesis(context: Context): void {
    for (const key of [NEXT_CONNECTION, NEXT_CHANNEL]) writeCounter(context, key, 0n);
  }

  /** Throws for a channel of an earlier binding of the port. */
  channel(context: Context, portId: string, channelId: string): ChannelInfo {
    const end = requireEnd(context, { portId, channelId });
    ownerOfChannel(context, portId, channelId);
    return describeEnd(end);
  }

  /** Throws unless the port's present holder can use the route. */
  route(context: Context, route: Route): ChannelInfo {
    return describeRoute(context, route);
  }

  remoteOf(context: Context, connectionId: string): Remote {
    return this.remoteOfClient(context, requireConnection(context, connectionId).clientId);
  }

  remoteOfClient(context: Context, clientId: string): Remote {
    const client = this.#core.clients.get(context, clientId);
    return { clientId, counterpartyChainId: client.light.chainId?.(client) ?? '' };
  }

  counterpartyOf(context: Context, connectionId: string): string {
    return requireConnection(context, connectionId).counterparty.connectionId;
  }

  openChannel(
    context: Context,
    { portId, connectionId, counterpartyPortId, order, version }: Proposal,
  ): string {
    const ordering = order === 'ordered' ? ORDERED : UNORDERED;
    const channel = Channel.create({
      state: INIT,
      ordering,
      counterparty: { portId: counterpartyPortId },
      connectionHops: [connectionId],
      version,
    });
    return channelOpenInit(this.#core, context, portId, channel).channelId;
  }

  closeChannel(context: Context, portId: string, channelId: string): void {
    channelCloseInit(this.#core, context, { portId, channelId });
  }

  sendPacket(context: Context, outgoing: Outgoing): bigint {
    return sendPacket(this.#core.clients, context, outgoing);
  }

  /** `timeout` is in nanoseconds, and is rounded down, so that the packet never lives longer than was asked. */
  sendOverRoute(context: Context, route: Route, data: Uint8Array, timeout: bigint): bigint {
    return sendOverRoute(this.#core.clients, context, route, data, timeout / SECOND).sequence;
  }

  answerOverRoute(context: Context, route: Route, sequence: bigint, answer: Answer): void {
    answerOverRoute(context, route, sequence, answer);
  }

  writeDeferredAcknowledgement(
    context: Context,
    portId: string,
    channelId: string,
    sequence: bigint,
    acknowledgement: Uint8Array,
  ): void {
    writeDeferredAcknowledgement(context, { portId, channelId }, sequence, acknowledgement);
  }
}
