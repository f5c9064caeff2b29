import { render, type VNode } from 'preact';
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { Header } from './header.tsx';
import { AuthorityPage } from './pages/authority.tsx';
import { BlockPage, BlocksPage } from './pages/blocks.tsx';
import { ChannelPage, ChannelsPage } from './pages/channels.tsx';
import { ClientPage, ClientsPage } from './pages/clients.tsx';
import { FlowPage } from './pages/flows.tsx';
import { ModulePage, ModulesPage } from './pages/modules.tsx';
import { PacketPage, PacketsPage } from './pages/packets.tsx';
import { ParametersPage } from './pages/parameters.tsx';
import { SearchPage } from './pages/search.tsx';
import { TransactionPage, TransactionsPage } from './pages/transactions.tsx';
import { ValidatorsPage } from './pages/validators.tsx';
import { Empty, Heading } from './parts/basics.tsx';
import { usePlace, type Parameters, type Place } from './places.ts';

const PAGES = new Map<string, (parameters: Parameters) => VNode>([
  ['authority', AuthorityPage],
  ['modules', ModulesPage],
  ['module', ModulePage],
  ['flow', FlowPage],
  ['blocks', BlocksPage],
  ['block', BlockPage],
  ['transactions', TransactionsPage],
  ['transaction', TransactionPage],
  ['clients', ClientsPage],
  ['client', ClientPage],
  ['channels', ChannelsPage],
  ['channel', ChannelPage],
  ['packets', PacketsPage],
  ['packet', PacketPage],
  ['validators', ValidatorsPage],
  ['parameters', ParametersPage],
  ['search', SearchPage],
]);

const NoPage = (): VNode => (
  <>
    <Heading title="No such page" />
    <Empty>The address may be mistyped. Choose a section above, or search.</Empty>
  </>
);

/** The address is not spread into properties, since `key`, `ref` and `children` mean something there. */
const Chosen = ({ place }: { place: Place }): VNode => (PAGES.get(place.page) ?? NoPage)(place);

function Guarded({ place }: { place: Place }): VNode {
  const [error] = useErrorBoundary() as [unknown, unknown];
  if (error === undefined) return <Chosen place={place} />;
  return (
    <p class="notice bad" role="alert">
      This page could not be shown: {String(error)}
    </p>
  );
}

function Explorer(): VNode {
  const place = usePlace();
  const main = useRef<HTMLElement>(null);
  // As when a browser loads a page, a keyboard and a screen reader go on from its top.
  const previous = useRef(place.page);
  useEffect(() => {
    if (previous.current === place.page) return;
    previous.current = place.page;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [place.page]);
  return (
    <>
      <Header page={place.page} />
      <main ref={main} tabIndex={-1} class={place.page === 'authority' ? 'wide' : undefined}>
        <Guarded key={place.page} place={place} />
      </main>
    </>
  );
}

render(<Explorer />, document.body);
