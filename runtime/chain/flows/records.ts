// Flows, under `flow/` in the store `module`:
//
//   id/<module>, count/<module>       the last id given out, and how many flows have ended
//   live/<module>/<id>                a Flow with its log
//   ended/<module>/<id>               how one of the latest ended
//   order/<module>/<count>            its id, by which the oldest is forgotten
//   answer/<module>/<from>/<key>      a FlowSlot
//   packet/<port>/<channel>/<number>  a FlowSlot
import { moduleKey } from '../../capability/identifiers.ts';
import { EMPTY_BYTES, toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { Flow, FlowSlot, type FlowWait } from '../../codec/schemas/flow.ts';
import type { Context } from '../../store/context.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { fromKey, toKey, type Key, type KeyValueStore } from '../../store/types.ts';
import { numberKey, takeNumber } from '../schedule/rota.ts';
import { FLOW_LIMITS } from './limits.ts';

const PREFIX = 'flow/';

export const hasEnded = ({ status }: Pick<Flow, 'status'>): boolean =>
  status === 'done' || status === 'failed' || status === 'cancelled';

export const nameOf = ({ id, module }: Pick<Flow, 'id' | 'module'>): string => `flow ${id} of ${module}`;

export const answerSlot = (module: string, from: string, key: string): Key =>
  `answer/${moduleKey(module)}/${moduleKey(from)}/${toKey(toUtf8(key))}`;

export const packetSlot = (packet: string): Key => `packet/${packet}`;

export function slotOf(module: string, { from, key, packet }: FlowWait): Key | undefined {
  if (packet !== '') return packetSlot(packet);
  return from === '' ? undefined : answerSlot(module, from, key);
}

/** Free, so that a packet which no flow sent costs what it would on a chain without flows. */
export function hasSlot(context: Context, slot: Key): boolean {
  return context.readUnmetered('module', PREFIX + slot) !== undefined;
}

export class FlowRecords {
  readonly #store: KeyValueStore;

  constructor(context: Context) {
    this.#store = new PrefixStore(context.store('module'), PREFIX);
  }

  table(kind: 'live' | 'ended' | 'order', module: string): KeyValueStore {
    return new PrefixStore(this.#store, `${kind}/${moduleKey(module)}/`);
  }

  nextId(module: string): bigint {
    return takeNumber(this.#store, `id/${module}`);
  }

  /** Also gives one that has ended lately. */
  require(module: string, id: bigint): Flow {
    const bytes =
      this.table('live', module).get(numberKey(id)) ?? this.table('ended', module).get(numberKey(id));
    if (bytes !== undefined) return Flow.decode(bytes);
    const last = this.#store.get(`id/${module}`);
    const hasExisted = id > 0n && last !== undefined && numberKey(id) <= toKey(last);
    return fail(
      'NOT_FOUND',
      hasExisted
        ? `${nameOf({ id, module })} has ended, and only its events still say how`
        : `there is no ${nameOf({ id, module })}`,
    );
  }

  first(module: string): Flow | undefined {
    const [entry] = this.table('live', module).range({});
    return entry && Flow.decode(entry[1]);
  }

  save(flow: Flow): void {
    const { module } = flow;
    const key = numberKey(flow.id);
    if (!hasEnded(flow)) return this.table('live', module).set(key, Flow.encode(flow));
    const [ended, order] = [this.table('ended', module), this.table('order', module)];
    this.table('live', module).delete(key);
    ended.set(key, Flow.encode({ ...flow, funds: [], args: EMPTY_BYTES, steps: [], limitedAt: 0 }));
    const place = numberKey(takeNumber(this.#store, `count/${module}`) % BigInt(FLOW_LIMITS.endings));
    const oldest = order.get(place);
    if (oldest !== undefined) ended.delete(toKey(oldest));
    order.set(place, fromKey(key));
  }

  /** For a module that is removed. Returns false if some may be left. */
  forget(module: string, most: number): boolean {
    const [ended, order] = [this.table('ended', module), this.table('order', module)];
    for (let count = 0; count < most; count++) {
      const [entry] = order.range({});
      if (entry === undefined) return true;
      ended.delete(toKey(entry[1]));
      order.delete(entry[0]);
    }
    return false;
  }

  slot(slot: Key): FlowSlot | undefined {
    const bytes = this.#store.get(slot);
    return bytes && FlowSlot.decode(bytes);
  }

  setSlot(slot: Key, { module, id }: Pick<Flow, 'id' | 'module'>, answer: Uint8Array = EMPTY_BYTES): void {
    this.#store.set(slot, FlowSlot.encode({ module, id, answer }));
  }

  deleteSlot(slot: Key): void {
    this.#store.delete(slot);
  }
}
