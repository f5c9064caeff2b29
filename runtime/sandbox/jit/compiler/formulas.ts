// Arithmetic on variables and numbers alone. It is printed twice behind one test of the variables: as it was
// written, for numbers, and as calls to the realm for anything else. The engine then sees the author's formula.
import type { AnyNode } from 'acorn';
import type { Helper } from '../helper-names.ts';
import { SYNTAX_TICKS } from '../prices.ts';
import type { Emitter } from './emitter.ts';
import { expression } from './expressions.ts';
import { helper, joined } from './names.ts';

export const HELPER_OF: Record<string, Helper> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
  '**': 'raise',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shiftUp',
  '>>': 'shiftDown',
  '>>>': 'shiftUnsigned',
  '<': 'less',
  '<=': 'lessOrEqual',
  '>': 'greater',
  '>=': 'greaterOrEqual',
};

/** Two numbers give a number, in a time that does not depend on them. */
const CLOSED = new Set(['+', '-', '*', '/', '&', '|', '^', '<<', '>>', '>>>']);
const counted = new WeakMap<AnyNode, number>();

/** How many operators a formula has, or NaN for any other expression. */
function operatorsIn(node: AnyNode): number {
  if (node.type === 'Identifier' || (node.type === 'Literal' && typeof node.value === 'number')) return 0;
  if (node.type === 'UnaryExpression' && (node.operator === '-' || node.operator === '~'))
    return 1 + operatorsIn(node.argument);
  if (node.type !== 'BinaryExpression' || !CLOSED.has(node.operator)) return NaN;
  let count = counted.get(node);
  if (count === undefined) counted.set(node, (count = 1 + operatorsIn(node.left) + operatorsIn(node.right)));
  return count;
}

/** With a single operator there is nothing to gain. */
export function isFormula(node: AnyNode): boolean {
  return operatorsIn(node) > 1;
}

interface Forms {
  readonly native: string;
  readonly metered: string;
}

function operation(emitter: Emitter, node: AnyNode, variables: Set<string>): Forms {
  if (node.type === 'UnaryExpression') {
    const { native, metered } = term(emitter, node.argument, variables);
    return {
      native: `(${node.operator}${native})`,
      metered: `${node.operator}${helper('numeric')}(${metered})`,
    };
  }
  const { operator, left, right } = node as AnyNode & { type: 'BinaryExpression' };
  if (operator === '*' || operator === '/') emitter.cost.add(SYNTAX_TICKS.multiply);
  const first = term(emitter, left, variables);
  const second = term(emitter, right, variables);
  return {
    native: `(${first.native}${operator}${second.native})`,
    metered: `${helper(HELPER_OF[operator] as Helper)}(${first.metered},${second.metered})`,
  };
}

function term(emitter: Emitter, node: AnyNode, variables: Set<string>): Forms {
  if (node.type === 'Identifier' || node.type === 'Literal') {
    const code = expression(emitter, node);
    if (node.type === 'Identifier') variables.add(code);
    return { native: code, metered: code };
  }
  emitter.descend(node);
  const forms = operation(emitter, node, variables);
  emitter.ascend();
  return forms;
}

export function formula(emitter: Emitter, node: AnyNode): string {
  const variables = new Set<string>();
  const { native, metered } = operation(emitter, node, variables);
  if (variables.size === 0) return native;
  const tests = [...variables].map((name) => `typeof ${name}=="number"`);
  const payment = `${helper('charge')}(${operatorsIn(node) * SYNTAX_TICKS.call})`;
  return `(${joined(tests, '&&')}?${native}:(${payment},${metered}))`;
}
