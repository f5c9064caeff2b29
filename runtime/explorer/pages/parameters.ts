// What the authority has set, and what it has planned.
import { queries } from '../../codec/queries.ts';
import { DEPLOYER_KINDS } from '../../codec/schemas/module.ts';
import type { Answers, Block, Upgrade } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { clip } from '../text.ts';
import { minimumGasPrice } from './wallet.ts';

/** The mean over these blocks, which come newest first. The first block has the time of the genesis, which may be long past. */
function secondsPerBlock(blocks: readonly Block[]): number | undefined {
  const times = blocks.filter(({ height }) => height !== '1').map(({ time }) => Date.parse(time) / 1000);
  return times.length < 2 ? undefined : (Math.max(...times) - Math.min(...times)) / (times.length - 1);
}

async function plannedUpgrade(chain: Chain): Promise<Upgrade | undefined> {
  const { plan } = await chain.query(queries.upgrade.CurrentPlan, {});
  if (plan === undefined) return undefined;
  const ahead = plan.height - BigInt((await chain.status()).height);
  const blocksLeft = ahead > 0n ? ahead : 0n;
  const pace = secondsPerBlock(await chain.latestBlocks());
  return {
    name: clip(plan.name),
    height: String(plan.height),
    info: clip(plan.info),
    blocksLeft: String(blocksLeft),
    secondsLeft: pace && pace * Number(blocksLeft),
  };
}

export async function parameters(chain: Chain): Promise<Answers['parameters']> {
  const { params } = await chain.query(queries.chain.Params, {});
  const { policy } = await chain.query(queries.module.Policy, {});
  const { evidence, ...plain } = params;
  return {
    ...plain,
    unbondingSeconds: Number(params.unbondingSeconds),
    maxBlockGas: String(params.maxBlockGas),
    maxBlockBytes: Number(params.maxBlockBytes),
    evidence: evidence && {
      blocks: String(evidence.maxAgeNumBlocks),
      seconds: Number(evidence.maxAgeDuration?.seconds ?? 0),
    },
    minimumGasPrice: await minimumGasPrice(chain),
    deployers: DEPLOYER_KINDS[policy.deployers] ?? 'unknown',
    deployerAddresses: policy.addresses,
    jitAddresses: policy.jit?.addresses ?? [],
    upgrade: await plannedUpgrade(chain),
  };
}
