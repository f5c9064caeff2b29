// Schemas as plain tables, with their TypeScript types inferred. Values have the shape that CosmJS uses:
// camel-case names, bigint for 64 bits, Uint8Array for bytes. The bytes written are gogoproto's.
import { ChainError, fail, quote } from './errors.ts';
import { compileMessage } from './protobuf-compiler.ts';
import type { EnumType, Field as FieldOf, Label, Scalar, ScalarValues } from './protobuf-fields.ts';
import { createWriter, Decoder, type CompiledMessage } from './protobuf-wire.ts';

/** A function defers the look-up, for a message that contains itself. */
export type FieldType = Scalar | EnumType | MessageType<unknown> | (() => MessageType<unknown>);

type Fields = Record<string, readonly [number: number, type: FieldType, label?: Label]>;

export type Field = FieldOf<MessageType<unknown>>;

type ValueOf<Type> = Type extends Scalar
  ? ScalarValues[Type]
  : Type extends EnumType
    ? number
    : Type extends MessageType<infer Value> | (() => MessageType<infer Value>)
      ? Value
      : never;

type FieldValue<Spec extends Fields[string]> = Spec[2] extends 'repeated'
  ? ValueOf<Spec[1]>[]
  : Spec[2] extends 'required'
    ? ValueOf<Spec[1]>
    : Spec[2] extends 'optional'
      ? ValueOf<Spec[1]> | undefined
      : Spec[1] extends Scalar | EnumType
        ? ValueOf<Spec[1]>
        : ValueOf<Spec[1]> | undefined;

/** The value of a message type: `type Height = Infer<typeof Height>`. */
export type Infer<Type> = Type extends MessageType<infer Value> ? Value : never;

/** What `encode` and `create` take: any field may be left out, at any depth. */
export type Input<Value> = Value extends Uint8Array | string | number | bigint | boolean | undefined
  ? Value
  : Value extends readonly (infer Item)[]
    ? readonly Input<Item>[]
    : { readonly [Name in keyof Value]?: Input<Value[Name]> };

export interface DecodeOptions {
  /** Refuse unknown fields, at any depth, as a transaction must. By default they are skipped. */
  readonly strict?: boolean;
  /** Take any number of nested messages. Only for what this node wrote itself, such as a block's results. */
  readonly isUnbounded?: boolean;
}

export interface Packed {
  typeUrl: string;
  value: Uint8Array;
}

export class MessageType<out Value> {
  readonly name: string;
  readonly typeUrl: string;
  readonly #specs: Fields;
  #fields: readonly Field[] | undefined;
  #compiled: CompiledMessage | undefined;

  constructor(name: string, specs: Fields) {
    this.name = name;
    this.typeUrl = `/${name}`;
    this.#specs = specs;
  }

  /** In the order of their numbers, which is the order on the wire. */
  get fields(): readonly Field[] {
    return (this.#fields ??= Object.entries(this.#specs)
      .map(([name, [number, given, label]]): Field => {
        const type = typeof given === 'function' ? given() : given;
        return typeof type === 'string' || type instanceof MessageType
          ? { name, number, type, enumeration: undefined, label }
          : { name, number, type: 'int32', enumeration: type, label };
      })
      .sort((left, right) => left.number - right.number));
  }

  /** @internal */
  get compiled(): CompiledMessage {
    return (this.#compiled ??= compileMessage(this));
  }

  /** A whole value, with zeros for what is left out. */
  create<Self extends Value>(this: MessageType<Self>, input?: NoInfer<Input<Self>>): Self {
    return this.compiled.create(input) as Self;
  }

  encode<Self extends Value>(this: MessageType<Self>, input: NoInfer<Input<Self>>): Uint8Array {
    const writer = createWriter();
    this.compiled.write(writer, input);
    return writer.finish(true);
  }

  /** Byte fields share memory with `bytes`. Throws INVALID_ENCODING, whatever is wrong with the input. */
  decode(bytes: Uint8Array, options?: DecodeOptions): Value {
    const { compiled } = this;
    try {
      return compiled.read(
        new Decoder(bytes, options?.strict ?? false, options?.isUnbounded ?? false),
        undefined,
      ) as Value;
    } catch (error) {
      if (error instanceof ChainError) throw error;
      // The library's own wording stays out of results, so that a new version cannot change them.
      return fail('INVALID_ENCODING', `${this.name} is truncated or malformed`);
    }
  }

  /** Wraps a value in an Any. */
  pack<Self extends Value>(this: MessageType<Self>, input: NoInfer<Input<Self>>): Packed {
    return { typeUrl: this.typeUrl, value: this.encode<Self>(input) };
  }

  unpack(packed: Packed | undefined, options?: DecodeOptions): Value {
    if (packed?.typeUrl !== this.typeUrl) {
      fail('INVALID_TYPE', `expected ${this.typeUrl}, got ${packed ? quote(packed.typeUrl) : 'nothing'}`);
    }
    return this.decode(packed.value, options);
  }
}

const typesByUrl = new Map<string, MessageType<unknown>>();

/** Defines a message under its full protobuf name. */
export function message<const Specs extends Fields>(
  name: string,
  specs: Specs,
): MessageType<{ -readonly [Name in keyof Specs]: FieldValue<Specs[Name]> }> {
  const type = new MessageType<never>(name, specs);
  if (typesByUrl.has(type.typeUrl)) throw new Error(`message ${name} is defined twice`);
  typesByUrl.set(type.typeUrl, type);
  return type;
}

export function enumeration<const Name extends string>(
  name: string,
  values: Record<Name, number>,
): EnumType<Name> {
  return { name, values };
}

/** Finds a schema that has been loaded. For JSON and tools: consensus code names the types it accepts. */
export function findMessageType(typeUrl: string): MessageType<unknown> | undefined {
  return typesByUrl.get(typeUrl);
}
