import type { Addresses } from '../../codec/address.ts';
import type { Clients } from '../../ibc/client/clients.ts';
import type { Ibc } from '../../ibc/core.ts';
import type { EngineName, Runner } from '../../sandbox/types.ts';
import type { Context } from '../../store/context.ts';
import type { Bank } from '../bank/bank.ts';
import type { Router } from '../router.ts';
import type { ModuleCalls } from './invocation.ts';

/** The parts of the chain that modules and their host calls are built on. */
export interface Services {
  readonly addresses: Addresses;
  readonly bank: Bank;
  readonly clients: Clients;
  /** Only a chain for tests or for development has one. */
  readonly forcedEngine: EngineName | undefined;
  readonly ibc: Ibc;
  readonly invoker: ModuleCalls;
  /** For the messages that modules submit. */
  readonly router: Router;
  /** Free work has a sandbox of its own, so it can neither use nor push out an isolate that blocks use. */
  runnerOf(context: Context): Runner;
}
