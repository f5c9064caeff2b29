// Tells an author, at build time, of the mistakes in a flow that leave no trace when it runs. The chain does not depend
// on this check: without it, such a flow still does the same on every replay.
import type { AnyNode, CallExpression } from 'acorn';
import type { Reference, Variable } from 'eslint-scope';
import type { Linked } from './bundle-text.ts';
import { LineIndex } from './lines.ts';
import { readTree, type Tree } from './syntax-tree.ts';

const MUTATORS = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|set|delete|clear)$/;

const isFunction = ({ type }: AnyNode): boolean => type.includes('Function');
const isGenerator = (node: AnyNode | null | undefined): boolean =>
  !!node && 'generator' in node && node.generator;
const contains = (outer: AnyNode, inner: AnyNode): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;
const memberName = (node: AnyNode): string =>
  node.type === 'MemberExpression' && !node.computed && 'name' in node.property ? node.property.name : '';

/** The function that a variable is declared as, if it is. */
function functionOf(variable: Variable | null | undefined): AnyNode | undefined {
  const node = variable?.defs[0]?.node as AnyNode | undefined;
  const value = node?.type === 'VariableDeclarator' ? node.init : node;
  return variable?.defs[0]?.type !== 'Parameter' && value && isFunction(value) ? value : undefined;
}

class Survey {
  readonly #parents: Tree['parents'];
  readonly #references = new Map<AnyNode, Reference>();

  constructor({ parents, scopes }: Tree) {
    this.#parents = parents;
    for (const reference of scopes.scopes.flatMap((scope) => scope.references))
      this.#references.set(reference.identifier as AnyNode, reference);
  }

  *mistakes(): Generator<[AnyNode, string]> {
    for (const [node, parent] of this.#parents) {
      if (node.type !== 'CallExpression' || !isGenerator(this.#functionAround(node))) continue;
      const isDropped = parent.type === 'ExpressionStatement' || parent.type === 'ReturnStatement';
      if (isDropped && isGenerator(this.#functionBehind(node.callee)))
        yield [node, 'this calls a generator without yield*, so its steps would never be taken'];
      if (parent.type === 'YieldExpression' && /^(?:step|wait)$/.test(memberName(node.callee)))
        yield* this.#changesIn(node);
    }
  }

  *#changesIn({ arguments: [given] }: CallExpression): Generator<[AnyNode, string]> {
    const step = given && this.#functionBehind(given);
    if (step === undefined) return;
    for (const [identifier, reference] of this.#references) {
      const variable = reference.resolved;
      if (variable === null || !contains(step, identifier)) continue;
      const home = variable.scope.variableScope.block as AnyNode;
      if (contains(step, home)) continue;
      // What is changed at the top level may be a cache, and a stored map has a `set` too.
      if (reference.isWrite() || (isFunction(home) && this.#isMutated(identifier)))
        yield [
          identifier,
          `a step changes ${variable.name}, which is outside it, and only its result is kept; return the value`,
        ];
    }
  }

  #isMutated(identifier: AnyNode): boolean {
    let [target, parent] = [identifier, this.#parents.get(identifier) as AnyNode];
    while (parent.type === 'MemberExpression' && parent.object === target)
      [target, parent] = [parent, this.#parents.get(parent) as AnyNode];
    if (parent.type === 'AssignmentExpression') return parent.left === target;
    if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
    if (parent.type !== 'CallExpression') return parent.type === 'UpdateExpression';
    if (parent.callee !== target)
      return memberName(parent.callee) === 'assign' && parent.arguments[0] === target;
    // Such as `balances.set(ctx, …)`, which changes the store.
    const first = this.#references.get(parent.arguments[0] as AnyNode)?.resolved?.defs[0];
    const isGivenContext = first?.type === 'Parameter' && this.#isStep(first.node as AnyNode);
    return MUTATORS.test(memberName(target)) && !isGivenContext;
  }

  #isStep(node: AnyNode): boolean {
    const call = this.#parents.get(node);
    return call?.type === 'CallExpression' && /^(?:step|wait)$/.test(memberName(call.callee));
  }

  #functionBehind(node: AnyNode): AnyNode | undefined {
    return isFunction(node) ? node : functionOf(this.#references.get(node)?.resolved);
  }

  #functionAround(node: AnyNode): AnyNode {
    const parent = this.#parents.get(node) as AnyNode;
    return isFunction(parent) || parent.type === 'Program' ? parent : this.#functionAround(parent);
  }
}

/** Each as `file:line: reason`. Only the author's own files are looked at. */
export function findFlowMistakes({ code, places }: Linked): string[] {
  const index = new LineIndex(code);
  const found = [...new Survey(readTree(code)).mistakes()].flatMap(([node, reason]) => {
    const place = places[index.lineOf(node.start) - 1];
    return place === undefined || place.file.startsWith('node_modules/')
      ? []
      : [`${place.file}:${place.line}: ${reason}`];
  });
  return [...new Set(found)];
}
