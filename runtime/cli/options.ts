// The options that several commands share. This file loads nothing heavy, so that help is quick.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import type { SomeSettings } from '../node/home/settings.ts';
import { ENGINE_NAMES } from '../sandbox/types.ts';
import { readWholeNumber } from './arguments.ts';
import { UsageError } from './output.ts';

export const ARGUMENT_HELP = 'JSON, or @file; {"$bytes": hex} is bytes and {"$bigint": "7"} a bigint';

/** Gives a command what every command has: `--json`, and at least one example. */
export function withExample(command: Command, ...examples: [string, ...string[]]): Command {
  const title = examples.length === 1 ? 'Example:' : 'Examples:';
  return command
    .option('--json', 'print one line of JSON')
    .addHelpText('after', ['', title, ...examples.map((example) => `  ${example}`)].join('\n'));
}

/** A command that only holds others. */
export function group(program: Command, name: string, description: string, example: string): Command {
  return program
    .command(name)
    .description(description)
    .addHelpText('after', `\nExample:\n  portcullis ${example}`);
}

/** For an option that may be repeated. */
export const gather = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** An option whose value is a bigint. */
export function wholeNumberOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => readWholeNumber(option.long ?? flags, text));
}

export function numberOption(flags: string, description: string, least: number, most: number): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => {
    const number = Number(readWholeNumber(option.long ?? flags, text));
    if (number < least || number > most)
      throw new UsageError(`${option.long} must be from ${least} to ${most}`);
    return number;
  });
}

export function portOption(name: string, usual = ''): Option {
  return numberOption(`--${name}-port <port>`, `0 for any free one${usual}`, 0, 65_535);
}

export function engineOption(description: string): Option {
  return new Option('--engine <name>', description).choices(ENGINE_NAMES);
}

export function homeOption(name: string): Option {
  return new Option('--home <directory>', 'where keys, settings and state are kept').default(
    join(homedir(), '.portcullis', name),
    `~/.portcullis/${name}`,
  );
}

export interface ExplorerFlags {
  readonly explorer: boolean;
  readonly explorerPort?: number;
  readonly explorerPeer?: string[];
}

export function explorerOptions(): Option[] {
  return [
    portOption('explorer', ' (default: 26650 if it is free)'),
    new Option(
      '--explorer-peer <url>',
      "another chain's RPC, over which it follows packets; repeatable",
    ).argParser(gather),
    new Option('--no-explorer', 'serve no explorer'),
  ];
}

/** What the flags override in a home's settings. A flag that was not given overrides nothing. */
export function explorerSettings({ explorer, explorerPort, explorerPeer }: ExplorerFlags): SomeSettings {
  return { explorer: explorer ? undefined : false, explorerPort, explorerPeers: explorerPeer };
}
