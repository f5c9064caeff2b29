import type { PageRequest } from '../../codec/schemas/base.ts';
import * as schema from '../../codec/schemas/ibc-channel.ts';
import type { Context } from '../../store/context.ts';
import { paginate, type Page } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { QueryRoute } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import type { End } from '../channel/ends.ts';
import { CHANNEL_SERVICE as SERVICE, endOf } from '../channel/queries.ts';
import { notFound } from '../errors.ts';
import { ownHeight } from '../height.ts';
import { ibcStore, packetKey, packetsOf, readCounter, sequenceKey, type ChannelName } from '../keys.ts';
import { isReceived } from './receive.ts';

type Kind = 'commitments' | 'acks';

function find(context: Context, kind: Kind, end: End, sequence: bigint): Uint8Array | undefined {
  return ibcStore(context).get(packetKey(kind, end, sequence));
}

function one(context: Context, kind: Kind, request: ChannelName & { sequence: bigint }): Uint8Array {
  const end = endOf(context, request);
  return find(context, kind, end, request.sequence) ?? notFound(packetKey(kind, end, request.sequence));
}

function page(
  context: Context,
  kind: Kind,
  request: ChannelName & { pagination: PageRequest | undefined },
): Page<schema.PacketState> {
  const { portId, channelId } = endOf(context, request);
  const store = new PrefixStore(ibcStore(context), packetsOf(kind, request));
  return paginate(store, request.pagination, (key, data) => ({
    portId,
    channelId,
    sequence: BigInt(key),
    data,
  }));
}

export const packetQueries: readonly QueryRoute[] = queryRoutes(SERVICE, schema, {
  PacketCommitment: (context, request) => ({
    commitment: one(context, 'commitments', request),
    proofHeight: ownHeight(context.block),
  }),
  PacketCommitments(context, request) {
    const { items, pagination } = page(context, 'commitments', request);
    return { commitments: items, pagination, height: ownHeight(context.block) };
  },
  PacketReceipt: (context, request) => ({
    received: isReceived(context, endOf(context, request), request.sequence),
    proofHeight: ownHeight(context.block),
  }),
  PacketAcknowledgement: (context, request) => ({
    acknowledgement: one(context, 'acks', request),
    proofHeight: ownHeight(context.block),
  }),
  PacketAcknowledgements(context, request) {
    const height = ownHeight(context.block);
    if (request.packetCommitmentSequences.length === 0) {
      const { items, pagination } = page(context, 'acks', request);
      return { acknowledgements: items, pagination, height };
    }
    const end = endOf(context, request);
    const acknowledgements = request.packetCommitmentSequences.flatMap((sequence) => {
      const data = find(context, 'acks', end, sequence);
      return data === undefined ? [] : [{ portId: end.portId, channelId: end.channelId, sequence, data }];
    });
    return { acknowledgements, height };
  },
  UnreceivedPackets(context, request) {
    const end = endOf(context, request);
    const sequences = request.packetCommitmentSequences.filter(
      (sequence) => !isReceived(context, end, sequence),
    );
    return { sequences, height: ownHeight(context.block) };
  },
  UnreceivedAcks(context, request) {
    const end = endOf(context, request);
    const sequences = request.packetAckSequences.filter((sequence) =>
      find(context, 'commitments', end, sequence),
    );
    return { sequences, height: ownHeight(context.block) };
  },
  // For an unordered channel this is the stored 1. ibc-go v8 says 0, which ts-relayer would put in a timeout that ibc-go refuses.
  NextSequenceReceive: (context, name) => ({
    nextSequenceReceive: readCounter(context, sequenceKey('Recv', endOf(context, name))),
    proofHeight: ownHeight(context.block),
  }),
  NextSequenceSend: (context, name) => ({
    nextSequenceSend: readCounter(context, sequenceKey('Send', endOf(context, name))),
    proofHeight: ownHeight(context.block),
  }),
});
