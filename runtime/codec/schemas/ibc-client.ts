import { message, type Infer } from '../protobuf.ts';
import { Any, Height, PageRequest, PageResponse } from './base.ts';
import { Plan } from './upgrade.ts';

const PACKAGE = 'ibc.core.client.v1';

export const IdentifiedClientState = message(`${PACKAGE}.IdentifiedClientState`, {
  clientId: [1, 'string'],
  clientState: [2, Any],
});
export type IdentifiedClientState = Infer<typeof IdentifiedClientState>;

export const ConsensusStateWithHeight = message(`${PACKAGE}.ConsensusStateWithHeight`, {
  height: [1, Height, 'required'],
  consensusState: [2, Any],
});
export type ConsensusStateWithHeight = Infer<typeof ConsensusStateWithHeight>;

export const Params = message(`${PACKAGE}.Params`, { allowedClients: [1, 'string', 'repeated'] });
export type Params = Infer<typeof Params>;

// Genesis

const ClientConsensusStates = message(`${PACKAGE}.ClientConsensusStates`, {
  clientId: [1, 'string'],
  consensusStates: [2, ConsensusStateWithHeight, 'repeated'],
});

const GenesisMetadata = message(`${PACKAGE}.GenesisMetadata`, { key: [1, 'bytes'], value: [2, 'bytes'] });

const IdentifiedGenesisMetadata = message(`${PACKAGE}.IdentifiedGenesisMetadata`, {
  clientId: [1, 'string'],
  clientMetadata: [2, GenesisMetadata, 'repeated'],
});

export const GenesisState = message(`${PACKAGE}.GenesisState`, {
  clients: [1, IdentifiedClientState, 'repeated'],
  clientsConsensus: [2, ClientConsensusStates, 'repeated'],
  clientsMetadata: [3, IdentifiedGenesisMetadata, 'repeated'],
  params: [4, Params, 'required'],
  createLocalhost: [5, 'bool'],
  nextClientSequence: [6, 'uint64'],
});
export type GenesisState = Infer<typeof GenesisState>;

// Messages

export const MsgCreateClient = message(`${PACKAGE}.MsgCreateClient`, {
  clientState: [1, Any],
  consensusState: [2, Any],
  signer: [3, 'string'],
});
export const MsgCreateClientResponse = message(`${PACKAGE}.MsgCreateClientResponse`, {
  clientId: [1, 'string'],
});

export const MsgUpdateClient = message(`${PACKAGE}.MsgUpdateClient`, {
  clientId: [1, 'string'],
  clientMessage: [2, Any],
  signer: [3, 'string'],
});
export const MsgUpdateClientResponse = message(`${PACKAGE}.MsgUpdateClientResponse`, {});

export const MsgUpgradeClient = message(`${PACKAGE}.MsgUpgradeClient`, {
  clientId: [1, 'string'],
  clientState: [2, Any],
  consensusState: [3, Any],
  proofUpgradeClient: [4, 'bytes'],
  proofUpgradeConsensusState: [5, 'bytes'],
  signer: [6, 'string'],
});
export const MsgUpgradeClientResponse = message(`${PACKAGE}.MsgUpgradeClientResponse`, {});

export const MsgSubmitMisbehaviour = message(`${PACKAGE}.MsgSubmitMisbehaviour`, {
  clientId: [1, 'string'],
  misbehaviour: [2, Any],
  signer: [3, 'string'],
});
export const MsgSubmitMisbehaviourResponse = message(`${PACKAGE}.MsgSubmitMisbehaviourResponse`, {});

export const MsgRecoverClient = message(`${PACKAGE}.MsgRecoverClient`, {
  subjectClientId: [1, 'string'],
  substituteClientId: [2, 'string'],
  signer: [3, 'string'],
});
export const MsgRecoverClientResponse = message(`${PACKAGE}.MsgRecoverClientResponse`, {});

export const MsgIBCSoftwareUpgrade = message(`${PACKAGE}.MsgIBCSoftwareUpgrade`, {
  plan: [1, Plan, 'required'],
  upgradedClientState: [2, Any],
  signer: [3, 'string'],
});
export const MsgIBCSoftwareUpgradeResponse = message(`${PACKAGE}.MsgIBCSoftwareUpgradeResponse`, {});

export const MsgUpdateParams = message(`${PACKAGE}.MsgUpdateParams`, {
  signer: [1, 'string'],
  params: [2, Params, 'required'],
});
export const MsgUpdateParamsResponse = message(`${PACKAGE}.MsgUpdateParamsResponse`, {});

