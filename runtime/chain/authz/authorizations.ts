// The kinds of authorization: which message each is for, what makes one valid, and what a message does to it.
import type { Addresses } from '../../codec/address.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Infer, MessageType } from '../../codec/protobuf.ts';
import * as schemas from '../../codec/schemas/authz.ts';
import { MsgSend } from '../../codec/schemas/bank.ts';
import type { Any, Coin } from '../../codec/schemas/base.ts';
import { MsgExecute } from '../../codec/schemas/module.ts';
import { MsgTransfer } from '../../codec/schemas/transfer.ts';
import { checkChannelId, checkPortId } from '../../ibc/identifiers.ts';
import type { Context } from '../../store/context.ts';
import { checkItems } from '../auth/grant-table.ts';
import { amountOf, checkLimit, formatLimit, spend } from '../auth/spend-limits.ts';
import { formatCoins, MAX_AMOUNT, parseCoins } from '../bank/coins.ts';
import { MODULE_LIMITS } from '../modules/limits.ts';
import { requireModule } from '../modules/registry.ts';
import { authzErrors } from './errors.ts';

interface Kind<Value = unknown, Request = unknown> {
  readonly type: MessageType<Value>;
  /** The type URL of the message that it is for. */
  topic(value: Value): string;
  /** Gives it as it is stored. */
  check(value: Value, context: Context, addresses: Addresses): Value;
  /** Throws, or gives what is left: the same object if nothing has changed, and undefined if it is spent. */
  accept(value: Value, request: Request): Value | undefined;
}

function checkList(what: string, items: readonly string[], isRequired = false): void {
  if (isRequired && items.length === 0) fail('INVALID_REQUEST', `the authorization lists no ${what}`);
  checkItems(what, items);
  const seen = new Set<string>();
  for (const item of items) {
    if (seen.has(item)) fail('INVALID_REQUEST', `the authorization lists ${quote(item)} twice`);
    seen.add(item);
  }
}

function requireLimit(limit: readonly Coin[]): Coin[] {
  return limit.length > 0
    ? checkLimit(limit)
    : fail('INVALID_COINS', 'the authorization needs a spend limit');
}

function requireListed(allowList: readonly string[], recipient: string): void {
  if (allowList.length > 0 && !allowList.includes(recipient))
    fail('UNAUTHORIZED', `the grant does not allow sending to ${quote(recipient)}`);
}

function take(limit: readonly Coin[], coins: readonly Coin[]): Coin[] {
  const amounts = parseCoins(coins);
  return (
    spend(limit, amounts) ??
    fail(
      'INSUFFICIENT_FUNDS',
      `${formatCoins(amounts)} is more than the grant has left, which is ${formatLimit(limit)}`,
    )
  );
}

const generic: Kind<Infer<typeof schemas.GenericAuthorization>> = {
  type: schemas.GenericAuthorization,
  topic: ({ msg }) => msg,
  check: (value) => value,
  accept: (value) => value,
};

const send: Kind<Infer<typeof schemas.SendAuthorization>, Infer<typeof MsgSend>> = {
  type: schemas.SendAuthorization,
  topic: () => MsgSend.typeUrl,
  check({ spendLimit, allowList }, _context, addresses) {
    checkList('recipients', allowList);
    for (const address of allowList) addresses.decode(address);
    return { spendLimit: requireLimit(spendLimit), allowList };
  },
  accept({ spendLimit: limit, allowList }, { toAddress, amount }) {
    requireListed(allowList, toAddress);
    const spendLimit = take(limit, amount);
    return spendLimit.length === 0 ? undefined : { spendLimit, allowList };
  },
};

/** A memo can forward the tokens or call a module, so by default there may be none. */
function requireMemo(allowed: readonly string[], memo: string): void {
  if (allowed.length === 1 && allowed[0] === '*') return;
  const trimmed = memo.trim();
  if (allowed.length === 0 ? trimmed !== '' : !allowed.some((each) => each.trim() === trimmed))
    fail('UNAUTHORIZED', `the grant does not allow the memo ${quote(memo)}`);
}

