import type { VNode } from 'preact';
import type { Block } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import { Awaited, BlockLink, Facts, Heading, Quiet, Section, Time, To } from '../parts/basics.tsx';
import { Paged, Table, type Columns } from '../parts/lists.tsx';
import { ScheduledRuns } from '../parts/schedule.tsx';
import type { Parameters } from '../places.ts';
import { abridge, digits, size } from '../wording.ts';
import { TransactionList } from './transactions.tsx';

const COLUMNS: Columns<Block> = {
  Height: ({ height }) => <BlockLink height={height} />,
  Time: ({ time }) => <Time time={time} />,
  Hash: ({ hash }) => <code title={hash}>{abridge(hash)}</code>,
  Proposer: ({ proposer }) => <code title={proposer}>{abridge(proposer)}</code>,
  '#Transactions': ({ transactions }) => (transactions > 0 ? digits(transactions) : <Quiet>0</Quiet>),
  '#Size': ({ bytes }) => size(bytes),
};

export const BlocksPage = (): VNode => (
  <>
    <Heading title="Blocks" />
    <Paged name="blocks" empty="The chain has made no block yet.">
      {(rows) => <Table rows={rows} columns={COLUMNS} />}
    </Paged>
  </>
);

export function BlockPage({ height }: Parameters): VNode {
  return (
    <Awaited asked={useAnswer('block', { height }, 'once')}>
      {(block) => (
        <>
          <Heading title={`Block ${digits(block.height)}`}>
            <span class="actions">
              {block.height !== '1' && (
                <To place={{ page: 'block', height: String(Number(block.height) - 1) }}>Earlier</To>
              )}
              <To place={{ page: 'block', height: String(Number(block.height) + 1) }}>Later</To>
            </span>
          </Heading>
          <Facts
            facts={{
              Time: <Time time={block.time} />,
              Hash: <code>{block.hash}</code>,
              'App hash before it': block.previousAppHash && <code>{block.previousAppHash}</code>,
              Proposer: <code>{block.proposer}</code>,
              Size: size(block.bytes),
            }}
          />
          <Section title="Transactions" aside={<Quiet>{digits(block.transactions)}</Quiet>}>
            <TransactionList
              parameters={{ height }}
              empty={
                block.transactions === 0 ? 'This block is empty.' : "They are not in this node's index yet."
              }
            />
          </Section>
          <ScheduledRuns height={block.height} />
        </>
      )}
    </Awaited>
  );
}
