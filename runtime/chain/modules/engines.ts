// Which engine runs a module. Its record has the one that it was uploaded for, and the authority's ruling on its code
// overrides that: in the store `module`, `ruling/<hash>` holds one byte. Every call reads the ruling, so one write
// moves any number of modules. A ruling is replaced, but never deleted.
//
// Whatever leads to jit has passed jit's check: stored code when it is approved, and later code when it is uploaded.
// An upload that skips or fails that check is `interpreterOnly`.
//
// Anyone can query an old state, or simulate a message in the authority's name. There jit sees only the code that the
// scope's `trustedState` vouches for, and the interpreter stands in for the rest.
import { fromUtf8 } from '../../codec/bytes.ts';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import type { Module, Ruling } from '../../codec/schemas/module.ts';
import { JIT_PRICES } from '../../sandbox/jit/prices.ts';
import { ENGINE_NAMES, type EngineName } from '../../sandbox/types.ts';
import { Context } from '../../store/context.ts';
import { DecodedRecords } from '../../store/decoded-records.ts';
import { GasMeter } from '../../store/gas.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { KeyValueStore } from '../../store/types.ts';
import { findCode, findModuleLike, isCodeHash } from './registry.ts';
import type { Services } from './services.ts';

const [WITHDRAWN, APPROVED] = [0, 1];

type Choice = Pick<Module, 'engine' | 'interpreterOnly'>;

export interface Upload {
  readonly sender: string;
  /** The sender's own right, whatever the code. */
  readonly mayUseJit: boolean;
  readonly code: string;
  readonly codeHash: string;
  readonly asked: EngineName | undefined;
  /** Only for the release's own code, which its tests check, and only where no gas is paid. */
  readonly isChecked?: boolean;
}

export function checkEngineName(name: unknown): EngineName {
  return (
    ENGINE_NAMES.find((known) => known === name) ??
    fail('INVALID_ARGUMENT', `${quote(String(name))} is not an engine; give ${ENGINE_NAMES.join(' or ')}`)
  );
}

/** Its record names no engine, until an upgrade gives it one. */
export const isOfFirstRelease = ({ engine }: Module): boolean => engine === '';

export function rulingRecords(context: Context): KeyValueStore {
  return new PrefixStore(context.store('module'), 'ruling/');
}

export function readRuling(codeHash: string, record: Uint8Array): Ruling {
  return { codeHash, approved: record[0] === APPROVED };
}

const approvals = new DecodedRecords(
  'module',
  (record) => record[0] === APPROVED,
  (codeHash) => `ruling/${codeHash}`,
);

/** Undefined if the authority has not ruled on the code. */
function isApproved(context: Context, codeHash: string): boolean | undefined {
  return approvals.get(context, codeHash);
}

/** Reading it costs nothing. Undefined where the context's own state is trusted. */
function trustedContext({ scope }: Context): Context | undefined {
  return scope.trustedState && new Context(scope, scope.trustedState, new GasMeter(Number.MAX_SAFE_INTEGER));
}

function recordedEngine({ forcedEngine }: Services, context: Context, module: Module): EngineName {
  // Read even where it cannot matter, so that a call's gas does not depend on how its engine was chosen.
  const approved = isApproved(context, module.codeHash);
  if (forcedEngine !== undefined) return forcedEngine;
  if (module.interpreterOnly) return 'interpreter';
  // A record from before there were two engines names none.
  return (approved ?? module.engine !== 'interpreter') ? 'jit' : 'interpreter';
}

export function engineOf(services: Services, context: Context, module: Module): EngineName {
  const engine = recordedEngine(services, context, module);
  const trusted = engine === 'jit' && services.forcedEngine === undefined && trustedContext(context);
  if (!trusted) return engine;
  const latest = findModuleLike(trusted, module.name);
  if (latest?.codeHash === module.codeHash) return recordedEngine(services, trusted, latest);
  return isApproved(trusted, module.codeHash) ? 'jit' : 'interpreter';
}

/** A record as queries give it, with the engine that blocks run it on. */
export function withEngine(services: Services, context: Context, module: Module): Module {
  return { ...module, engine: recordedEngine(services, context, module) };
}

function checkCode(
  { runnerOf, forcedEngine }: Services,
  context: Context,
  { code, codeHash }: Pick<Upload, 'code' | 'codeHash'>,
  engine: EngineName,
): void {
  const runner = runnerOf(context);
  const trusted = engine === 'jit' && forcedEngine === undefined && trustedContext(context);
  if (!trusted || isApproved(trusted, codeHash)) return runner.check(code, context.gas, engine);
  // The estimate must still cover what a block will charge.
  const size = Buffer.byteLength(code);
  const price = JIT_PRICES.check + size * JIT_PRICES.checkByte + runner.loadPrice({ engine, size });
  context.gas.consume(price, 'checking code', 'loading');
  runner.check(code, context.gas, 'interpreter');
}

function refuseJit({ sender, codeHash }: Upload, isWithdrawn: boolean): never {
  return fail(
    'NOT_PERMITTED',
    isWithdrawn
      ? `the authority has withdrawn the code ${codeHash} from jit, and must approve it first`
      : `${sender} may not use jit: the policy does not list it for that, and the code ${codeHash} is not approved`,
  );
}

/** Charges for an upload, checks it, and says where it runs. */
export function chooseEngine(services: Services, context: Context, upload: Upload): Choice {
  const { forcedEngine } = services;
  const settle = (engine: EngineName, interpreterOnly = false): Choice => {
    if (!upload.isChecked) checkCode(services, context, upload, engine);
    return { engine, interpreterOnly };
  };
  const approved = isApproved(context, upload.codeHash);
  const asked = forcedEngine ?? upload.asked;
  if (asked === 'interpreter') return settle('interpreter', true);
  if (forcedEngine === undefined && !(approved ?? upload.mayUseJit))
    return asked === 'jit' ? refuseJit(upload, approved === false) : settle('interpreter');
  try {
    return settle('jit');
  } catch (error) {
    if (asked === 'jit' || !(error instanceof ChainError) || error.code !== 'REJECTED_CODE') throw error;
    return settle('interpreter', true);
  }
}

/** Moves every module that runs this code, now or later, to jit or to the interpreter. The code need not be stored. */
export function ruleOnCode(services: Services, context: Context, ruling: Ruling): void {
  const codeHash = ruling.codeHash.toLowerCase();
  if (!isCodeHash(codeHash))
    fail('INVALID_ARGUMENT', `a code hash is 64 hexadecimal digits, and not ${quote(ruling.codeHash)}`);
  const code = ruling.approved ? findCode(context, codeHash) : undefined;
  if (code !== undefined) checkCode(services, context, { code: fromUtf8(code), codeHash }, 'jit');
  rulingRecords(context).set(codeHash, Uint8Array.of(ruling.approved ? APPROVED : WITHDRAWN));
  context.emit(ruling.approved ? 'approve_code' : 'withdraw_code', {
    code_hash: codeHash,
    engine: ruling.approved ? 'jit' : 'interpreter',
  });
}
