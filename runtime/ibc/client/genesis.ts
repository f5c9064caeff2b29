// Clients in the form of ibc-go's `client_genesis`.
import { fail, quote } from '../../codec/errors.ts';
import type { Any } from '../../codec/schemas/base.ts';
import { GenesisState } from '../../codec/schemas/ibc-client.ts';
import type { Context } from '../../store/context.ts';
import { fromKey, toKey, type Key } from '../../store/types.ts';
import { formatHeight, isZeroHeight } from '../height.ts';
import { parseClientId } from '../identifiers.ts';
import { NEXT_CLIENT, readCounter, writeCounter } from '../keys.ts';
import { CLIENT_STATE_KEY, CONSENSUS_STATES_PREFIX, COUNTERPARTY_KEY, ClientStore } from './client-store.ts';
import type { Clients } from './clients.ts';
import { clientErrors } from './errors.ts';
import { ClientStates, readClientState, readConsensusState } from './listing.ts';
import { getParams, setParams } from './params.ts';

const MAX_METADATA_KEY_SIZE = 1024;

function isConsensusKey(key: Key): boolean {
  return key.startsWith(CONSENSUS_STATES_PREFIX) && !key.includes('/', CONSENSUS_STATES_PREFIX.length);
}

export function exportClients(context: Context): GenesisState {
  const genesis = GenesisState.create({
    params: getParams(context),
    nextClientSequence: readCounter(context, NEXT_CLIENT),
  });
  genesis.clients = Array.from(new ClientStates(context).range({}), (entry) => readClientState(...entry));
  for (const { clientId } of genesis.clients) {
    const entries = [...new ClientStore(context, clientId).range({})];
    const consensusStates = entries
      .filter(([key]) => isConsensusKey(key))
      .flatMap(([key, value]) => readConsensusState(key.slice(CONSENSUS_STATES_PREFIX.length), value) ?? []);
    const clientMetadata = entries
      .filter(([key]) => key !== CLIENT_STATE_KEY && !isConsensusKey(key))
      .map(([key, value]) => ({ key: fromKey(key), value }));
    genesis.clientsConsensus.push({ clientId, consensusStates });
    genesis.clientsMetadata.push({ clientId, clientMetadata });
  }
  return genesis;
}

function importClientState(
  clients: Clients,
  context: Context,
  id: string,
  state: Any | undefined,
  limit: bigint,
): void {
  const refuse = (reason: string): never =>
    fail(clientErrors.INVALID_CLIENT, `genesis client ${quote(id)} ${reason}`);
  const { type, sequence } = parseClientId(id) ?? refuse('is not named <type>-<sequence>');
  const clientState = state ?? refuse('has no state');
  const light = clients.typeOfState(context, clientState);
  if (light.type !== type) refuse(`has a state of type ${light.type}`);
  if (sequence >= limit) refuse(`is not below the next client sequence, ${limit}`);
  const store = new ClientStore(context, id);
  if (store.getClientState()) refuse('is listed twice');
  light.validate(context, clientState, undefined);
  store.setClientState(clientState);
}

/** Into a chain that has no clients yet. Frozen and expired ones stay so. */
export function importClients(clients: Clients, context: Context, genesis: GenesisState): void {
  if (genesis.params.allowedClients.length > 0) setParams(context, genesis.params);
  writeCounter(context, NEXT_CLIENT, genesis.nextClientSequence);
  for (const { clientId, clientState } of genesis.clients) {
    importClientState(clients, context, clientId, clientState, genesis.nextClientSequence);
  }
  for (const { clientId, consensusStates } of genesis.clientsConsensus) {
    const { light, store } = clients.get(context, clientId);
    const clientState = clients.clientState(context, clientId);
    for (const { height, consensusState } of consensusStates) {
      if (!consensusState || isZeroHeight(height) || store.getConsensusState(height)) {
        fail(
          clientErrors.INVALID_CONSENSUS_STATE,
          `the genesis state of ${clientId} at ${formatHeight(height)} is missing, repeated or at height zero`,
        );
      }
      light.validate(context, clientState, consensusState);
      store.setConsensusState(height, consensusState);
    }
  }
  for (const { clientId, clientMetadata } of genesis.clientsMetadata) {
    const { store } = clients.get(context, clientId);
    for (const entry of clientMetadata) {
      const key = toKey(entry.key);
      const isState = key === CLIENT_STATE_KEY || isConsensusKey(key);
      if (isState || key.length === 0 || key.length > MAX_METADATA_KEY_SIZE || entry.value.length === 0) {
        fail(
          clientErrors.INVALID_CLIENT_METADATA,
          `the genesis metadata ${quote(key)} of ${clientId} is empty, too long, or in the place of a state`,
        );
      }
      // This form has no receipts or sequences, without which the counterparty's packets could be received again.
      if (key !== COUNTERPARTY_KEY) store.set(key, entry.value);
    }
  }
  for (const { clientId } of genesis.clients) {
    const client = clients.get(context, clientId);
    client.light.checkImported?.(client);
  }
}
