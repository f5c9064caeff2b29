import { readFailure } from '../../chain/results.ts';
import { fromBase64 } from '../../codec/bytes.ts';
import { unlessRefused } from '../../codec/errors.ts';
import type { Event } from '../../codec/schemas/abci.ts';
import { MsgExec } from '../../codec/schemas/authz.ts';
import type { Any } from '../../codec/schemas/base.ts';
import { MsgDeploy, MsgExecute, MsgUpgrade } from '../../codec/schemas/module.ts';
import { Tx, TxMsgData } from '../../codec/schemas/tx.ts';
import '../../node/remote/error-names.ts';
import type { FoundTransaction } from '../../node/rpc/client.ts';
import type { Field, Page, Transaction, TransactionSummary } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { FieldWriter, linkOf, shortName } from '../fields.ts';
import { eventsOf, pageOfHistory } from '../history.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { packetLink } from '../packet-events.ts';
import type { Request } from '../request.ts';
import { clip } from '../text.ts';
import { traceOf } from '../traces.ts';

const ACTIONS_SHOWN = 3;
const SUMMARY_LENGTH = 200;

/** The parameters by which a list can be narrowed, with the attribute that each is. */
const FILTERS = {
  // Unlike its messages' sender, a transaction's payer is indexed even if it fails.
  sender: 'tx.fee_payer',
  module: 'execute.module_name',
  client: 'update_client.client_id',
};

const decode = ({ tx }: FoundTransaction): Tx | undefined => unlessRefused(() => Tx.decode(fromBase64(tx)));
const messagesOf = (found: FoundTransaction): Any[] => decode(found)?.body?.messages ?? [];

const verbOf = ({ typeUrl }: Any): string => shortName(typeUrl).replace(/^Msg/, '');

function subjectOf({ typeUrl, value }: Any): string | undefined {
  if (typeUrl === MsgExec.typeUrl) return `(${MsgExec.decode(value).msgs.map(verbOf).join(', ')})`;
  if (typeUrl === MsgDeploy.typeUrl) return MsgDeploy.decode(value).name;
  if (typeUrl === MsgUpgrade.typeUrl) return MsgUpgrade.decode(value).module;
  if (typeUrl !== MsgExecute.typeUrl) return undefined;
  const { module, method } = MsgExecute.decode(value);
  return `${module}.${method}`;
}

function actionOf(message: Any): string {
  return clip(`${verbOf(message)} ${unlessRefused(() => subjectOf(message)) ?? ''}`.trim(), SUMMARY_LENGTH);
}

async function summarize(chain: Chain, found: FoundTransaction): Promise<TransactionSummary> {
  const result = found.tx_result;
  const all = messagesOf(found);
  return {
    ...(await chain.momentOf(found)),
    failure: result.code === 0 ? undefined : readFailure(result).error.code,
    actions: all.slice(0, ACTIONS_SHOWN).map(actionOf),
    messageCount: all.length,
    gasUsed: result.gas_used,
  };
}

async function pageOfBlock(chain: Chain, request: Request, height: string): Promise<Page<FoundTransaction>> {
  const page = Number(request.optional('cursor', 'offset') ?? 1);
  const { found, total } = await chain.search(
    [`tx.height=${height}`],
    'asc',
    page,
    EXPLORER_LIMITS.rowsPerPage,
  );
  return { items: found, next: page * EXPLORER_LIMITS.rowsPerPage < total ? String(page + 1) : undefined };
}

export async function transactions(chain: Chain, request: Request): Promise<Page<TransactionSummary>> {
  const height = request.optional('height', 'height');
  const conditions = Object.entries(FILTERS).flatMap(([name, attribute]) => {
    const value = request.optional(name, name === 'module' ? 'module' : 'identifier');
    return value === undefined ? [] : `${attribute}='${value}'`;
  });
  const { items, next } = await (height === undefined
    ? pageOfHistory(chain, request, conditions, (found) => [found])
    : pageOfBlock(chain, request, height));
  return { items: await Promise.all(items.map((found) => summarize(chain, found))), next };
}

const find = (chain: Chain, request: Request): Promise<FoundTransaction> =>
  chain.transaction(request.required('hash', 'hash'));

export async function transaction(chain: Chain, request: Request): Promise<Transaction> {
  const found = await find(chain, request);
  const result = found.tx_result;
  const failure = result.code === 0 ? undefined : readFailure(result);
  const paid = eventsOf(found, 'tx').find(({ fee_payer }) => fee_payer !== undefined);
  return {
    ...(await summarize(chain, found)),
    cause: failure?.error.message ?? '',
    log: failure?.log ?? result.log,
    gasLimit: result.gas_wanted,
    fee: clip(paid?.fee ?? ''),
    payer: paid?.fee_payer ?? '',
    memo: clip(decode(found)?.body?.memo ?? ''),
    eventCount: result.events?.length ?? 0,
    trace: traceOf(result.info),
  };
}

export async function messages(chain: Chain, request: Request): Promise<Page<Field>> {
  const found = await find(chain, request);
  const { msgResponses } = TxMsgData.decode(fromBase64(found.tx_result.data ?? ''));
  return request.slice(messagesOf(found), EXPLORER_LIMITS.rowsPerPage, (message, index) => {
    const { children = [], ...field } = new FieldWriter().packed(actionOf(message), message);
    const response = msgResponses[index];
    const answered = response?.value.length
      ? [{ ...new FieldWriter().packed('response', response), text: '' }]
      : [];
    return { ...field, children: [...children, ...answered] };
  });
}

function eventField(event: Event): Field {
  // A module's own attributes may be called anything, so only the first, which the host adds, leads anywhere.
  const isTrusted = (index: number): boolean => index === 0 || !event.type.startsWith('module-');
  const children = event.attributes.map(({ key, value }, index) => ({
    name: key,
    text: clip(value),
    link: isTrusted(index) ? linkOf(key, value) : undefined,
  }));
  const text = children
    .map(({ name, text }) => `${name}=${text}`)
    .join(' ')
    .slice(0, SUMMARY_LENGTH)
    .toWellFormed();
  return { name: event.type, text, link: packetLink(event), children };
}

export async function events(chain: Chain, request: Request): Promise<Page<Field>> {
  const { tx_result: result } = await find(chain, request);
  return request.slice(result.events ?? [], EXPLORER_LIMITS.eventsPerPage, eventField);
}
