// The cost of crossing into a module and back out.
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { counted } from './measure.js';
import { cosmwasm } from './sides/cosmwasm.js';
import { bareIsolate } from './sides/isolate.js';
import { deployFixture, portcullis } from './sides/portcullis.js';
import { xsnap } from './sides/xsnap.js';

const TEXT = 'x'.repeat(200);
const READS = 1000;
const EMPTY = { fixture: 'calls', method: 'empty', argument: TEXT };
const READ = { fixture: 'calls', method: 'read', argument: READS };

const [FROM, TO] = [0, 1].map((label) => testAccount(label).address);
const SUPPLY = 10n ** 18n;
const AMOUNT = 25n;
const CALLS_PER_SAMPLE = 500;
const CONTRACT = { sender: FROM, supply: SUPPLY, count: CALLS_PER_SAMPLE };

const emptyCall = (engine) => ({ ours: () => portcullis({ ...EMPTY, engine }), expected: () => TEXT.length });
const emptyContract = () => cosmwasm({ ...CONTRACT, message: { empty: TEXT }, read: ({ value }) => value });
const reads = { ours: () => portcullis(READ), expected: () => (READS * (READS - 1)) / 2 };

/** Without what the chain adds to an event to say where it came from. */
const readMove = (value, events) => ({
  balances: value.map(BigInt),
  events: events.map(({ attributes }) =>
    Object.fromEntries(
      attributes.filter(({ key }) => key !== '_module').map(({ key, value }) => [key, value]),
    ),
  ),
});

const tokenMove = (engine) => ({
  async ours() {
    const work = { fixture: 'token', method: 'move', argument: { to: TO, amount: AMOUNT }, engine };
    const { call, close } = await deployFixture(work, { supply: SUPPLY });
    const moves = counted(call, CALLS_PER_SAMPLE);
    function sample() {
      const { microseconds, answer } = moves();
      return { microseconds, answer: readMove(answer.value, answer.context.events) };
    }
    return { sample, close };
  },
  theirs: () =>
    cosmwasm({
      ...CONTRACT,
      message: { move: { to: TO, amount: String(AMOUNT) } },
      read: ({ value, events }) => readMove(value, events),
    }),
  expected(round) {
    const moved = AMOUNT * BigInt((round + 1) * CALLS_PER_SAMPLE);
    return { balances: [SUPPLY - moved, moved], events: [{ from: FROM, to: TO, amount: String(AMOUNT) }] };
  },
});

export default [
  { name: 'call-xsnap', peer: 'xsnap', target: 10, ...emptyCall('jit'), theirs: () => xsnap(EMPTY) },
  {
    name: 'call-cosmwasm',
    peer: 'cosmwasm-vm',
    target: 18,
    ...emptyCall('jit'),
    theirs: emptyContract,
  },
  { name: 'hostcall-xsnap', peer: 'xsnap', target: 14, ...reads, theirs: () => xsnap(READ) },
  { name: 'token-cosmwasm', peer: 'cosmwasm-vm', target: 4, ...tokenMove('jit') },
  {
    name: 'interpreter-call-cosmwasm',
    peer: 'cosmwasm-vm',
    target: 5,
    ...emptyCall('interpreter'),
    theirs: emptyContract,
  },
  { name: 'interpreter-token-cosmwasm', peer: 'cosmwasm-vm', target: 1.5, ...tokenMove('interpreter') },
  {
    name: 'call-isolated-vm',
    peer: 'bare isolated-vm',
    ...emptyCall('jit'),
    theirs: () => bareIsolate(EMPTY),
  },
  {
    name: 'read-isolated-vm',
    peer: 'bare isolated-vm',
    ...reads,
    operations: READS,
    theirs: () => bareIsolate(READ),
  },
];
