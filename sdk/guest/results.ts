// For callbacks whose result means nothing to the chain: one that plainly says "no" is not passed over.
import { ack } from '../ack.ts';
import { Operation } from '../contract/protocol.ts';
import { ask, hostError } from './host.ts';

/** Why, if `result` is an error or an error ack. */
function failureIn(result: unknown): string | undefined {
  if (typeof result !== 'object' || result === null) return undefined;
  if (result instanceof Error) return result.message;
  const { outcome, bytes, reason } = result as Record<string, unknown>;
  return outcome === 'error' && bytes instanceof Uint8Array ? String(reason) : undefined;
}

function isDeferral(result: unknown): boolean {
  return (result as { outcome?: unknown } | null | undefined)?.outcome === 'deferred';
}

/** For a callback that is asked nothing but may fail. There false is just the value of an arrow's `a && b()`. */
export function obeyFailure(callback: string, result: unknown): void {
  const reason = failureIn(result);
  if (reason !== undefined) throw hostError('MODULE_ERROR', `${callback} refused: ${reason}`);
}

/** For a callback that is asked whether a step may happen. */
export function obeyRefusal(callback: string, result: unknown): void {
  if (result === undefined) return;
  // The first release passed over it, so there it may be just the value of an arrow's `a && b()`.
  if (result === false && !ask<boolean>(Operation.environment, 'isOfFirstRelease'))
    throw hostError('MODULE_ERROR', `${callback} refused by returning false`);
  if (isDeferral(result)) throw hostError('MODULE_ERROR', `${callback} cannot defer its answer`);
  obeyFailure(callback, result);
}

/** For a callback that is told what has already happened. To fail it would lose its writes, or hold up a packet. */
export function reportRefusal(callback: string, result: unknown): void {
  if (result === undefined) return;
  if (failureIn(result) !== undefined || isDeferral(result))
    console.warn(`${callback} cannot refuse or defer what has already happened, so its writes stand`);
}

/** For a callback whose success is acknowledged by another module, with `ack.success()`. */
export function reportAckBytes(callback: string, result: unknown): void {
  const bytes = (result as { bytes?: unknown } | null | undefined)?.bytes;
  if (!(bytes instanceof Uint8Array)) return;
  const parsed = ack.parse(bytes);
  if (parsed?.success !== true || parsed.result.length !== 1 || parsed.result[0] !== 1)
    console.warn(`${callback} accepted with an ack of its own, but the standard one is sent`);
}
