// A transaction as its signer should read it. Text is quoted, so that none can pass for a line of its own.
import { argumentToText } from '../../codec/amino/argument-text.ts';
import { toHex, toUtf8 } from '../../codec/bytes.ts';
import { unlessRefused } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { asciiJson } from '../../codec/printable.ts';
import { fieldsOf, toJson } from '../../codec/protobuf-json.ts';
import { findMessageType, type MessageType } from '../../codec/protobuf.ts';
import { Any, Coin } from '../../codec/schemas/base.ts';
import { MsgSendCall } from '../../codec/schemas/gmp.ts';
import { CosmosTx, InterchainAccountPacketData } from '../../codec/schemas/interchain-accounts.ts';
import type { Fee, TxBody } from '../../codec/schemas/tx.ts';

type Fields = Record<string, unknown>;

/** Deeper than MsgExec may go. Beyond it bytes stay bytes. */
const MAX_DEPTH = 16;

/** With an escape for all but printable ASCII, so that no letter can pass for another. */
export function plain(json: unknown): string {
  if (typeof json === 'string' && /^[\w./@-]+$/.test(json)) return json;
  return asciiJson(json);
}

const coinsText = (coins: readonly Coin[]): string =>
  coins.map(({ amount, denom }) => plain(amount + denom)).join();

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** Undefined for a field that reads well enough in JSON. */
function specialLines(
  type: MessageType<unknown>,
  key: string,
  part: unknown,
  depth: number,
): string[] | undefined {
  if (
    (type === InterchainAccountPacketData && key === 'data') ||
    (type === MsgSendCall && key === 'payload')
  ) {
    const { messages } = CosmosTx.decode(part as Uint8Array, { strict: true });
    return [`${key}:`, ...indent(messages.flatMap((message) => anyLines(message, depth + 1)))];
  }
  if (!type.name.startsWith('portcullis.')) return undefined;
  if (key === 'code' && part !== '') return [`code: with the hash ${toHex(sha256(toUtf8(part as string)))}`];
  return key === 'args' && (part as Uint8Array).length > 0
    ? [`${key}: ${argumentToText(part as Uint8Array)}`]
    : undefined;
}

function fieldLines(type: MessageType<unknown>, value: Fields, depth: number): string[] {
  const json = toJson(type, value, { isLenient: true }) as Fields;
  return [...fieldsOf(type)].flatMap(([key, { name, type: inner }]) => {
    const part = value[name];
    if ((json[key] ?? null) === null) return [];
    const special = unlessRefused(() => specialLines(type, key, part, depth));
    if (special?.length) return special;
    const parts = [part].flat();
    if (inner === Coin) return [`${key}: ${coinsText(parts as Coin[]) || '[]'}`];
    const isNested = typeof inner !== 'string' && typeof json[key] === 'object' && parts.length > 0;
    if (!isNested) return [`${key}: ${plain(json[key])}`];
    return parts.flatMap((each) => [
      `${key}:`,
      ...indent(
        inner === Any ? anyLines(each as Any, depth + 1) : fieldLines(inner, each as Fields, depth + 1),
      ),
    ]);
  });
}

export function anyLines({ typeUrl, value }: Any, depth = 0): string[] {
  const type = depth < MAX_DEPTH ? findMessageType(typeUrl) : undefined;
  const fields =
    type && unlessRefused(() => fieldLines(type, type.decode(value, { strict: true }) as Fields, depth));
  return [plain(typeUrl), ...indent(fields ?? [`bytes that cannot be read here: ${toHex(value)}`])];
}

export function reviewLines({ messages, memo, timeoutHeight }: TxBody, fee: Fee | undefined): string[] {
  const rows = {
    fee: `${coinsText(fee?.amount ?? []) || 'none'}, for ${fee?.gasLimit ?? 0} gas`,
    'fee payer': fee?.payer && plain(fee.payer),
    'fee granter': fee?.granter && plain(fee.granter),
    memo: memo && plain(memo),
    'timeout height': timeoutHeight,
  };
  return [
    ...messages.flatMap((message) => anyLines(message)),
    ...Object.entries(rows).flatMap(([name, text]) => (text ? [`${name}: ${text}`] : [])),
  ];
}
