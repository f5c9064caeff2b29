import { fail } from '../../codec/errors.ts';
import { methodsFromWire } from '../../codec/methods.ts';
import { asciiJson } from '../../codec/printable.ts';
import { queries } from '../../codec/queries.ts';
import * as schemas from '../../codec/schemas/module.ts';
import type { Answers, Module, Page } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { storePage, type Pagination, type Request } from '../request.ts';

const CALLABLE = ['execute', 'flow', 'query'];
const STATUSES = ['active', 'paused', 'removed'] as const;

const describe = (record: schemas.Module): Module => ({
  ...record,
  status: STATUSES[record.status] ?? 'removed',
});

export async function listModules(chain: Chain, pagination: Pagination): Promise<Page<Module>> {
  const page = await chain.query(queries.module.Modules, { pagination });
  return storePage(page.modules.map(describe), page.pagination);
}

export const modules = (chain: Chain, request: Request): Promise<Page<Module>> =>
  listModules(chain, request.pagination(EXPLORER_LIMITS.modulesPerPage));

export async function readModule(chain: Chain, name: string): Promise<Module> {
  const answer = await chain.query(queries.module.Module, { name });
  return describe(answer.module);
}

export const module = (chain: Chain, request: Request): Promise<Module> =>
  readModule(chain, request.required('name', 'module'));

/** Those that a user can call. */
export async function methods(chain: Chain, request: Request): Promise<Answers['methods']> {
  const answer = await chain.query(queries.module.Methods, { module: request.required('name', 'module') });
  const callable = methodsFromWire(answer.methods).filter(({ kind }) => CALLABLE.includes(kind));
  // Nothing on its way to the page will change ASCII.
  return request.slice(callable, EXPLORER_LIMITS.methodsPerPage, asciiJson);
}

export async function balances(chain: Chain, request: Request): Promise<Answers['balances']> {
  const page = await chain.query(queries.bank.AllBalances, {
    address: request.required('address', 'identifier'),
    pagination: request.pagination(EXPLORER_LIMITS.rowsPerPage),
  });
  return storePage(page.balances, page.pagination);
}

/** From the character `start` on. A line that is longer than a page goes on in the next one, so nothing is left out. */
export function pageOfSource(code: string, start: number): Answers['source'] {
  if (start > code.length) fail('NOT_FOUND', 'the source ends before this page');
  const { sourceCharactersPerPage: characters, sourceLinesPerPage: most } = EXPLORER_LIMITS;
  const splitsPair = /[\udc00-\udfff]/.test(code.charAt(start + characters));
  const whole = code.slice(start, start + characters + Number(splitsPair));
  // The ends of lines are those that the stack traces count.
  const lines = whole.match(/[^\n]*\n|[^\n]+/g)?.slice(0, most) ?? [];
  const isCut = start + whole.length < code.length && !lines.at(-1)?.endsWith('\n');
  if (isCut && lines.length > 1) lines.pop();
  const end = lines.reduce((sum, { length }) => sum + length, start);
  const first = code.slice(0, start).split('\n').length;
  return {
    items: lines.map((text, index) => ({ line: first + index, text: text.replace(/\r?\n$/, '') })),
    next: end < code.length ? String(end) : undefined,
  };
}

export async function source(chain: Chain, request: Request): Promise<Answers['source']> {
  const { code } = await chain.query(queries.module.Code, { codeHash: request.required('hash', 'hash') });
  return pageOfSource(code, Number(request.optional('cursor', 'offset') ?? 0));
}
