// A field for each shape.
import type { ComponentChildren, VNode } from 'preact';
import { Quiet } from '../parts/basics.tsx';
import { chosenIn, type Draft } from './drafts.ts';
import { notation, word } from './notation.ts';
import type { Bounds, Shape } from './shapes.ts';

/** A longer list is written as JSON. */
const MAX_ITEMS = 100;
/** A phone would otherwise correct what is typed. */
const AS_TYPED = {
  autocomplete: 'off',
  autocapitalize: 'off',
  autocorrect: 'off',
  spellcheck: false,
} as const;

interface Props<Given = Shape> {
  readonly label: string;
  readonly shape: Given;
  readonly draft?: Draft | undefined;
  onChange(draft: Draft): void;
}

function range({ min, max }: Bounds, noun = ''): string {
  const unit = noun && ` ${noun}${(max ?? min) === 1 ? '' : 's'}`;
  if (min === undefined) return max === undefined ? '' : `, at most ${max}${unit}`;
  return max === undefined ? `, at least ${min}${unit}` : `, from ${min} to ${max}${unit}`;
}

function hintOf(shape: Shape): string {
  switch (shape.type) {
    case 'string':
      return `text${range(shape, 'character')}`;
    case 'integer':
    case 'bigint':
      return `a whole number${range(shape)}`;
    case 'bytes':
      return `bytes${range(shape)}`;
    case 'list':
    case 'record':
      return `a ${shape.type}${range(shape, 'item')}`;
    case 'address':
      return 'an address of this chain';
    case 'denom':
      return 'a denomination';
    case 'json':
      return 'JSON, or nothing. Bytes are {"$bytes": "0aff"}, and a bigint is {"$bigint": "7"}.';
    case 'handle':
      return 'a handle, which only a module can give';
    default:
      return '';
  }
}

const Caption = ({ label, shape }: Pick<Props, 'label' | 'shape'>): VNode => (
  <span class="caption">
    <code>{label}</code> <Quiet>{hintOf(shape)}</Quiet>
  </span>
);

const Group = ({ children, ...props }: Props & { children: ComponentChildren }): VNode => (
  <fieldset class="group" aria-label={props.label}>
    <Caption {...props} />
    <div class="members">{children}</div>
  </fieldset>
);

function Select({
  label,
  names,
  chosen,
  onChoose,
}: {
  label: string;
  names: readonly string[];
  chosen: number | undefined;
  onChoose(chosen: number): void;
}): VNode {
  return (
    <select
      aria-label={label}
      value={chosen ?? ''}
      onChange={({ currentTarget }) => onChoose(Number(currentTarget.value))}
    >
      {chosen === undefined && (
        <option value="" disabled>
          Choose…
        </option>
      )}
      {names.map((name, index) => (
        <option key={index} value={index}>
          {name}
        </option>
      ))}
    </select>
  );
}

function Typed({ label, shape, draft, onChange }: Props): VNode {
  const common = {
    ...AS_TYPED,
    'aria-label': label,
    value: draft?.text ?? '',
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      onChange({ ...draft, text: currentTarget.value }),
  };
  // An `input` would drop the ends of lines.
  if (['string', 'bytes', 'json'].includes(shape.type))
    return <textarea {...common} rows={1} class={shape.type} />;
  // A phone's keypad has no minus.
  return (
    <input {...common} type="text" inputMode={Number((shape as Bounds).min) >= 0 ? 'numeric' : 'text'} />
  );
}

function List(props: Props<Shape & { type: 'list' | 'record' }>): VNode {
  const { label, shape, draft: { items = [] } = {}, onChange } = props;
  return (
    <Group {...props}>
      {items.map((item, index) => (
        <div class="item">
          <Input
            label={`${label}[${index}]`}
            shape={shape.item}
            draft={item}
            onChange={(changed) => onChange({ items: items.with(index, changed) })}
          />
          <button
            type="button"
            aria-label={`Remove ${label}[${index}]`}
            onClick={() => onChange({ items: items.toSpliced(index, 1) })}
          >
            Remove
          </button>
        </div>
      ))}
      {items.length < Math.min(Number(shape.max ?? MAX_ITEMS), MAX_ITEMS) && (
        <button
          type="button"
          aria-label={`Add to ${label}`}
          onClick={() => onChange({ items: [...items, {}] })}
        >
          Add
        </button>
      )}
    </Group>
  );
}

export function Input(props: Props): VNode {
  const { label, shape, draft = {}, onChange } = props;
  const { chosen, items = [] } = draft;
  const inner = (name: string, part: Shape, index = 0): VNode => (
    <Input
      label={name}
      shape={part}
      draft={items[index]}
      onChange={(changed) => onChange({ ...draft, items: Object.assign([...items], { [index]: changed }) })}
    />
  );
  const field = (control: ComponentChildren): VNode => (
    <label class="field">
      <Caption {...props} />
      {control}
    </label>
  );
  switch (shape.type) {
    case 'list':
    case 'record':
      return <List {...props} shape={shape} />;
    case 'group':
      return (
        <Group {...props}>
          {shape.parts.map((part, index) => inner(word(part.name), part.shape, index))}
        </Group>
      );
    case 'optional':
      return (
        <div class="field">
          <label class="tick">
            <input
              type="checkbox"
              checked={chosen === 1}
              onChange={({ currentTarget }) => onChange({ ...draft, chosen: Number(currentTarget.checked) })}
            />
            <span>
              Give <code>{label}</code> <Quiet>optional</Quiet>
            </span>
          </label>
          {chosen === 1 && inner(label, shape.item)}
        </div>
      );
    case 'union': {
      const option = chosenIn(shape.options, draft);
      const names = shape.options.map(({ name }) => name);
      return (
        <>
          {names.length > 1 &&
            field(
              <Select
                label={`Kind of ${label}`}
                names={names}
                chosen={chosen}
                onChoose={(chosen) => onChange({ chosen })}
              />,
            )}
          {option && inner(label, option.shape)}
        </>
      );
    }
    case 'choice': {
      const names = shape.values.map((value) => notation(value));
      if (names.length === 1) return field(<code>{names[0]}</code>);
      return field(
        <Select label={label} names={names} chosen={chosen} onChoose={(chosen) => onChange({ chosen })} />,
      );
    }
    case 'bytes':
      return field(
        <>
          <Typed {...props} />
          <Select
            label={`Writing of ${label}`}
            names={['in hexadecimal', 'as UTF-8 text']}
            chosen={chosen ?? 0}
            onChoose={(chosen) => onChange({ ...draft, chosen })}
          />
        </>,
      );
    case 'handle':
      return field(null);
    default:
      return field(<Typed {...props} />);
  }
}
