import type { VNode } from 'preact';
import type { Channel } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import {
  Awaited,
  Badge,
  ChannelLink,
  Facts,
  Heading,
  ModuleLink,
  Quiet,
  Section,
  To,
} from '../parts/basics.tsx';
import { Paged, Table, type Columns } from '../parts/lists.tsx';
import type { Parameters } from '../places.ts';
import { digits } from '../wording.ts';
import { ClientLink, Expiry } from './clients.tsx';
import { PacketSections } from './packets.tsx';

const Owner = ({ module }: Channel): VNode =>
  module === undefined ? <Quiet>none: its port was released</Quiet> : <ModuleLink name={module} />;

const OtherEnd = ({ counterparty: { port, channel }, client: { chainId } }: Channel): VNode => (
  <>
    {port && `${port}/`}
    {channel || '…'} {chainId !== undefined && <Quiet>on {chainId}</Quiet>}
  </>
);

const inFlight = ({ inFlight: { count, isMore } }: Channel): string =>
  `${isMore ? 'over ' : ''}${digits(count)}`;

const COLUMNS: Columns<Channel> = {
  Channel: (channel) => <ChannelLink {...channel} />,
  State: ({ state }) => <Badge status={state} />,
  Module: (channel) => <Owner {...channel} />,
  'Other end': (channel) => <OtherEnd {...channel} />,
  'Its client': ({ client }) => <Expiry {...client} />,
  '#Sent': ({ sent }) => digits(sent),
  '#In flight': inFlight,
};

const ROUTE_COLUMNS: Columns<Channel> = {
  'Port and client': (routes) => <ChannelLink {...routes} />,
  Module: (routes) => <Owner {...routes} />,
  Counterparty: (routes) => <OtherEnd {...routes} />,
  'Its client': ({ client }) => <Expiry {...client} />,
  '#Sent over the client': ({ sent }) => digits(sent),
  '#In flight': inFlight,
};

const isRoute = ({ connection }: Channel): boolean => connection === '';

export const ChannelsPage = (): VNode => (
  <>
    <Heading title="Channels" />
    <Paged
      name="channels"
      empty={
        <>
          There are none yet. A relayer opens them, as does <code>portcullis dev --pair</code>.
        </>
      }
    >
      {(rows) => <Table rows={rows} columns={COLUMNS} />}
    </Paged>
    <Section title="Routes of IBC v2">
      <Paged name="routes" empty="No module has sent or taken a packet over one yet.">
        {(rows) => <Table rows={rows} columns={ROUTE_COLUMNS} />}
      </Paged>
    </Section>
  </>
);

export function ChannelPage({ port, channel: id }: Parameters): VNode {
  return (
    <Awaited asked={useAnswer('channel', { port, channel: id })}>
      {(channel) => (
        <>
          <Heading title={`${isRoute(channel) ? 'Routes' : 'Channel'} ${channel.port}/${channel.channel}`}>
            <Badge status={channel.state} />
            <span class="actions">
              <To place={{ page: 'authority', resource: `port/${channel.port}/${channel.channel}` }}>
                Who can use it
              </To>
            </span>
          </Heading>
          <Facts
            facts={{
              Module: <Owner {...channel} />,
              'Other end': <OtherEnd {...channel} />,
              Version: channel.version && <code>{channel.version}</code>,
              Order: channel.order,
              Connection: channel.connection,
              Client: (
                <>
                  <ClientLink {...channel.client} /> <Expiry {...channel.client} />
                </>
              ),
              Packets: `${digits(channel.sent)} sent, ${inFlight(channel)} in flight${isRoute(channel) ? ', from all ports over this client' : ''}`,
            }}
          />
          <PacketSections channel={id} />
        </>
      )}
    </Awaited>
  );
}
