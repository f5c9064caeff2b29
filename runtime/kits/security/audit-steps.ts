// What a hostile counterparty, a relayer and the modules' own users may do, as data that can be shrunk.
import fc from 'fast-check';
import { TRANSFER_RECEIVED, TRANSFER_SETTLED } from '../../../sdk/contract/protocol.ts';
import type { Coin } from '../../../sdk/handles.ts';
import { toHex, toUtf8 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Coins, MethodDescription } from '../testing/index.ts';
import type { AuditWorld, Stage } from './audit-stage.ts';
import { Values } from './audit-values.ts';

type OrFunction<Value> = Value | ((world: AuditWorld) => Value | Promise<Value>);
export type Memo = Readonly<Record<string, unknown>>;

export interface AuditCall {
  /** By default the one that is audited. */
  readonly module?: string | undefined;
  /** An `execute` method or a flow. */
  readonly method: string;
  /** A value, or a function of the world that gives one. Without it, the method's schema gives some. */
  readonly args?: unknown;
  readonly funds?: OrFunction<Coins> | undefined;
  /** A place in `chain.accounts`. */
  readonly signer?: number | undefined;
}

interface AuditTransfer {
  readonly module?: string | undefined;
  /** One that the users hold comes home. Any other is the counterparty's own, and arrives as a voucher. */
  readonly denom?: string | undefined;
  readonly amount?: bigint | number | undefined;
  /** Its keys, beside the one that names the module. */
  readonly memo?: OrFunction<Memo> | undefined;
}

interface AuditSignal {
  readonly name: string;
  /** A value, or a function of the world that gives one. */
  readonly value?: unknown;
  readonly funds?: Coins | undefined;
}

export interface AuditActs {
  /** What the modules' own users do. By default they call every method and start every flow. */
  readonly calls?: readonly AuditCall[] | undefined;
  /** Data that the module would accept. The counterparty sends these, and damaged copies. */
  readonly packets?: readonly (string | Uint8Array)[] | undefined;
  /** The same for tokens. By default each module that has `onReceived` is sent some. */
  readonly transfers?: readonly AuditTransfer[] | undefined;
  /** What flows would accept. They are sent odd values as well. */
  readonly signals?: readonly AuditSignal[] | undefined;
}

export type AuditStep =
  /** One of the author's `calls`, by its place in that list. */
  | { readonly do: 'call'; readonly call: number }
  /** A call that the audit has made up. */
  | (Pick<AuditCall, 'method' | 'args'> & {
      readonly do: 'execute';
      readonly module: string;
      /** Coins, or the function of the author's call that gives them. */
      readonly funds?: unknown;
      readonly signer: number;
    })
  /** The counterparty sends a packet, and it is relayed. Bytes are hexadecimal. */
  | { readonly do: 'packet'; readonly data: string }
  /** The module's packets in flight are relayed, and the counterparty acknowledges each with these bytes. */
  | { readonly do: 'acknowledge'; readonly ack: string }
  /** Those packets and any transfers are never delivered, and a day passes. */
  | { readonly do: 'timeout' }
  | { readonly do: 'close' }
  /** The counterparty tries to open one more channel. */
  | { readonly do: 'open'; readonly version: string; readonly order: 'ordered' | 'unordered' }
  /** The counterparty sends tokens to a module: this chain's if they are returning, and otherwise its own. */
  | ({
      readonly do: 'transfer';
      readonly module: string;
      readonly memo: string;
      readonly isReturning: boolean;
    } & Coin)
  /** It takes or refuses the transfers in flight. */
  | { readonly do: 'settle'; readonly outcome: 'success' | 'error' }
  /** Without `seconds`, until the next scheduled call or flow's timer is due. */
  | { readonly do: 'wait'; readonly seconds?: number | undefined }
  /**
   * `flow` counts round those that wait for it. It is one of the author's `signals` by its place, or else `value`.
   * Without `signer`, it comes from whoever started the flow.
   */
  | {
      readonly do: 'signal';
      readonly flow: number;
      readonly signal?: number;
      readonly value?: unknown;
      readonly signer?: number | undefined;
    }
  /** The admin retries a flow that has stalled, or cancels any. */
  | { readonly do: 'retry' | 'cancel'; readonly flow: number };

type Steps = fc.Arbitrary<AuditStep>;
type Weighted = readonly [weight: number, options: readonly Steps[]];

/** The first is also the modules' admin. The next account funds the counterparty, and the last relays. */
export const USERS = 3;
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

const hexOf = (data: string | Uint8Array): string => toHex(typeof data === 'string' ? toUtf8(data) : data);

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

function channelSteps(samples: readonly (string | Uint8Array)[], version: string): Weighted[] {
  const garbage = fc.oneof(
    fc.constantFrom(...MALFORMED.map(hexOf)),
    fc.uint8Array({ minLength: 1, maxLength: 8 }).map(toHex),
  );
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
    [3, [step({ do: 'packet', data })]],
    [3, [step({ do: 'acknowledge', ack: fc.oneof(fc.constantFrom(...ACKS.map(hexOf)), garbage) })]],
    [1, [step({ do: 'close' })]],
    [1, [step({ do: 'open', version: versions, order: fc.constantFrom('unordered', 'ordered') })]],
  ];
}

function flowSteps({ signals = [] }: AuditActs, values: Values): Weighted[] {
  const flow = fc.nat(3);
  const signer = fc.option(fc.nat(USERS - 1), { nil: undefined, freq: 2 });
  return [
    [3, signals.map((_, signal) => step({ do: 'signal', flow, signal, signer }))],
    [1, [step({ do: 'signal', flow, value: values.anything(), signer })]],
    [1, [step({ do: 'cancel', flow }), step({ do: 'retry', flow })]],
  ];
}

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

  steps(acts: AuditActs): Steps {
    const { channel } = this.#stage;
    const { calls = this.#methods.filter(isCallable).map(({ module, name }) => ({ module, method: name })) } =
      acts;
    const hasFlows = this.#methods.some(({ kind }) => kind === 'flow');
    const hearsOfTransfers = hasFlows || this.#methods.some(({ name }) => name === TRANSFER_SETTLED);
    const all: Weighted[] = [
      [8, calls.map((call, index) => this.#call(call, acts.calls && index))],
      ...(channel === undefined ? [] : channelSteps(acts.packets ?? [], channel.version)),
      [3, (acts.transfers ?? this.receivers).map((transfer) => this.#transfer(transfer))],
      [hearsOfTransfers ? 3 : 1, [step({ do: 'settle', outcome: fc.constantFrom('success', 'error') })]],
      [2, [step({ do: 'timeout' })]],
      [2, [step({ do: 'wait' }), step({ do: 'wait', seconds: fc.constantFrom(...WAITS) })]],
      ...(hasFlows ? flowSteps(acts, this.#values) : []),
    ];
    return fc.oneof(
      ...all
        .filter(([, options]) => options.length > 0)
        .map(([weight, options]) => ({ weight, arbitrary: fc.oneof(...options) })),
    );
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
