// A trace and a profile travel as JSON in the `info` of an ABCI result, which consensus ignores.
import type { ChainError } from '../../codec/errors.ts';
import type { ProfileEntry } from './profiler.ts';
import type { DebugScope } from './scope.ts';
import { markFailed, type TraceStep } from './tracer.ts';

export interface DebugInfo {
  /** Only if the chain records traces. */
  readonly trace?: TraceStep;
  /** Only if the chain records profiles. The costliest function comes first. */
  readonly profile?: readonly ProfileEntry[];
}

const FORMAT = 1;
const PREFIX = `{"format":${FORMAT},`;

/** Ends the trace. Empty if nothing was asked for. */
export function writeDebugInfo(
  { tracer, profiler }: DebugScope,
  gasUsed: number,
  error?: ChainError,
): string {
  if (tracer === undefined && profiler === undefined) return '';
  if (tracer !== undefined) {
    tracer.root.gas = gasUsed;
    if (error !== undefined) markFailed(tracer.root, error);
  }
  return JSON.stringify({ format: FORMAT, trace: tracer?.root, profile: profiler?.entries });
}

/** Has neither member if `info` is anything else than what `writeDebugInfo` makes. */
export function readDebugInfo(info = ''): DebugInfo {
  if (!info.startsWith(PREFIX)) return {};
  try {
    const { trace, profile } = JSON.parse(info) as DebugInfo;
    return { ...(trace && { trace }), ...(profile && { profile }) };
  } catch {
    return {};
  }
}
