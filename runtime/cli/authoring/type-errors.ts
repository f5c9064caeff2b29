// Checks a module's types against what a module really has. Like the bundler, it reads no tsconfig.json.
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import type * as TypeScript from 'typescript';
import { unlessRefused } from '../../codec/errors.ts';
import { readTextFile } from '../../codec/text-file.ts';
import { adviceFor } from '../../sandbox/absences.ts';
import { REMOTE_LIBRARY } from '../../sandbox/bundle-text.ts';
import { MAX_SOURCE_BYTES } from '../../sandbox/bundle.ts';
import { SDK } from '../../sandbox/jit/compiler/compile.ts';
import type { Problem } from './problem.ts';

// An import would scan all of its nine megabytes for the names of its exports.
const ts = createRequire(import.meta.url)('typescript') as typeof TypeScript;

/** This release's own SDK, so that a file outside any project can be checked. */
const SDK_FOLDER = join(import.meta.dirname, '../../../sdk');
const INDEX = import.meta.filename.endsWith('.ts') ? 'index.ts' : 'index.d.ts';

const GLOBALS_FILE = '/portcullis-globals.d.ts';
/** What a module has besides the language. */
const GLOBALS = `
declare const console: Record<'log' | 'info' | 'debug' | 'warn' | 'error', (...values: unknown[]) => void>;
declare class TextEncoder {
  readonly encoding: string;
  encode(text?: string): Uint8Array<ArrayBuffer>;
}
declare class TextDecoder {
  constructor(label?: string, options?: { fatal?: boolean; ignoreBOM?: boolean });
  readonly encoding: string;
  readonly fatal: boolean;
  readonly ignoreBOM: boolean;
  decode(bytes?: ArrayBuffer | ArrayBufferView): string;
}`;

const OPTIONS: TypeScript.CompilerOptions = {
  strict: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2024,
  lib: ['lib.es2024.d.ts'],
  types: [],
  module: ts.ModuleKind.Preserve,
  allowImportingTsExtensions: true,
  allowJs: true,
  // Otherwise a file whose extension is in capitals is passed over in silence.
  allowNonTsExtensions: true,
  skipLibCheck: true,
  paths: { [SDK]: [join(SDK_FOLDER, INDEX)], [REMOTE_LIBRARY]: [join(SDK_FOLDER, 'remote', INDEX)] },
};

/** The language's own declarations, which take most of a check to parse, and never change. */
const libraries = new Map<string, TypeScript.SourceFile | undefined>();

function createHost(onLook: (path: string) => void): TypeScript.CompilerHost {
  const host = ts.createCompilerHost(OPTIONS);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  const { fileExists, getSourceFile } = host;
  host.fileExists = (path) => (onLook(path), fileExists(path));
  host.getSourceFile = (path, ...rest) => {
    if (dirname(path) !== host.getDefaultLibLocation?.()) return getSourceFile(path, ...rest);
    if (!libraries.has(path)) libraries.set(path, getSourceFile(path, ...rest));
    return libraries.get(path);
  };
  host.readFile = (path) => {
    if (path === GLOBALS_FILE) return GLOBALS;
    onLook(path);
    // The bundler says why a source cannot be read.
    return unlessRefused(() => readTextFile(path, MAX_SOURCE_BYTES));
  };
  return host;
}

/** TypeScript's own remedy for an absent global is to install its types, which would not bring the global. */
function explain({ messageText }: TypeScript.Diagnostic, found: string): string {
  const text = ts.flattenDiagnosticMessageText(messageText, '\n');
  if (text.includes('"an unknown member"'))
    return `a module has no member ${found} here; correct its name, or move it out of the definition`;
  // That a typed name does not fit the untyped call either is no help.
  const [, typed, untyped] = text.split(/\n {2}Overload \d of 2, .*\n/);
  if (typed !== undefined && untyped?.includes("parameter of type 'PlainName'")) return typed.trimStart();
  const advice = text.startsWith('Cannot find name') ? adviceFor(found) : undefined;
  return advice === undefined ? text : `${found} is not available in a module: ${advice}`;
}

/** In these files and in what they import, apart from packages. `onLook` is told of each file that is read or sought. */
export function findTypeErrors(
  paths: readonly string[],
  onLook: (path: string) => void = () => {},
): Problem[] {
  const program = ts.createProgram(
    [GLOBALS_FILE, ...paths.map((path) => resolve(path))],
    OPTIONS,
    createHost(onLook),
  );
  const isAuthors = (file: TypeScript.SourceFile): boolean =>
    !file.isDeclarationFile &&
    !program.isSourceFileFromExternalLibrary(file) &&
    relative(SDK_FOLDER, file.fileName).startsWith('..');
  return program
    .getSourceFiles()
    .filter(isAuthors)
    .flatMap((file) => {
      // After a syntax error the rest is noise.
      const syntactic = program.getSyntacticDiagnostics(file);
      return (syntactic.length > 0 ? syntactic.slice(0, 1) : program.getSemanticDiagnostics(file)).map(
        (diagnostic): Problem => {
          const { start = 0, length = 0 } = diagnostic;
          return {
            kind: 'type',
            file: relative('.', file.fileName),
            line: file.getLineAndCharacterOfPosition(start).line + 1,
            message: explain(diagnostic, file.text.slice(start, start + length)),
          };
        },
      );
    });
}
