import type { VNode } from 'preact';
import type { Answers, Flow } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import {
  AddressLink,
  Awaited,
  Badge,
  BlockLink,
  Empty,
  Facts,
  Heading,
  ModuleLink,
  Quiet,
  Section,
  Time,
  To,
} from '../parts/basics.tsx';
import { Fields, Records } from '../parts/fields.tsx';
import { Paged, Table } from '../parts/lists.tsx';
import type { Parameters } from '../places.ts';
import { abridge } from '../wording.ts';

const TONES: Readonly<Record<string, 'good' | 'waiting' | 'plain'>> = {
  done: 'good',
  waiting: 'waiting',
  held: 'waiting',
  deadline: 'plain',
  cancelled: 'plain',
};

const Status = ({ status }: { status: string }): VNode => (
  <Badge status={status} tone={TONES[status] ?? 'bad'} />
);

/** What it waits for, or why it has stopped. */
function reasonOf({ status, wait, error }: Flow): VNode | string {
  if (error !== undefined) return `${error.code}: ${error.message}`;
  if (wait === undefined) return status === 'held' ? 'the module to be resumed' : '';
  const { kind, label, source, link, deadline } = wait;
  return (
    <>
      <code>{kind}</code> {label} {link && <To place={link}>{source}</To>}{' '}
      {deadline && (
        <Quiet>
          until <Time time={deadline} />
        </Quiet>
      )}
    </>
  );
}

const FlowList = ({ module, ended }: { module: string; ended?: 'yes' }): VNode => (
  <Paged name="flows" parameters={{ module, ended }} empty="There are none.">
    {(rows) => (
      <Table
        rows={rows}
        columns={{
          Flow: ({ id, name }) => (
            <To place={{ page: 'flow', module, id }}>
              {name} #{id}
            </To>
          ),
          Status: ({ status }) => <Status status={status} />,
          [ended ? 'Cause' : 'Waits for']: reasonOf,
          Sender: ({ sender }) => <code title={sender}>{abridge(sender)}</code>,
          '#Started': ({ startHeight }) => <BlockLink height={startHeight} />,
        }}
      />
    )}
  </Paged>
);

export const ModuleFlows = ({ module }: { module: string }): VNode => (
  <>
    <Section title="Under way">
      <FlowList module={module} />
    </Section>
    <Section title="Ended lately">
      <FlowList module={module} ended="yes" />
    </Section>
  </>
);

function Steps({ steps, endHeight }: Answers['flow']): VNode {
  if (steps.length === 0)
    return <Empty>{endHeight ? 'A flow that has ended keeps no steps.' : 'None has ended yet.'}</Empty>;
  return (
    <Table
      rows={steps.map((step, index) => ({ ...step, number: index + 1 }))}
      columns={{
        Step: ({ number, kind, label }) => (
          <>
            <Quiet>{number}.</Quiet> <code>{kind}</code> {label}
          </>
        ),
        Outcome: ({ outcome }) => <Status status={outcome === 'value' ? 'done' : outcome} />,
        Value: ({ fields }) => <Fields fields={fields} />,
        '#Block': ({ height }) => <BlockLink height={height} />,
      }}
    />
  );
}

export function FlowPage({ module = '', id }: Parameters): VNode {
  return (
    <Awaited asked={useAnswer('flow', { module, id })}>
      {(flow) => (
        <>
          <Heading title={`Flow ${flow.name} #${flow.id}`}>
            <Status status={flow.status} />
          </Heading>
          <Facts
            facts={{
              Module: <ModuleLink name={module} />,
              [flow.error ? 'Cause' : 'Waits for']: reasonOf(flow),
              Sender: <AddressLink address={flow.sender} />,
              Funds: flow.funds,
              'Started in block': <BlockLink height={flow.startHeight} />,
              'Ended in block': flow.endHeight && <BlockLink height={flow.endHeight} />,
              'Code hash': <code>{flow.codeHash}</code>,
            }}
          />
          <Section title="Steps">
            <Steps {...flow} />
          </Section>
          {flow.values.length > 0 && (
            <Section title="Values">
              <Records records={flow.values} isOpen={() => true} />
            </Section>
          )}
        </>
      )}
    </Awaited>
  );
}
