import { HANDLE_KINDS, type HandleKind } from '../../sdk/contract/protocol.ts';
import { fail } from '../codec/errors.ts';
import { HandleReference, type EncodedValue } from '../codec/values.ts';
import type { Context } from '../store/context.ts';
import { Rows, type Held } from './rows.ts';
import { CAPABILITY_LIMITS, mayPass, requireQueueable } from './rules.ts';

const HANDLE_PRICE = 20;

type Source = 'the host' | 'other modules';

/** The handles of one call. An index means nothing outside it, so there is nothing to guess or to replay. */
export class HandleTable {
  readonly module: string;
  readonly #held: (Held & { readonly source: Source })[] = [];
  /** Each source has a limit of its own, so that another module cannot crowd out the call's own handles. */
  readonly #counts: Record<Source, number> = { 'the host': 0, 'other modules': 0 };
  #indexes: Map<string, number> | undefined;

  constructor(module: string) {
    this.module = module;
  }

  add(
    { id, kind }: { readonly id: string; readonly kind: string },
    source: Source = 'the host',
  ): HandleReference {
    this.#indexes ??= new Map();
    let index = this.#indexes.get(id);
    if (index === undefined) {
      if (this.#counts[source] >= CAPABILITY_LIMITS.handlesPerCall) {
        fail('LIMIT', `a call can hold at most ${CAPABILITY_LIMITS.handlesPerCall} handles from ${source}`);
      }
      this.#counts[source]++;
      index = this.#held.push({ id, kind: kind as HandleKind, source }) - 1;
      this.#indexes.set(id, index);
    }
    return new HandleReference(HANDLE_KINDS.indexOf(kind as HandleKind), index);
  }

  /**
   * Forgets the handles that `work` added if it throws. A rolled-back capability's number is given out
   * again, so an entry that outlived it would come to name someone else's capability.
   */
  atomically<Result>(work: () => Result): Result {
    const size = this.#held.length;
    try {
      return work();
    } catch (error) {
      for (const { id, source } of this.#held.splice(size)) {
        this.#indexes?.delete(id);
        this.#counts[source]--;
      }
      throw error;
    }
  }

  /** Takes whatever the guest sent in the place of a handle. */
  get(reference: unknown, kind?: HandleKind): Held {
    const held = reference instanceof HandleReference ? this.#held[reference.index] : undefined;
    if (held === undefined || HANDLE_KINDS[(reference as HandleReference).kind] !== held.kind) {
      fail('BAD_HANDLE', 'this is not a handle that the host gave to this call');
    }
    if (kind !== undefined && held.kind !== kind)
      fail('BAD_HANDLE', `expected a ${kind} handle, got a ${held.kind} handle`);
    return held;
  }

  /** The one place where handles go from module to module: rewrites a value's indexes for `receiver`. */
  translate(context: Context, value: EncodedValue, receiver: HandleTable, isQueued = false): Uint8Array {
    if (value.handleOffsets.length === 0) return value.bytes;
    const rows = new Rows(context);
    const bytes = new Uint8Array(value.bytes);
    for (const offset of value.handleOffsets) {
      const held = this.get(HandleReference.read(bytes, offset));
      context.gas.consume(HANDLE_PRICE, 'passing a handle');
      const lineage = rows.lineage(held.id);
      // A handle to nothing is harmless, and the receiver learns that it is dead when it uses it.
      if (lineage.length > 0 && !mayPass(lineage, this.module, receiver.module)) {
        fail('NOT_PERMITTED', `this ${held.kind} handle lacks the right "pass"`);
      }
      if (isQueued) requireQueueable(lineage, this.module);
      receiver.add(held, 'other modules').write(bytes, offset);
    }
    return bytes;
  }
}

/** For a value that leaves the modules: to be stored, or to or from a transaction. */
export function withoutHandles(value: EncodedValue, cause: string): Uint8Array {
  if (value.handleOffsets.length > 0) fail('BAD_HANDLE', cause);
  return value.bytes;
}
