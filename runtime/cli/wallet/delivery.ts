import { constants } from 'node:os';
import { upperHex } from '../../codec/bytes.ts';
import { ChainError } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { Tx } from '../../codec/schemas/tx.ts';
import type { Connection, Receipt } from '../../kits/client/connection.ts';
import { EXIT_FAILURE, print, printError, printJson } from '../output.ts';
import type { NodeFlags } from './options.ts';
import type { Transaction } from './signatures.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export const hashOf = (transaction: Transaction): string => upperHex(sha256(Tx.encode(transaction)));

/** Broadcasts it and waits for its block. Stopping the command does not stop the transaction, so that prints its hash. */
export async function deliver(
  connection: Connection,
  transaction: Transaction,
  { json }: NodeFlags,
): Promise<Receipt<unknown[]>> {
  const hash = hashOf(transaction);
  const interrupt = (signal: (typeof SIGNALS)[number]): never => {
    const message = `stopped waiting, but transaction ${hash} may still run`;
    if (json) printJson({ ok: false, error: { code: 'INTERRUPTED', message }, hash });
    printError(`${process.stderr.isTTY ? '\n' : ''}${message}; see: portcullis tx show ${hash}`);
    return process.exit(128 + constants.signals[signal]);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await connection.receipt(await connection.broadcast(Tx.encode(transaction)));
  } catch (error) {
    if (error instanceof ChainError && error.code === 'INSUFFICIENT_FEE')
      error.message += '; give a price with --gas-price or PORTCULLIS_GAS_PRICE';
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

export function report<Value>(
  receipt: Receipt<Value>,
  describe: (value: Value) => string,
  { json }: NodeFlags,
): void {
  if (!receipt.ok) process.exitCode = EXIT_FAILURE;
  if (json) return printJson(receipt);
  if (receipt.ok) print(describe(receipt.value));
  else printError(`error: ${receipt.error.code}: ${receipt.error.message}`);
  if (receipt.log !== '') printError(receipt.log);
  print(`transaction ${receipt.hash} at height ${receipt.height} used ${receipt.gasUsed} gas`);
}
