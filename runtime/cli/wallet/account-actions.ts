import { toJson } from '../../codec/protobuf-json.ts';
import { queries } from '../../codec/queries.ts';
import { MsgSend } from '../../codec/schemas/bank.ts';
import { Any } from '../../codec/schemas/base.ts';
import { allPages } from '../../kits/pages.ts';
import { queryAccount } from '../../kits/client/sender.ts';
import { toCoins } from '../../kits/transactions.ts';
import { asUsage, print, printJson, printTable } from '../output.ts';
import type { KeyFlags, NodeFlags, SigningFlags } from './options.ts';
import { findAccount } from './public-keys.ts';
import { connect, send } from './session.ts';

type Flags = NodeFlags & KeyFlags;

export async function showBalance(
  given: string,
  flags: Flags & { denom?: string; height?: bigint },
): Promise<void> {
  const { connection, params } = await connect(flags);
  const { address } = findAccount(given, flags.keys, params.addressPrefix);
  const pages = await allPages((key) =>
    connection.query(queries.bank.AllBalances, { address, pagination: { key } }, flags.height),
  );
  const all = pages.flatMap((page) => page.balances);
  const { denom } = flags;
  const balances =
    denom === undefined ? all : [all.find((coin) => coin.denom === denom) ?? { denom, amount: '0' }];
  if (flags.json) printJson({ ok: true, address, balances });
  else print(balances.map((coin) => coin.amount + coin.denom).join('\n') || `${address} has no tokens.`);
}

export async function showAccount(given: string, flags: Flags): Promise<void> {
  const { connection, params } = await connect(flags);
  const { address } = findAccount(given, flags.keys, params.addressPrefix);
  const { accountNumber, sequence, pubKey } = await queryAccount(connection, address);
  const [{ chainId }, publicKey] = [params, pubKey && toJson(Any, pubKey)];
  if (flags.json) return printJson({ ok: true, address, chainId, accountNumber, sequence, publicKey });
  printTable([
    ['address', address],
    ['chain id', chainId],
    ['account number', String(accountNumber)],
    ['sequence', String(sequence)],
    ['public key', publicKey ? JSON.stringify(publicKey) : 'not known until it has signed'],
  ]);
}

export function sendTokens(receiver: string, text: string, flags: SigningFlags): Promise<void> {
  const amount = asUsage(() => toCoins(text));
  return send(
    flags,
    MsgSend,
    (fromAddress, addressOf) => ({ fromAddress, toAddress: addressOf(receiver), amount }),
    `sent ${text} to ${receiver}`,
  );
}
