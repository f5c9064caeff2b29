import type { ModuleInfo } from '../../../sdk/context.ts';
import { HandleTable } from '../../capability/handle-table.ts';
import { fail } from '../../codec/errors.ts';
import type { Module } from '../../codec/schemas/module.ts';
import type { Context } from '../../store/context.ts';
import { findModule, nameAt, PAUSED, requireActive, requireModule } from '../modules/registry.ts';
import type { Frame } from './frame.ts';
import { reads, type HostCalls } from './host-call.ts';
import { asCoins, asFields, asText, asUint64, optional, type Parameters } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

function callModule(
  entry: 'execute' | 'query',
  frame: Frame,
  context: Context,
  parameters: Parameters,
): Uint8Array {
  const { invoker } = frame.services;
  const name = asText(parameters.at(0), "a module's name");
  const method = asText(parameters.at(1), "a method's name");
  const options = asFields(parameters.at(3), 'the options', entry === 'query' ? ['gas'] : ['gas', 'funds']);
  const funds = optional(options.funds, 'the funds', asCoins);
  const cap = optional(options.gas, 'gas', asUint64);
  const module = entry === 'query' ? requireModule(context, name) : requireActive(context, name);

  const handles = new HandleTable(module.name);
  const args = frame.handles.translate(context, parameters.encoded(2), handles);
  const invocation = {
    module,
    entry,
    method,
    sender: frame.invocation.module.address,
    caller: frame.module,
    funds,
  };
  const run = (branch: Context): Uint8Array => {
    const result = invoker.run(branch, invocation, handles, args);
    if (module.status === PAUSED && result.handleOffsets.length > 0)
      fail('MODULE_PAUSED', `${name} is paused, so its queries cannot return a handle`);
    return handles.translate(branch, result, frame.handles);
  };
  return cap === undefined ? run(context) : invoker.withGasCap(context, module, Number(cap), run);
}

export function infoOf({ name, address, codeHash, admin }: Module): ModuleInfo {
  return { name, address, codeHash, admin: admin === '' ? null : admin };
}

/** From a name, or from `{ address }`. */
function nameIn({ services }: Frame, context: Context, given: unknown): string | undefined {
  if (typeof given !== 'object' || given === null) return asText(given, "a module's name");
  const address = asText(asFields(given, 'a module', ['address']).address, 'an address');
  context.gas.consume(CALL_PRICES.address, 'an address', 'hostCalls');
  return services.addresses.accepts(address) ? nameAt(context, address) : undefined;
}

export const moduleCalls: HostCalls = {
  moduleInfo: reads((frame, context, parameters) => {
    const name = nameIn(frame, context, parameters.at(0));
    const module = name === undefined ? undefined : findModule(context, name);
    return module && infoOf(module);
  }),
  call: { effect: 'writes', serve: (...all) => callModule('execute', ...all) },
  query: { effect: 'reads', serve: (...all) => callModule('query', ...all) },
};
