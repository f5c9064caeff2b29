import { Option, type Command } from 'commander';
import type { EngineName } from '../../sandbox/types.ts';
import { engineOption, numberOption, withExample } from '../options.ts';
import { UsageError } from '../output.ts';

interface Flags {
  spec?: string;
  seed?: number;
  runs?: number;
  engine?: EngineName;
  hostile?: boolean;
  genesis?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('audit')
    .description('try modules against a hostile counterparty, or a configuration against hostile modules')
    .argument('[file]', "the module's TypeScript or JavaScript")
    .argument('[others...]', 'more modules, deployed before it and named after their files')
    .option('--spec <file>', 'JavaScript whose default export has the calls, packets and invariants to use')
    .addOption(numberOption('--seed <number>', 'for the random sequences (default: 1)', 0, 2 ** 32 - 1))
    .addOption(numberOption('--runs <number>', 'how many sequences (default: 20)', 1, 1_000_000))
    .addOption(
      new Option('--hostile', 'run the library of hostile modules instead').conflicts([
        'spec',
        'seed',
        'runs',
      ]),
    )
    .addOption(engineOption('to run the modules on (default: interpreter)'))
    .option('--genesis <file>', "with --hostile: JSON for the application's genesis");
  withExample(command, 'portcullis audit ledger.ts --spec audit.js', 'portcullis audit --hostile').action(
    async (
      path: string | undefined,
      others: string[],
      { hostile = false, json = false, ...flags }: Flags,
    ) => {
      if ((path === undefined) !== hostile) throw new UsageError('give either a file or --hostile');
      if (!hostile && flags.genesis !== undefined) throw new UsageError('--genesis needs --hostile');
      const { auditFiles, auditConfiguration } = await import('../auditing.ts');
      if (path === undefined) await auditConfiguration(flags.genesis, flags.engine, json);
      else await auditFiles([path, ...others], flags.spec, flags, json);
    },
  );
}
