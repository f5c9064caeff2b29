// The entry of the flows library, which the bundler adds to a module that has `flows`, and to no other.
import type { Context } from '../context.ts';
import { FLOW_RUNNER, type FlowRunner } from '../contract/flows.ts';
import type { ModuleDefinition } from '../module.ts';
import * as actions from './actions.ts';
import { read } from './reading.ts';
import { remote } from './remote.ts';
import { Replay } from './replay.ts';
import type { Flow } from './types.ts';

const runnerOf =
  (flows: NonNullable<ModuleDefinition['flows']>): FlowRunner =>
  (ctx, host, name, [{ id, sender, funds }, args, log]) => {
    const replay = new Replay();
    let reads = 0;
    const flow: Flow = {
      id,
      sender,
      funds,
      get isCancelled() {
        return replay.isCancelled;
      },
      step: (work, label) => replay.offer(actions.step(work, label)),
      transfer: (transfer) => replay.offer(actions.transfer(transfer)),
      packet: (packet) => replay.offer(actions.packet(packet)),
      sleep: (nanoseconds, options) => replay.offer(actions.sleep(nanoseconds, options)),
      signal: (signal, options) => replay.offer(actions.signal(sender, signal, options)),
      remote: (options) => remote(replay, ctx.codec, 'remote', id, options),
      query: (options) => remote(replay, ctx.codec, 'query', id, options),
      read: (client, state, options) => read(flow, `${id}.${++reads}`, client, state, options),
      wait: (ask, label) => replay.offer(actions.wait(ask, label)),
    };
    // The host moves funds with a call, and these were moved when the flow started.
    const withFunds = (): Context => Object.create(ctx, { funds: { value: funds } }) as Context;
    return replay.run(flows[name]!(flow, args as never), log, withFunds, host);
  };

export function withFlows(definition: ModuleDefinition | undefined): unknown {
  if (definition?.flows === undefined) return definition;
  return Object.create(Object.getPrototypeOf(definition), {
    ...Object.getOwnPropertyDescriptors(definition),
    [FLOW_RUNNER]: { value: runnerOf(definition.flows) },
  });
}
