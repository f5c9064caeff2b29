// GMP's packets and acks, in each of its three encodings.
import { base64, utf8, type ParsedAck } from 'portcullis/sdk';
import { decodeProtobuf, encodeProtobuf, type Decoded } from 'portcullis/sdk/remote';
import { decodeTuple, encodeTuple } from '../shared/abi.ts';
import { goString } from '../shared/go-string.ts';
import { isUniversalError, UNIVERSAL_ERROR } from '../shared/universal-error.ts';

export const PORT = 'gmpport';
export const VERSION = 'ics27-2';
export const ABI = 'application/x-solidity-abi';

const CALL = {
  sender: [1, 'string'],
  receiver: [2, 'string'],
  salt: [3, 'bytes'],
  payload: [4, 'bytes'],
  memo: [5, 'string'],
} as const;
export type Call = Decoded<typeof CALL>;
const NAMES = ['sender', 'receiver', 'salt', 'payload', 'memo'] as const;
const RESULT = { result: [1, 'bytes'] } as const;

/** In bytes. */
const LIMITS = { sender: 2048, receiver: 2048, salt: 32, payload: 32_768, memo: 32_768 };

interface Encoding {
  encodeCall(call: Call): Uint8Array;
  decodeCall(bytes: Uint8Array): Call;
  encodeResult(result: Uint8Array): Uint8Array;
  decodeResult(bytes: Uint8Array): Uint8Array;
}

function jsonText(value: unknown = ''): string {
  // A lone surrogate would become U+FFFD, and give two senders one account.
  if (typeof value !== 'string' || !value.isWellFormed()) throw new Error("a packet's fields must be text");
  return value;
}

const json: Encoding = {
  encodeCall(call) {
    const members = NAMES.filter((name) => call[name].length > 0).map((name) => {
      const value = call[name];
      return `"${name}":${goString(typeof value === 'string' ? value : base64.encode(value))}`;
    });
    return utf8.encode(`{${members.join()}}`);
  },
  decodeCall(bytes) {
    const given = JSON.parse(utf8.decode(bytes)) as Record<string, unknown>;
    const [sender = '', receiver = '', salt = '', payload = '', memo = ''] = NAMES.map((name) =>
      jsonText(given[name]),
    );
    return { sender, receiver, salt: base64.decode(salt), payload: base64.decode(payload), memo };
  },
  encodeResult: (result) => utf8.encode(`{"result":"${base64.encode(result)}"}`),
  decodeResult: (bytes) =>
    base64.decode(jsonText((JSON.parse(utf8.decode(bytes)) as { result?: unknown }).result)),
};

const protobuf: Encoding = {
  encodeCall: (call) => encodeProtobuf(CALL, call),
  decodeCall: (bytes) => decodeProtobuf(CALL, bytes),
  encodeResult: (result) => encodeProtobuf(RESULT, { result }),
  decodeResult: (bytes) => decodeProtobuf(RESULT, bytes).result,
};

const abi: Encoding = {
  encodeCall: (call) => encodeTuple(NAMES.map((name) => call[name])),
  decodeCall(bytes) {
    const [sender, receiver, salt, payload, memo] = decodeTuple(
      ['string', 'string', 'bytes', 'bytes', 'string'],
      bytes,
    );
    return { sender, receiver, salt, payload, memo };
  },
  encodeResult: (result) => encodeTuple([result]),
  decodeResult: (bytes) => decodeTuple(['bytes'], bytes)[0],
};

function encodingOf(name: string | undefined): Encoding {
  if (name === ABI) return abi;
  if (name === 'application/json') return json;
  if (name === 'application/x-protobuf') return protobuf;
  throw new Error(`the encoding must be ${ABI}, application/json or application/x-protobuf`);
}

export function checkFields(call: Partial<Call> & Pick<Call, 'sender'>): void {
  if (call.sender.trim() === '') throw new Error('the sender is blank');
  for (const name of NAMES) {
    const value = call[name] ?? '';
    if ((typeof value === 'string' ? utf8.encode(value) : value).length > LIMITS[name])
      throw new Error(`the ${name} has over ${LIMITS[name]} bytes`);
  }
}

export function encodeCall(encoding: string, call: Call): Uint8Array {
  checkFields(call);
  return encodingOf(encoding).encodeCall(call);
}

/** As ibc-go does, it takes only the bytes that it would write itself, so that a packet has one meaning. */
export function decodeCall(encoding: string | undefined, bytes: Uint8Array): Call {
  const call = encodingOf(encoding).decodeCall(bytes);
  const written = encodeCall(encoding as string, call);
  if (written.length !== bytes.length || written.some((byte, index) => byte !== bytes[index]))
    throw new Error('the packet is not in its canonical encoding');
  return call;
}

export const encodeResult = (encoding: string | undefined, result: Uint8Array): Uint8Array =>
  encodingOf(encoding).encodeResult(result);

export function parseAck(encoding: string | undefined, bytes: Uint8Array): ParsedAck {
  if (isUniversalError(bytes)) return { success: false, error: UNIVERSAL_ERROR };
  return { success: true, result: encodingOf(encoding).decodeResult(bytes) };
}
