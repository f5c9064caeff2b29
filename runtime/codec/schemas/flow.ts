// Each `args`, `value`, `answer` and `result` is one MessagePack value. Empty `args` stand for undefined.
import { message, type Infer } from '../protobuf.ts';
import { Coin, PageRequest, PageResponse } from './base.ts';

export const FlowError = message('portcullis.flow.v1.FlowError', {
  code: [1, 'string'],
  message: [2, 'string'],
});
export type FlowError = Infer<typeof FlowError>;

export const FlowStep = message('portcullis.flow.v1.FlowStep', {
  /** The module's own words, such as `transfer` and `5stake over channel-0`. */
  kind: [1, 'string'],
  label: [2, 'string'],
  /** At which it ended. */
  height: [3, 'uint64'],
  /** `value`, `error`, `deadline` or `cancelled`. */
  outcome: [4, 'string'],
  /** Of an error, `{ code, message }`. */
  value: [5, 'bytes'],
});
export type FlowStep = Infer<typeof FlowStep>;

/** At most one of `from`, `packet` and `signal` is set. With none, only the deadline ends it. */
export const FlowWait = message('portcullis.flow.v1.FlowWait', {
  kind: [1, 'string'],
  label: [2, 'string'],
  /** The module that may answer, and the key under which it must. */
  from: [3, 'string'],
  key: [4, 'string'],
  /** `<port>/<channel>/<sequence>`. */
  packet: [5, 'string'],
  signal: [6, 'string'],
  /** In nanoseconds since 1970, or 0 for none. */
  deadline: [7, 'uint64'],
});
export type FlowWait = Infer<typeof FlowWait>;

/** As it is stored, and as queries give it. Once it has ended, it has no funds, arguments or steps. */
export const Flow = message('portcullis.flow.v1.Flow', {
  module: [1, 'string'],
  id: [2, 'uint64'],
  name: [3, 'string'],
  /** `waiting`, `held` or `stalled`; then `done`, `failed` or `cancelled`. `running` lasts only within a call. */
  status: [4, 'string'],
  sender: [5, 'string'],
  caller: [6, 'string'],
  funds: [7, Coin, 'repeated'],
  args: [8, 'bytes'],
  /** These four are the module's when the flow started. */
  codeHash: [9, 'string'],
  codeSize: [10, 'uint32'],
  engine: [11, 'string'],
  interpreterOnly: [12, 'bool'],
  steps: [13, FlowStep, 'repeated'],
  /** How many steps it had once it was told of its limit, or 0. */
  limitedAt: [14, 'uint32'],
  wait: [15, FlowWait],
  /** The scheduled call that will resume it, or 0. */
  timer: [16, 'uint64'],
  error: [17, FlowError],
  result: [18, 'bytes'],
  startHeight: [19, 'uint64'],
  endHeight: [20, 'uint64'],
});
export type Flow = Infer<typeof Flow>;

/** Where an answer finds its flow. */
export const FlowSlot = message('portcullis.flow.v1.FlowSlot', {
  module: [1, 'string'],
  id: [2, 'uint64'],
  /** One that came before the step that asked had ended. */
  answer: [3, 'bytes'],
});
export type FlowSlot = Infer<typeof FlowSlot>;

export const MsgSignalFlow = message('portcullis.flow.v1.MsgSignalFlow', {
  sender: [1, 'string'],
  module: [2, 'string'],
  id: [3, 'uint64'],
  signal: [4, 'string'],
  args: [5, 'bytes'],
  funds: [6, Coin, 'repeated'],
});
export type MsgSignalFlow = Infer<typeof MsgSignalFlow>;
export const MsgSignalFlowResponse = message('portcullis.flow.v1.MsgSignalFlowResponse', {
  status: [1, 'string'],
});

export const MsgRetryFlow = message('portcullis.flow.v1.MsgRetryFlow', {
  sender: [1, 'string'],
  module: [2, 'string'],
  id: [3, 'uint64'],
});
export type MsgRetryFlow = Infer<typeof MsgRetryFlow>;
export const MsgRetryFlowResponse = message('portcullis.flow.v1.MsgRetryFlowResponse', {
  status: [1, 'string'],
});

export const MsgCancelFlow = message('portcullis.flow.v1.MsgCancelFlow', {
  sender: [1, 'string'],
  module: [2, 'string'],
  id: [3, 'uint64'],
  /** Ends it without running any of its code. */
  force: [4, 'bool'],
});
export type MsgCancelFlow = Infer<typeof MsgCancelFlow>;
export const MsgCancelFlowResponse = message('portcullis.flow.v1.MsgCancelFlowResponse', {
  status: [1, 'string'],
});

export const QueryFlowRequest = message('portcullis.flow.v1.QueryFlowRequest', {
  module: [1, 'string'],
  id: [2, 'uint64'],
});
export const QueryFlowResponse = message('portcullis.flow.v1.QueryFlowResponse', { flow: [1, Flow] });

export const QueryFlowsRequest = message('portcullis.flow.v1.QueryFlowsRequest', {
  module: [1, 'string'],
  /** Those that have ended lately, in the place of those that have not. */
  ended: [2, 'bool'],
  pagination: [3, PageRequest],
});
export const QueryFlowsResponse = message('portcullis.flow.v1.QueryFlowsResponse', {
  /** By id, and without their arguments, steps and results. */
  flows: [1, Flow, 'repeated'],
  pagination: [2, PageResponse],
});
