import type { Command } from 'commander';
import { group } from '../options.ts';
import type { CodeFlags } from '../verify/code.ts';
import type { HeaderOptions } from '../verify/header.ts';
import type { SharesOptions } from '../verify/shares.ts';
import { asking } from '../wallet/options.ts';

const HEADER_HELP = `
A file is the saved reply of commit, validators (every page) or signed_block, or a Celestia node's extended header.
The trusted validators are those of the height after the trusted header.

Example:
  portcullis verify header commit-900.json validators-900.json --trusted commit-500.json validators-501.json`;

const SHARES_HELP = `
The proof is the saved reply of prove_shares or share.GetRange. With an extended header it can also be that of
blob.GetProof (add --blob) or share.GetNamespaceData; these two need --namespace.
The header is taken on trust: check it with "portcullis verify header".

Example:
  portcullis verify shares proof.json --header commit.json --namespace 0102030405 --blob batch.bin`;

export function register(program: Command): void {
  const verify = group(
    program,
    'verify',
    "check a module's source, a header or a Celestia proof",
    'verify code src/greeter.ts greeter',
  );
  const code = verify
    .command('code')
    .description('check that source builds to the code of a deployed module')
    .argument('<file>', "the module's entry")
    .argument('[module]', 'its name on the chain')
    .option('--hash <hex>', 'a code hash to compare with, in place of a module and a node');
  asking(code, 'portcullis verify code src/greeter.ts greeter').action(
    async (path: string, module: string | undefined, flags: CodeFlags) =>
      (await import('../verify/code.ts')).verifyCode(path, module, flags),
  );
  verify
    .command('header')
    .description("check a header's signatures, and that it follows from a trusted one")
    .argument('<files...>', 'the header with its commit, and its validators')
    .option('--trusted <files...>', 'an earlier header that you trust, and its next validators')
    .option('--trust-level <fraction>', "the share of the trusted validators' power that must sign", '1/3')
    .option('--trusting-period <duration>', 'how long a header stays trusted', '14d')
    .option('--clock-drift <duration>', 'how far a header may be ahead of the clock', '10s')
    .option('--now <time>', 'verify as at this RFC 3339 time, and not the present')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', HEADER_HELP)
    .action(async (files: string[], options: HeaderOptions) => {
      (await import('../verify/header.ts')).verifyHeaderFiles(files, options);
    });
  verify
    .command('shares')
    .description('check that shares, a blob or a whole namespace are in a Celestia block')
    .argument('<proof>', 'the proof')
    .option('--header <file>', "the block's header")
    .option('--data-root <hex>', "the block's data hash, in place of its header")
    .option('--namespace <hex>', 'the namespace to expect: 29 bytes, or an id of up to 10')
    .option('--blob <file>', 'the bytes that the shares must hold, as one whole blob')
    .option('--signer <address>', "the blob's signer, if it is of share version 1")
    .option('--json', 'print the result as JSON, with the BlobProof that a module takes')
    .addHelpText('after', SHARES_HELP)
    .action(async (file: string, options: SharesOptions) => {
      (await import('../verify/shares.ts')).verifySharesFile(file, options);
    });
}
