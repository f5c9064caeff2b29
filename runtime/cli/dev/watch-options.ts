// From the flags of `dev` to the modules that it watches.
import { statSync } from 'node:fs';
import { checkModuleName } from '../../chain/modules/registry.ts';
import { findShipped } from '../../chain/shipped/catalog.ts';
import { encodeUserValue } from '../../codec/values.ts';
import type { EngineName } from '../../sandbox/types.ts';
import { nameOfFile, readArgument } from '../arguments.ts';
import { asUsage, UsageError } from '../output.ts';
import type { WatchOptions } from './watched-module.ts';

export interface WatchFlags {
  readonly watch?: readonly string[];
  readonly name?: string;
  readonly init?: readonly string[];
  readonly engine?: EngineName;
  readonly types: boolean;
}

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** Neither JSON nor `@file` can start with a name and `=`. */
function splitName(text: string): [name: string | undefined, rest: string] {
  const [, name, rest = text] = /^([\w./-]+)=(.*)$/s.exec(text) ?? [];
  return [name, rest];
}

function readModule(given: string, flag: string | undefined): { name: string; path: string } {
  const [name = flag, path] = isFile(given) ? [undefined, given] : splitName(given);
  if (!isFile(path)) throw new UsageError(`there is no file ${path} to watch`);
  if (name !== (flag ?? name)) throw new UsageError(`${path} is given two names`);
  const chosen = name ?? nameOfFile(path);
  const remedy = 'give the module a name, with --name or as name=file, since';
  asUsage(() => checkModuleName(chosen), name === undefined ? `${remedy} ` : '');
  if (name === undefined && findShipped(chosen) !== undefined)
    throw new UsageError(`${remedy} it would replace the chain's own ${chosen}`);
  return { name: chosen, path };
}

function readInitArguments(given: readonly string[], names: readonly string[]): Map<string, string> {
  return new Map(
    given.map(splitName).map(([name, json]) => {
      if (name === undefined && names.length > 1)
        throw new UsageError(`say whose argument --init gives, as in --init ${names[0]}=…`);
      if (name !== undefined && !names.includes(name))
        throw new UsageError(`--init names ${name}, which is not watched`);
      return [name ?? (names[0] as string), json];
    }),
  );
}

export function readWatchOptions({ watch = [], name, init, engine }: WatchFlags): WatchOptions[] {
  if (watch.length === 0 && (name ?? init ?? engine) !== undefined)
    throw new UsageError('--name, --init and --engine go with --watch');
  if (watch.length > 1 && name !== undefined)
    throw new UsageError('--name is for a module that is watched alone; give each as name=file');
  const modules = watch.map((given) => readModule(given, name));
  const names = modules.map((module) => module.name);
  const twice = names.find((each, index) => names.indexOf(each) !== index);
  if (twice !== undefined)
    throw new UsageError(`two modules would be called ${twice}; give one as name=file`);
  const initArguments = readInitArguments(init ?? [], names);
  return modules.map((module) => {
    const args = readArgument(initArguments.get(module.name), 'the argument of --init');
    return {
      ...module,
      // The authority deploys it, and would get jit unless it asked.
      engine: engine ?? 'interpreter',
      args: asUsage(() => encodeUserValue(args, 'the argument of --init')),
    };
  });
}
