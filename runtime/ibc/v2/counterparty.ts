// What IBC v2 has in place of handshakes: each client is told, once, which client on its chain answers it.
import { fail, quote } from '../../codec/errors.ts';
import { CounterpartyInfo, type MsgRegisterCounterparty } from '../../codec/schemas/ibc-client-v2.ts';
import type { Context } from '../../store/context.ts';
import { fromKey } from '../../store/types.ts';
import { COUNTERPARTY_KEY } from '../client/client-store.ts';
import type { Clients } from '../client/clients.ts';
import { creatorOf, storeOf, type ClientServices } from '../client/control.ts';
import { emitClientEvent } from '../client/events.ts';
import { refuse } from '../commitment/errors.ts';
import type { RemoteClaim } from '../connection/remote.ts';
import { checkRouteClientId } from '../identifiers.ts';
import { writeCounter } from '../keys.ts';
import { IBC_LIMITS } from '../limits.ts';
import { merklePath } from './commitment.ts';
import { counterpartyErrors } from './errors.ts';
import { nextSendKey } from './keys.ts';

export function findCounterparty(context: Context, clientId: string): CounterpartyInfo | undefined {
  const bytes = storeOf(context, clientId).get(COUNTERPARTY_KEY);
  return bytes && CounterpartyInfo.decode(bytes);
}

/** With `claimed`, that must be the client at the other end. */
export function requireCounterparty(context: Context, clientId: string, claimed?: string): CounterpartyInfo {
  const counterparty =
    findCounterparty(context, clientId) ??
    fail(
      counterpartyErrors.COUNTERPARTY_NOT_FOUND,
      `no counterparty is registered for ${clientId}: it is no client, or is not set up for IBC v2`,
    );
  if (claimed !== undefined && claimed !== counterparty.clientId) {
    fail(
      counterpartyErrors.INVALID_COUNTERPARTY,
      `the counterparty of ${clientId} is ${counterparty.clientId}, not ${quote(claimed)}`,
    );
  }
  return counterparty;
}

function checkPrefix(prefix: readonly Uint8Array[]): void {
  const { prefixParts, prefixBytes } = IBC_LIMITS;
  if (prefix.length === 0)
    fail(counterpartyErrors.INVALID_COUNTERPARTY, `the prefix is empty; a Cosmos SDK chain's is ["ibc", ""]`);
  if (prefix.length > prefixParts || prefix.some(({ length }) => length > prefixBytes))
    fail('LIMIT', `a prefix has at most ${prefixParts} parts of ${prefixBytes} bytes`);
}

/** Nothing is proved, and the choice is for good. So a client with no creator is the authority's, and not the first comer's. */
export function registerCounterparty(
  services: ClientServices,
  context: Context,
  { clientId, counterpartyClientId, counterpartyMerklePrefix, signer }: MsgRegisterCounterparty,
): void {
  checkRouteClientId(clientId);
  checkRouteClientId(counterpartyClientId);
  checkPrefix(counterpartyMerklePrefix);
  const { store } = services.clients.get(context, clientId);
  const creator = creatorOf(services, context, clientId);
  if (signer !== (creator ?? services.authorityOf(context))) {
    const who = creator === undefined ? 'the authority, as it has no creator,' : `its creator ${creator}`;
    fail('UNAUTHORIZED', `only ${who} may register the counterparty of ${clientId}`);
  }
  const earlier = findCounterparty(context, clientId);
  if (earlier) fail('ALREADY_EXISTS', `the counterparty of ${clientId} is ${earlier.clientId}, for good`);
  store.set(
    COUNTERPARTY_KEY,
    CounterpartyInfo.encode({ merklePrefix: counterpartyMerklePrefix, clientId: counterpartyClientId }),
  );
  writeCounter(context, nextSendKey(clientId), 1n);
  emitClientEvent(context, 'register_counterparty', {
    client_id: clientId,
    counterparty_client_id: counterpartyClientId,
  });
}

/** Throws unless the proof shows this about the counterparty's store. There is no delay period. */
export function verifyCounterparty(
  clients: Clients,
  context: Context,
  clientId: string,
  { merklePrefix }: CounterpartyInfo,
  { height, proof, key, value }: Omit<RemoteClaim, 'delayed'>,
): void {
  if (proof.length === 0) refuse('it is empty');
  const path = merklePath(merklePrefix, fromKey(key));
  const claim = { height, proof, delayTime: 0n, delayBlocks: 0n, path };
  if (value === undefined) clients.verifyNonMembership(context, clientId, claim);
  else clients.verifyMembership(context, clientId, { ...claim, value });
}
