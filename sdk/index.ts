export { ack, type Ack, type ParsedAck } from './ack.ts';
export type { ModuleName } from './calls.ts';
export type {
  ClientContext,
  ClientInstance,
  ClientUpdate,
  ConsensusState,
  LightClientCallbacks,
  ProofClaim,
} from './client.ts';
export type {
  AccountLabel,
  AfterOptions,
  CallOptions,
  Codec,
  ConnectionInfo,
  Context,
  Deployment,
  FailedCall,
  ScheduledCall,
  ModuleInfo,
  QueryContext,
  RangeOptions,
  SentPacket,
  Settlement,
} from './context.ts';
export type { ProvableState, Proved, ReadOptions } from './flows/reading-types.ts';
export type { HostError } from './contract/kernel.ts';
export { base64, hex, utf8 } from './encoding.ts';
export type { Flow, FlowPacket, FlowTransfer, PacketOutcome, Question, Signal, Step } from './flows/types.ts';
export type {
  Account,
  AccountLimits,
  AnyHandle,
  BankHandle,
  BankLimits,
  Capability,
  ChainMessage,
  Channel,
  ChannelInfo,
  ChannelOrder,
  Client,
  ClientStatus,
  Coin,
  HandleInfo,
  Height,
  JsonMessage,
  KeyClaim,
  Limits,
  MessageResponse,
  PendingAck,
  Port,
  Revoker,
  RouteOptions,
  TokenMetadata,
} from './handles.ts';
export {
  defineModule,
  type IbcCallbacks,
  type ModuleDefinition,
  type Packet,
  type ReceivedTransfer,
  type SettledTransfer,
  type TransferCallbacks,
} from './module.ts';
export { checked, schema, type Schema } from './schema.ts';
export {
  storedItem,
  storedMap,
  type Page,
  type PageOptions,
  type StoredItem,
  type StoredMap,
} from './storage.ts';
