// Property reads and calls. Optional chains are written out, so that a guard can go around any link.
import type {
  AnyNode,
  CallExpression,
  Expression,
  Identifier,
  MemberExpression,
  NewExpression,
  SpreadElement,
  TaggedTemplateExpression,
} from 'acorn';
import { JIT_LIMITS } from '../limits.ts';
import { BYTES, SYNTAX_TICKS } from '../prices.ts';
import type { Emitter } from './emitter.ts';
import { expression, list, operand, unnamed } from './expressions.ts';
import { keyCode, readableBase } from './keys.ts';
import { isAnonymous } from './kinds.ts';
import { helper, isPortable, joined, privateName, quoted } from './names.ts';
import { refuse } from './refusal.ts';

type Arguments = readonly (Expression | SpreadElement)[];
/** The tests of a chain's `?.` links so far. If one holds, the rest is skipped. */
type Exits = string[];

const hasSpread = (items: Arguments): boolean => items.some((item) => item.type === 'SpreadElement');

export function dotted({ property }: MemberExpression): string {
  if (property.type === 'PrivateIdentifier') return `.${privateName(property.name)}`;
  const { name } = property as { name: string };
  return isPortable(name) ? `.${name}` : `[${quoted(name)}]`;
}

function access(emitter: Emitter, base: string, node: MemberExpression): string {
  const isNamed = !node.computed || typeof (node.property as { value?: unknown }).value === 'string';
  if (isNamed) emitter.cost.add(SYNTAX_TICKS.namedProperty);
  else emitter.cost.addRead(SYNTAX_TICKS.property);
  if (!node.computed) return base + dotted(node);
  const guarded = node.object.type === 'Super' ? base : readableBase(emitter, base);
  return `${guarded}[${keyCode(emitter, node.property)}]`;
}

function unlessNullish(emitter: Emitter, code: string, exits: Exits): string {
  const value = emitter.temporary();
  exits.push(`(${value}=${code})==null`);
  return value;
}

function baseOf(emitter: Emitter, node: MemberExpression, exits: Exits): string {
  const base = link(emitter, node.object, exits);
  return node.optional ? unlessNullish(emitter, base, exits) : base;
}

const closed = (exits: Exits, skipped: string, code: string): string =>
  exits.length === 0 ? code : `(${joined(exits, '||')}?${skipped}:${code})`;

/** A callee as a value, with the `this` that it is to get. */
function detached(emitter: Emitter, callee: AnyNode, exits: Exits): { code: string; self: string } {
  if (callee.type === 'ChainExpression') {
    const inner: Exits = [];
    const { code, self } = detached(emitter, callee.expression, inner);
    return { code: closed(inner, 'void 0', code), self };
  }
  if (callee.type !== 'MemberExpression') return { code: link(emitter, callee, exits), self: 'void 0' };
  if (callee.object.type === 'Super') return { code: access(emitter, 'super', callee), self: 'this' };
  const self = emitter.temporary();
  return { code: access(emitter, `(${self}=${baseOf(emitter, callee, exits)})`, callee), self };
}

function written(emitter: Emitter, node: AnyNode, items: Arguments): string[] {
  if (items.length > JIT_LIMITS.writtenArguments) {
    refuse(node, `a call may have at most ${JIT_LIMITS.writtenArguments} arguments`);
  }
  // Arguments lie in the caller's registers, and then again on the stack.
  return emitter.holding(2 * items.length, () => items.map((item) => expression(emitter, item)));
}

/** One object for each place in the source and each instance. The engine's own would last from call to call. */
function templateObject(emitter: Emitter, { quasi: { quasis } }: TaggedTemplateExpression): string {
  const name = emitter.uniqueName();
  emitter.templates.push(name);
  emitter.cost.add(SYNTAX_TICKS.literal, 2 * (BYTES.object + quasis.length * BYTES.slot));
  const cooked = quasis.map(({ value }) =>
    typeof value.cooked === 'string' ? quoted(value.cooked) : 'void 0',
  );
  const raw = quasis.map(({ value }) => quoted(value.raw));
  return `(${name}??=${helper('template')}([${joined(cooked)}],[${joined(raw)}]))`;
}

function call(emitter: Emitter, node: CallExpression | TaggedTemplateExpression, exits: Exits): string {
  const isTagged = node.type === 'TaggedTemplateExpression';
  const callee = isTagged ? node.tag : node.callee;
  const items = isTagged ? node.quasi.expressions : node.arguments;
  const isOptional = !isTagged && node.optional;
  const listed = (): string[] =>
    (isTagged ? [templateObject(emitter, node)] : []).concat(written(emitter, node, items));
  const line = emitter.line(node, false);
  emitter.cost.addRead(SYNTAX_TICKS.call);
  if (callee.type === 'Super') {
    return `${line}super(${hasSpread(items) ? `...${helper('superArguments')}(${list(emitter, items)})` : joined(listed())})`;
  }
  if (!isOptional && !hasSpread(items) && callee.type !== 'ChainExpression') {
    return `${line}${link(emitter, callee, exits)}(${joined(listed())})`;
  }
  const { code, self } = detached(emitter, callee, exits);
  const target = isOptional ? unlessNullish(emitter, code, exits) : code;
  if (hasSpread(items)) return `${line}${helper('invoke')}(${target},${self},${list(emitter, items)})`;
  return `${line}${helper('call')}(${joined([target, self].concat(listed()))})`;
}

function link(emitter: Emitter, node: AnyNode, exits: Exits): string {
  if (node.type === 'Super') return 'super';
  if (isAnonymous(node)) return unnamed(emitter, node);
  if (node.type !== 'MemberExpression' && node.type !== 'CallExpression') return operand(emitter, node);
  emitter.descend(node);
  const code =
    node.type === 'CallExpression'
      ? call(emitter, node, exits)
      : access(emitter, baseOf(emitter, node, exits), node);
  emitter.ascend();
  return code;
}

export function chain(emitter: Emitter, outer: AnyNode): string {
  const exits: Exits = [];
  const node = (outer.type === 'ChainExpression' ? outer.expression : outer) as
    MemberExpression | CallExpression;
  const code =
    node.type === 'MemberExpression'
      ? access(emitter, baseOf(emitter, node, exits), node)
      : call(emitter, node, exits);
  return closed(exits, 'void 0', code);
}

export function construction(emitter: Emitter, node: NewExpression): string {
  emitter.cost.add(SYNTAX_TICKS.construct, 2 * BYTES.object);
  const line = emitter.line(node, false);
  const callee = expression(emitter, node.callee);
  if (hasSpread(node.arguments))
    return `${line}${helper('instantiate')}(${callee},${list(emitter, node.arguments)})`;
  return `${line}new(${callee})(${joined(written(emitter, node, node.arguments))})`;
}

export function deletion(emitter: Emitter, outer: AnyNode): string {
  const node = outer.type === 'ChainExpression' ? outer.expression : outer;
  if (node.type !== 'MemberExpression') return `(${expression(emitter, outer)},true)`;
  emitter.cost.add(SYNTAX_TICKS.delete, BYTES.property);
  const exits: Exits = [];
  const base = baseOf(emitter, node, exits);
  const held = node.object.type === 'Super' ? undefined : emitter.temporary();
  const key = node.computed ? keyCode(emitter, node.property) : quoted((node.property as Identifier).name);
  const code = held ? `(${held}=${base})[${helper('deletedKey')}(${held},${key})]` : `${base}[${key}]`;
  return closed(exits, 'true', `delete ${code}`);
}
