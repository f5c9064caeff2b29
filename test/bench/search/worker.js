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
const EXAMINATION = { gas: 200_000, setupGas: 2_000_000 };

const chain = await openChain(process.argv[2]);

/** Says which candidate is about to run, in case this process does not live to tell. */
const announce = (index) => new Promise((resolve) => process.send({ running: index }, resolve));

/** A new isolate takes longer than a glance, so a batch shares one module. A batch that is refused is halved. */
async function glance(candidates, offset) {
  const methods = candidates.map((each, index) => `m${index}(ctx) { ${paced(bodyOf(each))} }`);
  const code = `import * as sdk from 'portcullis/sdk'; export default { execute: { ${methods.join(',\n')} } };`;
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
  const samples = [];
  for (const index of candidates.keys()) {
    await announce(offset + index);
    samples.push(await sampleMethod(module, `m${index}`, GLANCE));
  }
  return samples;
}

/** The quicker of two runs in a module of its own, since noise only adds time. */
async function examine(candidate, gas) {
  const sampler = await SAMPLERS.call(chain, { ...gas, body: bodyOf(candidate) });
  const first = await sampler();
  if (first.time === undefined) return first;
  await settle();
  const second = await sampler();
  return second.time < first.time ? second : first;
}

const REQUESTS = {
  honest: async () => (await measureHonest(chain)).usual,
  glance: (candidates) => glance(candidates, 0),
  examine: (candidate) => examine(candidate, EXAMINATION),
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
process.on('disconnect', () => chain.close().finally(() => process.exit()));
process.send({ answer: 'ready' });
