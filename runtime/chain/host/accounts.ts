// An `Account` handle signs for one address. Only the module from whose name the address derives can make one,
// or that is granted the address's space.
import { resourceParts } from '../../capability/identifiers.ts';
import { Rows } from '../../capability/rows.ts';
import { requireQueueable } from '../../capability/rules.ts';
import { fail } from '../../codec/errors.ts';
import type { Infer } from '../../codec/protobuf.ts';
import { MsgAcceptAuthority } from '../../codec/schemas/chain.ts';
import { MsgExecute, MsgRemove } from '../../codec/schemas/module.ts';
import { encodeValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import { withCarried } from '../authz/carried.ts';
import { checkSubmission } from '../authz/handles.ts';
import { checkSpace, holderOfSpace } from '../modules/address-spaces.ts';
import { checkSize, MODULE_LIMITS } from '../modules/limits.ts';
import { derivedAddress, spaceAddress } from '../modules/names.ts';
import { requireActive } from '../modules/registry.ts';
import { addressResource, keepAddress, spaceResource } from '../modules/resources.ts';
import type { Services } from '../modules/services.ts';
import type { RoutedMessage } from '../router.ts';
import { findShipped } from '../shipped/catalog.ts';
import { traceMessage } from '../trace/steps.ts';
import { TRANSACTION_PRICES } from '../transactions/limits.ts';
import type { Frame } from './frame.ts';
import { reads, writes, type HostCalls } from './host-call.ts';
import { asMessage, payForMessages } from './messages.ts';
import { asBytes, asFields, asList, asText, optional, type Parameters } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

interface Submitted extends RoutedMessage {
  /** The module whose account signs it. */
  readonly keeper: string;
  /** Those inside it, if it is a MsgExec. */
  readonly carried: readonly RoutedMessage[];
}

const isInSpace = (label: unknown): boolean => typeof label === 'object' && label !== null;

function inSpace(
  { addresses }: Services,
  context: Context,
  label: unknown,
): { space: string; address: string } {
  const fields = asFields(label, "an account's label", ['space', 'key']);
  const [space, key] = [checkSpace(asText(fields.space, 'space')), asBytes(fields.key, 'key')];
  checkSize('key', key.length, MODULE_LIMITS.accountKeyBytes);
  const price = CALL_PRICES.address + CALL_PRICES.sha256 + key.length * CALL_PRICES.sha256Byte;
  context.gas.consume(price, 'an address', 'hostCalls');
  return { space, address: addresses.encode(spaceAddress(space, key)) };
}

function addressOf({ services, invocation: { module } }: Frame, context: Context, value: unknown): string {
  if (isInSpace(value)) return inSpace(services, context, value).address;
  const label = optional(value, "an account's label", asText);
  if (label === undefined) return module.address;
  if (label === '')
    fail('INVALID_ARGUMENT', "a label cannot be empty; give none for the module's own account");
  checkSize('label', Buffer.byteLength(label), MODULE_LIMITS.accountLabelBytes);
  context.gas.consume(CALL_PRICES.address + 3 * CALL_PRICES.sha256, 'an address', 'hostCalls');
  return services.addresses.encode(derivedAddress(module.name, label));
}

function resourceOf(frame: Frame, context: Context, label: unknown): string {
  if (!isInSpace(label)) return addressResource(addressOf(frame, context, label));
  const { space, address } = inSpace(frame.services, context, label);
  if (holderOfSpace(context, space) !== frame.module)
    fail('NOT_PERMITTED', `${frame.module} is not granted the address space ${space}`);
  return spaceResource(address);
}

/** Does what signatures do for a transaction, at a transaction's prices. Each message, carried or not, is one use of the handle. */
function authorize(frame: Frame, context: Context, parameters: Parameters): Submitted[] {
  const { router } = frame.services;
  const handle = parameters.at(0);
  const given = asList(parameters.at(1), 'the messages', MODULE_LIMITS.submittedMessages);
  if (given.length === 0) fail('INVALID_ARGUMENT', 'no messages are given');
  payForMessages(context, given.length, parameters.encoded(1));
  // What is queued keeps the whole request in memory.
  context.gas.consume(
    (parameters.size - parameters.encoded(1).bytes.length) * TRANSACTION_PRICES.byte,
    'messages',
  );
  return given.map((each) => {
    const use = frame.authorize(context, handle, 'account', 'submit');
    const packed = asMessage(router, each);
    const message = router.decode(packed);
    checkSubmission(frame.module, use, message);
    const carried = withCarried(router, [message]).slice(1);
    for (const inner of carried)
      checkSubmission(frame.module, frame.authorize(context, handle, 'account', 'submit'), inner);
    const [address] = resourceParts(use.capability);
    if (message.route.signer(message.request) !== address)
      fail(
        'UNAUTHORIZED',
        `this account signs only as ${address}, who is not the signer of this ${packed.typeUrl}`,
      );
    return { ...message, keeper: use.root.keeper, carried };
  });
}

/** The invoker keeps a running module from being called or upgraded. These are the other ways in. */
function checkReentry({ invoker }: Services, { route, request }: RoutedMessage): void {
  const { typeUrl } = route.request;
  if (typeUrl.startsWith('/ibc.core.channel.')) {
    // A handler writes after its callback, on the strength of what it read before.
    if (invoker.isInCallback) fail('REENTRY', `${typeUrl} cannot be submitted during an IBC callback`);
    // With a module on the stack, and little depth or memory left, it could turn any packet into an error ack.
    // Under many gas caps, a handshake's later step would stall the flows that wait for it.
    if (!invoker.isBetweenCalls && !/\.MsgChannel(Open|Close)Init$/.test(typeUrl))
      fail('REENTRY', `${typeUrl} runs only while no module does; use submitAfter, and no gas cap`);
  }
  const call = route.request === MsgExecute ? (request as Infer<typeof MsgExecute>) : undefined;
  // By a grant, its sender can be a key's address, and then the callee cannot tell that a module is behind it.
  if (call && !invoker.isBetweenCalls && findShipped(call.module)?.relayed?.includes(call.method))
    fail('REENTRY', `${call.method} of ${call.module} runs only while no other module does`);
  const removed = route.request === MsgRemove ? (request as MsgRemove).module : undefined;
  if (removed !== undefined && invoker.running.includes(removed))
    fail('REENTRY', `${removed} is running, so it cannot be removed; use submitAfter`);
}

function run({ services, module }: Frame, context: Context, message: Submitted): object {
  const { route, request } = message;
  const action = route.request.typeUrl;
  for (const each of [message, ...message.carried]) checkReentry(services, each);
  // An earlier message may have paused or removed it, and then no one could act as the authority again.
  if (route.request === MsgAcceptAuthority) requireActive(context, message.keeper);
  context.gas.consume(CALL_PRICES.event + 3 * CALL_PRICES.eventAttribute, 'an event', 'hostCalls');
  context.emit('submit', { module_name: module, sender: route.signer(request), action });
  const response = traceMessage(context, action, () => services.router.handle(context, message));
  context.gas.consume(response.value.length * CALL_PRICES.scannedByte, 'a response', 'hostCalls');
  return { ...response, fields: route.response.decode(response.value) };
}

export const accountCalls: HostCalls = {
  accountAddress: reads((frame, context, parameters) => addressOf(frame, context, parameters.at(0))),

  accountGet: writes((frame, context, parameters) =>
    frame.handles.add(keepAddress(context, frame.module, resourceOf(frame, context, parameters.at(0)))),
  ),

  accountSubmit: {
    effect: 'writes',
    serve(frame, context, parameters) {
      const answer = encodeValue(
        authorize(frame, context, parameters).map((each) => run(frame, context, each)),
      );
      // Here, while a refusal still undoes the messages.
      checkSize('list of responses', answer.length, MODULE_LIMITS.resultBytes);
      return answer;
    },
  },

  accountSubmitAfter: writes((frame, context, parameters) => {
    const messages = authorize(frame, context, parameters);
    const { id } = frame.handles.get(parameters.at(0));
    requireQueueable(new Rows(context).lineage(id), frame.module);
    frame.services.invoker.queue(context, (later) => {
      // By now a lender has had its turn, and may have taken the handle back.
      frame.confirm(later, id);
      for (const message of messages) run(frame, later, message);
    });
  }),
};
