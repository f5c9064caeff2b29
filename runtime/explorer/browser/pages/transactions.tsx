import type { ComponentChildren, VNode } from 'preact';
import type { Field, TransactionSummary } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import {
  AddressLink,
  Awaited,
  Badge,
  BlockLink,
  Empty,
  Facts,
  Heading,
  Quiet,
  Section,
  Time,
  TransactionLink,
} from '../parts/basics.tsx';
import { Records } from '../parts/fields.tsx';
import { IncomingTransfers } from '../parts/incoming.tsx';
import { Paged, Table, type Columns } from '../parts/lists.tsx';
import { TraceTree } from '../parts/trace.tsx';
import type { Parameters } from '../places.ts';
import { digits } from '../wording.ts';
import { Balances } from '../parts/balances.tsx';

const Result = ({ failure }: TransactionSummary): VNode => <Badge status={failure ?? 'succeeded'} />;

const COLUMNS: Columns<TransactionSummary> = {
  Hash: ({ hash }) => <TransactionLink hash={hash} />,
  Messages: ({ actions, messageCount }) => (
    <>
      {actions.join(', ')}{' '}
      {messageCount > actions.length && <Quiet>and {messageCount - actions.length} more</Quiet>}
    </>
  ),
  Result: (row) => <Result {...row} />,
  Time: ({ time }) => <Time time={time} />,
  '#Block': ({ height }) => <BlockLink height={height} />,
  '#Gas': ({ gasUsed }) => digits(gasUsed),
};

/** The chain's own events are routine, and start folded. */
const isOfModule = ({ name }: Field): boolean => name.startsWith('module-');

export const TransactionList = ({
  parameters,
  empty,
}: {
  parameters: Parameters;
  empty: ComponentChildren;
}): VNode => (
  <Paged name="transactions" parameters={parameters} empty={empty}>
    {(rows) => <Table rows={rows} columns={COLUMNS} />}
  </Paged>
);

export function TransactionsPage({ sender }: Parameters): VNode {
  if (sender === undefined) {
    return (
      <>
        <Heading title="Transactions" />
        <TransactionList
          parameters={{}}
          empty={
            <>
              There are none yet. Try <code>portcullis deploy</code>.
            </>
          }
        />
      </>
    );
  }
  return (
    <>
      <Heading title="Account" />
      <Facts facts={{ Address: <code>{sender}</code> }} />
      <Balances address={sender} />
      <IncomingTransfers address={sender} />
      <Section title="Transactions that it paid for">
        <TransactionList parameters={{ sender }} empty="There are none." />
      </Section>
    </>
  );
}

export function TransactionPage({ hash }: Parameters): VNode {
  return (
    <Awaited asked={useAnswer('transaction', { hash }, 'once')}>
      {(transaction) => (
        <>
          <Heading title="Transaction">
            <Result {...transaction} />
          </Heading>
          {transaction.cause !== '' && <pre class="notice bad">{transaction.cause}</pre>}
          <Facts
            facts={{
              Hash: <code>{transaction.hash}</code>,
              Block: <BlockLink height={transaction.height} />,
              Time: <Time time={transaction.time} />,
              Gas: `${digits(transaction.gasUsed)} of ${digits(transaction.gasLimit)}`,
              Fee: transaction.fee || 'none',
              Payer: transaction.payer && <AddressLink address={transaction.payer} />,
              Memo: transaction.memo,
            }}
          />
          <Section title="Messages" aside={<Quiet>{digits(transaction.messageCount)}</Quiet>}>
            <Paged
              name="messages"
              parameters={{ hash }}
              freshness="once"
              empty="Its bytes are not a transaction."
            >
              {(records) => <Records records={records} isOpen={() => records.length <= 3} />}
            </Paged>
          </Section>
          <Section title="Trace" aside={transaction.trace && <Quiet>with the gas of each step</Quiet>}>
            {transaction.trace ? (
              <TraceTree trace={transaction.trace} />
            ) : (
              <Empty>
                This node recorded no trace. With <code>"trace": true</code> in its settings it does so for
                new transactions.
              </Empty>
            )}
          </Section>
          {transaction.log !== '' && (
            <Section title="Log">
              <pre class="card">{transaction.log}</pre>
            </Section>
          )}
          <Section title="Events" aside={<Quiet>{digits(transaction.eventCount)}</Quiet>}>
            <Paged name="events" parameters={{ hash }} freshness="once" empty="It emitted none.">
              {(records) => <Records records={records} isOpen={isOfModule} />}
            </Paged>
          </Section>
        </>
      )}
    </Awaited>
  );
}
