// Protobuf messages, module values and raw bytes, as trees of text of a bounded size.
import { isUtf8 } from 'node:buffer';
import { fromUtf8, toHex, toUtf8 } from '../codec/bytes.ts';
import { unlessRefused } from '../codec/errors.ts';
import { sha256 } from '../codec/hash.ts';
import { findMessageType, type Field as Schema, type MessageType } from '../codec/protobuf.ts';
import { Any, Coin, Duration, Height, Timestamp } from '../codec/schemas/base.ts';
import { MsgSendCall } from '../codec/schemas/gmp.ts';
import { CosmosTx, InterchainAccountPacketData } from '../codec/schemas/interchain-accounts.ts';
import { formatTime, SECOND, toNanoseconds } from '../codec/time.ts';
import { decodeValue } from '../codec/values.ts';
import { formatHeight } from '../ibc/height.ts';
import type { Field, Link } from './answers.ts';
import { EXPLORER_LIMITS } from './limits.ts';
import { hasForm } from './request.ts';
import { clip } from './text.ts';
// A type is found by its name only once its schema is loaded.
import '../codec/all-schemas.ts';

const MODULE_PACKAGES = /^portcullis\.(?:module|flow)\.v1\./;
/** Proofs and signatures are long, and nobody reads them. */
const SHOWN_BYTES = 64;
const MAX_DEPTH = 24;
/** The fields that hold messages for an account on another chain. */
const REMOTE_MESSAGES = new Map<unknown, string>([
  [InterchainAccountPacketData, 'data'],
  [MsgSendCall, 'payload'],
]);

export const shortName = (typeUrl: string): string => typeUrl.slice(typeUrl.lastIndexOf('.') + 1);

/** As text if it reads as text, and otherwise in hexadecimal. */
export function bytesText(bytes: Uint8Array, shown = EXPLORER_LIMITS.fieldCharacters / 2): string {
  const text = isUtf8(bytes) ? fromUtf8(bytes) : undefined;
  if (text !== undefined && !/(?![\t\n\r])\p{Cc}/u.test(text)) return clip(text);
  return `0x${toHex(bytes.subarray(0, shown))}${bytes.length > shown ? `… (${bytes.length} bytes)` : ''}`;
}

/** The page that a field or an attribute of this name stands for. */
export function linkOf(name: string, text: string): Link | undefined {
  if (['module_name', '_module'].includes(name))
    return hasForm(text, 'module') ? { page: 'module', name: text } : undefined;
  if (!hasForm(text, 'identifier')) return undefined;
  if (['clientId', 'client_id'].includes(name)) return { page: 'client', id: text };
  return ['sender', 'signer', 'fromAddress'].includes(name)
    ? { page: 'transactions', sender: text }
    : undefined;
}

function wellKnownText(type: MessageType<unknown>, value: unknown): string | undefined {
  if (type === Timestamp) return formatTime(toNanoseconds(value as Timestamp));
  if (type === Duration) return `${toNanoseconds(value as Duration) / SECOND} s`;
  if (type === Height) return formatHeight(value as Height);
  return type === Coin ? clip(`${(value as Coin).amount} ${(value as Coin).denom}`) : undefined;
}

const isEmpty = (value: unknown): boolean =>
  value === undefined || (value as ArrayLike<unknown>).length === 0;

/** Builds one tree, and stops when that has as many fields as it may. */
export class FieldWriter {
  #left: number = EXPLORER_LIMITS.fields;
  #depth = 0;

  packed(name: string, { typeUrl, value }: Any): Field {
    const type = findMessageType(typeUrl);
    const decoded = unlessRefused(() => type?.decode(value));
    const children =
      type === undefined || decoded === undefined
        ? [{ name: 'undecoded', text: bytesText(value) }]
        : this.#message(type, decoded);
    return { name, text: clip(typeUrl.replace(/^\//, '')), children };
  }

  /** As it would be written in TypeScript, so that `1`, `1n` and `"1"` differ. */
  value(name: string, value: unknown): Field {
    if (value instanceof Uint8Array) return { name, text: `${value.length} bytes: ${bytesText(value)}` };
    if (typeof value === 'string') return { name, text: `"${clip(value)}"` };
    if (typeof value === 'bigint') return { name, text: clip(`${value}n`) };
    if (typeof value !== 'object' || value === null) return { name, text: String(value) };
    const children = this.#each(Object.entries(value), ([key, item]) => this.value(clip(key), item));
    return { name, text: children.length > 0 ? '' : Array.isArray(value) ? '[]' : '{}', children };
  }

  #each<Item>(items: readonly Item[], write: (item: Item, index: number) => Field): Field[] {
    const fields: Field[] = [];
    this.#depth++;
    for (const [index, item] of items.entries()) {
      if (this.#left-- <= 0 || this.#depth > MAX_DEPTH) {
        fields.push({ name: '…', text: `${items.length - index} more, not shown` });
        break;
      }
      fields.push(write(item, index));
    }
    this.#depth--;
    return fields;
  }

  #message(type: MessageType<unknown>, message: unknown): Field[] {
    const values = message as Record<string, unknown>;
    const present = type.fields.filter(({ name }) => !isEmpty(values[name]));
    return this.#each(present, (schema) => {
      const { name } = schema;
      const value = values[name];
      if (!Array.isArray(value))
        return (
          (MODULE_PACKAGES.test(type.name) && this.#ofModule(name, value)) ||
          (REMOTE_MESSAGES.get(type) === name && this.#remoteMessages(name, value as Uint8Array)) ||
          this.#field(name, schema, value)
        );
      return {
        name,
        text: '',
        children: this.#each(value, (item, index) => this.#field(String(index), schema, item)),
      };
    });
  }

  /** Undefined for those in JSON, which read well as text. */
  #remoteMessages(name: string, bytes: Uint8Array): Field | undefined {
    const tx = unlessRefused(() => CosmosTx.decode(bytes, { strict: true }));
    return tx && { name, text: '', children: this.#message(CosmosTx, tx) };
  }

  #ofModule(name: string, value: unknown): Field | undefined {
    if (name === 'args' || name === 'result')
      return unlessRefused(() => this.value(name, decodeValue(value as Uint8Array)));
    if (typeof value !== 'string') return undefined;
    if (name === 'module' || name === 'name')
      return { name, text: clip(value), link: linkOf('module_name', value) };
    if (name !== 'code') return undefined;
    const code = toUtf8(value);
    return { name, text: `${code.length} bytes with the hash ${toHex(sha256(code))}` };
  }

  #field(name: string, { type, enumeration }: Schema, value: unknown): Field {
    if (type === Any) return this.packed(name, value as Any);
    if (typeof type !== 'string') {
      const text = wellKnownText(type, value);
      return text === undefined ? { name, text: '', children: this.#message(type, value) } : { name, text };
    }
    if (value instanceof Uint8Array) return { name, text: bytesText(value, SHOWN_BYTES) };
    const named = Object.entries(enumeration?.values ?? {}).find(([, number]) => number === value)?.[0];
    const text = named ?? clip(String(value));
    return { name, text, link: linkOf(name, text) };
  }
}
