import type { Page } from '../../../sdk/storage.ts';
import type { Limit, Pair } from '../../chain/shipped/rate-limit.ts';
import { fromUtf8, toUtf8 } from '../../codec/bytes.ts';
import * as schemas from '../../codec/schemas/rate-limit.ts';
import type { PortcullisClient } from '../../kits/client/index.ts';
import { allPages } from '../../kits/pages.ts';
import { print, printJson } from '../output.ts';
import type { NodeFlags, SigningFlags } from './options.ts';
import { connect, send, transact } from './session.ts';

const MODULE = 'ibc/rate-limit';

interface QuotaFlags extends SigningFlags {
  readonly send: bigint;
  readonly receive: bigint;
  readonly hours: bigint;
}

async function entriesOf<Value>(client: PortcullisClient, method: string): Promise<Page<Value>['entries']> {
  const pages = await allPages(async (key) => {
    const after = fromUtf8(key) || undefined;
    const { entries, next = '' } = (await client.module(MODULE).query(method, { after })) as Page<Value>;
    return { entries, pagination: { nextKey: toUtf8(next) } };
  });
  return pages.flatMap((page) => page.entries);
}

function describe(limit: Limit): string {
  const { denom, channel, durationHours, inflow, outflow, value } = limit;
  const quota = `send ${limit.maxPercentSend}% and receive ${limit.maxPercentRecv}% of ${value} in ${durationHours} h`;
  const end = new Date(Number(limit.windowEnd / 1_000_000n)).toJSON() ?? 'no date';
  return `${denom} on ${channel}: ${quota}; ${outflow} out and ${inflow} in, until ${end}`;
}

export async function show(flags: NodeFlags): Promise<void> {
  const client = await connect(flags);
  const limits = (await entriesOf<Limit>(client, 'limits')).map(([, limit]) => limit);
  const blacklist = (await entriesOf(client, 'blacklist')).map(([denom]) => denom);
  const whitelist = (await entriesOf<Pair>(client, 'whitelist')).map(([, pair]) => pair);
  if (flags.json) return printJson({ ok: true, limits, blacklist, whitelist });
  if (limits.length === 0) print('No rate limit is set.');
  for (const limit of limits) print(describe(limit));
  for (const denom of blacklist) print(`blacklisted: ${denom}`);
  for (const { sender, receiver } of whitelist)
    print(`whitelisted: ${JSON.stringify(sender)} to ${JSON.stringify(receiver)}`);
}

export function setLimit(
  action: 'add' | 'update',
  denom: string,
  channelOrClientId: string,
  flags: QuotaFlags,
): Promise<void> {
  const type = action === 'add' ? schemas.MsgAddRateLimit : schemas.MsgUpdateRateLimit;
  const limit = {
    denom,
    channelOrClientId,
    maxPercentSend: String(flags.send),
    maxPercentRecv: String(flags.receive),
    durationHours: flags.hours,
  };
  return send(flags, type, (signer) => ({ signer, ...limit }), `limited ${denom} on ${channelOrClientId}`);
}

export function clearLimit(
  action: 'reset' | 'remove',
  denom: string,
  channelOrClientId: string,
  flags: SigningFlags,
): Promise<void> {
  const type = action === 'reset' ? schemas.MsgResetRateLimit : schemas.MsgRemoveRateLimit;
  const done = `${action === 'reset' ? 'reset' : 'removed'} the limit of ${denom} on ${channelOrClientId}`;
  return send(flags, type, (signer) => ({ signer, denom, channelOrClientId }), done);
}

export function list(
  name: 'blacklist' | 'whitelist',
  entry: { denom: string } | Pair,
  flags: SigningFlags & { readonly remove?: boolean },
): Promise<void> {
  return transact(
    flags,
    (client, options) => client.module(MODULE).execute(name, { ...entry, listed: !flags.remove }, options),
    () => `${flags.remove ? 'taken off' : 'put on'} the ${name}`,
  );
}
