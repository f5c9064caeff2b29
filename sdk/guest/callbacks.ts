// Serves IBC callbacks, with the defaults for those that a module leaves out.
import type { Channel } from '../handles.ts';
import type { IbcCallbacks, Packet } from '../module.ts';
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

/** IBC v2 has no handshake, so each packet must pass what a channel passes once. */
function vetRoute(ibc: IbcCallbacks, { version }: Packet, route: Channel): void {
  let cause: string | undefined;
  if (ibc.acceptRoute === undefined) cause = 'the module has no ibc.acceptRoute';
  else if (ibc.order === 'ordered') cause = 'the module takes only ordered channels';
  else if (ibc.version !== undefined && version !== ibc.version)
    cause = `the version must be ${JSON.stringify(ibc.version)}, not ${JSON.stringify(version)}`;
  else if (ibc.acceptRoute(context, route) !== true) cause = 'ibc.acceptRoute did not return true';
  if (cause !== undefined) throw hostError('NOT_PERMITTED', `the route is refused: ${cause}`);
}

export function serveCallback(ibc: IbcCallbacks | undefined, name: string, parameters: unknown[]): unknown {
  const callbacks = ibc ?? {};
  if (name === 'onChanOpenInit' || name === 'onChanOpenTry' || name === 'onChanOpenAck') {
    return negotiate(callbacks, name, parameters[0] as Channel, parameters[1] as string);
  }
  if (
    name === 'onSendPacket' ||
    (name === 'onRecvPacket' && (parameters[0] as Packet).encoding !== undefined)
  )
    vetRoute(callbacks, parameters[0] as Packet, parameters[1] as Channel);
  const callback = (callbacks as Record<string, ((...all: unknown[]) => unknown) | undefined>)[name];
  if (callback === undefined) {
    if (name === 'onChanCloseInit') refuse('the module lets no one else close its channels');
    if (name === 'onSendPacket') refuse('the module lets no one else send from its ports');
    if (name === 'onRecvPacket') refuse('the module takes no packets');
    return undefined;
  }
  const result = callback.call(callbacks, context, ...parameters);
  if (name === 'onRecvPacket') return result;
  if (name === 'onChanCloseInit' || name === 'onSendPacket') obeyRefusal(name, result);
  else if (name === 'onChanOpenConfirm') obeyFailure(name, result);
  else reportRefusal(name, result);
  return undefined;
}
