// The panel beside the graph: all about the chosen box, or how to read the graph.
import type { VNode } from 'preact';
import type { Hold } from '../../answers.ts';
import { Badge, Facts, ModuleLink, Quiet, To } from '../parts/basics.tsx';
import { Giver, ResourceLink, Rights } from '../parts/holds.tsx';
import { count, digits } from '../wording.ts';
import type { Box } from './diagrams.ts';
import { ancestry } from './focus.ts';

const LISTED = 40;

type Index = ReadonlyMap<string, Hold>;

function HoldList({
  title,
  holds,
  line,
}: {
  title: string;
  holds: readonly Hold[];
  line(hold: Hold): VNode;
}): VNode | null {
  if (holds.length === 0) return null;
  return (
    <>
      <h3>
        {title} <Quiet>{digits(holds.length)}</Quiet>
      </h3>
      <ul class="loans">
        {holds.slice(0, LISTED).map((hold) => (
          <li>
            <span>{line(hold)}</span> {hold.status !== 'live' && <Badge status={hold.status} />}
            <Rights rights={hold.rights} />
          </li>
        ))}
      </ul>
      {holds.length > LISTED && <Quiet>The table has the other {digits(holds.length - LISTED)}.</Quiet>}
    </>
  );
}

const holderLine = ({ module, resource }: Hold): VNode => (
  <>
    <ModuleLink name={module} /> <Quiet>{resource}</Quiet>
  </>
);

const FocusLink = ({ module }: { module: string }): VNode => (
  <To place={{ page: 'authority', module }}>Focus on this module</To>
);

function AboutHold({ hold, all }: { hold: Hold; all: Index }): VNode {
  const line = ancestry(hold, all);
  const revokers = [...new Set(line.flatMap((each) => each.revokers))];
  return (
    <>
      <h2>
        <ModuleLink name={hold.module} /> <Badge status={hold.status} />
      </h2>
      <FocusLink module={hold.module} />
      <Facts
        facts={{
          Resource: <ResourceLink resource={hold.resource} />,
          From: <Giver hold={hold} all={all} />,
          Rights: <Rights rights={hold.rights} />,
          Limits: hold.limits.length > 0 && hold.limits.map((limit) => <div>{limit}</div>),
          'Kept as':
            hold.name === undefined ? (
              'It issued from this, and does not hold it now.'
            ) : (
              <code>{hold.name}</code>
            ),
          Revokers: revokers.slice(0, LISTED).join(', '),
          Path:
            line.length > 2 &&
            line
              .map(({ module }) => module)
              .reverse()
              .join(' → '),
        }}
      />
      <HoldList
        title="Lent on"
        holds={[...all.values()].filter(({ source }) => source === hold.key)}
        line={holderLine}
      />
    </>
  );
}

function AboutModule({ module, all }: { module: string; all: Index }): VNode {
  const holds = [...all.values()];
  const giverOf = (hold: Hold): string => all.get(hold.source ?? '')?.module ?? hold.module;
  const own = holds.filter((hold) => hold.module === module && hold.name !== undefined);
  return (
    <>
      <h2>
        <ModuleLink name={module} />
      </h2>
      <FocusLink module={module} />
      <HoldList
        title="Holds from others"
        holds={own.filter((hold) => giverOf(hold) !== module)}
        line={(hold) => (
          <>
            <ResourceLink resource={hold.resource} /> <Quiet>from {giverOf(hold)}</Quiet>
          </>
        )}
      />
      <HoldList
        title="Has lent"
        holds={holds.filter((hold) => hold.module !== module && giverOf(hold) === module)}
        line={holderLine}
      />
      <HoldList
        title="Its own"
        holds={own.filter((hold) => giverOf(hold) === module)}
        line={(hold) => <ResourceLink resource={hold.resource} />}
      />
    </>
  );
}

const MEANINGS = {
  live: 'It can be used.',
  revoked: 'It, or one that it comes from, was taken back.',
  'used up': 'It has no uses or funds left.',
  expired: 'Its time has passed.',
  paused: 'Its holder or a lender is paused.',
  deleted: 'What it came from is gone.',
};

function Overview({ holds }: { holds: readonly Hold[] }): VNode {
  const held = holds.filter(({ name }) => name !== undefined);
  const modules = new Set(held.map(({ module }) => module));
  return (
    <>
      <h2>
        {count(held.length, 'capability', 'capabilities')} <Quiet>in {count(modules.size, 'module')}</Quiet>
      </h2>
      <ul class="tally">
        {Object.entries(MEANINGS).map(([status, meaning]) => (
          <li>
            <Badge status={status} />
            <strong>{digits(held.filter((hold) => hold.status === status).length)}</strong>
            <Quiet>{meaning}</Quiet>
          </li>
        ))}
      </ul>
      <p>
        An arrow goes from the module that issued a capability to the one that holds it. It is dashed if that
        cannot be used.
      </p>
      <p class="quiet">
        Choose a box to see its terms. Drag to pan and scroll or pinch to zoom, or use the arrow keys,{' '}
        <kbd>+</kbd> <kbd>-</kbd> and <kbd>0</kbd>.
      </p>
    </>
  );
}

interface InspectorProps {
  readonly box: Box | undefined;
  /** Those in focus. */
  readonly holds: readonly Hold[];
  readonly all: Index;
  onOpen(group: string): void;
}

function About({ box, holds, all, onOpen }: InspectorProps): VNode {
  if (box === undefined) return <Overview holds={holds} />;
  if (!box.isGroup)
    return box.kind === 'hold' ? (
      <AboutHold hold={box.holds[0] as Hold} all={all} />
    ) : (
      <AboutModule module={box.id} all={all} />
    );
  return (
    <>
      <h2>{box.title}</h2>
      <button onClick={() => onOpen(box.id)}>Show each of them</button>
      <HoldList title="Held" holds={box.holds} line={holderLine} />
    </>
  );
}

export const Inspector = (props: InspectorProps): VNode => (
  <aside class="inspector card" aria-label="Details">
    <About {...props} />
  </aside>
);
