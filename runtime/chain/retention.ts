// How many of its blocks the consensus engine may forget. It is each node's own choice, and outside the app hash.
import { concatBytes, fromUint64Bytes, toUint64Bytes } from '../codec/bytes.ts';
import type { Params } from '../codec/schemas/chain.ts';
import { toNanoseconds } from '../codec/time.ts';
import type { MultiStore } from '../store/multistore.ts';
import type { Settings } from './options.ts';
import { readParams, readTime } from './params/params.ts';
import type { SnapshotArchive } from './snapshots/archive.ts';

/** Old states may be pruned, so the times of a few past blocks are saved with each new one. */
const MARKS = 'blockTimes';
/** So at most an eighth more is kept than evidence needs. */
const MARKS_PER_AGE = 8n;
const MARK_BYTES = 16;

interface Mark {
  readonly height: bigint;
  readonly time: bigint;
}

function readMarks(store: MultiStore): Mark[] {
  const bytes = store.getMetadata(MARKS) ?? new Uint8Array();
  const numberAt = (offset: number): bigint =>
    fromUint64Bytes(bytes.subarray(offset, offset + MARK_BYTES / 2));
  return Array.from({ length: bytes.length / MARK_BYTES }, (_, index) => ({
    height: numberAt(index * MARK_BYTES),
    time: numberAt(index * MARK_BYTES + MARK_BYTES / 2),
  }));
}

function lowest(...heights: bigint[]): bigint {
  const height = heights.reduce((least, next) => (next < least ? next : least));
  return height > 0n ? height : 0n;
}

/** No evidence can be from below this. To CometBFT it has expired only once it is too old in both blocks and time. */
function evidenceHeight(store: MultiStore, { evidence }: Params, block: Mark): bigint {
  if (evidence === undefined) return 0n;
  const age = toNanoseconds(evidence.maxAgeDuration);
  const earlier = readMarks(store);
  const last = earlier.at(-1);
  const expired = earlier.findLastIndex(({ time }) => block.time - time > age);
  if (last === undefined || block.time - last.time >= age / MARKS_PER_AGE) {
    const marks = [...earlier.slice(Math.max(expired, 0)), block];
    store.setMetadata(
      MARKS,
      concatBytes(...marks.flatMap(({ height, time }) => [height, time].map(toUint64Bytes))),
    );
  }
  return lowest(earlier[expired]?.height ?? 0n, block.height - evidence.maxAgeNumBlocks);
}

/** The lowest block to keep, or zero for all. Call it before the working state is committed as `height`. */
export function retainHeight(
  store: MultiStore,
  height: bigint,
  { keepBlocks, snapshotInterval, snapshotsKept }: Settings,
  archive: SnapshotArchive | undefined,
): bigint {
  if (keepBlocks === 0) return 0n;
  const state = store.working();
  return lowest(
    height + 1n - BigInt(keepBlocks),
    evidenceHeight(store, readParams(state), { height, time: readTime(state) }),
    // A node that restores a snapshot needs every block from there on. The first covers one that is being written.
    height - BigInt(snapshotInterval) * BigInt(snapshotsKept),
    BigInt(archive?.oldestHeight ?? height),
  );
}
