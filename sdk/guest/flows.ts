// All that every realm has of flows. The rest is in the bundle of a module that has some.
import { FLOW_RUNNER, type FlowHost, type FlowRunner } from '../contract/flows.ts';
import { Operation } from '../contract/protocol.ts';
import { ask } from './host.ts';

export const flowHost: FlowHost = {
  step: (kind, label) => ask(Operation.flowStep, kind, label),
  fail: (code, message) => ask(Operation.flowFail, code, message),
  wait: (awaited) => ask(Operation.flowWait, awaited),
  send: (channel, packet) => ask(Operation.flowSend, channel, packet),
};

export const runnerOf = (definition: object): FlowRunner | undefined =>
  (definition as Record<string, FlowRunner>)[FLOW_RUNNER];
