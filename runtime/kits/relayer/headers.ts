import { toHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { ClientState, Header } from '../../codec/schemas/tendermint-client.ts';
import { BlockIDFlag, type SignedHeader, type ValidatorSet } from '../../codec/schemas/tendermint.ts';
import type { RelayedChain } from './chain.ts';

/** Anyone can make a client whose trust level is 1, which needs the header of every block. */
const MAX_HEADERS = 64;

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
  const headers: Header[] = [];
  let trustedHeight = trust.latestHeight;
  for (const goals = [height]; goals.length > 0;) {
    const [from, to] = [trustedHeight.revisionHeight, goals.at(-1) as bigint];
    const signedHeader = await chain.signedHeader(to);
    const trustedValidators = await chain.validators(from + 1n);
    if (to > from + 1n && !isVouchedFor(signedHeader, trustedValidators, trust.trustLevel)) {
      goals.push((from + to) / 2n);
      continue;
    }
    if (headers.length === MAX_HEADERS)
      fail('LIMIT', `the client would need over ${MAX_HEADERS} headers to reach height ${height}`);
    headers.push({
      signedHeader,
      validatorSet: await chain.validators(to),
      trustedHeight,
      trustedValidators,
    });
    trustedHeight = { ...trustedHeight, revisionHeight: goals.pop() as bigint };
  }
  return headers;
}
