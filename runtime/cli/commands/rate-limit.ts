import type { Command } from 'commander';
import { group, wholeNumberOption } from '../options.ts';
import { asking, signing } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/rate-limit-actions.ts')> =>
  import('../wallet/rate-limit-actions.ts');

function withQuota(command: Command): Command {
  const options = {
    '--send <percent>': 'of the supply, the most that may leave in a window, net',
    '--receive <percent>': 'the most that may arrive',
    '--hours <hours>': 'the length of a window',
  };
  for (const [flags, description] of Object.entries(options))
    command.addOption(wholeNumberOption(flags, description).makeOptionMandatory());
  return command;
}

export function register(program: Command): void {
  const limits = group(program, 'rate-limit', 'show or change the limits on transfers', 'rate-limit show');
  const change = (usage: string, description: string, example: string): Command =>
    signing(
      limits.command(usage).description(`${description}, as the authority`),
      `portcullis rate-limit ${example} --from authority`,
    );

  asking(
    limits.command('show').description('print the limits with their flows, and both lists'),
    'portcullis rate-limit show',
  ).action(async (flags) => (await load()).show(flags));

  const quotas = {
    add: 'limit a denomination on a channel or client',
    update: 'change a limit and clear its flows',
  };
  for (const [name, description] of Object.entries(quotas) as [keyof typeof quotas, string][]) {
    const example = `${name} stake channel-0 --send 10 --receive 10 --hours 24`;
    withQuota(change(`${name} <denom> <channel>`, description, example)).action(
      async (denom, channel, flags) => (await load()).setLimit(name, denom, channel, flags),
    );
  }
  const clearings = { reset: "clear a limit's flows", remove: 'lift a limit' };
  for (const [name, description] of Object.entries(clearings) as [keyof typeof clearings, string][]) {
    change(`${name} <denom> <channel>`, description, `${name} stake channel-0`).action(
      async (denom, channel, flags) => (await load()).clearLimit(name, denom, channel, flags),
    );
  }

  change('blacklist <denom>', 'stop all transfers of a denomination', 'blacklist stake')
    .option('--remove', 'take it off the list')
    .action(async (denom, flags) => (await load()).list('blacklist', { denom }, flags));
  change('whitelist <sender> <receiver>', "leave a pair's transfers uncounted", 'whitelist cosmos1… osmo1…')
    .option('--remove', 'take it off the list')
    .action(async (sender, receiver, flags) => (await load()).list('whitelist', { sender, receiver }, flags));
}
