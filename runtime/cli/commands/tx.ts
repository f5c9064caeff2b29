import type { Command } from 'commander';
import { group, wholeNumberOption, withExample } from '../options.ts';
import {
  asking,
  fromOption,
  keysOption,
  passwordOption,
  signing,
  signModeOption,
} from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/transaction-actions.ts')> =>
  import('../wallet/transaction-actions.ts');
const loadOffline = (): Promise<typeof import('../wallet/offline-actions.ts')> =>
  import('../wallet/offline-actions.ts');

function signingAFile(command: Command, example: string): Command {
  command
    .addOption(keysOption())
    .option(
      '--multisig <account>',
      "sign as a member of this address or key, and print only the member's signature",
    )
    .option('--offline', 'ask no node; needs --chain-id and the next two')
    .addOption(
      wholeNumberOption('--account-number <number>', 'of the account, which is the multisig if there is one'),
    )
    .addOption(wholeNumberOption('--sequence <number>', 'of that account'))
    .option('--overwrite', 'drop the signatures that the file has')
    .option('--output-document <file>', 'write this new file, in place of standard output');
  return asking(command, example);
}

export function register(program: Command): void {
  const tx = group(
    program,
    'tx',
    'sign, combine, send and look up transactions',
    [
      'send bob 5stake --from council --generate-only > unsigned.json',
      'tx sign unsigned.json --multisig council --from alice > alice.json',
      'tx multisign unsigned.json council alice.json carol.json > signed.json',
      'tx broadcast signed.json',
    ].join('\n  portcullis '),
  );
  signing(
    tx
      .command('submit')
      .description('send any messages in one transaction')
      .argument('<files...>', 'each a message with its "@type", a list of them, or a transaction'),
    'portcullis tx submit messages.json --from alice',
  ).action(async (files, flags) => (await load()).submit(files, flags));
  withExample(
    tx.command('inspect <file>').description('print what a transaction would do, without a node or a key'),
    'portcullis tx inspect unsigned.json',
  ).action(async (file, flags) => (await load()).inspect(file, flags));
  signingAFile(
    tx
      .command('sign <file>')
      .description('show a transaction from --generate-only, and sign it')
      .addOption(fromOption())
      .addOption(passwordOption())
      .addOption(signModeOption())
      .option('-y, --yes', 'do not ask first'),
    'portcullis tx sign unsigned.json --from alice --offline --chain-id demo-1 --account-number 7 --sequence 0',
  ).action(async (file, flags) => (await loadOffline()).signFile(file, flags));
  signingAFile(
    tx
      .command('multisign <file> <key> <signatures...>')
      .description("check the signatures of a multisig's members, and join them"),
    'portcullis tx multisign unsigned.json council alice.json carol.json',
  ).action(async (file, key, signatures, flags) =>
    (await loadOffline()).combine(file, key, signatures, flags),
  );
  asking(
    tx.command('broadcast <file>').description('send a signed transaction, and wait for its block'),
    'portcullis tx broadcast signed.json',
  ).action(async (file, flags) => (await load()).broadcast(file, flags));
  asking(
    tx.command('show <hash>').description('print a transaction and its result'),
    'portcullis tx show 9F2C…',
  ).action(async (hash, flags) => (await load()).show(hash, flags));

  asking(
    program
      .command('ask')
      .description("make any of the node's queries, or list them")
      .argument('[method]', 'as in gRPC')
      .argument('[request]', "the Cosmos SDK's JSON, or @file")
      .addOption(wholeNumberOption('--height <height>', 'ask the state after this block')),
    `portcullis ask cosmos.bank.v1beta1.Query/SupplyOf '{"denom":"stake"}'`,
  ).action(async (method, request, flags) => (await load()).ask(method, request, flags));
}
