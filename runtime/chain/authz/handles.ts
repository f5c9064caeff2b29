// What an `Account` handle may submit. A grant must not be a way to more than the handle allows, or to keep it longer.
import { requireMessage } from '../../capability/rules.ts';
import { fail } from '../../codec/errors.ts';
import { MsgExec, MsgGrant } from '../../codec/schemas/authz.ts';
import type { Capability } from '../../codec/schemas/capability.ts';
import { MsgGrantAllowance } from '../../codec/schemas/feegrant.ts';
import type { RoutedMessage } from '../router.ts';
import { topicOf } from './authorizations.ts';

/** Whoever is granted one of these can go on to send anything. */
const OPEN_ENDED = [MsgExec.typeUrl, MsgGrant.typeUrl];

/** For each message that `module` submits, carried ones included. */
export function checkSubmission(
  module: string,
  { capability, root }: { capability: Capability; root: Capability },
  { route, request }: RoutedMessage,
): void {
  const { typeUrl } = route.request;
  requireMessage(capability, typeUrl);
  if (route.request !== MsgGrant && route.request !== MsgGrantAllowance) return;
  if (root.keeper !== module)
    fail(
      'NOT_PERMITTED',
      `only ${root.keeper} can submit ${typeUrl} with its account, since a grant outlasts a handle`,
    );
  if (route.request !== MsgGrant || capability.messages.length === 0) return;
  const topic = topicOf((request as MsgGrant).grant.authorization);
  requireMessage(capability, topic);
  if (OPEN_ENDED.includes(topic))
    fail('NOT_PERMITTED', `an account handle that is limited to some messages cannot grant ${topic}`);
}
