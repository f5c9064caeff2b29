// Who made a client, and who may relay for it.
import type { Addresses } from '../../codec/address.ts';
import { fail } from '../../codec/errors.ts';
import * as schema from '../../codec/schemas/ibc-client.ts';
import * as v2 from '../../codec/schemas/ibc-client-v2.ts';
import type { Context } from '../../store/context.ts';
import type { Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes, type AuthorityOf } from '../../store/routing.ts';
import { checkClientId } from '../identifiers.ts';
import { IBC_LIMITS } from '../limits.ts';
import { ClientStore, CONFIG_KEY, CREATOR_KEY } from './client-store.ts';
import type { Clients } from './clients.ts';
import { emitClientEvent } from './events.ts';

/** What the messages about clients are built on. */
export interface ClientServices {
  readonly clients: Clients;
  readonly addresses: Pick<Addresses, 'encode' | 'decode'>;
  readonly authorityOf: AuthorityOf;
}

export function storeOf(context: Context, clientId: string): ClientStore {
  checkClientId(clientId);
  return new ClientStore(context, clientId);
}

/** Undefined if the creator has been deleted, or if the client came from genesis or a release that kept none. */
export function creatorOf(
  { addresses }: ClientServices,
  context: Context,
  clientId: string,
): string | undefined {
  const bytes = storeOf(context, clientId).get(CREATOR_KEY);
  return bytes && addresses.encode(bytes);
}

function configOf(context: Context, clientId: string): v2.Config {
  const bytes = storeOf(context, clientId).get(CONFIG_KEY);
  return bytes ? v2.Config.decode(bytes) : v2.Config.create();
}

export function requireRelayer(context: Context, clientId: string, signer: string): void {
  const { allowedRelayers } = configOf(context, clientId);
  if (allowedRelayers.length > 0 && !allowedRelayers.includes(signer))
    fail('UNAUTHORIZED', `${signer} is not one of the relayers that the client ${clientId} allows`);
}

function requireControl(services: ClientServices, context: Context, clientId: string, signer: string): void {
  services.clients.get(context, clientId);
  if (signer !== creatorOf(services, context, clientId) && signer !== services.authorityOf(context))
    fail('UNAUTHORIZED', `${signer} is neither the creator of the client ${clientId} nor the authority`);
}

function updateConfig(services: ClientServices, context: Context, message: v2.MsgUpdateClientConfig): void {
  const { clientId, config, signer } = message;
  const { allowedRelayers } = config;
  requireControl(services, context, clientId, signer);
  if (allowedRelayers.length > IBC_LIMITS.allowedRelayers)
    fail('LIMIT', `a client allows at most ${IBC_LIMITS.allowedRelayers} relayers by name`);
  for (const relayer of allowedRelayers) services.addresses.decode(relayer);
  const store = storeOf(context, clientId);
  if (allowedRelayers.length === 0) store.delete(CONFIG_KEY);
  else store.set(CONFIG_KEY, v2.Config.encode(config));
  emitClientEvent(context, 'update_client_config', {
    client_id: clientId,
    allowed_relayers: allowedRelayers.join(','),
  });
}

export function controlRoutes(services: ClientServices): Routes {
  const messages = [
    ...messageRoutes(v2, 'signer', {
      MsgUpdateClientConfig: (context, message) => updateConfig(services, context, message),
    }),
    ...messageRoutes(schema, 'signer', {
      MsgDeleteClientCreator(context, { clientId, signer }) {
        if (creatorOf(services, context, clientId) === undefined)
          fail('NOT_FOUND', `no creator is recorded for the client ${clientId}`);
        requireControl(services, context, clientId, signer);
        storeOf(context, clientId).delete(CREATOR_KEY);
        emitClientEvent(context, 'delete_client_creator', { client_id: clientId });
      },
    }),
  ];
  const queries = [
    ...queryRoutes('/ibc.core.client.v1.Query', schema, {
      ClientCreator: (context, { clientId }) => ({ creator: creatorOf(services, context, clientId) }),
    }),
    ...queryRoutes('/ibc.core.client.v2.Query', v2, {
      Config: (context, { clientId }) => ({ config: configOf(context, clientId) }),
    }),
  ];
  return { messages, queries };
}
