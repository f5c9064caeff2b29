// esbuild keeps all of a namespace that a package exports, as zod does `z`. Here `z.string` becomes the variable that it
// stands for, so that a namespace which nothing else uses can be shaken out with the members that nothing reads.
import type { AnyNode, Identifier, ObjectExpression } from 'acorn';
import type { Reference, Scope } from 'eslint-scope';
import { applyEdits, readTree, topLevelOf, type Edit, type Tree } from './syntax-tree.ts';

/** With which esbuild fills a namespace. */
const HELPER = `var __export = (target, all) => {
  for (var name in all)
    __defProp(target, name, { get: all[name], enumerable: true });
};`;

/** For each member, its variable. */
type Members = ReadonlyMap<string, string>;

function membersOf({ properties }: ObjectExpression): Members {
  const members = new Map<string, string>();
  for (const property of properties) {
    if (property.type !== 'Property' || property.key.type !== 'Identifier' || property.computed) continue;
    const { key, value } = property;
    if (value.type === 'ArrowFunctionExpression' && value.body.type === 'Identifier')
      members.set(key.name, value.body.name);
  }
  return members;
}

/** Finds each `var name = {}; __export(name, { … });`, and makes it one declaration that has no side effect. */
function findNamespaces(code: string, { program }: Tree, edits: Edit[]): Map<string, Members> {
  const namespaces = new Map<string, Members>();
  program.body.forEach((node, index) => {
    if (node.type !== 'ExpressionStatement' || node.expression.type !== 'CallExpression') return;
    const [target, list] = node.expression.arguments;
    if (target?.type !== 'Identifier' || list?.type !== 'ObjectExpression') return;
    const start = program.body[index - 1]?.start ?? 0;
    if (code.slice(start, list.start) !== `var ${target.name} = {};\n__export(${target.name}, `) return;
    namespaces.set(target.name, membersOf(list));
    edits.push({ start, end: list.start, text: `var ${target.name} =\n/* @__PURE__ */ __export({}, ` });
  });
  return namespaces;
}

function isOnlyRead(node: AnyNode, parents: Tree['parents']): boolean {
  const parent = parents.get(node) as AnyNode;
  if (parent.type === 'ChainExpression') return isOnlyRead(parent, parents);
  if (parent.type === 'UnaryExpression') return parent.operator !== 'delete';
  if (parent.type === 'Property') return parents.get(parent)?.type === 'ObjectExpression';
  if (['UpdateExpression', 'ArrayPattern', 'RestElement'].includes(parent.type)) return false;
  return !/^(?:Assignment|ForIn|ForOf)/.test(parent.type) || (parent as { left: AnyNode }).left !== node;
}

/** Whether a variable of the top level can stand for a member here: nothing hides it, and no call needs the `this`. */
function canStandIn(name: string, from: Scope, { scopes }: Tree): boolean {
  let scope = from;
  for (; scope.type !== 'module'; scope = scope.upper as Scope) if (scope.set.has(name)) return false;
  return !scope.set.get(name)?.defs.some(({ node }) => {
    const value = node.type === 'VariableDeclarator' ? node.init : node;
    return /^Function/.test(value?.type ?? '') && scopes.acquire(value as never, true)?.thisFound;
  });
}

function shortcut(reference: Reference, namespaces: Map<string, Members>, tree: Tree): Edit[] {
  let node = reference.identifier as Identifier as AnyNode;
  let { name } = reference.identifier;
  for (;;) {
    const parent = tree.parents.get(node) as AnyNode;
    if (parent.type !== 'MemberExpression' || parent.computed || !isOnlyRead(parent, tree.parents)) break;
    const member = namespaces.get(name)?.get((parent.property as Identifier).name);
    if (member === undefined || !canStandIn(member, reference.from, tree)) break;
    [node, name] = [parent, member];
  }
  return node.type === 'Identifier' ? [] : [{ start: node.start, end: node.end, text: name }];
}

/** esbuild takes any spread to have a side effect, so an unused `{ ...namespace }` would keep every member. */
function markCopies({ program }: Tree, namespaces: Map<string, Members>, topLevel: Scope): Edit[] {
  const isPure = (property: ObjectExpression['properties'][number]): boolean =>
    property.type === 'SpreadElement'
      ? property.argument.type === 'Identifier' && namespaces.has(property.argument.name)
      : !property.computed && property.value.type === 'Identifier' && topLevel.set.has(property.value.name);
  return program.body
    .flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : []))
    .flatMap(({ init }) => {
      if (init?.type !== 'ObjectExpression' || !init.properties.every(isPure)) return [];
      if (!init.properties.some(({ type }) => type === 'SpreadElement')) return [];
      return [
        { start: init.start, end: init.start, text: '/* @__PURE__ */ (() => (' },
        { start: init.end, end: init.end, text: '))()' },
      ];
    });
}

/** Takes what esbuild printed, and leaves every line where it was. */
export function openNamespaces(code: string): string {
  if (!code.includes(HELPER)) return code;
  const tree = readTree(code);
  const helper = tree.program.body.find(({ start }) => code.startsWith(HELPER, start));
  if (helper === undefined) return code;
  const closing = helper.end - '};'.length;
  const edits: Edit[] = [{ start: closing, end: closing, text: 'return target;' }];
  const namespaces = findNamespaces(code, tree, edits);
  const topLevel = topLevelOf(tree);
  for (const name of namespaces.keys())
    for (const reference of topLevel.set.get(name)?.references ?? [])
      edits.push(...shortcut(reference, namespaces, tree));
  return applyEdits(code, [...edits, ...markCopies(tree, namespaces, topLevel)]);
}
