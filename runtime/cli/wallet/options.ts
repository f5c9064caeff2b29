// The options that the wallet commands share. This file loads nothing heavy, so that help is quick.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { readWholeNumber } from '../arguments.ts';
import { wholeNumberOption, withExample } from '../options.ts';
import { UsageError } from '../output.ts';

export interface KeyFlags {
  readonly keys: string;
  readonly passwordFile?: string;
  readonly json?: boolean;
}

export interface NodeFlags {
  readonly node: string;
  readonly chainId?: string;
  readonly json?: boolean;
}

export type SignModeName = 'direct' | 'amino-json';

export interface SigningFlags extends KeyFlags, NodeFlags {
  readonly from?: string;
  readonly as?: string;
  readonly gas?: bigint | 'auto';
  /** In thousandths. */
  readonly gasAdjustment?: bigint;
  readonly gasPrice?: string;
  readonly gasPrices?: string;
  readonly fee?: string;
  readonly fees?: string;
  readonly feeGranter?: string;
  readonly note?: string;
  readonly timeoutHeight?: bigint;
  readonly signMode?: SignModeName;
  readonly generateOnly?: boolean;
  readonly yes?: boolean;
}

export const ACCOUNT_HELP = "an address, or a key's name";

export function keysOption(): Option {
  return new Option('--keys <directory>', 'where keys are kept')
    .env('PORTCULLIS_KEYS')
    .default(join(homedir(), '.portcullis', 'keys'), '~/.portcullis/keys');
}

export function passwordOption(): Option {
  return new Option(
    '--password-file <file>',
    "holds the key's password; otherwise PORTCULLIS_PASSWORD, or a prompt",
  );
}

/** Adds the options of a command that asks a node. */
export function asking(command: Command, example: string): Command {
  command
    .addOption(
      new Option('--node <url>', "the node's RPC").env('PORTCULLIS_NODE').default('http://127.0.0.1:26657'),
    )
    .option('--chain-id <id>', 'refuse a node of any other chain');
  return withExample(command, example);
}

export function fromOption(): Option {
  return new Option('--from <key>', 'the key that signs; otherwise the words in PORTCULLIS_MNEMONIC');
}

export function signModeOption(): Option {
  return new Option('--sign-mode <mode>', 'how it is signed').choices(['direct', 'amino-json']);
}

function readAdjustment(text: string): bigint {
  if (!/^\d+(\.\d+)?$/.test(text) || Number(text) < 1 || Number(text) > 100)
    throw new UsageError(`--gas-adjustment takes a number from 1 to 100, not ${JSON.stringify(text)}`);
  return BigInt(Math.round(Number(text) * 1000));
}

/** Adds the options of a command that sends a transaction. */
export function signing(command: Command, example: string): Command {
  command
    .optionsGroup('Signing options:')
    .addOption(fromOption())
    .addOption(keysOption())
    .addOption(passwordOption())
    .option('--as <granter>', 'act for this account, under its grant')
    .option('--gas <limit>', 'the gas limit; with auto, the default, it is found by simulation', (text) =>
      text === 'auto' ? text : readWholeNumber('--gas', text),
    )
    .option('--gas-adjustment <factor>', 'multiplies what the simulation used (default: 1.3)', readAdjustment)
    .addOption(new Option('--gas-price <price>', 'such as 0.025stake').env('PORTCULLIS_GAS_PRICE'))
    .option('--gas-prices <price>', 'the same')
    .option('--fee <coins>', 'the whole fee, in place of a gas price')
    .addOption(new Option('--fees <coins>', 'the same').conflicts('fee'))
    .option('--fee-granter <address>', 'pays the fee, out of its allowance to the signer')
    .option('--note <text>', "the transaction's memo")
    .addOption(wholeNumberOption('--timeout-height <height>', 'the last block that may hold it'))
    .addOption(signModeOption())
    .option('--generate-only', 'print it unsigned, for tx sign; --from may then be a multisig or an address')
    .option('-y, --yes', 'confirm what cannot be undone')
    .optionsGroup('Options:');
  return asking(command, example);
}
