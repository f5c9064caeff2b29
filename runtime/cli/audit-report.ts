// An audit's report, for people.
import { formatCoins, parseCoins } from '../chain/bank/coins.ts';
import { fromHex } from '../codec/bytes.ts';
import { quote } from '../codec/errors.ts';
import { valueToJson } from '../codec/json.ts';
import { formatTime } from '../codec/time.ts';
import { EXERCISED } from '../kits/security/audit.ts';
import type { AuditOptions, AuditReport, AuditStep, Authority } from '../kits/security/index.ts';
import { toCoins, type Coins } from '../kits/transactions.ts';

const MAX_REFUSAL = 200;

const text = (hex: string): string => quote(Buffer.from(fromHex(hex)).toString('utf8'));
const json = (value: unknown): string => (value === undefined ? '' : JSON.stringify(valueToJson(value)));

function describeStep(step: AuditStep, { calls }: AuditOptions): string {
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
      const content = step.value === undefined ? '' : `(${json(step.value)})`;
      const sender = step.signer === undefined ? "the flow's sender" : `account ${step.signer}`;
      return `${sender} signals ${step.name}${content} to flow ${step.flow} of ${step.module}`;
    }
    case 'retry':
      return `the admin retries flow ${step.flow} of ${step.module}, which has stalled`;
    case 'cancel':
      return `the admin cancels flow ${step.flow} of ${step.module}`;
  }
}

function describeHolding(held: Authority): string {
  const { holder, resource, rights, live, amount, denoms, uses, messages, expires, mintPrefix, escrowPort } =
    held;
  const limits = [
    amount !== undefined && `at most ${amount}${denoms?.join() ?? ''}`,
    amount === undefined && denoms && `only ${denoms.join(', ')}`,
    mintPrefix && `mints ${mintPrefix}…`,
    escrowPort && `escrow of ${escrowPort}`,
    messages && `only ${messages.join(', ')}`,
    uses !== undefined && `${uses} uses left`,
    expires !== undefined && `until ${formatTime(expires)}`,
    !live && 'no longer live',
  ].filter(Boolean);
  return `holds  ${holder} has ${resource}: ${[rights.join(', '), ...limits].join('; ')}`;
}

function describeCoverage({ name, tried, succeeded, refusal = '' }: AuditReport['coverage'][number]): string {
  if (succeeded > 0) return `ran    ${name}: ${succeeded} of ${tried}`;
  if (tried === 0) return `never  ${name}: not tried`;
  return `never  ${name}: 0 of ${tried} (${refusal.replace(/\s+/g, ' ').slice(0, MAX_REFUSAL)})`;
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
    ...report.authority.map(describeHolding),
    ...report.coverage.map(describeCoverage),
    ...report.notes.map((note) => `note   ${note}`),
    ...describeVerdict(report, spec),
  ].join('\n');
}
