import type { Command } from 'commander';
import { group, numberOption } from '../options.ts';
import { ACCOUNT_HELP, asking, keysOption, signing } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/ibc-actions.ts')> => import('../wallet/ibc-actions.ts');

const YEAR_SECONDS = 365 * 86_400;

export function register(program: Command): void {
  const ibc = group(program, 'ibc', 'list clients and channels, or recover a client', 'ibc channels');
  asking(
    ibc.command('clients').description('list the light clients, with their status'),
    'portcullis ibc clients',
  ).action(async (flags) => (await load()).listClients(flags));
  asking(ibc.command('channels').description('list the channels'), 'portcullis ibc channels').action(
    async (flags) => (await load()).listChannels(flags),
  );
  signing(
    ibc
      .command('recover <client> <substitute>')
      .description('revive a frozen or expired client from an active one, as the authority'),
    'portcullis ibc recover 07-tendermint-0 07-tendermint-4 --from authority',
  ).action(async (client, substitute, flags) => (await load()).recoverClient(client, substitute, flags));

  const ica = group(
    program,
    'ica',
    'open and use an account on another chain',
    'ica register connection-0 --from alice',
  );
  signing(
    ica
      .command('register <connection>')
      .description('open an interchain account, or reopen its channel')
      .option('--ordered', 'over an ordered channel, which a timeout closes')
      .option('--channel-version <version>', "ICS-27's metadata"),
    'portcullis ica register connection-0 --from alice',
  ).action(async (connection, flags) => (await load()).registerAccount(connection, flags));
  asking(
    ica
      .command('address')
      .description("print an interchain account's address")
      .argument('<owner>', ACCOUNT_HELP)
      .argument('<connection>')
      .addOption(keysOption()),
    'portcullis ica address alice connection-0',
  ).action(async (owner, connection, flags) => (await load()).showAccount(owner, connection, flags));
  signing(
    ica
      .command('send <connection>')
      .description('have your interchain account send messages')
      .argument('<file>', "messages as for tx submit, or ICS-27's packet data")
      .addOption(numberOption('--timeout <seconds>', 'of the packet (default: 600)', 1, YEAR_SECONDS)),
    'portcullis ica send connection-0 messages.json --from alice',
  ).action(async (connection, file, flags) => (await load()).sendFromAccount(connection, file, flags));
}
