// Scheduled calls as users of the test kit and of the client see them.
import { readDebugInfo, type DebugInfo } from '../chain/trace/info.ts';
import type { Coin } from '../codec/schemas/base.ts';
import type { ScheduledCall } from '../codec/schemas/schedule.ts';
import { decodeValue } from '../codec/values.ts';
import type { ChainEvent } from '../store/context.ts';

export interface WaitingCall {
  readonly id: bigint;
  /** In nanoseconds. */
  readonly at: bigint;
  readonly method: string;
  readonly args: unknown;
  readonly gas: bigint;
  /** What was paid ahead. */
  readonly fee: readonly Coin[];
}

export interface ScheduledResult extends DebugInfo {
  readonly module: string;
  readonly id: bigint;
  readonly method: string;
  readonly ok: boolean;
  readonly error: { readonly code: string; readonly message: string } | undefined;
  readonly gasUsed: bigint;
}

export function describeWaiting({ id, at, method, args, gas, fee }: ScheduledCall): WaitingCall {
  return { id, at, method, args: decodeValue(args), gas, fee };
}

/** Undefined for any other event than `scheduled_call`. */
export function readScheduledResult({ type, attributes }: ChainEvent): ScheduledResult | undefined {
  if (type !== 'scheduled_call') return undefined;
  const field = (name: string): string => attributes.find(({ key }) => key === name)?.value ?? '';
  const ok = field('success') === 'true';
  return {
    module: field('module_name'),
    id: BigInt(field('id')),
    method: field('method'),
    ok,
    error: ok ? undefined : { code: field('code'), message: field('error') },
    gasUsed: BigInt(field('gas_used')),
    ...readDebugInfo(field('info')),
  };
}
