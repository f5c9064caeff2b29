// ibc-go's message and queries for GMP, as calls of its module.
import { fromHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/gmp.ts';
import { SECOND } from '../../codec/time.ts';
import { checkClientId } from '../../ibc/identifiers.ts';
import type { Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes } from '../../store/routing.ts';
import type { Services } from '../modules/services.ts';
import { adapterOf } from './adapter.ts';

const SERVICE = '/ibc.applications.gmp.v1.Query';

interface Identifier {
  readonly client: string;
  readonly sender: string;
  readonly salt: Uint8Array;
}

export function gmpRoutes(services: Services): Routes {
  const gmp = adapterOf(services, 'ibc/gmp');
  return {
    messages: messageRoutes(schemas, 'sender', {
      MsgSendCall(context, { sender, sourceClient: client, timeoutTimestamp: seconds, ...rest }) {
        const args = { ...rest, client, timeoutTimestamp: seconds * SECOND };
        return { sequence: gmp.execute<bigint>(context, 'send', sender, args) };
      },
    }),
    queries: queryRoutes(SERVICE, schemas, {
      AccountAddress(context, { clientId: client, sender, salt }) {
        checkClientId(client);
        return {
          accountAddress: gmp.query<string>(context, 'address', { client, sender, salt: fromHex(salt) }),
        };
      },
      AccountIdentifier(context, { accountAddress: address }) {
        services.addresses.decode(address);
        const { client, sender, salt } =
          gmp.query<Identifier | undefined>(context, 'identifier', { address }) ??
          fail('NOT_FOUND', `${address} is no GMP account that has been used`);
        return { accountId: { clientId: client, sender, salt } };
      },
    }),
  };
}
