import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { ChainError } from '../../codec/errors.ts';
import { PortcullisClient, type Receipt, type TransactionOptions } from '../../kits/client/index.ts';
import { EXIT_FAILURE, print, printError, printJson, UsageError } from '../output.ts';
import { withProgress } from '../progress.ts';
import { Keystore } from './keystore.ts';
import type { KeyFlags, NodeFlags, SigningFlags } from './options.ts';
import { keyFromMnemonic, readPassword } from './secrets.ts';

export function connect({ node, chainId }: NodeFlags): Promise<PortcullisClient> {
  return PortcullisClient.connect(node, { chainId });
}

export async function unlock({
  from,
  keys,
  passwordFile,
}: KeyFlags & Pick<SigningFlags, 'from'>): Promise<Uint8Array> {
  if (from === undefined) {
    const mnemonic = process.env.PORTCULLIS_MNEMONIC;
    if (mnemonic === undefined) throw new UsageError('give --from, or set PORTCULLIS_MNEMONIC');
    return keyFromMnemonic(mnemonic);
  }
  const keystore = new Keystore(keys);
  // A wrong name is reported before a password is asked for.
  keystore.publicKey(from);
  return keystore.privateKey(from, await readPassword(passwordFile, 'existing'));
}

function printReceipt<Value>(receipt: Receipt<Value>, describe: (value: Value) => string): void {
  if (receipt.ok) print(describe(receipt.value));
  else printError(`error: ${receipt.error.code}: ${receipt.error.message}`);
  if (receipt.log !== '') printError(receipt.log);
  print(`transaction ${receipt.hash} at height ${receipt.height} used ${receipt.gasUsed} gas`);
}

function adviseOnFee(error: unknown): never {
  if (error instanceof ChainError && error.code === 'INSUFFICIENT_FEE')
    error.message += '; give a price with --gas-price or PORTCULLIS_GAS_PRICE';
  throw error;
}

/** Signs and sends what `work` asks for, and prints the receipt. */
export async function transact<Value>(
  flags: SigningFlags,
  work: (client: PortcullisClient, options: TransactionOptions) => Promise<Receipt<Value>>,
  describe: (value: Value) => string,
): Promise<void> {
  const { node, chainId, gasPrice, gas, fee, note } = flags;
  const privateKey = await unlock(flags);
  const signer = (prefix: string): Promise<DirectSecp256k1Wallet> =>
    DirectSecp256k1Wallet.fromKey(privateKey, prefix);
  const receipt = await withProgress('Sending the transaction and waiting for its block', async () => {
    const client = await PortcullisClient.connect(node, { chainId, gasPrice, signer });
    return work(client, { gasLimit: gas, fee, memo: note }).catch(adviseOnFee);
  });
  if (flags.json) printJson(receipt);
  else printReceipt(receipt, describe);
  if (!receipt.ok) process.exitCode = EXIT_FAILURE;
}
