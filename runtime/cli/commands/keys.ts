import { Option, type Command } from 'commander';
import { readList } from '../arguments.ts';
import { group, numberOption, wholeNumberOption, withExample } from '../options.ts';
import { keysOption, passwordOption } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/key-actions.ts')> => import('../wallet/key-actions.ts');

export function register(program: Command): void {
  const keys = group(program, 'keys', 'keep signing keys, encrypted on disk', 'keys add alice');
  const subcommand = (usage: string, description: string, example: string): Command =>
    withExample(keys.command(usage).description(description).addOption(keysOption()), example);
  const prefix = ['--prefix <prefix>', 'of the addresses that are printed', 'cosmos'] as const;

  subcommand(
    'add <name>',
    "make a key or a multisig, restore one from its mnemonic, or note someone else's",
    'portcullis keys add alice --recover < words.txt',
  )
    .option('--recover', 'read a mnemonic from standard input')
    .addOption(wholeNumberOption('--index <number>', "the last part of the path m/44'/118'/0'/0/0"))
    .addOption(
      new Option('--pubkey <key>', 'keep only this public key: base64, JSON or @file').conflicts([
        'recover',
        'index',
      ]),
    )
    .addOption(
      new Option('--multisig <members>', "keys' names, public keys in base64 or @files, with commas")
        .argParser(readList)
        .conflicts(['recover', 'index', 'pubkey']),
    )
    .addOption(numberOption('--multisig-threshold <count>', 'how many of them must sign', 1, 7))
    .option('--nosort', 'keep the members in the order given, and not that of their addresses')
    .addOption(passwordOption())
    .option(...prefix)
    .action(async (name, flags) => (await load()).addKey(name, flags));
  subcommand('list', 'print every name and address', 'portcullis keys list')
    .option(...prefix)
    .action(async (flags) => (await load()).listKeys(flags));
  subcommand('show <name>', "print a key's address", 'portcullis keys show alice')
    .option('--pubkey', "print its public key instead, in the Cosmos SDK's JSON")
    .option(...prefix)
    .action(async (name, flags) => (await load()).showKey(name, flags));
  subcommand('delete <name>', 'delete a key', 'portcullis keys delete alice --yes')
    .option('--yes', 'confirm it')
    .action(async (name, flags) => (await load()).deleteKey(name, flags));
}
