import { followPackets } from '../../kits/client/follow.ts';
import type { Hop, Journey } from '../../node/remote/journey.ts';
import { EXIT_FAILURE, print, printJson, UsageError } from '../output.ts';
import { withProgress } from '../progress.ts';
import type { NodeFlags } from './options.ts';

export interface FollowFlags extends NodeFlags {
  readonly peer?: string[];
  readonly wait?: number;
}

const STATUSES: Record<Hop['status'], string> = {
  'in flight': 'in flight',
  'awaiting ack': 'received, and awaiting its ack',
  success: 'accepted',
  error: 'refused',
  timeout: 'timed out',
  unknown: 'settled, and the nodes cannot tell how',
};

/** Other chains choose these words, so they may not start a line of their own. */
const inline = (text = 'another chain'): string => text.replaceAll('\n', '\\n');

function describeHop(hop: Hop): string {
  const { from, to, sourcePort, sourceChannel, sequence, depth, status, settled } = hop;
  const isReturning = !settled && (status === 'success' || status === 'error');
  const line = `${inline(from)} → ${inline(to)}, packet ${sequence} of ${inline(`${sourcePort}/${sourceChannel}`)}`;
  return `${'  '.repeat(depth)}${line}: ${STATUSES[status]}${isReturning ? ', and its ack is on the way back' : ''}`;
}

/** A chain that was not seen may only have passed on the failure of a later hop. */
const placeOf = ({ chainId }: NonNullable<Journey['failure']>, unseen: readonly string[]): string =>
  `${inline(chainId)}${unseen.some((id) => id === chainId) ? ' or beyond' : ''}`;

export function describeJourney({ outcome, hops, failure, unseen }: Journey): string[] {
  return [
    ...hops.map(describeHop),
    ...(failure ? [`It failed on ${placeOf(failure, unseen)}: ${inline(failure.cause)}`] : []),
    ...(outcome === 'success'
      ? []
      : unseen.map((chainId) => `To see further, give a node of ${inline(chainId)} with --peer.`)),
  ];
}

export async function follow(hash: string, flags: FollowFlags): Promise<void> {
  if (!/^[\da-f]{64}$/i.test(hash)) throw new UsageError("a transaction's hash is 64 hexadecimal digits");
  const { node, chainId, peer: peers, wait = 0 } = flags;
  const journeys = await withProgress('Following the packets', () =>
    followPackets(node, hash, { peers, chainId, waitMilliseconds: wait * 1000 }),
  );
  const failure = journeys.find((journey) => journey.failure)?.failure;
  const isLate = wait > 0 && journeys.some(({ outcome }) => outcome === 'pending');
  const error = failure
    ? { code: 'PACKET_FAILED', message: failure.cause }
    : isLate && { code: 'TIMEOUT', message: `a packet is still pending after ${wait} s` };
  if (flags.json) printJson({ ok: !error, journeys, ...(error && { error }) });
  else
    print(
      journeys.map((each) => describeJourney(each).join('\n')).join('\n\n') ||
        'That transaction sent no packet.',
    );
  if (error) process.exitCode = EXIT_FAILURE;
}
