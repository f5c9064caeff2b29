// What the two users of esbuild share: its options, and the making of one reproducible text from its output.
import { SourceMap, type SourceMapPayload } from 'node:module';
import type { BuildOptions, OutputFile } from 'esbuild';
import { SDK } from './jit/compiler/compile.ts';
import { writeLineTable, type Place } from './lines.ts';

export const BUNDLE_OPTIONS = {
  bundle: true,
  write: false,
  format: 'esm',
  platform: 'neutral',
  mainFields: ['module', 'main'],
  target: 'es2024',
  external: [SDK],
  define: { 'process.env.NODE_ENV': '"production"' },
  // No tsconfig.json that happens to lie nearby may change the output.
  tsconfigRaw: '{}',
  legalComments: 'inline',
  sourcemap: 'external',
  sourcesContent: false,
  outfile: 'bundle.js',
  logLevel: 'silent',
} satisfies BuildOptions;

/** Where a package was installed must not show in the bundle. */
export function portablePath(path: string): string {
  const at = path.lastIndexOf('node_modules/');
  return at < 0 ? path : path.slice(at);
}

/** esbuild names files in comments, and in the keys of the wrappers around CommonJS. */
const FILE_MENTION =
  /^(\/\/ (?:\(disabled\):)?| {2}"(?:\(disabled\):)?)[^\n"]*\/(?=node_modules\/[^\n"]*(?:$|"\())/gm;

/** The bundle, ending in the table of its lines. */
export function bundleText(outputs: readonly OutputFile[]): string {
  const textOf = (ending: string): string => outputs.find(({ path }) => path.endsWith(ending))?.text ?? '';
  const code = textOf('.js');
  const map = new SourceMap(JSON.parse(textOf('.map')) as SourceMapPayload);
  const places = code.split('\n').map((line, index): Place | undefined => {
    const entry = map.findEntry(index, line.length - line.trimStart().length);
    if (!('originalSource' in entry) || entry.generatedLine !== index) return undefined;
    return { file: portablePath(decodeURIComponent(entry.originalSource)), line: entry.originalLine + 1 };
  });
  return code.replace(FILE_MENTION, '$1') + writeLineTable(places);
}

/** Whether this is what `bundleText` gives. */
export function isBundle(text: string): boolean {
  return /^\/\/# lines=\S*;[\d,]*\n$/.test(text.slice(text.lastIndexOf('\n', text.length - 2) + 1));
}
