import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { useAnswer } from '../asking.ts';
import { Awaited, Empty, Heading, To } from '../parts/basics.tsx';
import { Table } from '../parts/lists.tsx';
import { addressOf, type Parameters } from '../places.ts';

export function SearchPage({ text }: Parameters): VNode {
  const asked = useAnswer('search', { text }, 'once');
  const [first, second] = asked.answer ?? [];
  useEffect(() => {
    if (first !== undefined && second === undefined) location.replace(addressOf(first.link));
  }, [first, second]);
  return (
    <>
      <Heading title="Search" />
      <Awaited asked={asked}>
        {(matches) =>
          matches.length > 0 ? (
            <Table rows={matches} columns={{ Found: ({ label, link }) => <To place={link}>{label}</To> }} />
          ) : (
            <Empty>
              Nothing matches. Try a height, a hash, an address, a module, a port, a channel, a client, or a
              resource such as <code>port/transfer</code>.
            </Empty>
          )
        }
      </Awaited>
    </>
  );
}
