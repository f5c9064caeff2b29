// A seeded mutation fuzzer for code that reads hostile bytes. Such code may throw ChainErrors and nothing else.
import { ChainError } from '../../runtime/codec/errors.ts';

const EDGE_BYTES = [0x00, 0x01, 0x20, 0x7f, 0x80, 0xc1, 0xdf, 0xfe, 0xff];
/** The largest and the overlong numbers of protobuf and MessagePack. */
const EDGE_RUNS = [
  'ffffffff0f',
  'ffffffff07',
  '8080808010',
  'ffffffffffffffffff01',
  '80808080808080808080',
  'ffffffff',
].map((digits) => Buffer.from(digits, 'hex'));
const MAX_CORPUS = 500;
const MAX_INPUT_BYTES = 64 * 1024;

/** Returns a function that gives whole numbers below its argument. */
export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

function mutate(input, corpus, random) {
  const pick = (list) => list[random(list.length)];
  const at = random(input.length + 1);
  const span = 1 + random(pick([2, 8, 64, 512]));
  const splice = (removed, added) =>
    Buffer.concat([input.subarray(0, at), Buffer.from(added), input.subarray(at + removed)]);
  const borrowed = (donor, from = random(donor.length)) => donor.subarray(from, from + span);
  return pick([
    () => splice(1, [input[at] ^ (1 << random(8))]),
    () => splice(1, [input[at] + pick([-1, 1])]),
    () => splice(1, [random(256)]),
    () => splice(random(2), [pick(EDGE_BYTES)]),
    () => splice(random(6), pick(EDGE_RUNS)),
    () => splice(span, []),
    () => splice(pick([0, span]), borrowed(pick(corpus))),
    () => splice(0, Buffer.concat(Array(1 + random(80)).fill(borrowed(input, at)))),
    () => input.subarray(0, at),
  ])();
}

/**
 * Yields mutations of `seeds` for a number of `runs` or `seconds`, and counts the errors that are thrown back into it.
 * An input that brings a new error message joins the corpus, which leads the search past the first checks.
 */
function* trials(seeds, { seed = 1, runs = Infinity, seconds = Infinity }) {
  const random = seededRandom(seed);
  const corpus = seeds.map((each) => Buffer.from(each));
  const reasons = new Set();
  const tally = { accepted: 0, refused: 0 };
  const deadline = performance.now() + seconds * 1000;
  for (let count = 0; count < runs && performance.now() < deadline; count++) {
    let input = corpus[random(random(2) ? seeds.length : corpus.length)];
    for (let rounds = 1 + random(3); rounds > 0; rounds--) input = mutate(input, corpus, random);
    input = input.subarray(0, MAX_INPUT_BYTES);
    try {
      yield input;
      tally.accepted++;
    } catch (error) {
      if (!(error instanceof ChainError)) {
        throw new Error(`seed ${seed}, run ${count}: ${error} on ${input.toString('hex')}`, { cause: error });
      }
      tally.refused++;
      const reason = error.message.replace(/".*"|[\da-f]*\d[\da-f]*/g, '');
      if (!reasons.has(reason) && corpus.length < MAX_CORPUS) corpus.push(input);
      reasons.add(reason);
    }
  }
  return { ...tally, reasons: reasons.size };
}

export function fuzz({ seeds, run }, options) {
  const inputs = trials(seeds, options);
  for (let step = inputs.next(); ;) {
    if (step.done) return step.value;
    try {
      run(step.value);
    } catch (error) {
      step = inputs.throw(error);
      continue;
    }
    step = inputs.next();
  }
}

/** For a `run` that may give a promise. */
export async function fuzzAsync({ seeds, run }, options) {
  const inputs = trials(seeds, options);
  let step = inputs.next();
  while (!step.done) {
    step = await Promise.try(run, step.value).then(
      () => inputs.next(),
      (error) => inputs.throw(error),
    );
  }
  return step.value;
}
