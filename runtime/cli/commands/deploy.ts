import type { Command } from 'commander';
import type { Grants } from '../../codec/schemas/module.ts';
import type { EngineName } from '../../sandbox/types.ts';
import { explainMissing, readArgument, readCodeArgument } from '../arguments.ts';
import { ARGUMENT_HELP, engineOption } from '../options.ts';
import { asUsage } from '../output.ts';
import { signing, type SigningFlags } from '../wallet/options.ts';

async function readGrants(given: string): Promise<Grants> {
  const json = readArgument(given, '--grants');
  const { fromJson } = await import('../../codec/protobuf-json.ts');
  const schemas = await import('../../codec/schemas/module.ts');
  return asUsage(() => fromJson(schemas.Grants, json), '--grants: ');
}

export function register(program: Command): void {
  const command = program
    .command('deploy')
    .description('bundle a module and deploy it on a running chain')
    .argument('<name>', 'what the module will be called')
    .argument('<file>', 'its TypeScript entry, or the hash of stored code')
    .argument('[args]', `for its init: ${ARGUMENT_HELP}`)
    .option('--funds <coins>', 'sent to the module, such as 100stake')
    .option('--admin <address>', 'who may upgrade and pause it (default: the signer)')
    .option('--no-admin', 'no one can ever change it')
    .option('--grants <json>', 'ports and bank handles that the authority gives it, as in genesis; or @file')
    .addOption(engineOption('to run it on (default: the fastest that the signer may use)'));
  signing(command, 'portcullis deploy ping examples/ping/ping.ts --from alice').action(
    async (
      name: string,
      file: string,
      json: string | undefined,
      flags: SigningFlags & { funds?: string; admin?: string | false; grants?: string; engine?: EngineName },
    ) => {
      const deployment = {
        name,
        ...readCodeArgument(file),
        args: readArgument(json),
        funds: flags.funds,
        grants: flags.grants === undefined ? undefined : await readGrants(flags.grants),
        engine: flags.engine,
        admin: flags.admin === false ? null : flags.admin,
      };
      const { transact } = await import('../wallet/session.ts');
      await transact(
        flags,
        (client, options) => client.deploy({ ...options, ...deployment }),
        ({ address, codeHash, engine }) =>
          `deployed ${name} at ${address}, with the code hash ${codeHash}\nits engine is ${engine}`,
      ).catch(explainMissing(json, `the init of ${name}`));
    },
  );
}
