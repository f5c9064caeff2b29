// What a node says of itself, and the Cosmos SDK's way to a proof for clients that have no RPC.
import { readFailure } from '../../chain/results.ts';
import { fail, quote } from '../../codec/errors.ts';
import * as service from '../../codec/schemas/block-service.ts';
import * as node from '../../codec/schemas/node-info.ts';
import * as reflection from '../../codec/schemas/reflection.ts';
import { Header } from '../../codec/schemas/tendermint.ts';
import { Unavailable } from '../limits.ts';
import { callRpc } from '../rpc/client.ts';
import { servedFiles } from './descriptions.ts';
import { fromEngineJson } from './engine-json.ts';
import { nodeQuery } from './node-query.ts';

const SERVICE = '/cosmos.base.tendermint.v1beta1.Service';
const INFO_PATH = `${SERVICE}/GetNodeInfo`;
export const SYNCING_PATH = `${SERVICE}/GetSyncing`;

interface StatusJson {
  node_info: unknown;
  sync_info: { catching_up: boolean };
}

export const nodeInfoQueries = [
  nodeQuery(reflection, 'FileDescriptors', () => ({ files: servedFiles().files }), {
    service: 'ReflectionService',
  }),
  nodeQuery(node, 'GetNodeInfo', async ({ application, transport, height }) => {
    const response = await application().query({ path: INFO_PATH, height });
    if (response.code !== 0) throw readFailure(response).error;
    const info = node.GetNodeInfoResponse.decode(response.value);
    try {
      const status = await callRpc<StatusJson>(transport, 'status', {});
      return { ...info, defaultNodeInfo: fromEngineJson(node.DefaultNodeInfo, status.node_info) };
    } catch (error) {
      // The application knows all that a relayer needs.
      if (error instanceof Unavailable) return info;
      throw error;
    }
  }),
  nodeQuery(service, 'GetSyncing', async ({ transport }) => ({
    syncing: (await callRpc<StatusJson>(transport, 'status', {})).sync_info.catching_up,
  })),
  nodeQuery(node, 'Status', async ({ transport }) => {
    const { header } = await callRpc<{ header: unknown }>(transport, 'header', {});
    const { height, time, appHash, nextValidatorsHash } = fromEngineJson(
      Header,
      header ?? fail('NOT_FOUND', 'the chain has no block yet'),
    );
    return { height, timestamp: time, appHash, validatorHash: nextValidatorsHash };
  }),
  nodeQuery(service, 'ABCIQuery', ({ application, height }, request) => {
    if (!/^\/?store\//.test(request.path))
      fail('INVALID_REQUEST', `this method reads /store/<name>/key, not ${quote(request.path)}`);
    return application().query({ ...request, height: request.height || height });
  }),
];
