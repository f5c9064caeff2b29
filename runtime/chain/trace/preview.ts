// Short, readable text for what modules pass around. The bytes may be hostile, and no gas pays for this work.
import { isUtf8 } from 'node:buffer';
import type { HandleTable } from '../../capability/handle-table.ts';
import type { Held } from '../../capability/rows.ts';
import { Rows } from '../../capability/rows.ts';
import { asBuffer, toHex } from '../../codec/bytes.ts';
import { ChainError } from '../../codec/errors.ts';
import { decodeValue, HandleReference } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import { shorten, TRACE_LIMITS, type TracedHandle } from './tracer.ts';

const MAX_DECODED_BYTES = 64 * 1024;
const MAX_HANDLES = 8;

/** As text if they are text, and otherwise in hexadecimal. */
export function previewBytes(bytes: Uint8Array): string {
  const text = isUtf8(bytes) ? asBuffer(bytes).toString('utf8', 0, 4 * TRACE_LIMITS.text) : '\0';
  return shorten(/\p{Cc}/u.test(text) ? `0x${toHex(bytes.subarray(0, TRACE_LIMITS.text))}` : text);
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ChainError) return undefined;
    throw error;
  }
}

/** Describes the values of one step, and gathers the handles in them. */
export class Preview {
  readonly #context: Context;
  readonly #table: HandleTable;
  readonly #handles = new Map<string, TracedHandle>();

  constructor(context: Context, table: HandleTable) {
    this.#context = context;
    this.#table = table;
  }

  /** To spread into a step. */
  get handles(): { handles?: TracedHandle[] } {
    return this.#handles.size === 0 ? {} : { handles: [...this.#handles.values()] };
  }

  /** With `isList`, an array stands for a list of arguments. Undefined, alone or at the list's end, is left out. */
  describe(encoded: Uint8Array, isList = false): string {
    if (encoded.length > MAX_DECODED_BYTES) return `(${encoded.length} bytes)`;
    const values = attempt(() => {
      const value = decodeValue(encoded);
      return isList && Array.isArray(value) ? (value as unknown[]) : [value];
    });
    if (values === undefined) return '(malformed)';
    const given = values.slice(0, values.findLastIndex((value) => value !== undefined) + 1);
    return shorten(given.map((value) => this.#show(value)).join(', '));
  }

  #show(value: unknown): string {
    if (typeof value === 'string') return JSON.stringify(shorten(value));
    if (typeof value === 'bigint')
      return BigInt.asIntN(1024, value) === value ? `${value}n` : '(a huge bigint)';
    if (typeof value !== 'object' || value === null) return String(value);
    if (value instanceof Uint8Array) return `bytes(${previewBytes(value)})`;
    if (value instanceof HandleReference) return this.#showHandle(value);
    if (Array.isArray(value)) return `[${shorten(value.map((item) => this.#show(item)).join(', '))}]`;
    const fields = Object.entries(value).flatMap(([key, item]) =>
      item === undefined ? [] : [`${/^\w+$/.test(key) ? key : JSON.stringify(key)}: ${this.#show(item)}`],
    );
    return fields.length === 0 ? '{}' : `{ ${shorten(fields.join(', '))} }`;
  }

  #showHandle(reference: HandleReference): string {
    const held = attempt(() => this.#table.get(reference));
    if (held === undefined) return '<not a handle>';
    return `<${held.kind} ${this.#resourceOf(held) || `#${held.id}`}>`;
  }

  #resourceOf({ id, kind }: Held): string {
    if (!this.#handles.has(id) && this.#handles.size < MAX_HANDLES) {
      const [capability] = this.#context.observe((context) => new Rows(context).lineage(id));
      this.#handles.set(id, { id, kind, resource: shorten(capability?.resource ?? '') });
    }
    return this.#handles.get(id)?.resource ?? '';
  }
}
