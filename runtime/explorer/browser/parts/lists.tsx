import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Answers, Page } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import { toQuery, type Parameters } from '../places.ts';
import { Awaited, Empty } from './basics.tsx';

/** By heading. A heading that starts with "#" is of a column of numbers. */
export type Columns<Row> = Readonly<Record<string, (row: Row) => ComponentChildren>>;

export function Table<Row>({ rows, columns }: { rows: readonly Row[]; columns: Columns<Row> }): VNode {
  const entries = Object.entries(columns).map(([heading, cell]) => ({
    heading: heading.replace('#', ''),
    kind: heading.startsWith('#') ? 'number' : undefined,
    cell,
  }));
  return (
    <div class="card scrolling">
      <table>
        <thead>
          <tr>
            {entries.map(({ heading, kind }) => (
              <th scope="col" class={kind}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {entries.map(({ heading, cell, kind }) => (
                <td class={kind} data-heading={heading}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface PagerProps {
  readonly index: number;
  readonly hasNext: boolean;
  onTurn(index: number): void;
}

/** Its buttons stay focusable when they lead nowhere, so that a keyboard does not lose its place. */
export function Pager({ index, hasNext, onTurn }: PagerProps): VNode | null {
  if (index === 0 && !hasNext) return null;
  return (
    <nav class="pager" aria-label="Pages">
      <button aria-disabled={index === 0} onClick={() => index > 0 && onTurn(index - 1)}>
        Previous
      </button>
      <span>Page {index + 1}</span>
      <button aria-disabled={!hasNext} onClick={() => hasNext && onTurn(index + 1)}>
        Next
      </button>
    </nav>
  );
}

type ListName = {
  [Name in keyof Answers]: Answers[Name] extends Page<unknown> ? Name : never;
}[keyof Answers];

interface PagedProps<Name extends ListName> {
  readonly name: Name;
  readonly parameters?: Parameters;
  readonly freshness?: 'live' | 'once';
  /** What to say if there is nothing. */
  readonly empty: ComponentChildren;
  children(items: Answers[Name]['items']): ComponentChildren;
}

function Pages<Name extends ListName>({
  name,
  parameters,
  freshness,
  empty,
  children,
}: PagedProps<Name>): VNode {
  const [cursors, setCursors] = useState<readonly string[]>([]);
  const asked = useAnswer(name, { ...parameters, cursor: cursors.at(-1) }, freshness);
  const next = asked.answer?.next;
  const turn = (index: number): void => setCursors([...cursors, next ?? ''].slice(0, index));
  return (
    <>
      <Awaited asked={asked}>
        {({ items }) => (items.length === 0 ? <Empty>{empty}</Empty> : children(items))}
      </Awaited>
      <Pager index={cursors.length} hasNext={next !== undefined} onTurn={turn} />
    </>
  );
}

/** A list that the node gives a page at a time. Another list starts again at its first page. */
export function Paged<Name extends ListName>(props: PagedProps<Name>): VNode {
  return <Pages key={props.name + toQuery(props.parameters ?? {})} {...props} />;
}
