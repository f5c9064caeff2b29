// Has the next isolate started on another core while this one is used. A spare is the same as an isolate that is started on
// the spot, which is what happens whenever there is none, so no result and no price depends on one.
import { availableParallelism } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { FreshIsolate, type Contents } from './fresh-isolate.ts';

/** Two engines have two realms each, and the interpreter's images are built in one more. */
const MAX_KINDS = 5;
/** In milliseconds. A spare takes a few. */
const LONGEST_WAIT = 5000;
/** A worker can be ended at any moment, and isolated-vm's threads would then write to what it has freed. */
const HAS_SPARES = isMainThread && availableParallelism() > 1;

interface Kind {
  readonly contents: Contents;
  spare?: FreshIsolate;
}

/** The contents that have been asked for, in the order of their first use. */
const kinds: Kind[] = [];

const isSame = (left: Contents, right: Contents): boolean =>
  left.start === right.start &&
  left.binary === right.binary &&
  left.image === right.image &&
  left.scripts.length === right.scripts.length &&
  left.scripts.every(({ code }, index) => code === right.scripts[index]?.code);

function drop({ spare }: Kind): void {
  spare?.waitUntilReady(LONGEST_WAIT);
  spare?.dispose();
}

/**
 * `process.exit` takes V8 apart under a thread that is still in it. No spare is disposed of, since the thread that started
 * it may be the last to let go, and would then enter V8 again to free it.
 */
function waitForThreads(): void {
  for (const { spare } of kinds) spare?.waitUntilReady(LONGEST_WAIT);
}

function create(contents: Contents, start: (fresh: FreshIsolate) => void): FreshIsolate {
  const fresh = new FreshIsolate(contents);
  try {
    start(fresh);
    return fresh;
  } catch (error) {
    fresh.dispose();
    throw error;
  }
}

/** Contents get a spare from their second use on. The next is begun first, so that this one has that long to get ready. */
function exchangeSpare(contents: Contents): FreshIsolate | undefined {
  const kind = kinds.find((each) => isSame(each.contents, contents));
  if (kind === undefined) {
    if (kinds.length === 0) process.once('exit', waitForThreads);
    if (kinds.push({ contents }) > MAX_KINDS) drop(kinds.shift() as Kind);
    return undefined;
  }
  const { spare } = kind;
  kind.spare = create(contents, (fresh) => fresh.startInBackground());
  return spare;
}

/** A started isolate that nobody else has had. `timeout` is in milliseconds, for each script. */
export function takeIsolate(contents: Contents, timeout: number): FreshIsolate {
  const spare = HAS_SPARES ? exchangeSpare(contents) : undefined;
  if (spare?.waitUntilReady(timeout)) return spare;
  spare?.dispose();
  return create(contents, (fresh) => fresh.start(timeout));
}
