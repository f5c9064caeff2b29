// Compares source with what is deployed, by building it again.
import { RELEASE } from '../../codec/release.ts';
import { bundleModule } from '../../sandbox/bundle.ts';
import { LineTable } from '../../sandbox/lines.ts';
import { hashOfCode } from '../authoring/code-hash.ts';
import { EXIT_FAILURE, print, printError, printJson, UsageError } from '../output.ts';
import type { NodeFlags } from '../wallet/options.ts';

export type CodeFlags = NodeFlags & { readonly hash?: string };

interface Expected {
  readonly codeHash: string;
  readonly code?: string;
  readonly admin?: string | null;
}

async function findExpected(name: string | undefined, flags: CodeFlags): Promise<Expected> {
  const { hash } = flags;
  if (name === undefined && hash !== undefined) {
    if (!/^[0-9a-f]{64}$/i.test(hash)) throw new UsageError('--hash takes 64 hexadecimal digits');
    return { codeHash: hash.toLowerCase() };
  }
  if (name === undefined || hash !== undefined) throw new UsageError('give either a module or --hash');
  const { connect } = await import('../wallet/session.ts');
  const module = (await connect(flags)).module(name);
  const [{ admin }, code] = await Promise.all([module.info(), module.code()]);
  return { codeHash: hashOfCode(code), code, admin };
}

function firstDifference(built: string, deployed: string): string {
  const [ours, theirs] = [built.split('\n'), deployed.split('\n')];
  // A change anywhere can shuffle the short names of variables everywhere, so those count last.
  const masked = (line = ''): string => line.replace(/(?<![\w$])[A-Za-z_$]{1,2}(?![\w$])/g, '_');
  const beyondNames = ours.slice(0, -2).findIndex((line, at) => masked(line) !== masked(theirs[at]));
  const index = beyondNames < 0 ? ours.findIndex((line, at) => line !== theirs[at]) : beyondNames;
  if (index < 0) return 'The deployed code goes on where this ends.';
  // The last line is the table that leads back to the sources' lines.
  if (index === ours.length - 2 && theirs.length === ours.length)
    return 'Only the last line differs, which is the table of source lines: comments, types or blank lines have moved.';
  const shown = (line = ''): string => line.trim().slice(0, 120);
  const place = new LineTable(built).describe(index + 1);
  return `They first differ near ${place}:\n  source    ${shown(ours[index])}\n  deployed  ${shown(theirs[index])}`;
}

export async function verifyCode(path: string, name: string | undefined, flags: CodeFlags): Promise<void> {
  const expected = await findExpected(name, flags);
  const code = await bundleModule({ path });
  const facts = {
    codeHash: hashOfCode(code),
    expectedHash: expected.codeHash,
    admin: expected.admin,
  };
  if (facts.codeHash === facts.expectedHash) {
    if (flags.json) return printJson({ ok: true, ...facts });
    print(
      `${path} builds to ${name === undefined ? '' : `the code of ${name}, with `}the hash ${facts.codeHash}`,
    );
    if (name !== undefined)
      print(
        facts.admin
          ? `Its admin, ${facts.admin}, can replace that code.`
          : 'It has no admin, so that code is final.',
      );
    return;
  }
  process.exitCode = EXIT_FAILURE;
  const message = [
    `${path} builds to the hash ${facts.codeHash}, not ${facts.expectedHash}`,
    ...(expected.code === undefined ? [] : [firstDifference(code, expected.code)]),
    `A build depends on the sources, their file names, their packages' versions and the release of Portcullis (here ${RELEASE}).`,
  ].join('\n');
  if (flags.json) printJson({ ok: false, error: { code: 'CODE_DIFFERS', message }, ...facts });
  else printError(`error: ${message}`);
}
