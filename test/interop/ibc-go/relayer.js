// A relayer that knows only the IBC standards. It shares no logic with the test kit's, and spells out the
// store paths itself.
import * as channel from '../../../runtime/codec/schemas/ibc-channel.ts';
import { MsgCreateClient, MsgUpdateClient } from '../../../runtime/codec/schemas/ibc-client.ts';
import * as connection from '../../../runtime/codec/schemas/ibc-connection.ts';
import { ClientState, ConsensusState, Header } from '../../../runtime/codec/schemas/tendermint-client.ts';
import { SDK_PROOF_SPECS } from '../../../runtime/ibc/commitment/index.ts';
import { findEvent, headerHeight } from './chains.js';

export const UNORDERED = 1;
export const ORDERED = 2;
const [INIT, TRYOPEN] = [1, 2];
const DAY = 86_400n;
const VERSION = { identifier: '1', features: ['ORDER_ORDERED', 'ORDER_UNORDERED'] };
const PREFIX = { keyPrefix: Buffer.from('ibc') };

/** One chain's side of a path. */
class End {
  peer;
  clientId;
  connectionId = '';
  portId;
  channelId = '';
  #trusted;

  constructor(chain) {
    this.chain = chain;
  }

  /** Throws the chain's log if the transaction fails. */
  async send(type, fields) {
    const result = await this.chain.submit(type.pack({ ...fields, signer: this.chain.address }));
    if (!result.ok) throw new Error(`${type.name} failed: ${result.log}`);
    return result;
  }

  async createClient() {
    const first = await this.peer.chain.header();
    const { chainId, time, appHash, nextValidatorsHash } = first.signedHeader.header;
    this.#trusted = headerHeight(first);
    const result = await this.send(MsgCreateClient, {
      clientState: ClientState.pack({
        chainId,
        trustLevel: { numerator: 1n, denominator: 3n },
        trustingPeriod: { seconds: 14n * DAY },
        unbondingPeriod: { seconds: 21n * DAY },
        maxClockDrift: { seconds: 10n },
        latestHeight: this.#trusted,
        proofSpecs: SDK_PROOF_SPECS,
      }),
      consensusState: ConsensusState.pack({ timestamp: time, root: { hash: appHash }, nextValidatorsHash }),
    });
    this.clientId = findEvent(result, 'create_client').client_id;
  }

