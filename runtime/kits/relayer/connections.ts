// Joins two clients, by a connection or as counterparties of IBC v2. A step that fails is thrown, with its code.
import { EMPTY_BYTES, toUtf8 } from '../../codec/bytes.ts';
import { Any } from '../../codec/schemas/base.ts';
import { MsgRegisterCounterparty } from '../../codec/schemas/ibc-client-v2.ts';
import * as schema from '../../codec/schemas/ibc-connection.ts';
import { MerkleProof } from '../../codec/schemas/ics23.ts';
import { ClientState } from '../../codec/schemas/tendermint-client.ts';
import { CLIENT_STATE_KEY, consensusStateKey } from '../../ibc/client/client-store.ts';
import { connectionKey } from '../../ibc/keys.ts';
import { requireSuccess } from '../transactions.ts';
import { dialectOf, madeBy, submitDraft, type Draft, type Endpoint, type Prover } from './endpoint.ts';

const prefixOf = ({ chain }: Endpoint): Uint8Array => toUtf8(dialectOf(chain).store);

function counterpartyOf(end: Endpoint): schema.Counterparty {
  return { clientId: end.clientId, connectionId: end.connectionId, prefix: { keyPrefix: prefixOf(end) } };
}

/** The fields that show `end` what client `other` has of it, if it wants them. */
function clientProofs(end: Endpoint, other: Endpoint, prove: Prover): object {
  if (!dialectOf(end.chain).checksClients) return {};
  const proofClient = Promise.resolve(prove(other.clientKey(CLIENT_STATE_KEY)));
  const clientState = proofClient.then((proof) =>
    Any.decode(MerkleProof.decode(proof).proofs[0]?.exist?.value ?? EMPTY_BYTES),
  );
  const consensusHeight = clientState.then((state) => ClientState.unpack(state).latestHeight);
  const proofConsensus = consensusHeight.then((height) => prove(other.clientKey(consensusStateKey(height))));
  return { proofClient, clientState, consensusHeight, proofConsensus };
}

/** In each of the three, `end` answers what `other` last did, which left its end as `theirs`. */
export const connectionSteps = {
  try: (end: Endpoint, other: Endpoint, theirs: schema.ConnectionEnd): Draft =>
    end.draft(schema.MsgConnectionOpenTry, (prove, proofHeight) => ({
      clientId: end.clientId,
      counterparty: counterpartyOf(other),
      delayPeriod: theirs.delayPeriod,
      counterpartyVersions: theirs.versions,
      proofInit: prove(connectionKey(other.connectionId)),
      proofHeight,
      ...clientProofs(end, other, prove),
    })),
  ack: (end: Endpoint, other: Endpoint, theirs: schema.ConnectionEnd): Draft =>
    end.draft(schema.MsgConnectionOpenAck, (prove, proofHeight) => ({
      connectionId: end.connectionId,
      counterpartyConnectionId: other.connectionId,
      version: theirs.versions[0],
      proofTry: prove(connectionKey(other.connectionId)),
      proofHeight,
      ...clientProofs(end, other, prove),
    })),
  confirm: (end: Endpoint, other: Endpoint): Draft =>
    end.draft(schema.MsgConnectionOpenConfirm, (prove, proofHeight) => ({
      connectionId: end.connectionId,
      proofAck: prove(connectionKey(other.connectionId)),
      proofHeight,
    })),
};

export async function beginConnection(near: Endpoint, far: Endpoint, delayPeriod: bigint): Promise<void> {
  const result = await near.submit(schema.MsgConnectionOpenInit, {
    clientId: near.clientId,
    counterparty: { ...counterpartyOf(far), connectionId: '' },
    delayPeriod,
  });
  near.connectionId = madeBy(result, 'ConnectionOpenInit', 'connection_open_init', 'connection_id');
}

/** All four steps, starting on `near`. */
export async function openConnection(near: Endpoint, far: Endpoint, delayPeriod: bigint): Promise<void> {
  await beginConnection(near, far, delayPeriod);
  const tried = await submitDraft(connectionSteps.try(far, near, await near.connection()));
  far.connectionId = madeBy(tried, 'ConnectionOpenTry', 'connection_open_try', 'connection_id');
  requireSuccess(
    await submitDraft(connectionSteps.ack(near, far, await far.connection())),
    'ConnectionOpenAck',
  );
  requireSuccess(await submitDraft(connectionSteps.confirm(far, near)), 'ConnectionOpenConfirm');
}

/** Only the account that created `end`'s client may, and only once. */
export async function registerCounterparty(end: Endpoint, other: Endpoint): Promise<void> {
  const result = await end.submit(MsgRegisterCounterparty, {
    clientId: end.clientId,
    counterpartyMerklePrefix: [prefixOf(other), EMPTY_BYTES],
    counterpartyClientId: other.clientId,
  });
  requireSuccess(result, 'RegisterCounterparty');
}
