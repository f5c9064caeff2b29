// The parameters that the consensus engine holds too.
import type { Input } from '../../codec/protobuf.ts';
import { ConsensusParams } from '../../codec/schemas/abci.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { LARGEST_BLOCK_BYTES } from '../transactions/limits.ts';

/** What a new genesis file has. They stand in where the engine does not tell its own. */
export const DEFAULT_ENGINE_PARAMS = {
  block: { maxBytes: 8_388_608n, maxGas: -1n },
  evidence: {
    maxAgeNumBlocks: 100_000n,
    maxAgeDuration: { seconds: 172_800n, nanos: 0 },
    maxBytes: 1_048_576n,
  },
} as const;

export function fromEngine(given: Input<ConsensusParams> = {}): Pick<Params, 'maxBlockBytes' | 'evidence'> {
  const { block = DEFAULT_ENGINE_PARAMS.block, evidence = DEFAULT_ENGINE_PARAMS.evidence } =
    ConsensusParams.create(given);
  return { maxBlockBytes: block.maxBytes === -1n ? LARGEST_BLOCK_BYTES : block.maxBytes, evidence };
}

/** Undefined if a block changed none of them. */
export function consensusChanges(before: Params, after: Params): ConsensusParams | undefined {
  const block = { maxBytes: after.maxBlockBytes, maxGas: after.maxBlockGas };
  // A migration states them all, so that the engine and the state agree from then on.
  if (before.format !== after.format)
    return ConsensusParams.create({
      block,
      evidence: after.evidence,
      version: { app: BigInt(after.format) },
    });
  const isSame = before.maxBlockBytes === after.maxBlockBytes && before.maxBlockGas === after.maxBlockGas;
  return isSame ? undefined : ConsensusParams.create({ block });
}
