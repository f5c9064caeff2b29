import { addressOfPublicKey } from '../../chain/auth/keys.ts';
import { Addresses } from '../../codec/address.ts';
import { toJson } from '../../codec/protobuf-json.ts';
import type { Input, MessageType } from '../../codec/protobuf.ts';
import { Tx } from '../../codec/schemas/tx.ts';
import { secp256k1PublicKey } from '../../codec/signatures.ts';
import { PortcullisClient, type Receipt, type TransactionOptions } from '../../kits/client/index.ts';
import { UsageError } from '../output.ts';
import { withProgress } from '../progress.ts';
import { CommandSender, Unsigned, type Signer } from './command-sender.ts';
import { report } from './delivery.ts';
import { Keystore } from './keystore.ts';
import type { KeyFlags, NodeFlags, SigningFlags } from './options.ts';
import { findAccount } from './public-keys.ts';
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
  keystore.checkCanSign(from);
  return keystore.privateKey(from, await readPassword(passwordFile, 'existing'));
}

/** Gives the signer once the chain's prefix is known. A named key stays locked if it is not to sign. */
async function chooseSigner(flags: SigningFlags): Promise<(prefix: string) => Signer> {
  const { from, keys, generateOnly } = flags;
  if (generateOnly && from !== undefined)
    return (prefix) => ({ ...findAccount(from, keys, prefix), privateKey: undefined });
  const privateKey = await unlock(flags);
  const key = secp256k1PublicKey(privateKey);
  return (prefix) => ({
    address: new Addresses(prefix).encode(addressOfPublicKey(key)),
    key,
    privateKey: generateOnly ? undefined : privateKey,
  });
}

/** Signs and sends what `work` asks for, and prints the receipt. With `--generate-only` it prints the transaction. */
export async function transact<Value>(
  flags: SigningFlags,
  work: (client: PortcullisClient, options: TransactionOptions) => Promise<Receipt<Value>>,
  describe: (value: Value) => string,
): Promise<void> {
  const { gas, fee, fees, feeGranter, note, generateOnly } = flags;
  const options = {
    gasLimit: gas === 'auto' ? undefined : gas,
    fee: fees ?? fee,
    granter: feeGranter,
    memo: note,
  };
  const signerFor = await chooseSigner(flags);
  const label = generateOnly
    ? 'Writing the transaction'
    : 'Sending the transaction and waiting for its block';
  try {
    const receipt = await withProgress(label, async () => {
      const client = await connect(flags);
      const { connection, params } = client;
      const sender = new CommandSender(connection, params, signerFor(params.addressPrefix), flags);
      return work(client.through(sender), options);
    });
    report(receipt, describe, flags);
  } catch (error) {
    if (!(error instanceof Unsigned)) throw error;
    const { writeDocument } = await import('./transaction-files.ts');
    writeDocument(toJson(Tx, error.transaction), flags);
  }
}

/** For a command of one message. `write` is given the sender, and the address of a key's name or of an address. */
export function send<Message>(
  flags: SigningFlags,
  type: MessageType<Message>,
  write: (sender: string, addressOf: (given: string) => string) => NoInfer<Input<Message>>,
  done: string,
): Promise<void> {
  return transact(
    flags,
    (client, options) => {
      const addressOf = (given: string): string =>
        findAccount(given, flags.keys, client.params.addressPrefix).address;
      return client.submit([type.pack(write(client.address, addressOf))], options);
    },
    () => done,
  );
}
