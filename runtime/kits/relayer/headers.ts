import { toHex } from '../../codec/bytes.ts';
import type { ClientState, Header } from '../../codec/schemas/tendermint-client.ts';
import { BlockIDFlag, type SignedHeader, type ValidatorSet } from '../../codec/schemas/tendermint.ts';
import type { RelayedChain } from './chain.ts';

type Trust = Pick<ClientState, 'latestHeight' | 'trustLevel'>;

function isVouchedFor(
  { commit }: SignedHeader,
  { validators }: ValidatorSet,
  level: Trust['trustLevel'],
): boolean {
  const signers = new Set(
    commit?.signatures
      .filter(({ blockIdFlag }) => blockIdFlag === BlockIDFlag.values.BLOCK_ID_FLAG_COMMIT)
      .map(({ validatorAddress }) => toHex(validatorAddress)),
  );
  let [signed, total] = [0n, 0n];
  for (const { address, votingPower } of validators) {
    total += votingPower;
    if (signers.has(toHex(address))) signed += votingPower;
  }
  return signed * level.denominator > total * level.numerator;
}

/** What takes a client of `chain` to `height`: one header, or more if too many of its validators have left since. */
export async function headersTo(chain: RelayedChain, trust: Trust, height: bigint): Promise<Header[]> {
  const { latestHeight: trustedHeight, trustLevel } = trust;
  const from = trustedHeight.revisionHeight;
  const signedHeader = await chain.signedHeader(height);
  const trustedValidators = await chain.validators(from + 1n);
  if (height <= from + 1n || isVouchedFor(signedHeader, trustedValidators, trustLevel))
    return [{ signedHeader, validatorSet: await chain.validators(height), trustedHeight, trustedValidators }];
  const middle = (from + height) / 2n;
  const later = { trustLevel, latestHeight: { ...trustedHeight, revisionHeight: middle } };
  return [...(await headersTo(chain, trust, middle)), ...(await headersTo(chain, later, height))];
}
