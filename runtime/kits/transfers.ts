// Transfers as the client and the test kit ask for them.
import { TRANSFER_MODULE } from '../../sdk/contract/protocol.ts';
import { fail, quote } from '../codec/errors.ts';
import type { Any, Coin } from '../codec/schemas/base.ts';
import { MsgExecute } from '../codec/schemas/module.ts';
import { MsgTransfer } from '../codec/schemas/transfer.ts';
import { SECOND } from '../codec/time.ts';
import { decodeValue, encodeUserValue } from '../codec/values.ts';
import { MAX_AMOUNT } from '../chain/bank/coins.ts';
import { isChannelId } from '../ibc/identifiers.ts';
import { toCoins, type Coins } from './transactions.ts';

interface Terms {
  readonly receiver: string;
  /** One coin. An amount of 2^256-1 is the whole balance. */
  readonly amount: Coins;
  /** After this chain's latest block. The default is ten minutes. */
  readonly timeoutSeconds?: bigint | number | undefined;
  /** It travels in the packet, unlike the transaction's `memo`. */
  readonly packetMemo?: string | undefined;
  /** The transaction's, which stays on this chain. */
  readonly memo?: string | undefined;
  /** Only over IBC v2. The default is JSON. */
  readonly encoding?:
    'application/json' | 'application/x-protobuf' | 'application/x-solidity-abi' | undefined;
  /** One coin, for the relayer that brings the ack. It is offered in the same transaction. */
  readonly relayerFee?: Coins | undefined;
}

export interface TransferRequest extends Terms {
  /** Or a client's id, for IBC v2. */
  readonly channel: string;
}

export interface UnwindRequest extends Terms {
  /** The channel by which the tokens leave each chain, from their home on. Without it, they stay there. */
  readonly onward?: readonly string[] | undefined;
}

const TERMS = ['receiver', 'amount', 'timeoutSeconds', 'packetMemo', 'encoding', 'relayerFee'];
export const TRANSFER_OPTIONS = ['channel', ...TERMS];
export const UNWIND_OPTIONS = ['onward', ...TERMS];

/** What the client and a test chain both can tell. */
interface Ledger {
  balance(address: string, denom: string): bigint | Promise<bigint>;
  module(name: string): { query(method: string, args: unknown): Promise<unknown> };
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

function timeoutOf(now: bigint, { timeoutSeconds = DEFAULT_SECONDS }: Terms): bigint {
  if (typeof timeoutSeconds !== 'bigint' && !Number.isSafeInteger(timeoutSeconds))
    fail('INVALID_ARGUMENT', 'timeoutSeconds must be a whole number');
  return now + BigInt(timeoutSeconds) * SECOND;
}

/** For the packet that the message before it sends. */
function feeMessage(sender: string, channel: string, fee: Coins): Any {
  const args = encodeUserValue({ port: 'transfer', channel });
  return MsgExecute.pack({ sender, module: 'ibc/relayer-fees', method: 'pay', args, funds: toCoins(fee) });
}

function transferMessage(sender: string, now: bigint, request: TransferRequest): Any {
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

/** The first one's response has the packet's `sequence`. */
export function transferMessages(sender: string, now: bigint, request: TransferRequest): Any[] {
  const { channel, relayerFee } = request;
  const message = transferMessage(sender, now, request);
  return relayerFee === undefined ? [message] : [message, feeMessage(sender, channel, relayerFee)];
}

/** Only MsgTransfer knows the amount that stands for the whole balance. A call's funds are always exact. */
async function exactCoin(ledger: Ledger, sender: string, coin: Coin): Promise<Coin> {
  if (coin.amount !== String(MAX_AMOUNT)) return coin;
  const amount = await ledger.balance(sender, coin.denom);
  if (amount === 0n) fail('INSUFFICIENT_FUNDS', `${sender} has no ${coin.denom} to send`);
  return { denom: coin.denom, amount: String(amount) };
}

async function channelThatBrought(ledger: Ledger, { denom }: Coin): Promise<string | undefined> {
  if (!denom.startsWith('ibc/')) return undefined;
  const path = await ledger.module(TRANSFER_MODULE).query('path', { hash: denom.slice('ibc/'.length) });
  return (path as string | undefined)?.split('/')[1];
}

/** From the responses to `unwindMessages`. */
export function firstPacketOf([response]: unknown[]): { channel: string; sequence: bigint } {
  return decodeValue((response as { result: Uint8Array }).result) as never;
}

export async function unwindMessages(
  ledger: Ledger,
  sender: string,
  now: bigint,
  request: UnwindRequest,
): Promise<Any[]> {
  const { receiver, onward, encoding, relayerFee } = request;
  if ('channel' in request)
    fail('INVALID_ARGUMENT', "unwinding takes no channel: that follows from the token's path");
  const args = encodeUserValue({
    receiver,
    onward,
    memo: packetMemoOf(request),
    encoding,
    timeoutTimestamp: timeoutOf(now, request),
  });
  const coin = await exactCoin(ledger, sender, onlyCoin(request.amount));
  const message = MsgExecute.pack({ sender, module: TRANSFER_MODULE, method: 'unwind', args, funds: [coin] });
  if (relayerFee === undefined) return [message];
  const channel = (await channelThatBrought(ledger, coin)) ?? onward?.[0];
  // With nowhere to go, the transfer module refuses and says why.
  return channel === undefined ? [message] : [message, feeMessage(sender, channel, relayerFee)];
}
