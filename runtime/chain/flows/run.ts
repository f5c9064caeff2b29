// Takes a flow as far as it will go. Each step is a call of its own, of the code that the flow started on, so it is
// undone alone as any call is, and nothing of its heap reaches the next.
import { HandleTable, withoutHandles } from '../../capability/handle-table.ts';
import { ChainError, errors } from '../../codec/errors.ts';
import type { Flow, FlowStep } from '../../codec/schemas/flow.ts';
import type { Module } from '../../codec/schemas/module.ts';
import { encodeValue, encodeWithTail, joinValues } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import { parseCoins } from '../bank/coins.ts';
import { CALL_PRICES } from '../host/prices.ts';
import { checkSize } from '../modules/limits.ts';
import { PAUSED, requireActive, requireRecord } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { tracerOf } from '../trace/scope.ts';
import { shorten } from '../trace/tracer.ts';
import type { FlowCall } from './call.ts';
import { FLOW_LIMITS } from './limits.ts';
import { append, describeWait, endWait, errorOf, isCancelled, stalled } from './log.ts';
import { FlowRecords, slotOf } from './records.ts';

export interface Progress {
  readonly flow: Flow;
  /** What stalled or failed it. A pause is none, since the step that made it stands. */
  readonly error?: ChainError;
}

/** The module as it is now, with the flow's code. The authority's ruling on that code still chooses the engine. */
export function pinnedModule(context: Context, flow: Flow): Module {
  const module = requireActive(context, flow.module);
  const { codeHash, codeSize, engine, interpreterOnly } = flow;
  return module.codeHash === codeHash ? module : { ...module, codeHash, codeSize, engine, interpreterOnly };
}

const encodeStep = ({ kind, outcome, value }: FlowStep): Uint8Array => encodeWithTail([kind, outcome], value);

function refusalOf({ args, steps, limitedAt }: Flow): ChainError | undefined {
  const refuse = (message: string): ChainError => new ChainError(errors.LIMIT, message);
  const { spareSteps, logBytes } = FLOW_LIMITS;
  const size = steps.reduce((sum, { label, value }) => sum + label.length + value.length, args.length);
  if (limitedAt > 0) {
    const hasRoom = steps.length < limitedAt + spareSteps && size <= 2 * logBytes;
    return hasRoom
      ? undefined
      : refuse(`a flow that has reached its limit has only ${spareSteps} steps more`);
  }
  // Otherwise one that is cancelled at its limit could not run its `finally` blocks.
  if (isCancelled(steps) && steps.length <= FLOW_LIMITS.steps + spareSteps && size <= 2 * logBytes)
    return undefined;
  if (steps.length >= FLOW_LIMITS.steps) return refuse(`a flow has at most ${FLOW_LIMITS.steps} steps`);
  return size > logBytes ? refuse(`a flow's log has at most ${logBytes} bytes`) : undefined;
}

/** A step can pause its own module, or call one that does. The price of a call covers this reading. */
function pauseOf(context: Context, { module }: Flow): ChainError | undefined {
  if (context.observe((free) => requireRecord(free, module)).status !== PAUSED) return undefined;
  return new ChainError(errors.MODULE_PAUSED, `the module ${module} was paused during the last step`);
}

class Run {
  readonly #services: Services;
  readonly #context: Context;
  readonly #module: Module;
  readonly #start: Uint8Array;
  readonly #log: Uint8Array[] = [];
  #flow: Flow;
  /** The last step of this run that failed, and what the generator was told. */
  #failure: { readonly error: ChainError; readonly message: string; readonly count: number } | undefined;

  constructor(services: Services, context: Context, flow: Flow, module: Module) {
    this.#services = services;
    this.#context = context;
    this.#module = module;
    this.#flow = flow;
    this.#start = encodeValue({ id: flow.id, sender: flow.sender, funds: parseCoins(flow.funds) });
  }

