import type { Channel, Context, Packet, QueryContext } from 'portcullis/sdk';
import { emitCall } from './events.ts';
import { ABI, decodeCall, encodeCall, PORT, VERSION, type Call } from './packet-data.ts';

export interface Outgoing extends Call {
  readonly client: string;
  /** In nanoseconds. */
  readonly timeoutTimestamp: bigint;
  /** Empty for the ABI. */
  readonly encoding: string;
}

export const routeOf = (ctx: QueryContext, client: string, encoding = ABI): Channel =>
  ctx.ports.get(PORT).route({ client, counterpartyPort: PORT, version: VERSION, encoding });

/** The other chain takes `sender` on trust, so the caller must know it to be so. */
export function sendCall(
  ctx: Context,
  { client, timeoutTimestamp, encoding: given, ...call }: Outgoing,
): bigint {
  const encoding = given || ABI;
  const data = encodeCall(encoding, call);
  const route = routeOf(ctx, client, encoding);
  const sequence = route.send({ data, timeoutTimestamp });
  const destinationChannel = route.info().counterpartyChannelId;
  emitCall(ctx, 'ics27_gmp_send_call', call, { sourceChannel: client, destinationChannel, sequence });
  return sequence;
}

/** For a packet that an account has made itself. */
export function onSendPacket(ctx: Context, packet: Packet): void {
  const call = decodeCall(packet.encoding, packet.data);
  if (call.sender !== ctx.sender) throw new Error(`the packet's sender must be its signer, ${ctx.sender}`);
  emitCall(ctx, 'ics27_gmp_send_call', call, packet);
}
