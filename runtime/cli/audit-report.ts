// An audit's report, for people.
import { formatCoins, parseCoins } from '../chain/bank/coins.ts';
import { fromHex } from '../codec/bytes.ts';
import { quote } from '../codec/errors.ts';
import { valueToJson } from '../codec/json.ts';
import { EXERCISED } from '../kits/security/audit.ts';
import type { AuditOptions, AuditReport, AuditStep } from '../kits/security/index.ts';
import { toCoins, type Coins } from '../kits/transactions.ts';

const MAX_REFUSAL = 200;

const text = (hex: string): string => quote(Buffer.from(fromHex(hex)).toString('utf8'));
const json = (value: unknown): string => (value === undefined ? '' : JSON.stringify(valueToJson(value)));

function describeStep(step: AuditStep, { calls, signals }: AuditOptions): string {
  switch (step.do) {
    case 'call': {
      const { module, method } = calls?.[step.call] ?? {};
      return `a user calls ${module === undefined ? '' : `${module}.`}${method}`;
    }
    case 'execute': {
      const funds =
        typeof step.funds === 'function'
          ? 'its funds'
          : formatCoins(parseCoins(toCoins(step.funds as Coins)));
      return `account ${step.signer} calls ${step.module}.${step.method}(${json(step.args)})${funds && ` with ${funds}`}`;
    }
    case 'packet':
      return `the counterparty sends ${text(step.data)}`;
    case 'acknowledge':
      return `the counterparty acknowledges what is in flight with ${text(step.ack)}`;
    case 'timeout':
      return 'a day passes, and what is in flight times out';
    case 'close':
      return 'the counterparty closes the channel, and what is in flight times out';
    case 'open':
      return `the counterparty tries to open an ${step.order} channel of the version ${quote(step.version)}`;
    case 'transfer':
      return `the counterparty ${step.isReturning ? 'returns' : 'sends its own'} ${step.amount}${step.denom} to ${step.module}, with the memo ${step.memo}`;
    case 'settle':
      return `the counterparty ${step.outcome === 'success' ? 'takes' : 'refuses'} the transfers in flight`;
    case 'wait':
      return step.seconds === undefined ? 'time passes until the next timer' : `${step.seconds} s pass`;
    case 'signal': {
      const sender = step.signer === undefined ? "a flow's sender" : `account ${step.signer}`;
      return `${sender} signals ${signals?.[step.signal ?? -1]?.name ?? json(step.value)} to the flow`;
    }
    case 'retry':
      return 'the admin retries a flow that has stalled';
    case 'cancel':
      return 'the admin cancels a flow';
  }
}

function describeVerdict({ failure, seed }: AuditReport, spec: AuditOptions): string[] {
  const count = Object.keys(spec.invariants ?? {}).length;
  if (failure === undefined) return [`None of ${count} invariants was broken, with the seed ${seed}.`];
  if (failure.invariant === EXERCISED)
    return [`Nothing was exercised, with the seed ${seed}: ${failure.message}.`];
  return [
    `Broken, with the seed ${seed}: ${failure.invariant} (${failure.message})`,
    ...failure.steps.map((step, index) => `  ${index + 1}. ${describeStep(step, spec)}`),
  ];
}

export function describeReport(report: AuditReport, spec: AuditOptions): string {
  return [
    ...report.authority.map(({ resource, rights }) => `holds  ${resource}: ${rights.join(', ')}`),
    ...report.coverage.map(({ name, tried, succeeded, refusal = '' }) =>
      succeeded > 0
        ? `ran    ${name}: ${succeeded} of ${tried}`
        : `never  ${name}: 0 of ${tried} (${refusal.replace(/\s+/g, ' ').slice(0, MAX_REFUSAL)})`,
    ),
    ...report.notes.map((note) => `note   ${note}`),
    ...describeVerdict(report, spec),
  ].join('\n');
}
