// The commands that make and run the nodes of a network.
import { Option, type Command } from 'commander';
import { readWholeNumber } from '../arguments.ts';
import { explorerOptions, homeOption, numberOption, withExample } from '../options.ts';

export function register(program: Command): void {
  const add = (
    name: 'init' | 'start' | 'testnet' | 'export',
    description: string,
    example: string,
    options: Option[],
  ): void => {
    const command = program.command(name).description(description);
    for (const option of options) command.addOption(option);
    withExample(command, `portcullis ${name} ${example}`).action(async (flags: object) =>
      (await import('../nodes.ts')).ACTIONS[name](flags as never),
    );
  };
  const chainId = new Option('--chain-id <id>', 'of a new chain');
  const naming = [
    new Option('--address-prefix <prefix>', 'of a new chain (default: cosmos)'),
    new Option('--denom <denom>', 'of a new chain (default: stake)'),
    new Option(
      '--gas-price-floor <prices>',
      'of a new chain: the least that blocks take, such as 0.025stake',
    ),
    numberOption(
      '--block-gas <gas>',
      'of a new chain; the consensus timeouts follow it (default: 30000000)',
      100_000,
      10 ** 13,
    ),
  ];

  add(
    'init',
    "make a node's home, for a new chain or for one that exists",
    '--chain-id mine-1 --authority cosmos1… --gas-price-floor 0.025stake',
    [
      homeOption('node'),
      chainId,
      new Option('--authority <address>', 'who governs a new chain; it is funded (default: a new key)'),
      ...naming,
      new Option('--genesis <file>', 'of a chain to join').conflicts([
        'chainId',
        'authority',
        'addressPrefix',
        'denom',
        'blockGas',
        'gasPriceFloor',
      ]),
      new Option(
        '--state-file <file>',
        'that the genesis names (default: genesis-state.jsonl beside it)',
      ).conflicts('chainId'),
      new Option('--state-sync', 'the node will join by state sync, so the genesis is not run').conflicts([
        'chainId',
        'stateFile',
      ]),
      new Option('--validator-from <home>', "move the validator's key here from this stopped home").conflicts(
        'chainId',
      ),
    ],
  );
  add('start', 'run the application as an ABCI server for CometBFT', '--cometbft cometbft', [
    homeOption('node'),
    new Option('--cometbft <binary>', 'CometBFT 0.38, to run beside the application'),
    numberOption('--halt-height <height>', 'stop before this block is applied', 0, Number.MAX_SAFE_INTEGER),
    numberOption(
      '--migration-height <height>',
      'the first block under this release, if the last had no plans',
      1,
      Number.MAX_SAFE_INTEGER,
    ),
    new Option(
      '--unsafe-skip-upgrades <heights>',
      'pass over the plans at these heights, given with commas',
    ).argParser((text) =>
      text.split(',').map((height) => Number(readWholeNumber('--unsafe-skip-upgrades', height))),
    ),
    ...explorerOptions(),
  ]);
  add('testnet', 'run a network of validators on this machine', '--cometbft ~/go/bin/cometbft', [
    homeOption('testnet'),
    chainId,
    ...naming,
    new Option('--cometbft <binary>', 'CometBFT 0.38').default('cometbft'),
    numberOption('--validators <count>', 'of a new network', 1, 32).default(4),
    numberOption('--first-port <port>', 'each node takes five from here on', 1, 65_000).default(26_656),
    new Option('--no-start', 'only make the homes'),
  ]);
  add(
    'export',
    "print all of a stopped node's state as the genesis of a chain that goes on from it",
    '> genesis.json',
    [
      homeOption('node'),
      numberOption('--height <height>', 'the default is the latest', 1, Number.MAX_SAFE_INTEGER),
    ],
  );
}
