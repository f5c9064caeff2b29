import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useAnswer } from './asking.ts';
import { addressOf, go } from './places.ts';
import { digits, utc } from './wording.ts';

const SECTIONS = [
  'Authority',
  'Modules',
  'Blocks',
  'Transactions',
  'Clients',
  'Channels',
  'Packets',
  'Validators',
  'Parameters',
];

function SearchBox(): VNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isTyping = event.target instanceof Element && event.target.matches('input, textarea, select');
      if (event.key !== '/' || event.ctrlKey || event.metaKey || isTyping) return;
      event.preventDefault();
      input.current?.select();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  const submit = (event: Event): void => {
    event.preventDefault();
    const text = input.current?.value.trim();
    if (text) go({ page: 'search', text });
  };
  return (
    <form role="search" onSubmit={submit}>
      <input
        ref={input}
        type="search"
        aria-label="Search the chain"
        placeholder="Height, hash, name or address"
        maxLength={512}
      />
      <kbd aria-hidden="true">/</kbd>
    </form>
  );
}

function Pulse(): VNode {
  const { answer, problem } = useAnswer('status');
  if (problem !== undefined)
    return (
      <span class="pulse bad" title={problem.message}>
        Not connected
      </span>
    );
  if (answer === undefined) return <span class="pulse" />;
  return (
    <span
      class={`pulse ${answer.isCatchingUp ? 'waiting' : 'good'}`}
      title={`The latest block is of ${utc(answer.time)}`}
    >
      <strong>{answer.chainId}</strong> {answer.isCatchingUp && 'catching up, '} block {digits(answer.height)}
    </span>
  );
}

export const Header = ({ page }: { page: string }): VNode => (
  <header>
    <a class="brand" href="#/">
      <img src="icon.svg" alt="" /> Portcullis
    </a>
    <nav aria-label="Sections">
      {SECTIONS.map((title) => {
        const section = title.toLowerCase();
        return (
          <a
            href={addressOf({ page: section })}
            aria-current={[page, `${page}s`, page === 'flow' && 'modules'].includes(section) && 'page'}
          >
            {title}
          </a>
        );
      })}
    </nav>
    <SearchBox />
    <Pulse />
  </header>
);
