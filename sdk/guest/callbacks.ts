// Serves IBC callbacks, with the defaults for those that a module leaves out.
import type { Channel } from '../handles.ts';
import type { IbcCallbacks } from '../module.ts';
import { context } from './context.ts';
import { hostError } from './host.ts';
import { obeyFailure, obeyRefusal, reportRefusal } from './results.ts';

type OpeningStep = 'onChanOpenInit' | 'onChanOpenTry' | 'onChanOpenAck';

function refuse(message: string): never {
  throw hostError('MODULE_ERROR', message);
}

function negotiate(ibc: IbcCallbacks, step: OpeningStep, channel: Channel, offered: string): string {
  if (ibc.order !== undefined && channel.info().order !== ibc.order)
    refuse(`the channel must be ${ibc.order}`);
  if (ibc[step] === undefined && ibc.version === undefined)
    refuse(`the module has no ibc.version or ibc.${step}`);
  const chosen = ibc[step]?.(context, channel, offered);
  obeyRefusal(step, chosen);
  const agreed = typeof chosen === 'string' ? chosen : (ibc.version ?? offered);
  const mayDiffer =
    step === 'onChanOpenAck'
      ? false
      : typeof chosen === 'string' || (step === 'onChanOpenInit' && offered === '');
  if (agreed !== offered && !mayDiffer) {
    refuse(`the version must be ${JSON.stringify(agreed)}, not ${JSON.stringify(offered)}`);
  }
  return agreed;
}

export function serveCallback(ibc: IbcCallbacks | undefined, name: string, parameters: unknown[]): unknown {
  const callbacks = ibc ?? {};
  if (name === 'onChanOpenInit' || name === 'onChanOpenTry' || name === 'onChanOpenAck') {
    return negotiate(callbacks, name, parameters[0] as Channel, parameters[1] as string);
  }
  const callback = (callbacks as Record<string, ((...all: unknown[]) => unknown) | undefined>)[name];
  if (callback === undefined) {
    if (name === 'onChanCloseInit') refuse('the module lets no one else close its channels');
    if (name === 'onRecvPacket') refuse('the module takes no packets');
    return undefined;
  }
  const result = callback.call(callbacks, context, ...parameters);
  if (name === 'onRecvPacket') return result;
  if (name === 'onChanCloseInit') obeyRefusal(name, result);
  else if (name === 'onChanOpenConfirm') obeyFailure(name, result);
  else reportRefusal(name, result);
  return undefined;
}
