// In a page, this stands in for ../cosmjs.ts. CosmJS's default registry is larger than the rest of the client, so
// this gives one with the same methods, and with the messages that this chain takes.
import type { EncodeObject, GeneratedType, TsProtoGeneratedType } from '@cosmjs/proto-signing';
import { AMINO_MESSAGES } from '../../../codec/amino/forms.ts';
import { fail, quote } from '../../../codec/errors.ts';
import { Coin, type Any } from '../../../codec/schemas/base.ts';
import { TxBody } from '../../../codec/schemas/tx.ts';
import { toGeneratedType } from '../generated-types.ts';

const BODY = toGeneratedType(TxBody);

function encodeAs(type: GeneratedType, value: unknown): Uint8Array {
  const { fromPartial, create } = type as Partial<
    Record<'fromPartial' | 'create', (value: unknown) => unknown>
  >;
  const whole = (fromPartial ?? create)?.call(type, value);
  return new Uint8Array((type as TsProtoGeneratedType).encode(whole).finish());
}

class Registry {
  readonly #types: Map<string, GeneratedType>;

  constructor(types: Iterable<[string, GeneratedType]>) {
    this.#types = new Map(types);
  }

  register(typeUrl: string, type: GeneratedType): void {
    this.#types.set(typeUrl, type);
  }

  lookupType(typeUrl: string): GeneratedType | undefined {
    return this.#types.get(typeUrl);
  }

  encode({ typeUrl, value }: EncodeObject): Uint8Array {
    return typeUrl === TxBody.typeUrl ? this.encodeTxBody(value) : encodeAs(this.#require(typeUrl), value);
  }

  encodeAsAny(message: EncodeObject): Any {
    return { typeUrl: message.typeUrl, value: this.encode(message) };
  }

  encodeTxBody(body: { readonly messages: readonly EncodeObject[] }): Uint8Array {
    return encodeAs(BODY, { ...body, messages: body.messages.map((message) => this.encodeAsAny(message)) });
  }

  decode({ typeUrl, value }: Any): unknown {
    return typeUrl === TxBody.typeUrl ? this.decodeTxBody(value) : this.#require(typeUrl).decode(value);
  }

  decodeTxBody(bytes: Uint8Array): unknown {
    const body = TxBody.decode(bytes);
    return { ...body, messages: body.messages.map((message) => this.decode(message)) };
  }

  #require(typeUrl: string): GeneratedType {
    return this.#types.get(typeUrl) ?? fail('UNKNOWN_REQUEST', `the registry has no type ${quote(typeUrl)}`);
  }
}

export function loadCosmjs(): object {
  const types = [Coin, ...AMINO_MESSAGES];
  return { Registry, defaultRegistryTypes: types.map((type) => [type.typeUrl, toGeneratedType(type)]) };
}
