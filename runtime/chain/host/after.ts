import { HandleTable } from '../../capability/handle-table.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import { encodeWithField } from '../../codec/values.ts';
import { SANDBOX_LIMITS } from '../../sandbox/limits.ts';
import type { Context } from '../../store/context.ts';
import { checkCall } from '../modules/limits.ts';
import { requireActive } from '../modules/registry.ts';
import { TRANSACTION_PRICES } from '../transactions/limits.ts';
import type { Frame } from './frame.ts';
import { writes, type HostCalls } from './host-call.ts';
import { asCoins, asFields, asText, asUint64, optional, type Parameters } from './parameters.ts';

function after(frame: Frame, context: Context, parameters: Parameters): void {
  const { invoker } = frame.services;
  const name = asText(parameters.at(0), "a module's name");
  const method = asText(parameters.at(1), "a method's name");
  const given = parameters.encoded(2);
  const options = asFields(parameters.at(3), 'the options', ['gas', 'funds', 'onFailure']);
  const funds = optional(options.funds, 'the funds', asCoins);
  const cap = optional(options.gas, 'gas', asUint64);
  const onFailure = optional(options.onFailure, 'onFailure', asText);
  if (onFailure !== undefined && cap === undefined)
    fail('INVALID_ARGUMENT', 'onFailure needs gas, or the callee could use up all there is');
  for (const each of [method, onFailure ?? '']) checkCall(each, given.bytes);
  // So that the mistake is reported where it was made.
  if (onFailure === undefined) requireActive(context, name);
  context.gas.consume(parameters.size * TRANSACTION_PRICES.byte, 'queueing a call', 'hostCalls');

  const from = { entry: 'execute', sender: frame.invocation.module.address, caller: frame.module } as const;
  const handles = new HandleTable(name);
  const args = frame.handles.translate(context, given, handles, true);
  const call = (later: Context): void => {
    const module = requireActive(later, name);
    const run = (branch: Context): unknown =>
      invoker.run(branch, { ...from, module, method, funds }, handles, args);
    if (cap === undefined) run(later);
    else invoker.withGasCap(later, module, Number(cap), run);
  };
  if (onFailure === undefined) return invoker.queue(context, call);

  const ownHandles = new HandleTable(frame.module);
  const ownArgs = frame.handles.translate(context, given, ownHandles);
  invoker.queue(context, (later) => {
    try {
      call(later);
    } catch (error) {
      if (!(error instanceof ChainError) || later.gas.exhausted) throw error;
      // The callee chooses the text, and must not make the report of its failure fail by that.
      const message = error.message.slice(0, SANDBOX_LIMITS.messageLength).toWellFormed();
      const failure = encodeWithField({ module: name, method, code: error.code, message }, 'args', ownArgs);
      const module = requireActive(later, frame.module);
      invoker.run(later, { ...from, module, method: onFailure }, ownHandles, failure);
    }
  });
}

export const afterCalls: HostCalls = { after: writes(after) };
