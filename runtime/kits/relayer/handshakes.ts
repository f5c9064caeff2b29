// The next step of each handshake that anyone has begun between two chains.
import { State } from '../../codec/schemas/ibc-connection.ts';
import { CLOSED, INIT, OPEN, TRYOPEN, type End } from '../../ibc/channel/ends.ts';
import { channelSteps } from './channels.ts';
import { connectionSteps } from './connections.ts';
import type { Draft, Endpoint } from './endpoint.ts';
import type { Inventory } from './inventory.ts';
import type { Job } from './jobs.ts';
import { isCounterpartyOf, type Filter, type Path, type Sides } from './paths.ts';

const { STATE_INIT, STATE_TRYOPEN, STATE_OPEN } = State.values;

/** All of a handshake's steps go under the name of the end that began it. */
export const handshakeKey = ({ chain }: Pick<Endpoint, 'chain'>, id: string): string =>
  `open ${chain.chainId} ${id}`;

function jobOf(key: string, draft: Draft, fields: Job['fields']): Job {
  const step = draft.type.name.split('.Msg').at(-1);
  return {
    key,
    action: 'take a step of a handshake',
    fields: { chain: draft.end.chain.chainId, step, ...fields },
    draft,
  };
}

/** Of the connections that `near` began. */
function connectionJobsFrom(near: Inventory, far: Inventory): Job[] {
  return near.connections.flatMap(([id, begun]) => {
    const { clientId, connectionId } = begun.counterparty;
    if (!near.isUsable(begun.clientId) || !far.isUsable(clientId)) return [];
    const [answerId, answer] =
      far.connections.find(
        ([other, end]) =>
          end.clientId === clientId &&
          end.counterparty.clientId === begun.clientId &&
          end.counterparty.connectionId === id &&
          (connectionId === '' || connectionId === other),
      ) ?? [];
    const [here, there] = [near.end(begun.clientId, id), far.end(clientId, answerId)];
    const job = (draft: Draft): Job[] => [
      jobOf(handshakeKey(here, id), draft, { from: near.chain.chainId, connection: id }),
    ];
    if (begun.state === STATE_INIT && answer === undefined)
      return job(connectionSteps.try(there, here, begun));
    if (answer?.state !== STATE_TRYOPEN) return [];
    if (begun.state === STATE_INIT) return job(connectionSteps.ack(here, there, answer));
    return begun.state === STATE_OPEN ? job(connectionSteps.confirm(there, here)) : [];
  });
}

export function connectionJobs([a, b]: Sides<Inventory>): Job[] {
  return [...connectionJobsFrom(a, b), ...connectionJobsFrom(b, a)];
}

function nextChannelStep(
  [near, far]: Sides<Endpoint>,
  begun: End,
  answer: End | undefined,
): Draft | undefined {
  if (answer === undefined) return begun.state === INIT ? channelSteps.try(far, begun) : undefined;
  if (answer.state !== TRYOPEN) return undefined;
  if (begun.state === INIT) return channelSteps.ack(near, answer);
  return begun.state === OPEN ? channelSteps.confirm(far, begun) : undefined;
}

export function openingJobs({ ends, channels }: Path, serves: Filter): Job[] {
  return (
    [
      [0, 1],
      [1, 0],
    ] as const
  ).flatMap(([near, far]) =>
    channels[near].flatMap((begun) => {
      const answer = channels[far].find(
        (end) => isCounterpartyOf(end, begun) && (begun.state === INIT || isCounterpartyOf(begun, end)),
      );
      const draft = nextChannelStep([ends[near], ends[far]], begun, answer);
      const { portId, channelId } = near === 0 ? begun : (answer ?? begun.counterparty);
      if (draft === undefined || !serves(portId, channelId)) return [];
      const fields = { from: ends[near].chain.chainId, port: begun.portId, channel: begun.channelId };
      return [jobOf(handshakeKey(ends[near], begun.channelId), draft, fields)];
    }),
  );
}

/** If one end of the channel has closed and the other has not. */
export function closingJob({ ends }: Path, channel: Sides<End>): Job | undefined {
  const [closed, other] = channel[0].state === CLOSED ? ([0, 1] as const) : ([1, 0] as const);
  if (channel[closed].state !== CLOSED || channel[other].state === CLOSED) return undefined;
  const { portId: port, channelId } = channel[closed];
  const from = ends[closed].chain.chainId;
  return jobOf(`close ${from} ${channelId}`, channelSteps.close(ends[other], channel[closed]), {
    from,
    port,
    channel: channelId,
  });
}
