// What the rows share that show whether an operation's cost stays flat as some part of the state grows tenfold. A sample
// is a synced block that does the operation many times.
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { chainOnDisk, signEach, timeBlock } from './blocks.js';
import { summarise } from './measure.js';

const SIZES = [10_000, 100_000];
export const BATCH = 100;
const WARM_UPS = 15;
/** With the warm-ups. */
export const ROUNDS = WARM_UPS + 31;
/** A tree's paths grow by a quarter, so this much still counts as flat. */
export const MAX_GROWTH = 1.5;
const FILLED_PER_BLOCK = 5000;

export const list = (length, make) => Array.from({ length }, (_, index) => make(index));

/** Takes an item from anywhere in the list, whose order it does not keep. */
export function draw(items, random) {
  const [index, last] = [random(items.length), items.pop()];
  return index === items.length ? last : items.splice(index, 1, last)[0];
}

/** A block with one transaction, which does an operation `count` times. Gives the cost of one. */
export function submit(chain, messages, count = BATCH) {
  const { microseconds, results } = timeBlock(chain, signEach(chain, [messages], { gasLimit: 10n ** 9n }));
  return { microseconds: microseconds / count, gas: Number(results[0].gasUsed) / count };
}

export function execute(chain, module, method, args, count = BATCH) {
  const sender = chain.accounts[0].address;
  return submit(chain, [MsgExecute.pack({ sender, module, method, args: encodeValue(args) })], count);
}

/** Calls `add(context, index)` at the start of blocks, to write what a module would without the time of running one. */
export function fill(chain, count, add) {
  const { extensions } = chain.application.machine;
  const { beginBlock } = extensions;
  let index = 0;
  extensions.beginBlock = (context, block) => {
    beginBlock(context, block);
    for (const end = Math.min(index + FILLED_PER_BLOCK, count); index < end; index++) add(context, index);
    context.events.length = 0;
  };
  while (index < count) timeBlock(chain, []);
  extensions.beginBlock = beginBlock;
}

/** The sizes take turns. Returns each operation's samples at each size. */
async function measure(prepare) {
  const opened = [];
  try {
    const states = [];
    for (const size of SIZES) {
      opened.push(await chainOnDisk());
      states.push(await prepare(opened.at(-1).chain, size));
    }
    const samples = Object.keys(states[0]).map((operation) => [operation, SIZES.map(() => [])]);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [operation, bySize] of samples)
        states.forEach((state, index) => bySize[index].push(state[operation]()));
    }
    return samples;
  } finally {
    await Promise.all(opened.map(({ close }) => close()));
  }
}

/** `prepare(chain, size)` fills a chain, and gives a function for each operation that takes one sample. */
export function growthRow(name, things, prepare) {
  async function report() {
    const table = {};
    for (const [operation, bySize] of await measure(prepare)) {
      for (const [figure, unit] of [
        ['microseconds', 'µs'],
        ['gas', 'gas'],
      ]) {
        const medians = bySize.map(
          (samples) => summarise(samples.slice(WARM_UPS).map((each) => each[figure])).median,
        );
        const cells = SIZES.map((size, index) => [size.toLocaleString('en'), medians[index]]);
        table[`${operation}, ${unit}`] = { ...Object.fromEntries(cells), growth: medians[1] / medians[0] };
      }
    }
    const met = Object.values(table).every(({ growth }) => growth <= MAX_GROWTH);
    return {
      title: `One operation among so many ${things}. Its cost may grow ${MAX_GROWTH} times`,
      table,
      met,
    };
  }
  return { name, report };
}
