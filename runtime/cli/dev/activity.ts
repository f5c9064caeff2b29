// Shows what modules do on a dev node: what they log, why they fail, and where their packets go.
import { readFailure, type Failure } from '../../chain/results.ts';
import type { Input } from '../../codec/protobuf.ts';
import { queries } from '../../codec/queries.ts';
import type { Event, RequestQuery, ResponseQuery } from '../../codec/schemas/abci.ts';
import { readScheduledResult } from '../../kits/schedule.ts';
import { ApplicationProcess } from '../../node/application/process.ts';
import { serveExplorer } from '../../explorer/server.ts';
import { startDevNode } from '../../node/dev.ts';
import type { Home } from '../../node/home/home.ts';
import { readPacket } from '../../node/remote/packets.ts';
import { describeFlowEvent } from './flow-activity.ts';
import type { Reporter } from './reporter.ts';

export type DevNode = Awaited<ReturnType<typeof startDevNode>>;

/** Other queries fail all the time, for an account or a proof that is not there. */
const RUNS_MODULES = [queries.module.Call.path, queries.tx.Simulate.path];

const PACKET_STEPS = new Map([
  ['send_packet', 'sent'],
  ['recv_packet', 'received'],
  ['acknowledge_packet', 'got the ack for'],
  ['timeout_packet', 'timed out'],
]);

function describeOutcome(outcome: Failure): string[] {
  if (outcome.code === 0) return outcome.log === '' ? [] : [outcome.log];
  const { error, log } = readFailure(outcome);
  return [log, `failed: ${error.code}: ${error.message}`].filter((line) => line !== '');
}

function describePacket(event: Event): string[] {
  const step = PACKET_STEPS.get(event.type);
  const packet = step && readPacket(event)?.packet;
  if (!packet) return [];
  const { sequence, sourcePort, sourceChannel, destinationPort, destinationChannel } = packet;
  return [
    `${step} packet ${sequence}, ${sourcePort}/${sourceChannel} → ${destinationPort}/${destinationChannel}`,
  ];
}

function describeScheduled(event: Event): string[] {
  const result = readScheduledResult(event);
  if (result === undefined) return [];
  const { module, method, error } = result;
  return [`scheduled ${module}.${method} ${error ? `failed: ${error.code}: ${error.message}` : 'ran'}`];
}

export async function startObservedNode(
  home: Home,
  blockMilliseconds: number,
  reporter: Reporter,
  siblings: () => string[],
): Promise<DevNode> {
  const chainId = home.readGenesis().chain_id;
  const show = (lines: readonly string[]): void => lines.forEach((line) => reporter.activity(chainId, line));

  /** A client simulates a call before it sends it, so most failures are seen here and never reach a block. */
  class ObservedApplication extends ApplicationProcess {
    override async query(request: Input<RequestQuery>): Promise<ResponseQuery> {
      const response = await super.query(request);
      if (RUNS_MODULES.includes(request.path ?? '')) show(describeOutcome(response));
      return response;
    }
  }

  const node = await startDevNode(
    home,
    blockMilliseconds,
    () => new ObservedApplication(home),
    (sources, settings, limits) => serveExplorer(sources, settings, limits, siblings),
  );
  node.engine.on('block', ({ record, transactions }) => {
    show(
      record.response.events.flatMap((event) => [
        ...describePacket(event),
        ...describeFlowEvent(event),
        ...describeScheduled(event),
      ]),
    );
    for (const { result } of transactions)
      show([
        ...result.events.flatMap(describePacket),
        ...result.events.flatMap(describeFlowEvent),
        ...describeOutcome(result),
      ]);
  });
  return node;
}
