// The entry of the SDK's guest half, which lives in every realm and in no bundle.
import { CALLBACKS_QUERY, METHODS_QUERY } from '../contract/description.ts';
import type { Kernel, Library } from '../contract/kernel.ts';
import {
  HANDLE_KINDS,
  Operation,
  TRANSFER_MODULE,
  TRANSFER_RECEIVED,
  TRANSFER_SETTLED,
  type Entry,
  type HandleKind,
} from '../contract/protocol.ts';
import { ack, base64, checked, defineModule, hex, schema, storedItem, storedMap, utf8 } from '../index.ts';
import type { ModuleDefinition } from '../module.ts';
import { serveCallback } from './callbacks.ts';
import { serveLightClient } from './client.ts';
import { context, setSender } from './context.ts';
import { callbacksOf, checkDefinition } from './definition.ts';
import { describeMethods } from './description.ts';
import { flowHost, runnerOf } from './flows.ts';
import { checkFunds } from './funds.ts';
import { HANDLE_CLASSES, setOwnVersion } from './handle-classes.ts';
import { ask, connectKernel, hostError } from './host.ts';
import { isHandle, MINT, referenceOf } from './opaque.ts';
import { obeyFailure, obeyRefusal, reportAckBytes, reportRefusal } from './results.ts';

type Methods = Readonly<Record<string, (ctx: unknown, args: unknown) => unknown>>;

function serveMethod(
  definition: ModuleDefinition,
  section: 'execute' | 'query',
  name: string,
  args: unknown,
): unknown {
  const methods = (definition[section] ?? {}) as Methods;
  if (Object.hasOwn(methods, name) && methods[name] !== undefined) {
    if (section === 'execute') checkFunds(definition, name);
    return methods[name](context, args);
  }
  const flows = (section === 'execute' && definition.flows) || {};
  if (Object.hasOwn(flows, name) && flows[name] !== undefined) {
    checkFunds(definition, name);
    return ask(Operation.flowStart, args);
  }
  const known =
    Object.keys({ ...methods, ...flows })
      .slice(0, 50)
      .join(', ') || 'none';
  throw hostError(
    'UNKNOWN_METHOD',
    `the module has no ${section} method ${JSON.stringify(name)}; it has: ${known}`,
  );
}

function serveTransfer(definition: ModuleDefinition, name: string, args: never): void {
  const { transfer } = definition;
  if (context.caller !== TRANSFER_MODULE)
    throw hostError('NOT_PERMITTED', `only the transfer module calls ${name}`);
  if (name === TRANSFER_SETTLED) return reportRefusal(name, transfer?.onSettled?.(context, args));
  if (transfer?.onReceived === undefined) throw hostError('UNKNOWN_METHOD', `the module has no ${name}`);
  checkFunds(definition, name);
  const result = transfer.onReceived(context, args);
  obeyRefusal(name, result);
  reportAckBytes(name, result);
}

/** Tools send null, or an empty object or list, where they mean no argument. */
function isNothing(args: unknown): boolean {
  return (
    args === undefined ||
    args === null ||
    args === '' ||
    (typeof args === 'object' && !isHandle(args) && Object.keys(args).length === 0)
  );
}

function serveSetUp(definition: ModuleDefinition, entry: 'init' | 'migrate', args: never): void {
  checkDefinition(definition);
  if (definition[entry] === undefined && !isNothing(args)) {
    const cause = `the code has no ${entry} to take its argument`;
    // A module may have passed handles. From a message or a genesis, the first release took such an argument.
    if (context.caller !== undefined) throw hostError('INVALID_ARGUMENT', cause);
    console.warn(cause);
  }
  if (entry === 'init') checkFunds(definition, entry);
  obeyFailure(entry, definition[entry]?.(context, args));
}

function enter(given: unknown, request: unknown): unknown {
  const definition = given as ModuleDefinition;
  const parts = request as [Entry, string, string, never];
  const entry = parts[0];
  const name = parts[1];
  const args = parts[3];
  setSender(parts[2]);
  setOwnVersion((given as ModuleDefinition | undefined)?.ibc?.version);
  if (entry === 'ibc') return serveCallback(definition.ibc, name, args);
  if (entry === 'flow') return runnerOf(definition)!(context, flowHost, name, args);
  if (entry === 'client') return serveLightClient(definition.lightClient, name, args);
  if (entry === 'init' || entry === 'migrate') return serveSetUp(definition, entry, args);
  if (entry === 'execute' && (name === TRANSFER_RECEIVED || name === TRANSFER_SETTLED)) {
    return serveTransfer(definition, name, args);
  }
  if (entry === 'query' && name === CALLBACKS_QUERY) return callbacksOf(definition);
  if (entry === 'query' && name === METHODS_QUERY) return describeMethods(definition, args !== false);
  return serveMethod(definition, entry, name, args);
}

export default function createLibrary(kernel: Kernel): Library {
  connectKernel(kernel);
  return {
    sdk: { ack, base64, checked, defineModule, hex, schema, storedItem, storedMap, utf8 },
    reachable: [context, flowHost, HANDLE_CLASSES],
    enter,
    toHandle: (kind, index) =>
      new HANDLE_CLASSES[HANDLE_KINDS[kind] as HandleKind](MINT, kind * 0x10000 + index),
    fromHandle: referenceOf,
  };
}
