// Destructuring. The engine takes the value apart as it would, after a guard has paid for it. To put a guard
// before a nested pattern, `{ a: [b] }` becomes `{ a: held, [nothing]: [b] = guard(held) }`.
import type { AnyNode, ArrayPattern, MemberExpression, ObjectPattern } from 'acorn';
import { JIT_LIMITS } from '../limits.ts';
import { SYNTAX_TICKS } from '../prices.ts';
import { nameOf } from './assignments.ts';
import { dotted } from './chains.ts';
import { staticKey } from './classes.ts';
import type { Emitter } from './emitter.ts';
import { expression, fieldValue, unnamed } from './expressions.ts';
import { keyCode } from './keys.ts';
import { helper, joined, quoted } from './names.ts';
import { refuse } from './refusal.ts';

export interface GuardedPattern {
  readonly target: string;
  /** Wraps the code of the value that is to be taken apart. */
  guard(value: string): string;
}

/** What the engine keeps of an iterator while it takes steps. */
export const ITERATOR_REGISTERS = 10;

const same = (value: string): string => value;
const withoutDefault = (node: AnyNode): AnyNode => (node.type === 'AssignmentPattern' ? node.left : node);

/** A member of an object pattern that runs `value` and gives it to `target`. */
export function binding(target: string, value: string): string {
  return `[${helper('nothing')}]:${target}=${value}`;
}

function needsGuard(node: AnyNode): boolean {
  if (node.type !== 'ObjectPattern') return node.type === 'ArrayPattern';
  return node.properties.some(
    (item) => item.type === 'RestElement' || item.computed || item.key.type !== 'Identifier',
  );
}

function scratch(emitter: Emitter, isBinding: boolean): string {
  if (!isBinding) return emitter.keptTemporary();
  const name = emitter.uniqueName();
  emitter.frame.declared.push(name);
  return name;
}

/** An element, or what follows a key's colon. */
function element(emitter: Emitter, node: AnyNode, isBinding: boolean): string {
  const inner = withoutDefault(node);
  const { target, guard } = pattern(emitter, inner, isBinding);
  const isNamed = inner.type === 'Identifier' && inner.start === node.start;
  const fallback =
    node.type === 'AssignmentPattern' ? `=${(isNamed ? expression : unnamed)(emitter, node.right)}` : '';
  if (!needsGuard(inner)) return target + fallback;
  const held = scratch(emitter, isBinding);
  return `${held}${fallback},${binding(target, guard(held))}`;
}

function arrayPattern(emitter: Emitter, { elements }: ArrayPattern, isBinding: boolean): GuardedPattern {
  const rest = elements.findIndex((item) => item?.type === 'RestElement');
  const isBoxed = rest >= 0 || elements.some((item) => item !== null && needsGuard(withoutDefault(item)));
  emitter.cost.addRead(SYNTAX_TICKS.iterate + elements.length * SYNTAX_TICKS.item);
  let target = '';
  for (const item of elements) {
    if (item !== null) {
      const code = element(emitter, item.type === 'RestElement' ? item.argument : item, isBinding);
      target += isBoxed ? `{value:${code}}` : code;
    }
    target += ',';
  }
  return {
    target: `[${target}]`,
    guard: (value) => (isBoxed ? `${helper('unpack')}(${value},${rest})` : `${helper('iterate')}(${value})`),
  };
}

function objectPattern(emitter: Emitter, node: ObjectPattern, isBinding: boolean): GuardedPattern {
  const { properties } = node;
  const source = properties.at(-1)?.type === 'RestElement' ? emitter.keptTemporary() : undefined;
  emitter.cost.add(properties.length * SYNTAX_TICKS.namedProperty);
  const members = properties.map((item) => {
    if (item.type === 'RestElement') {
      // Just before the copy, since an earlier getter may have added keys.
      const payment = binding(
        scratch(emitter, isBinding),
        `${helper('copyable')}(${source},${properties.length})`,
      );
      return `${payment},...${pattern(emitter, item.argument, isBinding).target}`;
    }
    const key = item.computed ? `[${keyCode(emitter, item.key)}]` : staticKey(item.key);
    return `${key}:${element(emitter, item.value, isBinding)}`;
  });
  const guard = (value: string): string =>
    `${source === undefined ? '' : `${source}=`}${helper('readable')}(${value})`;
  return { target: `{${joined(members)}}`, guard: needsGuard(node) ? guard : same };
}

function memberTarget(emitter: Emitter, node: MemberExpression): string {
  if (node.object.type === 'Super')
    refuse(node, 'a pattern or a loop cannot assign to a property of super; assign it apart');
  emitter.cost.add(SYNTAX_TICKS.store);
  const base = expression(emitter, node.object);
  // Its value cannot be seen, so it is taken for a wide number.
  if (node.property.type === 'PrivateIdentifier')
    return `(${fieldValue('.5', quoted(nameOf(node)))},${base})${dotted(node)}`;
  return `${helper('target')}(${base},${node.computed ? expression(emitter, node.property) : quoted(nameOf(node))}).value`;
}

/** `isBinding` tells a declaration's pattern from an assignment's. */
export function pattern(emitter: Emitter, node: AnyNode, isBinding: boolean): GuardedPattern {
  if (node.type === 'Identifier') {
    return { target: isBinding ? emitter.declare(node.name) : emitter.mention(node.name), guard: same };
  }
  emitter.descend(node);
  let result: GuardedPattern;
  if (node.type === 'ArrayPattern') {
    result = emitter.handled(ITERATOR_REGISTERS, () => arrayPattern(emitter, node, isBinding));
  } else if (node.type === 'ObjectPattern') {
    const count = node.properties.length;
    if (count > JIT_LIMITS.writtenArguments)
      refuse(node, `a pattern may have at most ${JIT_LIMITS.writtenArguments} properties`);
    result = emitter.holding(4 * count, () => objectPattern(emitter, node, isBinding));
  } else {
    result = { target: memberTarget(emitter, node as MemberExpression), guard: same };
  }
  emitter.ascend();
  return result;
}
