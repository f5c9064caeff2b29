// Checks the shape of a definition when it is deployed, so that a misspelt callback is not silently ignored.
import { TRANSFER_RECEIVED, TRANSFER_SETTLED } from '../contract/protocol.ts';
import type { ModuleDefinition } from '../module.ts';
import { LIGHT_CLIENT_MEMBERS } from './client.ts';
import { checkFundsRules } from './funds.ts';
import { runnerOf } from './flows.ts';
import { hostError } from './host.ts';

const IBC_MEMBERS: Record<string, string> = {
  version: 'string',
  order: 'string',
  onChanOpenInit: 'function',
  onChanOpenTry: 'function',
  onChanOpenAck: 'function',
  onChanOpenConfirm: 'function',
  onChanCloseInit: 'function',
  onChanCloseConfirm: 'function',
  acceptRoute: 'function',
  onSendPacket: 'function',
  onRecvPacket: 'function',
  onAcknowledgementPacket: 'function',
  onTimeoutPacket: 'function',
};

const CHECKED_APART = 'any';

const MEMBERS: Record<string, string> = {
  init: 'function',
  migrate: 'function',
  execute: 'object',
  query: 'object',
  flows: 'object',
  ibc: 'object',
  transfer: 'object',
  lightClient: 'object',
  funds: CHECKED_APART,
};

/** The members of each section. A section that is not listed holds methods of any name. */
const SECTIONS: Record<string, Record<string, string>> = {
  ibc: IBC_MEMBERS,
  lightClient: LIGHT_CLIENT_MEMBERS,
  transfer: { onReceived: 'function', onSettled: 'function' },
};

function checkMembers(section: object, path: string, members: Record<string, string> | undefined): void {
  for (const [name, value] of Object.entries(section)) {
    if (members !== undefined && !Object.hasOwn(members, name)) {
      const known = Object.keys(members).join(', ');
      throw hostError(
        'REJECTED_CODE',
        `${path} has an unknown member ${JSON.stringify(name)}; it may have ${known}`,
      );
    }
    const type = members?.[name] ?? 'function';
    if (value === undefined || type === CHECKED_APART) continue;
    if (typeof value !== type || value === null) {
      throw hostError('REJECTED_CODE', `${name} in ${path} must be of type ${type}`);
    }
    if (members !== undefined && Object.prototype.toString.call(value) === '[object GeneratorFunction]') {
      throw hostError('REJECTED_CODE', `${name} in ${path} is a generator, whose body would never run`);
    }
    if (type === 'object') checkMembers(value as object, name, SECTIONS[name]);
  }
}

export function checkDefinition(definition: unknown): void {
  if (typeof definition !== 'object' || definition === null) {
    throw hostError('REJECTED_CODE', 'the default export must be defineModule({ … })');
  }
  checkMembers(definition, 'the module', MEMBERS);
  checkFundsRules(definition);
  const { execute = {}, flows } = definition as ModuleDefinition;
  if (flows !== undefined && runnerOf(definition) === undefined)
    throw hostError('REJECTED_CODE', 'the code has flows but not their library, which portcullis build adds');
  for (const name of Object.keys(flows ?? {})) {
    if (Object.hasOwn(execute, name) || name === TRANSFER_RECEIVED || name === TRANSFER_SETTLED)
      throw hostError('REJECTED_CODE', `${name} in flows has the name of a method, so one would never run`);
  }
  for (const name of [TRANSFER_RECEIVED, TRANSFER_SETTLED]) {
    if (Object.hasOwn(execute, name))
      throw hostError(
        'REJECTED_CODE',
        `${name} in execute would never run; it belongs in the transfer section`,
      );
  }
}

/** Such as `ibc.onTimeoutPacket`. Inherited ones count, as they are called too. */
export function callbacksOf(definition: ModuleDefinition): string[] {
  return (['ibc', 'transfer'] as const).flatMap((section) => {
    const given = (definition[section] ?? {}) as Record<string, unknown>;
    return Object.keys(SECTIONS[section] as object)
      .filter((name) => typeof given[name] === 'function')
      .map((name) => `${section}.${name}`);
  });
}
