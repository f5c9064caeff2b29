// What the Cosmos SDK calls the ante handler: signatures, sequences and the fee.
import type { AminoDocument } from '../../codec/amino/sign-doc.ts';
import { equalBytes, toBase64 } from '../../codec/bytes.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import type { BaseAccount } from '../../codec/schemas/auth.ts';
import type { Any } from '../../codec/schemas/base.ts';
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
import { checkSignatures, packedKeyOf, signaturesOf, termsOf, type Listed } from './verify.ts';

export interface Admission {
  /** A recheck needs the keys alone, since later transactions may leave out one that this has given. */
  readonly checks: 'signatures' | 'keys' | 'neither';
  readonly feeCollector: string;
  readonly amino: AminoDocument | undefined;
  /** Pays for what only the state can tell: a multisig's members, and a fee grant. */
  readonly gas: GasMeter;
  /** For each member, beyond its own price. A simulation lacks their signatures. */
  readonly memberSurcharge: number;
  /** The signers' terms under which this very transaction's signatures were found good before. */
  readonly foundGood: readonly string[] | undefined;
  /** No verdict: only the digests that the look-ahead has already made, which are still checked. */
  readonly listed: readonly Listed[] | undefined;
}

export function admissionPrice({ size, signers, fee, messages }: Transaction): number {
  return (
    size * PRICES.byte +
    signers.length * PRICES.signer +
    Math.max(fee.length, 1) * PRICES.feeCoin +
    messages.length * PRICES.message
  );
}

/** An account is given only the key of its address, in canonical form. */
function isStored({ typeUrl, value }: Any, { pubKey }: BaseAccount): boolean {
  return pubKey?.typeUrl === typeUrl && equalBytes(pubKey.value, value);
}

/** Checks that the signer's key is that of its address, and gives it to the account. */
function adoptKey(signer: Signer, address: Uint8Array, account: BaseAccount): PublicKey {
  const packed = packedKeyOf(signer, account);
  const key = unpackKey(packed);
  if (isStored(packed, account)) return key;
  if (!equalBytes(addressOfPublicKey(key), address))
    fail('INVALID_PUBLIC_KEY', `the public key is not that of the signer ${signer.address}`);
  account.pubKey = packKey(key);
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
 * Gives the terms under which the signatures are good, if it has verified them.
 */
export function admit(
  { addresses, bank }: Machine,
  context: Context,
  transaction: Transaction,
  { checks, feeCollector, amino, gas, memberSurcharge, foundGood, listed }: Admission,
): string[] {
  const allTerms: string[] = [];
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
    const key = checks === 'neither' ? undefined : adoptKey(signer, address, account);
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
    if (key !== undefined && checks === 'signatures') {
      const terms = termsOf(signer, account);
      const index = allTerms.push(terms) - 1;
      if (foundGood?.[index] !== terms) {
        const signing = { transaction, amino, chainId, accountNumber, sequence };
        const given = listed?.[index];
        const signatures = given?.terms === terms ? given.signatures : signaturesOf(signing, signer, key);
        checkSignatures(context.gas, signing, signatures);
      }
    }
    account.sequence++;
    saveAccount(context, address, account);
    context.emit('tx', { acc_seq: `${signer.address}/${sequence}` });
    context.emit('tx', { signature: toBase64(signer.signature) });
  }
  if (granter !== undefined) {
    const typeUrls = transaction.body.messages.map(({ typeUrl }) => typeUrl);
    useAllowance(context, gas, { granter, grantee: payer }, { fee, typeUrls });
  }
  bank.send(context, addresses.decode(granter ?? payer), addresses.decode(feeCollector), fee);
  context.emit('tx', { fee: formatCoins(fee), fee_payer: granter ?? payer });
  return allTerms;
}
