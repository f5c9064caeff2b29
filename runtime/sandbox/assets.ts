// The three bundles that a chain needs. An installed package has them ready, so a node starts no other process.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BUNDLE_OPTIONS, bundleText } from './bundle-text.ts';
import { HELPERS, PREFIX, REALM } from './jit/helper-names.ts';

const ENTRIES = {
  realm: 'runtime/sandbox/jit/realm/index.ts',
  library: 'sdk/guest/library.ts',
  transfer: 'modules/transfer/index.ts',
} as const;

export type AssetName = keyof typeof ENTRIES;
export type Assets = Record<AssetName, string>;

/** The checkout, or its dist/. */
const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const IS_SOURCE = import.meta.url.endsWith('.ts');
const loaded: Partial<Assets> = {};

const fileOf = (root: string, name: AssetName): string => join(root, 'assets', `${name}.js`);

function build(name: AssetName): string {
  const { buildSync } = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  const path = join(ROOT, ENTRIES[name]);
  const options = {
    ...BUNDLE_OPTIONS,
    write: false as const,
    entryPoints: [`./${basename(path)}`],
    absWorkingDir: dirname(path),
  };
  if (name !== 'realm') return bundleText(buildSync(options).outputFiles);
  const [output] = buildSync({
    ...options,
    format: 'iife',
    globalName: 'realm',
    sourcemap: false,
  }).outputFiles;
  // Constants of the script are no properties of the global object, and the optimiser folds them.
  const helpers = HELPERS.map((helper) => `${helper}:${PREFIX}${helper}`).join(',');
  return `'use strict';const ${REALM}=(()=>{${output?.text}return realm})();\nconst {${helpers}}=${REALM}.helpers;\n`;
}

export function loadAsset(name: AssetName): string {
  return (loaded[name] ??= IS_SOURCE ? build(name) : readFileSync(fileOf(ROOT, name), 'utf8'));
}

export function loadAssets(): Assets {
  return { realm: loadAsset('realm'), library: loadAsset('library'), transfer: loadAsset('transfer') };
}

/** For a process that may not run esbuild: takes what another has loaded. */
export function provideAssets(assets: Assets): void {
  Object.assign(loaded, assets);
}

/** Writes the assets where the compiled package looks for them. `directory` is its dist/. */
export function writeAssets(directory: string): void {
  mkdirSync(join(directory, 'assets'), { recursive: true });
  for (const name of Object.keys(ENTRIES) as AssetName[])
    writeFileSync(fileOf(directory, name), loadAsset(name));
}
