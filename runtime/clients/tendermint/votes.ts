import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Fraction } from '../../codec/schemas/tendermint-client.ts';
import { BlockIDFlag, type CommitSig, type Validator } from '../../codec/schemas/tendermint.ts';
import { signatureThreads, verifyEd25519, verifySecp256k1 } from '../../codec/signatures.ts';
import type { GasMeter } from '../../store/gas.ts';
import { CLIENT_PRICES } from '../prices.ts';
import { tendermintErrors } from './errors.ts';
import { voteSignBytes } from './hashing.ts';
import { showHash, type LightBlock } from './light-block.ts';
import type { CheckedValidators } from './validators.ts';

const TWO_THIRDS: Fraction = { numerator: 2n, denominator: 3n };
/** Other cores get so many before they are paid for, which is all that a bad header can waste. */
const VOTES_AHEAD = 16;

interface Tally {
  readonly slots: readonly number[];
  readonly power: bigint;
  readonly threshold: bigint;
}

/** The first slots whose power in `validators` exceeds the fraction, or all that count if none do. */
function tally(
  { commit, validators: own }: LightBlock,
  validators: CheckedValidators,
  level: Fraction,
): Tally {
  const threshold = (validators.totalPower * level.numerator) / level.denominator;
  const slots: number[] = [];
  let power = 0n;
  for (const [index, { blockIdFlag }] of commit.signatures.entries()) {
    if (power > threshold) break;
    if (blockIdFlag !== BlockIDFlag.values.BLOCK_ID_FLAG_COMMIT) continue;
    const weight = validators.powerByKey.get(own.keys[index] as string);
    if (weight === undefined) continue;
    slots.push(index);
    power += weight;
  }
  return { slots, power, threshold };
}

interface Vote {
  readonly key: Uint8Array;
  /** What the key's algorithm takes: for secp256k1, a digest. */
  readonly message: Uint8Array;
  readonly signature: Uint8Array;
  readonly verify: typeof verifyEd25519;
}

function voteIn({ header, commit, validators }: LightBlock, slot: number): Vote {
  const { ed25519, secp256k1 } = (validators.list[slot] as Validator).pubKey;
  const { signature } = commit.signatures[slot] as CommitSig;
  const signed = voteSignBytes(header.chainId, commit, slot);
  return ed25519
    ? { key: ed25519, message: signed, signature, verify: verifyEd25519 }
    : { key: secp256k1 as Uint8Array, message: sha256(signed), signature, verify: verifySecp256k1 };
}

function verifySlots(gas: GasMeter, block: LightBlock, slots: readonly number[]): void {
  const ahead = signatureThreads.want(slots.length) ? VOTES_AHEAD : 0;
  const votes: Vote[] = [];
  for (const [position, slot] of slots.entries()) {
    gas.consume(CLIENT_PRICES.vote, 'a vote');
    for (const later of slots.slice(votes.length, position + ahead + 1)) {
      const vote = voteIn(block, later);
      votes.push(vote);
      if (ahead > 0) signatureThreads.add(vote.key, vote.message, vote.signature);
    }
    const { key, message, signature, verify } = votes[position] as Vote;
    if (!verify(gas, key, message, signature)) {
      const { address } = block.validators.list[slot] as Validator;
      fail(
        tendermintErrors.INVALID_SIGNATURE,
        `the signature in slot ${slot}, by ${showHash(address)}, is wrong`,
      );
    }
  }
}

/**
 * Requires signatures from more than 2/3 of the block's own power and, if given, from more than `level` of a
 * trusted set's. As in CometBFT, signatures past a threshold are not read. Power is counted before any signature
 * is checked, and one that counts towards both thresholds is checked once.
 */
export function verifyVotes(
  gas: GasMeter,
  block: LightBlock,
  trust?: { readonly validators: CheckedValidators; readonly level: Fraction },
): void {
  const trusted = trust && tally(block, trust.validators, trust.level);
  if (trusted && trusted.power <= trusted.threshold) {
    fail(
      tendermintErrors.NOT_ENOUGH_TRUST,
      `trusted validators signed with power ${trusted.power}, and more than ${trusted.threshold} is needed; ` +
        'verify a header in between first',
    );
  }
  const own = tally(block, block.validators, TWO_THIRDS);
  if (own.power <= own.threshold) {
    fail(
      tendermintErrors.NOT_ENOUGH_POWER,
      `validators signed with power ${own.power}, and more than ${own.threshold} is needed`,
    );
  }
  verifySlots(gas, block, [...new Set([...own.slots, ...(trusted?.slots ?? [])])]);
}
