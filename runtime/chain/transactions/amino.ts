// What a transaction must meet to be signed in SIGN_MODE_LEGACY_AMINO_JSON, and what that costs.
import { requireCanonical } from '../../codec/amino/json.ts';
import { AminoDocument } from '../../codec/amino/sign-doc.ts';
import { ChainError } from '../../codec/errors.ts';
import { AuthInfo, SignMode, TxBody, type ModeInfo } from '../../codec/schemas/tx.ts';
import type { Transaction } from './decode.ts';
import { TRANSACTION_PRICES as PRICES } from './limits.ts';

const { SIGN_MODE_DIRECT, SIGN_MODE_LEGACY_AMINO_JSON } = SignMode.values;

function modesOf(info: ModeInfo | undefined): (number | undefined)[] {
  return info?.multi?.modeInfos.flatMap(modesOf) ?? [info?.single?.mode];
}

function build({ raw, body, authInfo }: Transaction): AminoDocument {
  requireCanonical(TxBody, body, raw.bodyBytes);
  requireCanonical(AuthInfo, authInfo, raw.authInfoBytes);
  return new AminoDocument(body, authInfo.fee!);
}

/** Undefined if no one signs in Amino. */
export function aminoDocumentOf(transaction: Transaction): AminoDocument | undefined {
  const isAmino = transaction.signers.some(({ info }) =>
    modesOf(info.modeInfo).includes(SIGN_MODE_LEGACY_AMINO_JSON),
  );
  return isAmino ? build(transaction) : undefined;
}

/**
 * The mode of a simulation says little: Keplr names Amino and CosmJS none, however they go on to sign. So unless it is
 * direct, it pays for an Amino sign doc if there can be one.
 */
export function simulatedDocumentOf(transaction: Transaction): AminoDocument | undefined {
  const modes = transaction.signers.flatMap(({ info }) => modesOf(info.modeInfo));
  if (modes.length > 0 && modes.every((mode) => mode === SIGN_MODE_DIRECT)) return undefined;
  try {
    return build(transaction);
  } catch (error) {
    if (error instanceof ChainError) return undefined;
    throw error;
  }
}

/** Each signer has a text of their own to hash. */
export function aminoPrice({ parts, length }: AminoDocument, signers: number): number {
  return parts * PRICES.aminoPart + length * (PRICES.aminoCharacter + signers * PRICES.aminoHashedCharacter);
}
