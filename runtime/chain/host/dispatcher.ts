import { Operation } from '../../../sdk/contract/protocol.ts';
import type { HandleTable } from '../../capability/handle-table.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import type { Host } from '../../sandbox/types.ts';
import type { Context } from '../../store/context.ts';
import { flowCalls } from '../flows/host-calls.ts';
import type { Invocation } from '../modules/invocation.ts';
import type { Services } from '../modules/services.ts';
import { profilerOf, tracerOf } from '../trace/scope.ts';
import { traceHostCall } from '../trace/steps.ts';
import { accountCalls } from './accounts.ts';
import { afterCalls } from './after.ts';
import { bankCalls } from './bank.ts';
import { capabilityCalls } from './capabilities.ts';
import { checkClientEffect, clientCalls } from './clients.ts';
import { codecCalls } from './codec.ts';
import { cryptoCalls } from './crypto.ts';
import { deployingCalls } from './deploying.ts';
import { environmentCalls } from './environment.ts';
import { eventCalls } from './events.ts';
import { Frame } from './frame.ts';
import type { HostCall } from './host-call.ts';
import { ibcCalls } from './ibc.ts';
import { logFor } from './log.ts';
import { issuingCalls } from './issuing.ts';
import { moduleCalls } from './modules.ts';
import { packetCalls } from './packets.ts';
import { Parameters } from './parameters.ts';
import { scheduleCalls } from './schedule.ts';
import { storeCalls } from './store.ts';
import { CALL_PRICES } from './prices.ts';

const CALLS_BY_NUMBER = new Map<number, HostCall>(
  [
    accountCalls,
    afterCalls,
    bankCalls,
    capabilityCalls,
    clientCalls,
    codecCalls,
    cryptoCalls,
    deployingCalls,
    environmentCalls,
    eventCalls,
    flowCalls,
    ibcCalls,
    issuingCalls,
    moduleCalls,
    packetCalls,
    scheduleCalls,
    storeCalls,
  ]
    .flatMap((calls) => Object.entries(calls))
    .map(([name, call]) => [Operation[name as keyof typeof Operation], call]),
);

/** The host's side of one call of one module. All that the module can do goes through `call`. */
export class Dispatcher implements Host {
  /** The sandbox measures functions only for a host that has this. */
  readonly profile: Host['profile'];
  readonly #context: Context;
  readonly #frame: Frame;

  constructor(services: Services, context: Context, invocation: Invocation, handles: HandleTable) {
    this.#context = context;
    this.#frame = new Frame(services, invocation, handles);
    const profiler = profilerOf(context);
    this.profile = profiler?.add.bind(profiler, invocation.module.name);
  }

  call(operation: number, request: Uint8Array): Uint8Array {
    const tracer = tracerOf(this.#context);
    if (tracer === undefined) return this.#chargeAndServe(operation, request);
    const work = this.#chargeAndServe.bind(this, operation, request);
    return traceHostCall(tracer, this.#context, this.#frame.handles, operation, request, work);
  }

  log(line: string): void {
    logFor(this.#context, this.#frame.module, line);
  }

  #chargeAndServe(operation: number, request: Uint8Array): Uint8Array {
    const { gas } = this.#context;
    gas.consume(CALL_PRICES.dispatch, 'a host call', 'hostCalls');
    try {
      return this.#frame.handles.atomically(() => this.#serve(operation, request));
    } catch (error) {
      if (error instanceof ChainError && !gas.exhausted)
        gas.consume(CALL_PRICES.failure, 'a failed host call', 'hostCalls');
      throw error;
    }
  }

  #serve(operation: number, request: Uint8Array): Uint8Array {
    const context = this.#context;
    const call = CALLS_BY_NUMBER.get(operation) ?? fail('INVALID_ARGUMENT', 'there is no such host call');
    if (call.effect !== 'reads' && this.#frame.invocation.entry === 'query')
      fail('NOT_PERMITTED', 'a query cannot change anything');
    if (call.effect !== 'reads') checkClientEffect(this.#frame.invocation, operation);
    const parameters = new Parameters(request, context.gas);
    if (call.effect !== 'writes') return call.serve(this.#frame, context, parameters);
    return context.atomically((branch) => call.serve(this.#frame, branch, parameters));
  }
}
