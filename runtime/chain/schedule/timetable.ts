// The scheduled calls and their order, under `schedule/` in the store `module`:
//
//   id, arrival                the last numbers given out
//   call/<module>/<time><id>   a ScheduledCall
//   key/<module>/<id>          the last part of that key
//   lanes/…                    a rota of lanes
//   lane/<lane>/…              a rota of that lane's modules
//   lane-of/<module>           its lane, unless that is its own name
//
// Lanes take turns, one call at a time, so a flood delays only its own lane. Each module is a lane, except that one
// deployed by a scheduled call joins that call's: only a transaction, which someone pays for, can make a new lane.
import { moduleKey } from '../../capability/identifiers.ts';
import { ScheduledCall } from '../../codec/schemas/schedule.ts';
import type { Context } from '../../store/context.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { fromKey, toKey, type KeyValueStore } from '../../store/types.ts';
import { numberKey, Rota, takeNumber } from './rota.ts';

export interface Place {
  readonly lane: string;
  readonly module: string;
}

const placeOf = ({ at, id }: ScheduledCall): string => numberKey(at) + numberKey(id);

function notBefore(earliest: bigint, time: bigint | undefined): bigint | undefined {
  return time !== undefined && time < earliest ? earliest : time;
}

export class Timetable {
  readonly #store: KeyValueStore;
  readonly #now: bigint;

  constructor(context: Context) {
    this.#store = new PrefixStore(context.store('module'), 'schedule/');
    this.#now = context.block.time;
  }

  /** The soonest first. */
  callsOf(module: string): KeyValueStore {
    return new PrefixStore(this.#store, `call/${moduleKey(module)}/`);
  }

  firstOf(module: string): ScheduledCall | undefined {
    const [entry] = this.callsOf(module).range({});
    return entry && ScheduledCall.decode(entry[1]);
  }

  find(module: string, id: bigint): ScheduledCall | undefined {
    const place = this.#keysOf(module).get(numberKey(id));
    return place && ScheduledCall.decode(this.callsOf(module).get(toKey(place)) as Uint8Array);
  }

  add(fields: Omit<ScheduledCall, 'id'>): ScheduledCall {
    const call = { ...fields, id: takeNumber(this.#store, 'id') };
    this.callsOf(call.module).set(placeOf(call), ScheduledCall.encode(call));
    this.#keysOf(call.module).set(numberKey(call.id), fromKey(placeOf(call)));
    this.#join(call.module, call.at);
    return call;
  }

  /** The module keeps its place until its turn comes. */
  delete(call: ScheduledCall): void {
    this.callsOf(call.module).delete(placeOf(call));
    this.#keysOf(call.module).delete(numberKey(call.id));
  }

  /** Whose turn it is, if anyone's has come. */
  next(): Place | undefined {
    const first = this.#rota().first();
    if (first === undefined || first.time > this.#now) return undefined;
    const lane = first.member;
    return { lane, module: this.#rota(lane).first()!.member };
  }

  /** Sends a module and its lane to the back. Held, it stays out until `resume`, and postponed, until the next block. */
  endTurn({ lane, module }: Place, { isHeld, isPostponed }: { isHeld: boolean; isPostponed: boolean }): void {
    const modules = this.#rota(lane);
    const earliest = isPostponed ? this.#now + 1n : this.#now;
    modules.move(module, isHeld ? undefined : notBefore(earliest, this.firstOf(module)?.at));
    this.#rota().move(lane, notBefore(this.#now, modules.first()?.time));
  }

  resume(module: string): void {
    const time = notBefore(this.#now, this.firstOf(module)?.at);
    if (time !== undefined) this.#join(module, time);
  }

  setLane(module: string, lane: string): void {
    this.#store.set(`lane-of/${module}`, fromKey(lane));
  }

  #join(module: string, time: bigint): void {
    const inherited = this.#store.get(`lane-of/${module}`);
    const lane = inherited === undefined ? module : toKey(inherited);
    this.#rota(lane).join(module, time);
    this.#rota().join(lane, time);
  }

  #keysOf(module: string): KeyValueStore {
    return new PrefixStore(this.#store, `key/${moduleKey(module)}/`);
  }

  /** Of one lane's modules, or of the lanes. */
  #rota(lane?: string): Rota {
    const prefix = lane === undefined ? 'lanes/' : `lane/${moduleKey(lane)}/`;
    return new Rota(new PrefixStore(this.#store, prefix), () => takeNumber(this.#store, 'arrival'));
  }
}
