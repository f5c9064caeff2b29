import { revokerId } from '../../capability/identifiers.ts';
import { Rows } from '../../capability/rows.ts';
import { CAPABILITY_LIMITS, describe, type Narrowing } from '../../capability/rules.ts';
import { CapabilityTable, isPossibleName } from '../../capability/table.ts';
import { fail, quote } from '../../codec/errors.ts';
import { reads, writes, type HostCalls } from './host-call.ts';
import { asAmount, asDenom, asFields, asList, asText, asUint64, optional } from './parameters.ts';

function asRights(value: unknown, what: string): string[] {
  return asList(value, what, CAPABILITY_LIMITS.rights).map((item) => {
    const right = asText(item, 'a right');
    if (right.length <= CAPABILITY_LIMITS.rightLength && /^[\w.:-]+$/.test(right)) return right;
    const rule = `up to ${CAPABILITY_LIMITS.rightLength} letters, digits and "_.:-"`;
    return fail('INVALID_ARGUMENT', `${quote(right)} cannot name a right: that is ${rule}`);
  });
}

function asTypeUrl(value: unknown): string {
  const typeUrl = asText(value, 'a type of message');
  if (/^\/[\w.]{1,127}$/.test(typeUrl)) return typeUrl;
  return fail(
    'INVALID_ARGUMENT',
    `${quote(typeUrl)} is not a type URL, such as /cosmos.bank.v1beta1.MsgSend`,
  );
}

function asNarrowing(value: unknown): Narrowing {
  const fields = asFields(value, 'the limits', ['rights', 'uses', 'expires', 'denoms', 'amount', 'messages']);
  return {
    rights: optional(fields.rights, 'rights', asRights),
    uses: optional(fields.uses, 'uses', asUint64),
    expires: optional(fields.expires, 'expires', asUint64),
    denoms: optional(fields.denoms, 'denoms', (list, what) =>
      asList(list, what, CAPABILITY_LIMITS.denoms).map((item) => asDenom(item, 'a denomination')),
    ),
    amount: optional(fields.amount, 'amount', asAmount),
    messages: optional(fields.messages, 'messages', (list, what) =>
      asList(list, what, CAPABILITY_LIMITS.messages).map((item) => asTypeUrl(item)),
    ),
  };
}

const asName = (value: unknown): string => asText(value, "a capability's name");

export const capabilityCalls: HostCalls = {
  capabilityCreate: writes(({ module, handles }, context, parameters) => {
    const { rights } = asFields(parameters.at(1), 'the options', ['rights']);
    const name = asName(parameters.at(0));
    return handles.add(
      new CapabilityTable(context).create(module, name, optional(rights, 'rights', asRights) ?? []),
    );
  }),

  capabilityClaim: writes(({ module, handles }, context, parameters) => {
    new CapabilityTable(context).claim(module, asName(parameters.at(0)), handles.get(parameters.at(1)).id);
  }),

  capabilityGet: reads(({ module, handles }, context, parameters) => {
    const name = asName(parameters.at(0));
    const held = isPossibleName(name) ? new Rows(context).find(module, name) : undefined;
    return held && handles.add(held);
  }),

  capabilityRelease: writes(({ module, services }, context, parameters) => {
    services.invoker.collectLater(new CapabilityTable(context).release(module, asName(parameters.at(0))));
  }),

  capabilityAuthenticate: reads(({ module, handles }, context, parameters) =>
    new CapabilityTable(context).authenticate(
      module,
      asName(parameters.at(0)),
      handles.get(parameters.at(1)).id,
    ),
  ),

  capabilityOrigin: reads(({ module, handles }, context, parameters) =>
    new CapabilityTable(context).origin(module, handles.get(parameters.at(0)).id),
  ),

  handleInspect: reads(({ handles }, context, parameters) =>
    describe(new Rows(context).lineage(handles.get(parameters.at(0)).id), context.block.time),
  ),

  handleAttenuate: writes(({ module, handles, services }, context, parameters) => {
    const { id } = handles.get(parameters.at(0));
    const child = new CapabilityTable(context).attenuate(module, id, asNarrowing(parameters.at(1)));
    services.invoker.collectLater(child.id);
    return { handle: handles.add(child), revoker: handles.add({ id: revokerId(child.id), kind: 'revoker' }) };
  }),

  handleUse: writes((frame, context, parameters) => {
    frame.authorize(context, parameters.at(0), 'custom', optional(parameters.at(1), 'a right', asText));
  }),

  revoke: writes((frame, context, parameters) => {
    new CapabilityTable(context).revoke(
      frame.authorize(context, parameters.at(0), 'revoker', 'revoke').capability,
    );
  }),
};
