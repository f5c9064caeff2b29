import type { Command } from 'commander';
import { valueToJson } from '../../codec/json.ts';
import { explainMissing, readArgument } from '../arguments.ts';
import { ARGUMENT_HELP } from '../options.ts';
import { signing, type SigningFlags } from '../wallet/options.ts';

export function register(program: Command): void {
  const command = program
    .command('execute')
    .description("call a module's method in a transaction")
    .argument('<module>')
    .argument('<method>')
    .argument('[args]', ARGUMENT_HELP)
    .option('--funds <coins>', 'sent to the module, such as 100stake');
  signing(command, `portcullis execute ping ping '{"channel":"channel-0","text":"hi"}' --from alice`).action(
    async (
      module: string,
      method: string,
      json: string | undefined,
      flags: SigningFlags & { funds?: string },
    ) => {
      const args = readArgument(json);
      const { transact } = await import('../wallet/session.ts');
      await transact(
        flags,
        (client, options) => client.module(module).execute(method, args, { ...options, funds: flags.funds }),
        (value) => JSON.stringify(valueToJson(value), null, 2),
      ).catch(explainMissing(json, method));
    },
  );
}
