import type { VNode } from 'preact';
import { digits } from '../wording.ts';
import { Badge, ModuleLink, Quiet, Section, Time } from './basics.tsx';
import { Paged, Table } from './lists.tsx';
import { TraceTree } from './trace.tsx';

export const WaitingCalls = ({ module }: { module: string }): VNode => (
  <Paged name="waitingCalls" parameters={{ module }} empty="It has no call waiting.">
    {(rows) => (
      <Table
        rows={rows}
        columns={{
          '#Id': ({ id }) => id,
          From: ({ time }) => <Time time={time} />,
          Method: ({ method }) => <code>{method}</code>,
          '#Gas': ({ gas }) => digits(gas),
          'Paid ahead': ({ fee }) => fee || <Quiet>nothing</Quiet>,
        }}
      />
    )}
  </Paged>
);

export const ScheduledRuns = ({ height }: { height: string }): VNode => (
  <Section title="Scheduled calls">
    <Paged name="scheduledRuns" parameters={{ height }} freshness="once" empty="None ran in this block.">
      {(rows) => (
        <>
          <Table
            rows={rows}
            columns={{
              Module: ({ module }) => <ModuleLink name={module} />,
              Method: ({ method }) => <code>{method}</code>,
              Result: ({ failure }) =>
                failure ? <Badge status={failure} tone="bad" /> : <Badge status="success" />,
              Cause: ({ cause }) => cause,
              '#Gas': ({ gasUsed }) => digits(gasUsed),
            }}
          />
          {rows.map(({ trace }) => trace && <TraceTree trace={trace} />)}
        </>
      )}
    </Paged>
  </Section>
);
