// Transactions, messages and signatures in files, in the JSON of the Cosmos SDK's commands.
import { writeFileSync } from 'node:fs';
import { packKey, unpackKey } from '../../chain/auth/keys.ts';
import { TRANSACTION_LIMITS } from '../../chain/transactions/limits.ts';
import { splitSignatures, type Signed } from '../../chain/transactions/multisig.ts';
import '../../codec/all-schemas.ts';
import { fail } from '../../codec/errors.ts';
import { parseJson } from '../../codec/json.ts';
import { fromJson, toJson } from '../../codec/protobuf-json.ts';
import { MessageType } from '../../codec/protobuf.ts';
import { Any } from '../../codec/schemas/base.ts';
import { CompactBitArray, MultiSignature } from '../../codec/schemas/multisig.ts';
import { SignMode, Tx } from '../../codec/schemas/tx.ts';
import { readTextFile } from '../../codec/text-file.ts';
import { asUsage, print, UsageError } from '../output.ts';
import type { Transaction } from './signatures.ts';

/** JSON's escapes and UTF-16 make a file several times the size of its transaction. */
const MAX_FILE_BYTES = 8 * TRANSACTION_LIMITS.bytes;
/** Go's zero time. */
const NO_TIME = '0001-01-01T00:00:00Z';

type JsonObject = Record<string, unknown>;

/** One of the two. */
interface SignatureData {
  single?: { mode: number; signature: Uint8Array } | undefined;
  multi?: { bitarray: CompactBitArray | undefined; signatures: SignatureData[] } | undefined;
}

// Those of cosmos.tx.signing.v1beta1, which only files hold.
const SignatureData: MessageType<SignatureData> = new MessageType('Data', {
  single: [1, new MessageType('Single', { mode: [1, SignMode], signature: [2, 'bytes'] }), 'optional'],
  multi: [
    2,
    new MessageType('Multi', {
      bitarray: [1, CompactBitArray],
      signatures: [2, () => SignatureData, 'repeated'],
    }),
    'optional',
  ],
});
const SignatureDescriptors = new MessageType<{
  signatures: { publicKey: Any | undefined; data: SignatureData | undefined; sequence: bigint }[];
}>('SignatureDescriptors', {
  signatures: [
    1,
    new MessageType('SignatureDescriptor', {
      publicKey: [1, Any],
      data: [2, SignatureData],
      sequence: [3, 'uint64'],
    }),
    'repeated',
  ],
});

export const isObject = (json: unknown): json is JsonObject =>
  typeof json === 'object' && json !== null && !Array.isArray(json);

/** Whatever cannot be read is bad usage, and names the file. */
export function readJsonFile<Value>(path: string, read: (json: unknown) => Value): Value {
  const json = asUsage(() => parseJson(readTextFile(path, MAX_FILE_BYTES), path));
  return asUsage(() => read(json), `${path}: `);
}

/** From 0.53 the Cosmos SDK writes two fields that this chain lacks, even when they are empty. */
function withoutNewerFields(json: unknown): unknown {
  if (!isObject(json) || !isObject(json['body'])) return json;
  const { unordered, timeout_timestamp: timeout, ...body } = json['body'];
  if (unordered || (timeout ?? NO_TIME) !== NO_TIME)
    fail('NOT_SUPPORTED', 'this chain takes neither unordered transactions nor a timeout_timestamp');
  return { ...json, body };
}

function toTransaction(json: unknown): Transaction {
  if (!isObject(json) || !('body' in json))
    fail('INVALID_ENCODING', 'it has no "body", so it is not a transaction such as --generate-only prints');
  const { body, authInfo, signatures } = fromJson(Tx, withoutNewerFields(json));
  if (!body?.messages.length) fail('INVALID_REQUEST', 'the transaction has no message');
  if (authInfo?.fee === undefined)
    fail('INVALID_REQUEST', 'the transaction has no auth_info.fee, and so no gas limit');
  if (
    authInfo.tip !== undefined ||
    body.extensionOptions.length + body.nonCriticalExtensionOptions.length > 0
  )
    fail('NOT_SUPPORTED', 'this chain takes neither tips nor extension options');
  return { body, authInfo: { ...authInfo, fee: authInfo.fee }, signatures };
}

export function readTransaction(path: string): Transaction {
  return readJsonFile(path, toTransaction);
}

/** Of one message, a list of them, or a transaction. */
export function toMessages(json: unknown): Any[] {
  if (isObject(json) && 'body' in json) return toTransaction(json).body.messages;
  const messages = [json].flat().map((each) => fromJson(Any, each));
  return messages.length > 0 ? messages : fail('INVALID_REQUEST', 'there is no message');
}

function toData(signed: Signed): SignatureData {
  const { key, modeInfo, signature } = signed;
  return key instanceof Uint8Array
    ? { single: { mode: modeInfo!.single!.mode, signature } }
    : {
        multi: { bitarray: modeInfo!.multi!.bitarray, signatures: splitSignatures(key, signed).map(toData) },
      };
}

function fromData({ single, multi }: SignatureData = {}): Omit<Signed, 'key'> {
  if (single !== undefined)
    return { modeInfo: { single: { mode: single.mode }, multi: undefined }, signature: single.signature };
  if (multi === undefined) fail('NO_SIGNATURES', 'a signature has no data');
  const parts = multi.signatures.map((each) => fromData(each));
  return {
    modeInfo: {
      single: undefined,
      multi: { bitarray: multi.bitarray, modeInfos: parts.map(({ modeInfo }) => modeInfo!) },
    },
    signature: MultiSignature.encode({ signatures: parts.map(({ signature }) => signature) }),
  };
}

export function signatureToJson(signed: Signed, sequence: bigint): unknown {
  const signatures = [{ publicKey: packKey(signed.key), data: toData(signed), sequence }];
  return toJson(SignatureDescriptors, { signatures });
}

export function readSignatures(path: string): Signed[] {
  return readJsonFile(path, (json) => {
    if (isObject(json) && 'body' in json)
      fail('INVALID_ENCODING', "it is a transaction, and not a member's signature from tx sign --multisig");
    const { signatures } = fromJson(SignatureDescriptors, json);
    if (signatures.length === 0) fail('NO_SIGNATURES', 'there is no signature');
    return signatures.map(({ publicKey, data }) => ({
      key: unpackKey(publicKey ?? fail('INVALID_PUBLIC_KEY', 'a signature has no public key')),
      ...fromData(data),
    }));
  });
}

export function writeDocument(json: unknown, flags: { json?: boolean; outputDocument?: string }): void {
  const text = JSON.stringify(json, null, flags.json ? 0 : 2);
  const path = flags.outputDocument;
  if (path === undefined) return print(text);
  try {
    writeFileSync(path, `${text}\n`, { flag: 'wx' });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(code === 'EEXIST' ? `${path} exists already` : `${path} cannot be written: ${code}`);
  }
  if (flags.json) print(JSON.stringify({ ok: true, file: path }));
}
