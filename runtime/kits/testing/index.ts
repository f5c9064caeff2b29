import '../../sandbox/supported-node.ts';
export { formatProfile, formatTrace } from '../../chain/trace/format.ts';
export type { ProfileEntry } from '../../chain/trace/profiler.ts';
export type { TraceStep } from '../../chain/trace/tracer.ts';
export type { MethodDescription, SchemaDescription } from '../../codec/methods.ts';
export type { Hop, Journey } from '../../node/remote/journey.ts';
export type { EngineName } from '../../sandbox/types.ts';
export type { FlowInfo, FlowStatus, FlowSummary } from '../flows.ts';
export type { ScheduledResult, WaitingCall } from '../schedule.ts';
export type { Coins, Message, TransactionResult } from '../transactions.ts';
export { testAccount, type TestAccount } from './accounts.ts';
export type { DeployedModule, DeployOptions, QueryResult } from './deployed-module.ts';
export {
  connect,
  type ChannelOptions,
  type Link,
  type OpenChannel,
  type Relayed,
  type SentPacket,
} from './link.ts';
export { Network } from './network.ts';
export type { SubmitOptions, TestChainOptions } from './options.ts';
export { standIn, type StandIn, type StandInOptions } from './stand-in.ts';
export { TestChain, type Snapshot } from './test-chain.ts';
