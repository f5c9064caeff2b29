import type { Command } from 'commander';
import type { EngineName } from '../../sandbox/types.ts';
import { readArgument } from '../arguments.ts';
import { ARGUMENT_HELP, engineOption, wholeNumberOption, withExample } from '../options.ts';

interface Flags {
  init?: string;
  funds?: string;
  gas?: bigint;
  engine?: EngineName;
  trace?: boolean;
  profile?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('deploy a module on a throwaway chain and call one of its methods')
    .argument('<file>', "the module's TypeScript or JavaScript")
    .argument('<method>', 'an execute method, or else a query')
    .argument('[args]', ARGUMENT_HELP)
    .option('--init <args>', "the argument of the module's init")
    .option('--funds <coins>', 'sent with an execute call, such as 100stake')
    .addOption(wholeNumberOption('--gas <limit>', 'the gas limit of an execute call'))
    .addOption(engineOption('to run every module on (default: as a public chain would)'))
    .option('--trace', 'show each call, host call, handle and packet, with its gas')
    .option('--profile', 'show gas by function');
  withExample(command, `portcullis run counter.ts add '{"amount": 2}' --trace`).action(
    async (path: string, method: string, json: string | undefined, flags: Flags) => {
      const request = {
        path,
        method,
        args: readArgument(json),
        initArgs: readArgument(flags.init, 'the argument of --init'),
        funds: flags.funds,
        gasLimit: flags.gas,
        engine: flags.engine,
        trace: flags.trace ?? false,
        profile: flags.profile ?? false,
      };
      const { runOnce, printOutcome } = await import('../run-once.ts');
      printOutcome(await runOnce(request), flags.json ?? false);
    },
  );
}
