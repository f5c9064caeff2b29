// What a home's chain has signed. Two headers of one height, or a later header that is not later in time, are evidence
// with which anyone can freeze every client of the chain.
import { existsSync } from 'node:fs';
import * as z from 'zod';
import { readTime } from '../../chain/params/params.ts';
import { STORE_NAMES } from '../../chain/stores.ts';
import { fromHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { checkShape } from '../../codec/json.ts';
import { message } from '../../codec/protobuf.ts';
import { Timestamp } from '../../codec/schemas/base.ts';
import { CanonicalVote } from '../../codec/schemas/tendermint.ts';
import { formatTime, parseTime, toNanoseconds } from '../../codec/time.ts';
import { renameDurably } from '../../store/disk/directories.ts';
import { MultiStore } from '../../store/multistore.ts';
import { BlockStore } from '../engine/block-store.ts';
import type { GenesisFile } from './genesis-file.ts';
import type { Home } from './home.ts';
import { readJson } from './layout.ts';

/** CometBFT's priv_validator_state.json. */
const SigningState = z.looseObject({
  height: z.string().regex(/^\d{1,18}$/, 'must be a whole number in a string'),
  step: z.number(),
  signbytes: z.hex().optional(),
});
type SigningState = z.output<typeof SigningState>;

const PROPOSAL_STEP = 1;
const ProposalTime = message('tendermint.types.CanonicalProposal', { timestamp: [6, Timestamp, 'required'] });

export interface Moment {
  readonly height: bigint;
  readonly time: bigint;
}
const NEVER: Moment = { height: 0n, time: 0n };

const later = (left: Moment, right: Moment): Moment => (right.height > left.height ? right : left);

function readSigningState({ paths: { signingState: path } }: Home): SigningState | undefined {
  return existsSync(path) ? checkShape(SigningState, readJson(path), path) : undefined;
}

/** A vote or a proposal is no earlier than the block that it is for. */
function lastVote(state: SigningState | undefined): Moment {
  if (state === undefined) return NEVER;
  const bytes = fromHex(state.signbytes ?? '');
  const afterLength = bytes.subarray(bytes.findIndex((byte) => byte < 0x80) + 1);
  const { timestamp } = (state.step === PROPOSAL_STEP ? ProposalTime : CanonicalVote).decode(afterLength);
  return { height: BigInt(state.height), time: toNanoseconds(timestamp) };
}

export function lastVotedHeight(home: Home): bigint {
  return lastVote(readSigningState(home)).height;
}

/** Refuses a home that is in use. The dev engine may have saved one block that the application has not. */
async function lastBlock({ paths }: Home): Promise<Moment> {
  let last = NEVER;
  if (existsSync(paths.application)) {
    const store = MultiStore.open({ directory: paths.application, stores: STORE_NAMES, cacheBytes: 0 });
    try {
      const { version } = store;
      if (version > 0) last = { height: BigInt(version), time: readTime(store.at(version)) };
    } finally {
      await store.close();
    }
  }
  if (!existsSync(paths.engine)) return last;
  const blocks = new BlockStore(paths.engine);
  try {
    const state = blocks.readState();
    return state ? later(last, { height: state.nextHeight - 1n, time: toNanoseconds(state.time) }) : last;
  } finally {
    await blocks.close();
  }
}

/** No header that this home knows of is higher or later. CometBFT signs a block before the application has it. */
export async function lastSigned(home: Home): Promise<Moment> {
  const [block, vote] = [await lastBlock(home), lastVote(readSigningState(home))];
  return vote.height > block.height && vote.time < block.time
    ? { ...vote, time: block.time }
    : later(block, vote);
}

/**
 * Takes the validator's key out of use in a stopped home, unless the chain of `genesis` would have it sign a height
 * again. Gives the signing state that must go with the key, if there is one.
 */
export async function releaseValidator(former: Home, genesis: GenesisFile): Promise<object | undefined> {
  const block = await lastBlock(former);
  const own = former.readGenesis();
  const isSameId = own.chain_id === genesis.chain_id;
  const state = isSameId ? readSigningState(former) : undefined;
  // On the very same chain the signing state is enough, but the dev engine keeps none.
  const isSameChain =
    own.initial_height === genesis.initial_height &&
    own.genesis_time === genesis.genesis_time &&
    !existsSync(former.paths.engine);
  if (isSameId && !isSameChain) {
    const { height } = later(block, lastVote(state));
    if ((BigInt(genesis.initial_height) || 1n) <= height || parseTime(genesis.genesis_time) <= block.time) {
      fail(
        'INVALID_ARGUMENT',
        `${former.directory} has signed up to height ${height} of ${own.chain_id}, and has a block of ` +
          `${formatTime(block.time)}: every validator needs a genesis whose initial_height and genesis_time ` +
          'are later, as an export of that home has',
      );
    }
  }
  renameDurably(former.paths.validatorKey, `${former.paths.validatorKey}.moved`);
  return state;
}
