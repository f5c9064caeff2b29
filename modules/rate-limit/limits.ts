// A quota for one denomination on one channel or client, and what has flowed in its current window.
import { storedItem, storedMap, type Context, type QueryContext } from 'portcullis/sdk';

export interface Path {
  readonly denom: string;
  /** Or a client, for IBC v2. */
  readonly channel: string;
}

export interface Quota {
  readonly maxPercentSend: bigint;
  readonly maxPercentRecv: bigint;
  readonly durationHours: bigint;
}

export interface Limit extends Path, Quota {
  readonly inflow: bigint;
  readonly outflow: bigint;
  /** The parts of those that can no longer be undone. */
  readonly settledInflow: bigint;
  readonly settledOutflow: bigint;
  /** The supply of which the percentages are taken. */
  readonly value: bigint;
  /** In nanoseconds. */
  readonly windowEnd: bigint;
  /** New with each addition, update and reset, which start a window afresh without moving its end. */
  readonly serial: bigint;
}

const HOUR = 3_600_000_000_000n;

export const limits = storedMap<Limit>('limits');
const lastSerial = storedItem<bigint>('serial');

/** No denomination has a space. */
export const keyOf = ({ denom, channel }: Path): string => `${denom} ${channel}`;

export function hasLimits(ctx: QueryContext, denom: string): boolean {
  return limits.page(ctx, { prefix: keyOf({ denom, channel: '' }), limit: 1 }).entries.length > 0;
}

function opened(ctx: QueryContext, limit: Path & Quota & { serial: bigint }): Limit {
  const length = limit.durationHours * HOUR;
  const windowEnd = (ctx.block.time / length + 1n) * length;
  const flows = { inflow: 0n, outflow: 0n, settledInflow: 0n, settledOutflow: 0n };
  return { ...limit, ...flows, value: ctx.bank.supply(limit.denom), windowEnd };
}

/** No module runs in every block, so a window opens when it is first looked at. */
export function current(ctx: QueryContext, limit: Limit): Limit {
  return ctx.block.time < limit.windowEnd ? limit : opened(ctx, limit);
}

export function findLimit(ctx: QueryContext, path: Path): Limit | undefined {
  const limit = limits.get(ctx, keyOf(path));
  return limit && current(ctx, limit);
}

export function restart(ctx: Context, limit: Path & Quota): void {
  const serial = (lastSerial.get(ctx) ?? 0n) + 1n;
  lastSerial.set(ctx, serial);
  limits.set(ctx, keyOf(limit), opened(ctx, { ...limit, serial }));
}
