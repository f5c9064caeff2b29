// ibc-go's messages and queries for ICS-27, as calls of the controller and the host.
import { fail, quote } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/interchain-accounts.ts';
import { ORDERED, UNORDERED } from '../../ibc/channel/ends.ts';
import { channelErrors } from '../../ibc/errors.ts';
import type { Context } from '../../store/context.ts';
import { queryRoute, type Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes } from '../../store/routing.ts';
import { asRecord } from '../host/parameters.ts';
import { ACTIVE, findModule } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { adapterOf } from './adapter.ts';

const [CONTROLLER, HOST] = ['ibc/account-controller', 'ibc/account-host'];
const PACKAGE = '/ibc.applications.interchain_accounts';

/** A module that is paused or absent is not enabled, whatever it has stored. */
function paramsOf<Params>(
  services: Services,
  context: Context,
  name: string,
  off: Partial<Params>,
): Partial<Params> {
  const status = findModule(context, name)?.status;
  if (status === undefined) return off;
  return { ...adapterOf(services, name).query<Params>(context, 'params'), ...(status !== ACTIVE && off) };
}

export function controllerRoutes(services: Services): Routes {
  const controller = adapterOf(services, CONTROLLER);
  return {
    messages: [
      ...messageRoutes(schemas, 'owner', {
        MsgRegisterInterchainAccount(context, { owner, connectionId: connection, version, ordering }) {
          if (ordering !== ORDERED && ordering !== UNORDERED)
            fail(
              channelErrors.INVALID_CHANNEL_ORDERING,
              'the ordering must be ORDER_UNORDERED or ORDER_ORDERED',
            );
          const order = ordering === ORDERED ? 'ordered' : 'unordered';
          const answer = controller.execute(context, 'register', owner, { connection, order, version });
          return asRecord(answer, "the controller's answer");
        },
        MsgSendTx(context, { owner, connectionId: connection, packetData, relativeTimeout: timeout }) {
          const { type, data, memo } = packetData;
          if (type !== schemas.PacketType.values.TYPE_EXECUTE_TX)
            fail('INVALID_REQUEST', "the packet's type must be TYPE_EXECUTE_TX");
          const args = { connection, data, memo, timeout };
          return { sequence: controller.execute<bigint>(context, 'send', owner, args) };
        },
      }),
      ...messageRoutes(schemas, 'signer', {
        MsgUpdateControllerParams: (context, { signer, params }) =>
          controller.execute(context, 'updateParams', signer, params),
      }),
    ],
    queries: [
      ...queryRoutes(`${PACKAGE}.controller.v1.Query`, schemas, {
        InterchainAccount(context, { owner, connectionId: connection }) {
          services.addresses.decode(owner);
          return (
            controller.query<{ address: string } | undefined>(context, 'account', { owner, connection }) ??
            fail('NOT_FOUND', `${owner} has no interchain account on ${quote(connection)}`)
          );
        },
      }),
      queryRoute(
        `${PACKAGE}.controller.v1.Query/Params`,
        schemas.QueryControllerParamsRequest,
        schemas.QueryControllerParamsResponse,
        (context) => ({
          params: paramsOf<schemas.ControllerParams>(services, context, CONTROLLER, {
            controllerEnabled: false,
          }),
        }),
      ),
    ],
  };
}

/** The host's MsgModuleQuerySafe is the chain's own; see ../safe-queries.ts. */
export function hostRoutes(services: Services): Routes {
  const host = adapterOf(services, HOST);
  return {
    messages: messageRoutes(schemas, 'signer', {
      MsgUpdateHostParams: (context, { signer, params }) =>
        host.execute(context, 'updateParams', signer, params),
    }),
    queries: [
      queryRoute(
        `${PACKAGE}.host.v1.Query/Params`,
        schemas.QueryHostParamsRequest,
        schemas.QueryHostParamsResponse,
        (context) => ({
          params: paramsOf<schemas.HostParams>(services, context, HOST, { hostEnabled: false }),
        }),
      ),
    ],
  };
}
