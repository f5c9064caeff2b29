import { QueryCallsRequest, QueryCallsResponse, ScheduledCall } from '../../codec/schemas/schedule.ts';
import { paginate } from '../../store/paging.ts';
import { queryRoute, type Routes } from '../../store/routes.ts';
import { requireRecord } from '../modules/registry.ts';
import { Timetable } from './timetable.ts';

export const scheduleRoutes: Routes = {
  messages: [],
  queries: [
    queryRoute(
      '/portcullis.schedule.v1.Query/Calls',
      QueryCallsRequest,
      QueryCallsResponse,
      (context, request) => {
        const calls = new Timetable(context).callsOf(requireRecord(context, request.module).name);
        const page = paginate(calls, request.pagination, (_key, value) => ScheduledCall.decode(value));
        return { calls: page.items, pagination: page.pagination };
      },
    ),
  ],
};
