// What a unit of gas costs in processor time, and the bounds on that. See docs/internals/time-per-gas.md.
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, TestChain } from 'portcullis/testing';
import { ChainError } from '../../runtime/codec/errors.ts';
import { FLOWING } from './flow-programs.js';
import { HONEST } from './gas-programs.js';
import { summarise } from './measure.js';
import { pace, paced, processorClock } from './pacer.js';
import { asProgram, asSource, HELPER, moduleOf } from './program.js';

export { HELPER, moduleOf };

/** No program may take over this many times its engine's honest median. */
export const MAX_RATIOS = { interpreter: 3, jit: 10 };
export const LOOP_GAS = 1_000_000;
export const SETUP_GAS = 3_000_000;
/** The last passes overshoot, and one pass may be long. */
const LOOP_HEADROOM = 3;
/** The time of a call with less gas is mostly that of the block around it. */
const LEAST_GAS = 100_000;
const SOURCE_GAS = 1_000_000_000n;
const COLD_MODULES = 4;
export const ROUNDS = 3;
const WARM_UPS = 2;
const IDLE = { milliseconds: 30, nanoseconds: 2e6, tries: 200 };

/**
 * @typedef {object} Sample
 * @property {number} [time] Nanoseconds for a gas: of the loop or of the whole call, whichever is more.
 * @property {number} [loop] The first of those.
 * @property {number} [warmLoop] That of the loop's last stretch, by when its code has been compiled.
 * @property {number} [gas] Of the whole call.
 * @property {{ code: string, message: string }} [error]
 * @property {'upload' | 'set-up' | 'loop' | 'done'} stage How far it came.
 * @property {number} [passes] Those that finished.
 */

/** A chain with all that the programs use, on which every module runs on `engine`. */
export async function openChain(engine, directory) {
  const chain = await TestChain.create({ chainId: 'a-1', engine, directory, onLog() {} });
  const far = await TestChain.create({ chainId: 'b-1', engine });
  chain.closeAlong(far);
  for (const each of [chain, far]) await each.deploy({ name: 'helper', code: HELPER });
  await chain.deploy({ name: 'flowing', source: FLOWING });
  await (await connect(chain, far)).openChannel({ portA: 'helper', portB: 'helper' });
  await connect(chain, far, { version: 2 });
  return chain;
}

let serial = 0;
export const deployProgram = (chain, code) =>
  chain.deploy({ name: `program-${serial++}`, code, funds: '1stake', gasLimit: SOURCE_GAS });

/** Deploys a program as it is written, with its callee. */
export async function deployWhole(chain, { body, top = '', callee }) {
  const called = callee && (await deployProgram(chain, moduleOf(callee.body, callee.top)));
  return deployProgram(chain, moduleOf(body, called ? `const callee = '${called.name}'; ${top}` : top));
}

/** In nanoseconds, with the block's commit. */
export async function processorTime(work) {
  const start = processorClock();
  const result = await work();
  return { time: processorClock() - start, result };
}

/** Waits for V8's other threads, so that what they do for one program is not put down to the next. */
export async function settle() {
  for (let tries = 0; tries < IDLE.tries; tries++)
    if ((await processorTime(() => sleep(IDLE.milliseconds))).time < IDLE.nanoseconds) return;
}

const between = (from, to) => (to.time - from.time) / (to.gas - from.gas);

/** Runs a deployed, paced method once. A NodeFault is thrown. @returns {Promise<Sample>} */
export async function sampleMethod(module, method, { gas = LOOP_GAS, setupGas = SETUP_GAS }) {
  const gasLimit = BigInt(setupGas + LOOP_HEADROOM * gas);
  const { result, pacer, end } = await pace(module.name, gas, () =>
    module.execute(method, undefined, { gasLimit }),
  );
  const { error } = result;
  if (pacer === undefined) return { stage: 'set-up', error };
  const { start, marks, isSatisfied } = pacer;
  const [first, last] = [marks[0], marks.at(-1)];
  // Gas is charged before the work, so a pass that did not finish could flatter the loop.
  const isLoopTimed = isSatisfied || (first !== undefined && last.gas - first.gas >= LEAST_GAS);
  const loop = isLoopTimed ? between(first, last) : 0;
  const whole = end.gas - start.gas >= LEAST_GAS ? between(start, end) : 0;
  return {
    time: Math.max(loop, whole) || undefined,
    loop,
    warmLoop: isLoopTimed && marks.length > 3 ? between(marks.at(-3), last) : loop,
    gas: end.gas - start.gas,
    stage: first === undefined ? 'set-up' : isSatisfied ? 'done' : 'loop',
    passes: last?.passes,
    error,
  };
}

