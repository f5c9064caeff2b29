import { AMINO_MESSAGES } from '../../codec/amino/forms.ts';
import { ifRefused, ifRefusedWith, quote } from '../../codec/errors.ts';
import { toJson } from '../../codec/protobuf-json.ts';
import { queries, type Query } from '../../codec/queries.ts';
import * as authz from '../../codec/schemas/authz.ts';
import { MsgSend } from '../../codec/schemas/bank.ts';
import type { Any, Coin, Timestamp } from '../../codec/schemas/base.ts';
import * as feegrant from '../../codec/schemas/feegrant.ts';
import { MsgExecute } from '../../codec/schemas/module.ts';
import { MsgTransfer } from '../../codec/schemas/transfer.ts';
import { formatTime, parseTime, toDuration, toNanoseconds, toTimestamp } from '../../codec/time.ts';
import type { PortcullisClient } from '../../kits/client/index.ts';
import { allPages, type Page } from '../../kits/pages.ts';
import { toCoins } from '../../kits/transactions.ts';
import { readDuration } from '../arguments.ts';
import { asUsage, print, printJson, UsageError } from '../output.ts';
import type { KeyFlags, NodeFlags, SigningFlags } from './options.ts';
import { findAccount } from './public-keys.ts';
import { anyLines } from './review.ts';
import { connect, send, transact } from './session.ts';

/** Most others can give away the granter's tokens, modules or authority, so the list is of those that cannot. */
const HARMLESS =
  /\.Msg(Pause|Resume|RetryFlow|StoreCode|UpdateClient|RecvPacket|Acknowledgement|Timeout(OnClose)?)$/;

interface Flags extends SigningFlags {
  readonly expiration?: string;
  readonly spendLimit?: string;
  readonly allowList?: string[];
  readonly replace?: boolean;
}

/** Such as `MsgSend`, if only one message has that name, or a type URL. */
function readMessageType(given: string): string {
  const found = AMINO_MESSAGES.filter(({ name, typeUrl }) =>
    [name, typeUrl, name.split('.').at(-1)].includes(given),
  );
  const typeUrls = [...new Set(found.map(({ typeUrl }) => typeUrl))];
  if (typeUrls.length === 1) return typeUrls[0]!;
  const advice =
    typeUrls.length === 0 ? 'is no message of this chain' : `may be any of ${typeUrls.join(', ')}`;
  throw new UsageError(`${quote(given)} ${advice}`);
}

/** To the chain an empty limit of fees is no limit, so one that is given must hold something. */
function readLimit(option: string, text: string | undefined): Coin[] {
  if (text?.trim() === '') throw new UsageError(`${option} takes coins, such as 100stake`);
  return asUsage(() => toCoins(text), `${option}: `);
}

/** A duration counts from the latest block. */
async function readExpiration(
  client: PortcullisClient,
  { expiration }: Flags,
): Promise<Timestamp | undefined> {
  if (expiration === undefined) return undefined;
  if (expiration.includes('-')) return toTimestamp(asUsage(() => parseTime(expiration), '--expiration: '));
  return toTimestamp(readDuration('--expiration', expiration) + (await client.connection.time()));
}

export function grantFees(
  given: string,
  flags: Flags & { period?: string; periodLimit?: string; allowedMessages?: string[] },
): Promise<void> {
  if ((flags.period === undefined) !== (flags.periodLimit === undefined))
    throw new UsageError('--period and --period-limit go together');
  const spendLimit = readLimit('--spend-limit', flags.spendLimit);
  const periodSpendLimit = readLimit('--period-limit', flags.periodLimit);
  if (spendLimit.length + periodSpendLimit.length === 0 && !flags.yes)
    throw new UsageError('the grantee could spend all that you have on fees; give --spend-limit, or --yes');
  // The Cosmos SDK's command takes seconds.
  const period =
    flags.period === undefined ? undefined : readDuration('--period', flags.period.replace(/^\d+$/, '$&s'));
  if (period === 0n) throw new UsageError('a period of no time would limit nothing');
  const allowedMessages = flags.allowedMessages?.map(readMessageType);
  return transact(
    flags,
    async (client, options) => {
      const basic = { spendLimit, expiration: await readExpiration(client, flags) };
      const inner =
        period === undefined
          ? feegrant.BasicAllowance.pack(basic)
          : feegrant.PeriodicAllowance.pack({ basic, period: toDuration(period), periodSpendLimit });
      const allowance = allowedMessages
        ? feegrant.AllowedMsgAllowance.pack({ allowance: inner, allowedMessages })
        : inner;
      const grantee = findAccount(given, flags.keys, client.params.addressPrefix).address;
      return client.submit(
        [feegrant.MsgGrantAllowance.pack({ granter: client.address, grantee, allowance })],
        options,
      );
    },
    () => `${given} may now name this account with --fee-granter`,
  );
}

/** The chain would drop an earlier grant of the same message without a word. */
async function refuseToReplace(client: PortcullisClient, grantee: string, msgTypeUrl: string): Promise<void> {
  const request = { granter: client.address, grantee, msgTypeUrl };
  const answer = await client.connection
    .query(queries.authz.Grants, request)
    .catch(ifRefusedWith('AUTHORIZATION_NOT_FOUND'));
  if (answer?.grants.length)
    throw new UsageError(
      `${grantee} has a grant of ${msgTypeUrl} already, and can have only one; add --replace`,
    );
}

