import type { VNode } from 'preact';
import type { Direction, Packet, Step } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import {
  Awaited,
  Badge,
  BlockLink,
  ChannelLink,
  Choices,
  Facts,
  Heading,
  Quiet,
  Section,
  Time,
  To,
  TransactionLink,
} from '../parts/basics.tsx';
import { Fields } from '../parts/fields.tsx';
import { Paged, Table, type Columns } from '../parts/lists.tsx';
import { HopsSection } from '../parts/hops.tsx';
import type { Parameters } from '../places.ts';
import { size } from '../wording.ts';

const COLUMNS: Columns<Packet> = {
  Packet: ({ direction, port, channel, sequence }) => (
    <To place={{ page: 'packet', direction, port, channel, sequence }}>Packet {sequence}</To>
  ),
  Status: ({ status }) => <Badge status={status} />,
  Channel: (packet) => <ChannelLink {...packet} />,
  'Other end': ({ counterparty: { port, channel } }) => `${port}/${channel}`,
  Time: ({ time }) => <Time time={time} />,
  '#Size': ({ bytes }) => size(bytes),
};

const PacketList = ({
  direction,
  channel,
}: {
  direction: Direction;
  channel?: string | undefined;
}): VNode => (
  <Paged name="packets" parameters={{ direction, channel }} empty={`No packet has been ${direction} yet.`}>
    {(rows) => <Table rows={rows} columns={COLUMNS} />}
  </Paged>
);

/** Those over a channel, or over a client by IBC v2. */
export const PacketSections = ({ channel }: { channel: string | undefined }): VNode => (
  <>
    <Section title="Packets sent">
      <PacketList direction="sent" channel={channel} />
    </Section>
    <Section title="Packets received">
      <PacketList direction="received" channel={channel} />
    </Section>
  </>
);

export const PacketsPage = ({ direction }: Parameters): VNode => (
  <>
    <Heading title="Packets">
      <Choices
        label="Direction"
        chosen={direction === 'received' ? 'Received' : 'Sent'}
        choices={{ Sent: { page: 'packets' }, Received: { page: 'packets', direction: 'received' } }}
      />
    </Heading>
    <PacketList direction={direction === 'received' ? direction : 'sent'} />
  </>
);

function JourneyStep({ step, otherChain }: { step: Step; otherChain: string }): VNode {
  const { title, place, state, note, moment, fields = [], log } = step;
  return (
    <li class={state}>
      <h3>
        {title} <Quiet>on {place === 'here' ? 'this chain' : otherChain}</Quiet>
      </h3>
      {note !== '' && <p>{note}</p>}
      {moment && (
        <p>
          <Time time={moment.time} />, in block <BlockLink height={moment.height} />, by{' '}
          <TransactionLink hash={moment.hash} />
        </p>
      )}
      {fields.length > 0 && <Fields fields={fields} />}
      {log && <pre aria-label="The transaction's log">{log}</pre>}
    </li>
  );
}

export function PacketPage({ direction, port, channel, sequence }: Parameters): VNode {
  return (
    <Awaited asked={useAnswer('packet', { direction, port, channel, sequence })}>
      {({ packet, counterpartyChain = 'the other chain', timeout, version, encoding, data, steps }) => {
        const here = (
          <>
            <ChannelLink {...packet} /> <Quiet>on this chain</Quiet>
          </>
        );
        const there = (
          <>
            {packet.counterparty.port}/{packet.counterparty.channel} <Quiet>on {counterpartyChain}</Quiet>
          </>
        );
        const [from, to] = packet.direction === 'sent' ? [here, there] : [there, here];
        return (
          <>
            <Heading title={`Packet ${packet.sequence}`}>
              <Badge status={packet.status} />
            </Heading>
            <Facts
              facts={{
                From: from,
                To: to,
                'Times out at': timeout,
                Version: version && <code>{version}</code>,
                Encoding: encoding && <code>{encoding}</code>,
                Size: size(packet.bytes),
              }}
            />
            <Section title="Journey">
              <ol class="card journey">
                {steps.map((step) => (
                  <JourneyStep step={step} otherChain={counterpartyChain} />
                ))}
              </ol>
            </Section>
            <HopsSection {...packet} />
            <Section title="Data">
              <pre class="card">{data}</pre>
            </Section>
          </>
        );
      }}
    </Awaited>
  );
}
