// What the test kit and the client share for working with modules: where code comes from, and typed methods.
import type { ArgumentOf, ModuleDefinition } from '../../sdk/module.ts';
import { fail, ifRefusedWith } from '../codec/errors.ts';
import type { Input } from '../codec/protobuf.ts';
import type { Any } from '../codec/schemas/base.ts';
import { MsgDeploy, type Grants, type Module } from '../codec/schemas/module.ts';
import { encodeUserValue } from '../codec/values.ts';
import type { EngineName } from '../sandbox/types.ts';
import { toCoins, type Coins } from './transactions.ts';
import { warnOnce } from './unknown-options.ts';

export type { Rest } from '../../sdk/calls.ts';

/** One of: a TypeScript file, TypeScript text, code that is already bundled, or the hash of stored code. */
export interface ModuleCode {
  readonly path?: string | undefined;
  readonly source?: string | undefined;
  readonly code?: string | undefined;
  readonly codeHash?: string | undefined;
  /** The default is the fastest that the signer may use for this code. */
  readonly engine?: EngineName | undefined;
}

export interface Deployment<Definition extends ModuleDefinition> extends ModuleCode {
  readonly name: string;
  /** For the module's `init`. */
  readonly args?: ArgumentOf<Definition['init']>;
  /** Who may upgrade, pause and remove it. The default is the signer, and `null` is no one. */
  readonly admin?: string | null | undefined;
  /** Only the authority can give these. */
  readonly grants?: Input<Grants> | undefined;
}

/** An upgrade may be given the same, of which `checkUpgradeOptions` warns of what it cannot do. */
export const DEPLOY_OPTIONS = 'name path source code codeHash engine args funds admin grants'.split(' ');

/** In the order of their numbers. */
const STATUSES = ['active', 'paused', 'removed'] as const;

export interface ModuleInfo extends Readonly<Omit<Module, 'admin' | 'status' | 'engine'>> {
  /** Null if no one can change the module. */
  readonly admin: string | null;
  readonly status: (typeof STATUSES)[number];
  /** The one that runs it now. */
  readonly engine: EngineName;
}

/** What a deployment or an upgrade answers with. */
export interface Uploaded {
  codeHash: string;
  engine: EngineName;
}

/** Stands for a module whose definition is not at hand: any method, any argument. */
export interface UnknownModule {
  execute: Record<string, (ctx: unknown, args: unknown) => unknown>;
  query: Record<string, (ctx: unknown, args: unknown) => unknown>;
}

export async function bundle({ path, source, code, engine }: ModuleCode): Promise<string> {
  if ([path, source, code].filter((given) => given !== undefined).length !== 1) {
    fail('INVALID_ARGUMENT', 'give exactly one of path, source and code');
  }
  if (code !== undefined) return code;
  // Loaded only here, so that a program that just calls modules needs no bundler.
  const { bundleModule } = await import('../sandbox/bundle.ts');
  return bundleModule(path === undefined ? { source: source as string } : { path }, { engine });
}

/**
 * The code and engine of an upload. A source that needs what only the interpreter offers asks for it, since a chain
 * cannot tell that from the code, and might give it jit. `forced` is the engine of a test chain that has one.
 */
export async function prepareUpload(
  given: ModuleCode,
  forced?: EngineName,
): Promise<{ code: string; codeHash?: string; engine: EngineName | undefined }> {
  const { engine, codeHash } = given;
  // The chain refuses an unknown name, but could not be told any other value.
  if (engine !== undefined && typeof engine !== 'string')
    fail('INVALID_ARGUMENT', `an engine is given by its name, and not as ${String(engine)}`);
  if (codeHash !== undefined) {
    if ((given.path ?? given.source ?? given.code) !== undefined)
      fail('INVALID_ARGUMENT', 'give code or its hash, not both');
    return { code: '', codeHash, engine };
  }
  const target = forced ?? engine;
  const code = await bundle({ ...given, engine: target ?? 'interpreter' });
  if (target !== undefined || given.code !== undefined) return { code, engine };
  // The text is the same for both engines, and the bundler only checks one that it has made.
  const suitsJit = await bundle({ source: code, engine: 'jit' }).catch(ifRefusedWith('REJECTED_CODE'));
  return { code, engine: suitsJit === undefined ? 'interpreter' : undefined };
}

export async function deployMessage(
  sender: string,
  options: Omit<Deployment<ModuleDefinition>, 'args'> & {
    readonly args?: unknown;
    readonly funds?: Coins | undefined;
  },
  forced?: EngineName,
): Promise<Any> {
  const { name, grants, admin = sender } = options;
  return MsgDeploy.pack({
    sender,
    name,
    grants,
    admin: admin ?? '',
    ...(await prepareUpload(options, forced)),
    args: encodeUserValue(options.args),
    funds: toCoins(options.funds),
  });
}

/** MsgUpgrade has no place for these. A program may pass a deployment's options all the same, and loses nothing by it. */
export function checkUpgradeOptions(options: object, sender: string): void {
  const {
    funds = [],
    grants = {},
    admin = sender,
  } = options as { funds?: unknown; grants?: object | null; admin?: unknown };
  if (funds && [funds].flat().length > 0)
    warnOnce('upgrade passes over funds, which stay with the signer; send them to the module');
  if (Object.values(grants ?? {}).flat().length > 0)
    warnOnce('upgrade passes over grants, which are given only at deployment');
  if (admin !== sender) warnOnce('upgrade passes over admin, and the module keeps its own; use setAdmin');
}

export function describeModule(module: Module): ModuleInfo {
  const status = STATUSES[module.status] ?? fail('NOT_SUPPORTED', `${module.name} has an unknown status`);
  // A node from before there were two engines names none.
  return { ...module, admin: module.admin || null, status, engine: (module.engine || 'jit') as EngineName };
}
