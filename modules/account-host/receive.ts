import { ack, base64, utf8, type Ack, type Channel, type Context, type Packet } from 'portcullis/sdk';
import { readVersion } from '../shared/account-version.ts';
import { decodeJsonTx, decodeTx, encodeResponses, type Packed } from '../shared/cosmos-tx.ts';
import { labelOf } from './accounts.ts';
import { isAllowed, params } from './params.ts';

/** ibc-go's numbers for the same refusals. Each is from another of its codespaces. */
const CODES = { disabled: 2, notAllowed: 2, unknownType: 2, unreadable: 12 };

interface PacketData {
  readonly type?: unknown;
  readonly data?: unknown;
  readonly memo?: unknown;
}

/** Go also reads a list of numbers as bytes, and CosmWasm's contracts write them so. */
function readBytes(data: unknown): Uint8Array {
  if (typeof data === 'string') return base64.decode(data);
  if (Array.isArray(data) && data.every((byte) => typeof byte === 'number' && (byte & 255) === byte))
    return Uint8Array.from(data as number[]);
  throw new Error("the packet's data must be in base64");
}

/** Undefined for a packet of another type. */
function readMessages(ctx: Context, packet: Packet, version: string): Packed[] | undefined {
  const { type, data, memo, ...rest } = JSON.parse(utf8.decode(packet.data)) as PacketData;
  if (Object.keys(rest).length > 0 || typeof (memo ?? '') !== 'string')
    throw new Error('a packet has only a type, data and a memo');
  if (type !== 'TYPE_EXECUTE_TX' && type !== 1) return undefined;
  const bytes = readBytes(data);
  return readVersion(version)?.encoding === 'proto3json' ? decodeJsonTx(ctx, bytes) : decodeTx(bytes);
}

export function onRecvPacket(ctx: Context, packet: Packet, channel: Channel): Ack {
  const rules = params(ctx);
  if (!rules.hostEnabled) return ack.error('this chain hosts no interchain accounts now', CODES.disabled);
  const info = channel.info();
  let messages: Packed[] | undefined;
  try {
    messages = readMessages(ctx, packet, info.version);
  } catch (error) {
    return ack.error(`the packet cannot be read: ${(error as Error).message}`, CODES.unreadable);
  }
  if (messages === undefined) return ack.error("the packet's type is not TYPE_EXECUTE_TX", CODES.unknownType);
  const refused = messages.find(({ typeUrl }) => !isAllowed(rules, typeUrl));
  if (refused !== undefined)
    return ack.error(`${refused.typeUrl} is not on the allow list`, CODES.notAllowed);

  const account = ctx.accounts.get(labelOf(info));
  // Authz carries and grants other messages, which only the chain can read. A narrowed handle has it check those too.
  const isNarrowed =
    !isAllowed(rules, '*') && messages.some(({ typeUrl }) => typeUrl.startsWith('/cosmos.authz.'));
  const signer = isNarrowed ? account.attenuate({ messages: rules.allowMessages }).handle : account;
  const responses = signer.submit(messages);
  ctx.emit('ics27_packet', { host_channel_id: info.channelId, success: true });
  return ack.success(encodeResponses(responses));
}
