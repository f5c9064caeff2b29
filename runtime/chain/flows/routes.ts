import { EMPTY_BYTES } from '../../codec/bytes.ts';
import * as schemas from '../../codec/schemas/flow.ts';
import { paginate } from '../../store/paging.ts';
import type { Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes } from '../../store/routing.ts';
import { requireRecord } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { cancelFlow, retryFlow, signalFlow } from './messages.ts';
import { FlowRecords } from './records.ts';

const FLOW_SERVICE = '/portcullis.flow.v1.Query';

function summaryOf(record: Uint8Array): schemas.Flow {
  return { ...schemas.Flow.decode(record), args: EMPTY_BYTES, steps: [], result: EMPTY_BYTES };
}

export function flowRoutes(services: Services): Routes {
  return {
    messages: messageRoutes(schemas, 'sender', {
      MsgSignalFlow: (context, message) => ({ status: signalFlow(services, context, message) }),
      MsgRetryFlow: (context, message) => ({ status: retryFlow(services, context, message) }),
      MsgCancelFlow: (context, message) => ({ status: cancelFlow(services, context, message) }),
    }),
    queries: queryRoutes(FLOW_SERVICE, schemas, {
      Flow: (context, { module, id }) => ({
        flow: new FlowRecords(context).require(requireRecord(context, module).name, id),
      }),
      Flows(context, { module, ended, pagination }) {
        const { name } = requireRecord(context, module);
        const table = new FlowRecords(context).table(ended ? 'ended' : 'live', name);
        const page = paginate(table, pagination, (_key, record) => record);
        return { flows: page.items.map(summaryOf), pagination: page.pagination };
      },
    }),
  };
}