function grant(
  given: string,
  typeUrl: string,
  flags: Flags,
  authorize: (addressOf: (given: string) => string, client: PortcullisClient) => Any | Promise<Any>,
  allowed = `send ${typeUrl}`,
): Promise<void> {
  return transact(
    flags,
    async (client, options) => {
      const addressOf = (each: string): string =>
        findAccount(each, flags.keys, client.params.addressPrefix).address;
      const grantee = addressOf(given);
      if (!flags.replace) await refuseToReplace(client, grantee, typeUrl);
      const terms = {
        authorization: await authorize(addressOf, client),
        expiration: await readExpiration(client, flags),
      };
      return client.submit(
        [authz.MsgGrant.pack({ granter: client.address, grantee, grant: terms })],
        options,
      );
    },
    () => `${given} may now ${allowed} for this account, with --as`,
  );
}

export function grantSend(grantee: string, limit: string, flags: Flags): Promise<void> {
  const spendLimit = readLimit('the limit', limit);
  return grant(grantee, MsgSend.typeUrl, flags, (addressOf) =>
    authz.SendAuthorization.pack({ spendLimit, allowList: flags.allowList?.map(addressOf) }),
  );
}

export function grantTransfer(
  grantee: string,
  sourceChannel: string,
  limit: string,
  flags: Flags & { allowMemo?: string[] },
): Promise<void> {
  const terms = {
    spendLimit: readLimit('the limit', limit),
    allowList: flags.allowList,
    allowedPacketData: flags.allowMemo,
  };
  return grant(grantee, MsgTransfer.typeUrl, flags, () =>
    authz.TransferAuthorization.pack({ allocations: [{ sourcePort: 'transfer', sourceChannel, ...terms }] }),
  );
}

/** The chain takes any name, since an upgrade may bring the method. */
async function requireMethod(client: PortcullisClient, module: string, method: string): Promise<void> {
  // A module that cannot describe itself now may still be granted.
  const methods = await client.module(module).methods().catch(ifRefused);
  const names = methods?.filter(({ kind }) => kind === 'execute' || kind === 'flow').map(({ name }) => name);
  if (names === undefined || names.includes(method)) return;
  throw new UsageError(
    `${quote(module)} has no execute method or flow ${quote(method)}; see portcullis methods, or add --yes if an upgrade will bring it`,
  );
}

export function grantExecute(grantee: string, given: readonly string[], flags: Flags): Promise<void> {
  const calls = given.map((call) => {
    const [, module, method = '', limit] = /^([^:=]+):([^=]+)(?:=(.*))?$/.exec(call) ?? [];
    if (module === undefined)
      throw new UsageError(`a call is module:method, or module:method=100stake, and not ${quote(call)}`);
    return { module, method, spendLimit: readLimit(call, limit) };
  });
  return grant(
    grantee,
    MsgExecute.typeUrl,
    flags,
    async (_, client) => {
      if (!flags.yes) for (const { module, method } of calls) await requireMethod(client, module, method);
      return authz.ExecuteAuthorization.pack({ calls });
    },
    `call ${given.join(', ')}`,
  );
}

export function grantMessage(grantee: string, type: string, flags: Flags): Promise<void> {
  const msg = readMessageType(type);
  if (!HARMLESS.test(msg) && !flags.yes)
    throw new UsageError(
      `with any ${msg} the grantee may be able to take all that you have or control; add --yes if you mean that`,
    );
  return grant(grantee, msg, flags, () => authz.GenericAuthorization.pack({ msg }));
}

const REVOKED = new Map([
  ['send', MsgSend.typeUrl],
  ['transfer', MsgTransfer.typeUrl],
  ['execute', MsgExecute.typeUrl],
]);

export function revoke(given: string, what: string, flags: SigningFlags): Promise<void> {
  const done = `revoked the grant of ${what} to ${given}`;
  if (what === 'fees')
    return send(
      flags,
      feegrant.MsgRevokeAllowance,
      (granter, addressOf) => ({ granter, grantee: addressOf(given) }),
      done,
    );
  const msgTypeUrl = REVOKED.get(what) ?? readMessageType(what);
  return send(
    flags,
    authz.MsgRevoke,
    (granter, addressOf) => ({ granter, grantee: addressOf(given), msgTypeUrl }),
    done,
  );
}

export async function listGrants(given: string, flags: NodeFlags & KeyFlags): Promise<void> {
  const { connection, params } = await connect(flags);
  const { address } = findAccount(given, flags.keys, params.addressPrefix);
  const about = (key: Uint8Array): object => ({ granter: address, grantee: address, pagination: { key } });
  const list = <Answer extends Page>(query: Query<unknown, Answer>): Promise<Answer[]> =>
    allPages((key) => connection.query(query, about(key) as never));
  const allowances = [
    ...(await list(queries.feegrant.AllowancesByGranter)),
    ...(await list(queries.feegrant.Allowances)),
  ].flatMap((page) => page.allowances);
  const grants = [
    ...(await list(queries.authz.GranterGrants)),
    ...(await list(queries.authz.GranteeGrants)),
  ].flatMap((page) => page.grants);
  if (flags.json) {
    return printJson({
      ok: true,
      allowances: allowances.map((each) => toJson(feegrant.Grant, each)),
      grants: grants.map((each) => toJson(authz.GrantAuthorization, each)),
    });
  }
  const entries = [
    ...allowances.map(({ allowance, ...parties }) => ({
      ...parties,
      authorization: allowance,
      expiration: undefined,
    })),
    ...grants,
  ];
  if (entries.length === 0) print(`${address} has neither given nor received a grant.`);
  for (const { granter, grantee, authorization, expiration } of entries) {
    print(
      `from ${granter} to ${grantee}${expiration ? `, until ${formatTime(toNanoseconds(expiration))}` : ''}`,
    );
    for (const line of anyLines(authorization!)) print(`  ${line}`);
  }
}
