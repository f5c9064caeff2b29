// Turns a schema into functions of its own. One loop over all schemas would reach every field by a computed
// name, which is several times slower. The text is made from the schema alone, never from what is decoded.
import { EMPTY_BYTES } from './bytes.ts';
import { fail } from './errors.ts';
import type { Scalar } from './protobuf-fields.ts';
import {
  DELIMITED,
  SCALAR_WRITERS,
  wireTypeOf,
  type CompiledMessage,
  type Field,
  type Schema,
} from './protobuf-wire.ts';

const ZEROS: Record<Scalar, string> = {
  bool: 'false',
  int32: '0',
  uint32: '0',
  int64: '0n',
  uint64: '0n',
  sfixed64: '0n',
  string: "''",
  bytes: 'EMPTY_BYTES',
};

/** In the text, this holds a field's message type or its scalar's writer. */
const typeOf = ({ number }: Field): string => `type${number}`;
const keyOf = ({ name }: Field): string => JSON.stringify(name);
const tagOf = ({ number }: Field, wireType: number): number => number * 8 + wireType;
const isPacked = ({ type, label }: Field): boolean => label === 'repeated' && wireTypeOf(type) !== DELIMITED;

function zeroOf(field: Field): string {
  const { type, label } = field;
  if (label === 'repeated') return '[]';
  if (typeof type === 'string') return label === 'optional' ? 'undefined' : ZEROS[type];
  return label === 'required' ? `${typeOf(field)}.compiled.create()` : 'undefined';
}

function createField(field: Field): string {
  const given = `input?.[${keyOf(field)}]`;
  const complete = (part: string): string =>
    typeof field.type === 'string' ? part : `${typeOf(field)}.compiled.create(${part})`;
  const value = field.label === 'repeated' ? `${given}.map((item) => ${complete('item')})` : complete(given);
  return `${keyOf(field)}: ${given} == null ? ${zeroOf(field)} : ${value}`;
}

function readField(field: Field): string {
  const { type, label } = field;
  const place = `value[${keyOf(field)}]`;
  const earlier = label === 'repeated' ? 'undefined' : place;
  const isListedBytes = type === 'bytes' && label === 'repeated';
  const item =
    typeof type === 'string'
      ? `decoder.${isListedBytes ? 'listedBytes' : type}(${type === 'string' ? keyOf(field) : ''})`
      : `decoder.message(${typeOf(field)}, ${earlier})`;
  const store = label === 'repeated' ? `${place}.push(${item});` : `${place} = ${item};`;
  const single = `case ${tagOf(field, wireTypeOf(type))}: ${store} break;`;
  if (!isPacked(field)) return single;
  return `${single}
    case ${tagOf(field, DELIMITED)}: {
      const outerEnd = decoder.narrow();
      while (decoder.hasMore()) ${store}
      decoder.widen(outerEnd);
      break;
    }`;
}

function writeField(field: Field): string {
  const { type, label } = field;
  const refuse = (expected: string): string => `refuse(${keyOf(field)}, ${JSON.stringify(expected)});`;
  const tag = `writer.uint32(${tagOf(field, label === 'repeated' ? DELIMITED : wireTypeOf(type))});`;
  const [check, write] =
    typeof type === 'string'
      ? [
          `if (!${typeOf(field)}.is(item)) ${refuse(`a valid ${type}`)}`,
          `${typeOf(field)}.write(writer, item);`,
        ]
      : [
          `if (typeof item !== 'object' || item === null) ${refuse(`a valid ${type.name}`)}`,
          `${typeOf(field)}.compiled.write(writer.fork(), item); writer.ldelim();`,
        ];
  const given = `input[${keyOf(field)}]`;
  if (label === 'required') return `{ const item = ${given} ?? {}; ${check} ${tag} ${write} }`;
  if (label !== 'repeated') {
    const isWanted = label === 'optional' ? 'true' : type === 'bytes' ? 'item.length > 0' : 'item';
    return `{ const item = ${given}; if (item != null) { ${check} if (${isWanted}) { ${tag} ${write} } } }`;
  }
  const loop = isPacked(field)
    ? `if (items.length > 0) { ${tag} writer.fork(); for (const item of items) { ${check} ${write} } writer.ldelim(); }`
    : `for (const item of items) { ${check} ${tag} ${write} }`;
  return `{ const items = ${given}; if (items != null) { if (!Array.isArray(items)) ${refuse('an array')} ${loop} } }`;
}

export function compileMessage(owner: Schema): CompiledMessage {
  const { fields } = owner;
  const text = `return {
    create: (input) => ({ ${fields.map(createField).join(',\n')} }),
    read(decoder, value = { ${fields.map((field) => `${keyOf(field)}: ${zeroOf(field)}`).join(', ')} }) {
      while (decoder.hasMore()) {
        const tag = decoder.tag();
        switch (tag) {
          ${fields.map(readField).join('\n')}
          default: decoder.skip(owner, tag);
        }
      }
      return value;
    },
    write(writer, input) { ${fields.map(writeField).join('\n')} },
  };`;
  const refuse = (name: string, expected: string): never =>
    fail('INVALID_ARGUMENT', `${owner.name}.${name} is not ${expected}`);
  const types = fields.map(({ type }) => (typeof type === 'string' ? SCALAR_WRITERS[type] : type));
  const build = new Function('owner', 'refuse', 'EMPTY_BYTES', ...fields.map(typeOf), text);
  return build(owner, refuse, EMPTY_BYTES, ...types) as CompiledMessage;
}
