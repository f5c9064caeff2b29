// The kinds of step.
import type { Context } from '../context.ts';
import { TRANSFER_MODULE } from '../contract/protocol.ts';
import type { Action } from './replay.ts';
import type {
  FlowPacket,
  FlowTimeout,
  FlowTransfer,
  PacketOutcome,
  Question,
  Signal,
  SignalOptions,
  TimerOptions,
} from './types.ts';

export const TEN_MINUTES = 600_000_000_000n;

function fromNow(ctx: Context, nanoseconds: unknown, what: string): bigint {
  if (typeof nanoseconds !== 'bigint' || nanoseconds < 0n)
    throw new TypeError(`${what} must be nanoseconds, as a bigint that is not negative`);
  return ctx.block.time + nanoseconds;
}

/** The rest is passed on as it is, so that a misspelt option is refused by whoever gets it. */
function withTimeout<Rest extends object>(ctx: Context, given: FlowTimeout & Rest): object {
  const { timeout, ...rest } = given;
  if (timeout === undefined && (given.timeoutTimestamp ?? given.timeoutHeight) !== undefined) return rest;
  if (given.timeoutTimestamp !== undefined) throw new TypeError('give timeout or timeoutTimestamp, not both');
  return { ...rest, timeoutTimestamp: fromNow(ctx, timeout ?? TEN_MINUTES, 'timeout') };
}

export const step = <Result>(work: (ctx: Context) => Result, label?: string): Action<Result> => ({
  kind: 'step',
  label: () => label,
  take: (ctx) => work(ctx),
});

export const wait = <Answer>(ask: (ctx: Context) => Question, label?: string): Action<Answer> => ({
  kind: 'wait',
  label: () => label,
  take(ctx, host) {
    const { timeout, ...rest } = ask(ctx);
    host.wait({ ...rest, deadline: timeout === undefined ? undefined : fromNow(ctx, timeout, 'timeout') });
  },
});

export const transfer = ({ coin, ...rest }: FlowTransfer): Action<'success' | 'error' | 'timeout'> => ({
  kind: 'transfer',
  label: () => `${coin?.amount}${coin?.denom} to ${rest.receiver}`,
  take(ctx, host) {
    // The first release's transfer module, which a chain may have kept, lacks this query and would never answer.
    ctx.query(TRANSFER_MODULE, 'inFlight', { module: ctx.self.name });
    const sequence = ctx.call(TRANSFER_MODULE, 'send', withTimeout(ctx, rest), { funds: [coin] });
    host.wait({ from: TRANSFER_MODULE, key: `${rest.channel}/${sequence}` });
  },
});

export const packet = ({ channel, ...rest }: FlowPacket): Action<PacketOutcome> => ({
  kind: 'packet',
  label: () => '',
  take(ctx, host) {
    if (typeof channel !== 'function')
      throw new TypeError('channel must be a function, such as (ctx) => ctx.ports.get(port).channel(id)');
    host.send(channel(ctx), withTimeout(ctx, rest) as never);
  },
});

export const sleep = (nanoseconds: bigint, options?: TimerOptions): Action<void> => ({
  kind: 'sleep',
  label: () => '',
  take: (ctx, host) => host.wait({ ...options, deadline: fromNow(ctx, nanoseconds, 'the time to sleep') }),
});

export function signal<Value>(
  starter: string,
  name: string,
  options: SignalOptions<Value> | undefined,
): Action<Signal<Value> | undefined> {
  const { timeout, from = starter, schema, funds = [], ...rest } = options ?? {};
  const senders = [from].flat();
  return {
    kind: 'signal',
    label: () => `${name} from ${senders.join(' or ')}`,
    take(ctx, host) {
      if (from !== 'anyone' && !senders.every((sender) => ctx.isAddress(sender)))
        throw new TypeError(`from must be 'anyone', an address or a list of addresses`);
      if (funds !== 'any' && !Array.isArray(funds))
        throw new TypeError(`funds must be 'any' or a list of denominations`);
      host.wait({ ...rest, signal: name, deadline: fromNow(ctx, timeout, "a signal's timeout") });
    },
    // A throw from here fails the signal's transaction, and the flow goes on waiting.
    read(sent: Signal) {
      if (from !== 'anyone' && !senders.includes(sent.sender))
        throw new Error(`the signal ${name} is not awaited from ${sent.sender}`);
      const unwanted = sent.funds.find(({ denom }) => funds !== 'any' && !funds.includes(denom));
      if (unwanted !== undefined) throw new Error(`the signal ${name} takes no ${unwanted.denom}`);
      return { ...sent, value: schema === undefined ? (sent.value as Value) : schema(sent.value) };
    },
  };
}
