// What a capability allows, given its lineage. Nothing here touches the store.
import type { HandleInfo } from '../../sdk/handles.ts';
import { fail, quote } from '../codec/errors.ts';
import type { Capability } from '../codec/schemas/capability.ts';
import { isStored } from './identifiers.ts';
import type { Lineage } from './rows.ts';

export const CAPABILITY_LIMITS = {
  /** How many times over a capability may be attenuated. Every use reads the whole lineage. */
  attenuations: 16,
  nameBytes: 256,
  rights: 32,
  rightLength: 64,
  denoms: 32,
  messages: 64,
  /** Different capabilities that one call has handles for: this many from the host, and as many from modules. */
  handlesPerCall: 4096,
} as const;

/** With these a borrower could put a port beyond the lender's reach, so they are lent only by name. */
const OWNERSHIP_RIGHTS = ['adopt', 'release'];

export type Status = 'live' | 'deleted' | 'revoked' | 'expired' | 'used up';

export interface Narrowing {
  readonly rights?: readonly string[] | undefined;
  readonly uses?: bigint | undefined;
  readonly expires?: bigint | undefined;
  readonly denoms?: readonly string[] | undefined;
  readonly amount?: bigint | undefined;
  readonly messages?: readonly string[] | undefined;
}

export function statusOf(lineage: Lineage, now: bigint): Status {
  if (lineage.at(-1)?.parent !== '') return 'deleted';
  if (lineage.some((row) => row.revoked)) return 'revoked';
  if (lineage.some((row) => row.expires !== undefined && now >= row.expires)) return 'expired';
  return lineage.some((row) => row.uses === 0n || row.amount === '0') ? 'used up' : 'live';
}

/** Returns the capability itself. */
export function requireLive(lineage: Lineage, now: bigint): Capability {
  const status = statusOf(lineage, now);
  if (status !== 'live') fail('REVOKED', `the capability behind this handle is ${status}`);
  return lineage[0] as Capability;
}

export function requireRight(capability: Capability, right: string): void {
  if (capability.rights.includes(right)) return;
  const held = capability.rights.join(', ') || 'none';
  fail(
    'NOT_PERMITTED',
    `this ${capability.kind} handle lacks the right ${quote(right)}; its rights are: ${held}`,
  );
}

/** Whether the handle has a right, or only `module` itself has taken that away. */
function hadRight(lineage: Lineage, right: string, module: string): boolean {
  for (const row of lineage) {
    if (row.rights.includes(right)) return true;
    if (isStored(row.id) && row.issuer !== module) return false;
  }
  return false;
}

/**
 * A handle without `pass` can still go from the module that took `pass` away to a borrower, and from a
 * borrower back to a module that it came from, which is how it is shown as proof.
 */
export function mayPass(lineage: Lineage, from: string, to: string): boolean {
  return lineage.some((row) => row.issuer === to) || hadRight(lineage, 'pass', from);
}

/** What is queued runs once the lender has returned, and has perhaps checked what the borrower did. */
export function requireQueueable(lineage: Lineage, module: string): void {
  if (lineage[0] !== undefined && !hadRight(lineage, 'keep', module))
    fail('NOT_PERMITTED', `this ${lineage[0].kind} handle lacks the right "keep", so it cannot be queued`);
}

function least(values: (bigint | undefined)[]): bigint | undefined {
  return values.reduce((low, value) =>
    low === undefined || (value !== undefined && value < low) ? value : low,
  );
}

export function describe(lineage: Lineage, now: bigint): HandleInfo {
  const { kind, resource, rights, denoms, messages } = lineage[0] ?? requireLive(lineage, now);
  return {
    resource,
    rights,
    live: statusOf(lineage, now) === 'live',
    uses: least(lineage.map((row) => row.uses)),
    expires: least(lineage.map((row) => row.expires)),
    denoms: denoms.length === 0 ? undefined : denoms,
    amount: least(lineage.map((row) => (row.amount === undefined ? undefined : BigInt(row.amount)))),
    ...(kind === 'account' && { messages: messages.length === 0 ? undefined : messages }),
  };
}

export function requireDenom(capability: Capability, denom: string): void {
  if (capability.denoms.length > 0 && !capability.denoms.includes(denom)) {
    fail(
      'NOT_PERMITTED',
      `this bank handle is only for ${capability.denoms.join(', ')}, not ${quote(denom)}`,
    );
  }
}

export function requireMessage({ messages }: Capability, typeUrl: string): void {
  if (messages.length > 0 && !messages.includes(typeUrl))
    fail('NOT_PERMITTED', `this account handle is only for ${messages.join(', ')}, not ${quote(typeUrl)}`);
}

function narrowMessages(parent: Capability, wanted: readonly string[] | undefined): string[] {
  if (wanted === undefined) return parent.messages;
  if (parent.kind !== 'account')
    fail('INVALID_ARGUMENT', 'only an account handle can be limited by messages');
  if (wanted.length === 0) fail('INVALID_ARGUMENT', 'messages must name at least one type');
  for (const typeUrl of wanted) requireMessage(parent, typeUrl);
  return [...new Set(wanted)];
}

/** The fields of a child. Larger uses, expiry or amount than the parent's widen nothing: ancestors count too. */
export function narrow(lineage: Lineage, narrowing: Narrowing, issuer: string): Partial<Capability> {
  const parent = lineage[0] as Capability;
  if (
    lineage.filter((row) => isStored(row.id) && row.parent !== '').length >= CAPABILITY_LIMITS.attenuations
  ) {
    fail('LIMIT', `a capability can be attenuated at most ${CAPABILITY_LIMITS.attenuations} times over`);
  }
  const { uses, expires, amount } = narrowing;
  const byDefault = parent.rights.filter(
    (right) => parent.kind !== 'port' || !OWNERSHIP_RIGHTS.includes(right),
  );
  const rights = [...new Set(narrowing.rights ?? byDefault)];
  for (const right of rights) requireRight(parent, right);

  if (parent.kind !== 'bank' && (narrowing.denoms !== undefined || amount !== undefined)) {
    fail('INVALID_ARGUMENT', 'only a bank handle can be limited by denoms or amount');
  }
  if (narrowing.denoms?.length === 0) fail('INVALID_ARGUMENT', 'denoms must name at least one denomination');
  const denoms = [...new Set(narrowing.denoms ?? parent.denoms)];
  for (const denom of denoms) requireDenom(parent, denom);
  if (amount !== undefined && denoms.length !== 1) {
    fail('INVALID_ARGUMENT', 'an amount needs exactly one denomination in denoms');
  }
  const { kind, resource, id } = parent;
  const messages = narrowMessages(parent, narrowing.messages);
  return {
    kind,
    resource,
    parent: id,
    issuer,
    rights,
    uses,
    expires,
    denoms,
    amount: amount?.toString(),
    messages,
  };
}
