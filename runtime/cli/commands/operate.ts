// The commands that look after a node. Their names and answers are those that cosmovisor and operators' scripts expect.
import { Option, type Command } from 'commander';
import { homeOption, withExample } from '../options.ts';
import { print, printError, printJson } from '../output.ts';

/** cosmovisor gives the upgrade up on this status. */
const EXIT_ABORT = 30;

async function status(flags: { home: string; node?: string }): Promise<void> {
  const [{ Home }, { askStatus, readStatus }] = await Promise.all([
    import('../../node/home/home.ts'),
    import('../../node/status.ts'),
  ]);
  // cosmovisor parses both streams as one, so nothing else may be printed.
  const found =
    flags.node === undefined
      ? readStatus(new Home(flags.home))
      : askStatus(flags.node.replace(/^tcp:/, 'http:'));
  printJson({ ok: true, ...(await found) });
}

async function rollback(flags: {
  home: string;
  hard?: boolean;
  cometbft: string;
  json?: boolean;
}): Promise<void> {
  const [{ Home }, { rollBack }] = await Promise.all([
    import('../../node/home/home.ts'),
    import('../../node/rollback.ts'),
  ]);
  const result = await rollBack(new Home(flags.home), {
    hard: flags.hard ?? false,
    cometbft: flags.cometbft,
  });
  const { height, appHash, agreedAppHash } = result;
  if (flags.json) printJson({ ok: true, ...result });
  else print(`Rolled back state to height ${height} and hash ${appHash}`);
  if (appHash !== agreedAppHash)
    printError(
      `warning: the chain agreed on ${agreedAppHash} there; go further back with --hard, or restore a backup`,
    );
}

/** Migrations run at the plan's height, so this only finds out whether this installation can run at all. */
async function preUpgrade(flags: { json?: boolean }): Promise<void> {
  try {
    await Promise.all([import('../../chain/application.ts'), import('../nodes.ts')]);
    (await import('../../sandbox/assets.ts')).loadAssets();
  } catch (error) {
    printError(`error: this release is not whole, so install it again: ${(error as Error).message}`);
    if (flags.json) printJson({ ok: false, error: { code: 'NodeFault', message: (error as Error).message } });
    process.exitCode = EXIT_ABORT;
    return;
  }
  if (flags.json) printJson({ ok: true });
  else print("This release is ready. It migrates the state when it starts, at the plan's height.");
}

export function register(program: Command): void {
  withExample(
    program
      .command('status')
      .description("print a node's height and health as JSON, whether it is running or not")
      .addOption(homeOption('node'))
      .addOption(new Option('--node <url>', 'ask this RPC instead of a home').conflicts('home')),
    'portcullis status --home ./node',
  ).action(status);
  withExample(
    program
      .command('rollback')
      .description('take a stopped node back one block')
      .addOption(homeOption('node'))
      .option('--hard', 'delete that block too, so that it is fetched and not replayed')
      .option('--cometbft <binary>', 'CometBFT 0.38', 'cometbft'),
    'portcullis rollback --cometbft ~/go/bin/cometbft',
  ).action(rollback);
  withExample(
    program
      .command('pre-upgrade')
      .description('check that this release can run, as cosmovisor asks before it starts one'),
    'portcullis pre-upgrade',
  ).action(preUpgrade);
}
