// A check that goes by the type of a message must look inside a MsgExec too, or wrapping would be a way round it.
import { fail } from '../../codec/errors.ts';
import { MsgExec } from '../../codec/schemas/authz.ts';
import type { RoutedMessage, Router } from '../router.ts';
import { TRANSACTION_LIMITS as LIMITS } from '../transactions/limits.ts';

export const isExec = ({ route }: RoutedMessage): boolean => route.request === MsgExec;

/**
 * The messages and all that they carry, in the order in which they begin. Whoever hands messages to the router calls
 * this first, since it keeps the limits on their number and depth.
 */
export function withCarried(router: Router, messages: readonly RoutedMessage[]): readonly RoutedMessage[] {
  if (!messages.some(isExec)) return messages;
  const all: RoutedMessage[] = [];
  const add = (message: RoutedMessage, depth: number): void => {
    if (all.push(message) > LIMITS.messages)
      fail(
        'TX_TOO_LARGE',
        `with those that MsgExec carries, there are more than ${LIMITS.messages} messages`,
      );
    if (!isExec(message)) return;
    if (depth >= LIMITS.execDepth) fail('LIMIT', `MsgExec is nested at most ${LIMITS.execDepth} deep`);
    for (const inner of (message.request as MsgExec).msgs) add(router.decode(inner), depth + 1);
  };
  for (const message of messages) add(message, 0);
  return all;
}
