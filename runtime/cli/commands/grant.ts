import type { Command } from 'commander';
import { readList } from '../arguments.ts';
import { gather, group } from '../options.ts';
import { ACCOUNT_HELP, asking, keysOption, signing } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/grant-actions.ts')> => import('../wallet/grant-actions.ts');

const LIMIT = ['<limit>', 'the most in all, such as 100stake'] as const;

export function register(program: Command): void {
  const grant = group(
    program,
    'grant',
    "pay another account's fees, or let it act for yours",
    'grant execute bot game:move --expiration 30d --from alice',
  );
  const giving = (name: string, description: string): Command =>
    grant
      .command(name)
      .description(description)
      .argument('<grantee>', ACCOUNT_HELP)
      .option('--expiration <time>', 'such as 30d, or 2030-01-01T00:00:00Z (default: never)');
  const authorizing = (name: string, description: string): Command =>
    giving(name, description).option('--replace', "in place of the grantee's grant of the same message");

  signing(
    giving('fees', "pay an account's fees when it gives --fee-granter")
      .option('--spend-limit <coins>', 'the most in all')
      .option('--period <duration>', 'such as 1d')
      .option('--period-limit <coins>', 'the most in each period')
      .option('--allowed-messages <types>', 'only for these, such as MsgExecute,MsgSend', readList),
    'portcullis grant fees bot --spend-limit 5000stake --from alice',
  ).action(async (grantee, flags) => (await load()).grantFees(grantee, flags));
  signing(
    authorizing('execute', "let an account call some modules' methods as you").argument(
      '<calls...>',
      'each as module:method, or module:method=100stake to let it bring that much in all',
    ),
    'portcullis grant execute bot game:move game:bet=100stake --from alice',
  ).action(async (grantee, calls, flags) => (await load()).grantExecute(grantee, calls, flags));
  signing(
    authorizing('send', 'let an account send your tokens on this chain')
      .argument(...LIMIT)
      .option('--allow-list <accounts>', 'only to these', readList),
    'portcullis grant send bot 100stake --from alice',
  ).action(async (grantee, limit, flags) => (await load()).grantSend(grantee, limit, flags));
  signing(
    authorizing('transfer', 'let an account send your tokens over a channel')
      .argument('<channel>')
      .argument(...LIMIT)
      .option('--allow-list <accounts>', 'only to these addresses', readList)
      .option('--allow-memo <text>', 'a memo that it may use, or * for any; repeatable', gather),
    'portcullis grant transfer bot channel-0 100stake --from alice',
  ).action(async (grantee, channel, limit, flags) =>
    (await load()).grantTransfer(grantee, channel, limit, flags),
  );
  signing(
    authorizing('message', 'let an account send any message of one type as you').argument(
      '<type>',
      'such as MsgPause, or a type URL',
    ),
    'portcullis grant message guard MsgPause --from authority',
  ).action(async (grantee, type, flags) => (await load()).grantMessage(grantee, type, flags));
  signing(
    grant
      .command('revoke')
      .description('end a grant')
      .argument('<grantee>', ACCOUNT_HELP)
      .argument('<kind>', "fees, execute, send, transfer, or a message's type"),
    'portcullis grant revoke bot execute --from alice',
  ).action(async (grantee, kind, flags) => (await load()).revoke(grantee, kind, flags));
  asking(
    grant
      .command('list')
      .description('print the grants that an account has given and received')
      .argument('<account>', ACCOUNT_HELP)
      .addOption(keysOption()),
    'portcullis grant list alice',
  ).action(async (account, flags) => (await load()).listGrants(account, flags));
}
