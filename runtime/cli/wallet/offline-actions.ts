// Signing a file, alone or as a multisig. With `--offline` nothing here asks a node.
import { createInterface } from 'node:readline/promises';
import { addressOfPublicKey, type PublicKey } from '../../chain/auth/keys.ts';
import { joinSignatures, type Signed } from '../../chain/transactions/multisig.ts';
import type { SignerData } from '../../codec/amino/sign-doc.ts';
import { equalBytes } from '../../codec/bytes.ts';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import { toJson } from '../../codec/protobuf-json.ts';
import { findMessageType } from '../../codec/protobuf.ts';
import { Tx } from '../../codec/schemas/tx.ts';
import { secp256k1PublicKey } from '../../codec/signatures.ts';
import { queryAccount } from '../../kits/client/sender.ts';
import { printError, UsageError } from '../output.ts';
import { Keystore } from './keystore.ts';
import type { KeyFlags, NodeFlags, SignModeName } from './options.ts';
import { bytesOfAddress } from './public-keys.ts';
import { plain, reviewLines } from './review.ts';
import { connect, unlock } from './session.ts';
import { isAmino, sign, verifyMember, withoutSigners, withSigner, type Transaction } from './signatures.ts';
import { readSignatures, readTransaction, signatureToJson, writeDocument } from './transaction-files.ts';

interface Flags extends KeyFlags, NodeFlags {
  readonly multisig?: string;
  readonly offline?: boolean;
  readonly accountNumber?: bigint;
  readonly sequence?: bigint;
  readonly overwrite?: boolean;
  readonly outputDocument?: string;
}

interface SignFlags extends Flags {
  readonly from?: string;
  readonly signMode?: SignModeName;
  readonly yes?: boolean;
}

const isSame = (left: PublicKey, right: PublicKey): boolean =>
  equalBytes(addressOfPublicKey(left), addressOfPublicKey(right));

const isWithin = (member: PublicKey, key: PublicKey): boolean =>
  !(key instanceof Uint8Array) && key.members.some((each) => isSame(each, member) || isWithin(member, each));

/** The bytes of the address of the account for which `key` signs. */
function accountOf(key: PublicKey, { multisig, keys }: Flags): Uint8Array {
  if (multisig === undefined) return addressOfPublicKey(key);
  const address = bytesOfAddress(multisig);
  if (address !== undefined) return address;
  const outer = new Keystore(keys).publicKey(multisig);
  if (!isWithin(key, outer)) fail('INVALID_ARGUMENT', `the key is not a member of ${quote(multisig)}`);
  return addressOfPublicKey(outer);
}

/** The account's address as the transaction spells it. Every signer is a field of a message, or the fee's payer. */
function spellAccount({ body, authInfo }: Transaction, account: Uint8Array): string {
  const fields = body.messages.flatMap(({ typeUrl, value }) =>
    Object.values(findMessageType(typeUrl)!.decode(value)!),
  );
  const isAccount = (field: unknown): field is string =>
    typeof field === 'string' && equalBytes(bytesOfAddress(field) ?? new Uint8Array(), account);
  return (
    [...fields, authInfo.fee.payer].find(isAccount) ??
    fail(
      'INVALID_ARGUMENT',
      "the transaction is not this account's to sign; a multisig's member gives --multisig",
    )
  );
}

async function findSigner(address: string, flags: Flags): Promise<SignerData> {
  const { chainId, accountNumber, sequence } = flags;
  if (flags.offline) {
    if (chainId && accountNumber !== undefined && sequence !== undefined)
      return { chainId, accountNumber, sequence };
    throw new UsageError(
      '--offline needs --chain-id, --account-number and --sequence, which portcullis account prints',
    );
  }
  const { connection, params } = await connect(flags);
  const account = await queryAccount(connection, address);
  return {
    chainId: params.chainId,
    accountNumber: accountNumber ?? account.accountNumber,
    sequence: sequence ?? account.sequence,
  };
}

/** Gives the transaction to which the account's signature is added. */
function prepare(path: string, { overwrite, multisig }: Flags): Transaction {
  const transaction = readTransaction(path);
  const { signatures, authInfo } = transaction;
  if (overwrite || multisig !== undefined || signatures.every(({ length }) => length === 0))
    return withoutSigners(transaction);
  if (!authInfo.signerInfos.every(({ modeInfo }) => isAmino(modeInfo)))
    throw new UsageError(
      `${path} has a direct signature, which another would spoil; all signers but the last use amino-json, and --overwrite starts again`,
    );
  return transaction;
}

function finish(transaction: Transaction, signed: Signed, { sequence }: SignerData, flags: Flags): void {
  if (flags.multisig !== undefined) return writeDocument(signatureToJson(signed, sequence), flags);
  const whole = withSigner(transaction, signed, sequence);
  const keys = whole.authInfo.signerInfos.map(({ publicKey }) => publicKey?.value ?? new Uint8Array());
  if (keys.slice(0, -1).some((key) => equalBytes(key, keys.at(-1)!)))
    throw new UsageError('this account has signed already; --overwrite starts again');
  writeDocument(toJson(Tx, whole), flags);
}

async function confirm(): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Sign this? [y/N] ').finally(() => terminal.close());
  if (!/^y(es)?$/i.test(answer.trim())) fail('UNAUTHORIZED', 'nothing was signed');
}

export async function signFile(path: string, flags: SignFlags): Promise<void> {
  const { multisig, signMode = multisig === undefined ? 'direct' : 'amino-json' } = flags;
  if (multisig !== undefined && signMode === 'direct')
    throw new UsageError(
      "a multisig's members sign in amino-json, since a direct signature depends on who else signs",
    );
  const transaction = prepare(path, flags);
  const privateKey = await unlock(flags);
  const address = spellAccount(transaction, accountOf(secp256k1PublicKey(privateKey), flags));
  const signer = await findSigner(address, flags);
  const { chainId, accountNumber, sequence } = signer;
  printError(
    [
      ...reviewLines(transaction.body, transaction.authInfo.fee),
      `signing for ${address} on ${plain(chainId)}: account number ${accountNumber}, sequence ${sequence}, ${signMode}`,
    ].join('\n'),
  );
  if (process.stdin.isTTY && !flags.yes) await confirm();
  finish(transaction, sign(transaction, privateKey, signMode, signer), signer, flags);
}

export async function combine(
  path: string,
  name: string,
  files: readonly string[],
  flags: Flags,
): Promise<void> {
  const key = new Keystore(flags.keys).publicKey(name);
  if (key instanceof Uint8Array) throw new UsageError(`${quote(name)} is not a multisig`);
  const transaction = prepare(path, flags);
  const signer = await findSigner(spellAccount(transaction, accountOf(key, flags)), flags);
  const given = files.flatMap((file) =>
    readSignatures(file).map((signed) => {
      try {
        if (!key.members.some((member) => isSame(member, signed.key)))
          fail('UNAUTHORIZED', `its key is not a member of ${quote(name)}`);
        verifyMember(transaction, signed, signer);
        return signed;
      } catch (error) {
        if (error instanceof ChainError) error.message = `${file}: ${error.message}`;
        throw error;
      }
    }),
  );
  // Anyone could drop those beyond the threshold, and so change the hash.
  let wanted = key.threshold;
  const byMember = key.members.map((member) => {
    const signed = given.find((each) => isSame(each.key, member));
    return signed && wanted-- > 0 ? signed : undefined;
  });
  finish(transaction, joinSignatures(key, byMember), signer, flags);
}
