import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Hold } from '../../answers.ts';
import { Canvas } from '../graph/canvas.tsx';
import { byModule, byResource } from '../graph/diagrams.ts';
import { indexHolds, matching, withSources } from '../graph/focus.ts';
import { Inspector } from '../graph/inspector.tsx';
import { layOut } from '../graph/layout.ts';
import { Choices, Empty, Heading, To } from '../parts/basics.tsx';
import { HoldTable, WithHolds } from '../parts/holds.tsx';
import { addressOf, go, type Parameters, type Place } from '../places.ts';
import { digits } from '../wording.ts';

const VIEWS = { resources: 'By resource', modules: 'By module', table: 'Table' };
const STATUSES = { live: 'Live', dead: 'Not live' };
/** With more cards than a screen can show, the whole chain opens as the smaller map of modules. */
const CARDS_ON_A_SCREEN = 36;
const SUGGESTIONS = 12;

const mentions = ({ module, resource }: Hold, text: string): boolean =>
  `${module}\n${resource}`.toLowerCase().includes(text.toLowerCase());

function Finder({
  holds,
  text,
  place,
  onText,
}: {
  holds: readonly Hold[];
  text: string;
  place: Place;
  onText(text: string): void;
}): VNode {
  const names = useMemo(
    () => [...new Set([...holds.map(({ module }) => module), ...holds.map(({ resource }) => resource)])],
    [holds],
  );
  const suggestions = names
    .filter((name) => name.toLowerCase().includes(text.toLowerCase()))
    .slice(0, SUGGESTIONS);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (text === '') return;
    const name = names.includes(text) ? text : (suggestions[0] ?? text);
    onText('');
    go({
      page: 'authority',
      view: place.view === 'table' ? 'table' : undefined,
      [name.includes('/') ? 'resource' : 'module']: name,
    });
  };
  return (
    <form onSubmit={submit}>
      <input
        type="search"
        list="names"
        aria-label="Find a module or a resource"
        placeholder="Find a module or a resource"
        value={text}
        onInput={({ currentTarget }) => onText(currentTarget.value)}
      />
      <datalist id="names">
        {suggestions.map((name) => (
          <option value={name} />
        ))}
      </datalist>
    </form>
  );
}

interface GraphProps {
  readonly holds: readonly Hold[];
  readonly all: ReadonlyMap<string, Hold>;
  readonly isByModule: boolean;
  readonly text: string;
  readonly focusedModule: string | undefined;
}

function Graph({ holds, all, isByModule, text, focusedModule }: GraphProps): VNode {
  const [opened, setOpened] = useState<ReadonlySet<string>>(new Set());
  const [selected, setSelected] = useState<string>();
  const diagram = useMemo(
    () => (isByModule ? byModule : byResource)(withSources(holds, all), opened),
    [holds, all, isByModule, opened],
  );
  const drawing = useMemo(() => layOut(diagram, innerWidth < innerHeight ? 'tall' : 'wide'), [diagram]);
  const found = useMemo(
    () =>
      text === ''
        ? undefined
        : new Set(
            drawing.boxes.filter((box) => box.holds.some((hold) => mentions(hold, text))).map(({ id }) => id),
          ),
    [drawing, text],
  );
  return (
    <>
      {diagram.omitted > 0 && (
        <p class="notice waiting">
          {digits(diagram.omitted)} more boxes and arrows are not drawn. Focus on a module or a resource, or
          use the table.
        </p>
      )}
      <div class="graph">
        <Canvas
          drawing={drawing}
          subject={String(opened.size)}
          selected={selected}
          found={found}
          focusedModule={focusedModule}
          onSelect={setSelected}
        />
        <Inspector
          box={drawing.boxes.find(({ id }) => id === selected)}
          holds={holds}
          all={all}
          onOpen={(group) => setOpened(new Set([...opened, group]))}
        />
      </div>
    </>
  );
}

function Workbench({ holds, place }: { holds: readonly Hold[]; place: Place }): VNode {
  const { module, resource, status } = place;
  const [text, setText] = useState('');
  const all = useMemo(() => indexHolds(holds), [holds]);
  const inFocus = useMemo(
    () => matching(holds, { module, resource, status }),
    [holds, module, resource, status],
  );
  const subject = module ?? resource;
  // Chosen once, so that the view does not change under the reader as the chain grows.
  const usual = useMemo(
    () =>
      subject === undefined && byResource(holds, new Set()).boxes.length > CARDS_ON_A_SCREEN
        ? 'modules'
        : 'resources',
    [subject],
  );
  const view = Object.hasOwn(VIEWS, place.view ?? '') ? (place.view as keyof typeof VIEWS) : usual;
  const choices = (name: string, titles: object): Record<string, Place> =>
    Object.fromEntries(Object.entries(titles).map(([value, title]) => [title, { ...place, [name]: value }]));
  return (
    <>
      <Heading title="Authority">
        <Finder holds={holds} text={text} place={place} onText={setText} />
        {subject !== undefined && (
          <a
            class="chip"
            href={addressOf({ ...place, module: undefined, resource: undefined })}
            aria-label={`Stop focusing on ${subject}`}
          >
            <span>{subject}</span> ×
          </a>
        )}
        <span class="actions">
          <Choices
            label="Status"
            chosen={status === undefined ? 'All' : STATUSES[status === 'live' ? status : 'dead']}
            choices={choices('status', { '': 'All', ...STATUSES })}
          />
          <Choices label="View" chosen={VIEWS[view]} choices={choices('view', VIEWS)} />
        </span>
      </Heading>
      {inFocus.length === 0 ? (
        <Empty>
          {holds.length === 0 ? (
            'No module holds a capability yet.'
          ) : (
            <>
              No capability fits. <To place={{ page: 'authority' }}>Show them all</To>
            </>
          )}
        </Empty>
      ) : view === 'table' ? (
        <HoldTable holds={inFocus.filter((hold) => mentions(hold, text))} all={all} />
      ) : (
        <Graph
          key={addressOf({ ...place, view })}
          holds={inFocus}
          all={all}
          isByModule={view === 'modules'}
          text={text}
          focusedModule={module}
        />
      )}
    </>
  );
}

export const AuthorityPage = ({ module, resource, status, view }: Parameters): VNode => (
  <WithHolds module={module} resource={resource}>
    {(holds) => <Workbench holds={holds} place={{ page: 'authority', module, resource, status, view }} />}
  </WithHolds>
);
