// Transfers as the client and the test kit ask for them.
import { TRANSFER_MODULE } from '../../sdk/contract/protocol.ts';
import { fail, quote } from '../codec/errors.ts';
import type { Any, Coin } from '../codec/schemas/base.ts';
import { MsgExecute } from '../codec/schemas/module.ts';
import { MsgTransfer } from '../codec/schemas/transfer.ts';
import { SECOND } from '../codec/time.ts';
import { encodeUserValue } from '../codec/values.ts';
import { isChannelId } from '../chain/transfer/denoms.ts';
import { toCoins, type Coins } from './transactions.ts';

interface Terms {
  readonly receiver: string;
  /** One coin. */
  readonly amount: Coins;
  /** After this chain's latest block. The default is ten minutes. */
  readonly timeoutSeconds?: bigint | undefined;
  /** It travels in the packet, unlike the transaction's `memo`. */
  readonly packetMemo?: string | undefined;
  /** The transaction's, which stays on this chain. */
  readonly memo?: string | undefined;
  /** Only over IBC v2. The default is JSON. */
  readonly encoding?:
    'application/json' | 'application/x-protobuf' | 'application/x-solidity-abi' | undefined;
}

export interface TransferRequest extends Terms {
  /** Or a client's id, for IBC v2. */
  readonly channel: string;
}

export interface UnwindRequest extends Terms {
  /** The channel by which the tokens leave each chain, from their home on. Without it, they stay there. */
  readonly onward?: readonly string[] | undefined;
}

const DEFAULT_SECONDS = 600n;

/** The keys by which a packet's memo asks the next chain to do something with the tokens. */
const INSTRUCTION = /^\s*\{[^]*"(portcullis|forward|wasm|evm|move|dest_callback|src_callback)"\s*:/;

/** Everywhere else a packet's memo is called `memo`. Tokens that arrive without theirs may be lost. */
function packetMemoOf({ memo = '', packetMemo }: Terms): string | undefined {
  const key = packetMemo === undefined ? INSTRUCTION.exec(memo)?.[1] : undefined;
  if (key !== undefined)
    fail(
      'INVALID_ARGUMENT',
      `the transaction's memo has "${key}", but does not travel: give it as packetMemo`,
    );
  return packetMemo;
}

function onlyCoin(amount: Coins): Coin {
  const [coin, ...others] = toCoins(amount);
  if (coin === undefined || others.length > 0) fail('INVALID_COINS', 'a transfer carries exactly one coin');
  return coin;
}

const timeoutOf = (now: bigint, { timeoutSeconds = DEFAULT_SECONDS }: Terms): bigint =>
  now + timeoutSeconds * SECOND;

export function transferMessage(sender: string, now: bigint, request: TransferRequest): Any {
  const { channel, receiver, encoding } = request;
  const isClassic = isChannelId(channel);
  // The message would pass it over.
  if (isClassic && encoding !== undefined && encoding !== 'application/json')
    fail(
      'INVALID_ARGUMENT',
      `${quote(channel)} carries only JSON; ${encoding} needs a client's id, for IBC v2`,
    );
  return MsgTransfer.pack({
    sourcePort: 'transfer',
    sourceChannel: channel,
    token: onlyCoin(request.amount),
    sender,
    receiver,
    timeoutTimestamp: timeoutOf(now, request) / (isClassic ? 1n : SECOND),
    memo: packetMemoOf(request),
    encoding: isClassic ? undefined : encoding,
  });
}

/** Its result is the first packet's `{ channel, sequence }`. */
export function unwindMessage(sender: string, now: bigint, request: UnwindRequest): Any {
  const { receiver, onward, encoding } = request;
  if ('channel' in request)
    fail('INVALID_ARGUMENT', "unwinding takes no channel: that follows from the token's path");
  const args = encodeUserValue({
    receiver,
    onward,
    memo: packetMemoOf(request),
    encoding,
    timeoutTimestamp: timeoutOf(now, request),
  });
  return MsgExecute.pack({
    sender,
    module: TRANSFER_MODULE,
    method: 'unwind',
    args,
    funds: [onlyCoin(request.amount)],
  });
}
