import { enumeration, message, type Infer } from '../protobuf.ts';
import { Any, Height, PageRequest, PageResponse } from './base.ts';
import { IdentifiedClientState } from './ibc-client.ts';

const PACKAGE = 'ibc.core.channel.v1';

export const State = enumeration('ibc.core.channel.v1.State', {
  STATE_UNINITIALIZED_UNSPECIFIED: 0,
  STATE_INIT: 1,
  STATE_TRYOPEN: 2,
  STATE_OPEN: 3,
  STATE_CLOSED: 4,
});
export const Order = enumeration('ibc.core.channel.v1.Order', {
  ORDER_NONE_UNSPECIFIED: 0,
  ORDER_UNORDERED: 1,
  ORDER_ORDERED: 2,
});
export const ResponseResultType = enumeration('ibc.core.channel.v1.ResponseResultType', {
  RESPONSE_RESULT_TYPE_UNSPECIFIED: 0,
  RESPONSE_RESULT_TYPE_NOOP: 1,
  RESPONSE_RESULT_TYPE_SUCCESS: 2,
});

export const Counterparty = message(`${PACKAGE}.Counterparty`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
});
export type Counterparty = Infer<typeof Counterparty>;

/** Ours never has an `upgradeSequence`, but an end on ibc-go v8.1 to v9 can, and it is part of what is proved. */
export const Channel = message(`${PACKAGE}.Channel`, {
  state: [1, State],
  ordering: [2, Order],
  counterparty: [3, Counterparty, 'required'],
  connectionHops: [4, 'string', 'repeated'],
  version: [5, 'string'],
  upgradeSequence: [6, 'uint64'],
});
export type Channel = Infer<typeof Channel>;

export const IdentifiedChannel = message(`${PACKAGE}.IdentifiedChannel`, {
  state: [1, State],
  ordering: [2, Order],
  counterparty: [3, Counterparty, 'required'],
  connectionHops: [4, 'string', 'repeated'],
  version: [5, 'string'],
  portId: [6, 'string'],
  channelId: [7, 'string'],
});
export type IdentifiedChannel = Infer<typeof IdentifiedChannel>;

export const Packet = message(`${PACKAGE}.Packet`, {
  sequence: [1, 'uint64'],
  sourcePort: [2, 'string'],
  sourceChannel: [3, 'string'],
  destinationPort: [4, 'string'],
  destinationChannel: [5, 'string'],
  data: [6, 'bytes'],
  timeoutHeight: [7, Height, 'required'],
  timeoutTimestamp: [8, 'uint64'],
});
export type Packet = Infer<typeof Packet>;

export const PacketState = message(`${PACKAGE}.PacketState`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  sequence: [3, 'uint64'],
  data: [4, 'bytes'],
});
export type PacketState = Infer<typeof PacketState>;

export const MsgChannelOpenInit = message(`${PACKAGE}.MsgChannelOpenInit`, {
  portId: [1, 'string'],
  channel: [2, Channel, 'required'],
  signer: [3, 'string'],
});
export type MsgChannelOpenInit = Infer<typeof MsgChannelOpenInit>;
export const MsgChannelOpenInitResponse = message(`${PACKAGE}.MsgChannelOpenInitResponse`, {
  channelId: [1, 'string'],
  version: [2, 'string'],
});

export const MsgChannelOpenTry = message(`${PACKAGE}.MsgChannelOpenTry`, {
  portId: [1, 'string'],
  previousChannelId: [2, 'string'],
  channel: [3, Channel, 'required'],
  counterpartyVersion: [4, 'string'],
  proofInit: [5, 'bytes'],
  proofHeight: [6, Height, 'required'],
  signer: [7, 'string'],
});
export type MsgChannelOpenTry = Infer<typeof MsgChannelOpenTry>;
export const MsgChannelOpenTryResponse = message(`${PACKAGE}.MsgChannelOpenTryResponse`, {
  version: [1, 'string'],
  channelId: [2, 'string'],
});

export const MsgChannelOpenAck = message(`${PACKAGE}.MsgChannelOpenAck`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  counterpartyChannelId: [3, 'string'],
  counterpartyVersion: [4, 'string'],
  proofTry: [5, 'bytes'],
  proofHeight: [6, Height, 'required'],
  signer: [7, 'string'],
});
export type MsgChannelOpenAck = Infer<typeof MsgChannelOpenAck>;
export const MsgChannelOpenAckResponse = message(`${PACKAGE}.MsgChannelOpenAckResponse`, {});