const transfer: Kind<Infer<typeof schemas.TransferAuthorization>, Infer<typeof MsgTransfer>> = {
  type: schemas.TransferAuthorization,
  topic: () => MsgTransfer.typeUrl,
  check({ allocations }) {
    checkList(
      'channels',
      allocations.map(({ sourceChannel }) => sourceChannel),
      true,
    );
    const checked = allocations.map((allocation) => {
      checkPortId(allocation.sourcePort);
      checkChannelId(allocation.sourceChannel);
      checkList('receivers', allocation.allowList);
      checkItems('memos', allocation.allowedPacketData);
      return { ...allocation, spendLimit: requireLimit(allocation.spendLimit) };
    });
    return { allocations: checked };
  },
  accept(value, { sourcePort, sourceChannel, token, receiver, memo }) {
    const index = value.allocations.findIndex(
      (each) => each.sourcePort === sourcePort && each.sourceChannel === sourceChannel,
    );
    const allocation =
      value.allocations[index] ??
      fail('UNAUTHORIZED', `the grant is not for ${quote(`${sourcePort}/${sourceChannel}`)}`);
    requireListed(allocation.allowList, receiver);
    requireMemo(allocation.allowedPacketData, memo);
    if (amountOf(allocation.spendLimit, token.denom) === MAX_AMOUNT) return value;
    const spendLimit = take(allocation.spendLimit, [token]);
    const allocations = value.allocations
      .with(index, { ...allocation, spendLimit })
      .filter((each) => each.spendLimit.length > 0);
    return allocations.length === 0 ? undefined : { allocations };
  },
};

const execute: Kind<Infer<typeof schemas.ExecuteAuthorization>, Infer<typeof MsgExecute>> = {
  type: schemas.ExecuteAuthorization,
  topic: () => MsgExecute.typeUrl,
  check({ calls }, context) {
    checkList(
      'calls',
      calls.map(({ module, method }) => `${module} ${method}`),
      true,
    );
    const checked = calls.map((call) => {
      // A stranger could deploy under a name that is still free.
      requireModule(context, call.module);
      if (call.method === '' || call.method.length > MODULE_LIMITS.methodLength)
        fail('INVALID_REQUEST', `a call must name a method of 1 to ${MODULE_LIMITS.methodLength} characters`);
      return { ...call, spendLimit: checkLimit(call.spendLimit) };
    });
    return { calls: checked };
  },
  accept(value, { module, method, funds }) {
    const index = value.calls.findIndex((call) => call.module === module && call.method === method);
    const call =
      value.calls[index] ??
      fail('UNAUTHORIZED', `the grant is not for the method ${quote(method)} of ${quote(module)}`);
    if (funds.length === 0) return value;
    return { calls: value.calls.with(index, { ...call, spendLimit: take(call.spendLimit, funds) }) };
  },
};

const KINDS = [generic, send, transfer, execute] as readonly Kind[];

function open(packed: Any | undefined): [Kind, unknown] {
  const kind =
    KINDS.find(({ type }) => type.typeUrl === packed?.typeUrl) ??
    fail(authzErrors.UNKNOWN_AUTHORIZATION, `${quote(packed?.typeUrl ?? '')} is not a kind of authorization`);
  return [kind, kind.type.unpack(packed, { strict: true })];
}

/** The type URL of the message that an authorization is for. */
export function topicOf(packed: Any | undefined): string {
  const [kind, value] = open(packed);
  return kind.topic(value);
}

/** Gives it as it is stored. */
export function checkAuthorization(context: Context, addresses: Addresses, packed: Any | undefined): Any {
  const [kind, value] = open(packed);
  return kind.type.pack(kind.check(value, context, addresses) as never);
}

/** `request` is of the authorization's topic. Gives `packed` itself if it is unchanged, and undefined if it is spent. */
export function spendAuthorization(packed: Any, request: unknown): Any | undefined {
  const [kind, value] = open(packed);
  const left = kind.accept(value, request);
  if (left === value) return packed;
  return left === undefined ? undefined : kind.type.pack(left as never);
}
