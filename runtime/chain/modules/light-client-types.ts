// Which modules are light clients: in the store `module`, `client-type/<type>` holds a Registration.
import { fail, quote } from '../../codec/errors.ts';
import type { Any } from '../../codec/schemas/base.ts';
import * as schemas from '../../codec/schemas/module-client.ts';
import { encodeValue } from '../../codec/values.ts';
import type { LightClient, LightClientRegistry } from '../../ibc/client/light-client.ts';
import { checkClientType, isClientType } from '../../ibc/identifiers.ts';
import type { Context } from '../../store/context.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes, restrictTo } from '../../store/routing.ts';
import { readAuthority } from '../params/params.ts';
import { ModuleLightClient } from './light-client.ts';
import { requireActive } from './registry.ts';
import type { Services } from './services.ts';

const registrations = (context: Context): PrefixStore =>
  new PrefixStore(context.store('module'), 'client-type/');

export function readRegistrations(context: Context): schemas.Registration[] {
  return Array.from(registrations(context).range({}), ([, bytes]) => schemas.Registration.decode(bytes));
}

/** Only the authority adds one, so there are few to go through. */
export function registrationsOf(context: Context, module: string): schemas.Registration[] {
  return readRegistrations(context).filter((registration) => registration.module === module);
}

/** Takes a function because the services hold the clients, which hold this. */
export function moduleClientTypes(services: () => Services): LightClientRegistry {
  function findByType(context: Context, type: string): LightClient | undefined {
    const bytes = isClientType(type) ? registrations(context).get(type) : undefined;
    return bytes && new ModuleLightClient(services(), schemas.Registration.decode(bytes));
  }
  return {
    findByType,
    findByClientState: (context: Context, state: Any) =>
      state.typeUrl === schemas.ClientState.typeUrl
        ? findByType(context, schemas.ClientState.unpack(state).clientType)
        : undefined,
  };
}

/** Registering a type again moves all its clients to the new module or code. */
export function registerClientType(
  services: Services,
  context: Context,
  registration: schemas.Registration,
): void {
  const { clientType, codeHash } = registration;
  checkClientType(clientType);
  const earlier = services.clients.findType(context, clientType);
  if (earlier && !(earlier instanceof ModuleLightClient))
    fail('ALREADY_EXISTS', `${clientType} is built into this chain`);
  const module = requireActive(context, registration.module);
  if (module.codeHash !== codeHash) {
    fail(
      'INVALID_ARGUMENT',
      `the code of ${module.name} has the hash ${module.codeHash}, not ${quote(codeHash)}`,
    );
  }
  const client = { id: clientType, mayWrite: false };
  services.invoker.runFromOutside(
    context,
    { module, entry: 'client', method: 'check', sender: '', client },
    encodeValue([]),
  );
  registrations(context).set(clientType, schemas.Registration.encode(registration));
  context.emit('register_client_type', {
    client_type: clientType,
    module_name: module.name,
    code_hash: codeHash,
  });
}

export function clientTypeRoutes(services: Services): Routes {
  const messages = messageRoutes(schemas, 'authority', {
    MsgRegisterClientType: (context, message) => registerClientType(services, context, message),
  });
  const queries = queryRoutes('/portcullis.lightclients.module.v1.Query', schemas, {
    ClientTypes: (context) => ({ registrations: readRegistrations(context) }),
  });
  return { messages: restrictTo(readAuthority, messages), queries };
}
