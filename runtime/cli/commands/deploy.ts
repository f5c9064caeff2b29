import type { Command } from 'commander';
import type { EngineName } from '../../sandbox/types.ts';
import { readArgument } from '../arguments.ts';
import { ARGUMENT_HELP, engineOption } from '../options.ts';
import { signing, type SigningFlags } from '../wallet/options.ts';

export function register(program: Command): void {
  const command = program
    .command('deploy')
    .description('bundle a module and deploy it on a running chain')
    .argument('<name>', 'what the module will be called')
    .argument('<file>', 'its TypeScript entry')
    .argument('[args]', `for its init: ${ARGUMENT_HELP}`)
    .option('--funds <coins>', 'sent to the module, such as 100stake')
    .option('--admin <address>', 'who may upgrade and pause it (default: the signer)')
    .option('--no-admin', 'no one can ever change it')
    .addOption(engineOption('to run it on (default: the fastest that the signer may use)'));
  signing(command, 'portcullis deploy ping examples/ping/ping.ts --from alice').action(
    async (
      name: string,
      path: string,
      json: string | undefined,
      flags: SigningFlags & { funds?: string; admin?: string | false; engine?: EngineName },
    ) => {
      const deployment = {
        name,
        path,
        args: readArgument(json),
        funds: flags.funds,
        engine: flags.engine,
        admin: flags.admin === false ? null : flags.admin,
      };
      const { transact } = await import('../wallet/session.ts');
      await transact(
        flags,
        (client, options) => client.deploy({ ...options, ...deployment }),
        ({ address, codeHash, engine }) =>
          `deployed ${name} at ${address}, with the code hash ${codeHash}\nits engine is ${engine}`,
      );
    },
  );
}
