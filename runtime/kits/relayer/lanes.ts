// Turns the backlog of each channel, and of each pair of clients, into jobs.
import { ack } from '../../../sdk/ack.ts';
import { equalBytes } from '../../codec/bytes.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import { ORDERED } from '../../ibc/channel/ends.ts';
import type { ChannelName } from '../../ibc/keys.ts';
import { Unavailable } from '../../node/limits.ts';
import { causeOf } from '../../node/remote/causes.ts';
import { findPacket, sightingsIn, type AnyPacket, type Sighting } from '../../node/remote/packets.ts';
import type { TransactionResult } from '../transactions.ts';
import { ackCommitmentFor, commitmentFor, readBacklog, type Outstanding, type Terminal } from './backlog.ts';
import type { RunningChain } from './chain.ts';
import { closingJob } from './handshakes.ts';
import type { Fields, Job, Setbacks, Task } from './jobs.ts';
import { channelsOf, type Filter, type Path, type Sides } from './paths.ts';
import { Route, type Turns } from './route.ts';

/** Of one direction in one pass, so that a flood on one channel does not keep the others waiting. */
const MAX_JOBS = 200;
/** For a packet that is not served. */
const IGNORE_MILLISECONDS = 3_600_000;
const ACTIONS = {
  deliver: 'deliver a packet',
  acknowledge: 'acknowledge a packet',
  timeout: 'time out a packet',
};

function describeReceipt({ destinationChannel, sequence }: AnyPacket, result: TransactionResult): Fields {
  const written = sightingsIn(result, 'write_acknowledgement').find(
    ({ id, packet }) => id === destinationChannel && packet.sequence === sequence,
  );
  const parsed = written?.acknowledgement && ack.parse(written.acknowledgement);
  return written && parsed?.success === false ? { refused: causeOf(written) ?? parsed.error } : {};
}

/** One direction of a channel or of a pair of clients, for one pass. */
class Lane {
  readonly #route: Route;
  readonly #source: Terminal;
  readonly #destination: Terminal;
  readonly #setbacks: Setbacks;
  readonly #turns: Turns = new Map();
  /** One transaction often has many packets' events. */
  readonly #seen: Sighting[] = [];

  constructor(route: Route, [source, destination]: Sides<ChannelName>, setbacks: Setbacks) {
    this.#route = route;
    this.#source = { ...source, chain: route.source.chain as RunningChain };
    this.#destination = { ...destination, chain: route.destination.chain as RunningChain };
    this.#setbacks = setbacks;
  }

  async jobs(isOrdered: boolean, serves: (packet: AnyPacket) => boolean): Promise<Job[]> {
    const setbacks = this.#setbacks;
    const { chain, channelId } = this.#source;
    const name = `${chain.chainId} ${channelId}`;
    const fields = { from: chain.chainId, channel: channelId };
    const backlog = await setbacks.attempt({ key: name, action: 'list the packets in flight', fields }, () =>
      readBacklog(this.#source, this.#destination),
    );
    const due = (backlog ?? [])
      .map((entry) => ({ entry, key: `${name} ${entry.ackCommitment ? 'ack' : 'packet'} ${entry.sequence}` }))
      .filter(({ key }) => !setbacks.isResting(key));
    const jobs: Job[] = [];
    for (const { entry, key } of due.slice(0, MAX_JOBS)) {
      const task = { key, action: 'find a packet', fields: { ...fields, sequence: entry.sequence } };
      try {
        const sighting = await this.#find(entry);
        const job = serves(sighting.packet) && (await this.#jobFor(sighting, task));
        if (job) jobs.push({ ...job, queue: isOrdered ? `${name} ${job.action}` : undefined });
        else setbacks.rest(key, job === false ? IGNORE_MILLISECONDS : undefined);
      } catch (error) {
        if (!(error instanceof ChainError || error instanceof Unavailable)) throw error;
        // The node may be unable to answer for just this packet, and then the next pass goes on without it.
        setbacks.fail(task, error);
        if (error instanceof Unavailable) break;
      }
    }
    return jobs;
  }

  /** Only the event whose packet has the hash that the chain committed to is taken. */
  async #find({ sequence, commitment, ackCommitment }: Outstanding): Promise<Sighting> {
    const type = ackCommitment ? 'write_acknowledgement' : 'send_packet';
    const { chain, channelId } = ackCommitment ? this.#destination : this.#source;
    const isIt = ({ id, packet, acknowledgement }: Sighting): boolean =>
      id === channelId &&
      packet.sequence === sequence &&
      equalBytes(commitmentFor(packet), commitment) &&
      (ackCommitment === undefined ||
        (acknowledgement !== undefined &&
          equalBytes(ackCommitmentFor(packet, acknowledgement), ackCommitment)));
    const known = this.#seen.find((each) => each.type === type && isIt(each));
    if (known !== undefined) return known;
    const found =
      (await findPacket(chain, type, channelId, sequence, isIt)) ??
      fail(
        'NOT_FOUND',
        `the node of ${chain.chainId} has no ${type} event for it; one that keeps more blocks may`,
      );
    this.#seen.push(...sightingsIn(found.occasion, type));
    return found;
  }

  async #jobFor({ packet, acknowledgement }: Sighting, { key, fields }: Task): Promise<Job | undefined> {
    const route = this.#route;
    const step = await route.nextStep(packet, this.#turns);
    if (step === undefined) return undefined;
    const task = { key, action: ACTIONS[step], fields: { ...fields, port: packet.sourcePort } };
    if (step === 'timeout') return { ...task, draft: await route.timeout(packet) };
    if (step === 'acknowledge')
      return acknowledgement && { ...task, draft: route.acknowledge(packet, acknowledgement) };
    return { ...task, draft: route.deliver(packet), describe: (result) => describeReceipt(packet, result) };
  }
}

async function bothWays(
  { ends: [a, b], delay }: Path,
  names: Sides<ChannelName>,
  isOrdered: boolean,
  serves: Filter,
  setbacks: Setbacks,
): Promise<Job[]> {
  const [nameA, nameB] = names;
  const jobs = await Promise.all([
    new Lane(new Route(a, b, delay), names, setbacks).jobs(isOrdered, ({ sourcePort }) =>
      serves(sourcePort, nameA.channelId),
    ),
    new Lane(new Route(b, a, delay), [nameB, nameA], setbacks).jobs(isOrdered, ({ destinationPort }) =>
      serves(destinationPort, nameA.channelId),
    ),
  ]);
  return jobs.flat();
}

/** The steps of a path's packets, and the closing of its channels. */
export async function packetJobs(path: Path, serves: Filter, setbacks: Setbacks): Promise<Job[]> {
  if (path.version === 2) {
    const [a, b] = path.ends.map(({ clientId }) => ({ portId: '', channelId: clientId })) as [
      ChannelName,
      ChannelName,
    ];
    return serves(undefined, a.channelId) ? bothWays(path, [a, b], false, serves, setbacks) : [];
  }
  const served = channelsOf(path).filter(([{ portId, channelId }]) => serves(portId, channelId));
  const lists = served.map(async (channel) => {
    const isOrdered = channel[0].ordering === ORDERED;
    const jobs = await bothWays(path, channel, isOrdered, serves, setbacks);
    // A timeout closes an ordered channel, and ibc-go takes neither packets nor acks on one that is closed.
    const carrying = jobs.filter(({ action }) => action !== ACTIONS.timeout);
    if (carrying.length > 0) return isOrdered ? carrying : jobs;
    const closing = closingJob(path, channel);
    return closing === undefined ? jobs : [...jobs, closing];
  });
  return (await Promise.all(lists)).flat();
}
