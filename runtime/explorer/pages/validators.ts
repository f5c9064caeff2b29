import { toBase64, upperHex } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import { queries } from '../../codec/queries.ts';
import type { Answers } from '../answers.ts';
import type { Chain } from '../chain.ts';

const ADDRESS_BYTES = 20;

/** The strongest first. A chain has few enough for one page. */
export async function validators(chain: Chain): Promise<Answers['validators']> {
  const { validators: all } = await chain.query(queries.chain.Validators, {});
  const blocks = await chain.latestBlocks();
  // The latest block's commit is whatever this node has seen so far. That of the one before is on the chain.
  const signedHeight = blocks[1]?.height;
  const signers = signedHeight === undefined ? [] : await chain.signersOf(signedHeight);
  const total = all.reduce((sum, { power }) => sum + power, 0n);
  return {
    totalPower: String(total),
    signedHeight,
    blocksCounted: blocks.length,
    validators: all
      .toSorted((left, right) => Number(right.power - left.power))
      .map(({ publicKey, power }) => {
        const address = upperHex(sha256(publicKey).subarray(0, ADDRESS_BYTES));
        return {
          address,
          publicKey: toBase64(publicKey),
          power: String(power),
          share: Number(power) / Number(total),
          hasSigned: signers.includes(address),
          proposed: blocks.filter(({ proposer }) => proposer === address).length,
        };
      }),
  };
}
