import type { Command } from 'commander';
import { valueToJson } from '../../codec/json.ts';
import { explainMissing, readArgument } from '../arguments.ts';
import { print, printJson } from '../output.ts';
import { ARGUMENT_HELP, wholeNumberOption } from '../options.ts';
import { asking, type NodeFlags } from '../wallet/options.ts';

export function register(program: Command): void {
  const command = program
    .command('query')
    .description("call a module's read-only method")
    .argument('<module>')
    .argument('<method>')
    .argument('[args]', ARGUMENT_HELP)
    .addOption(wholeNumberOption('--height <height>', 'ask the state after this block, not the latest'));
  asking(command, 'portcullis query ping last').action(
    async (
      module: string,
      method: string,
      json: string | undefined,
      flags: NodeFlags & { height?: bigint },
    ) => {
      const args = readArgument(json);
      const { connect } = await import('../wallet/session.ts');
      const client = await connect(flags);
      const asked = client.module(module).query(method, args, { height: flags.height });
      const value = await asked.catch(explainMissing(json, method));
      if (flags.json) printJson({ ok: true, value });
      else print(JSON.stringify(valueToJson(value), null, 2));
    },
  );
}
