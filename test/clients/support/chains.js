import { queries } from '../../../runtime/codec/queries.ts';
import * as schema from '../../../runtime/codec/schemas/ibc-client.ts';
import * as moduleClient from '../../../runtime/codec/schemas/module-client.ts';
import { toTimestamp } from '../../../runtime/codec/time.ts';
import { revisionOf } from '../../../runtime/ibc/height.ts';
import { valueOf } from '../../support/modules.js';
import { TENDERMINT, at } from './headers.js';

/** One message, from the first account unless another is given. */
export const send = (chain, type, fields, signer = chain.accounts[0]) =>
  chain.submit([type.pack({ signer: signer.address, authority: signer.address, ...fields })], { signer });

export async function createClient(chain, states) {
  const [{ clientId }] = await valueOf(send(chain, schema.MsgCreateClient, states));
  return clientId;
}

export const updateClient = (chain, clientId, clientMessage) =>
  send(chain, schema.MsgUpdateClient, { clientId, clientMessage });

export const queryClient = (chain, method, request) => chain.queryService(queries.client[method], request);

export const statusOf = (chain, clientId) => queryClient(chain, 'ClientStatus', { clientId }).status;
export const latestOf = (chain) => at(chain.height, revisionOf(chain.chainId));

/** A client on `host` that trusts the latest block of `remote`. */
export const follow = (host, remote, overrides) =>
  createClient(host, TENDERMINT.states(remote.signedHeader(remote.height).header, overrides));

/** The latest block of a test chain, as an update from an earlier height. */
export const headerOf = (remote, from) =>
  TENDERMINT.Header.pack({
    signedHeader: remote.signedHeader(remote.height),
    validatorSet: remote.validators(remote.height),
    trustedHeight: at(from, revisionOf(remote.chainId)),
    trustedValidators: remote.validators(from + 1n),
  });

export function registerType(chain, clientType, module, { signer = chain.authority, ...overrides } = {}) {
  const { codeHash } = chain.queryService(queries.module.Module, { name: module }).module;
  return send(
    chain,
    moduleClient.MsgRegisterClientType,
    { clientType, module, codeHash, ...overrides },
    signer,
  );
}

/** The states of a MsgCreateClient for a module's type. */
export const moduleStates = (clientState, time) => ({
  clientState: moduleClient.ClientState.pack(clientState),
  consensusState: moduleClient.ConsensusState.pack({ timestamp: toTimestamp(time) }),
});

export const jsonBytes = (value) => Buffer.from(JSON.stringify(value));
export const jsonMessage = (value) => moduleClient.ClientMessage.pack({ data: jsonBytes(value) });
