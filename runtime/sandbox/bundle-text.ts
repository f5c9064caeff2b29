// What the two users of esbuild share: its options, and the making of one reproducible text from its output.
import { SourceMap, type SourceMapPayload, type SourceMapping } from 'node:module';
import type { BuildOptions, OutputFile } from 'esbuild';
import { SDK } from './jit/compiler/compile.ts';
import { writeLineTable, type Place } from './lines.ts';

/** The part of the SDK that goes into the bundle of a module that imports it. */
export const REMOTE_LIBRARY = `${SDK}/remote`;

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

/** What esbuild made of the sources. Lines and columns are counted from 0. */
export interface Linked {
  readonly code: string;
  /** Where each line came from. */
  readonly places: readonly (Place | undefined)[];
  /** With the author's name for a variable there, if esbuild changed it. */
  originAt(line: number, column: number): Partial<SourceMapping> & { readonly name?: string };
}

export function readLinked(outputs: readonly OutputFile[]): Linked {
  const textOf = (ending: string): string => outputs.find(({ path }) => path.endsWith(ending))?.text ?? '';
  const code = textOf('.js');
  const map = new SourceMap(JSON.parse(textOf('.map')) as SourceMapPayload);
  const places = code.split('\n').map((line, index): Place | undefined => {
    const entry = map.findEntry(index, line.length - line.trimStart().length);
    if (!('originalSource' in entry) || entry.generatedLine !== index) return undefined;
    return { file: portablePath(decodeURIComponent(entry.originalSource)), line: entry.originalLine + 1 };
  });
  return {
    code: code.replace(FILE_MENTION, '$1'),
    places,
    originAt: (line, column) => map.findEntry(line, column),
  };
}

/** The bundle as esbuild printed it, ending in the table of its lines. */
export function bundleText(outputs: readonly OutputFile[]): string {
  const { code, places } = readLinked(outputs);
  return code + writeLineTable(places);
}

/** Whether this ends in a table of lines, of either format. */
export function isBundle(text: string): boolean {
  const last = text.slice(text.lastIndexOf('\n', text.length - 2) + 1);
  return /^\/\/# lines=[^\s;]*;(?:[\d,]*|2:[\w-]*)\n$/.test(last);
}
