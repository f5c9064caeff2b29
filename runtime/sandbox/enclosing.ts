// QuickJS finds a variable of a module's top level by going through them all, for each use, and one of a function by
// its hash. So a bundle that has many is put inside a function, which takes a fifth off the work of compiling zod.
import type { AnyNode, Identifier } from 'acorn';
import { applyEdits, blank, readTree, topLevelOf, type Tree } from './syntax-tree.ts';

/** With fewer it saves next to nothing, and on `jit` it costs a little. */
const MANY_VARIABLES = 256;

export const isCrowded = (tree: Tree): boolean => topLevelOf(tree).variables.length >= MANY_VARIABLES;

function awaitsAtTopLevel({ parents, program }: Tree): boolean {
  const isOutside = (node: AnyNode): boolean =>
    node === program || (!node.type.includes('Function') && isOutside(parents.get(node) as AnyNode));
  return [...parents.keys()].some(
    (node) => (node.type === 'AwaitExpression' || ('await' in node && node.await)) && isOutside(node),
  );
}

/** Takes what esbuild printed, whose exports are all in one clause, and leaves every line where it was. */
export function enclose(code: string): string {
  const tree = readTree(code);
  const { set, through } = topLevelOf(tree);
  const links = tree.program.body.filter(({ type }) => /^(?:Import|Export)/.test(type));
  const exported = links
    .flatMap((node) => (node.type === 'ExportNamedDeclaration' ? node.specifiers : []))
    .flatMap(({ local }) => set.get((local as Identifier).name) ?? [])
    .filter(({ defs }) => defs[0]?.type !== 'ImportBinding');
  const globals = new Set(through.map(({ identifier }) => identifier.name));
  // Each of these would mean something else in a function.
  const isLive = exported.some(({ references }) => references.some((each) => each.isWrite() && !each.init));
  if (isLive || globals.has('arguments') || awaitsAtTopLevel(tree)) return code;

  let name = 'topLevel';
  while (set.has(name) || globals.has(name)) name += '_';
  const values = `{${[...new Set(exported)].map((variable) => variable.name).join()}}`;
  const head = links.map(({ start, end }) => code.slice(start, end).replaceAll('\n', '')).join('');
  const body = applyEdits(
    code,
    links.map((node) => blank(code, node)),
  );
  return `const${values}=${name}();${head}function ${name}(){${body}return${values}}\n`;
}
