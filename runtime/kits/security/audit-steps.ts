// What a hostile counterparty, a relayer and the modules' own users may do, as data that can be shrunk.
import fc from 'fast-check';
import { TRANSFER_RECEIVED, TRANSFER_SETTLED } from '../../../sdk/contract/protocol.ts';
import { toHex, toUtf8 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { MethodDescription } from '../testing/index.ts';
import type { AuditActs, AuditCall, AuditStep, AuditTransfer } from './audit-acts.ts';
import { BACKGROUND, SETTLEMENTS, type Coverage } from './audit-coverage.ts';
import { moves, type Move } from './audit-flows.ts';
import { TRANSFER_ACKS, type Stage } from './audit-stage.ts';
import { Values } from './audit-values.ts';

/** What a run is drawn as. */
export interface Turn {
  readonly step?: AuditStep;
  /** Where the spec has it, such as `calls[1]`. */
  readonly place?: string | undefined;
  /** They go to the flows that the step starts, or without a step to any. */
  readonly moves?: readonly Move[];
}

type Steps = fc.Arbitrary<AuditStep>;
type Turns = fc.Arbitrary<Turn>;
type Weighted = readonly [weight: number, options: readonly Turns[]];

/** The first is also the modules' admin. The next account funds the counterparty, and the last relays. */
export const USERS = 3;
/** The most moves that follow a flow's start at once. Later turns can take it further. */
const FOLLOWING_MOVES = 6;
const FOREIGN_DENOM = 'uforeign';
const WAITS = [1, 60, 3600, 86_400, 30 * 86_400];
const MALFORMED = ['null', '{}', '[]', '""', '-1', '1e999', '{', '{"__proto__":{}}', '\0', 'x'.repeat(5000)];
const ACKS = [
  '{"result":"AQ=="}',
  '{"error":"refused"}',
  '{"result":"AQ==","error":"refused"}',
  '{"result":""}',
  '{"error":null}',
];
const ODD_VALUES = [null, -1, 0, 0.5, 2 ** 53, '', '-1', '9'.repeat(100), '__proto__', [], {}, true];

export const hexOf = (data: string | Uint8Array): string =>
  toHex(typeof data === 'string' ? toUtf8(data) : data);

/** Each has one field made odd or left out. */
function damagedCopies(fields: object): object[] {
  return Object.keys(fields).flatMap((key) =>
    [undefined, ...ODD_VALUES].map((value) => ({ ...fields, [key]: value })),
  );
}

/** A good packet, and if it is a JSON object, its damaged copies. */
function variantsOf(sample: string | Uint8Array): string[] {
  let fields: unknown;
  try {
    fields = JSON.parse(Buffer.from(sample).toString('utf8'));
  } catch {
    return [hexOf(sample)];
  }
  return [hexOf(sample), ...damagedCopies(fields ?? {}).map((each) => hexOf(JSON.stringify(each)))];
}

/** Each field is an arbitrary, or else a constant. */
function step(fields: { readonly do: AuditStep['do'] } & Record<string, unknown>): Steps {
  const entries = Object.entries(fields).map(([key, value]) => [
    key,
    value instanceof fc.Arbitrary ? value : fc.constant(value),
  ]);
  return fc.record(Object.fromEntries(entries), { noNullPrototype: true }) as Steps;
}

const turn = (steps: Steps, place?: string): Turns => steps.map((step) => ({ step, place }));

const garbage = fc.oneof(
  fc.constantFrom(...MALFORMED.map(hexOf)),
  fc.uint8Array({ minLength: 1, maxLength: 8 }).map(toHex),
);
const acks = fc.oneof(fc.constantFrom(...ACKS.map(hexOf)), garbage);

function channelTurns(samples: readonly (string | Uint8Array)[], version: string): Weighted[] {
  const data =
    samples.length === 0
      ? garbage
      : fc.oneof(
          fc.constantFrom(...samples.map(hexOf)),
          fc.constantFrom(...samples.flatMap(variantsOf)),
          garbage,
        );
  const versions = fc.constantFrom(version, '', `${version} `, 'wrong-1');
  return [
    [3, [turn(step({ do: 'packet', data }))]],
    [3, [turn(step({ do: 'acknowledge', ack: acks }))]],
    [1, [turn(step({ do: 'close' }))]],
    [1, [turn(step({ do: 'open', version: versions, order: fc.constantFrom('unordered', 'ordered') }))]],
  ];
}

const anyOf = (all: readonly Weighted[]): Turns =>
  fc.oneof(
    ...all
      .filter(([, options]) => options.length > 0)
      .map(([weight, options]) => ({ weight, arbitrary: fc.oneof(...options) })),
  );

const isCallable = ({ kind }: MethodDescription): boolean => kind === 'execute' || kind === 'flow';

/** The steps that suit the modules, as they are once set up. */
export class Repertoire {
  readonly #stage: Stage;
  readonly #audited: string;
  readonly #methods: (MethodDescription & { readonly module: string })[];
  readonly #denoms: string[];
  readonly #values: Values;

  constructor(stage: Stage, audited: string) {
    const { chain, channel, transfers } = stage;
    const modules = Object.values(stage.modules);
    this.#stage = stage;
    this.#audited = audited;
    this.#methods = modules.flatMap((module) =>
      module.methods().map((method) => ({ ...method, module: module.name })),
    );
    this.#denoms = stage.holdings().map(({ denom }) => denom);
    this.#values = new Values({
      addresses: [...chain.accounts.slice(0, USERS), ...modules].map(({ address }) => address),
      denoms: this.#denoms,
      channels: [channel?.idA ?? [], transfers.idA].flat(),
      modules: Object.keys(stage.modules),
      time: chain.time,
    });
  }

  /** The transfers that the counterparty sends, unless the author lists them. */
  get receivers(): AuditTransfer[] {
    return this.#methods.filter(({ name }) => name === TRANSFER_RECEIVED).map(({ module }) => ({ module }));
  }

  /** Names in `coverage` all that the modules and the spec offer, whether or not a turn can come to it. */
  announce(acts: AuditActs, coverage: Coverage): void {
    const { calls = [], transfers = [], packets = [], signals = [] } = acts;
    const hasChannel = this.#stage.channel !== undefined;
    const transferTo = ({ module = this.#audited }: AuditTransfer): string => `a transfer to ${module}`;
    for (const { kind, module, name } of this.#methods.filter(isCallable))
      coverage.expect(`${module}.${name}`, ...(kind === 'flow' ? [`cancelling ${module}.${name}`] : []));
    coverage.expect(BACKGROUND.wait, ...this.receivers.map(transferTo));
    if (hasChannel) coverage.expect('a packet', BACKGROUND.close, BACKGROUND.open);
    if (hasChannel || this.#hearsOfTransfers) coverage.expect(...Object.values(SETTLEMENTS));
    coverage.expectEntries(
      'calls',
      calls.map(({ module = this.#audited, method }) => `${module}.${method}`),
    );
    coverage.expectEntries('transfers', transfers.map(transferTo));
    coverage.expectEntries(
      'packets',
      packets.map(() => 'a packet'),
    );
    coverage.expectEntries(
      'signals',
      signals.map(({ name }) => `the signal ${name}`),
    );
  }

  turns(acts: AuditActs): Turns {
    const { channel } = this.#stage;
    const flows = this.#methods.filter(({ kind }) => kind === 'flow');
    const calls: readonly AuditCall[] =
      acts.calls ?? this.#methods.filter(isCallable).map(({ module, name }) => ({ module, method: name }));
    const calling = calls.map((call, index) =>
      turn(this.#call(call, acts.calls && index), acts.calls && `calls[${index}]`),
    );
    const sending = (acts.transfers ?? this.receivers).map((transfer, index) =>
      turn(this.#transfer(transfer), acts.transfers && `transfers[${index}]`),
    );
    const settling = turn(step({ do: 'settle', outcome: fc.constantFrom('success', 'error') }));
    const all: Weighted[] = [
      [8, calling],
      ...(channel === undefined ? [] : channelTurns(acts.packets ?? [], channel.version)),
      [3, sending],
      [flows.length > 0 || this.#hearsOfTransfers ? 3 : 1, [settling]],
      [2, [turn(step({ do: 'timeout' }))]],
      [2, [turn(step({ do: 'wait' })), turn(step({ do: 'wait', seconds: fc.constantFrom(...WAITS) }))]],
    ];
    if (flows.length === 0) return anyOf(all);
    const starting = calling.filter((_, index) => {
      const { module = this.#audited, method } = calls[index] as AuditCall;
      return flows.some((flow) => flow.module === module && flow.name === method);
    });
    return this.#withFlows([...all, [10, starting]]);
  }

  get #hearsOfTransfers(): boolean {
    return this.#methods.some(({ name }) => name === TRANSFER_SETTLED);
  }

  /** Chance alone would seldom give a flow, one after another, the things that it waits for. */
  #withFlows(all: readonly Weighted[]): Turns {
    const likelyAcks = fc.oneof(fc.constantFrom(...Object.values(TRANSFER_ACKS).map(hexOf)), acks);
    const aiming = (...aims: Move['aim'][]): fc.Arbitrary<Move> =>
      moves(aims, likelyAcks, this.#values.anything());
    const alone = (move: Move): Turn => ({ moves: [move] });
    const following = fc.noBias(fc.array(aiming('onward'), { maxLength: FOLLOWING_MOVES, size: 'max' }));
    const followed = (turns: Turns): Turns =>
      fc.tuple(turns, following).map(([first, moves]) => ({ ...first, moves }));
    return anyOf([
      ...all.map(([weight, options]): Weighted => [weight, options.map(followed)]),
      [4, [aiming('onward').map(alone)]],
      [4, [aiming('cancel', 'cancel', 'retry').map(alone)]],
    ]);
  }

  /** `index` is its place among the author's calls, if it is one of them. */
  #call(
    { module = this.#audited, method, args, funds, signer }: AuditCall,
    index: number | undefined,
  ): Steps {
    const methods = this.#stage.module(module).methods().filter(isCallable);
    const found = methods.find(({ name }) => name === method);
    if (found === undefined) {
      const known = methods.map(({ name }) => name).join(', ') || 'none';
      fail('UNKNOWN_METHOD', `${module} has no execute method or flow ${quote(method)}; it has: ${known}`);
    }
    if (signer !== undefined && this.#stage.chain.accounts[signer] === undefined)
      fail('INVALID_ARGUMENT', `the signer of ${method} must be a place in chain.accounts`);
    if (index !== undefined && (args !== undefined || found.schema === null))
      return step({ do: 'call', call: index });
    return step({
      ...{ do: 'execute', module, method },
      args: found.schema === null ? undefined : this.#values.of(found.schema),
      funds: funds ?? this.#values.funds(found.funds),
      signer: signer ?? fc.nat(USERS - 1),
    });
  }

  #transfer({ module = this.#audited, denom, amount, memo = {} }: AuditTransfer): Steps {
    const named = (fields: object): string => JSON.stringify({ portcullis: { module }, ...fields });
    const memos = fc.oneof(fc.constant(memo), fc.constantFrom(memo, ...damagedCopies(memo))).map(named);
    const amounts = amount === undefined ? this.#values.amounts() : BigInt(amount);
    return fc.oneof(
      ...(denom === undefined ? [...this.#denoms, FOREIGN_DENOM] : [denom]).map((each) =>
        step({
          do: 'transfer',
          module,
          denom: each,
          amount: amounts,
          memo: memos,
          isReturning: this.#denoms.includes(each),
        }),
      ),
    );
  }
}
