import type { Command } from 'commander';
import { gather, group } from '../options.ts';
import { ACCOUNT_HELP, asking, signing } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/module-actions.ts')> =>
  import('../wallet/module-actions.ts');

export function register(program: Command): void {
  asking(program.command('modules').description("list the chain's modules"), 'portcullis modules').action(
    async (flags) => (await load()).listModules(flags),
  );
  asking(
    program.command('scheduled <module>').description("list a module's calls that are yet to run"),
    'portcullis scheduled auction',
  ).action(async (module, flags) => (await load()).listScheduled(module, flags));

  const admin = group(program, 'admin', "change a module's admin", 'admin set ping council --from alice');
  signing(
    admin
      .command('set <module>')
      .description('hand a module over, as its admin')
      .argument('<account>', ACCOUNT_HELP),
    'portcullis admin set ping council --from alice',
  ).action(async (module, account, flags) => (await load()).setAdmin(module, account, flags));
  signing(
    admin.command('clear <module>').description('let no one upgrade or remove a module again'),
    'portcullis admin clear ping --from alice --yes',
  ).action(async (module, flags) => (await load()).clearAdmin(module, flags));

  signing(
    program
      .command('remove <module>')
      .description('delete a module and its data, as its admin')
      .option('--recipient <account>', 'who gets its tokens (default: the sender)')
      .option('--label <label>', 'empty the account of this label too; repeatable', gather),
    'portcullis remove ping --from alice --yes',
  ).action(async (module, flags) => (await load()).remove(module, flags));
}
