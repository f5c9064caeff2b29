// Queries for `flow.query`. The other chain answers only those that it holds to be safe.
import { COIN } from './messages.ts';
import {
  decodeProtobuf,
  encodeProtobuf,
  type Decoded,
  type Encodable,
  type ProtobufFields,
} from './protobuf.ts';
import type { RemoteQuery } from './types.ts';

const BALANCE = { address: [1, 'string'], denom: [2, 'string'] } as const;
const CALL = { module: [1, 'string'], method: [2, 'string'], args: [3, 'bytes'] } as const;

const amountIn = (bytes: Uint8Array): bigint => decodeProtobuf({ coin: [1, COIN] }, bytes).coin.amount;

/** Any query, by the tables of its request's fields and of its response's. */
export function query<const Fields extends ProtobufFields, const Response extends ProtobufFields>(given: {
  readonly path: string;
  readonly fields: Fields;
  readonly value: (address: string) => NoInfer<Encodable<Fields>>;
  readonly response: Response;
}): RemoteQuery<Decoded<Response>> {
  return {
    path: given.path,
    encode: (address) => encodeProtobuf(given.fields, given.value(address), given.path),
    decode: (bytes) => decodeProtobuf(given.response, bytes),
  };
}

/** Of the module's account there, unless an address is given. */
export function balanceOf(denom: string, address?: string): RemoteQuery<bigint> {
  return {
    path: '/cosmos.bank.v1beta1.Query/Balance',
    encode: (own) => encodeProtobuf(BALANCE, { address: address ?? own, denom }),
    decode: amountIn,
  };
}

export function supplyOf(denom: string): RemoteQuery<bigint> {
  return {
    path: '/cosmos.bank.v1beta1.Query/SupplyOf',
    encode: () => encodeProtobuf({ denom: [1, 'string'] }, { denom }),
    decode: amountIn,
  };
}

/** A `query` method of a module of another Portcullis chain. */
export function moduleQuery<Result = unknown>(call: {
  readonly module: string;
  readonly method: string;
  readonly args?: unknown;
}): RemoteQuery<Result> {
  return {
    path: '/portcullis.module.v1.Query/Call',
    encode: (_address, { codec }) => encodeProtobuf(CALL, { ...call, args: codec.encodeValue(call.args) }),
    decode: (bytes, codec) => codec.decodeValue(decodeProtobuf({ result: [1, 'bytes'] }, bytes).result),
  };
}
