import type { Command } from 'commander';
import type { EngineName } from '../../sandbox/types.ts';
import { explainMissing, readArgument, readCodeArgument } from '../arguments.ts';
import { ARGUMENT_HELP, engineOption } from '../options.ts';
import { signing, type SigningFlags } from '../wallet/options.ts';

export function register(program: Command): void {
  const command = program
    .command('upgrade')
    .description("replace a module's code, keeping its data and capabilities")
    .argument('<module>')
    .argument('<file>', 'the new TypeScript entry, or the hash of stored code')
    .argument('[args]', `for its migrate: ${ARGUMENT_HELP}`)
    .addOption(engineOption('to run it on (default: the fastest that the signer may use)'));
  signing(command, 'portcullis upgrade guestbook examples/upgrade/guestbook-2.ts --from alice').action(
    async (
      module: string,
      file: string,
      json: string | undefined,
      flags: SigningFlags & { engine?: EngineName },
    ) => {
      const upgrade = { ...readCodeArgument(file), args: readArgument(json), engine: flags.engine };
      const { transact } = await import('../wallet/session.ts');
      await transact(
        flags,
        (client, options) => client.module(module).upgrade({ ...options, ...upgrade }),
        ({ codeHash, engine }) => `upgraded ${module} to the code hash ${codeHash}\nits engine is ${engine}`,
      ).catch(explainMissing(json, `the migrate of ${module}`));
    },
  );
}
