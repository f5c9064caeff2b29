import * as schemas from '../../codec/schemas/schedule.ts';
import { paginate } from '../../store/paging.ts';
import type { Routes } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import { requireRecord } from '../modules/registry.ts';
import { Timetable } from './timetable.ts';

export const scheduleRoutes: Routes = {
  messages: [],
  queries: queryRoutes('/portcullis.schedule.v1.Query', schemas, {
    Calls(context, request) {
      const calls = new Timetable(context).callsOf(requireRecord(context, request.module).name);
      const page = paginate(calls, request.pagination, (_key, value) => schemas.ScheduledCall.decode(value));
      return { calls: page.items, pagination: page.pagination };
    },
  }),
};
