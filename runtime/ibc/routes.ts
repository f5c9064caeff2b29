import type { Input, MessageType } from '../codec/protobuf.ts';
import * as channel from '../codec/schemas/ibc-channel.ts';
import * as packets from '../codec/schemas/ibc-channel-v2.ts';
import { MsgRegisterCounterparty, MsgRegisterCounterpartyResponse } from '../codec/schemas/ibc-client-v2.ts';
import * as connection from '../codec/schemas/ibc-connection.ts';
import type { Context } from '../store/context.ts';
import { messageRoute, type MessageRoute, type Routes } from '../store/routes.ts';
import { channelCloseConfirm, channelCloseInit } from './channel/close.ts';
import type { Core } from './channel/ends.ts';
import { channelOpenAck, channelOpenConfirm, channelOpenInit, channelOpenTry } from './channel/open.ts';
import { channelQueries } from './channel/queries.ts';
import {
  connectionOpenAck,
  connectionOpenConfirm,
  connectionOpenInit,
  connectionOpenTry,
} from './connection/handshake.ts';
import { connectionQueries } from './connection/queries.ts';
import { packetQueries } from './packet/queries.ts';
import { receivePacket } from './packet/receive.ts';
import { acknowledgePacket, timeoutOnClose, timeoutPacket } from './packet/settle.ts';
import { registerCounterparty } from './v2/counterparty.ts';
import { v2Queries } from './v2/queries.ts';
import { receivePacket as receiveOverRoute } from './v2/receive.ts';
import { sendForAccount } from './v2/send.ts';
import * as settling from './v2/settle.ts';

export function coreRoutes(core: Core): Routes {
  const route = <Request extends { signer: string }, Response>(
    request: MessageType<Request>,
    response: MessageType<Response>,
    handle: (core: Core, context: Context, message: Request) => NoInfer<Input<Response>> | void,
  ): MessageRoute =>
    messageRoute(
      request,
      response,
      ({ signer }) => signer,
      (context, message) => handle(core, context, message) ?? ({} as never),
    );

  const messages = [
    route(connection.MsgConnectionOpenInit, connection.MsgConnectionOpenInitResponse, connectionOpenInit),
    route(connection.MsgConnectionOpenTry, connection.MsgConnectionOpenTryResponse, connectionOpenTry),
    route(connection.MsgConnectionOpenAck, connection.MsgConnectionOpenAckResponse, connectionOpenAck),
    route(
      connection.MsgConnectionOpenConfirm,
      connection.MsgConnectionOpenConfirmResponse,
      connectionOpenConfirm,
    ),
    route(channel.MsgChannelOpenInit, channel.MsgChannelOpenInitResponse, (_core, context, message) =>
      channelOpenInit(core, context, message.portId, message.channel, message.signer),
    ),
    route(channel.MsgChannelOpenTry, channel.MsgChannelOpenTryResponse, channelOpenTry),
    route(channel.MsgChannelOpenAck, channel.MsgChannelOpenAckResponse, channelOpenAck),
    route(channel.MsgChannelOpenConfirm, channel.MsgChannelOpenConfirmResponse, channelOpenConfirm),
    route(channel.MsgChannelCloseInit, channel.MsgChannelCloseInitResponse, (_core, context, message) =>
      channelCloseInit(core, context, message, message.signer),
    ),
    route(channel.MsgChannelCloseConfirm, channel.MsgChannelCloseConfirmResponse, channelCloseConfirm),
    route(channel.MsgRecvPacket, channel.MsgRecvPacketResponse, receivePacket),
    route(channel.MsgAcknowledgement, channel.MsgAcknowledgementResponse, acknowledgePacket),
    route(channel.MsgTimeout, channel.MsgTimeoutResponse, timeoutPacket),
    route(channel.MsgTimeoutOnClose, channel.MsgTimeoutOnCloseResponse, timeoutOnClose),
    route(MsgRegisterCounterparty, MsgRegisterCounterpartyResponse, registerCounterparty),
    route(packets.MsgSendPacket, packets.MsgSendPacketResponse, sendForAccount),
    route(packets.MsgRecvPacket, packets.MsgRecvPacketResponse, receiveOverRoute),
    route(packets.MsgAcknowledgement, packets.MsgAcknowledgementResponse, settling.acknowledgePacket),
    route(packets.MsgTimeout, packets.MsgTimeoutResponse, settling.timeoutPacket),
  ];
  return { messages, queries: [...connectionQueries, ...channelQueries, ...packetQueries, ...v2Queries] };
}
