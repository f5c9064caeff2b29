// Serves the calls that the chain makes to a module that is a light client.
import type { LightClientCallbacks } from '../client.ts';
import { context } from './context.ts';
import { hostError } from './host.ts';
import { obeyFailure, obeyRefusal } from './results.ts';

const REQUIRED = ['initialize', 'verifyClientMessage', 'verifyMembership', 'verifyNonMembership'];

export const LIGHT_CLIENT_MEMBERS: Record<string, string> = Object.fromEntries(
  [...REQUIRED, 'onUpdate', 'recover'].map((name) => [name, 'function']),
);

/** The method `check` only asks whether the module can be a light client. */
export function serveLightClient(
  given: LightClientCallbacks | undefined,
  name: string,
  parameters: unknown[],
): unknown {
  const callbacks = (given ?? {}) as Record<string, ((...all: unknown[]) => unknown) | undefined>;
  const needed = name === 'check' ? REQUIRED : name === 'onUpdate' ? [] : [name];
  const missing = needed.find((each) => callbacks[each] === undefined);
  if (missing !== undefined) throw hostError('UNKNOWN_METHOD', `the module has no lightClient.${missing}`);
  const result = callbacks[name]?.call(callbacks, context, ...parameters);
  if (name.startsWith('verify')) return result;
  (name === 'onUpdate' ? obeyFailure : obeyRefusal)(`lightClient.${name}`, result);
  return undefined;
}
