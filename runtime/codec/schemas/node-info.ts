// What a Cosmos SDK application says about the node that runs it.
import { message } from '../protobuf.ts';
import { Timestamp } from './base.ts';

export const ConfigRequest = message('cosmos.base.node.v1beta1.ConfigRequest', {});
export const ConfigResponse = message('cosmos.base.node.v1beta1.ConfigResponse', {
  minimumGasPrice: [1, 'string'],
  pruningKeepRecent: [2, 'string'],
  pruningInterval: [3, 'string'],
});

export const StatusRequest = message('cosmos.base.node.v1beta1.StatusRequest', {});
export const StatusResponse = message('cosmos.base.node.v1beta1.StatusResponse', {
  height: [2, 'uint64'],
  timestamp: [3, Timestamp],
  appHash: [4, 'bytes'],
  validatorHash: [5, 'bytes'],
});

const ProtocolVersion = message('tendermint.p2p.ProtocolVersion', {
  p2p: [1, 'uint64'],
  block: [2, 'uint64'],
  app: [3, 'uint64'],
});
const OtherNodeInfo = message('tendermint.p2p.DefaultNodeInfoOther', {
  txIndex: [1, 'string'],
  rpcAddress: [2, 'string'],
});
export const DefaultNodeInfo = message('tendermint.p2p.DefaultNodeInfo', {
  protocolVersion: [1, ProtocolVersion, 'required'],
  defaultNodeId: [2, 'string'],
  listenAddr: [3, 'string'],
  network: [4, 'string'],
  version: [5, 'string'],
  channels: [6, 'bytes'],
  moniker: [7, 'string'],
  other: [8, OtherNodeInfo, 'required'],
});

const Dependency = message('cosmos.base.tendermint.v1beta1.Module', {
  path: [1, 'string'],
  version: [2, 'string'],
  sum: [3, 'string'],
});
const VersionInfo = message('cosmos.base.tendermint.v1beta1.VersionInfo', {
  name: [1, 'string'],
  appName: [2, 'string'],
  version: [3, 'string'],
  gitCommit: [4, 'string'],
  buildTags: [5, 'string'],
  goVersion: [6, 'string'],
  buildDeps: [7, Dependency, 'repeated'],
  cosmosSdkVersion: [8, 'string'],
});

export const GetNodeInfoRequest = message('cosmos.base.tendermint.v1beta1.GetNodeInfoRequest', {});
export const GetNodeInfoResponse = message('cosmos.base.tendermint.v1beta1.GetNodeInfoResponse', {
  defaultNodeInfo: [1, DefaultNodeInfo],
  applicationVersion: [2, VersionInfo],
});
