import { ack, type Account, type Ack, type Context, type Packet } from 'portcullis/sdk';
import { decodeProtobuf, encodeProtobuf } from 'portcullis/sdk/remote';
import { decodeJsonTx, decodeTx, encodeResponses, MAX_MESSAGES, type Packed } from '../shared/cosmos-tx.ts';
import { accountOf } from './accounts.ts';
import { emitCall } from './events.ts';
import { decodeCall, encodeResult } from './packet-data.ts';
import { sendCall } from './send.ts';

const SECOND = 1_000_000_000n;
const SEND_CALL = '/ibc.applications.gmp.v1.MsgSendCall';
const SEND_CALL_FIELDS = {
  client: [1, 'string'],
  sender: [2, 'string'],
  receiver: [3, 'string'],
  salt: [4, 'bytes'],
  payload: [5, 'bytes'],
  seconds: [6, 'uint64'],
  memo: [7, 'string'],
  encoding: [8, 'string'],
} as const;

function readMessages(ctx: Context, payload: Uint8Array): Packed[] {
  try {
    return decodeTx(payload);
  } catch {
    return decodeJsonTx(ctx, payload);
  }
}

/** The chain would turn MsgSendCall into a call of this module, which is running. */
function run(ctx: Context, account: Account, message: Packed): Packed {
  if (message.typeUrl !== SEND_CALL) return account.submit([message])[0] as Packed;
  const { seconds, ...call } = decodeProtobuf(SEND_CALL_FIELDS, message.value, { strict: true });
  if (call.sender !== account.address) throw new Error(`this account signs only as ${account.address}`);
  const sequence = sendCall(ctx, { ...call, timeoutTimestamp: seconds * SECOND });
  return {
    typeUrl: `${SEND_CALL}Response`,
    value: encodeProtobuf({ sequence: [1, 'uint64'] }, { sequence }),
  };
}

/** A throw is the error ack, and undoes every message. */
export function onRecvPacket(ctx: Context, packet: Packet): Ack {
  const call = decodeCall(packet.encoding, packet.data);
  const messages = readMessages(ctx, call.payload);
  if (messages.length === 0 || messages.length > MAX_MESSAGES)
    throw new Error(`a payload has 1 to ${MAX_MESSAGES} messages`);
  const account = accountOf(ctx, { client: packet.destinationChannel, sender: call.sender, salt: call.salt });
  const responses = messages.map((message) => run(ctx, account, message));
  emitCall(ctx, 'ics27_gmp_recv_packet', call, packet, { success: true });
  return ack.raw(encodeResult(packet.encoding, encodeResponses(responses)));
}
