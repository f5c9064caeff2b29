import { enumeration, message, type Infer } from '../protobuf.ts';
import { Height, PageRequest, PageResponse } from './base.ts';

const PACKAGE = 'ibc.core.channel.v2';

const ResponseResultType = enumeration('ibc.core.channel.v2.ResponseResultType', {
  RESPONSE_RESULT_TYPE_UNSPECIFIED: 0,
  RESPONSE_RESULT_TYPE_NOOP: 1,
  RESPONSE_RESULT_TYPE_SUCCESS: 2,
  RESPONSE_RESULT_TYPE_FAILURE: 3,
});

export const Payload = message(`${PACKAGE}.Payload`, {
  sourcePort: [1, 'string'],
  destinationPort: [2, 'string'],
  version: [3, 'string'],
  encoding: [4, 'string'],
  value: [5, 'bytes'],
});
export type Payload = Infer<typeof Payload>;

export const Packet = message(`${PACKAGE}.Packet`, {
  sequence: [1, 'uint64'],
  sourceClient: [2, 'string'],
  destinationClient: [3, 'string'],
  /** In seconds. */
  timeoutTimestamp: [4, 'uint64'],
  payloads: [5, Payload, 'repeated'],
});
export type Packet = Infer<typeof Packet>;

export const Acknowledgement = message(`${PACKAGE}.Acknowledgement`, {
  appAcknowledgements: [1, 'bytes', 'repeated'],
});
export type Acknowledgement = Infer<typeof Acknowledgement>;

export const PacketState = message(`${PACKAGE}.PacketState`, {
  clientId: [1, 'string'],
  sequence: [2, 'uint64'],
  data: [3, 'bytes'],
});
export type PacketState = Infer<typeof PacketState>;

// Messages

export const MsgSendPacket = message(`${PACKAGE}.MsgSendPacket`, {
  sourceClient: [1, 'string'],
  timeoutTimestamp: [2, 'uint64'],
  payloads: [3, Payload, 'repeated'],
  signer: [4, 'string'],
});
export type MsgSendPacket = Infer<typeof MsgSendPacket>;
export const MsgSendPacketResponse = message(`${PACKAGE}.MsgSendPacketResponse`, { sequence: [1, 'uint64'] });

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
  acknowledgement: [2, Acknowledgement, 'required'],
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
  signer: [5, 'string'],
});
export type MsgTimeout = Infer<typeof MsgTimeout>;
export const MsgTimeoutResponse = message(`${PACKAGE}.MsgTimeoutResponse`, {
  result: [1, ResponseResultType],
});

// Queries

const ONE_PACKET = { clientId: [1, 'string'], sequence: [2, 'uint64'] } as const;
const PROVED = { proof: [2, 'bytes'], proofHeight: [3, Height, 'required'] } as const;
const PAGED = { pagination: [2, PageResponse], height: [3, Height, 'required'] } as const;
const SEQUENCES = { sequences: [1, 'uint64', 'repeated'], height: [2, Height, 'required'] } as const;

export const QueryNextSequenceSendRequest = message(`${PACKAGE}.QueryNextSequenceSendRequest`, {
  clientId: [1, 'string'],
});
export const QueryNextSequenceSendResponse = message(`${PACKAGE}.QueryNextSequenceSendResponse`, {
  nextSequenceSend: [1, 'uint64'],
  ...PROVED,
});

export const QueryPacketCommitmentRequest = message(`${PACKAGE}.QueryPacketCommitmentRequest`, ONE_PACKET);
export const QueryPacketCommitmentResponse = message(`${PACKAGE}.QueryPacketCommitmentResponse`, {
  commitment: [1, 'bytes'],
  ...PROVED,
});

export const QueryPacketCommitmentsRequest = message(`${PACKAGE}.QueryPacketCommitmentsRequest`, {
  clientId: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryPacketCommitmentsResponse = message(`${PACKAGE}.QueryPacketCommitmentsResponse`, {
  commitments: [1, PacketState, 'repeated'],
  ...PAGED,
});

export const QueryPacketAcknowledgementRequest = message(
  `${PACKAGE}.QueryPacketAcknowledgementRequest`,
  ONE_PACKET,
);
export const QueryPacketAcknowledgementResponse = message(`${PACKAGE}.QueryPacketAcknowledgementResponse`, {
  acknowledgement: [1, 'bytes'],
  ...PROVED,
});

export const QueryPacketAcknowledgementsRequest = message(`${PACKAGE}.QueryPacketAcknowledgementsRequest`, {
  clientId: [1, 'string'],
  pagination: [2, PageRequest],
  packetCommitmentSequences: [3, 'uint64', 'repeated'],
});
export const QueryPacketAcknowledgementsResponse = message(`${PACKAGE}.QueryPacketAcknowledgementsResponse`, {
  acknowledgements: [1, PacketState, 'repeated'],
  ...PAGED,
});

export const QueryPacketReceiptRequest = message(`${PACKAGE}.QueryPacketReceiptRequest`, ONE_PACKET);
export const QueryPacketReceiptResponse = message(`${PACKAGE}.QueryPacketReceiptResponse`, {
  received: [2, 'bool'],
  proof: [3, 'bytes'],
  proofHeight: [4, Height, 'required'],
});

export const QueryUnreceivedPacketsRequest = message(`${PACKAGE}.QueryUnreceivedPacketsRequest`, {
  clientId: [1, 'string'],
  sequences: [2, 'uint64', 'repeated'],
});
export const QueryUnreceivedPacketsResponse = message(`${PACKAGE}.QueryUnreceivedPacketsResponse`, SEQUENCES);

export const QueryUnreceivedAcksRequest = message(`${PACKAGE}.QueryUnreceivedAcksRequest`, {
  clientId: [1, 'string'],
  packetAckSequences: [2, 'uint64', 'repeated'],
});
export const QueryUnreceivedAcksResponse = message(`${PACKAGE}.QueryUnreceivedAcksResponse`, SEQUENCES);
