// MsgSendPacket names its coin only inside the payload. The host reads that itself, so that no code under the name
// `transfer` can take more from the signer than was signed.
import { fromUtf8, toHex } from '../../../codec/bytes.ts';
import { ChainError, fail, quote } from '../../../codec/errors.ts';
import type { Coin } from '../../../codec/schemas/base.ts';
import { FungibleTokenPacketData } from '../../../codec/schemas/transfer.ts';
import type { PacketInfo } from '../../../ibc/applications.ts';
import { parseCoins, type Amount } from '../../bank/coins.ts';
import { hashOfPath, toDenom, TRANSFER_PORT } from './denoms.ts';

const WORD = 32;

/** The tuple is (denom, sender, receiver, amount, memo). The module refuses any layout but the canonical one. */
function readAbi(bytes: Uint8Array): Coin {
  const word = (index: number): bigint =>
    BigInt(`0x0${toHex(bytes.subarray(index * WORD, (index + 1) * WORD))}`);
  return { denom: fromUtf8(bytes.subarray(7 * WORD, 7 * WORD + Number(word(6)))), amount: String(word(4)) };
}

/** V8 may misread a key with an escape, depending on the keys that the process has seen. So letters are written plainly. */
function readJson(bytes: Uint8Array): object {
  const text = fromUtf8(bytes).replace(/\\(?:u00([67][\da-fA-F])|[^])/g, (escape, letter?: string) =>
    letter === undefined ? escape : String.fromCharCode(parseInt(letter, 16)),
  );
  return Object(JSON.parse(text)) as object;
}

const READERS = new Map<string, (bytes: Uint8Array) => Partial<Record<keyof Coin, unknown>>>([
  ['application/json', readJson],
  ['application/x-protobuf', (bytes) => FungibleTokenPacketData.decode(bytes)],
  ['application/x-solidity-abi', readAbi],
]);

function readToken(data: Uint8Array, encoding: string): Coin {
  const read =
    READERS.get(encoding) ??
    fail(
      'INVALID_REQUEST',
      `a transfer's encoding is one of ${[...READERS.keys()].join(', ')}, not ${quote(encoding)}`,
    );
  try {
    const { denom, amount } = read(data);
    if (typeof denom === 'string' && typeof amount === 'string') return { denom, amount };
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof ChainError)) throw error;
  }
  return fail('INVALID_REQUEST', `the payload is no transfer in ${encoding}`);
}

export function packetFunds(packet: PacketInfo): Amount[] {
  if (packet.sourcePort !== TRANSFER_PORT) return [];
  const { denom: path, amount } = readToken(packet.data, packet.encoding ?? '');
  const isVoucher = toDenom(path).trace[0]?.portId === TRANSFER_PORT;
  return parseCoins([{ denom: isVoucher ? `ibc/${hashOfPath(path)}` : path, amount }]);
}
