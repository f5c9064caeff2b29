import { EMPTY_BYTES } from '../../codec/bytes.ts';
import type { MessageType } from '../../codec/protobuf.ts';
import * as schemas from '../../codec/schemas/flow.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { messageRoute, queryRoute, type MessageRoute, type Routes } from '../../store/routes.ts';
import { requireRecord } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { cancelFlow, retryFlow, signalFlow } from './messages.ts';
import { FlowRecords } from './records.ts';

const FLOW_SERVICE = '/portcullis.flow.v1.Query';

function summaryOf(record: Uint8Array): schemas.Flow {
  return { ...schemas.Flow.decode(record), args: EMPTY_BYTES, steps: [], result: EMPTY_BYTES };
}

export function flowRoutes(services: Services): Routes {
  const route = <Request extends { sender: string }>(
    request: MessageType<Request>,
    response: MessageType<{ status: string }>,
    handle: (services: Services, context: Context, message: Request) => string,
  ): MessageRoute =>
    messageRoute(
      request,
      response,
      ({ sender }) => sender,
      (context, message) => ({ status: handle(services, context, message) }),
    );
  return {
    messages: [
      route(schemas.MsgSignalFlow, schemas.MsgSignalFlowResponse, signalFlow),
      route(schemas.MsgRetryFlow, schemas.MsgRetryFlowResponse, retryFlow),
      route(schemas.MsgCancelFlow, schemas.MsgCancelFlowResponse, cancelFlow),
    ],
    queries: [
      queryRoute(
        `${FLOW_SERVICE}/Flow`,
        schemas.QueryFlowRequest,
        schemas.QueryFlowResponse,
        (context, { module, id }) => ({
          flow: new FlowRecords(context).require(requireRecord(context, module).name, id),
        }),
      ),
      queryRoute(
        `${FLOW_SERVICE}/Flows`,
        schemas.QueryFlowsRequest,
        schemas.QueryFlowsResponse,
        (context, { module, ended, pagination }) => {
          const { name } = requireRecord(context, module);
          const table = new FlowRecords(context).table(ended ? 'ended' : 'live', name);
          const page = paginate(table, pagination, (_key, record) => record);
          return { flows: page.items.map(summaryOf), pagination: page.pagination };
        },
      ),
    ],
  };
}
