// What a schema is made of, for the code that reads and writes by it.

export interface ScalarValues {
  bool: boolean;
  int32: number;
  uint32: number;
  int64: bigint;
  uint64: bigint;
  sfixed64: bigint;
  string: string;
  bytes: Uint8Array;
}
export type Scalar = keyof ScalarValues;

/** An int32 whose values have names in JSON. */
export interface EnumType<Name extends string = string> {
  /** Its full protobuf name. */
  readonly name: string;
  readonly values: Readonly<Record<Name, number>>;
}

/**
 * With no label a scalar is left out when it is zero, and a message when it is undefined.
 * `required` is gogoproto's non-nullable message, written even when empty.
 * `optional` is a scalar with presence, such as a member of a oneof.
 */
export type Label = 'repeated' | 'required' | 'optional';

export interface Field<Message> {
  readonly name: string;
  readonly number: number;
  readonly type: Scalar | Message;
  readonly enumeration: EnumType | undefined;
  readonly label: Label | undefined;
}
