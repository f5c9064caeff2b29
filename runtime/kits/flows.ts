// Flows as users of the test kit and of the client see them.
import { fromHex } from '../codec/bytes.ts';
import { fail } from '../codec/errors.ts';
import type { Coin } from '../codec/schemas/base.ts';
import type { Flow, FlowStep, FlowWait } from '../codec/schemas/flow.ts';
import { decodeValue, encodeUserValue } from '../codec/values.ts';
import type { ChainEvent } from '../store/context.ts';
import { toCoins, type Coins } from './transactions.ts';

/** The last three are ends. */
export type FlowStatus = 'waiting' | 'held' | 'stalled' | 'done' | 'failed' | 'cancelled';

/** Where a signal, a retry or a cancellation left the flow. */
export interface FlowOutcome {
  readonly status: FlowStatus;
}

interface Failure {
  readonly code: string;
  readonly message: string;
}

export interface FlowSummary {
  readonly id: bigint;
  readonly name: string;
  readonly status: FlowStatus;
  readonly sender: string;
  /** Of the code that it runs on, which may no longer be the module's. */
  readonly codeHash: string;
  readonly startHeight: bigint;
  readonly endHeight: bigint | undefined;
  /** Has `from` and `key`, `packet`, `signal`, or only a `deadline`. */
  readonly waitsFor: Readonly<Partial<FlowWait> & Pick<FlowWait, 'kind'>> | undefined;
  /** Why it stalled or failed. */
  readonly error: Failure | undefined;
}

/** Once it has ended, it has a result in the place of funds, arguments and steps. */
export interface FlowInfo extends FlowSummary {
  readonly funds: readonly Coin[];
  readonly args: unknown;
  readonly steps: readonly (Readonly<Omit<FlowStep, 'value'>> & { readonly value: unknown })[];
  readonly result: unknown;
}

/** What the event `flow` says, each time that one comes to rest. */
export interface FlowEvent extends Pick<FlowInfo, 'id' | 'name' | 'status' | 'error' | 'result'> {
  readonly module: string;
  readonly waitsFor: string | undefined;
}

const decodeAny = (bytes: Uint8Array): unknown => (bytes.length === 0 ? undefined : decodeValue(bytes));

export function summarizeFlow(flow: Flow): FlowSummary {
  const { id, name, status, sender, codeHash, startHeight, endHeight, wait, error } = flow;
  return {
    ...{ id, name, status: status as FlowStatus, sender, codeHash, startHeight, error },
    endHeight: endHeight || undefined,
    waitsFor: wait && (Object.fromEntries(Object.entries(wait).filter(([, value]) => value)) as FlowWait),
  };
}

export function describeFlow(flow: Flow): FlowInfo {
  return {
    ...summarizeFlow(flow),
    funds: flow.funds,
    args: decodeAny(flow.args),
    steps: flow.steps.map((step) => ({ ...step, value: decodeAny(step.value) })),
    result: decodeAny(flow.result),
  };
}

export function checkFlowId(id: unknown): bigint {
  if (Number.isSafeInteger(id) || typeof id === 'bigint') return BigInt(id as number | bigint);
  return fail('INVALID_ARGUMENT', "a flow's id is the number that starting it gave, as the result's value");
}

export function signalFields(id: bigint, signal: string, value: unknown, funds: Coins | undefined): object {
  return { id: checkFlowId(id), signal, args: encodeUserValue(value), funds: toCoins(funds) };
}

/** Undefined for any other event. */
export function readFlowEvent({ type, attributes }: ChainEvent): FlowEvent | undefined {
  if (type !== 'flow') return undefined;
  const field = (name: string): string | undefined => attributes.find(({ key }) => key === name)?.value;
  const code = field('code');
  return {
    module: field('module_name') ?? '',
    id: BigInt(field('id') ?? 0),
    name: field('name') ?? '',
    status: field('status') as FlowStatus,
    waitsFor: field('waits_for'),
    error: code === undefined ? undefined : { code, message: field('error') ?? '' },
    result: decodeAny(fromHex(field('result_hex') ?? '')),
  };
}
