import { Option, type Command } from 'commander';
import { group } from '../options.ts';
import { asking, signing } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/policy-actions.ts')> =>
  import('../wallet/policy-actions.ts');

const listOption = (flags: string, description: string): Option =>
  new Option(flags, `${description}, with commas between them; "" for none`).argParser((text) =>
    text.split(/[\s,]+/).filter((address) => address !== ''),
  );

export function register(program: Command): void {
  const policy = group(
    program,
    'policy',
    'show or change who may upload code, and which code runs on jit',
    'policy show',
  );

  asking(
    policy.command('show').description('print the policy, and the code that is approved or withdrawn'),
    'portcullis policy show',
  ).action(async (flags) => (await load()).showPolicy(flags));

  signing(
    policy
      .command('set')
      .description('change the policy, as the authority')
      .addOption(new Option('--deployers <kind>', 'who may upload').choices(['anyone', 'list', 'authority']))
      .addOption(listOption('--addresses <list>', 'the deployers of a list'))
      .addOption(listOption('--jit-addresses <list>', 'those whose uploads may run on jit')),
    'portcullis policy set --deployers anyone --jit-addresses cosmos1… --from authority',
  ).action(async (flags) => (await load()).setPolicy(flags));

  signing(
    policy.command('approve <hash>').description('move all modules of this code to jit, as the authority'),
    'portcullis policy approve 9f86d081… --from authority',
  ).action(async (hash, flags) => (await load()).approveCode(hash, flags));

  signing(
    policy
      .command('withdraw <hash>')
      .description('move all modules of this code to the interpreter, as the authority'),
    'portcullis policy withdraw 9f86d081… --from authority',
  ).action(async (hash, flags) => (await load()).withdrawCode(hash, flags));
}
