import { Option, type Command } from 'commander';
import type { ChainInfoFlags } from '../wallet/chain-info.ts';
import { asking } from '../wallet/options.ts';

export function register(program: Command): void {
  const command = program
    .command('chain-info')
    .description("print a chain's Keplr configuration and its chain-registry files")
    .addOption(
      new Option('--format <name>', 'print only this one (default: all three, by name)').choices([
        'keplr',
        'chain',
        'assetlist',
      ]),
    )
    .option('--name <name>', "for people (default: the chain's id)")
    .option('--rpc <url>', 'at which users reach the RPC (default: that of --node)')
    .option('--rest <url>', "at which they reach the REST gateway (default: port 1317 of the RPC's host)")
    .option('--grpc <address>', 'at which they reach gRPC')
    .option('--gas-price <price>', "the least that its nodes take (default: the chain's floor)")
    .addOption(
      new Option('--network-type <type>', 'for the registry')
        .choices(['mainnet', 'testnet', 'devnet'])
        .default('devnet'),
    );
  asking(command, 'portcullis chain-info --format keplr --rest http://127.0.0.1:1317').action(
    async (flags: ChainInfoFlags) => (await import('../wallet/chain-info.ts')).printChainInfo(flags),
  );
}
