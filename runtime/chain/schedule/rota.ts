import { fromUint64Bytes, toUint64Bytes } from '../../codec/bytes.ts';
import { fromKey, toKey, type Key, type KeyValueStore } from '../../store/types.ts';
import { PrefixStore } from '../../store/prefix.ts';

export const numberKey = (value: bigint): Key => toKey(toUint64Bytes(value));

/** The next of the numbers that are counted under `key`, from 1. */
export function takeNumber(store: KeyValueStore, key: Key): bigint {
  const last = store.get(key);
  const number = (last === undefined ? 0n : fromUint64Bytes(last)) + 1n;
  store.set(key, toUint64Bytes(number));
  return number;
}

const timeOf = (place: Key): bigint => fromUint64Bytes(fromKey(place.slice(0, 8)));

/**
 * Members waiting for a turn, each once, in the order of their times and then of their arrival.
 *
 *   place/<time><arrival>  a member
 *   member/<member>        its place
 */
export class Rota {
  readonly #places: KeyValueStore;
  readonly #members: KeyValueStore;
  readonly #arrive: () => bigint;

  constructor(store: KeyValueStore, arrive: () => bigint) {
    this.#places = new PrefixStore(store, 'place/');
    this.#members = new PrefixStore(store, 'member/');
    this.#arrive = arrive;
  }

  first(): { member: string; time: bigint } | undefined {
    const [entry] = this.#places.range({});
    return entry && { member: toKey(entry[1]), time: timeOf(entry[0]) };
  }

  /** A member that has a place as early keeps it. */
  join(member: string, time: bigint): void {
    const place = this.#members.get(member);
    if (place === undefined || timeOf(toKey(place)) > time) this.move(member, time);
  }

  /** To behind all others of that time. Without a time, it leaves. */
  move(member: string, time: bigint | undefined): void {
    const former = this.#members.get(member);
    if (former !== undefined) this.#places.delete(toKey(former));
    if (time === undefined) return this.#members.delete(member);
    const place = numberKey(time) + numberKey(this.#arrive());
    this.#places.set(place, fromKey(member));
    this.#members.set(member, fromKey(place));
  }
}
