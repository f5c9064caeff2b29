import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Authority, Hold } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import { Awaited, Badge, ModuleLink, Quiet, To } from './basics.tsx';
import { Pager, Table, type Columns } from './lists.tsx';

const ROWS_PER_PAGE = 25;

export const Rights = ({ rights }: { rights: readonly string[] }): VNode => (
  <span class="rights">
    {rights.length === 0 ? <Quiet>none</Quiet> : rights.map((right) => <span>{right}</span>)}
  </span>
);

export const ResourceLink = ({ resource }: { resource: string }): VNode => (
  <To place={{ page: 'authority', resource }}>{resource}</To>
);

/** Who it is from. `all` has every hold by its key. */
export function Giver({ hold, all }: { hold: Hold; all: ReadonlyMap<string, Hold> }): VNode {
  const source = all.get(hold.source ?? '');
  if (source !== undefined) return <ModuleLink name={source.module} />;
  if (hold.status === 'deleted') return <Quiet>not known</Quiet>;
  return <Quiet>{hold.resource.startsWith('module/') ? 'its own making' : 'the chain'}</Quiet>;
}

export function HoldTable({ holds, all }: { holds: readonly Hold[]; all: ReadonlyMap<string, Hold> }): VNode {
  const [wanted, setIndex] = useState(0);
  const held = holds.filter(({ name }) => name !== undefined);
  const last = Math.max(Math.ceil(held.length / ROWS_PER_PAGE) - 1, 0);
  const index = Math.min(wanted, last);
  const columns: Columns<Hold> = {
    Holder: ({ module }) => <ModuleLink name={module} />,
    Resource: ({ resource }) => <ResourceLink resource={resource} />,
    From: (hold) => <Giver hold={hold} all={all} />,
    Rights: ({ rights }) => <Rights rights={rights} />,
    Limits: ({ limits }) => limits.join('; '),
    'Kept as': ({ name }) => <code>{name}</code>,
    Status: ({ status }) => <Badge status={status} />,
  };
  return (
    <>
      <Table rows={held.slice(index * ROWS_PER_PAGE, (index + 1) * ROWS_PER_PAGE)} columns={columns} />
      <Pager index={index} hasNext={index < last} onTurn={setIndex} />
    </>
  );
}

interface HoldsProps {
  readonly module?: string | undefined;
  readonly resource?: string | undefined;
  children(holds: readonly Hold[]): ComponentChildren;
}

const show = ({ holds, isComplete }: Authority, { children }: HoldsProps): VNode => (
  <>
    {!isComplete && (
      <p class="notice waiting">
        This chain has more capabilities than the explorer reads at once, so some may be missing here. Focus
        on a resource, or list them all with <code>portcullis caps</code>.
      </p>
    )}
    {children(holds)}
  </>
);

function WithSomeHolds(props: HoldsProps): VNode {
  const asked = useAnswer('authority', { module: props.module, resource: props.resource });
  return <Awaited asked={asked}>{(part) => show(part, props)}</Awaited>;
}

/** Gives all the chain's holds, so that a change of focus needs no request. If they are too many, those around the focus. */
export function WithHolds(props: HoldsProps): VNode {
  const isFocused = (props.module ?? props.resource) !== undefined;
  return (
    <Awaited asked={useAnswer('authority')}>
      {(whole) => (!whole.isComplete && isFocused ? <WithSomeHolds {...props} /> : show(whole, props))}
    </Awaited>
  );
}
