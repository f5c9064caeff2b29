import type { Command } from 'commander';
import { ARGUMENT_HELP, group } from '../options.ts';
import { asking, signing } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/flow-actions.ts')> => import('../wallet/flow-actions.ts');

export function register(program: Command): void {
  const flow = group(
    program,
    'flow',
    "show, signal, retry or cancel a module's flows; execute starts one",
    'flow list swapper',
  );

  asking(
    flow
      .command('list <module>')
      .description('list the flows that have not ended, with what each waits for')
      .option('--ended', 'list the latest that have'),
    'portcullis flow list swapper',
  ).action(async (module, flags) => (await load()).listFlows(module, flags));

  asking(
    flow.command('show <module> <id>').description("print a flow's steps, or how it ended"),
    'portcullis flow show swapper 7',
  ).action(async (module, id, flags) => (await load()).showFlow(module, id, flags));

  signing(
    flow
      .command('signal <module> <id> <signal>')
      .argument('[value]', ARGUMENT_HELP)
      .description('send a flow the signal that it waits for')
      .option('--funds <coins>', 'sent to the module, such as 100stake'),
    'portcullis flow signal escrow 7 release --from alice',
  ).action(async (module, id, signal, value, flags) =>
    (await load()).signalFlow(module, id, signal, value, flags),
  );

  signing(
    flow.command('retry <module> <id>').description('run a stalled flow again, as its sender or the admin'),
    'portcullis flow retry swapper 7 --from alice',
  ).action(async (module, id, flags) => (await load()).retryFlow(module, id, flags));

  signing(
    flow
      .command('cancel <module> <id>')
      .description("end a flow through its finally blocks, as the module's admin")
      .option('--force', 'run none of its code'),
    'portcullis flow cancel swapper 7 --from alice',
  ).action(async (module, id, flags) => (await load()).cancelFlow(module, id, flags));
}
