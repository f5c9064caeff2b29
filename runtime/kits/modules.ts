// What the test kit and the client share for working with modules: where code comes from, and typed methods.
import type { ArgumentOf, ModuleDefinition } from '../../sdk/module.ts';
import { fail } from '../codec/errors.ts';
import type { Input } from '../codec/protobuf.ts';
import type { Grants } from '../codec/schemas/module.ts';
import type { EngineName } from '../sandbox/types.ts';

export const MODULE_SERVICE = '/portcullis.module.v1.Query';

/** One of: a TypeScript file, TypeScript text, or code that is already bundled. */
export interface ModuleCode {
  readonly path?: string | undefined;
  readonly source?: string | undefined;
  readonly code?: string | undefined;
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

/** Stands for a module whose definition is not at hand: any method, any argument. */
export interface UnknownModule {
  execute: Record<string, (ctx: unknown, args: unknown) => unknown>;
  query: Record<string, (ctx: unknown, args: unknown) => unknown>;
}

/** The argument may be left out only if the method accepts that. */
export type Rest<Handler, Options> =
  undefined extends ArgumentOf<Handler>
    ? [args?: ArgumentOf<Handler>, options?: Options]
    : [args: ArgumentOf<Handler>, options?: Options];

export async function bundle({ path, source, code }: ModuleCode): Promise<string> {
  if ([path, source, code].filter((given) => given !== undefined).length !== 1) {
    fail('INVALID_ARGUMENT', 'give exactly one of path, source and code');
  }
  if (code !== undefined) return code;
  // Loaded only here, so that a program that just calls modules needs no bundler.
  const { bundleModule } = await import('../sandbox/bundle.ts');
  return bundleModule(path === undefined ? { source: source as string } : { path });
}
