// Reads CometBFT's JSON by a protobuf schema. It differs from protobuf's JSON in a few names, and in having hashes and
// addresses in hexadecimal, enumerations as numbers, and keys and evidence as `{ type, value }`.
import { fromBase64, fromHex } from '../../codec/bytes.ts';
import { fieldsOf } from '../../codec/protobuf-json.ts';
import type { Field, MessageType } from '../../codec/protobuf.ts';
import { Timestamp } from '../../codec/schemas/base.ts';
import { Evidence } from '../../codec/schemas/blocks.ts';
import { PublicKey } from '../../codec/schemas/tendermint.ts';
import { parseTime, toTimestamp } from '../../codec/time.ts';

type Json = Record<string, unknown>;

const RENAMED: Record<string, string> = { part_set_header: 'parts', default_node_id: 'id' };
const IN_BASE64 = new Set(['txs', 'signature', 'extension', 'extensionSignature', 'ed25519', 'secp256k1']);
const MEMBERS: Record<string, string> = {
  'tendermint/PubKeyEd25519': 'ed25519',
  'tendermint/PubKeySecp256k1': 'secp256k1',
  'tendermint/DuplicateVoteEvidence': 'duplicate_vote_evidence',
  'tendermint/LightClientAttackEvidence': 'light_client_attack_evidence',
};

function readItem({ name, type }: Field, json: unknown): unknown {
  if (typeof type !== 'string') return fromEngineJson(type, json);
  if (type === 'bytes') return (IN_BASE64.has(name) ? fromBase64 : fromHex)(json as string);
  return type.endsWith('64') ? BigInt(json as string) : json;
}

/** For what this node's own engine says, which is trusted to be well formed. */
export function fromEngineJson<Value>(type: MessageType<Value>, given: unknown): Value {
  const schema: MessageType<unknown> = type;
  if (schema === Timestamp) return toTimestamp(parseTime(given as string)) as Value;
  let json = given as Json;
  if (schema === PublicKey || schema === Evidence)
    json = { [MEMBERS[json['type'] as string] ?? '']: json['value'] };
  const value = type.create() as Json;
  for (const [key, field] of fieldsOf(type)) {
    // Go's own name stands where a field was given none for JSON.
    const part = json[RENAMED[key] ?? key] ?? json[field.name.replace(/^./, (first) => first.toUpperCase())];
    if (part === undefined || part === null) continue;
    value[field.name] = Array.isArray(part)
      ? part.map((item) => readItem(field, item))
      : readItem(field, part);
  }
  return value as Value;
}
