// Signalling, retrying and cancelling a flow, and who may do each. None asks the module's present code.
import { withoutHandles } from '../../capability/handle-table.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Flow, MsgCancelFlow, MsgRetryFlow, MsgSignalFlow } from '../../codec/schemas/flow.ts';
import type { Module } from '../../codec/schemas/module.ts';
import { encodeWithField, scanValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import { parseCoins } from '../bank/coins.ts';
import { CALL_PRICES } from '../host/prices.ts';
import { checkSize, MODULE_LIMITS } from '../modules/limits.ts';
import { moduleAddress, requireActive, requireModule } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { readAuthority } from '../params/params.ts';
import { FLOW_LIMITS } from './limits.ts';
import { append, describeWait, endWait, isCancelled, NO_VALUE, release, rest } from './log.ts';
import { FlowRecords, hasEnded, nameOf, slotOf } from './records.ts';
import { requireEmptyStack, runOrFail } from './resume.ts';
import { advance } from './run.ts';

function stateOf({ status, wait }: Flow): string {
  return wait === undefined ? `is ${status}` : `waits for ${quote(describeWait(wait))}`;
}

function requireResting(context: Context, module: Module, id: bigint): Flow {
  const flow = new FlowRecords(context).require(module.name, id);
  if (hasEnded(flow)) fail('INVALID_REQUEST', `${nameOf(flow)} has ended as ${flow.status}`);
  if (flow.status === 'running') fail('REENTRY', `${nameOf(flow)} is running`);
  return flow;
}

/** Stored first, so that nothing that its steps do can resume it a second time. */
function begin(services: Services, context: Context, flow: Flow): Flow {
  requireEmptyStack(services, flow);
  new FlowRecords(context).save(flow);
  return flow;
}

const isInCharge = ({ address, admin }: Module, sender: string): boolean =>
  sender === admin || sender === address;

/** The flow's own code checks the sender, the value and the funds. */
export function signalFlow(services: Services, context: Context, message: MsgSignalFlow): string {
  const { sender, signal, args } = message;
  const flow = requireResting(context, requireActive(context, message.module), message.id);
  if (signal === '' || flow.wait?.signal !== signal)
    fail('INVALID_REQUEST', `${nameOf(flow)} ${stateOf(flow)}, and takes no signal ${quote(signal)}`);
  if (context.block.time >= flow.wait.deadline)
    fail('INVALID_REQUEST', `the deadline of ${nameOf(flow)} for ${quote(signal)} has passed`);
  const funds = parseCoins(message.funds);
  if (funds.length > MODULE_LIMITS.coinsPerCall)
    fail('LIMIT', `a call carries at most ${MODULE_LIMITS.coinsPerCall} coins`);
  context.gas.consume(args.length * CALL_PRICES.scannedByte, 'reading an argument', 'hostCalls');
  const sent = encodeWithField({ sender, funds }, 'value', args.length === 0 ? NO_VALUE : args);
  checkSize('signal', sent.length, FLOW_LIMITS.valueBytes);
  // As it is stored, or the deepest value would make a log that no tool can read.
  withoutHandles(scanValue(sent), 'a signal holds no handle');
  services.bank.send(context, services.addresses.decode(sender), moduleAddress(flow.module), funds);
  return runOrFail(
    services,
    context,
    begin(services, context, endWait(services, context, flow, 'value', sent)),
  );
}

export function retryFlow(services: Services, context: Context, message: MsgRetryFlow): string {
  const module = requireActive(context, message.module);
  const found = requireResting(context, module, message.id);
  if (message.sender !== found.sender && !isInCharge(module, message.sender))
    fail('UNAUTHORIZED', `only its sender, the module and its admin can retry ${nameOf(found)}`);
  if (found.status !== 'stalled')
    fail('INVALID_REQUEST', `${nameOf(found)} ${stateOf(found)}, and has not stalled`);
  const { flow, error } = advance(
    services,
    context,
    begin(services, context, release(services, context, found)),
  );
  if (flow.status === 'stalled' && flow.steps.length === found.steps.length) throw error;
  rest(context, flow);
  return flow.status;
}

/** Not for its sender, who may be bound by it. A flow that lets the sender out waits for a signal. */
export function cancelFlow(services: Services, context: Context, message: MsgCancelFlow): string {
  const { sender, force } = message;
  const module = (force ? requireModule : requireActive)(context, message.module);
  if (!isInCharge(module, sender))
    fail('UNAUTHORIZED', `only ${module.name} and its admin can cancel its flows`);
  if (module.pausedByAuthority && sender !== readAuthority(context))
    fail('UNAUTHORIZED', `the authority has paused ${module.name}, so its flows cannot be cancelled`);
  const flow = requireResting(context, module, message.id);
  if (force) {
    rest(context, { ...release(services, context, flow), status: 'cancelled' });
    return 'cancelled';
  }
  // Its `finally` blocks could pay back what is still on its way.
  if (flow.wait !== undefined && slotOf(flow.module, flow.wait) !== undefined)
    fail(
      'IN_USE',
      `${nameOf(flow)} ${stateOf(flow)}, whose outcome is unknown; relay that first, or use force`,
    );
  if (isCancelled(flow.steps))
    fail('IN_USE', `${nameOf(flow)} is already in its finally blocks; only force ends it sooner`);
  const step = flow.wait ?? { kind: 'step', label: '' };
  const cancelled = append(context, release(services, context, flow), step, 'cancelled');
  return runOrFail(services, context, begin(services, context, cancelled));
}
