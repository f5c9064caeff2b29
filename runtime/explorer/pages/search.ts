import { bech32 } from '@scure/base';
import { EMPTY_BYTES } from '../../codec/bytes.ts';
import { parseClientId } from '../../ibc/identifiers.ts';
import type { Answers } from '../answers.ts';
import { unlessAbsent, type Chain } from '../chain.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { hasForm, type Request } from '../request.ts';
import { listEnds, listRoutes } from './channels.ts';
import { readClient } from './clients.ts';
import { listModules, readModule } from './modules.ts';

type Matches = Answers['search'];

const FIRST_ROWS = { key: EMPTY_BYTES, limit: BigInt(EXPLORER_LIMITS.namesSearched) };

async function byHash(chain: Chain, hash: string): Promise<Matches> {
  if (await unlessAbsent(chain.transaction(hash)))
    return [{ label: `Transaction ${hash}`, link: { page: 'transaction', hash } }];
  const height = await chain.heightOfBlock(hash);
  return height === undefined ? [] : [{ label: `Block ${height}`, link: { page: 'block', height } }];
}

async function byName(chain: Chain, text: string): Promise<Matches> {
  const exact = await unlessAbsent(readModule(chain, text));
  const modules = exact
    ? [exact]
    : (await listModules(chain, FIRST_ROWS)).items.filter(
        ({ name, address }) => name.toLowerCase().includes(text.toLowerCase()) || address === text,
      );
  const ends = (await listEnds(chain, FIRST_ROWS)).items.filter(({ portId, channelId }) =>
    [portId, channelId].includes(text),
  );
  const routes = (await listRoutes(chain, FIRST_ROWS)).items.filter(({ portId }) => portId === text);
  const client = parseClientId(text) && (await unlessAbsent(readClient(chain, text)));
  const isAddress = bech32.decodeUnsafe(text, false) !== undefined;
  return [
    ...modules.map(({ name }) => ({ label: `Module ${name}`, link: { page: 'module', name } as const })),
    ...ends.map(({ portId: port, channelId: channel }) => ({
      label: `Channel ${port}/${channel}`,
      link: { page: 'channel', port, channel } as const,
    })),
    ...routes.map(({ portId: port, clientId: channel }) => ({
      label: `Routes ${port}/${channel}`,
      link: { page: 'channel', port, channel } as const,
    })),
    ...(client ? [{ label: `Client ${text}`, link: { page: 'client', id: text } as const }] : []),
    ...(isAddress
      ? [{ label: `Transactions of ${text}`, link: { page: 'transactions', sender: text } as const }]
      : []),
  ].slice(0, EXPLORER_LIMITS.modulesPerPage);
}

export async function search(chain: Chain, request: Request): Promise<Matches> {
  const text = request.required('text', 'text').trim();
  const hash = text.replace(/^0x/i, '');
  if (hasForm(hash, 'hash')) return byHash(chain, hash.toUpperCase());
  if (hasForm(text, 'height')) return [{ label: `Block ${text}`, link: { page: 'block', height: text } }];
  if (text.includes('/')) {
    const isModule = hasForm(text, 'module') && (await unlessAbsent(readModule(chain, text)));
    return [
      ...(isModule ? [{ label: `Module ${text}`, link: { page: 'module', name: text } as const }] : []),
      { label: `Authority over ${text}`, link: { page: 'authority', resource: text } },
    ];
  }
  return hasForm(text, 'identifier') ? byName(chain, text) : [];
}
