// Takes flows on. What a flow waits for is known only during a run, so a move is drawn first and made into a step then.
import fc from 'fast-check';
import type { FlowSummary, TestAccount } from '../testing/index.ts';
import type { AuditActs, AuditStep } from './audit-acts.ts';
import type { Stage } from './audit-stage.ts';

export interface LiveFlow extends FlowSummary {
  readonly module: string;
}

/** It has a choice for each thing that a flow may turn out to wait for. Numbers count round what there is. */
export interface Move {
  readonly aim: 'onward' | 'cancel' | 'retry';
  readonly flow: number;
  readonly outcome: 'success' | 'error' | 'timeout';
  /** For a packet, unless the outcome is a timeout. */
  readonly ack: string;
  /** Who sends a signal. If nobody does, its deadline comes. */
  readonly from: 'awaited' | 'other' | 'nobody';
  readonly account: number;
  /** Among the author's `signals` of that name. Without one, the signal has `value`. */
  readonly signal: number | undefined;
  readonly value: unknown;
}

/** Evenly, whereas fast-check favours the ends of a range. */
const oneOf = <const Value>(...values: Value[]): fc.Arbitrary<Value> => fc.noBias(fc.constantFrom(...values));
/** Any count up to six divides it evenly. */
const place = fc.noBias(fc.nat(59));

export function moves(
  aims: readonly Move['aim'][],
  acks: fc.Arbitrary<string>,
  values: fc.Arbitrary<unknown>,
): fc.Arbitrary<Move> {
  return fc.record({
    aim: oneOf(...aims),
    flow: place,
    outcome: oneOf('success', 'error', 'timeout'),
    ack: acks,
    from: oneOf(...Array<'awaited'>(6).fill('awaited'), 'other', 'nobody'),
    account: place,
    signal: fc.option(place, { nil: undefined, freq: 5 }),
    value: fc.option(values, { nil: undefined, freq: 2 }),
  });
}

const pick = <Item>(items: readonly Item[], count: number): Item | undefined => items[count % items.length];

export function liveFlows({ modules }: Stage): LiveFlow[] {
  return Object.values(modules).flatMap((module) =>
    module.flows().map((flow) => ({ ...flow, module: module.name })),
  );
}

/** Only the label, `<name> from <address> or <address>`, tells. A long one is cut, so others may be awaited too. */
export function isAwaited({ waitsFor }: FlowSummary, { address }: TestAccount): boolean {
  const senders = waitsFor?.label?.slice(`${waitsFor.signal} from `.length).split(' or ') ?? [];
  return senders.includes(address) || senders.includes('anyone');
}

function signalStep(move: Move, flow: LiveFlow, { chain }: Stage, { signals = [] }: AuditActs): AuditStep {
  const name = flow.waitsFor?.signal as string;
  const places = [...chain.accounts.keys()];
  const meant = places.filter(
    (index) => isAwaited(flow, chain.accounts[index] as TestAccount) === (move.from === 'awaited'),
  );
  const signer = pick(meant.length > 0 ? meant : places, move.account) as number;
  const given = [...signals.keys()].filter((index) => signals[index]?.name === name);
  const signal = move.signal === undefined ? undefined : pick(given, move.signal);
  const content = signal === undefined ? { value: move.value } : { signal };
  const from = chain.accounts[signer]?.address === flow.sender ? {} : { signer };
  return { do: 'signal', module: flow.module, flow: Number(flow.id), name, ...from, ...content };
}

function onwardStep(move: Move, flow: LiveFlow, stage: Stage, acts: AuditActs): AuditStep | undefined {
  const { kind, signal, deadline } = flow.waitsFor ?? {};
  if (signal !== undefined && move.from !== 'nobody') return signalStep(move, flow, stage, acts);
  if (deadline !== undefined) return { do: 'wait' };
  // Only another module can answer, which takes a call.
  if (kind === undefined || kind === 'wait') return undefined;
  if (move.outcome !== 'timeout') {
    if (kind === 'transfer') return { do: 'settle', outcome: move.outcome };
    if (kind === 'packet' && stage.channel !== undefined) return { do: 'acknowledge', ack: move.ack };
  }
  return { do: 'timeout' };
}

/** Undefined if the move suits none of these flows. */
export function stepFor(
  move: Move,
  flows: readonly LiveFlow[],
  stage: Stage,
  acts: AuditActs,
): AuditStep | undefined {
  const steps = flows.flatMap((flow): AuditStep | [] => {
    const named = { module: flow.module, flow: Number(flow.id) };
    if (move.aim === 'cancel') return { do: 'cancel', ...named };
    if (move.aim === 'retry') return flow.status === 'stalled' ? { do: 'retry', ...named } : [];
    return (flow.status === 'waiting' && onwardStep(move, flow, stage, acts)) || [];
  });
  return pick(steps, move.flow);
}
