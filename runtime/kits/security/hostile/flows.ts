// Modules that bring a flow library of their own, and so make the host's flow calls as they please.
import { FLOW_RUNNER } from '../../../../sdk/contract/flows.ts';
import { makeModules } from './program.ts';

/** Each body is every call of the flow `run`, with the host's calls in `host`. A step's error ends it. */
const hostileFlows = makeModules(
  (body) => `export default Object.defineProperty({ flows: { *run() {} } }, '${FLOW_RUNNER}', {
    value(ctx, host, name, [start, args, log]) {
      if (log.at(-1)?.[1] === 'error') throw new Error(log.at(-1)[2].message);
      ${body}
    },
  });`,
);

const STEP = `host.step('step', '');`;

export const IN_FLOWS = [
  ...hostileFlows('forging', ['NOT_PERMITTED'], {
    'two steps of a flow in one call': `${STEP} ${STEP}`,
    'a wait outside a step': `host.wait({ deadline: 1n });`,
    'two waits in one step': `${STEP} host.wait({ deadline: 1n }); host.wait({ deadline: 2n });`,
    'a flow started by its own step': [`${STEP} ctx.call(ctx.self.name, 'run');`, 'REENTRY'],
    "a wait for another's packet": [
      `${STEP} host.wait({ packet: 'victim/channel-0/1' });`,
      'INVALID_ARGUMENT',
    ],
    'a packet of a flow without a channel': [
      `${STEP} host.send({}, { data: new Uint8Array(1) });`,
      'BAD_HANDLE',
    ],
  }),
  ...hostileFlows('smuggling', ['BAD_HANDLE'], {
    "into a flow's log": `${STEP} return ctx.call('victim', 'lend');`,
    'into an answer': `ctx.answer('victim', 'key', ctx.call('victim', 'lend'));`,
  }),
  ...hostileFlows('exhaustion', ['OUT_OF_GAS', 'LIMIT'], {
    'a flow that ignores its limit': `try { ${STEP} } catch {}`,
    'flows that start one another': `${STEP} ctx.after(ctx.self.name, 'run');`,
  }),
];
