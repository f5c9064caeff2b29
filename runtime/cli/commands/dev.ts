import type { Command } from 'commander';
import type { DevFlags } from '../dev/run.ts';
import {
  ARGUMENT_HELP,
  engineOption,
  explorerOptions,
  gather,
  homeOption,
  numberOption,
  portOption,
  withExample,
} from '../options.ts';
import { UsageError } from '../output.ts';

/** A browser sends no path and no last slash, so one that had them would never match. */
function readOrigin(given: string): string {
  const origin = given.replace(/\/$/, '').toLowerCase();
  if (/^(\*|[a-z][a-z-]*:\/\/[^/\s?#@]{1,300})$/.test(origin)) return origin;
  throw new UsageError('--cors-origin takes a scheme and a host, such as https://wallet.example, or *');
}

export function register(program: Command): void {
  const command = program
    .command('dev')
    .description('run a persistent chain with one validator and funded accounts')
    .option('--pair', 'run a second chain too, with a relayer and a transfer channel between them')
    .option(
      '--watch <files...>',
      'deploy these modules, each a file or name=file, and upgrade them as they are saved',
    )
    .option('--name <name>', "of a module that is watched alone (default: the file's)")
    .option(
      '--init <args>',
      `the argument of its init, or name=args for each of several: ${ARGUMENT_HELP}`,
      (given: string, earlier: string[] = []) => [...earlier, given],
    )
    .option('--no-types', 'do not report type errors')
    .addOption(engineOption('of the watched modules (default: interpreter, as on a public chain)'))
    .addOption(homeOption('dev'))
    .option('--chain-id <id>', 'of a new chain')
    .option('--address-prefix <prefix>', 'of a new chain (default: cosmos)')
    .option('--denom <denom>', 'of a new chain (default: stake)')
    .addOption(portOption('rpc', ' (default: 26657)'))
    .addOption(portOption('grpc', ' (default: 9090)'))
    .addOption(portOption('rest', ' (default: 1317 if it is free)'))
    .addOption(portOption('metrics').default(0))
    .addOption(portOption('faucet').default(0))
    .option('--no-faucet', 'serve no faucet')
    .option(
      '--cors-origin <origin>',
      'a web site that may call the chain, beside pages of this machine; repeatable',
      (given: string, earlier?: string[]) => gather(readOrigin(given), earlier),
    )
    .addOption(numberOption('--block-time <milliseconds>', 'between blocks', 1, 3_600_000).default(1000));
  for (const option of explorerOptions()) command.addOption(option);
  withExample(command, 'portcullis dev --block-time 500', 'portcullis dev --pair --watch ping.ts').action(
    async (flags: DevFlags) => (await import('../dev/run.ts')).runDev(flags),
  );
}
