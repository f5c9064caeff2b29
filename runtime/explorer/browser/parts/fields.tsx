import type { VNode } from 'preact';
import type { Field } from '../../answers.ts';
import { Quiet, To } from './basics.tsx';

/** Deeper branches, and longer ones, start folded. */
const OPEN_DEPTH = 2;
const OPEN_LENGTH = 12;

function Branch({
  field: { name, text, link, children = [] },
  depth,
}: {
  field: Field;
  depth: number;
}): VNode {
  if (children.length === 0) {
    return (
      <li class="leaf">
        <span class="name">{name}</span>
        <span class="text">{link ? <To place={link}>{text}</To> : text}</span>
      </li>
    );
  }
  return (
    <li>
      <details open={depth < OPEN_DEPTH && children.length <= OPEN_LENGTH}>
        <summary>
          <span class="name">{name}</span> <Quiet>{text}</Quiet>
        </summary>
        <Fields fields={children} depth={depth + 1} />
      </details>
    </li>
  );
}

export const Fields = ({ fields, depth = 0 }: { fields: readonly Field[]; depth?: number }): VNode => (
  <ul class="fields">
    {fields.map((field) => (
      <Branch field={field} depth={depth} />
    ))}
  </ul>
);

/** Messages or events, each of which can be folded. */
export const Records = ({
  records,
  isOpen,
}: {
  records: readonly Field[];
  isOpen: (record: Field) => boolean;
}): VNode => (
  <div class="card records">
    {records.map((record) => (
      <details open={isOpen(record)}>
        <summary>
          <strong>{record.name}</strong> <Quiet>{record.text}</Quiet>
        </summary>
        {record.link && (
          <p>
            <To place={record.link}>Follow this packet</To>
          </p>
        )}
        <Fields fields={record.children ?? []} />
      </details>
    ))}
  </div>
);
