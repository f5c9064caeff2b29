import type { Genesis } from '../chain/genesis/schema.ts';
import { ChainError } from '../codec/errors.ts';
import { parseJson } from '../codec/json.ts';
import { readTextFile } from '../codec/text-file.ts';
import {
  auditModule,
  HOSTILE_MODULES,
  runHostileModules,
  type AuditOptions,
} from '../kits/security/index.ts';
import type { EngineName } from '../sandbox/types.ts';
import { nameOfFile } from './arguments.ts';
import { describeReport } from './audit-report.ts';
import { readSpec } from './audit-spec.ts';
import { asUsage, EXIT_FAILURE, print, printJson, UsageError } from './output.ts';
import { withProgress } from './progress.ts';

const MAX_GENESIS_BYTES = 256 * 1024 * 1024;

export async function auditFiles(
  [path, ...others]: readonly [string, ...string[]],
  specPath: string | undefined,
  given: Pick<AuditOptions, 'seed' | 'runs' | 'engine'>,
  asJson: boolean,
): Promise<void> {
  const spec = specPath === undefined ? {} : await readSpec(specPath);
  const options = {
    ...spec,
    path,
    modules: [...(spec.modules ?? []), ...others.map((other) => ({ name: nameOfFile(other), path: other }))],
    engine: given.engine,
    seed: given.seed ?? spec.seed,
    runs: given.runs ?? spec.runs,
  };
  const report = await withProgress(`Auditing ${path}`, () => auditModule(options));
  if (report.failure !== undefined) process.exitCode = EXIT_FAILURE;
  if (asJson) printJson({ ok: report.failure === undefined, ...report });
  else print(describeReport(report, spec));
}

/** A whole genesis file, or its `app_state` alone. */
function readGenesis(path: string): Genesis {
  const json = asUsage(() => parseJson(readTextFile(path, MAX_GENESIS_BYTES), path));
  if (typeof json !== 'object' || json === null || Array.isArray(json))
    throw new UsageError(`${path} must hold a JSON object`);
  // The test chain signs as the validators and the authority, so it brings its own.
  const {
    authority: _authority,
    validators: _validators,
    ...genesis
  } = ((json as { app_state?: unknown }).app_state ?? json) as Genesis;
  return genesis;
}

export async function auditConfiguration(
  genesisPath: string | undefined,
  engine: EngineName | undefined,
  asJson: boolean,
): Promise<void> {
  const genesis = genesisPath === undefined ? {} : readGenesis(genesisPath);
  const verdicts = await withProgress('Starting a chain', (show) => {
    let done = 0;
    const onVerdict = (): void => show(`Ran ${++done} of ${HOSTILE_MODULES.length} hostile modules`);
    // The authority deploys them, so that any policy will do, but they stand for strangers' code.
    return runHostileModules({ chain: { genesis, engine: engine ?? 'interpreter' }, onVerdict });
  }).catch((error: unknown) => {
    // What a hostile module does is a verdict, so a refusal that is thrown is of the configuration.
    const isFiles = genesisPath !== undefined && error instanceof ChainError;
    throw isFiles ? new UsageError(`${genesisPath}: ${error.message}`) : error;
  });
  const escaped = verdicts.filter(({ contained }) => !contained);
  if (escaped.length > 0) process.exitCode = EXIT_FAILURE;
  if (asJson) {
    const brief = verdicts.map(({ module: { kind, name }, contained, outcome }) => ({
      kind,
      name,
      contained,
      outcome,
    }));
    return printJson({ ok: escaped.length === 0, verdicts: brief });
  }
  for (const { module, outcome, message } of escaped)
    print(`NOT CONTAINED  ${module.kind}, ${module.name}: ${outcome} ${message}`);
  print(`${verdicts.length - escaped.length} of ${verdicts.length} hostile modules were contained.`);
}
