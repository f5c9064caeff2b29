// Traces and profiles as text for a terminal.
import { printable } from '../../codec/printable.ts';
import type { ProfileEntry } from './profiler.ts';
import type { TraceStep } from './tracer.ts';

const GAS_WIDTH = 11;
const VALUE_WIDTH = 100;

const clip = (text: string | undefined): string | undefined =>
  text !== undefined && text.length > VALUE_WIDTH
    ? `${text.slice(0, VALUE_WIDTH - 1).toWellFormed()}…`
    : text;

/** A module's text can neither add a line of its own nor steer the terminal. */
function row(gas: number | undefined, text: string): string {
  const visible = printable(text).replaceAll('\n', '\\n');
  return `${(gas?.toLocaleString('en-US') ?? '').padStart(GAS_WIDTH)}  ${visible}`;
}

function label(step: TraceStep): string {
  const { kind, name, packet } = step;
  const [input, output] = [clip(step.input), clip(step.output)];
  if (packet !== undefined) {
    const ack = output === undefined ? '' : `, ack ${output}`;
    return `${name} packet ${packet.sequence}, ${packet.source} → ${packet.destination}: ${input}${ack}`;
  }
  if (kind === 'flow') return `flow ${name}${output === undefined ? '' : ` → ${output}`}`;
  if (kind !== 'call' && kind !== 'host') return `${kind} ${name}`.trimEnd();
  return `${name}(${input ?? ''})${output === undefined ? '' : ` → ${output}`}`;
}

/** An error is told where it began, and a rollback where it ended. */
function remarks({ error, rolledBack, children }: TraceStep, parent: TraceStep | undefined): string {
  const last = children.at(-1)?.error;
  const isPassedOn = last?.code === error?.code && last?.message === error?.message;
  const failure = error === undefined ? '' : `  ✗ ${error.code}${isPassedOn ? '' : `: ${error.message}`}`;
  return failure + (rolledBack && !parent?.rolledBack ? '  (rolled back)' : '');
}

function rows(step: TraceStep, parent: TraceStep | undefined, branch: string, indent: string): string[] {
  const { children, omitted } = step;
  const isFree = step.kind === 'log' || (step.kind === 'packet' && step.gas === 0);
  return [
    row(isFree ? undefined : step.gas, branch + label(step) + remarks(step, parent)),
    ...children.flatMap((child, index) =>
      index === children.length - 1 && omitted === undefined
        ? rows(child, step, `${indent}└ `, `${indent}  `)
        : rows(child, step, `${indent}├ `, `${indent}│ `),
    ),
    ...(omitted === undefined ? [] : [row(undefined, `${indent}└ and ${omitted} more`)]),
  ];
}

const heading = (text: string): string => `${'gas'.padStart(GAS_WIDTH)}  ${text}`;

/** A tree with one line for each step. */
export function formatTrace(trace: TraceStep): string {
  return [heading('step'), ...rows(trace, undefined, '', '')].join('\n');
}

/** A table with one line for each function. */
export function formatProfile(profile: readonly ProfileEntry[]): string {
  const lines = profile.map(({ module, name, place, gas }) =>
    row(gas, `${module}: ${name}${place === '' ? '' : ` (${place})`}`),
  );
  return [heading('function'), ...lines].join('\n');
}