  /** `alter` may change the header first. */
  async updateClient(alter) {
    const header = await this.peer.chain.header(this.#trusted);
    alter?.(header);
    await this.send(MsgUpdateClient, { clientId: this.clientId, clientMessage: Header.pack(header) });
    return (this.#trusted = headerHeight(header));
  }

  /** Updates the client, and gives the height and a proof of one of the peer's keys under that field name. */
  async proofOf(field, key) {
    const proofHeight = await this.updateClient();
    return { proofHeight, [field]: await this.peer.chain.prove(key, proofHeight) };
  }

  get channelPath() {
    return `ports/${this.portId}/channels/${this.channelId}`;
  }
}

export async function createClients(chainA, chainB) {
  const [a, b] = [new End(chainA), new End(chainB)];
  [a.peer, b.peer] = [b, a];
  await a.createClient();
  await b.createClient();
  return [a, b];
}

export function beginConnection(end) {
  const counterparty = { clientId: end.peer.clientId, prefix: PREFIX };
  return end.send(connection.MsgConnectionOpenInit, { clientId: end.clientId, counterparty });
}

/** `a` begins the handshake. */
export async function openConnection(chainA, chainB) {
  const [a, b] = await createClients(chainA, chainB);
  const proof = (end, field) => end.proofOf(field, `connections/${end.peer.connectionId}`);

  const begun = await beginConnection(a);
  a.connectionId = findEvent(begun, 'connection_open_init').connection_id;
  const tried = await b.send(connection.MsgConnectionOpenTry, {
    clientId: b.clientId,
    counterparty: { clientId: a.clientId, connectionId: a.connectionId, prefix: PREFIX },
    counterpartyVersions: [VERSION],
    ...(await proof(b, 'proofInit')),
  });
  b.connectionId = findEvent(tried, 'connection_open_try').connection_id;
  await a.send(connection.MsgConnectionOpenAck, {
    connectionId: a.connectionId,
    counterpartyConnectionId: b.connectionId,
    version: VERSION,
    ...(await proof(a, 'proofTry')),
  });
  await b.send(connection.MsgConnectionOpenConfirm, {
    connectionId: b.connectionId,
    ...(await proof(b, 'proofAck')),
  });
  return [a, b];
}

const ids = ({ portId, channelId }) => ({ portId, channelId });
const channelProof = (end, field) => end.proofOf(field, `channelEnds/${end.peer.channelPath}`);

export async function versionOf(end) {
  const request = channel.QueryChannelRequest.encode(ids(end));
  const response = await end.chain.query('/ibc.core.channel.v1.Query/Channel', request);
  return channel.QueryChannelResponse.decode(response).channel.version;
}

export function beginChannel(end, { portId, version, ordering }) {
  return end.send(channel.MsgChannelOpenInit, {
    portId,
    channel: { state: INIT, ordering, version, counterparty: { portId }, connectionHops: [end.connectionId] },
  });
}

/** `a` begins the handshake. The two ends stand for the new channel from then on. */
export async function openChannel(a, options) {
  await completeChannel(a, await beginChannel(a, options), options.ordering);
}

/** Goes on with the handshake that a transaction on `a` has begun. */
export async function completeChannel(a, begun, ordering) {
  const b = a.peer;
  const init = findEvent(begun, 'channel_open_init');
  [a.portId, a.channelId, b.portId] = [init.port_id, init.channel_id, init.counterparty_port_id];
  const tried = await b.send(channel.MsgChannelOpenTry, {
    portId: b.portId,
    channel: { state: TRYOPEN, ordering, counterparty: ids(a), connectionHops: [b.connectionId] },
    counterpartyVersion: await versionOf(a),
    ...(await channelProof(b, 'proofInit')),
  });
  b.channelId = findEvent(tried, 'channel_open_try').channel_id;
  await a.send(channel.MsgChannelOpenAck, {
    ...ids(a),
    counterpartyChannelId: b.channelId,
    counterpartyVersion: await versionOf(b),
    ...(await channelProof(a, 'proofTry')),
  });
  await b.send(channel.MsgChannelOpenConfirm, { ...ids(b), ...(await channelProof(b, 'proofAck')) });
}

export async function confirmClose(end) {
  return end.send(channel.MsgChannelCloseConfirm, { ...ids(end), ...(await channelProof(end, 'proofInit')) });
}

export function sentPacket(result) {
  const event = findEvent(result, 'send_packet');
  const [revisionNumber, revisionHeight] = event.packet_timeout_height.split('-').map(BigInt);
  return {
    sequence: BigInt(event.packet_sequence),
    sourcePort: event.packet_src_port,
    sourceChannel: event.packet_src_channel,
    destinationPort: event.packet_dst_port,
    destinationChannel: event.packet_dst_channel,
    data: Buffer.from(event.packet_data_hex, 'hex'),
    timeoutHeight: { revisionNumber, revisionHeight },
    timeoutTimestamp: BigInt(event.packet_timeout_timestamp),
  };
}

export const writtenAck = (result) =>
  Buffer.from(findEvent(result, 'write_acknowledgement').packet_ack_hex, 'hex');

export async function deliver({ channelPath, peer }, packet) {
  const proof = await peer.proofOf(
    'proofCommitment',
    `commitments/${channelPath}/sequences/${packet.sequence}`,
  );
  return peer.send(channel.MsgRecvPacket, { packet, ...proof });
}

export async function acknowledge(source, packet, acknowledgement) {
  const proof = await source.proofOf(
    'proofAcked',
    `acks/${source.peer.channelPath}/sequences/${packet.sequence}`,
  );
  const settled = await source.send(channel.MsgAcknowledgement, { packet, acknowledgement, ...proof });
  findEvent(settled, 'acknowledge_packet');
  return settled;
}

/** Delivers a packet and brings back its acknowledgement, which it returns as text. */
export async function relay(source, packet) {
  const acknowledgement = writtenAck(await deliver(source, packet));
  await acknowledge(source, packet, acknowledgement);
  return acknowledgement.toString();
}

/** On an ordered channel the packet must be the next one due. */
export async function timeOut(source, packet, ordering = UNORDERED) {
  const path = source.peer.channelPath;
  const key =
    ordering === ORDERED ? `nextSequenceRecv/${path}` : `receipts/${path}/sequences/${packet.sequence}`;
  const proof = await source.proofOf('proofUnreceived', key);
  return source.send(channel.MsgTimeout, { packet, nextSequenceRecv: packet.sequence, ...proof });
}
