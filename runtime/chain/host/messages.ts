// The chain's messages as a module writes them: encoded, as objects with CosmJS's field names, or in protobuf's JSON.
import { GRANT_TYPES } from '../../codec/amino/forms.ts';
import { fail } from '../../codec/errors.ts';
import { fromJson } from '../../codec/protobuf-json.ts';
import type { Field, MessageType } from '../../codec/protobuf.ts';
import { Coin, type Any } from '../../codec/schemas/base.ts';
import { encodeValue, type EncodedValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import type { Router } from '../router.ts';
import { TRANSACTION_PRICES } from '../transactions/limits.ts';
import { asBoolean, asBytes, asFields, asList, asRecord, asText } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

/** Lower only than what gas allows. */
const MAX_ITEMS = 10_000;
const INTEGERS = {
  int32: [BigInt.asIntN, 32],
  uint32: [BigInt.asUintN, 32],
  int64: [BigInt.asIntN, 64],
  sfixed64: [BigInt.asIntN, 64],
  uint64: [BigInt.asUintN, 64],
} as const;

function asInteger(type: keyof typeof INTEGERS, value: unknown, what: string): number | bigint {
  const [wrap, bits] = INTEGERS[type];
  const whole = Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof whole !== 'bigint' || wrap(bits, whole) !== whole)
    fail('INVALID_ARGUMENT', `${what} must be a whole number that fits ${type}`);
  return bits === 32 ? Number(whole) : whole;
}

function asField(owner: MessageType<unknown>, { name, type }: Field, value: unknown, what: string): unknown {
  if (typeof type !== 'string') return asObject(type, value, what);
  if (type === 'bool') return asBoolean(value, what);
  if (type === 'string') {
    const isAmount = owner === Coin && typeof value === 'bigint' && BigInt.asUintN(256, value) === value;
    return isAmount ? String(value) : asText(value, what);
  }
  if (type !== 'bytes') return asInteger(type, value, what);
  // A module has no encoder for the argument of another.
  const isArgument = name === 'args' && /^portcullis\.(?:module|flow)\./.test(owner.name);
  return isArgument && !(value instanceof Uint8Array) ? encodeValue(value) : asBytes(value, what);
}

function asObject(type: MessageType<unknown>, value: unknown, what: string): object {
  const given = asFields(
    value,
    what,
    type.fields.map(({ name }) => name),
  );
  const read = (field: Field): unknown => {
    const [part, place] = [given[field.name], `${what}.${field.name}`];
    if (part === undefined) return undefined;
    if (field.label !== 'repeated') return asField(type, field, part, place);
    return asList(part, place, MAX_ITEMS).map((item) => asField(type, field, item, place));
  };
  return Object.fromEntries(type.fields.map((field) => [field.name, read(field)]));
}

/** An Any inside may hold only a message or a grant of this chain, since which other schemas are loaded differs between nodes. */
function fromJsonMessage(router: Router, { '@type': typeUrl, ...fields }: Record<string, unknown>): Any {
  const { request } = router.messageRoute(asText(typeUrl, '@type'));
  const findType = (inner: string): MessageType<unknown> =>
    GRANT_TYPES.find((type) => type.typeUrl === inner) ?? router.messageRoute(inner).request;
  return request.pack(fromJson(request, fields, { findType, isExact: true }) as never);
}

export function asMessage(router: Router, message: unknown): Any {
  const record = asRecord(message, 'a message');
  if (Object.hasOwn(record, '@type')) return fromJsonMessage(router, record);
  const { typeUrl, value } = asFields(message, 'a message', ['typeUrl', 'value']);
  const { request } = router.messageRoute(asText(typeUrl, 'typeUrl'));
  if (value instanceof Uint8Array) return { typeUrl: request.typeUrl, value };
  return request.pack(asObject(request, value, request.name) as never);
}

/** At a transaction's prices, and for the encoding that a transaction's sender would have done. */
export function payForMessages(context: Context, count: number, given: EncodedValue): void {
  const price = count * TRANSACTION_PRICES.message + given.bytes.length * TRANSACTION_PRICES.byte;
  context.gas.consume(price, 'messages');
  context.gas.consume(given.count * CALL_PRICES.messageValue, 'encoding messages', 'hostCalls');
}
