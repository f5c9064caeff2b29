import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { readTextFile } from '../../codec/text-file.ts';
import { isBundle } from '../../sandbox/bundle-text.ts';
import { MAX_SOURCE_BYTES } from '../../sandbox/bundle.ts';
import type { EngineName } from '../../sandbox/types.ts';
import { EXIT_FAILURE, print, printError, printJson, UsageError } from '../output.ts';
import { withProgress } from '../progress.ts';
import { hashOfCode } from './code-hash.ts';
import { describeProblem, type Problem } from './problem.ts';
import { findRefusals } from './refusals.ts';

export interface CheckFlags {
  readonly types: boolean;
  readonly engine?: EngineName;
  readonly json?: boolean;
}

interface Inspection {
  /** One for each file, if there is no problem. */
  readonly bundles: string[];
  readonly problems: Problem[];
}

/** Where both checks find fault with one line, the refusal is the better explanation. */
function merge(refusals: readonly Problem[], typeErrors: readonly Problem[]): Problem[] {
  const isExplained = ({ file, line }: Problem): boolean =>
    refusals.some((refusal) => refusal.file === file && refusal.line === line);
  const all = [...refusals, ...typeErrors.filter((problem) => !isExplained(problem))];
  // Modules that share a file share its problems.
  return [...new Map(all.map((problem) => [describeProblem(problem), problem])).values()].sort(
    (one, other) => one.file.localeCompare(other.file) || (one.line ?? 0) - (other.line ?? 0),
  );
}

function inspect(paths: readonly string[], { types, engine }: CheckFlags): Promise<Inspection> {
  return withProgress('Bundling', async (show) => {
    const bundles: string[] = [];
    const refusals: Problem[] = [];
    for (const path of paths) {
      show(`Bundling ${path}`);
      const { code, problems } = await findRefusals(path, engine);
      if (code !== undefined) bundles.push(code);
      refusals.push(...problems);
    }
    if (types) show('Checking types');
    const typeErrors = types ? (await import('./type-errors.ts')).findTypeErrors(paths) : [];
    return { bundles, problems: merge(refusals, typeErrors) };
  });
}

function reportProblems(problems: readonly Problem[], { json }: CheckFlags): void {
  process.exitCode = EXIT_FAILURE;
  const message = `found ${problems.length} ${problems.length === 1 ? 'problem' : 'problems'}`;
  if (json) return printJson({ ok: false, error: { code: 'REJECTED_CODE', message }, problems });
  for (const problem of problems) printError(describeProblem(problem));
  printError(`error: ${message}`);
}

export async function checkModules(paths: readonly string[], flags: CheckFlags): Promise<void> {
  const { problems } = await inspect(paths, flags);
  if (problems.length > 0) reportProblems(problems, flags);
  else if (flags.json) printJson({ ok: true, problems });
  else print(`Found no problem in ${paths.join(', ')}.`);
}

export async function buildModule(path: string, flags: CheckFlags & { out?: string }): Promise<void> {
  const { out = join('build', `${parse(path).name}.js`) } = flags;
  const earlier = existsSync(out) ? readTextFile(out, MAX_SOURCE_BYTES) : '';
  if (earlier !== '' && !isBundle(earlier))
    throw new UsageError(`${out} is no earlier bundle, so it is not overwritten; give another --out`);
  const { bundles, problems } = await inspect([path], flags);
  const [code] = bundles;
  if (code === undefined || problems.length > 0) return reportProblems(problems, flags);
  mkdirSync(dirname(out), { recursive: true });
  writeFileSync(out, code);
  const built = { file: out, codeHash: hashOfCode(code), codeSize: Buffer.byteLength(code) };
  if (flags.json) printJson({ ok: true, ...built });
  else print(`Wrote ${out}, ${built.codeSize} bytes, with the code hash ${built.codeHash}`);
}