  finish(): Progress {
    while (this.#flow.status === 'running') {
      const pause = pauseOf(this.#context, this.#flow);
      const call: FlowCall = { flow: this.#flow, refusal: pause ?? refusalOf(this.#flow) };
      try {
        this.#flow = this.#context.atomically((branch) => this.#call(branch, call));
      } catch (error) {
        // Whoever chose the gas must not choose what the flow does next.
        if (!(error instanceof ChainError) || this.#context.gas.exhausted) throw error;
        if (call.step === undefined) return this.#afterThrow(error);
        // Not held, which must be paid for ahead: with too little gas left for that, the pause would be undone.
        if (pause !== undefined) return { flow: stalled(this.#flow, pause) };
        if (call.refusal !== undefined && this.#flow.limitedAt > 0) return this.#end('failed', error);
        this.#noteFailure(call, call.step, error);
      }
    }
    return { flow: this.#flow };
  }

  #call(context: Context, call: FlowCall): Flow {
    const { flow } = call;
    const module = this.#module;
    for (const step of flow.steps.slice(this.#log.length)) this.#log.push(encodeStep(step));
    const request = joinValues([this.#start, flow.args, joinValues(this.#log)]);
    context.gas.consume(request.length * CALL_PRICES.scannedByte, 'replaying a flow', 'hostCalls');
    const { name: method, sender, caller } = flow;
    const invocation = { module, entry: 'flow', method, sender, caller: caller || undefined } as const;
    const handles = new HandleTable(module.name);
    const result = withoutHandles(
      this.#services.invoker.run(context, { ...invocation, flow: call }, handles, request),
      'a handle cannot leave a step; keep it with ctx.caps.claim',
    );
    if (call.step === undefined) {
      checkSize('result of a flow', result.length, FLOW_LIMITS.resultBytes);
      return isCancelled(flow.steps) ? { ...flow, status: 'cancelled' } : { ...flow, status: 'done', result };
    }
    if (call.refusal !== undefined) throw call.refusal;
    if (call.wait === undefined) {
      checkSize('result of a step', result.length, FLOW_LIMITS.valueBytes);
      return append(context, flow, call.step, 'value', result);
    }
    const waiting = { ...flow, status: 'waiting', wait: call.wait, timer: call.timer ?? 0n };
    const slot = slotOf(flow.module, call.wait);
    const answer = slot === undefined ? undefined : new FlowRecords(context).slot(slot)?.answer;
    return answer?.length ? endWait(this.#services, context, waiting, 'value', answer) : waiting;
  }

  #noteFailure({ failure, refusal }: FlowCall, step: NonNullable<FlowCall['step']>, error: ChainError): void {
    const told = errorOf({ code: failure?.code ?? error.code, message: failure?.message ?? error.message });
    const flow = append(this.#context, this.#flow, step, 'error', encodeValue(told));
    const count = flow.steps.length;
    this.#flow = refusal === undefined ? flow : { ...flow, limitedAt: count };
    this.#failure = { error, message: told.message, count };
  }

  /** Only if nothing has been done since a step failed is it safe to take that step again. */
  #afterThrow(thrown: ChainError): Progress {
    const { steps, limitedAt } = this.#flow;
    const failure = this.#failure;
    // A step's error that was let through has the step's code and stack.
    const isPassedOn =
      failure !== undefined && failure.message !== '' && thrown.message.endsWith(failure.message);
    const error = isPassedOn ? failure.error : thrown;
    if (failure?.count === steps.length && limitedAt !== steps.length)
      return { flow: stalled({ ...this.#flow, steps: steps.slice(0, -1) }, error), error };
    // It ran short of memory or stack, and so has not had its `finally` blocks.
    if (thrown.code === 'LIMIT') return { flow: stalled(this.#flow, error), error };
    return this.#end('failed', error);
  }

  #end(status: string, error: ChainError): Progress {
    return { flow: { ...this.#flow, status, error: errorOf(error) }, error };
  }
}

/** Does not store the flow. Throws if the gas runs out, and then `context` must be dropped. */
export function advance(services: Services, context: Context, flow: Flow): Progress {
  // As final as the end of the gas. Any other error would let a caller choose the `catch` of the flow above this one.
  if (services.invoker.nesting > FLOW_LIMITS.nesting)
    context.gas.consume(Infinity, `a flow under more than ${FLOW_LIMITS.nesting} other steps and gas caps`);
  const work = (): Progress => new Run(services, context, flow, pinnedModule(context, flow)).finish();
  const tracer = tracerOf(context);
  if (tracer === undefined) return work();
  const name = shorten(`${flow.module}.${flow.name} #${flow.id}`);
  return tracer.span(
    'flow',
    context.gas,
    () => ({ name }),
    work,
    ({ flow: { status, wait, error } }) => ({
      output: shorten(wait === undefined ? status : `waits for ${describeWait(wait)}`),
      ...(error && { error: { code: error.code, message: shorten(error.message) } }),
    }),
  );
}
