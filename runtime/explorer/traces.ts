// A transaction's trace, with its handles and packets leading to their pages.
import { readDebugInfo } from '../chain/trace/info.ts';
import type { TraceStep } from '../chain/trace/tracer.ts';
import type { Field, Trace } from './answers.ts';
import { shortName } from './fields.ts';

function packetField(
  step: string,
  { sequence, source, destination }: NonNullable<TraceStep['packet']>,
): Field {
  const direction = step === 'receive' || step === 'write ack' ? 'received' : 'sent';
  const [port = '', channel = ''] = (direction === 'sent' ? source : destination).split('/');
  return {
    name: 'packet',
    text: `${sequence}, from ${source} to ${destination}`,
    link: { page: 'packet', direction, port, channel, sequence },
  };
}

function convert(step: TraceStep): Trace {
  const { kind, name, gas, input, output, handles = [], packet, error, omitted } = step;
  // A failure's message stands only where it began, and not at each step that passed it on.
  const cause = step.children.some((child) => child.error?.message === error?.message)
    ? undefined
    : error?.message;
  const texts = { in: input, out: output, error: cause, 'steps left out': omitted?.toString() };
  return {
    kind,
    name: kind === 'message' ? shortName(name) : name,
    gas,
    failure: error?.code,
    isRolledBack: step.rolledBack ?? false,
    details: [
      ...(packet ? [packetField(name, packet)] : []),
      ...handles.map(({ kind, resource }): Field => ({
        name: 'handle',
        text: resource || `a ${kind} that is gone`,
        link: resource === '' || kind === 'revoker' ? undefined : { page: 'authority', resource },
      })),
      ...Object.entries(texts).flatMap(([name, text]) => (text ? { name, text } : [])),
    ],
    children: step.children.map(convert),
  };
}

export function traceOf(info: string): Trace | undefined {
  const { trace } = readDebugInfo(info);
  return trace && convert(trace);
}
