import { schema, utf8, type Packet } from 'portcullis/sdk';
import { decodeTuple, encodeTuple } from '../shared/abi.ts';
import { goString } from '../shared/go-string.ts';
import { decodeTexts, encodeTexts } from './text-fields.ts';

export interface TransferData {
  readonly denom: string;
  readonly amount: bigint;
  readonly sender: string;
  readonly receiver: string;
  readonly memo: string;
}

export const JSON_ENCODING = 'application/json';
const PROTOBUF = 'application/x-protobuf';
const ABI = 'application/x-solidity-abi';
export const ENCODINGS = [JSON_ENCODING, PROTOBUF, ABI];

const MAX_AMOUNT = (1n << 256n) - 1n;
const MAX_AMOUNT_DIGITS = 78;
export const MAX_ADDRESS_BYTES = 2048;
export const MAX_MEMO_BYTES = 32_768;

export function checkText(name: string, text: string, maxBytes: number, required = true): string {
  if (required && text.trim() === '') throw new Error(`the ${name} is blank`);
  // A UTF-16 unit takes at most three bytes, so most texts need not be encoded.
  if (text.length * 3 > maxBytes && utf8.encode(text).length > maxBytes)
    throw new Error(`the ${name} is over ${maxBytes} bytes`);
  return text;
}

/** JSON is as ibc-go up to v8 writes it: sorted keys, and no empty memo. Every version reads that. */
export function encodeData(
  { amount, denom, memo, receiver, sender }: TransferData,
  encoding?: string,
): Uint8Array {
  if (encoding === ABI) return encodeTuple([denom, sender, receiver, amount, memo]);
  if (encoding === PROTOBUF) return encodeTexts([denom, String(amount), sender, receiver, memo]);
  const memoField = memo === '' ? '' : `"memo":${goString(memo)},`;
  const parties = `"receiver":${goString(receiver)},"sender":${goString(sender)}`;
  return utf8.encode(`{"amount":"${amount}","denom":${goString(denom)},${memoField}${parties}}`);
}

const FIELDS = ['denom', 'amount', 'sender', 'receiver', 'memo'];

function textOf(name: string, value: unknown): string {
  if (typeof value !== 'string') throw new Error(`packet.${name} must be a string`);
  return value;
}

function amountOf(value: unknown): bigint {
  const text = textOf('amount', value);
  // Go reads a leading zero as octal, so the two chains could disagree on such an amount.
  if (text.startsWith('0')) throw new Error('packet.amount must be positive, with no leading zero');
  if (text.length > MAX_AMOUNT_DIGITS)
    throw new Error(`packet.amount must be at most ${MAX_AMOUNT_DIGITS} characters long`);
  return schema.bigint({ min: 1n, max: MAX_AMOUNT })(text, 'packet.amount');
}

function readFields(bytes: Uint8Array, encoding: string | undefined): Record<string, unknown> {
  if (encoding === ABI) {
    const shape = ['string', 'string', 'string', 'uint256', 'string'] as const;
    const [denom, sender, receiver, amount, memo] = decodeTuple(shape, bytes);
    return { denom, amount: String(amount), sender, receiver, memo };
  }
  if (encoding === PROTOBUF) {
    const [denom, amount, sender, receiver, memo] = decodeTexts(FIELDS.length, bytes);
    return { denom, amount, sender, receiver, memo };
  }
  const data = JSON.parse(utf8.decode(bytes)) as Record<string, unknown> | null;
  if (typeof data !== 'object' || data === null || Array.isArray(data))
    throw new Error('packet must be an object');
  for (const key of Object.keys(data)) {
    if (!FIELDS.includes(key)) throw new Error(`packet has an unknown key ${JSON.stringify(key)}`);
  }
  return data;
}

/** Every packet pays for this, so it checks each field directly and builds no schema of the whole. */
export function decodeData(packet: Pick<Packet, 'data' | 'encoding'>): TransferData {
  const data = readFields(packet.data, packet.encoding);
  return {
    denom: checkText('denomination', textOf('denom', data.denom), Infinity),
    amount: amountOf(data.amount),
    sender: checkText('sender', textOf('sender', data.sender), MAX_ADDRESS_BYTES),
    receiver: checkText('receiver', textOf('receiver', data.receiver), MAX_ADDRESS_BYTES),
    memo: checkText('memo', textOf('memo', data.memo ?? ''), MAX_MEMO_BYTES, false),
  };
}

/** Readers differ on which of two equal keys counts. `bytes` must be JSON that `decodeData` takes. */
export function refuseRepeatedKeys(bytes: Uint8Array): void {
  const text = utf8.decode(bytes);
  const outsideStrings = text.replace(/\\./g, '').replace(/"[^"]*"/g, '');
  if (outsideStrings.split(':').length - 1 !== Object.keys(JSON.parse(text) as object).length)
    throw new Error('the packet repeats a key');
}
