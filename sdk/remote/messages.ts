// Messages for `flow.remote`. Each is signed by the module's account on the other chain, so none names its sender.
import type { Coin } from '../handles.ts';
import {
  decodeProtobuf,
  encodeProtobuf,
  type Decoded,
  type Encodable,
  type ProtobufFields,
} from './protobuf.ts';
import type { RemoteMessage } from './types.ts';

export const COIN = { denom: [1, 'string'], amount: [2, 'amount'] } as const;

const SEND = { from: [1, 'string'], to: [2, 'string'], coins: [3, COIN, 'repeated'] } as const;
const DELEGATION = { delegator: [1, 'string'], validator: [2, 'string'], coin: [3, COIN] } as const;
const TRANSFER = {
  port: [1, 'string'],
  channel: [2, 'string'],
  coin: [3, COIN],
  sender: [4, 'string'],
  receiver: [5, 'string'],
  timeoutHeight: [6, {}],
  timeoutTimestamp: [7, 'uint64'],
  memo: [8, 'string'],
} as const;
const EXECUTE = {
  sender: [1, 'string'],
  module: [2, 'string'],
  method: [3, 'string'],
  args: [4, 'bytes'],
  funds: [5, COIN, 'repeated'],
} as const;

const SECOND = 1_000_000_000n;
const HOUR = 3_600_000_000_000n;

/** The Cosmos SDK takes coins only in this order. */
const sorted = (coins: Coin | readonly Coin[]): Coin[] =>
  [coins].flat().sort((left, right) => (left.denom < right.denom ? -1 : 1));

/** Any message, by the tables of its fields and of its response's. */
export function message<const Fields extends ProtobufFields, const Response extends ProtobufFields>(given: {
  readonly typeUrl: string;
  readonly fields: Fields;
  readonly value: (address: string) => NoInfer<Encodable<Fields>>;
  readonly response?: Response;
}): RemoteMessage<Decoded<Response>> {
  return {
    typeUrl: given.typeUrl,
    encode: (address) => encodeProtobuf(given.fields, given.value(address), given.typeUrl),
    decode: (bytes) => decodeProtobuf(given.response ?? ({} as Response), bytes),
  };
}

export function bankSend(send: {
  readonly to: string;
  readonly coins: Coin | readonly Coin[];
}): RemoteMessage<object> {
  const value = (from: string): Encodable<typeof SEND> => ({ ...send, from, coins: sorted(send.coins) });
  return message({ typeUrl: '/cosmos.bank.v1beta1.MsgSend', fields: SEND, value });
}

export function delegate(delegation: {
  readonly validator: string;
  readonly coin: Coin;
}): RemoteMessage<object> {
  const value = (delegator: string): Encodable<typeof DELEGATION> => ({ ...delegation, delegator });
  return message({ typeUrl: '/cosmos.staking.v1beta1.MsgDelegate', fields: DELEGATION, value });
}

/** Its success says only that the other chain has sent the transfer. A refund goes to the account there. */
export function transfer({
  timeout = HOUR,
  ...rest
}: {
  /** The other chain's channel or, for IBC v2, its client. */
  readonly channel: string;
  readonly receiver: string;
  readonly coin: Coin;
  readonly memo?: string | undefined;
  /** In nanoseconds from when the step is taken, so it must allow for the way there. The default is an hour. */
  readonly timeout?: bigint | undefined;
}): RemoteMessage<{ sequence: bigint }> {
  return {
    typeUrl: '/ibc.applications.transfer.v1.MsgTransfer',
    encode(sender, ctx) {
      const unit = rest.channel.startsWith('channel-') ? 1n : SECOND;
      const timeoutTimestamp = (ctx.block.time + timeout) / unit;
      return encodeProtobuf(TRANSFER, {
        ...rest,
        port: 'transfer',
        sender,
        timeoutHeight: {},
        timeoutTimestamp,
      });
    },
    decode: (bytes) => decodeProtobuf({ sequence: [1, 'uint64'] }, bytes),
  };
}

/** Calls a module of another Portcullis chain, and gives its result. */
export function execute<Result = unknown>(call: {
  readonly module: string;
  readonly method: string;
  readonly args?: unknown;
  readonly funds?: readonly Coin[] | undefined;
}): RemoteMessage<Result> {
  return {
    typeUrl: '/portcullis.module.v1.MsgExecute',
    encode: (sender, { codec }) =>
      encodeProtobuf(EXECUTE, {
        ...call,
        sender,
        args: codec.encodeValue(call.args),
        funds: sorted(call.funds ?? []),
      }),
    decode: (bytes, codec) => codec.decodeValue(decodeProtobuf({ result: [1, 'bytes'] }, bytes).result),
  };
}