export const MsgChannelOpenConfirm = message(`${PACKAGE}.MsgChannelOpenConfirm`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  proofAck: [3, 'bytes'],
  proofHeight: [4, Height, 'required'],
  signer: [5, 'string'],
});
export type MsgChannelOpenConfirm = Infer<typeof MsgChannelOpenConfirm>;
export const MsgChannelOpenConfirmResponse = message(`${PACKAGE}.MsgChannelOpenConfirmResponse`, {});

export const MsgChannelCloseInit = message(`${PACKAGE}.MsgChannelCloseInit`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  signer: [3, 'string'],
});
export type MsgChannelCloseInit = Infer<typeof MsgChannelCloseInit>;
export const MsgChannelCloseInitResponse = message(`${PACKAGE}.MsgChannelCloseInitResponse`, {});

export const MsgChannelCloseConfirm = message(`${PACKAGE}.MsgChannelCloseConfirm`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  proofInit: [3, 'bytes'],
  proofHeight: [4, Height, 'required'],
  signer: [5, 'string'],
  counterpartyUpgradeSequence: [6, 'uint64'],
});
export type MsgChannelCloseConfirm = Infer<typeof MsgChannelCloseConfirm>;
export const MsgChannelCloseConfirmResponse = message(`${PACKAGE}.MsgChannelCloseConfirmResponse`, {});

export const MsgRecvPacket = message(`${PACKAGE}.MsgRecvPacket`, {
  packet: [1, Packet, 'required'],
  proofCommitment: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
  signer: [4, 'string'],
});
export type MsgRecvPacket = Infer<typeof MsgRecvPacket>;
export const MsgRecvPacketResponse = message(`${PACKAGE}.MsgRecvPacketResponse`, {
  result: [1, ResponseResultType],
});

export const MsgAcknowledgement = message(`${PACKAGE}.MsgAcknowledgement`, {
  packet: [1, Packet, 'required'],
  acknowledgement: [2, 'bytes'],
  proofAcked: [3, 'bytes'],
  proofHeight: [4, Height, 'required'],
  signer: [5, 'string'],
});
export type MsgAcknowledgement = Infer<typeof MsgAcknowledgement>;
export const MsgAcknowledgementResponse = message(`${PACKAGE}.MsgAcknowledgementResponse`, {
  result: [1, ResponseResultType],
});

export const MsgTimeout = message(`${PACKAGE}.MsgTimeout`, {
  packet: [1, Packet, 'required'],
  proofUnreceived: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
  nextSequenceRecv: [4, 'uint64'],
  signer: [5, 'string'],
});
export type MsgTimeout = Infer<typeof MsgTimeout>;
export const MsgTimeoutResponse = message(`${PACKAGE}.MsgTimeoutResponse`, {
  result: [1, ResponseResultType],
});

export const MsgTimeoutOnClose = message(`${PACKAGE}.MsgTimeoutOnClose`, {
  packet: [1, Packet, 'required'],
  proofUnreceived: [2, 'bytes'],
  proofClose: [3, 'bytes'],
  proofHeight: [4, Height, 'required'],
  nextSequenceRecv: [5, 'uint64'],
  signer: [6, 'string'],
  counterpartyUpgradeSequence: [7, 'uint64'],
});
export type MsgTimeoutOnClose = Infer<typeof MsgTimeoutOnClose>;
export const MsgTimeoutOnCloseResponse = message(`${PACKAGE}.MsgTimeoutOnCloseResponse`, {
  result: [1, ResponseResultType],
});

