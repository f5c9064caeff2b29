// What others still wait for from a module, which its upgrade or removal must not drop in silence.
import { CALLBACKS_QUERY } from '../../../sdk/contract/description.ts';
import { Rows } from '../../capability/rows.ts';
import { keptName } from '../../capability/table.ts';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import { Module } from '../../codec/schemas/module.ts';
import { encodeValue, scanValue } from '../../codec/values.ts';
import { isAllowedType } from '../../ibc/client/params.ts';
import { parseClientId } from '../../ibc/identifiers.ts';
import { CLIENT_CONNECTIONS, ibcStore } from '../../ibc/keys.ts';
import { packetInFlightFrom } from '../../ibc/ports.ts';
import { nextSendKey } from '../../ibc/v2/keys.ts';
import type { Context } from '../../store/context.ts';
import { prefixRange } from '../../store/types.ts';
import { FlowRecords } from '../flows/records.ts';
import { decodeCharged } from '../host/parameters.ts';
import { SHIPPED_MODULES } from '../shipped/catalog.ts';
import { registrationsOf } from './light-client-types.ts';
import { findModule, moduleRecords, REMOVED } from './registry.ts';
import { portResource } from './resources.ts';
import type { Services } from './services.ts';

interface Duty {
  /** Describes something that is in flight, if anything is. */
  readonly find: () => string | undefined;
  /** Those that would hear how it ends. */
  readonly callbacks: readonly string[];
}

const PACKET_CALLBACKS = ['ibc.onAcknowledgementPacket', 'ibc.onTimeoutPacket'];

/** Undefined if the code cannot answer, since broken code must never stand in the way of its own upgrade. */
function ask(
  { invoker }: Services,
  context: Context,
  module: Module,
  method: string,
  args?: object,
): unknown {
  try {
    const invocation = { module, entry: 'query', method, sender: '' } as const;
    return decodeCharged(
      context.gas,
      scanValue(invoker.runFromOutside(context, invocation, encodeValue(args))),
    );
  } catch (error) {
    if (!(error instanceof ChainError) || context.gas.exhausted) throw error;
    // Under a running module these may be the submitter's doing, and no fault of the code.
    if (invoker.running.length > 0 && (error.code === 'LIMIT' || error.code === 'REENTRY')) throw error;
    return undefined;
  }
}

function callbacksOf(services: Services, context: Context, module: Module): unknown[] {
  const names = ask(services, context, module, CALLBACKS_QUERY);
  return Array.isArray(names) ? names : [];
}

/** What the shipped modules have sent for it. */
function sentByShipped(services: Services, context: Context, module: string): Duty[] {
  return SHIPPED_MODULES.flatMap(({ name, sends }) => {
    if (sends === undefined) return [];
    const find = (): string | undefined => {
      const sender = findModule(context, name);
      if (sender === undefined || module === name) return undefined;
      const found = ask(services, context, sender, 'inFlight', { module });
      return typeof found === 'string' ? `the ${sends.what} ${quote(found)}` : undefined;
    };
    return { find, callbacks: [sends.callback] };
  });
}

function packetInFlight(context: Context, module: string): string | undefined {
  const [claims, prefix] = [new Rows(context).claimsByModule(module), keptName(portResource(''))];
  for (const [key, value] of claims.store.range(prefixRange(prefix))) {
    const portId = claims.read(key, value).name.slice(prefix.length);
    const packet = packetInFlightFrom(context, portId);
    if (packet !== undefined) return `the packet ${packet}`;
  }
  return undefined;
}

/** A connection, or a client that has a counterparty for IBC v2. */
function restingOn(context: Context, clientType: string): string | undefined {
  for (const prefix of [`${CLIENT_CONNECTIONS}${clientType}-`, nextSendKey(`${clientType}-`)]) {
    for (const [key] of ibcStore(context).range(prefixRange(prefix))) {
      const [, clientId = '', connectionId] = key.split('/');
      if (parseClientId(clientId)?.type === clientType) return connectionId ?? `IBC v2 over ${clientId}`;
    }
  }
  return undefined;
}

/** Only among those that it deployed: anyone can name it the admin of a module, and must not block it that way. */
function childInCare(context: Context, { name, address }: Module): string | undefined {
  for (const [, bytes] of moduleRecords(context).range(prefixRange(`${name.toLowerCase()}/`))) {
    const child = Module.decode(bytes);
    if (child.admin === address && child.status !== REMOVED) return child.name;
  }
  return undefined;
}

/** Call after `migrate`, which may have settled or handed on what was owed. */
export function checkUpgrade(services: Services, context: Context, earlier: Module, module: Module): void {
  if (earlier.codeHash === module.codeHash) return;
  const duties: Duty[] = [
    { find: () => packetInFlight(context, module.name), callbacks: PACKET_CALLBACKS },
    ...sentByShipped(services, context, module.name),
  ];
  const kept = callbacksOf(services, context, module);
  for (const { find, callbacks } of duties) {
    const lacking = callbacks.filter((name) => !kept.includes(name));
    // Only then, since a module that binds a port for each user may have more than a block can look through.
    const waiting = lacking.length === 0 ? undefined : find();
    if (waiting === undefined) continue;
    const had = callbacksOf(services, context, earlier);
    const dropped = lacking.find((name) => had.includes(name));
    if (dropped !== undefined) {
      const remedy = 'relay that first, or keep the callback, which may be empty';
      fail(
        'IN_USE',
        `the new code of ${module.name} drops ${dropped} while ${waiting} is in flight; ${remedy}`,
      );
    }
  }
  // Not refused: the authority can approve only code that the module already has.
  for (const { clientType, codeHash } of registrationsOf(context, module.name)) {
    if (codeHash === earlier.codeHash)
      context.emit('suspend_client_type', { client_type: clientType, module_name: module.name });
  }
}

/** Its own ports' packets are checked as the ports are released. */
export function checkRemoval(services: Services, context: Context, module: Module): void {
  const { name } = module;
  const refuse = (duty: string): never => fail('IN_USE', `${name} cannot be removed while ${duty}`);
  const flow = new FlowRecords(context).first(name);
  if (flow !== undefined) refuse(`its flow ${flow.id} has not ended; let it finish, or cancel it`);
  for (const { find } of sentByShipped(services, context, name)) {
    const sent = find();
    if (sent !== undefined) refuse(`${sent} is in flight, and could be refunded to it`);
  }
  const child = childInCare(context, module);
  if (child !== undefined) refuse(`it is the admin of ${child}, which no one could change again`);
  for (const { clientType } of registrationsOf(context, name)) {
    const resting = isAllowedType(context, clientType) ? restingOn(context, clientType) : undefined;
    if (resting !== undefined) refuse(`it is the light client ${clientType}, which ${resting} rests on`);
  }
}
