// What one account has granted another, for fee grants and for authz. Each has a prefix in the store `module`, since a
// further store would change the app hash of every earlier block. Under it:
//   given/<granter>/<grantee>/<topic>        a Grant of authz; for a fee grant its Any is the allowance
//   held/<grantee>/<granter>/<topic>         one byte
//   expiry/<time><granter>/<grantee>/<topic> one byte; the time is 12 bytes of nanoseconds
import type { Addresses } from '../../codec/address.ts';
import { fromHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { Grant } from '../../codec/schemas/authz.ts';
import type { PageRequest, Timestamp } from '../../codec/schemas/base.ts';
import { SECOND, toNanoseconds } from '../../codec/time.ts';
import { PRESENT } from '../../ibc/keys.ts';
import type { Context } from '../../store/context.ts';
import { STORE_PRICES } from '../../store/metered.ts';
import { paginate, type Page } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { toKey, type Key, type KeyValueStore } from '../../store/types.ts';

/** All are part of consensus. */
export const GRANT_LIMITS = {
  /** Of one grant, encoded. */
  bytes: 64 * 1024,
  /** In each list that a grant holds. */
  items: 256,
  /** Of each kind. */
  prunedInBlock: 200,
} as const;

/** The addresses have been checked, so they hold no slash. */
export interface GrantId {
  readonly granter: string;
  readonly grantee: string;
  /** In authz, the type URL of the message. */
  readonly topic?: string;
}

const TIME_BYTES = 12;
const YEAR_10000 = 253_402_300_800n;

const givenKey = ({ granter, grantee, topic = '' }: GrantId): Key => `${granter}/${grantee}/${topic}`;
const heldKey = ({ granter, grantee, topic = '' }: GrantId): Key => `${grantee}/${granter}/${topic}`;
const timeKey = (time: bigint): Key => toKey(fromHex(time.toString(16).padStart(2 * TIME_BYTES, '0')));

function splitKey(key: Key): [first: string, second: string, topic: string] {
  const [first = '', second = '', ...topic] = key.split('/');
  return [first, second, topic.join('/')];
}

export function checkParties(
  addresses: Addresses,
  { granter, grantee }: GrantId,
): Record<'granter' | 'grantee', string> {
  addresses.decode(granter);
  addresses.decode(grantee);
  return { granter, grantee };
}

export function checkExpiration(time: Timestamp): bigint {
  if (time.seconds < 0n || time.seconds >= YEAR_10000 || time.nanos < 0 || time.nanos >= SECOND)
    fail('INVALID_REQUEST', 'an expiration must be a time in the years 1970 to 9999');
  return toNanoseconds(time);
}

export function checkItems(what: string, items: readonly unknown[]): void {
  if (items.length > GRANT_LIMITS.items) fail('LIMIT', `a grant lists at most ${GRANT_LIMITS.items} ${what}`);
}

/** A grant holds up to and including its time. */
export function isExpired({ block }: Context, { expiration }: Grant): boolean {
  return expiration !== undefined && toNanoseconds(expiration) < block.time;
}

export class GrantTable {
  readonly #context: Context;
  readonly #prefix: string;

  constructor(context: Context, kind: 'authz' | 'feegrant') {
    this.#context = context;
    this.#prefix = `${kind}/`;
  }

  /** It may have expired. */
  find(id: GrantId): Grant | undefined {
    const stored = this.#store('given/').get(givenKey(id));
    return stored && Grant.decode(stored);
  }

  /** Replaces any that is there. It pays ahead for its removal, which may fall to a block or to admission. */
  add(id: GrantId, grant: Grant): void {
    const stored = Grant.encode(grant);
    if (stored.length > GRANT_LIMITS.bytes)
      fail('LIMIT', `the grant has ${stored.length} bytes, and the limit is ${GRANT_LIMITS.bytes}`);
    this.#context.gas.consume(3 * STORE_PRICES.delete, 'removing a grant', 'storeAccess');
    this.remove(id);
    this.#store('given/').set(givenKey(id), stored);
    this.#store('held/').set(heldKey(id), PRESENT);
    if (grant.expiration)
      this.#store('expiry/').set(timeKey(toNanoseconds(grant.expiration)) + givenKey(id), PRESENT);
  }

  /** Its expiration must be the same. */
  update(id: GrantId, grant: Grant): void {
    this.#store('given/').set(givenKey(id), Grant.encode(grant));
  }

  /** False if there is none. */
  remove(id: GrantId): boolean {
    const grant = this.find(id);
    if (grant === undefined) return false;
    this.#store('given/').delete(givenKey(id));
    this.#store('held/').delete(heldKey(id));
    if (grant.expiration)
      this.#store('expiry/').delete(timeKey(toNanoseconds(grant.expiration)) + givenKey(id));
    return true;
  }

  /** Removes those that expired first. */
  prune(most: number): void {
    const due: Key[] = [];
    for (const [key] of this.#store('expiry/').range({ end: timeKey(this.#context.block.time) }))
      if (due.push(key) === most) break;
    for (const key of due) {
      const [granter, grantee, topic] = splitKey(key.slice(TIME_BYTES));
      this.remove({ granter, grantee, topic });
    }
  }

  /** Those that have not expired, of one granter and perhaps to one grantee. */
  given(granter: string, to: string | undefined, request: PageRequest | undefined): Page<GrantId & Grant> {
    const prefix = to === undefined ? `${granter}/` : `${granter}/${to}/`;
    return paginate(this.#store(`given/${prefix}`), request, (key, stored) => {
      const [, grantee] = splitKey(prefix + key);
      return this.#live({ granter, grantee }, Grant.decode(stored));
    });
  }

  /** Those that have not expired. */
  held(grantee: string, request: PageRequest | undefined): Page<GrantId & Grant> {
    return paginate(this.#store(`held/${grantee}/`), request, (key) => {
      const [, granter, topic] = splitKey(`${grantee}/${key}`);
      return this.#live({ granter, grantee }, this.find({ granter, grantee, topic })!);
    });
  }

  #live(id: GrantId, grant: Grant): (GrantId & Grant) | undefined {
    return isExpired(this.#context, grant) ? undefined : { ...id, ...grant };
  }

  #store(part: string): KeyValueStore {
    return new PrefixStore(this.#context.store('module'), this.#prefix + part);
  }
}

/** At the start of a block. One that waits its turn is already of no use. */
export function pruneGrants(context: Context): void {
  for (const kind of ['authz', 'feegrant'] as const)
    new GrantTable(context, kind).prune(GRANT_LIMITS.prunedInBlock);
}
