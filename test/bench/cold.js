// Calls that find no isolate, one after another with no rest, beside a bare new isolate and context.
import ivm from 'isolated-vm';
import { TestChain } from 'portcullis/testing';
import { moduleOf } from './program.js';
import { executor } from './sides/portcullis.js';

/** Far more than the host keeps compiled, so each call compiles its module again. */
const NUMBERS = Array.from({ length: 20 }, (_, number) => number);
/** These come before the clock starts. They use up what was made ready during the other side's turn. */
const UNTIMED = NUMBERS.slice(-4);

const wallClock = () => performance.now() * 1000;
/** Of all threads. */
function processorClock() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

function backToBack(clock, work) {
  return () => {
    UNTIMED.forEach(work);
    const start = clock();
    const answer = NUMBERS.map(work);
    return { microseconds: (clock() - start) / NUMBERS.length, answer };
  };
}

/** Each call starts an isolate and disposes of it, as the peer does. */
async function coldCalls(engine, clock) {
  const chain = await TestChain.create({ engine, freshIsolates: true });
  for (const number of NUMBERS)
    await chain.deploy({ name: `module-${number}`, code: moduleOf(`return ${number};`) });
  const prepare = executor(chain);
  const calls = NUMBERS.map((number) => prepare(`module-${number}`, 'run'));
  return { sample: backToBack(clock, (number) => calls[number]().value), close: () => chain.close() };
}

/** It runs nothing, so it has no answer of its own. */
function bareStart(number) {
  const isolate = new ivm.Isolate();
  isolate.createContextSync();
  isolate.dispose();
  return number;
}

const row = (name, engine, clock, target) => ({
  name,
  peer: 'bare isolated-vm',
  target,
  warmUps: 3,
  rounds: 15,
  ours: () => coldCalls(engine, clock),
  theirs: () => ({ sample: backToBack(clock, bareStart) }),
  expected: () => NUMBERS,
});

export default [
  row('cold-isolated-vm', 'jit', wallClock, 0.35),
  row('interpreter-cold-isolated-vm', 'interpreter', wallClock, 0.35),
  row('cold-processor-time', 'jit', processorClock),
  row('interpreter-cold-processor-time', 'interpreter', processorClock),
];
