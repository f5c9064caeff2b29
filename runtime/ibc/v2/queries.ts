import { fromUint64Bytes } from '../../codec/bytes.ts';
import type { PageRequest } from '../../codec/schemas/base.ts';
import * as schema from '../../codec/schemas/ibc-channel-v2.ts';
import {
  QueryCounterpartyInfoRequest,
  QueryCounterpartyInfoResponse,
} from '../../codec/schemas/ibc-client-v2.ts';
import { QueryRoutesRequest, QueryRoutesResponse } from '../../codec/schemas/ibc-port.ts';
import type { Context } from '../../store/context.ts';
import { paginate, type Page } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { queryRoute, type QueryRoute } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import { fromKey } from '../../store/types.ts';
import { notFound } from '../errors.ts';
import { ownHeight } from '../height.ts';
import { checkClientId } from '../identifiers.ts';
import { ibcStore, readCounter } from '../keys.ts';
import { findCounterparty } from './counterparty.ts';
import { nextSendKey, packetKey, packetsOf, USED_ROUTES, type PacketKind } from './keys.ts';

export const PACKET_SERVICE = '/ibc.core.channel.v2.Query';

function find(
  context: Context,
  kind: PacketKind,
  clientId: string,
  sequence: bigint,
): Uint8Array | undefined {
  checkClientId(clientId);
  return ibcStore(context).get(packetKey(kind, clientId, sequence));
}

function page(
  context: Context,
  kind: PacketKind,
  { clientId, pagination }: { clientId: string; pagination: PageRequest | undefined },
): Page<schema.PacketState> {
  checkClientId(clientId);
  const store = new PrefixStore(ibcStore(context), packetsOf(kind, clientId));
  return paginate(store, pagination, (key, data) => ({
    clientId,
    sequence: fromUint64Bytes(fromKey(key)),
    data,
  }));
}

export const v2Queries: readonly QueryRoute[] = [
  queryRoute(
    '/portcullis.port.v1.Query/Routes',
    QueryRoutesRequest,
    QueryRoutesResponse,
    (context, request) => {
      const store = new PrefixStore(ibcStore(context), USED_ROUTES);
      const { items: routes, pagination } = paginate(store, request.pagination, (key) => {
        const [portId, clientId] = key.split('/');
        return { portId, clientId };
      });
      return { routes, pagination };
    },
  ),
  queryRoute(
    '/ibc.core.client.v2.Query/CounterpartyInfo',
    QueryCounterpartyInfoRequest,
    QueryCounterpartyInfoResponse,
    (context, { clientId }) => ({
      counterpartyInfo: findCounterparty(context, clientId) ?? notFound(`the counterparty of ${clientId}`),
    }),
  ),
  ...queryRoutes(PACKET_SERVICE, schema, {
    NextSequenceSend(context, { clientId }) {
      checkClientId(clientId);
      const next = readCounter(context, nextSendKey(clientId)) || notFound(`the counterparty of ${clientId}`);
      return { nextSequenceSend: next, proofHeight: ownHeight(context.block) };
    },
    PacketCommitment: (context, { clientId, sequence }) => ({
      commitment:
        find(context, 'commitments', clientId, sequence) ??
        notFound(`the commitment of packet ${sequence} of ${clientId}`),
      proofHeight: ownHeight(context.block),
    }),
    PacketCommitments(context, request) {
      const { items: commitments, pagination } = page(context, 'commitments', request);
      return { commitments, pagination, height: ownHeight(context.block) };
    },
    PacketReceipt: (context, { clientId, sequence }) => ({
      received: find(context, 'receipts', clientId, sequence) !== undefined,
      proofHeight: ownHeight(context.block),
    }),
    PacketAcknowledgement: (context, { clientId, sequence }) => ({
      acknowledgement:
        find(context, 'acks', clientId, sequence) ?? notFound(`the ack of packet ${sequence} of ${clientId}`),
      proofHeight: ownHeight(context.block),
    }),
    PacketAcknowledgements(context, request) {
      const { clientId, packetCommitmentSequences: sequences } = request;
      const listed = sequences.flatMap((sequence) => {
        const data = find(context, 'acks', clientId, sequence);
        return data === undefined ? [] : [{ clientId, sequence, data }];
      });
      const paged = sequences.length === 0 ? page(context, 'acks', request) : undefined;
      return {
        acknowledgements: paged?.items ?? listed,
        pagination: paged?.pagination,
        height: ownHeight(context.block),
      };
    },
    UnreceivedPackets: (context, { clientId, sequences }) => ({
      sequences: sequences.filter((sequence) => !find(context, 'receipts', clientId, sequence)),
      height: ownHeight(context.block),
    }),
    UnreceivedAcks: (context, { clientId, packetAckSequences }) => ({
      sequences: packetAckSequences.filter((sequence) => find(context, 'commitments', clientId, sequence)),
      height: ownHeight(context.block),
    }),
  }),
];
