// A CometBFT whose application got other results than the network's stops following it, and still answers RPC as if
// all were well. The block that it would not take stays in its consensus state, with the votes for it.
import { fromBase64, upperHex } from '../../codec/bytes.ts';
import { ExecTxResult, type ResponseInfo } from '../../codec/schemas/abci.ts';
import { resultsHash } from '../blocks/producer.ts';
import { callRpc, type FoundTransaction, type RpcTransport } from '../rpc/client.ts';

/** A vote is given as text, with this many of the first digits of its block's hash. */
const FINGERPRINT_DIGITS = 12;

interface Summary {
  proposal_block_hash: string;
  /** For each round, a vote of each validator, in the order of the set. */
  height_vote_set: { prevotes: string[]; precommits: string[] }[];
}

interface Dump {
  validators: { validators: { voting_power: string }[] };
  proposal_block: { header: { height: string; app_hash: string; last_results_hash: string } } | null;
}

/** The places in the set of those who have voted for the proposed block. */
function supporters({ proposal_block_hash: hash, height_vote_set: rounds }: Summary): Set<number> {
  const mark = `) ${hash.slice(0, FINGERPRINT_DIGITS)} `;
  const lists = hash === '' ? [] : rounds.flatMap(({ prevotes, precommits }) => [prevotes, precommits]);
  return new Set(
    lists.flatMap((votes) => votes.flatMap((vote, index) => (vote.includes(mark) ? [index] : []))),
  );
}

/** Undefined if CometBFT has not kept the results. */
async function ownResultsHash(transport: RpcTransport, height: bigint): Promise<string | undefined> {
  const answer = await callRpc<{ txs_results: FoundTransaction['tx_result'][] | null }>(
    transport,
    'block_results',
    {
      height: String(height),
    },
  ).catch(() => undefined);
  const results = (answer?.txs_results ?? []).map(({ code, data, gas_wanted, gas_used }) =>
    ExecTxResult.create({
      code,
      data: fromBase64(data ?? ''),
      gasWanted: BigInt(gas_wanted),
      gasUsed: BigInt(gas_used),
    }),
  );
  return answer && upperHex(resultsHash(results));
}

/** Says how the next block's header differs from the application's last commit, if an honest validator backs it. */
export async function findDisagreement(
  transport: RpcTransport,
  { lastBlockHeight: height, lastBlockAppHash }: Pick<ResponseInfo, 'lastBlockHeight' | 'lastBlockAppHash'>,
): Promise<string | undefined> {
  const ask = async <State>(method: string): Promise<State> =>
    (await callRpc<{ round_state: State }>(transport, method, {})).round_state;
  const voters = supporters(await ask<Summary>('consensus_state'));
  if (voters.size === 0) return undefined;
  const { validators, proposal_block: block } = await ask<Dump>('dump_consensus_state');
  if (block?.header.height !== String(height + 1n)) return undefined;
  let [backing, total] = [0n, 0n];
  for (const [index, { voting_power: power }] of validators.validators.entries()) {
    total += BigInt(power);
    if (voters.has(index)) backing += BigInt(power);
  }
  // Any one proposer can put what it likes in a header.
  if (backing * 3n <= total) return undefined;
  const hashes = [
    ['app hash', upperHex(lastBlockAppHash), block.header.app_hash],
    [
      'hash of the codes, data and gas',
      await ownResultsHash(transport, height),
      block.header.last_results_hash,
    ],
  ];
  const [what, ours, theirs] = hashes.find(([, own, other]) => own !== undefined && own !== other) ?? [];
  return what && `for block ${height} this node's ${what} is ${ours}, and validators vote for ${theirs}`;
}
