// Shortens a bundle's variables. One that gives a function or a class its `name` keeps it, so that code, stacks and
// profiles all see the author's names at no cost when the module runs. esbuild's `keepNames` makes a call for each.
import type { AnyNode, Identifier } from 'acorn';
import type { Scope, Variable } from 'eslint-scope';
import type { Edit, Tree } from './syntax-tree.ts';

const LETTERS = 'etnrisoaulcdfhpmgybvwkxjqzETNRISOAULCDFHPMGYBVWKXJQZ_$';
/** Of up to four letters, which make eight million names. */
const RESERVED = new Set(
  'as do if in of for let new try var NaN case else enum eval null this true void with'.split(' '),
);
/** A block shares its names with its function, since a `var` may clash with any variable that it is hoisted past. */
const BLOCKS = new Set(['block', 'catch', 'for', 'switch']);

/** What the author called the variable that is declared here. */
export type OriginalName = (identifier: Identifier) => string;

function shortName(index: number): string {
  const rest = Math.floor(index / LETTERS.length);
  return LETTERS[index % LETTERS.length] + (rest === 0 ? '' : shortName(rest - 1));
}

const homeOf = (scope: Scope): Scope => (BLOCKS.has(scope.type) ? homeOf(scope.upper as Scope) : scope);

/** The names in one scope: its own, and with them those that it reads from the scopes around it. */
class Names {
  readonly declared = new Set<string>();
  readonly used = new Set<string>();
  /** Every short name before this one is used. */
  firstFree = 0;
}

/** A variable's own scope, and those that lie between it and a use. */
interface Reach {
  readonly home: Names;
  readonly passed: readonly Names[];
}

const isFree = (name: string, { home, passed }: Reach): boolean =>
  !home.used.has(name) && !passed.some(({ declared }) => declared.has(name));

function take(name: string, { home, passed }: Reach): void {
  home.declared.add(name);
  for (const { used } of [home, ...passed]) used.add(name);
}

function isAnonymous(node: AnyNode | null | undefined): boolean {
  if (node?.type === 'FunctionExpression' || node?.type === 'ClassExpression') return !node.id;
  return node?.type === 'ArrowFunctionExpression';
}

function givesName({ defs, references }: Variable): boolean {
  return (
    defs.some(({ type }) => type === 'FunctionName' || type === 'ClassName') ||
    references.some(({ writeExpr }) => isAnonymous(writeExpr as AnyNode))
  );
}

function identifiersOf({ identifiers, references }: Variable): Set<Identifier> {
  return new Set([...identifiers, ...references.map(({ identifier }) => identifier)] as Identifier[]);
}

class Renamer {
  readonly edits: Edit[] = [];
  readonly #tree: Tree;
  readonly #names = new Map<Scope, Names>();

  constructor(tree: Tree) {
    this.#tree = tree;
  }

  #namesOf(scope: Scope): Names {
    const home = homeOf(scope);
    if (!this.#names.has(home)) this.#names.set(home, new Names());
    return this.#names.get(home) as Names;
  }

  #reachOf({ scope, references }: Pick<Variable, 'scope' | 'references'>): Reach {
    const passed = new Set<Names>();
    for (const { from } of references)
      for (let inner = from; inner !== scope; inner = inner.upper as Scope) passed.add(this.#namesOf(inner));
    return { home: this.#namesOf(scope), passed: [...passed] };
  }

  /** `{ a }` names a property, an import or an export as well as a variable. */
  #spell(identifier: Identifier, name: string): string {
    const { parents } = this.#tree;
    let parent = parents.get(identifier) as AnyNode;
    if (parent.type === 'AssignmentPattern' && parent.left === identifier)
      parent = parents.get(parent) as AnyNode;
    if (parent.type === 'Property' && parent.shorthand) return `${identifier.name}:${name}`;
    if (parent.start !== identifier.start || parent.end !== identifier.end) return name;
    if (parent.type === 'ImportSpecifier') return `${identifier.name} as ${name}`;
    return parent.type === 'ExportSpecifier' ? `${name} as ${identifier.name}` : name;
  }

  #rename(variable: Variable, name: string, reach: Reach): void {
    take(name, reach);
    if (name === variable.name) return;
    for (const identifier of identifiersOf(variable))
      this.edits.push({ start: identifier.start, end: identifier.end, text: this.#spell(identifier, name) });
  }

  keep(variable: Pick<Variable, 'name' | 'scope' | 'references'>): void {
    take(variable.name, this.#reachOf(variable));
  }

  /** esbuild numbers the names that clash, and calls a class that mentions itself `_Name`. */
  restore(variable: Variable, name: string): void {
    // A class's declaration makes two variables of one identifier.
    if (name === variable.name || variable.defs.some(({ node }) => node.type === 'ClassDeclaration')) return;
    const reach = this.#reachOf(variable);
    if (isFree(name, reach)) return this.#rename(variable, name, reach);
    const value = variable.references.find(({ init }) => init)?.writeExpr as AnyNode | undefined;
    if (value?.type !== 'ClassExpression' || value.id) return;
    const inside = { home: this.#namesOf(this.#tree.scopes.acquire(value as never) as Scope), passed: [] };
    if (!isFree(name, inside)) return;
    take(name, inside);
    const at = value.start + 'class'.length;
    this.edits.push({ start: at, end: at, text: ` ${name}` });
  }

  shorten(variable: Variable): void {
    const reach = this.#reachOf(variable);
    const { home } = reach;
    while (home.used.has(shortName(home.firstFree))) home.firstFree++;
    let index = home.firstFree;
    while (RESERVED.has(shortName(index)) || !isFree(shortName(index), reach)) index++;
    this.#rename(variable, shortName(index), reach);
  }
}

/** Takes the tree of what esbuild printed, whose exports are all in one clause. */
export function shortenNames(tree: Tree, originalName: OriginalName): Edit[] {
  const renamer = new Renamer(tree);
  const scope = tree.scopes.globalScope as Scope;
  for (const reference of scope.through)
    renamer.keep({ name: reference.identifier.name, scope, references: [reference] });
  const variables = tree.scopes.scopes
    .flatMap((each) => each.variables)
    .filter(({ defs }) => defs.length > 0);
  // `{ __proto__ }` makes a property, and `{ __proto__: a }` does not.
  const kept = new Set(variables.filter((variable) => givesName(variable) || variable.name === '__proto__'));
  for (const variable of kept) renamer.keep(variable);
  for (const variable of kept) renamer.restore(variable, originalName(variable.identifiers[0] as Identifier));
  const others = variables.filter((variable) => !kept.has(variable));
  for (const variable of others.sort((one, other) => other.references.length - one.references.length))
    renamer.shorten(variable);
  return renamer.edits;
}
