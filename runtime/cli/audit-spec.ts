// The file that tells an audit what to call and what must hold.
import { realpathSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { checkShape } from '../codec/json.ts';
import { readTextFile } from '../codec/text-file.ts';
import type { AuditOptions } from '../kits/security/index.ts';
import { asUsage, UsageError } from './output.ts';

const MAX_SPEC_BYTES = 16 * 1024 * 1024;

const Callable = z.custom((value) => typeof value === 'function', 'must be a function');
const Whole = z.union([z.bigint(), z.int()], 'must be a whole number');
const Coins = z.union(
  [z.string(), z.array(z.strictObject({ denom: z.string(), amount: z.union([Whole, z.string()]) }))],
  'must be text such as 100stake, or a list of { denom, amount }',
);
const START = { name: z.string(), args: z.unknown(), funds: Coins, grants: z.looseObject({}) };

/** A list of objects, whose other fields may be left out. */
const listOf = (required: z.ZodRawShape, optional: z.ZodRawShape): z.ZodType =>
  z.array(z.strictObject(optional).partial().extend(required));

const Spec = z
  .strictObject({
    ...START,
    modules: listOf({ name: z.string() }, { ...START, path: z.string(), source: z.string() }),
    chain: z.strictObject({ balances: Coins, genesis: z.looseObject({}), time: z.unknown() }).partial(),
    setup: Callable,
    port: z.string(),
    version: z.string(),
    order: z.enum(['ordered', 'unordered']),
    calls: listOf(
      { method: z.string() },
      { module: z.string(), args: z.unknown(), funds: Coins, signer: z.int() },
    ),
    transfers: listOf({}, { module: z.string(), denom: z.string(), amount: Whole, memo: z.looseObject({}) }),
    signals: listOf({ name: z.string() }, { value: z.unknown(), funds: Coins }),
    packets: z.array(z.union([z.string(), z.instanceof(Uint8Array)], 'must be text or a Uint8Array')),
    invariants: z.record(z.string(), Callable),
    seed: z.int(),
    runs: z.int().min(1),
    steps: z.int().min(1),
  })
  .partial();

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