/** Gives the sampler that `deploy` makes, or one that tells of the refusal. */
async function unlessRefused(deploy) {
  try {
    return await deploy();
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    return async () => ({ stage: 'upload', error });
  }
}

async function sampleTransaction(transact) {
  const { time, result } = await processorTime(transact);
  const { gasUsed, error } = result;
  return { time: time / Number(gasUsed), stage: error ? 'upload' : 'done', error };
}

/** Each gives a function that takes one more sample. */
export const SAMPLERS = {
  call: (chain, given) =>
    unlessRefused(async () => {
      const program = asProgram(given);
      const module = await deployWhole(chain, { ...program, body: paced(program.body) });
      return () => sampleMethod(module, 'run', program);
    }),

  /** No two sources are alike, here and below, so that none is found in a cache. */
  async upload(chain, source) {
    const module = await deployProgram(chain, moduleOf(''));
    return () => {
      const code = moduleOf(serial++, asSource(source).top);
      return sampleTransaction(() => module.upgrade({ code, gasLimit: SOURCE_GAS }));
    };
  },

  /** One transaction calls several modules, none of which has an isolate or compiled code. */
  'cold load': (chain, source) =>
    unlessRefused(async () => {
      const names = [];
      while (names.length < COLD_MODULES)
        names.push((await deployProgram(chain, moduleOf(serial++, asSource(source).top))).name);
      const caller = await deployProgram(
        chain,
        moduleOf(`for (const name of ${JSON.stringify(names)}) ctx.call(name, 'run');`),
      );
      return async () => {
        await chain.restart();
        return sampleTransaction(() => caller.execute('run', undefined, { gasLimit: SOURCE_GAS }));
      };
    }),
};

/** How a program says that it ends on an engine. */
export function declarationOf({ ends, endsInLoop }, engine) {
  return { code: endsInLoop?.[engine] ?? ends?.[engine], isInLoop: endsInLoop?.[engine] !== undefined };
}

/** Why a sample does not count, if it does not. */
function objectionTo({ time, stage, passes, error }, { code, isInLoop }) {
  if (stage === 'done' && error === undefined)
    return code === undefined ? undefined : `it is declared to end with ${code}, and did not`;
  const how = error === undefined ? 'by returning' : `with ${error.code} (${error.message.split('\n')[0]})`;
  const where = { done: 'after its loop', loop: `in its loop, after ${passes} passes,` }[stage];
  const ending = `it ended ${where ?? `in its ${stage}`} ${how}`;
  if (error?.code === 'OUT_OF_GAS' && !(isInLoop && stage === 'loop'))
    return `${ending}, which measures nothing; give it more ${stage === 'loop' ? 'gas' : 'setupGas'}`;
  if (code === undefined || error?.code !== code) return `${ending}, which is not declared`;
  if (isInLoop && (stage !== 'loop' || time === undefined)) return `${ending}, before it had been timed`;
  return undefined;
}

/**
 * The median of some rounds, or the first alone if it is under `quickEnough`: noise and cold code only add time.
 * Throws if a sample does not count.
 */
export async function measure(sampler, { declared = {}, quickEnough = 0, rounds = ROUNDS } = {}) {
  const samples = [];
  while (samples.length < rounds) {
    if (samples.length > 0) await settle();
    const sample = await sampler();
    const objection = objectionTo(sample, declared);
    if (objection !== undefined) throw new Error(objection);
    if (sample.time === undefined || (samples.length === 0 && sample.time < quickEnough)) return sample;
    samples.push(sample);
  }
  return samples.toSorted((left, right) => left.time - right.time)[samples.length >> 1];
}

/**
 * The time per gas of each honest workload, and their median. Other copies of them run first, to bring the host and
 * WebAssembly to their last tiers. Those that count start as new as a hostile program does.
 */
export async function measureHonest(chain) {
  const times = {};
  for (const rounds of [WARM_UPS, ROUNDS]) {
    for (const [name, program] of Object.entries(HONEST))
      times[name] = (await measure(await SAMPLERS.call(chain, program), { rounds })).time;
    await settle();
  }
  return { times, usual: summarise(Object.values(times)).median };
}
