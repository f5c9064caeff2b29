import * as channel from '../codec/schemas/ibc-channel.ts';
import * as packets from '../codec/schemas/ibc-channel-v2.ts';
import * as counterparties from '../codec/schemas/ibc-client-v2.ts';
import * as connection from '../codec/schemas/ibc-connection.ts';
import type { Context } from '../store/context.ts';
import type { Routes } from '../store/routes.ts';
import { messageRoutes } from '../store/routing.ts';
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
  const withCore =
    <Message, Response>(handle: (core: Core, context: Context, message: Message) => Response) =>
    (context: Context, message: Message): Response =>
      handle(core, context, message);

  const messages = [
    ...messageRoutes(connection, 'signer', {
      MsgConnectionOpenInit: withCore(connectionOpenInit),
      MsgConnectionOpenTry: withCore(connectionOpenTry),
      MsgConnectionOpenAck: withCore(connectionOpenAck),
      MsgConnectionOpenConfirm: withCore(connectionOpenConfirm),
    }),
    ...messageRoutes(channel, 'signer', {
      MsgChannelOpenInit: (context, message) =>
        channelOpenInit(core, context, message.portId, message.channel, message.signer),
      MsgChannelOpenTry: withCore(channelOpenTry),
      MsgChannelOpenAck: withCore(channelOpenAck),
      MsgChannelOpenConfirm: withCore(channelOpenConfirm),
      MsgChannelCloseInit: (context, message) => channelCloseInit(core, context, message, message.signer),
      MsgChannelCloseConfirm: withCore(channelCloseConfirm),
      MsgRecvPacket: withCore(receivePacket),
      MsgAcknowledgement: withCore(acknowledgePacket),
      MsgTimeout: withCore(timeoutPacket),
      MsgTimeoutOnClose: withCore(timeoutOnClose),
    }),
    ...messageRoutes(counterparties, 'signer', { MsgRegisterCounterparty: withCore(registerCounterparty) }),
    ...messageRoutes(packets, 'signer', {
      MsgSendPacket: withCore(sendForAccount),
      MsgRecvPacket: withCore(receiveOverRoute),
      MsgAcknowledgement: withCore(settling.acknowledgePacket),
      MsgTimeout: withCore(settling.timeoutPacket),
    }),
  ];
  return { messages, queries: [...connectionQueries, ...channelQueries, ...packetQueries, ...v2Queries] };
}
