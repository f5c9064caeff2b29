// What the Cosmos SDK calls the ante handler: signatures, sequences and the fee.
import type { AminoDocument } from '../../codec/amino/sign-doc.ts';
import { equalBytes, toBase64 } from '../../codec/bytes.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import type { BaseAccount } from '../../codec/schemas/auth.ts';
import { LegacyAminoPubKey } from '../../codec/schemas/multisig.ts';
import type { Context } from '../../store/context.ts';
import type { GasMeter } from '../../store/gas.ts';
import { findAccount, saveAccount } from '../auth/accounts.ts';
import {
  addressOfPublicKey,
  checkKeyCount,
  countKeys,
  packKey,
  unpackKey,
  type PublicKey,
} from '../auth/keys.ts';
import { formatCoins } from '../bank/coins.ts';
import { useAllowance } from '../feegrant/use.ts';
import type { Machine } from '../machine.ts';
import type { Signer, Transaction } from './decode.ts';
import { TRANSACTION_PRICES as PRICES } from './limits.ts';
import { verifySigner } from './verify.ts';

export interface Admission {
  readonly verifySignatures: boolean;
  readonly feeCollector: string;
  readonly amino: AminoDocument | undefined;
  /** Pays for what only the state can tell: a multisig's members, and a fee grant. */
  readonly gas: GasMeter;
  /** For each member, beyond its own price. A simulation lacks their signatures. */
  readonly memberSurcharge: number;
}

export function admissionPrice({ size, signers, fee, messages }: Transaction): number {
  return (
    size * PRICES.byte +
    signers.length * PRICES.signer +
    Math.max(fee.length, 1) * PRICES.feeCoin +
    messages.length * PRICES.message
  );
}

/** The key that the transaction brings or, failing that, the one the account has. */
function publicKeyOf(signer: Signer, address: Uint8Array, account: BaseAccount): PublicKey {
  const key = unpackKey(
    signer.info.publicKey ??
      account.pubKey ??
      fail('INVALID_PUBLIC_KEY', `${signer.address} must give a public key`),
  );
  if (!equalBytes(addressOfPublicKey(key), address))
    fail('INVALID_PUBLIC_KEY', `the public key is not that of the signer ${signer.address}`);
  return key;
}

/** Where no key is checked. The Cosmos SDK's command simulates with an empty one. */
function likelyMembers({ info }: Signer, { pubKey }: BaseAccount): number {
  const packed = pubKey ?? info.publicKey;
  if (packed?.typeUrl !== LegacyAminoPubKey.typeUrl) return 0;
  try {
    return countKeys(unpackKey(packed));
  } catch (error) {
    if (error instanceof ChainError) return 0;
    throw error;
  }
}

/**
 * The caller has charged `admissionPrice`, so the context's gas counts for nothing. It drops the context if this throws.
 * Gives what `goodSignatures` may remember.
 */
export function admit(
  { addresses, bank, goodSignatures }: Machine,
  context: Context,
  transaction: Transaction,
  { verifySignatures, feeCollector, amino, gas, memberSurcharge }: Admission,
): Uint8Array[] {
  const claims: Uint8Array[] = [];
  const { fee, payer, granter } = transaction;
  const { timeoutHeight } = transaction.body;
  const { chainId, height } = context.block;
  if (timeoutHeight !== 0n && height > timeoutHeight)
    fail('TX_TIMEOUT_HEIGHT', `the transaction timed out after height ${timeoutHeight}; this is ${height}`);
  let keyCount = 0;
  for (const signer of transaction.signers) {
    const address = addresses.decode(signer.address);
    const account =
      findAccount(context, address) ??
      fail('UNKNOWN_ADDRESS', `account ${signer.address} does not exist; send it some tokens first`);
    const { accountNumber, sequence } = account;
    const key = verifySignatures ? publicKeyOf(signer, address, account) : undefined;
    if (signer.info.sequence !== sequence) {
      // Hermes reads the expected number out of this text.
      fail(
        'WRONG_SEQUENCE',
        `account sequence mismatch, expected ${sequence}, got ${signer.info.sequence}: incorrect account sequence`,
      );
    }
    const members =
      key === undefined ? likelyMembers(signer, account) : key instanceof Uint8Array ? 0 : countKeys(key);
    checkKeyCount((keyCount += Math.max(members, 1)));
    gas.consume(members * (PRICES.member + memberSurcharge), 'admission');
    if (key !== undefined) {
      const verification = {
        transaction,
        amino,
        goodSignatures,
        gas: context.gas,
        chainId,
        accountNumber,
        sequence,
      };
      claims.push(...verifySigner(verification, signer, key));
      account.pubKey = packKey(key);
    }
    saveAccount(context, address, { ...account, sequence: sequence + 1n });
    context.emit('tx', { acc_seq: `${signer.address}/${sequence}` });
    context.emit('tx', { signature: toBase64(signer.signature) });
  }
  if (granter !== undefined) {
    const typeUrls = transaction.body.messages.map(({ typeUrl }) => typeUrl);
    useAllowance(context, gas, { granter, grantee: payer }, { fee, typeUrls });
  }
  bank.send(context, addresses.decode(granter ?? payer), addresses.decode(feeCollector), fee);
  context.emit('tx', { fee: formatCoins(fee), fee_payer: granter ?? payer });
  return claims;
}
