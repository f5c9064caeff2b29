import type { VNode } from 'preact';
import type { Module } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import { Methods } from '../forms/methods.tsx';
import { indexHolds } from '../graph/focus.ts';
import { Balances } from '../parts/balances.tsx';
import {
  AddressLink,
  Awaited,
  Badge,
  Choices,
  Empty,
  Facts,
  Heading,
  ModuleLink,
  Quiet,
  Section,
  To,
} from '../parts/basics.tsx';
import { HoldTable, WithHolds } from '../parts/holds.tsx';
import { IncomingTransfers } from '../parts/incoming.tsx';
import { Paged, Table, type Columns } from '../parts/lists.tsx';
import { WaitingCalls } from '../parts/schedule.tsx';
import type { Parameters } from '../places.ts';
import { abridge, size } from '../wording.ts';
import { ModuleFlows } from './flows.tsx';
import { TransactionList } from './transactions.tsx';

const COLUMNS: Columns<Module> = {
  Name: ({ name }) => <ModuleLink name={name} />,
  Status: ({ status }) => <Badge status={status} />,
  Engine: ({ engine }) => engine,
  Admin: ({ admin }) => (admin === '' ? <Quiet>no one</Quiet> : <code title={admin}>{abridge(admin)}</code>),
  'Code hash': ({ codeHash }) => <code title={codeHash}>{abridge(codeHash)}</code>,
  '#Code size': ({ codeSize }) => size(codeSize),
};

export const ModulesPage = (): VNode => (
  <>
    <Heading title="Modules" />
    <Paged
      name="modules"
      empty={
        <>
          There are none yet. Try <code>portcullis deploy</code>.
        </>
      }
    >
      {(rows) => <Table rows={rows} columns={COLUMNS} />}
    </Paged>
  </>
);

function Source({ status, codeHash }: Module): VNode {
  if (status === 'removed') return <Empty>It has been removed, and runs no code.</Empty>;
  return (
    <Paged name="source" parameters={{ hash: codeHash }} freshness="once" empty="Its code is empty.">
      {(lines) => (
        <pre class="card source">
          {lines.map(({ line, text }) => (
            <code data-line={line}>
              {text}
              {'\n'}
            </code>
          ))}
        </pre>
      )}
    </Paged>
  );
}

function Capabilities({ name }: Module): VNode {
  return (
    <WithHolds module={name}>
      {(holds) => {
        const all = indexHolds(holds);
        const own = holds.filter(({ module }) => module === name);
        const lent = holds.filter(
          ({ module, source = '' }) => module !== name && all.get(source)?.module === name,
        );
        return (
          <>
            <Section
              title="What it holds"
              aside={<To place={{ page: 'authority', module: name }}>Show in the graph</To>}
            >
              {own.length > 0 ? <HoldTable holds={own} all={all} /> : <Empty>Nothing.</Empty>}
            </Section>
            <Section title="What others hold from it">
              {lent.length > 0 ? <HoldTable holds={lent} all={all} /> : <Empty>It has lent nothing.</Empty>}
            </Section>
          </>
        );
      }}
    </WithHolds>
  );
}

const TABS: Readonly<Record<string, (module: Module) => VNode>> = {
  Source,
  Methods,
  Capabilities,
  Calls: ({ name }) => (
    <TransactionList parameters={{ module: name }} empty="No transaction has called it with success." />
  ),
  Flows: ({ name }) => <ModuleFlows module={name} />,
  Schedule: ({ name }) => <WaitingCalls module={name} />,
  Funds: ({ address }) => (
    <>
      <Balances address={address} />
      <IncomingTransfers address={address} />
    </>
  ),
};

export function ModulePage({ name, tab }: Parameters): VNode {
  const [chosen, Tab] = Object.entries(TABS).find(([title]) => title === tab) ?? ['Source', Source];
  const choices = Object.fromEntries(
    Object.keys(TABS).map((title) => [title, { page: 'module', name, tab: title }]),
  );
  return (
    <Awaited asked={useAnswer('module', { name })}>
      {(module) => (
        <>
          <Heading title={`Module ${module.name}`}>
            <Badge status={module.status} />
            {module.pausedByAuthority && <Quiet>by the authority</Quiet>}
          </Heading>
          <Facts
            facts={{
              Address: <code>{module.address}</code>,
              Admin:
                module.admin === '' ? (
                  'No one, so its code cannot change'
                ) : (
                  <AddressLink address={module.admin} />
                ),
              Creator: module.creator && <AddressLink address={module.creator} />,
              'Code hash': module.codeHash && <code>{module.codeHash}</code>,
              'Code size': size(module.codeSize),
              Engine: module.engine,
            }}
          />
          <Choices label="About this module" chosen={chosen} choices={choices} />
          <Tab {...module} />
        </>
      )}
    </Awaited>
  );
}
