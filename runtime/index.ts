// For embedding: the state machine as an ABCI 2.0 application, and the seam for further types of light client.
import './sandbox/supported-node.ts';

export { Application, type ApplicationOptions } from './chain/application.ts';
export type { Genesis } from './chain/genesis/schema.ts';
export { Halt } from './chain/upgrade/halt.ts';
export type { Upgrade } from './chain/upgrade/release.ts';
export { ChainError, NodeFault, type ErrorKind } from './codec/errors.ts';
export type {
  Client as ClientInstance,
  ClientStatus,
  ClientUpgrade,
  LightClient,
  MembershipClaim,
  NonMembershipClaim,
} from './ibc/client/light-client.ts';
