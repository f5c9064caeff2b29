// What the Cosmos SDK calls the ante handler: signatures, sequences and the fee.
import { concatBytes, equalBytes, toBase64 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { BaseAccount } from '../../codec/schemas/auth.ts';
import { Secp256k1PubKey, SignDoc, SignMode } from '../../codec/schemas/tx.ts';
import { verifySecp256k1 } from '../../codec/signatures.ts';
import type { Context } from '../../store/context.ts';
import { addressOfKey, findAccount, saveAccount } from '../auth/accounts.ts';
import { formatCoins } from '../bank/coins.ts';
import type { Machine } from '../machine.ts';
import type { Signer, Transaction } from './decode.ts';
import { TRANSACTION_PRICES as PRICES } from './limits.ts';

export function admissionPrice({ size, signers, fee, messages }: Transaction): number {
  return (
    size * PRICES.byte +
    signers.length * PRICES.signer +
    Math.max(fee.length, 1) * PRICES.feeCoin +
    messages.length * PRICES.message
  );
}

/** The key that the transaction brings or, failing that, the one the account has. */
function publicKeyOf(signer: Signer, address: Uint8Array, account: BaseAccount): Uint8Array {
  const packed = signer.info.publicKey ?? account.pubKey;
  if (packed?.typeUrl !== Secp256k1PubKey.typeUrl) {
    fail(
      'INVALID_PUBLIC_KEY',
      `${signer.address} must give a public key of the type ${Secp256k1PubKey.typeUrl}`,
    );
  }
  const { key } = Secp256k1PubKey.decode(packed.value, { strict: true });
  if (key.length !== 33 || !equalBytes(addressOfKey(key), address)) {
    fail('INVALID_PUBLIC_KEY', `the public key is not that of the signer ${signer.address}`);
  }
  return key;
}

/** Gives the claim that it found good. */
function verify(
  { goodSignatures }: Machine,
  context: Context,
  { raw }: Transaction,
  signer: Signer,
  key: Uint8Array,
  accountNumber: bigint,
): Uint8Array {
  if (signer.info.modeInfo?.single?.mode !== SignMode.values.SIGN_MODE_DIRECT) {
    fail('NOT_SUPPORTED', 'only SIGN_MODE_DIRECT is supported');
  }
  const { chainId } = context.block;
  const digest = sha256(
    SignDoc.encode({ bodyBytes: raw.bodyBytes, authInfoBytes: raw.authInfoBytes, chainId, accountNumber }),
  );
  // The first two have fixed lengths, so no other three give the same bytes.
  const claim = concatBytes(digest, key, signer.signature);
  if (goodSignatures.has(claim)) return claim;
  if (!verifySecp256k1(context.gas, key, digest, signer.signature)) {
    fail(
      'UNAUTHORIZED',
      `signature verification failed; please verify account number (${accountNumber}) and chain-id (${chainId})`,
    );
  }
  return claim;
}

/**
 * The caller has charged `admissionPrice`, so the context's gas counts for nothing. It drops the context if this throws.
 * Gives what `goodSignatures` may remember.
 */
export function admit(
  machine: Machine,
  context: Context,
  transaction: Transaction,
  { verifySignatures, feeCollector }: { verifySignatures: boolean; feeCollector: string },
): Uint8Array[] {
  const { addresses, bank } = machine;
  const claims: Uint8Array[] = [];
  const { timeoutHeight, fee, payer } = transaction;
  if (timeoutHeight !== 0n && context.block.height > timeoutHeight) {
    fail(
      'TX_TIMEOUT_HEIGHT',
      `the transaction timed out after height ${timeoutHeight}; this is ${context.block.height}`,
    );
  }
  for (const signer of transaction.signers) {
    const address = addresses.decode(signer.address);
    const account =
      findAccount(context, address) ??
      fail('UNKNOWN_ADDRESS', `account ${signer.address} does not exist; send it some tokens first`);
    const key = verifySignatures ? publicKeyOf(signer, address, account) : undefined;
    if (signer.info.sequence !== account.sequence) {
      // Hermes reads the expected number out of this text.
      fail(
        'WRONG_SEQUENCE',
        `account sequence mismatch, expected ${account.sequence}, got ${signer.info.sequence}: incorrect account sequence`,
      );
    }
    if (key !== undefined) {
      claims.push(verify(machine, context, transaction, signer, key, account.accountNumber));
      account.pubKey = Secp256k1PubKey.pack({ key });
    }
    saveAccount(context, address, { ...account, sequence: account.sequence + 1n });
    context.emit('tx', { acc_seq: `${signer.address}/${account.sequence}` });
    context.emit('tx', { signature: toBase64(signer.signature) });
  }
  bank.send(context, addresses.decode(payer), addresses.decode(feeCollector), fee);
  context.emit('tx', { fee: formatCoins(fee), fee_payer: payer });
  return claims;
}
