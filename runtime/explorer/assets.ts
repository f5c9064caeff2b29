// The page, its scripts and its styles. An installed package has them ready, and a checkout bundles them when first asked.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';
import { PACKAGE_ROOT } from '../codec/release.ts';

/** By the path at which each is served. */
export const ASSETS = {
  '/': { file: 'index.html', type: 'text/html; charset=utf-8' },
  '/main.js': { file: 'main.js', type: 'text/javascript; charset=utf-8' },
  '/wallet.js': { file: 'wallet.js', type: 'text/javascript; charset=utf-8' },
  '/style.css': { file: 'style.css', type: 'text/css; charset=utf-8' },
  '/icon.svg': { file: 'icon.svg', type: 'image/svg+xml' },
  '/licences.txt': { file: 'licences.txt', type: 'text/plain; charset=utf-8' },
} as const;

/** By the name of the file. */
export type Files = ReadonlyMap<string, Uint8Array>;

const BUILT = join(PACKAGE_ROOT, 'dist', 'assets', 'explorer');

/** The bundled libraries ask that their notices go wherever they do. */
export function licencesOf({ outputs }: Metafile): string {
  const inputs = Object.values(outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  return [...folders]
    .sort()
    .map((folder) => {
      const file = readdirSync(join(PACKAGE_ROOT, folder)).find((name) => /^licen[cs]e/i.test(name));
      const text = readFileSync(join(PACKAGE_ROOT, folder, file ?? 'LICENSE'), 'utf8');
      return `${folder.replace(/^.*node_modules\//, '')}\n\n${text.trim()}\n`;
    })
    .join('\n\n');
}

async function bundle(): Promise<Files> {
  const { build } = await import('esbuild');
  const page = ['index.html', 'icon.svg', 'main.tsx', 'styles/style.css'].map((name) => `browser/${name}`);
  const { outputFiles, metafile } = await build({
    entryPoints: [...page, 'wallet/wallet.ts'].map((name) => join(import.meta.dirname, name)),
    loader: { '.html': 'copy', '.svg': 'copy' },
    entryNames: '[name]',
    absWorkingDir: PACKAGE_ROOT,
    outdir: BUILT,
    bundle: true,
    conditions: ['portcullis-source', 'module'],
    // The library `long` would try it before it does without, and the page's policy would report that.
    define: { WebAssembly: 'undefined' },
    minify: true,
    format: 'esm',
    target: 'es2022',
    legalComments: 'none',
    metafile: true,
    write: false,
    logLevel: 'silent',
  });
  return new Map([
    ...outputFiles.map(({ path, contents }) => [path.slice(BUILT.length + 1), contents] as const),
    [ASSETS['/licences.txt'].file, Buffer.from(licencesOf(metafile))],
  ]);
}

export async function loadFiles(): Promise<Files> {
  if (import.meta.filename.endsWith('.ts')) return bundle();
  return new Map(readdirSync(BUILT).map((name) => [name, readFileSync(join(BUILT, name))]));
}

/** Writes the files where the compiled package looks for them. */
export async function writeExplorerFiles(): Promise<void> {
  mkdirSync(BUILT, { recursive: true });
  for (const [name, contents] of await bundle()) writeFileSync(join(BUILT, name), contents);
}
