// Tells an author, at build time, of the mistakes in a flow that would show late or not at all. The chain does not depend
// on this check: without it, such a flow still does the same on every replay.
import type { AnyNode, CallExpression } from 'acorn';
import type { Reference, Variable } from 'eslint-scope';
import type { Linked } from './bundle-text.ts';
import { LineIndex } from './lines.ts';
import { readTree, type Tree } from './syntax-tree.ts';

const MUTATORS = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|set|delete|clear)$/;
const STEPS = /^(?:step|wait|transfer|packet|remote|query|read|sleep|signal)$/;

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
      if ((isDropped || (parent.type === 'YieldExpression' && !parent.delegate)) && this.#isStepOfFlow(node))
        yield [node, `flow.${memberName(node.callee)}(…) must follow yield*`];
      if (parent.type === 'YieldExpression' && /^(?:step|wait)$/.test(memberName(node.callee)))
        yield* this.#changesIn(node);
    }
  }

  /** Any generator may have a parameter with such a method. It is a flow's if it stands in `flows`, or takes other steps. */
  #isStepOfFlow({ callee }: CallExpression): boolean {
    if (callee.type !== 'MemberExpression' || !STEPS.test(memberName(callee))) return false;
    const variable = this.#references.get(callee.object)?.resolved;
    const home = variable?.defs[0];
    if (home?.type !== 'Parameter') return false;
    const generator = home.node as AnyNode & { params: unknown[] };
    if (generator.params[0] === home.name && this.#standsInFlows(generator)) return true;
    return variable!.references.some(({ identifier }) => {
      const member = this.#parents.get(identifier as AnyNode) as AnyNode;
      const user = this.#parents.get(this.#parents.get(member) as AnyNode);
      return STEPS.test(memberName(member)) && user?.type === 'YieldExpression' && user.delegate;
    });
  }

  #standsInFlows(node: AnyNode): boolean {
    const parent = this.#parents.get(node) as AnyNode;
    if (parent.type === 'Program' || isFunction(parent)) return false;
    const isFlows = parent.type === 'Property' && 'name' in parent.key && parent.key.name === 'flows';
    return isFlows || this.#standsInFlows(parent);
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
