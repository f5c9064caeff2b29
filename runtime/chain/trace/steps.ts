// How module calls, host calls and packets appear in a trace.
import { Operation } from '../../../sdk/contract/protocol.ts';
import type { HandleTable } from '../../capability/handle-table.ts';
import { fromHex } from '../../codec/bytes.ts';
import type { EncodedValue } from '../../codec/values.ts';
import type { PacketInfo } from '../../ibc/applications.ts';
import { UNIVERSAL_ERROR } from '../../ibc/v2/commitment.ts';
import { readPacketEvent } from '../../ibc/v2/events.ts';
import { describePacket as describeRoutePacket } from '../../ibc/v2/packet.ts';
import type { ChainEvent, Context } from '../../store/context.ts';
import { rollBack, shorten, type StepDetails, type Tracer, type TraceStep } from './tracer.ts';
import type { ExplainedReceipt } from '../modules/acknowledgement.ts';
import type { Invocation } from '../modules/invocation.ts';
import { Preview, previewBytes } from './preview.ts';
import { profilerOf, tracerOf } from './scope.ts';

const OPERATION_NAMES = new Map<number, string>(
  Object.entries(Operation).map(([name, number]) => [number, name]),
);

/** The host calls that act on a packet, with the event in which core IBC says which one. */
const PACKET_OPERATIONS = new Map<number, { name: string; event: string }>([
  [Operation.channelSend, { name: 'send', event: 'send_packet' }],
  [Operation.flowSend, { name: 'send', event: 'send_packet' }],
  [Operation.acknowledge, { name: 'write ack', event: 'write_acknowledgement' }],
]);

const unlessEmpty = (key: 'input' | 'output', text: string): StepDetails =>
  text === '' ? {} : { [key]: text };

export function traceCall(
  tracer: Tracer,
  context: Context,
  { module, entry, method }: Invocation,
  handles: HandleTable,
  args: Uint8Array,
  work: () => EncodedValue,
): EncodedValue {
  const preview = new Preview(context, handles);
  return tracer.span(
    'call',
    context.gas,
    () => ({
      name: shorten(`${module.name}.${method || entry}`),
      // A flow's argument is its whole log.
      ...unlessEmpty(
        'input',
        entry === 'flow' ? '' : preview.describe(args, entry === 'ibc' || entry === 'client'),
      ),
      ...preview.handles,
    }),
    work,
    (result) => ({ ...unlessEmpty('output', preview.describe(result.bytes)), ...preview.handles }),
  );
}

/** A transaction pays once for each module's code, and that is often most of its gas. */
export function noteLoading(context: Context, module: string, gas: number): void {
  if (gas === 0) return;
  const step = tracerOf(context)?.note('load', () => ({ name: module }));
  if (step !== undefined) step.gas = gas;
  profilerOf(context)?.add(module, [{ name: '(loading)', place: '', gas }]);
}

function packetOfEvent(name: string, event: ChainEvent | undefined): StepDetails {
  const overRoute = event && readPacketEvent(event);
  if (overRoute !== undefined) {
    const [ack] = overRoute.ack?.appAcknowledgements ?? [];
    const packet = describePacket(name, describeRoutePacket(overRoute.packet));
    return ack === undefined ? packet : { ...packet, output: previewBytes(ack) };
  }
  const field = (key: string): string =>
    event?.attributes.find((attribute) => attribute.key === `packet_${key}`)?.value ?? '';
  return {
    name,
    packet: {
      sequence: field('sequence'),
      source: `${field('src_port')}/${field('src_channel')}`,
      destination: `${field('dst_port')}/${field('dst_channel')}`,
    },
    input: previewBytes(fromHex(field('data_hex'))),
    ...unlessEmpty('output', previewBytes(fromHex(field('ack_hex')))),
  };
}

export function traceHostCall(
  tracer: Tracer,
  context: Context,
  handles: HandleTable,
  operation: number,
  request: Uint8Array,
  work: () => Uint8Array,
): Uint8Array {
  const preview = new Preview(context, handles);
  const workAndNotePacket = (): Uint8Array => {
    const answer = work();
    const { name, event } = PACKET_OPERATIONS.get(operation) ?? {};
    if (name !== undefined) {
      const findEvent = (): ChainEvent | undefined => context.events.findLast(({ type }) => type === event);
      tracer.note('packet', () => packetOfEvent(name, findEvent()));
    }
    return answer;
  };
  return tracer.span(
    'host',
    context.gas,
    () => ({
      name: OPERATION_NAMES.get(operation) ?? `unknown call ${operation}`,
      ...unlessEmpty('input', preview.describe(request, true)),
      ...preview.handles,
    }),
    workAndNotePacket,
    (answer) => ({ ...unlessEmpty('output', preview.describe(answer)), ...preview.handles }),
  );
}

function describePacket(name: string, packet: PacketInfo): StepDetails {
  return {
    name,
    packet: {
      sequence: String(packet.sequence),
      source: `${packet.sourcePort}/${packet.sourceChannel}`,
      destination: `${packet.destinationPort}/${packet.destinationChannel}`,
    },
    input: previewBytes(packet.data),
  };
}

function describeReceipt(packet: PacketInfo, receipt: ExplainedReceipt, step: TraceStep): StepDetails {
  if (receipt.outcome === 'deferred') return { output: '(deferred)' };
  const isUniversal = receipt.outcome === 'error' && packet.encoding !== undefined;
  const output = previewBytes(isUniversal ? UNIVERSAL_ERROR : receipt.acknowledgement);
  if (receipt.outcome === 'success') return { output };
  // The packet stays received, and only what the module did is undone.
  step.children.forEach(rollBack);
  const { code = 'ERROR_ACK', reason = '' } = receipt;
  const message = reason.startsWith(`${code}: `) ? reason.slice(code.length + 2) : reason;
  return { output, error: { code, message: shorten(message.split('\n', 1).join('')) } };
}

export function traceReceive(
  tracer: Tracer,
  { gas }: Context,
  packet: PacketInfo,
  work: () => ExplainedReceipt,
): ExplainedReceipt {
  return tracer.span(
    'packet',
    gas,
    () => describePacket('receive', packet),
    work,
    describeReceipt.bind(undefined, packet),
  );
}

/** For a packet that an account sends. */
export function traceSend(context: Context, packet: PacketInfo, work: () => void): void {
  const tracer = tracerOf(context);
  if (tracer === undefined) work();
  else tracer.span('packet', context.gas, () => describePacket('send', packet), work);
}

/** A timeout, if there is no acknowledgement. */
export function traceSettle(
  context: Context,
  packet: PacketInfo,
  acknowledgement: Uint8Array | undefined,
  work: () => void,
): void {
  const tracer = tracerOf(context);
  if (tracer === undefined) return work();
  const describe = (): StepDetails =>
    acknowledgement === undefined
      ? describePacket('timeout', packet)
      : { ...describePacket('acknowledge', packet), output: previewBytes(acknowledgement) };
  tracer.span('packet', context.gas, describe, work);
}

export function traceMessage<Result>(context: Context, typeUrl: string, work: () => Result): Result {
  const tracer = tracerOf(context);
  return tracer === undefined ? work() : tracer.span('message', context.gas, () => ({ name: typeUrl }), work);
}
