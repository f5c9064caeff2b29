import type { VNode } from 'preact';
import type { Hops, PacketName } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import { Awaited, Badge, Quiet, Section } from './basics.tsx';
import { Table, type Columns } from './lists.tsx';

const ANOTHER = 'another chain';
const STATUSES = {
  'in flight': 'in flight',
  'awaiting ack': 'awaiting ack',
  success: 'acknowledged',
  error: 'refused',
  timeout: 'timed out',
  unknown: 'settled',
};

const COLUMNS: Columns<Hops['hops'][number]> = {
  From: ({ from = ANOTHER }) => from,
  To: ({ to = ANOTHER }) => to,
  Packet: ({ sequence, sourcePort, sourceChannel }) => `${sequence} of ${sourcePort}/${sourceChannel}`,
  Status: ({ status }) => <Badge status={STATUSES[status]} />,
};

export function HopsSection({ direction, channel, sequence }: PacketName): VNode {
  return (
    <Section title="Hops">
      <Awaited asked={useAnswer('hops', { direction, channel, sequence })}>
        {({ hops, failure, unseen, silentPeers }) => (
          <>
            {failure && (
              <p class="notice bad">
                It failed on {failure.chainId ?? ANOTHER}
                {unseen.some((id) => id === failure.chainId) && ' or beyond'}: {failure.cause}
              </p>
            )}
            <Table rows={hops} columns={COLUMNS} />
            {unseen.length > 0 && (
              <p>
                <Quiet>
                  {silentPeers > 0
                    ? `There is no word from ${unseen.join(' or ')}, and a peer of this explorer does not answer.`
                    : `To see what happened on ${unseen.join(' and ')}, give this node one of theirs with --explorer-peer.`}
                </Quiet>
              </p>
            )}
          </>
        )}
      </Awaited>
    </Section>
  );
}
