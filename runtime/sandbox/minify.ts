// Makes a bundle small, since loading is priced by the byte. Statements and expressions stay as they were written, and
// a line ends wherever the author's did before code that can fail, so that a table of lines still leads back.
import { SourceMap, type SourceMapPayload } from 'node:module';
import type { AnyNode, Identifier } from 'acorn';
import { transform, transformSync, type TransformOptions, type TransformResult } from 'esbuild';
import { emptyAsyncBodies } from './async-bodies.ts';
import { BUNDLE_OPTIONS, type Linked } from './bundle-text.ts';
import { enclose, isCrowded } from './enclosing.ts';
import { LineIndex, writeLineTable, type Place } from './lines.ts';
import { openNamespaces } from './namespaces.ts';
import { shortenNames, type OriginalName } from './short-names.ts';
import { applyEdits, readTree, type Edit, type Tree } from './syntax-tree.ts';

/** No stack starts at one of these, and none runs any code of its own. */
const INERT =
  /^(?:Program|Literal|Identifier|TemplateElement|BlockStatement|ClassBody|SwitchCase|CatchClause|(?:Break|Continue|Empty|Try)Statement|(?:Array|Object|This)Expression|(?:Import|Export)Specifier)$/;
/** A line end after one of these words would end the statement. */
const NO_BREAK_AFTER = /\b(?:return|throw|yield|async) ?$/;

/** From an offset in the squeezed code to a line and a column of the linked code, both counted from 0. */
type Trace = (offset: number) => readonly [line: number, column: number] | undefined;

function tracer(code: string, payload: string): Trace {
  const map = new SourceMap(JSON.parse(payload) as SourceMapPayload);
  const index = new LineIndex(code);
  return (offset) => {
    const line = index.lineOf(offset);
    const entry = map.findEntry(line - 1, offset - index.startOf(line));
    return 'originalLine' in entry ? [entry.originalLine, entry.originalColumn] : undefined;
  };
}

/** Whether esbuild could have made `name` of `original`. */
function isRenamed(original: string, name: string): boolean {
  return [original, `_${original}`].some(
    (stem) => name.startsWith(stem) && /^\d*$/.test(name.slice(stem.length)),
  );
}

function originalNames({ parents }: Tree, trace: Trace, linked: Linked): OriginalName {
  const originOf = ({ start }: AnyNode): ReturnType<Linked['originAt']> =>
    linked.originAt(...(trace(start) ?? [0, 0]));
  return (identifier) => {
    const origin = originOf(identifier);
    let { name } = origin;
    const value = parents.get(identifier) as AnyNode;
    const holder = parents.get(value);
    if (value.type === 'ClassExpression' && holder?.type === 'VariableDeclarator') {
      // Of `class A`, esbuild may have made `var A = class _A`. Both names then lead to one place.
      const outer = originOf(holder.id);
      if (outer.originalLine === origin.originalLine && outer.originalColumn === origin.originalColumn)
        name = outer.name ?? (holder.id as Identifier).name;
    }
    return name !== undefined && isRenamed(name, identifier.name) ? name : identifier.name;
  };
}

/** Where a line may start, in order. */
function breakPoints(code: string, { parents, scopes }: Tree): number[] {
  const canFail = (node: AnyNode): boolean =>
    node.type === 'Property' ? node.method || node.kind !== 'init' : !INERT.test(node.type);
  const globals = scopes.globalScope?.through.map(({ identifier }) => identifier as Identifier) ?? [];
  return [...[...parents.keys()].filter(canFail), ...globals]
    .map(({ start }) => start)
    .filter((start) => !NO_BREAK_AFTER.test(code.slice(Math.max(start - 8, 0), start)))
    .sort((one, other) => one - other);
}

/** The line ends to add, and the place of each line that there will be. */
function layOut(
  code: string,
  tree: Tree,
  placeAt: (offset: number) => Place | undefined,
): { edits: Edit[]; places: (Place | undefined)[] } {
  const edits: Edit[] = [];
  const places: (Place | undefined)[] = [undefined];
  // Templates and licences have line ends of their own.
  let lineEnd = code.indexOf('\n');
  for (const start of breakPoints(code, tree)) {
    for (; lineEnd >= 0 && lineEnd < start; lineEnd = code.indexOf('\n', lineEnd + 1))
      places.push(places.at(-1));
    const [place, last] = [placeAt(start), places.at(-1)];
    if (place === undefined || (place.line === last?.line && place.file === last.file)) continue;
    if (code[start - 1] === '\n') places.pop();
    else edits.push({ start, end: start, text: '\n' });
    places.push(place);
  }
  return { edits, places };
}

const { format, target, legalComments, tsconfigRaw, logLevel } = BUNDLE_OPTIONS;
const SQUEEZING = {
  ...{ format, target, legalComments, tsconfigRaw, logLevel },
  treeShaking: true,
  minifyWhitespace: true,
  sourcemap: 'external',
  sourcesContent: false,
} satisfies TransformOptions;

function finish(linked: Linked, { code, map }: TransformResult): string {
  const [tree, trace] = [readTree(code), tracer(code, map)];
  const renamings = shortenNames(tree, originalNames(tree, trace, linked));
  const { edits, places } = layOut(code, tree, (offset) => linked.places[trace(offset)?.[0] ?? -1]);
  const text = applyEdits(code, [...renamings, ...edits]);
  return (isCrowded(tree) ? enclose(text) : text) + writeLineTable(places);
}

/** The bundle, ending in the table of its lines. Throws a Refusal if the code cannot be parsed. */
export async function minify(linked: Linked): Promise<string> {
  return finish(linked, await transform(openNamespaces(emptyAsyncBodies(linked)), SQUEEZING));
}

export function minifySync(linked: Linked): string {
  return finish(linked, transformSync(openNamespaces(emptyAsyncBodies(linked)), SQUEEZING));
}
