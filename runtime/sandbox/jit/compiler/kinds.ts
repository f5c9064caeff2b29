// What can be told about an expression's value from its syntax alone.
import type { AnyNode } from 'acorn';

const ALWAYS_PLAIN = new Set(['==', '!=', '===', '!==', '<', '<=', '>', '>=', 'in', 'instanceof', '>>>']);
const SHORT_TEXT = 64;
const known = new WeakMap<AnyNode, boolean>();

function isPlainOperation(operator: string, left: boolean, right: boolean): boolean {
  if (ALWAYS_PLAIN.has(operator)) return true;
  // Arithmetic with a number gives a number or throws, since a bigint does not mix.
  return operator === '+' || operator === '&&' || operator === '||' || operator === '??'
    ? left && right
    : left || right;
}

function decide(node: AnyNode): boolean {
  switch (node.type) {
    case 'Literal':
      return typeof node.value === 'number' || typeof node.value === 'boolean' || node.raw === 'null';
    case 'UnaryExpression':
      return node.operator === '-' || node.operator === '~'
        ? isPlain(node.argument)
        : node.operator !== 'typeof';
    case 'BinaryExpression':
    case 'LogicalExpression':
      return isPlainOperation(node.operator, isPlain(node.left), isPlain(node.right));
    case 'AssignmentExpression':
      return node.operator === '='
        ? isPlain(node.right)
        : isPlainOperation(node.operator.slice(0, -1), false, isPlain(node.right));
    case 'ConditionalExpression':
      return isPlain(node.consequent) && isPlain(node.alternate);
    case 'SequenceExpression':
      return isPlain(node.expressions.at(-1) as AnyNode);
    default:
      return false;
  }
}

/** Whether the value is a number, a boolean, null or undefined: one on which every operator is cheap. */
export function isPlain(node: AnyNode): boolean {
  if (node.type === 'Identifier' || node.type === 'MemberExpression' || node.type === 'CallExpression')
    return false;
  let result = known.get(node);
  if (result === undefined) known.set(node, (result = decide(node)));
  return result;
}

const SMALL_RESULT = new Set(['&', '|', '^', '<<', '>>', ...ALWAYS_PLAIN].filter((each) => each !== '>>>'));
const NO_NUMBER = /^(?:TemplateLiteral|(?:Array|Object|Function|ArrowFunction|Class|New|This)Expression)$/;

/** Whether the value may be a number that the engine does not hold as a small integer. */
export function mayBeWide(node: AnyNode): boolean {
  if (node.type === 'Literal') return typeof node.value === 'number' && (node.value | 0) !== node.value;
  if (node.type === 'BinaryExpression') return !SMALL_RESULT.has(node.operator);
  if (node.type === 'UnaryExpression') return node.operator === '-' || node.operator === '+';
  return !NO_NUMBER.test(node.type);
}

/** Whether the value may be an object that existed before. */
export function mayBeOldObject(node: AnyNode): boolean {
  return !/^(?:Literal|TemplateLiteral|(?:Array|Object|Unary|Binary|Update|This)Expression)$/.test(node.type);
}

/** What comparing a string with it may take beyond a node's price, if it is a short text. */
export function comparisonTicks(node: AnyNode): number {
  return node.type === 'Literal' && typeof node.value === 'string' ? node.value.length >> 1 : 0;
}

export function isShortText(node: AnyNode): boolean {
  if (node.type === 'UnaryExpression') return node.operator === 'typeof';
  return node.type === 'Literal' && typeof node.value === 'string' && node.value.length <= SHORT_TEXT;
}

export function isNeverNumber(node: AnyNode): boolean {
  return node.type === 'TemplateLiteral' || (node.type === 'Literal' && typeof node.value !== 'number');
}

export function isNullish(node: AnyNode): boolean {
  return node.type === 'Literal'
    ? node.raw === 'null'
    : node.type === 'UnaryExpression' && node.operator === 'void';
}

export function isConstant(node: AnyNode): boolean {
  return node.type === 'Literal' && node.regex === undefined;
}

/** Whether the engine would name the value after whatever it is first assigned to. */
export function isAnonymous(node: AnyNode): boolean {
  if (node.type === 'ArrowFunctionExpression') return true;
  return (node.type === 'FunctionExpression' || node.type === 'ClassExpression') && !node.id;
}

/** Whether evaluating it can run other code only through the realm's conversions, which count their own frames. */
export function isArithmetic(node: AnyNode): boolean {
  switch (node.type) {
    case 'Identifier':
    case 'Literal':
      return node.type === 'Identifier' || isConstant(node);
    case 'UnaryExpression':
      return isArithmetic(node.argument);
    case 'BinaryExpression':
    case 'LogicalExpression':
      return node.operator !== 'instanceof' && isArithmetic(node.left) && isArithmetic(node.right);
    case 'ConditionalExpression':
      return isArithmetic(node.test) && isArithmetic(node.consequent) && isArithmetic(node.alternate);
    default:
      return false;
  }
}
