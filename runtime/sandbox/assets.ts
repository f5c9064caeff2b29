// What a chain needs built. An installed package has it ready, so a node starts no other process.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BuildOptions, OutputFile } from 'esbuild';
import { BUNDLE_OPTIONS, bundleText, readLinked, REMOTE_LIBRARY } from './bundle-text.ts';
import { buildBinary, isPinned } from './interpreter/binary.ts';
import { KERNEL } from './interpreter/steps.ts';
import { HELPERS, PREFIX, REALM } from './jit/helper-names.ts';

/** The checkout, or its dist/. */
const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const IS_SOURCE = import.meta.url.endsWith('.ts');
const STAMP = 'assets/sources.sha256';
const REMOTE_ENTRY = 'sdk/remote/index.ts';

const fileOf = (root: string, name: string): string =>
  join(root, 'assets', name === 'interpreter' ? 'interpreter.base64' : `${name}.js`);

function bundle(entry: string, options: BuildOptions = {}): OutputFile[] {
  const { buildSync } = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  const path = join(ROOT, entry);
  return buildSync({
    ...BUNDLE_OPTIONS,
    ...options,
    write: false,
    entryPoints: [`./${basename(path)}`],
    absWorkingDir: dirname(path),
  }).outputFiles;
}

/** A script whose exports are in a constant. That is no property of the global object, and the optimiser folds it. */
function script(entry: string, constant: string): string {
  const [output] = bundle(entry, { format: 'iife', globalName: 'exported', sourcemap: false });
  return `'use strict';const ${constant}=(()=>{${output?.text}return exported})();\n`;
}

const BUILDERS = {
  library: () => bundleText(bundle('sdk/guest/library.ts')),
  realm: () =>
    `${script('runtime/sandbox/jit/realm/index.ts', REALM)}const {${HELPERS.map((helper) => `${helper}:${PREFIX}${helper}`).join(',')}}=${REALM}.helpers;\n`,
  kernel: () => script('runtime/sandbox/interpreter/kernel/index.ts', KERNEL),
  // Its text lies in every module's memory, so it leaves out the comments, which name folders.
  interpreterRealm: () =>
    bundle('runtime/sandbox/interpreter/realm/index.ts', { sourcemap: false, minifyWhitespace: true })[0]
      ?.text as string,
  interpreter: () => Buffer.from(buildBinary()).toString('base64'),
  flows: () => bundle('sdk/flows/index.ts', { sourcemap: false, minifyWhitespace: true })[0]?.text as string,
  remote: () => bundle(REMOTE_ENTRY, { sourcemap: false, minifyWhitespace: true })[0]?.text as string,
} as const;

type Builder = keyof typeof BUILDERS;
/** A shipped module is named by its folder. */
export type AssetName = Builder | `modules/${string}`;
export type Assets = Record<AssetName, string>;

const loaded: Partial<Assets> = {};

function names(): AssetName[] {
  const folders = IS_SOURCE
    ? readdirSync(join(ROOT, 'modules')).filter((folder) =>
        existsSync(join(ROOT, 'modules', folder, 'index.ts')),
      )
    : readdirSync(join(ROOT, 'assets', 'modules')).map((file) => basename(file, '.js'));
  return [...(Object.keys(BUILDERS) as Builder[]), ...folders.map((folder) => `modules/${folder}` as const)];
}

/** A shipped module is minified like any other, since each transaction pays for its size. */
function build(name: AssetName): string {
  if (name in BUILDERS) return BUILDERS[name as Builder]();
  const alias = { [REMOTE_LIBRARY]: join(ROOT, REMOTE_ENTRY) };
  const minifier = createRequire(import.meta.url)(IS_SOURCE ? './minify.ts' : './minify.js');
  return (minifier as typeof import('./minify.ts')).minifySync(
    readLinked(bundle(`${name}/index.ts`, { alias })),
  );
}

/** Of all that an asset can be made from. The linter keeps this folder from importing any other. */
function hashOfSources(): string {
  const hash = createHash('sha256').update(readFileSync(join(ROOT, 'package.json')));
  for (const folder of ['sdk', 'modules', 'runtime/codec', 'runtime/store', 'runtime/sandbox']) {
    const files = readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' });
    for (const file of files.filter((name) => name.endsWith('.ts')).sort())
      hash.update(`\0${folder}/${file}\0`).update(readFileSync(join(ROOT, folder, file)));
  }
  return hash.digest('hex');
}

let isBuildCurrent: boolean | undefined;

/** The interpreter is the slowest to build, and its pin vouches for it whatever other source has changed. */
function isCurrent(name: AssetName, built: string): boolean {
  if (name === 'interpreter') return isPinned('instrumented', Buffer.from(built, 'base64'));
  const stamp = join(ROOT, 'dist', STAMP);
  return (isBuildCurrent ??= existsSync(stamp) && readFileSync(stamp, 'utf8') === hashOfSources());
}

/** Building them all takes seconds, so a checkout takes what its last build made, if that is still right. */
function loadInCheckout(name: AssetName): string {
  const file = fileOf(join(ROOT, 'dist'), name);
  const built = existsSync(file) ? readFileSync(file, 'utf8') : undefined;
  return built !== undefined && isCurrent(name, built) ? built : build(name);
}

export function loadAsset(name: AssetName): string {
  return (loaded[name] ??= IS_SOURCE ? loadInCheckout(name) : readFileSync(fileOf(ROOT, name), 'utf8'));
}

export function loadAssets(): Assets {
  return Object.fromEntries(names().map((name) => [name, loadAsset(name)])) as Assets;
}

/** For a process that may not run esbuild: takes what another has loaded. */
export function provideAssets(assets: Partial<Assets>): void {
  Object.assign(loaded, assets);
}

/** Writes the assets where the compiled package looks for them. `directory` is its dist/. */
export function writeAssets(directory: string): void {
  mkdirSync(join(directory, 'assets', 'modules'), { recursive: true });
  for (const name of names()) writeFileSync(fileOf(directory, name), loadAsset(name));
  writeFileSync(join(directory, STAMP), hashOfSources());
}
