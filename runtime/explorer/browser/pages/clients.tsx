import type { VNode } from 'preact';
import type { Client } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import { Awaited, Badge, Facts, Heading, Quiet, Section, Time, To } from '../parts/basics.tsx';
import { Fields } from '../parts/fields.tsx';
import { Paged, Table, type Columns } from '../parts/lists.tsx';
import type { Parameters } from '../places.ts';
import { duration, utc } from '../wording.ts';
import { PacketSections } from './packets.tsx';
import { TransactionList } from './transactions.tsx';

/** With less of its trusting period left than this, a client is overdue for an update. */
const OVERDUE = 1 / 3;

const ClientStatus = ({ status }: Client): VNode => (
  <Badge status={status} tone={status === 'active' ? 'good' : 'bad'} />
);

export function Expiry({ expiry, updated, status }: Client): VNode {
  if (status === 'frozen') return <Quiet>frozen</Quiet>;
  if (expiry === undefined) return <Quiet>{updated === undefined ? 'not known' : 'never expires'}</Quiet>;
  const { time, secondsLeft, period } = expiry;
  const share = Math.min(Math.max(secondsLeft / period, 0), 1);
  const tone = status === 'expired' ? 'bad' : share < OVERDUE ? 'waiting' : 'good';
  return (
    <span class={`expiry ${tone}`} title={utc(time)}>
      <span class="bar" aria-hidden="true">
        <span style={{ width: `${100 * share}%` }} />
      </span>
      {status === 'expired' ? `expired ${duration(-secondsLeft)} ago` : `${duration(secondsLeft)} left`}
    </span>
  );
}

export const ClientLink = ({ id }: Client): VNode => <To place={{ page: 'client', id }}>{id}</To>;

const COLUMNS: Columns<Client> = {
  Client: (client) => <ClientLink {...client} />,
  'Of the chain': ({ chainId }) => chainId,
  Status: (client) => <ClientStatus {...client} />,
  'Time to expiry': (client) => <Expiry {...client} />,
  'Latest header': ({ updated }) => <Time time={updated} />,
  '#Height': ({ latestHeight }) => latestHeight,
};

export const ClientsPage = (): VNode => (
  <>
    <Heading title="Clients" />
    <Paged
      name="clients"
      empty={
        <>
          This chain follows no other yet. A relayer creates clients, as does{' '}
          <code>portcullis dev --pair</code>.
        </>
      }
    >
      {(rows) => <Table rows={rows} columns={COLUMNS} />}
    </Paged>
  </>
);

export function ClientPage({ id }: Parameters): VNode {
  return (
    <Awaited asked={useAnswer('client', { id })}>
      {(client) => (
        <>
          <Heading title={`Client ${client.id}`}>
            <ClientStatus {...client} />
          </Heading>
          <Facts
            facts={{
              'Of the chain': client.chainId,
              'Latest height': client.latestHeight,
              'Latest header': <Time time={client.updated} />,
              'Trusting period': client.expiry && duration(client.expiry.period),
              Expires: client.expiry && <Time time={client.expiry.time} />,
              'Time to expiry': <Expiry {...client} />,
              Creator: client.creator,
              'Counterparty for IBC v2': client.counterparty,
              'Allowed relayers': client.relayers.join(', ') || 'anyone',
            }}
          />
          <Section title="State">
            <div class="card padded">
              <Fields fields={client.state} depth={1} />
            </div>
          </Section>
          {client.counterparty !== undefined && <PacketSections channel={id} />}
          <Section title="Updates">
            <TransactionList parameters={{ client: id }} empty="No relayer has updated it." />
          </Section>
        </>
      )}
    </Awaited>
  );
}
