import fc from 'fast-check';
import { fail } from '../../codec/errors.ts';
import { bundle, type ModuleCode } from '../modules.ts';
import type { TestAccount } from '../testing/index.ts';
import { requireSuccess, type TransactionResult } from '../transactions.ts';
import type { AuditActs, AuditStep, Memo } from './audit-acts.ts';
import { BACKGROUND, type AuditCoverage } from './audit-coverage.ts';
import { AuditSession } from './audit-session.ts';
import { checkOptions } from './audit-shape.ts';
import { resolve, Stage, type AuditModule, type AuditSetup, type AuditWorld } from './audit-stage.ts';
import { Repertoire, USERS, type Turn } from './audit-steps.ts';
import { authorityOf, type Authority } from './authority.ts';

const DEFAULT_NAME = 'audited';
const DEFAULT_RUNS = 20;
const DEFAULT_STEPS = 12;
/** The invariant that every audit has. */
export const EXERCISED = 'something is exercised';

export interface AuditOptions extends ModuleCode, AuditSetup, AuditActs {
  /** Deployed before the module, in this order, and audited with it. */
  readonly modules?: readonly AuditModule[] | undefined;
  /** Checked after every step. One is broken if it returns false or throws. */
  readonly invariants?: Readonly<Record<string, (world: AuditWorld) => unknown>> | undefined;
  readonly seed?: number | undefined;
  readonly runs?: number | undefined;
  /** The most in one run. */
  readonly steps?: number | undefined;
}

export interface AuditFailure {
  readonly invariant: string;
  readonly message: string;
  /** Shrunk, as far as leaving steps out or making them simpler still breaks an invariant. */
  readonly steps: readonly AuditStep[];
}

export interface AuditReport {
  readonly seed: number;
  readonly failure: AuditFailure | undefined;
  readonly notes: readonly string[];
  readonly coverage: readonly AuditCoverage[];
  /** What the modules hold once they are set up. */
  readonly authority: readonly Authority[];
}

async function findBroken(
  world: AuditWorld,
  invariants: AuditOptions['invariants'] = {},
): Promise<Omit<AuditFailure, 'steps'> | undefined> {
  for (const [invariant, holds] of Object.entries(invariants)) {
    try {
      if ((await holds(world)) === false) return { invariant, message: 'it returned false' };
    } catch (error) {
      return { invariant, message: error instanceof Error ? error.message : String(error) };
    }
  }
  return undefined;
}

/** What is refused changes nothing, so no invariant could have been broken. */
function checkExercised(coverage: readonly AuditCoverage[]): AuditFailure | undefined {
  const tried = coverage.filter(({ name, tried }) => tried > 0 && !Object.values(BACKGROUND).includes(name));
  if (tried.some(({ succeeded }) => succeeded > 0)) return undefined;
  const cause =
    tried.length === 0 ? 'no step reached a module' : 'every call, packet and transfer was refused';
  return {
    invariant: EXERCISED,
    message: `${cause}; give calls, packets or transfers that it accepts, or a setup`,
    steps: [],
  };
}

/** A memo is made once, since its damaged copies are among the steps. */
async function withMemos(acts: AuditActs, world: AuditWorld): Promise<AuditActs> {
  if (acts.transfers === undefined) return acts;
  const transfers = [];
  for (const transfer of acts.transfers)
    transfers.push({ ...transfer, memo: (await resolve(transfer.memo, world)) as Memo | undefined });
  return { ...acts, transfers };
}

async function explore(stage: Stage, name: string, options: AuditOptions): Promise<AuditReport> {
  const { seed = 1, runs = DEFAULT_RUNS, steps: maxLength = DEFAULT_STEPS, invariants } = options;
  const { chain, link, modules } = stage;
  if ((options.transfers ?? new Repertoire(stage, name).receivers).length > 0)
    await stage.fundCounterparty(chain.accounts[USERS] as TestAccount);
  const setUp = (await options.setup?.(stage.worldOf(name))) as TransactionResult | undefined;
  // A transaction's failure is a result, and every run would start from a state that was not meant.
  if (setUp?.ok === false) requireSuccess(setUp, "the audit's setup");
  const authority = Object.keys(modules).flatMap((module) => authorityOf(chain, module));
  const acts = await withMemos(options, stage.worldOf(name));
  const repertoire = new Repertoire(stage, name);
  const sequences = fc.array(repertoire.turns(acts), { maxLength, size: 'max' });
  const [session, start] = [new AuditSession(stage, options), link.snapshot()];
  repertoire.announce(acts, session.coverage);

  let failure: AuditFailure | undefined;
  const holds = async (turns: Turn[]): Promise<boolean> => {
    await start.restore();
    const world = stage.worldOf(name);
    let broken = await findBroken(world, invariants);
    const steps: AuditStep[] = [];
    for await (const step of session.play(broken === undefined ? turns : [], world)) {
      steps.push(step);
      broken = await findBroken(world, invariants);
      if (broken !== undefined || steps.length === maxLength) break;
    }
    if (broken !== undefined) failure = { ...broken, steps };
    return broken === undefined;
  };
  const outcome = await fc.check(fc.asyncProperty(sequences, holds), { seed, numRuns: runs });
  if (outcome.failed && failure === undefined) throw outcome.errorInstance;
  const coverage = session.coverage.list();
  return {
    seed,
    failure: failure ?? checkExercised(coverage),
    notes: [...session.notes].sort(),
    coverage,
    authority,
  };
}

/** Puts modules through seeded sequences of their users' calls and a hostile counterparty's acts, on real test chains. */
export async function auditModule(options: AuditOptions): Promise<AuditReport> {
  checkOptions(options);
  const { name = DEFAULT_NAME, args, funds, grants, admin, modules = [] } = options;
  for (const count of ['runs', 'steps'] as const) {
    if (!Number.isSafeInteger(options[count] ?? 1) || (options[count] ?? 1) < 1)
      fail('INVALID_ARGUMENT', `${count} must be a whole number, at least 1`);
  }
  const audited = { name, args, funds, grants, admin, code: await bundle(options) };
  return Stage.use([...modules, audited], options, (stage) => explore(stage, name, options));
}
