// The file that tells an audit what to call and what must hold.
import { realpathSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkShape } from '../codec/json.ts';
import { readTextFile } from '../codec/text-file.ts';
import { Spec } from '../kits/security/audit-shape.ts';
import type { AuditOptions } from '../kits/security/index.ts';
import { asUsage, UsageError } from './output.ts';

const MAX_SPEC_BYTES = 16 * 1024 * 1024;

/** Node by itself would read only UTF-8, and might take the file for CommonJS. */
async function importText(path: string): Promise<{ default?: unknown }> {
  const source = asUsage(() => readTextFile(path, MAX_SPEC_BYTES));
  const { href } = pathToFileURL(realpathSync(path));
  const format = /\.m?ts$/i.test(path) ? 'module-typescript' : 'module';
  const hooks = registerHooks({
    load: (url, context, next) =>
      url === href ? { format, source, shortCircuit: true } : next(url, context),
  });
  try {
    return (await import(href)) as { default?: unknown };
  } catch (error) {
    throw new UsageError(`${path} cannot be loaded: ${String(error)}`);
  } finally {
    hooks.deregister();
  }
}

export async function readSpec(path: string): Promise<AuditOptions> {
  const { default: spec } = await importText(path);
  if (typeof spec !== 'object' || spec === null)
    throw new UsageError(`${path} must have an object as its default export`);
  const options = asUsage(() => checkShape(Spec, spec, path)) as AuditOptions;
  const modules = options.modules?.map((module) => ({
    ...module,
    path: module.path && resolve(dirname(path), module.path),
  }));
  return { ...options, ...(modules && { modules }) };
}
