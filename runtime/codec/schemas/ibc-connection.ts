import { enumeration, message, type Infer } from '../protobuf.ts';
import { Any, Height, PageRequest, PageResponse } from './base.ts';
import { IdentifiedClientState } from './ibc-client.ts';
import { MerklePrefix } from './ics23.ts';

const PACKAGE = 'ibc.core.connection.v1';

export const State = enumeration('ibc.core.connection.v1.State', {
  STATE_UNINITIALIZED_UNSPECIFIED: 0,
  STATE_INIT: 1,
  STATE_TRYOPEN: 2,
  STATE_OPEN: 3,
});

export const Version = message(`${PACKAGE}.Version`, {
  identifier: [1, 'string'],
  features: [2, 'string', 'repeated'],
});
export type Version = Infer<typeof Version>;

export const Counterparty = message(`${PACKAGE}.Counterparty`, {
  clientId: [1, 'string'],
  connectionId: [2, 'string'],
  prefix: [3, MerklePrefix, 'required'],
});
export type Counterparty = Infer<typeof Counterparty>;

export const ConnectionEnd = message(`${PACKAGE}.ConnectionEnd`, {
  clientId: [1, 'string'],
  versions: [2, Version, 'repeated'],
  state: [3, State],
  counterparty: [4, Counterparty, 'required'],
  delayPeriod: [5, 'uint64'],
});
export type ConnectionEnd = Infer<typeof ConnectionEnd>;

export const IdentifiedConnection = message(`${PACKAGE}.IdentifiedConnection`, {
  id: [1, 'string'],
  clientId: [2, 'string'],
  versions: [3, Version, 'repeated'],
  state: [4, State],
  counterparty: [5, Counterparty, 'required'],
  delayPeriod: [6, 'uint64'],
});

export const Params = message(`${PACKAGE}.Params`, { maxExpectedTimePerBlock: [1, 'uint64'] });

export const MsgConnectionOpenInit = message(`${PACKAGE}.MsgConnectionOpenInit`, {
  clientId: [1, 'string'],
  counterparty: [2, Counterparty, 'required'],
  version: [3, Version],
  delayPeriod: [4, 'uint64'],
  signer: [5, 'string'],
});
export type MsgConnectionOpenInit = Infer<typeof MsgConnectionOpenInit>;
export const MsgConnectionOpenInitResponse = message(`${PACKAGE}.MsgConnectionOpenInitResponse`, {});

// In the next two, the client and consensus fields may be empty, as from ibc-go v8.5.
export const MsgConnectionOpenTry = message(`${PACKAGE}.MsgConnectionOpenTry`, {
  clientId: [1, 'string'],
  previousConnectionId: [2, 'string'],
  clientState: [3, Any],
  counterparty: [4, Counterparty, 'required'],
  delayPeriod: [5, 'uint64'],
  counterpartyVersions: [6, Version, 'repeated'],
  proofHeight: [7, Height, 'required'],
  proofInit: [8, 'bytes'],
  proofClient: [9, 'bytes'],
  proofConsensus: [10, 'bytes'],
  consensusHeight: [11, Height, 'required'],
  signer: [12, 'string'],
  hostConsensusStateProof: [13, 'bytes'],
});
export type MsgConnectionOpenTry = Infer<typeof MsgConnectionOpenTry>;
export const MsgConnectionOpenTryResponse = message(`${PACKAGE}.MsgConnectionOpenTryResponse`, {});

export const MsgConnectionOpenAck = message(`${PACKAGE}.MsgConnectionOpenAck`, {
  connectionId: [1, 'string'],
  counterpartyConnectionId: [2, 'string'],
  version: [3, Version],
  clientState: [4, Any],
  proofHeight: [5, Height, 'required'],
  proofTry: [6, 'bytes'],
  proofClient: [7, 'bytes'],
  proofConsensus: [8, 'bytes'],
  consensusHeight: [9, Height, 'required'],
  signer: [10, 'string'],
  hostConsensusStateProof: [11, 'bytes'],
});
export type MsgConnectionOpenAck = Infer<typeof MsgConnectionOpenAck>;
export const MsgConnectionOpenAckResponse = message(`${PACKAGE}.MsgConnectionOpenAckResponse`, {});

export const MsgConnectionOpenConfirm = message(`${PACKAGE}.MsgConnectionOpenConfirm`, {
  connectionId: [1, 'string'],
  proofAck: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
  signer: [4, 'string'],
});
export type MsgConnectionOpenConfirm = Infer<typeof MsgConnectionOpenConfirm>;
export const MsgConnectionOpenConfirmResponse = message(`${PACKAGE}.MsgConnectionOpenConfirmResponse`, {});

export const QueryConnectionRequest = message(`${PACKAGE}.QueryConnectionRequest`, {
  connectionId: [1, 'string'],
});
export const QueryConnectionResponse = message(`${PACKAGE}.QueryConnectionResponse`, {
  connection: [1, ConnectionEnd],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryConnectionsRequest = message(`${PACKAGE}.QueryConnectionsRequest`, {
  pagination: [1, PageRequest],
});
export const QueryConnectionsResponse = message(`${PACKAGE}.QueryConnectionsResponse`, {
  connections: [1, IdentifiedConnection, 'repeated'],
  pagination: [2, PageResponse],
  height: [3, Height, 'required'],
});

export const QueryClientConnectionsRequest = message(`${PACKAGE}.QueryClientConnectionsRequest`, {
  clientId: [1, 'string'],
});
export const QueryClientConnectionsResponse = message(`${PACKAGE}.QueryClientConnectionsResponse`, {
  connectionPaths: [1, 'string', 'repeated'],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryConnectionClientStateRequest = message(`${PACKAGE}.QueryConnectionClientStateRequest`, {
  connectionId: [1, 'string'],
});
export const QueryConnectionClientStateResponse = message(`${PACKAGE}.QueryConnectionClientStateResponse`, {
  identifiedClientState: [1, IdentifiedClientState],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryConnectionConsensusStateRequest = message(
  `${PACKAGE}.QueryConnectionConsensusStateRequest`,
  { connectionId: [1, 'string'], revisionNumber: [2, 'uint64'], revisionHeight: [3, 'uint64'] },
);
export const QueryConnectionConsensusStateResponse = message(
  `${PACKAGE}.QueryConnectionConsensusStateResponse`,
  {
    consensusState: [1, Any],
    clientId: [2, 'string'],
    proof: [3, 'bytes'],
    proofHeight: [4, Height, 'required'],
  },
);

export const QueryConnectionParamsRequest = message(`${PACKAGE}.QueryConnectionParamsRequest`, {});
export const QueryConnectionParamsResponse = message(`${PACKAGE}.QueryConnectionParamsResponse`, {
  params: [1, Params],
});
