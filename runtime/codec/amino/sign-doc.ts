// What is signed in SIGN_MODE_LEGACY_AMINO_JSON.
import { fail } from '../errors.ts';
import { Coin } from '../schemas/base.ts';
import type { Fee, TxBody } from '../schemas/tx.ts';
import { AMINO_LIMITS, AminoWriter } from './json.ts';

export interface SignerData {
  readonly chainId: string;
  readonly accountNumber: bigint;
  readonly sequence: bigint;
}

/** Go escapes these, and JSON.stringify does not. */
const ESCAPED = /[&<>\u2028\u2029]/g;

function refuse(limit: string): never {
  return fail('TX_TOO_LARGE', `Amino JSON holds at most ${limit}; sign in SIGN_MODE_DIRECT`);
}

/** A doc is built before any signature is checked, and an escape makes six characters of one. */
function stringify(json: unknown): string {
  const text = JSON.stringify(json);
  if (text.length > AMINO_LIMITS.characters) refuse(`${AMINO_LIMITS.characters} characters`);
  let [escaped, from, count] = ['', 0, 0];
  for (const { index } of text.matchAll(ESCAPED)) {
    if (++count > AMINO_LIMITS.escapes) refuse(`${AMINO_LIMITS.escapes} of &, <, >, U+2028 and U+2029`);
    escaped += `${text.slice(from, index)}\\u${text.charCodeAt(index).toString(16).padStart(4, '0')}`;
    from = index + 1;
  }
  return escaped + text.slice(from);
}

/** All of a sign doc that a transaction's signers share. */
export class AminoDocument {
  /** As AMINO_LIMITS counts them. */
  readonly parts: number;
  readonly #shared: string;
  readonly #timeout: string;

  /** Throws if a message has no Amino form. */
  constructor({ messages, memo, timeoutHeight }: TxBody, { amount, gasLimit, granter, payer }: Fee) {
    const writer = new AminoWriter();
    const fee = {
      amount: amount.map((coin) => writer.message(Coin, coin)),
      gas: String(gasLimit),
      ...(granter && { granter }),
      ...(payer && { payer }),
    };
    this.#shared = stringify({ fee, memo, msgs: messages.map((message) => writer.any(message)) }).slice(
      1,
      -1,
    );
    this.#timeout = timeoutHeight === 0n ? '' : `,"timeout_height":"${timeoutHeight}"`;
    this.parts = writer.parts;
  }

  /** In UTF-16 code units. */
  get length(): number {
    return this.#shared.length;
  }

  /** The signature is over the SHA-256 of this in UTF-8. */
  textFor({ chainId, accountNumber, sequence }: SignerData): string {
    const head = `"account_number":"${accountNumber}","chain_id":${stringify(chainId)}`;
    return `{${head},${this.#shared},"sequence":"${sequence}"${this.#timeout}}`;
  }
}
