import type { Command } from 'commander';
import { wholeNumberOption } from '../options.ts';
import { ACCOUNT_HELP, asking, keysOption, signing } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/account-actions.ts')> =>
  import('../wallet/account-actions.ts');

export function register(program: Command): void {
  const about = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .argument('<account>', ACCOUNT_HELP)
      .addOption(keysOption());
  asking(
    about('balance', "print an account's tokens")
      .option('--denom <denom>', 'only this one')
      .addOption(wholeNumberOption('--height <height>', 'after this block')),
    'portcullis balance alice',
  ).action(async (account, flags) => (await load()).showBalance(account, flags));
  asking(
    about('account', "print an account's number, sequence and public key, for signing offline"),
    'portcullis account alice',
  ).action(async (account, flags) => (await load()).showAccount(account, flags));
  signing(
    program
      .command('send')
      .description('send tokens on this chain')
      .argument('<receiver>', ACCOUNT_HELP)
      .argument('<amount>', 'such as 100stake,5uatom'),
    'portcullis send bob 100stake --from alice --gas auto --gas-prices 0.025stake',
  ).action(async (receiver, amount, flags) => (await load()).sendTokens(receiver, amount, flags));
}
