import type { AminoConverter, AminoConverters } from '@cosmjs/stargate';
import { AMINO_MESSAGES, aminoName } from '../../codec/amino/forms.ts';
import { AminoWriter, fromAmino } from '../../codec/amino/json.ts';
import type { MessageType } from '../../codec/protobuf.ts';
import { conform } from '../transactions.ts';

function toConverter(type: MessageType<unknown>): AminoConverter {
  return {
    aminoType: aminoName(type),
    toAmino: (value: unknown) => new AminoWriter().any(type.pack(conform(type, value) as never)).value,
    fromAmino: (json: unknown) => fromAmino(type, json),
  };
}

/** For CosmJS's `AminoTypes`: every message that this chain takes, written as the chain writes it. */
export function createAminoConverters(): AminoConverters {
  return Object.fromEntries(AMINO_MESSAGES.map((type) => [type.typeUrl, toConverter(type)]));
}
