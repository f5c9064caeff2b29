import type { AnyNode, ArrayExpression, Expression, Literal, SpreadElement, TemplateLiteral } from 'acorn';
import { checkPattern } from '../realm/regexp/check.ts';
import { BYTES, SYNTAX_TICKS } from '../prices.ts';
import { assignment, update } from './assignments.ts';
import { chain, construction, deletion } from './chains.ts';
import { classCode } from './classes.ts';
import type { Emitter } from './emitter.ts';
import { functionCode } from './functions.ts';
import { isAnonymous, isPlain, mayBeWide } from './kinds.ts';
import { helper, joined, quoted } from './names.ts';
import { object } from './objects.ts';
import { binary } from './operators.ts';
import { refuse } from './refusal.ts';

const FEW_HOLES = 300;
const PRIMARY = new Set([
  'Identifier',
  'ThisExpression',
  'ArrayExpression',
  'MemberExpression',
  'CallExpression',
  'SequenceExpression',
]);

/** Code that can stand wherever an argument can. */
export function expression(emitter: Emitter, node: AnyNode): string {
  const { frame } = emitter;
  const { temporaries } = frame;
  emitter.descend(node);
  const code = dispatch(emitter, node as Expression);
  emitter.ascend();
  frame.temporaries = temporaries;
  return code;
}

/** Code that can stand beside any operator. */
export function operand(emitter: Emitter, node: AnyNode): string {
  const code = expression(emitter, node);
  return PRIMARY.has(node.type) ? code : `(${code})`;
}

/** For a value that goes into a variable of the compiler's, whose name a function must not take. */
export function unnamed(emitter: Emitter, node: AnyNode): string {
  const code = expression(emitter, node);
  return isAnonymous(node) ? `(0,${code})` : code;
}

/** Gives an anonymous function the name that it would have had, had the compiler not moved it. */
export function namedAs(name: string, node: AnyNode, code: string): string {
  return isAnonymous(node) ? `{[${quoted(name)}]:${code}}[${quoted(name)}]` : code;
}

/** The code of a value that is stored in a property by name. `key` is code too, and `node` is the value's. */
export function fieldValue(code: string, key: string, node?: AnyNode): string {
  return node === undefined || mayBeWide(node) ? `${helper('field')}(${code},${key})` : code;
}

function literal(emitter: Emitter, node: Literal): string {
  const { regex, value } = node;
  if (regex !== undefined) {
    const reason = checkPattern(regex.pattern, regex.flags);
    if (reason !== undefined) refuse(node, `this regular expression is refused: ${reason}`);
    return `${emitter.line(node, false)}${helper('regExpLiteral')}(${quoted(regex.pattern)},${quoted(regex.flags)})`;
  }
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') {
    const digits = value.toString(16);
    emitter.bigintBits = Math.max(emitter.bigintBits, 4 * digits.length);
    return `0x${digits}n`;
  }
  return value === Infinity ? '1e999' : String(value);
}

function template(emitter: Emitter, { quasis, expressions }: TemplateLiteral): string {
  const text = (index: number): string => quoted(quasis[index]?.value.cooked as string);
  if (expressions.length === 0) return text(0);
  const result = emitter.temporary();
  const steps = expressions.map(
    (item, index) =>
      `${result}=${helper('interpolate')}(${index === 0 ? text(0) : result},${expression(emitter, item)},${text(index + 1)})`,
  );
  emitter.cost.add(expressions.length * SYNTAX_TICKS.call);
  return `(${joined(steps)})`;
}

/** An array of the items, which may be spread or missing. */
export function list(emitter: Emitter, items: readonly (Expression | SpreadElement | null)[]): string {
  emitter.cost.add(SYNTAX_TICKS.literal, BYTES.object + items.length * BYTES.slot);
  const last = items.at(-1);
  const endsInSpread = last?.type === 'SpreadElement';
  let code = '';
  for (const item of endsInSpread ? items.slice(0, -1) : items) {
    if (item?.type === 'SpreadElement') {
      emitter.cost.add(SYNTAX_TICKS.iterate);
      code += `...${helper('spread')}(${expression(emitter, item.argument)})`;
    } else if (item !== null) code += expression(emitter, item);
    code += ',';
  }
  return endsInSpread ? `${helper('collect')}([${code}],${expression(emitter, last.argument)})` : `[${code}]`;
}

function array(emitter: Emitter, { elements }: ArrayExpression): string {
  const code = list(emitter, elements);
  return elements.filter((item) => item === null).length > FEW_HOLES
    ? `${helper('mayBeTable')}(${code})`
    : code;
}

function unary(emitter: Emitter, operator: string, argument: Expression): string {
  if (operator === 'delete') return deletion(emitter, argument);
  const isNumeric = operator === '-' || operator === '~' || operator === '+';
  if (!isNumeric || isPlain(argument)) return `${operator} ${operand(emitter, argument)}`;
  const code = expression(emitter, argument);
  if (operator === '+') return `${helper('toNumber')}(${code})`;
  if (argument.type !== 'Identifier') return `${operator}${helper('numeric')}(${code})`;
  return `${operator}(typeof ${code}=="number"?${code}:${helper('numeric')}(${code}))`;
}

function dispatch(emitter: Emitter, node: Expression): string {
  switch (node.type) {
    case 'Identifier':
      return emitter.mention(node.name);
    case 'Literal':
      return literal(emitter, node);
    case 'ThisExpression':
      emitter.reachOut();
      return 'this';
    case 'TemplateLiteral':
      return template(emitter, node);
    case 'ArrayExpression':
      return array(emitter, node);
    case 'ObjectExpression':
      return object(emitter, node);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return functionCode(emitter, node);
    case 'ClassExpression':
      return classCode(emitter, node);
    case 'UnaryExpression':
      return unary(emitter, node.operator, node.argument);
    case 'UpdateExpression':
      return update(emitter, node);
    case 'BinaryExpression':
      return binary(emitter, node);
    case 'AssignmentExpression':
      return assignment(emitter, node);
    case 'LogicalExpression':
      return (
        operand(emitter, node.left) +
        node.operator +
        emitter.branchOperand(() => operand(emitter, node.right))
      );
    case 'ConditionalExpression': {
      const arm = (item: Expression): string => emitter.branchOperand(() => expression(emitter, item));
      return `${operand(emitter, node.test)}?${arm(node.consequent)}:${arm(node.alternate)}`;
    }
    case 'SequenceExpression':
      return `(${joined(node.expressions.map((item) => expression(emitter, item)))})`;
    case 'MemberExpression':
    case 'CallExpression':
    case 'TaggedTemplateExpression':
    case 'ChainExpression':
      return chain(emitter, node);
    case 'NewExpression':
      return construction(emitter, node);
    case 'YieldExpression':
      // What follows may never run, so it is paid for apart.
      emitter.frame.jumps++;
      if (!node.argument) return 'yield';
      if (node.delegate) emitter.cost.add(SYNTAX_TICKS.iterate);
      return emitter.holding(
        node.delegate ? 12 : 0,
        () => `yield${node.delegate ? '*' : ''}(${expression(emitter, node.argument as Expression)})`,
      );
    case 'MetaProperty':
      emitter.reachOut();
      return node.meta.name === 'new' ? 'new.target' : refuse(node, 'a module has no import.meta');
    case 'ImportExpression':
      return refuse(node, 'import() is not available; use an import declaration, which is bundled');
    case 'AwaitExpression':
      return refuse(node, 'await is not available; every call of the SDK is synchronous');
    default:
      return refuse(node, `${node.type} is not supported`);
  }
}
