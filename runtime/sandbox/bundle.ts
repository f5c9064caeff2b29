// From an author's TypeScript and its npm imports to the one text that is uploaded.
import { realpathSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { basename, dirname, extname, resolve } from 'node:path';
import type { Program } from 'acorn';
import type { BuildFailure, BuildOptions, Loader, Message, OutputFile, Plugin } from 'esbuild';
import { ChainError, fail } from '../codec/errors.ts';
import { normalizeText, readTextFile } from '../codec/text-file.ts';
import { findAbsences } from './absences.ts';
import { loadAsset } from './assets.ts';
import {
  BUNDLE_OPTIONS,
  bundleText,
  isBundle,
  portablePath,
  readLinked,
  REMOTE_LIBRARY,
} from './bundle-text.ts';
import { checkSize } from './code-size.ts';
import { compile, SDK } from './jit/compiler/compile.ts';
import { parse } from './jit/compiler/parse.ts';
import { Refusal } from './jit/compiler/refusal.ts';
import type { EngineName } from './types.ts';

export type ModuleSource =
  | { readonly path: string }
  /** Imports are resolved from `directory`, by default the current one. */
  | { readonly source: string; readonly directory?: string };

/** Of one file before bundling, which drops comments, types and unused code. */
export const MAX_SOURCE_BYTES = 16 * 1024 * 1024;
const MAX_REPORTED = 10;
const LOADERS: Record<string, Loader> = { '.js': 'js', '.mjs': 'js', '.cjs': 'js', '.json': 'json' };

function readSource(path: string): string {
  try {
    return readTextFile(path, MAX_SOURCE_BYTES);
  } catch (error) {
    if (!(error instanceof ChainError) || error.code === 'NOT_FOUND') throw error;
    return fail('REJECTED_CODE', error.message);
  }
}

interface BundleOptions {
  /** With `jit`, what only the interpreter offers is refused too. The text is the same either way. */
  readonly engine?: EngineName | undefined;
  /** Told each source's absolute path just before it is read, in a build that fails too. */
  readonly onRead?: (path: string) => void;
}

const sourcesPlugin = ({ onRead }: BundleOptions): Plugin => ({
  name: 'sources',
  setup(build) {
    build.onResolve({ filter: /^portcullis(?:$|\/)/ }, ({ path }) => {
      if (path === REMOTE_LIBRARY) return { path: 'node_modules/portcullis/remote.js', namespace: 'remote' };
      if (path === SDK) return undefined;
      return { errors: [{ text: `${path} is for the host; a module imports ${SDK}` }] };
    });
    build.onLoad({ filter: /./, namespace: 'remote' }, () => ({ contents: loadAsset('remote') }));
    build.onLoad({ filter: /\.(?:[cm]?[jt]s|json)$/i, namespace: 'file' }, ({ path }) => {
      onRead?.(path);
      try {
        return { contents: readSource(path), loader: LOADERS[extname(path).toLowerCase()] ?? 'ts' };
      } catch (error) {
        return { errors: [{ text: (error as Error).message }] };
      }
    });
  },
});

function explainMissing(name: string): string {
  if (name.startsWith('node:') || builtinModules.includes(name))
    return `${name} is part of Node, which a module cannot reach; use portcullis/sdk or a pure JavaScript package`;
  if (/^[./]/.test(name)) return `there is no file ${name}; correct the path`;
  return `the package ${name} is not installed, or has no such entry; install it with npm`;
}

function describe({ location, text }: Message): string {
  const missing = /^Could not resolve "(.+)"$/.exec(text)?.[1];
  const reason = missing === undefined ? text : explainMissing(missing);
  return location === null ? reason : `${portablePath(location.file)}:${location.line}: ${reason}`;
}

function entryOfText(contents: string, directory = '.'): BuildOptions {
  const resolveDir = resolve(directory);
  return {
    stdin: { contents, loader: 'ts', sourcefile: 'module.ts', resolveDir },
    absWorkingDir: resolveDir,
  };
}

function entryOfFile(given: string): BuildOptions {
  const path = realpathSync(given);
  return { entryPoints: [`./${basename(path)}`], absWorkingDir: dirname(path) };
}

function reject(reasons: readonly string[]): never {
  return fail('REJECTED_CODE', reasons.slice(0, MAX_REPORTED).join('\n'));
}

/** Metering adds as much to short names as to long ones, and `jit` limits how many times longer the code gets. */
function outgrowsJit(text: string): boolean {
  try {
    compile(text);
    return false;
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    return error.message.startsWith('metering makes the code over');
  }
}

async function shrink(outputs: readonly OutputFile[]): Promise<string> {
  const { minify } = await import('./minify.ts');
  try {
    const text = await minify(readLinked(outputs));
    if (!outgrowsJit(text)) return text;
  } catch (error) {
    // The caller parses it too, and says what is wrong.
    if (!(error instanceof Refusal)) throw error;
  }
  return bundleText(outputs);
}

async function build(settings: BuildOptions): Promise<OutputFile[]> {
  const esbuild = await import('esbuild');
  try {
    return (await esbuild.build({ ...settings, write: false })).outputFiles;
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (errors === undefined) throw error;
    return reject(errors.map(describe));
  }
}

async function link(input: ModuleSource, options: BundleOptions): Promise<string> {
  if ('path' in input) options.onRead?.(resolve(input.path));
  // A missing or oversized file is reported under the path as it was given.
  const text = 'source' in input ? normalizeText(input.source) : readSource(input.path);
  // Bundling a bundle again would change its hash, and lose the way back to its sources' lines.
  if (isBundle(text)) return text;
  const entry = 'source' in input ? entryOfText(text, input.directory) : entryOfFile(input.path);
  const settings: BuildOptions = {
    ...BUNDLE_OPTIONS,
    ...entry,
    // A package's build for browsers is the one that does without Node.
    platform: 'browser',
    mainFields: undefined,
    plugins: [sourcesPlugin(options)],
  };
  const outputs = await build(settings);
  const { mayHaveFlows, withFlowLibrary } = await import('./flow-linking.ts');
  if (!outputs.some(({ path, text: code }) => path.endsWith('.js') && mayHaveFlows(code)))
    return shrink(outputs);
  const { findFlowMistakes } = await import('./flow-mistakes.ts');
  const mistakes = findFlowMistakes(readLinked(outputs));
  return mistakes.length > 0 ? reject(mistakes) : shrink(await build(withFlowLibrary(settings)));
}

/** Undefined if it is malformed, or has no default export. */
function parseModule(text: string): Program | undefined {
  try {
    const program = parse(text);
    const isDefault = (node: Program['body'][number]): boolean =>
      node.type === 'ExportDefaultDeclaration' ||
      (node.type === 'ExportNamedDeclaration' &&
        node.specifiers.some(({ exported }) => 'name' in exported && exported.name === 'default'));
    return program.body.some(isDefault) ? program : undefined;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** The same sources give the same text on every machine. Throws REJECTED_CODE with the author's file and line. */
export async function bundleModule(input: ModuleSource, options: BundleOptions = {}): Promise<string> {
  const text = await link(input, options);
  const engine = options.engine ?? 'interpreter';
  checkSize(text);
  const program = parseModule(text);
  // What is no module is refused by both engines, and the compiler says why.
  if (engine === 'jit' || program === undefined) compile(text);
  const absences = findAbsences(text, program as Program, engine);
  return absences.length > 0 ? reject(absences) : text;
}
