import { withoutHandles } from '../../capability/handle-table.ts';
import { resourceParts, routeOf } from '../../capability/identifiers.ts';
import { fail, quote } from '../../codec/errors.ts';
import { Flow, FlowWait } from '../../codec/schemas/flow.ts';
import { decodeValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import { toCoin } from '../bank/coins.ts';
import type { Frame } from '../host/frame.ts';
import { writes, type HostCall, type HostCalls } from '../host/host-call.ts';
import { ibcCalls } from '../host/ibc.ts';
import { asFields, asText, asUint64, optional } from '../host/parameters.ts';
import { checkSize } from '../modules/limits.ts';
import { checkModuleName } from '../modules/names.ts';
import { requireModule } from '../modules/registry.ts';
import { book } from '../schedule/booking.ts';
import type { FlowCall } from './call.ts';
import { cut, FLOW_LIMITS } from './limits.ts';
import { NO_VALUE } from './log.ts';
import { answerSlot, FlowRecords, slotOf } from './records.ts';
import { runOrFail, takeAnswer } from './resume.ts';

function asShortText(value: unknown, what: string, most: number = FLOW_LIMITS.nameLength): string {
  const text = asText(value, what);
  if (text.length > most) fail('LIMIT', `${what} has at most ${most} characters`);
  return text === '' ? fail('INVALID_ARGUMENT', `${what} cannot be empty`) : text;
}

const asKey = (value: unknown, what: string): string => asShortText(value, what, FLOW_LIMITS.keyLength);

function callOf({ invocation }: Frame): FlowCall {
  return invocation.flow ?? fail('NOT_PERMITTED', 'only a flow has steps');
}

function callThatMayWait(frame: Frame): FlowCall {
  const call = callOf(frame);
  if (call.step === undefined || call.wait !== undefined)
    fail('NOT_PERMITTED', 'a flow waits only in a step, and once');
  return call;
}

/** `call` is changed last, since a failure would not undo that. */
function beginWait(
  { services }: Frame,
  context: Context,
  call: FlowCall,
  awaited: Partial<FlowWait>,
  gas?: bigint,
): void {
  const { module, id, name } = call.flow;
  const wait = FlowWait.create({ ...awaited, ...call.step });
  const slot = slotOf(module, wait);
  if (slot !== undefined) {
    const records = new FlowRecords(context);
    if (records.slot(slot) !== undefined)
      fail('ALREADY_EXISTS', `another flow of ${module} waits for ${quote(wait.key)} from ${wait.from}`);
    records.setSlot(slot, call.flow);
  }
  const { deadline: at } = awaited;
  if (at !== undefined)
    call.timer = book(services.bank, context, { module, at, method: name, args: NO_VALUE, gas, flow: id });
  call.wait = wait;
}

export const flowCalls: HostCalls = {
  /** Its first steps follow the running call, which has taken its funds. */
  flowStart: writes(({ services, invocation }, context, parameters) => {
    const { module, entry, method, sender, caller, funds = [] } = invocation;
    if (entry !== 'execute') fail('NOT_PERMITTED', 'a flow is started only as an execute method is');
    const args = withoutHandles(parameters.encoded(0), 'a flow cannot be given a handle; claim it first');
    checkSize('argument of a flow', args.length, FLOW_LIMITS.valueBytes);
    const records = new FlowRecords(context);
    const flow = Flow.create({
      module: module.name,
      id: records.nextId(module.name),
      name: method,
      status: 'running',
      sender,
      caller,
      funds: funds.map(toCoin),
      args: new Uint8Array(args),
      codeHash: module.codeHash,
      codeSize: module.codeSize,
      engine: module.engine,
      interpreterOnly: module.interpreterOnly,
      startHeight: context.block.height,
    });
    records.save(flow);
    services.invoker.queue(context, (later) => runOrFail(services, later, flow));
    return flow.id;
  }),

  flowStep: writes((frame, _context, parameters) => {
    const call = callOf(frame);
    if (call.step !== undefined) fail('NOT_PERMITTED', 'one call of a flow takes one step');
    const kind = asShortText(parameters.at(0), "a step's kind");
    call.step = { kind, label: cut(asText(parameters.at(1), "a step's label"), FLOW_LIMITS.labelLength) };
    if (call.refusal !== undefined) throw call.refusal;
  }),

  flowFail: writes((frame, _context, parameters) => {
    const code = optional(parameters.at(0), "an error's code", asText);
    callOf(frame).failure = { code, message: asText(parameters.at(1), "an error's message") };
  }),

  flowWait: writes((frame, context, parameters) => {
    const call = callThatMayWait(frame);
    const fields = asFields(parameters.at(0), 'a wait', ['from', 'key', 'signal', 'deadline', 'gas']);
    const deadline = optional(fields.deadline, 'the deadline', asUint64);
    const signal = optional(fields.signal, "a signal's name", asShortText);
    const gas = optional(fields.gas, 'gas', asUint64);
    if (fields.from === undefined && fields.key === undefined && deadline !== undefined)
      return beginWait(frame, context, call, { signal, deadline }, gas);
    if (signal !== undefined) fail('INVALID_ARGUMENT', 'a signal has a deadline, and no module or key');
    const from = requireModule(context, asText(fields.from, 'from')).name;
    beginWait(frame, context, call, { from, key: asKey(fields.key, 'key'), deadline }, gas);
  }),

  /** One call, so that a flow can wait for no packet but its own. */
  flowSend: writes((frame, context, parameters) => {
    const call = callThatMayWait(frame);
    const capability = frame.resolve(context, parameters.at(0), 'channel');
    const [portId, channelId] = resourceParts(capability);
    const sequence = decodeValue((ibcCalls.channelSend as HostCall).serve(frame, context, parameters));
    beginWait(frame, context, call, {
      packet: `${portId}/${routeOf(capability)?.clientId ?? channelId}/${sequence}`,
    });
  }),

  /** The slot has the answering module's name, which it cannot choose. */
  answer: writes(({ services, module: from }, context, parameters) => {
    const module = checkModuleName(asText(parameters.at(0), "a module's name"));
    const slot = answerSlot(module, from, asKey(parameters.at(1), 'a key'));
    const answer = withoutHandles(parameters.encoded(2), 'a handle cannot be an answer');
    const resume = takeAnswer(services, context, slot, answer);
    if (resume !== undefined) services.invoker.queue(context, resume);
    return resume !== undefined;
  }),
};
