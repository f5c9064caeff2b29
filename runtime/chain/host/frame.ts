import { Operation, type HandleKind } from '../../../sdk/contract/protocol.ts';
import type { HandleTable } from '../../capability/handle-table.ts';
import { CapabilityTable } from '../../capability/table.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import type { Capability } from '../../codec/schemas/capability.ts';
import type { Host } from '../../sandbox/types.ts';
import type { Context } from '../../store/context.ts';
import type { KeyValueStore } from '../../store/types.ts';
import type { Amount } from '../bank/coins.ts';
import type { Invocation } from '../modules/invoker.ts';
import { PAUSED, requireRecord } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { profilerOf, tracerOf } from '../trace/scope.ts';
import { traceHostCall } from '../trace/steps.ts';
import { shorten } from '../trace/tracer.ts';
import { bankCalls } from './bank.ts';
import { capabilityCalls } from './capabilities.ts';
import { checkClientEffect, clientCalls } from './clients.ts';
import { cryptoCalls } from './crypto.ts';
import { environmentCalls } from './environment.ts';
import { eventCalls } from './events.ts';
import type { HostCall } from './host-call.ts';
import { ibcCalls } from './ibc.ts';
import { moduleCalls } from './modules.ts';
import { Parameters } from './parameters.ts';
import { storeCalls } from './store.ts';
import { CALL_PRICES } from './prices.ts';

const MAX_LOG_LINES = 200;
const MAX_LOG_LINE_LENGTH = 2000;

const CALLS_BY_NUMBER = new Map<number, HostCall>(
  [
    bankCalls,
    capabilityCalls,
    clientCalls,
    cryptoCalls,
    environmentCalls,
    eventCalls,
    ibcCalls,
    moduleCalls,
    storeCalls,
  ]
    .flatMap((calls) => Object.entries(calls))
    .map(([name, call]) => [Operation[name as keyof typeof Operation], call]),
);

/** The host's side of one call of one module. All that the module can do goes through `call`. */
export class Frame implements Host {
  readonly services: Services;
  readonly invocation: Invocation;
  readonly handles: HandleTable;
  /** The module's name. It is never taken from the guest. */
  readonly module: string;
  /** What a bank grant may still burn or escrow of the funds sent with the call. */
  unspentFunds: readonly Amount[];
  /** The module's own keys, once it has used them. */
  store: KeyValueStore | undefined;
  /** The sandbox measures functions only for a host that has this. */
  readonly profile: Host['profile'];
  readonly #context: Context;

  constructor(services: Services, context: Context, invocation: Invocation, handles: HandleTable) {
    this.services = services;
    this.#context = context;
    this.invocation = invocation;
    this.handles = handles;
    this.module = invocation.module.name;
    this.unspentFunds = invocation.funds ?? [];
    const profiler = profilerOf(context);
    this.profile = profiler?.add.bind(profiler, this.module);
  }

  call(operation: number, request: Uint8Array): Uint8Array {
    const tracer = tracerOf(this.#context);
    if (tracer === undefined) return this.#chargeAndServe(operation, request);
    const work = this.#chargeAndServe.bind(this, operation, request);
    return traceHostCall(tracer, this.#context, this.handles, operation, request, work);
  }

  log(line: string): void {
    const { log } = this.#context.scope;
    tracerOf(this.#context)?.note('log', () => ({ name: shorten(line) }));
    if (log.length < MAX_LOG_LINES)
      this.#context.scope.print(`${this.module}: ${line.slice(0, MAX_LOG_LINE_LENGTH)}`);
  }

  /** The capability behind a handle, if it is live and of this kind. No use is counted. */
  resolve(context: Context, handle: unknown, kind: HandleKind): Capability {
    return new CapabilityTable(context).live(this.handles.get(handle, kind).id)[0] as Capability;
  }

  /** Checks a handle for one act and counts the use. Returns the capability and the root it derives from. */
  authorize(
    context: Context,
    handle: unknown,
    kind: HandleKind,
    right: string | undefined,
    spent?: Amount,
  ): { capability: Capability; root: Capability } {
    const table = new CapabilityTable(context);
    const lineage = table.live(this.handles.get(handle, kind).id);
    // Pausing a module stops what it has lent as well. Taking authority back is never stopped.
    for (const { issuer, keeper } of kind === 'revoker' ? [] : lineage) {
      const lender = issuer || keeper;
      if (lender !== '' && lender !== this.module && requireRecord(context, lender).status === PAUSED) {
        fail('MODULE_PAUSED', `this handle comes from ${lender}, which is paused`);
      }
    }
    table.use(lineage, right, spent);
    return { capability: lineage[0] as Capability, root: lineage.at(-1) as Capability };
  }

  #chargeAndServe(operation: number, request: Uint8Array): Uint8Array {
    const { gas } = this.#context;
    gas.consume(CALL_PRICES.dispatch, 'a host call');
    try {
      return this.handles.atomically(() => this.#serve(operation, request));
    } catch (error) {
      if (error instanceof ChainError && !gas.exhausted)
        gas.consume(CALL_PRICES.failure, 'a failed host call');
      throw error;
    }
  }

  #serve(operation: number, request: Uint8Array): Uint8Array {
    const context = this.#context;
    const call = CALLS_BY_NUMBER.get(operation) ?? fail('INVALID_ARGUMENT', 'there is no such host call');
    if (call.effect !== 'reads' && this.invocation.entry === 'query')
      fail('NOT_PERMITTED', 'a query cannot change anything');
    if (call.effect !== 'reads') checkClientEffect(this.invocation, operation);
    const parameters = new Parameters(request, context.gas);
    if (call.effect !== 'writes') return call.serve(this, context, parameters);
    return context.atomically((branch) => call.serve(this, branch, parameters));
  }
}
