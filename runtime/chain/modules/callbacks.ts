import { HandleTable } from '../../capability/handle-table.ts';
import { projectionId, routePart } from '../../capability/identifiers.ts';
import { ChainError } from '../../codec/errors.ts';
import type { Module } from '../../codec/schemas/module.ts';
import { encodeValue, type EncodedValue, type HandleReference } from '../../codec/values.ts';
import type { Applications, Callback, PacketInfo, Receipt } from '../../ibc/applications.ts';
import type { Amount } from '../bank/coins.ts';
import { settlePacket } from '../flows/resume.ts';
import { noteSettled } from '../../ibc/watched.ts';
import { asText, decodeCharged } from '../host/parameters.ts';
import { findShipped } from '../shipped/catalog.ts';
import { tracerOf } from '../trace/scope.ts';
import { traceReceive, traceSend, traceSettle } from '../trace/steps.ts';
import { errorAck, readAck, readRouteAck, type ExplainedReceipt } from './acknowledgement.ts';
import { requireActive } from './registry.ts';
import type { Services } from './services.ts';

const MAX_REASON_LENGTH = 4000;

/** Exactly what the SDK's `Packet` has, whatever else core's object carries. */
function packetValue(packet: PacketInfo): PacketInfo {
  const { sequence, sourcePort, sourceChannel, destinationPort, destinationChannel, data } = packet;
  const { timeoutHeight, timeoutTimestamp, version, encoding } = packet;
  return {
    sequence,
    sourcePort,
    sourceChannel,
    destinationPort,
    destinationChannel,
    data,
    timeoutHeight,
    timeoutTimestamp,
    ...(encoding !== undefined && { version, encoding }),
  };
}

const ackReaderOf = ({ route }: Callback): typeof readAck => (route ? readRouteAck : readAck);

/** Routes core IBC's callbacks to the module that holds the port, with a handle for the channel. */
export class ModuleCallbacks implements Applications {
  readonly #services: Services;

  constructor(services: Services) {
    this.#services = services;
  }

  onChanOpenInit(callback: Callback, version: string): string {
    return asText(
      this.#run(callback, 'onChanOpenInit', (channel) => [channel, version]),
      'a version',
    );
  }

  onChanOpenTry(callback: Callback, version: string): string {
    return asText(
      this.#run(callback, 'onChanOpenTry', (channel) => [channel, version]),
      'a version',
    );
  }

  onChanOpenAck(callback: Callback, version: string): void {
    this.#run(callback, 'onChanOpenAck', (channel) => [channel, version]);
  }

  onChanOpenConfirm(callback: Callback): void {
    this.#run(callback, 'onChanOpenConfirm', (channel) => [channel]);
  }

  onChanCloseInit(callback: Callback): void {
    this.#run(callback, 'onChanCloseInit', (channel) => [channel]);
  }

  onChanCloseConfirm(callback: Callback): void {
    this.#run(callback, 'onChanCloseConfirm', (channel) => [channel]);
  }

  onSendPacket(callback: Callback, packet: PacketInfo): void {
    const { context, owner } = callback;
    traceSend(context, packet, () => {
      const module = requireActive(context, owner.module);
      const funds = findShipped(module.name)?.packetFunds?.(packet);
      this.#run(callback, 'onSendPacket', (channel) => [packetValue(packet), channel], module, funds);
    });
  }

  onRecvPacket(callback: Callback, packet: PacketInfo): Receipt {
    const tracer = tracerOf(callback.context);
    if (tracer === undefined) return this.#receive(callback, packet);
    return traceReceive(tracer, callback.context, packet, () => this.#receive(callback, packet));
  }

  onAcknowledgementPacket(callback: Callback, packet: PacketInfo, acknowledgement: Uint8Array): void {
    this.#settle(callback, packet, acknowledgement);
  }

  onTimeoutPacket(callback: Callback, packet: PacketInfo): void {
    this.#settle(callback, packet, undefined);
  }

  #receive(callback: Callback, packet: PacketInfo): ExplainedReceipt {
    const { context, owner } = callback;
    const module = requireActive(context, owner.module);
    let receipt: ExplainedReceipt;
    try {
      receipt = ackReaderOf(callback)(
        this.#run(callback, 'onRecvPacket', (channel) => [packetValue(packet), channel], module),
      );
    } catch (error) {
      // The relayer chose the gas limit, so running out must fail its transaction and not the packet.
      if (!(error instanceof ChainError) || context.gas.exhausted) throw error;
      receipt = errorAck(error);
    }
    if (receipt.outcome === 'error') {
      const reason = (receipt.reason ?? '').slice(0, MAX_REASON_LENGTH);
      context.scope.log.push(
        `${module.name}: error ack for ${callback.channelId} packet ${packet.sequence}: ${reason}`,
      );
    }
    return receipt;
  }

  #settle(callback: Callback, packet: PacketInfo, ack: Uint8Array | undefined): void {
    const { context, owner, channelId, relayer } = callback;
    const outcome = ack === undefined ? 'timeout' : 'acknowledged';
    noteSettled(
      context,
      { portId: owner.portId, channelId, sequence: packet.sequence },
      { outcome, relayer },
    );
    traceSettle(context, packet, ack, () => {
      const name = `${owner.portId}/${channelId}/${packet.sequence}`;
      // A module that has lent its channel to another's flow is told as it is of any packet.
      if (settlePacket(this.#services, context, name, ack) === owner.module) return;
      if (ack === undefined)
        this.#run(callback, 'onTimeoutPacket', (channel) => [packetValue(packet), channel]);
      else this.#run(callback, 'onAcknowledgementPacket', (channel) => [packetValue(packet), ack, channel]);
    });
  }

  #run(
    callback: Callback,
    method: keyof Applications,
    parameters: (channel: HandleReference) => unknown[],
    module: Module = requireActive(callback.context, callback.owner.module),
    funds: readonly Amount[] = [],
  ): unknown {
    const { context, owner, channelId, route, relayer } = callback;
    const handles = new HandleTable(module.name);
    const id = projectionId(owner.capability, route ? routePart(route) : channelId);
    const channel = handles.add({ id, kind: 'channel' });
    const isRefusal = (answer: EncodedValue): boolean =>
      method === 'onRecvPacket' &&
      ackReaderOf(callback)(decodeCharged(context.gas, answer)).outcome === 'error';
    const invocation = { module, entry: 'ibc', method, sender: relayer, funds, isRefusal } as const;
    const result = this.#services.invoker.run(context, invocation, handles, encodeValue(parameters(channel)));
    return decodeCharged(context.gas, result);
  }
}
