import { Option, type Command } from 'commander';
import { gather, numberOption, wholeNumberOption, withExample } from '../options.ts';
import type { RelayFlags } from '../relay.ts';
import { keysOption, passwordOption } from '../wallet/options.ts';

function optionsOf(side: string): Option[] {
  const chain = `chain ${side.toUpperCase()}`;
  return [
    new Option(`--from-${side} <key>`, `the key that signs on ${chain}, in place of --from`),
    new Option(`--gas-price-${side} <price>`, `such as 0.025stake; without it no fee is paid on ${chain}`),
    wholeNumberOption(
      `--max-gas-${side} <gas>`,
      "the most to pay for in one transaction (default: 100000000, or a block's if that is less)",
    ),
    new Option(`--chain-id-${side} <id>`, 'refuse a node of any other chain'),
    wholeNumberOption(
      `--unbonding-${side} <seconds>`,
      `the unbonding period, if ${chain} has no staking module`,
    ),
    new Option(`--store-${side} <name>`, `the store that has ${chain}'s IBC keys (default: ibc)`),
  ];
}

export function register(program: Command): void {
  const command = program
    .command('relay')
    .description('relay classic and v2 packets between two chains, Portcullis or Cosmos SDK')
    .argument('<node-a>', "the RPC of one chain's node")
    .argument('<node-b>', "the RPC of the other's")
    .option(
      '--open <ports>',
      'open a channel unless there is one: a port, or <port on A>:<port on B>; repeatable',
      gather,
    )
    .option(
      '--channel-version <version>',
      "of the channels that --open asks for (default: the application's)",
    )
    .addOption(
      new Option('--order <order>', 'of those channels (default: unordered)').choices([
        'ordered',
        'unordered',
      ]),
    )
    .option('--connect', 'open a connection unless there is one')
    .option('--v2', 'register two clients as counterparties unless some are')
    .option('--client <id>', 'serve only this client of chain A, and build on it whoever made it')
    .option('--only <name>', 'serve only this port, channel or v2 client of chain A; repeatable', gather)
    .option('--once', 'stop when nothing is left to relay')
    .addOption(numberOption('--batch <messages>', 'the most in one transaction (default: 50)', 1, 1000))
    .addOption(
      numberOption('--poll <milliseconds>', 'between looks at the chains', 10, 3_600_000).default(500),
    )
    .option('--from <key>', 'the key that signs; otherwise the words in PORTCULLIS_MNEMONIC')
    .addOption(keysOption())
    .addOption(passwordOption());
  for (const option of ['a', 'b'].flatMap(optionsOf)) command.addOption(option);
  withExample(
    command,
    'portcullis relay http://127.0.0.1:26657 http://127.0.0.1:26757 --from relayer --open transfer --v2',
  ).action(async (a: string, b: string, flags: RelayFlags) =>
    (await import('../relay.ts')).runRelay(a, b, flags),
  );
}
