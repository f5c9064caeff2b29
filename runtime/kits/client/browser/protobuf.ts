// In a page, this stands in for codec/protobuf-compiler.ts. It walks a schema where that one writes code for it,
// which a content security policy forbids.
import { EMPTY_BYTES } from '../../../codec/bytes.ts';
import { fail } from '../../../codec/errors.ts';
import type { ScalarValues } from '../../../codec/protobuf-fields.ts';
import {
  DELIMITED,
  SCALAR_WRITERS,
  wireTypeOf,
  type CompiledMessage,
  type Decoder,
  type Field,
  type Schema,
} from '../../../codec/protobuf-wire.ts';

type Writer = Parameters<CompiledMessage['write']>[0];
type Value = Record<string, unknown>;

const ZEROS: ScalarValues = {
  bool: false,
  int32: 0,
  uint32: 0,
  int64: 0n,
  uint64: 0n,
  sfixed64: 0n,
  string: '',
  bytes: EMPTY_BYTES,
};

const tagOf = ({ number }: Field, wireType: number): number => number * 8 + wireType;
const isPacked = ({ type, label }: Field): boolean => label === 'repeated' && wireTypeOf(type) !== DELIMITED;
const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;

function createField({ type, label }: Field, given: unknown): unknown {
  const complete = (part: unknown): unknown => (typeof type === 'string' ? part : type.compiled.create(part));
  if (label === 'repeated') return ((given ?? []) as unknown[]).map(complete);
  if (!isAbsent(given) || label === 'required') return complete(given);
  return typeof type === 'string' && label !== 'optional' ? ZEROS[type] : undefined;
}

function readItem(decoder: Decoder, { name, type, label }: Field, value: Value): void {
  const earlier = label === 'repeated' ? undefined : value[name];
  const item = typeof type === 'string' ? decoder[type](name) : decoder.message(type, earlier);
  if (label === 'repeated') (value[name] as unknown[]).push(item);
  else value[name] = item;
}

function readPacked(decoder: Decoder, field: Field, value: Value): void {
  const outerEnd = decoder.narrow();
  while (decoder.hasMore()) readItem(decoder, field, value);
  decoder.widen(outerEnd);
}

function writeField(writer: Writer, owner: Schema, field: Field, given: unknown): void {
  const { name, type, label } = field;
  const refuse = (expected: string): never =>
    fail('INVALID_ARGUMENT', `${owner.name}.${name} is not ${expected}`);
  const items = label === 'repeated' ? (given ?? []) : label === 'required' ? [given ?? {}] : [given];
  if (!Array.isArray(items)) return refuse('an array');
  if (items.length === 0 || (isAbsent(given) && label !== 'required')) return;

  if (isPacked(field)) writer.uint32(tagOf(field, DELIMITED)).fork();
  for (const item of items) {
    if (typeof type !== 'string') {
      if (typeof item !== 'object' || item === null) refuse(`a valid ${type.name}`);
      type.compiled.write(writer.uint32(tagOf(field, DELIMITED)).fork(), item);
      writer.ldelim();
      continue;
    }
    if (!SCALAR_WRITERS[type].is(item)) refuse(`a valid ${type}`);
    if (label === undefined && (type === 'bytes' ? item.length === 0 : !item)) continue;
    if (!isPacked(field)) writer.uint32(tagOf(field, wireTypeOf(type)));
    SCALAR_WRITERS[type].write(writer, item as never);
  }
  if (isPacked(field)) writer.ldelim();
}

export function compileMessage(owner: Schema): CompiledMessage {
  const { fields } = owner;
  const readers = new Map<number, (decoder: Decoder, value: Value) => void>();
  for (const field of fields) {
    readers.set(tagOf(field, wireTypeOf(field.type)), (decoder, value) => readItem(decoder, field, value));
    if (isPacked(field))
      readers.set(tagOf(field, DELIMITED), (decoder, value) => readPacked(decoder, field, value));
  }
  const create = (input?: Value): Value =>
    Object.fromEntries(fields.map((field) => [field.name, createField(field, input?.[field.name])]));
  return {
    create,
    read(decoder, value: Value = create()) {
      while (decoder.hasMore()) {
        const tag = decoder.tag();
        const read = readers.get(tag);
        if (read === undefined) decoder.skip(owner, tag);
        else read(decoder, value);
      }
      return value;
    },
    write(writer, input: Value) {
      for (const field of fields) writeField(writer, owner, field, input[field.name]);
    },
  };
}
