// The small parts that every page is made of.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { End, Link } from '../../answers.ts';
import type { Asked } from '../asking.ts';
import { addressOf, type Place } from '../places.ts';
import { abridge, digits, utc } from '../wording.ts';

interface Wrapper {
  readonly children?: ComponentChildren;
}

export const To = ({ place, children }: Wrapper & { place: Link | Place }): VNode => (
  <a href={addressOf(place)}>{children}</a>
);

export const ModuleLink = ({ name }: { name: string }): VNode => (
  <To place={{ page: 'module', name }}>{name}</To>
);

export const BlockLink = ({ height }: { height: string }): VNode => (
  <To place={{ page: 'block', height }}>{digits(height)}</To>
);

export const ChannelLink = ({ port, channel }: End): VNode => (
  <To place={{ page: 'channel', port, channel }}>
    {port}/{channel}
  </To>
);

export const TransactionLink = ({ hash }: { hash: string }): VNode => (
  <To place={{ page: 'transaction', hash }}>
    <code title={hash}>{abridge(hash)}</code>
  </To>
);

export const AddressLink = ({ address }: { address: string }): VNode => (
  <To place={{ page: 'transactions', sender: address }}>
    <code>{address}</code>
  </To>
);

export const Quiet = ({ children }: Wrapper): VNode => <span class="quiet">{children}</span>;

export const Time = ({ time }: { time: string | undefined }): VNode =>
  time === undefined ? (
    <Quiet>not known</Quiet>
  ) : (
    <time dateTime={time} title={time}>
      {utc(time)}
    </time>
  );

const TONES = {
  good: ['live', 'active', 'open', 'succeeded', 'acknowledged'],
  waiting: ['in flight', 'awaiting ack', 'init', 'tryopen', 'paused', 'used up', 'expired', 'rolled back'],
  plain: ['closed', 'removed', 'settled', 'deleted'],
};
type Tone = keyof typeof TONES | 'bad';

export function toneOf(status: string): Tone {
  return (
    (Object.entries(TONES).find(([, statuses]) => statuses.includes(status))?.[0] as Tone | undefined) ??
    'bad'
  );
}

export const Badge = ({ status, tone = toneOf(status) }: { status: string; tone?: Tone }): VNode => (
  <span class={`badge ${tone}`}>{status}</span>
);

export function Heading({ title, children }: Wrapper & { title: string }): VNode {
  useEffect(() => void (document.title = `${title} · Portcullis`), [title]);
  return (
    <div class="heading">
      <h1>{title}</h1>
      {children}
    </div>
  );
}

export const Section = ({
  title,
  aside,
  children,
}: Wrapper & { title: string; aside?: ComponentChildren }): VNode => (
  <section aria-label={title}>
    <div class="heading">
      <h2>{title}</h2>
      {aside}
    </div>
    {children}
  </section>
);

/** Leaves out a fact that is undefined or empty. */
export const Facts = ({ facts }: { facts: Readonly<Record<string, ComponentChildren>> }): VNode => (
  <dl class="facts">
    {Object.entries(facts).map(
      ([name, value]) =>
        Boolean(value) && (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ),
    )}
  </dl>
);

export const Empty = ({ children }: Wrapper): VNode => <p class="card empty">{children}</p>;

/** Links of which one is the current choice. */
export function Choices({
  label,
  chosen,
  choices,
}: {
  label: string;
  chosen: string;
  choices: Readonly<Record<string, Place>>;
}): VNode {
  return (
    <nav class="choices" aria-label={label}>
      {Object.entries(choices).map(([name, place]) => (
        <a key={name} href={addressOf(place)} aria-current={name === chosen}>
          {name}
        </a>
      ))}
    </nav>
  );
}

const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

export function Awaited<Answer>({
  asked: { answer, problem },
  children,
}: {
  asked: Asked<Answer>;
  children: (answer: Answer) => ComponentChildren;
}): VNode {
  if (answer === undefined && problem === undefined)
    return (
      <p class="card empty loading" role="status">
        Loading…
      </p>
    );
  return (
    <>
      {problem && (
        <p class="notice bad" role="alert">
          {sentence(problem.message)} {answer !== undefined && 'What you see may be out of date.'}
        </p>
      )}
      {answer !== undefined && children(answer)}
    </>
  );
}