export const MsgDeleteClientCreator = message(`${PACKAGE}.MsgDeleteClientCreator`, {
  clientId: [1, 'string'],
  signer: [2, 'string'],
});
export const MsgDeleteClientCreatorResponse = message(`${PACKAGE}.MsgDeleteClientCreatorResponse`, {});

/** Not in ibc-go, which removes all expired states only in a migration. A limit of zero means all. */
export const MsgPruneClient = message('portcullis.client.v1.MsgPruneClient', {
  signer: [1, 'string'],
  clientId: [2, 'string'],
  limit: [3, 'uint32'],
});
export const MsgPruneClientResponse = message('portcullis.client.v1.MsgPruneClientResponse', {
  pruned: [1, 'uint32'],
});

// Queries

export const QueryClientStateRequest = message(`${PACKAGE}.QueryClientStateRequest`, {
  clientId: [1, 'string'],
});
export const QueryClientStateResponse = message(`${PACKAGE}.QueryClientStateResponse`, {
  clientState: [1, Any],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryClientStatesRequest = message(`${PACKAGE}.QueryClientStatesRequest`, {
  pagination: [1, PageRequest],
});
export const QueryClientStatesResponse = message(`${PACKAGE}.QueryClientStatesResponse`, {
  clientStates: [1, IdentifiedClientState, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryConsensusStateRequest = message(`${PACKAGE}.QueryConsensusStateRequest`, {
  clientId: [1, 'string'],
  revisionNumber: [2, 'uint64'],
  revisionHeight: [3, 'uint64'],
  latestHeight: [4, 'bool'],
});
export const QueryConsensusStateResponse = message(`${PACKAGE}.QueryConsensusStateResponse`, {
  consensusState: [1, Any],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
});

export const QueryConsensusStatesRequest = message(`${PACKAGE}.QueryConsensusStatesRequest`, {
  clientId: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryConsensusStatesResponse = message(`${PACKAGE}.QueryConsensusStatesResponse`, {
  consensusStates: [1, ConsensusStateWithHeight, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryConsensusStateHeightsRequest = message(`${PACKAGE}.QueryConsensusStateHeightsRequest`, {
  clientId: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryConsensusStateHeightsResponse = message(`${PACKAGE}.QueryConsensusStateHeightsResponse`, {
  consensusStateHeights: [1, Height, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryClientStatusRequest = message(`${PACKAGE}.QueryClientStatusRequest`, {
  clientId: [1, 'string'],
});
export const QueryClientStatusResponse = message(`${PACKAGE}.QueryClientStatusResponse`, {
  status: [1, 'string'],
});

export const QueryClientCreatorRequest = message(`${PACKAGE}.QueryClientCreatorRequest`, {
  clientId: [1, 'string'],
});
export const QueryClientCreatorResponse = message(`${PACKAGE}.QueryClientCreatorResponse`, {
  creator: [1, 'string'],
});

export const QueryClientParamsRequest = message(`${PACKAGE}.QueryClientParamsRequest`, {});
export const QueryClientParamsResponse = message(`${PACKAGE}.QueryClientParamsResponse`, {
  params: [1, Params],
});

export const QueryUpgradedClientStateRequest = message(`${PACKAGE}.QueryUpgradedClientStateRequest`, {});
export const QueryUpgradedClientStateResponse = message(`${PACKAGE}.QueryUpgradedClientStateResponse`, {
  upgradedClientState: [1, Any],
});

export const QueryUpgradedConsensusStateRequest = message(
  `${PACKAGE}.QueryUpgradedConsensusStateRequest`,
  {},
);
export const QueryUpgradedConsensusStateResponse = message(`${PACKAGE}.QueryUpgradedConsensusStateResponse`, {
  upgradedConsensusState: [1, Any],
});

export const QueryExportRequest = message('portcullis.client.v1.QueryExportRequest', {});
export const QueryExportResponse = message('portcullis.client.v1.QueryExportResponse', {
  genesis: [1, GenesisState, 'required'],
});

const MerklePath = message('ibc.core.commitment.v2.MerklePath', { keyPath: [1, 'bytes', 'repeated'] });

export const QueryVerifyMembershipRequest = message(`${PACKAGE}.QueryVerifyMembershipRequest`, {
  clientId: [1, 'string'],
  proof: [2, 'bytes'],
  proofHeight: [3, Height, 'required'],
  value: [5, 'bytes'],
  timeDelay: [6, 'uint64'],
  blockDelay: [7, 'uint64'],
  merklePath: [8, MerklePath, 'required'],
});
export const QueryVerifyMembershipResponse = message(`${PACKAGE}.QueryVerifyMembershipResponse`, {
  success: [1, 'bool'],
});
