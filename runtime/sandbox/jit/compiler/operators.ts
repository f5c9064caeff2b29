// Binary operators. Two numbers take the engine's own operator, in place, where it learns their types.
// Anything else goes to the realm, which charges by size.
import type { AnyNode, BinaryExpression } from 'acorn';
import type { Helper } from '../helper-names.ts';
import { SYNTAX_TICKS } from '../prices.ts';
import type { Emitter } from './emitter.ts';
import { expression, operand, unnamed } from './expressions.ts';
import { formula, HELPER_OF, isFormula } from './formulas.ts';
import { comparisonTicks, isConstant, isNeverNumber, isNullish, isPlain, isShortText } from './kinds.ts';
import { helper, privateName } from './names.ts';

/** An operand that has been emitted. */
export interface Side {
  readonly code: string;
  readonly isPlain: boolean;
  /** Whether the code is a name or a constant, which can be written twice. */
  readonly isSimple: boolean;
  readonly isConstant: boolean;
}

function sideOf(emitter: Emitter, node: AnyNode): Side {
  const isSimple = node.type === 'Identifier' || isConstant(node);
  const code = isSimple ? expression(emitter, node) : `(${unnamed(emitter, node)})`;
  return { code, isPlain: isPlain(node), isSimple, isConstant: isConstant(node) };
}

const isNumber = (code: string): string => `typeof ${code}=="number"`;

function besideNumber(emitter: Emitter, side: Side): string {
  const name = side.isSimple ? side.code : emitter.temporary();
  return `(${isNumber(side.isSimple ? name : `(${name}=${side.code})`)}?${name}:${helper('besideNumber')}(${name}))`;
}

/** `left` is emitted already, and `rightNode` not yet. */
export function arithmetic(emitter: Emitter, operator: string, left: Side, rightNode: AnyNode): string {
  const slow = helper(HELPER_OF[operator] as Helper);
  const isRightSimple = rightNode.type === 'Identifier' || isConstant(rightNode);
  const first = left.isConstant || (left.isSimple && isRightSimple) ? left.code : emitter.temporary();
  const right = sideOf(emitter, rightNode);
  if (operator === '**' || isNeverNumber(rightNode) || (left.isConstant && !left.isPlain)) {
    emitter.cost.add(SYNTAX_TICKS.call);
    return `${slow}(${left.code},${right.code})`;
  }
  if (operator === '*' || operator === '/' || operator === '%') emitter.cost.add(SYNTAX_TICKS.multiply);
  if (operator !== '%' && left.isPlain && right.isPlain) return `${left.code} ${operator} ${right.code}`;
  if (operator !== '%' && operator !== '+') {
    if (left.isPlain) return `${left.code} ${operator} ${besideNumber(emitter, right)}`;
    if (right.isPlain && right.isConstant) return `${besideNumber(emitter, left)} ${operator} ${right.code}`;
  }
  const second = right.isSimple ? right.code : emitter.temporary();
  const setup =
    (first === left.code ? '' : `${first}=${left.code},`) +
    (right.isSimple ? '' : `${second}=${right.code},`);
  const tests = [...(left.isPlain ? [] : [isNumber(first)]), ...(right.isPlain ? [] : [isNumber(second)])];
  if (operator === '%') tests.push(`${first}<1e16&&${first}>-1e16&&${second}>=1`);
  return `(${setup}${tests.join('&&')}?${first} ${operator} ${second}:${slow}(${first},${second}))`;
}

/** Whether comparing with it by `===` takes constant time. */
export function isCheapToCompare(node: AnyNode): boolean {
  const isSmallBigint = node.type === 'Literal' && typeof node.value === 'bigint' && node.value < 1n << 256n;
  return isSmallBigint || isPlain(node) || isShortText(node);
}

function equality(emitter: Emitter, { operator, left, right }: BinaryExpression): string {
  const isStrict = operator.length === 3;
  const isCheap = isStrict
    ? isCheapToCompare(left) || isCheapToCompare(right)
    : isNullish(left) ||
      isNullish(right) ||
      (isPlain(left) && isPlain(right)) ||
      (isShortText(left) && isShortText(right));
  if (isCheap) {
    // The result of `typeof` is compared by its address.
    if (left.type !== 'UnaryExpression') emitter.cost.add(comparisonTicks(left) + comparisonTicks(right));
    return operand(emitter, left) + operator + operand(emitter, right);
  }
  emitter.cost.add(SYNTAX_TICKS.node);
  if (!isStrict) {
    return `${operator === '!=' ? '!' : ''}${helper('looselyEqual')}(${expression(emitter, left)},${expression(emitter, right)})`;
  }
  const first = emitter.temporary();
  return `(${first}=${unnamed(emitter, left)})${operator}${helper('against')}(${first},${expression(emitter, right)})`;
}

export function binary(emitter: Emitter, node: BinaryExpression): string {
  const { operator, left, right } = node;
  if (isFormula(node)) return formula(emitter, node);
  if (operator in HELPER_OF) return arithmetic(emitter, operator, sideOf(emitter, left), right);
  if (operator !== 'in' && operator !== 'instanceof') return equality(emitter, node);
  emitter.cost.addRead(SYNTAX_TICKS.lookup);
  emitter.reachOut();
  if (operator === 'instanceof') return `${operand(emitter, left)} instanceof ${operand(emitter, right)}`;
  const key =
    left.type === 'PrivateIdentifier'
      ? privateName(left.name)
      : `${helper('toKey')}(${expression(emitter, left)})`;
  // In parentheses, since it may stand in the head of a `for`.
  return `(${key} in ${operand(emitter, right)})`;
}
