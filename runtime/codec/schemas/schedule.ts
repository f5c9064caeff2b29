import { message, type Infer } from '../protobuf.ts';
import { Coin, PageRequest, PageResponse } from './base.ts';

/** As it is stored, and as queries give it. */
export const ScheduledCall = message('portcullis.schedule.v1.ScheduledCall', {
  id: [1, 'uint64'],
  module: [2, 'string'],
  /** In nanoseconds since 1970. */
  at: [3, 'uint64'],
  method: [4, 'string'],
  /** One MessagePack value. */
  args: [5, 'bytes'],
  gas: [6, 'uint64'],
  /** What was paid ahead. Empty if the chain had no floor. */
  fee: [7, Coin, 'repeated'],
  /** The flow that it resumes, whose name is then in `method`, or 0. */
  flow: [8, 'uint64'],
});
export type ScheduledCall = Infer<typeof ScheduledCall>;

export const QueryCallsRequest = message('portcullis.schedule.v1.QueryCallsRequest', {
  module: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryCallsResponse = message('portcullis.schedule.v1.QueryCallsResponse', {
  /** The soonest first. */
  calls: [1, ScheduledCall, 'repeated'],
  pagination: [2, PageResponse],
});
