import type { Command } from 'commander';
import { signing, type SigningFlags } from '../wallet/options.ts';

export function register(program: Command): void {
  const command = program
    .command('store')
    .description('bundle a module and store its code, for deployments and upgrades to name by its hash')
    .argument('<file>', 'its TypeScript entry');
  signing(command, 'portcullis store pool.ts --from alice').action(
    async (path: string, flags: SigningFlags) => {
      const { transact } = await import('../wallet/session.ts');
      await transact(
        flags,
        (client, options) => client.storeCode({ ...options, path }),
        ({ codeHash }) => `stored ${path} with the code hash ${codeHash}`,
      );
    },
  );
}
