// Decodes the transactions that are about to run, and hands their signatures to other cores. It refuses nothing and
// charges nothing: a transaction that it cannot make sense of is simply left to its turn.
import type { AminoDocument } from '../../codec/amino/sign-doc.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { signatureThreads } from '../../codec/signature-threads.ts';
import type { BlockInfo } from '../../store/context.ts';
import type { Branch } from '../../store/types.ts';
import { findAccount } from '../auth/accounts.ts';
import { checkKeyCount, countKeys, unpackKey } from '../auth/keys.ts';
import { freeContext, type Machine } from '../machine.ts';
import { readParams } from '../params/params.ts';
import { aminoDocumentOf } from './amino.ts';
import { decodeTransaction, type Transaction } from './decode.ts';
import { fingerprintOf } from './recent.ts';
import { packedKeyOf, signaturesOf, termsOf, type Listed } from './verify.ts';

/** No one has paid for this work yet, so these bound it. In a larger transaction the signatures count for little. */
const LIMITS = { transactions: 16, bytes: 16 * 1024 };

/** What need not be worked out again when the transaction runs. */
export interface Foreseen {
  /** Those that it was decoded under. */
  readonly params: Params;
  readonly fingerprint: string;
  readonly transaction: Transaction;
  readonly amino: AminoDocument | undefined;
  /** For each signer. */
  readonly listed: readonly Listed[];
}

function foresee(machine: Machine, state: Branch, block: BlockInfo, bytes: Uint8Array): Foreseen | undefined {
  if (bytes.length > LIMITS.bytes) return undefined;
  const fingerprint = fingerprintOf(bytes);
  if (machine.goodSignatures.get(fingerprint)) return undefined;
  const params = readParams(state);
  const transaction = decodeTransaction(machine, params, bytes);
  const amino = aminoDocumentOf(transaction);
  const context = freeContext(block, state);
  const listed: Listed[] = [];
  let keyCount = 0;
  for (const signer of transaction.signers) {
    const account = findAccount(context, machine.addresses.decode(signer.address));
    if (account === undefined) break;
    const { accountNumber } = account;
    const signing = {
      transaction,
      amino,
      chainId: block.chainId,
      accountNumber,
      sequence: signer.info.sequence,
    };
    const key = unpackKey(packedKeyOf(signer, account));
    // Each signer could bring a whole multisig that is not theirs.
    checkKeyCount((keyCount += countKeys(key)));
    const signatures = [...signaturesOf(signing, signer, key)];
    for (const each of signatures) signatureThreads.add(each.key, each.digest, each.signature);
    listed.push({ terms: termsOf(signer, account), signatures });
  }
  return { params, fingerprint, transaction, amino, listed };
}

/** Undefined where no thread would help. */
export function lookAhead(
  machine: Machine,
  state: Branch,
  block: BlockInfo,
  transactions: readonly Uint8Array[],
): Lookahead | undefined {
  return signatureThreads.want(transactions.length)
    ? new Lookahead(machine, state, block, transactions)
    : undefined;
}

export class Lookahead {
  readonly #foresee: (bytes: Uint8Array) => Foreseen | undefined;
  readonly #transactions: readonly Uint8Array[];
  readonly #foreseen: (Foreseen | undefined)[] = [];
  #next = 0;

  constructor(machine: Machine, state: Branch, block: BlockInfo, transactions: readonly Uint8Array[]) {
    this.#transactions = transactions;
    this.#foresee = (bytes) => {
      try {
        return foresee(machine, state, block, bytes);
      } catch {
        return undefined;
      }
    };
  }

  /** Call it as each transaction's turn comes, with the very object that was listed. Any may be passed over. */
  reach(transaction: Uint8Array): Foreseen | undefined {
    const index = this.#transactions.indexOf(transaction, this.#next);
    if (index < 0) return undefined;
    const foreseen = this.#foreseen;
    // In bursts, since each waking of a thread costs a system call.
    if (foreseen.length <= index + LIMITS.transactions / 2) {
      foreseen.length = Math.max(foreseen.length, index);
      for (const bytes of this.#transactions.slice(foreseen.length, index + LIMITS.transactions))
        foreseen.push(this.#foresee(bytes));
    }
    const found = foreseen[index];
    foreseen.fill(undefined, this.#next, index + 1);
    this.#next = index + 1;
    return found;
  }
}
