import type { GeneratedType } from '@cosmjs/proto-signing';
import type { MessageType } from '../../codec/protobuf.ts';
import { conform } from '../transactions.ts';

/** One of our schemas, as a CosmJS registry takes it. */
export function toGeneratedType(type: MessageType<unknown>): GeneratedType {
  return {
    fromPartial: (value: unknown) => type.create(conform(type, value) as never),
    // CosmJS asks only that the writer can finish.
    encode: (value: unknown) => ({ finish: () => type.encode(value as never) }) as never,
    decode: (bytes: Uint8Array) => type.decode(bytes),
  };
}
