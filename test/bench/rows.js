import calls from './calls.js';
import chain from './chain.js';
import cold from './cold.js';
import compute from './compute.js';
import header from './header.js';
import packets from './packets.js';
import queryFlood from './query-flood.js';
import scaleFlows from './scale-flows.js';
import scaleInstances from './scale-instances.js';
import scaleKeys from './scale-keys.js';
import scaleModules from './scale-modules.js';
import scaleOperations from './scale-operations.js';
import scaleSchedule from './scale-schedule.js';
import testKit from './test-kit.js';
import throughput from './throughput.js';

/** What runs when no row is named. */
export const USUAL_ROWS = [
  ...calls,
  ...cold,
  ...compute,
  ...packets,
  ...header,
  ...chain,
  ...throughput,
  ...queryFlood,
  ...testKit,
];
/** These fill large states first, which takes minutes. */
export const SCALE_ROWS = [
  ...scaleKeys,
  ...scaleFlows,
  ...scaleSchedule,
  ...scaleInstances,
  ...scaleModules,
  ...scaleOperations,
];
export const ROWS = [...USUAL_ROWS, ...SCALE_ROWS];
