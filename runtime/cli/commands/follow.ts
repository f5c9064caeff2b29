import type { Command } from 'commander';
import { gather, numberOption } from '../options.ts';
import type { FollowFlags } from '../wallet/journeys.ts';
import { asking } from '../wallet/options.ts';

export function register(program: Command): void {
  const command = program
    .command('follow')
    .description("follow a transaction's packets over every hop, and tell where and why one failed")
    .argument('<hash>', 'of the transaction that sent them')
    .option('--peer <url>', 'the RPC of a node of another chain on the way; repeatable', gather)
    .addOption(
      numberOption('--wait <seconds>', 'go on looking for this long while a packet is pending', 0, 86_400),
    );
  asking(command, 'portcullis follow 5A1C… --peer http://127.0.0.1:26757 --wait 60').action(
    async (hash: string, flags: FollowFlags) => (await import('../wallet/journeys.ts')).follow(hash, flags),
  );
}
