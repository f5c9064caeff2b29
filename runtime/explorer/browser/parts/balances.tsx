import type { VNode } from 'preact';
import { digits } from '../wording.ts';
import { Section } from './basics.tsx';
import { Paged, Table } from './lists.tsx';

export const Balances = ({ address }: { address: string }): VNode => (
  <Section title="Balances">
    <Paged name="balances" parameters={{ address }} empty="It holds no funds.">
      {(rows) => (
        <Table
          rows={rows}
          columns={{
            Denomination: ({ denom }) => <code>{denom}</code>,
            '#Amount': ({ amount }) => digits(amount),
          }}
        />
      )}
    </Paged>
  </Section>
);
