// The process in which candidates run. It answers one request at a time, and is replaced if it faults or dies.
import { ChainError, NodeFault } from '../../../runtime/codec/errors.ts';
import { paced } from '../pacer.js';
import {
  deployProgram,
  LOOP_GAS,
  measureHonest,
  openChain,
  sampleMethod,
  SAMPLERS,
  settle,
} from '../time-per-gas.js';
import { bodyOf } from './syntax.js';

const GLANCE = { gas: 30_000, setupGas: 1_500_000 };
/** A child may take this many times its parent's gas. Many never end, and would take all that they were given. */
const GROWTH = 4;
const EXAMINATION = { gas: 120_000, setupGas: 2_000_000 };

const chain = await openChain(process.argv[2]);

/** Says which candidate is about to run, in case this process does not live to tell. */
const announce = (index) => new Promise((resolve) => process.send({ running: index }, resolve));

/** A new isolate takes longer than a glance, so a batch shares one module. A batch that is refused is halved. */
async function glance(candidates, offset) {
  const methods = candidates.map((each, index) => `m${index}(ctx) { ${paced(bodyOf(each))} }`);
  const code = `import * as sdk from 'portcullis/sdk'; export default { execute: { idle() {}, ${methods.join(',\n')} } };`;
  let module;
  try {
    await announce(undefined);
    module = await deployProgram(chain, code);
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    if (candidates.length === 1) return [{ stage: 'upload' }];
    const half = candidates.length >> 1;
    const first = await glance(candidates.slice(0, half), offset);
    return [...first, ...(await glance(candidates.slice(half), offset + half))];
  }
  // Each call pays to load the whole batch.
  const loading = Number((await module.execute('idle')).gasUsed);
  const samples = [];
  for (const [index, { parentGas = Infinity }] of candidates.entries()) {
    await announce(offset + index);
    const setupGas = loading + Math.min(GLANCE.setupGas, GROWTH * parentGas);
    const sample = await sampleMethod(module, `m${index}`, { ...GLANCE, setupGas });
    // In so short a loop, compiling it would count for too much.
    samples.push(
      sample.time === sample.loop ? { ...sample, time: Math.min(sample.loop, sample.warmLoop) } : sample,
    );
  }
  return samples;
}

/** The quicker of two runs in a module of its own, since noise only adds time. One under `least` is enough. */
async function examine(candidate, gas, least = 0) {
  const sampler = await SAMPLERS.call(chain, { ...gas, body: bodyOf(candidate) });
  const first = await sampler();
  if (!(first.time > least)) return first;
  await settle();
  const second = await sampler();
  return second.time < first.time ? second : first;
}

const REQUESTS = {
  honest: async () => (await measureHonest(chain)).usual,
  glance: (candidates) => glance(candidates, 0),
  examine: ({ candidate, least }) => examine(candidate, EXAMINATION, least),
  certify: (candidate) => examine(candidate, { gas: LOOP_GAS }),
};

process.on('message', async ({ request, argument }) => {
  try {
    process.send({ answer: await REQUESTS[request](argument) });
  } catch (error) {
    if (!(error instanceof NodeFault)) throw error;
    process.send({ fault: `NodeFault: ${error.message}` });
  }
});
process.on('disconnect', () =>
  chain
    .close()
    .then(settle)
    .finally(() => process.exit()),
);
process.send({ answer: 'ready' });