export const QueryChannelRequest = message(`${PACKAGE}.QueryChannelRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
});
export const QueryChannelResponse = message(`${PACKAGE}.QueryChannelResponse`, {
  channel: [1, Channel],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryChannelsRequest = message(`${PACKAGE}.QueryChannelsRequest`, {
  pagination: [1, PageRequest],
});
export const QueryChannelsResponse = message(`${PACKAGE}.QueryChannelsResponse`, {
  channels: [1, IdentifiedChannel, 'repeated'],
  pagination: [2, PageResponse],
  height: [3, Height, 'required'],
});

export const QueryConnectionChannelsRequest = message(`${PACKAGE}.QueryConnectionChannelsRequest`, {
  connection: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryConnectionChannelsResponse = message(`${PACKAGE}.QueryConnectionChannelsResponse`, {
  channels: [1, IdentifiedChannel, 'repeated'],
  pagination: [2, PageResponse],
  height: [3, Height, 'required'],
});

export const QueryChannelClientStateRequest = message(`${PACKAGE}.QueryChannelClientStateRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
});
export const QueryChannelClientStateResponse = message(`${PACKAGE}.QueryChannelClientStateResponse`, {
  identifiedClientState: [1, IdentifiedClientState],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryChannelConsensusStateRequest = message(`${PACKAGE}.QueryChannelConsensusStateRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  revisionNumber: [3, 'uint64'],
  revisionHeight: [4, 'uint64'],
});
export const QueryChannelConsensusStateResponse = message(`${PACKAGE}.QueryChannelConsensusStateResponse`, {
  consensusState: [1, Any],
  clientId: [2, 'string'],
  proof: [3, 'bytes'],
  proofHeight: [4, Height, 'required'],
});

export const QueryPacketCommitmentRequest = message(`${PACKAGE}.QueryPacketCommitmentRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  sequence: [3, 'uint64'],
});
export const QueryPacketCommitmentResponse = message(`${PACKAGE}.QueryPacketCommitmentResponse`, {
  commitment: [1, 'bytes'],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryPacketCommitmentsRequest = message(`${PACKAGE}.QueryPacketCommitmentsRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  pagination: [3, PageRequest],
});
export const QueryPacketCommitmentsResponse = message(`${PACKAGE}.QueryPacketCommitmentsResponse`, {
  commitments: [1, PacketState, 'repeated'],
  pagination: [2, PageResponse],
  height: [3, Height, 'required'],
});

export const QueryPacketReceiptRequest = message(`${PACKAGE}.QueryPacketReceiptRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  sequence: [3, 'uint64'],
});
export const QueryPacketReceiptResponse = message(`${PACKAGE}.QueryPacketReceiptResponse`, {
  received: [2, 'bool'],
  proof: [3, 'bytes'],
  proofHeight: [4, Height, 'required'],
});

export const QueryPacketAcknowledgementRequest = message(`${PACKAGE}.QueryPacketAcknowledgementRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  sequence: [3, 'uint64'],
});
export const QueryPacketAcknowledgementResponse = message(`${PACKAGE}.QueryPacketAcknowledgementResponse`, {
  acknowledgement: [1, 'bytes'],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryPacketAcknowledgementsRequest = message(`${PACKAGE}.QueryPacketAcknowledgementsRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  pagination: [3, PageRequest],
  packetCommitmentSequences: [4, 'uint64', 'repeated'],
});
export const QueryPacketAcknowledgementsResponse = message(`${PACKAGE}.QueryPacketAcknowledgementsResponse`, {
  acknowledgements: [1, PacketState, 'repeated'],
  pagination: [2, PageResponse],
  height: [3, Height, 'required'],
});

export const QueryUnreceivedPacketsRequest = message(`${PACKAGE}.QueryUnreceivedPacketsRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  packetCommitmentSequences: [3, 'uint64', 'repeated'],
});
export const QueryUnreceivedPacketsResponse = message(`${PACKAGE}.QueryUnreceivedPacketsResponse`, {
  sequences: [1, 'uint64', 'repeated'],
  height: [2, Height, 'required'],
});

export const QueryUnreceivedAcksRequest = message(`${PACKAGE}.QueryUnreceivedAcksRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
  packetAckSequences: [3, 'uint64', 'repeated'],
});
export const QueryUnreceivedAcksResponse = message(`${PACKAGE}.QueryUnreceivedAcksResponse`, {
  sequences: [1, 'uint64', 'repeated'],
  height: [2, Height, 'required'],
});

export const QueryNextSequenceReceiveRequest = message(`${PACKAGE}.QueryNextSequenceReceiveRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
});
export const QueryNextSequenceReceiveResponse = message(`${PACKAGE}.QueryNextSequenceReceiveResponse`, {
  nextSequenceReceive: [1, 'uint64'],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryNextSequenceSendRequest = message(`${PACKAGE}.QueryNextSequenceSendRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
});
export const QueryNextSequenceSendResponse = message(`${PACKAGE}.QueryNextSequenceSendResponse`, {
  nextSequenceSend: [1, 'uint64'],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});
