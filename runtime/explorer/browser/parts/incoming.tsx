import type { VNode } from 'preact';
import type { Incoming } from '../../answers.ts';
import { abridge, digits } from '../wording.ts';
import { Quiet, Section, Time, To, TransactionLink } from './basics.tsx';
import { Paged, Table, type Columns } from './lists.tsx';

/** A voucher's denomination is told by its ends. Any other could be made to look like another that way. */
const denomText = (denom: string): string => (/^ibc\/[\dA-F]{64}$/.test(denom) ? abridge(denom) : denom);

function From({ kind, from }: Incoming): VNode | null {
  if (from === '') return null;
  const address = <code title={from}>{abridge(from)}</code>;
  if (kind !== 'IBC transfer') return <To place={{ page: 'transactions', sender: from }}>{address}</To>;
  return (
    <>
      {address} <Quiet>on another chain</Quiet>
    </>
  );
}

const COLUMNS: Columns<Incoming> = {
  Amount: ({ coins }) =>
    coins.map(({ amount, denom }) => (
      <div title={denom}>
        {digits(amount)} <code>{denomText(denom)}</code>
      </div>
    )),
  By: ({ kind, packet }) => (packet ? <To place={packet}>{kind}</To> : kind),
  From,
  Time: ({ time }) => <Time time={time} />,
  Transaction: ({ hash }) => <TransactionLink hash={hash} />,
};

export const IncomingTransfers = ({ address }: { address: string }): VNode => (
  <Section title="Incoming transfers">
    <Paged name="incoming" parameters={{ address }} empty="No transaction has brought it anything.">
      {(rows) => <Table rows={rows} columns={COLUMNS} />}
    </Paged>
  </Section>
);
