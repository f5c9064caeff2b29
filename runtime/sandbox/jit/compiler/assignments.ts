import type { AnyNode, AssignmentExpression, MemberExpression, UpdateExpression } from 'acorn';
import { SYNTAX_TICKS } from '../prices.ts';
import { dotted } from './chains.ts';
import type { Emitter } from './emitter.ts';
import { expression, fieldValue, operand, unnamed } from './expressions.ts';
import { keyCode, readableBase, storedValue } from './keys.ts';
import { helper, quoted } from './names.ts';
import { arithmetic } from './operators.ts';
import { pattern } from './patterns.ts';

/** Names whose stores do more than add a property: they resize an array, link a chain, or convert the value. */
const SPECIAL_NAMES = new Set(['length', 'prototype', 'Infinity', 'NaN']);
const LOGICAL = new Set(['&&=', '||=', '??=']);

/** A place that can be read and then written, with its base and key evaluated once. */
interface Reference {
  /** Empty, or ends in a comma. */
  readonly setup: string;
  readonly read: string;
  write(value: string): string;
}

export function nameOf(node: MemberExpression): string {
  return (node.property as { name: string }).name;
}

/** The base of a store that needs no look at its value, or undefined. */
function simpleBase(emitter: Emitter, node: MemberExpression): string | undefined {
  emitter.reachOut();
  if (node.property.type === 'PrivateIdentifier') return `(${unnamed(emitter, node.object)})`;
  if (node.computed || node.object.type === 'Super' || SPECIAL_NAMES.has(nameOf(node))) return undefined;
  if (node.object.type === 'ThisExpression') emitter.frame.owner.storesToThis++;
  return `${helper('writable')}(${expression(emitter, node.object)},${quoted(nameOf(node))})`;
}

function keyedReference(emitter: Emitter, node: MemberExpression): Reference {
  const isSuper = node.object.type === 'Super';
  const base = isSuper ? 'this' : emitter.temporary();
  const key = emitter.temporary();
  const value = emitter.temporary();
  const baseSetup = isSuper ? '' : `${base}=${unnamed(emitter, node.object)},`;
  emitter.cost.addRead(SYNTAX_TICKS.property);
  const place = `${isSuper ? 'super' : base}[${key}]`;
  return {
    setup: `${baseSetup}${key}=${node.computed ? keyCode(emitter, node.property) : quoted(nameOf(node))},`,
    read: isSuper ? place : `${readableBase(emitter, base)}[${key}]`,
    write: (code) => `(${value}=${code},${place}=${storedValue(base, key, value, isSuper)},${value})`,
  };
}

function reference(emitter: Emitter, node: AnyNode): Reference {
  if (node.type !== 'MemberExpression') {
    const name = expression(emitter, node);
    return { setup: '', read: name, write: (code) => `(${name}=${code})` };
  }
  emitter.cost.add(SYNTAX_TICKS.store);
  const code = simpleBase(emitter, node);
  if (code === undefined) return keyedReference(emitter, node);
  emitter.cost.add(2 * SYNTAX_TICKS.namedProperty);
  const base = emitter.temporary();
  const place = base + dotted(node);
  return {
    setup: `${base}=${code},`,
    read: place,
    write: (value) => `(${place}=${fieldValue(value, quoted(nameOf(node)))})`,
  };
}

function plainAssignment(emitter: Emitter, left: AnyNode, right: AnyNode): string {
  if (left.type === 'MemberExpression') {
    emitter.cost.add(SYNTAX_TICKS.store);
    const base = simpleBase(emitter, left);
    if (base !== undefined) {
      emitter.cost.add(SYNTAX_TICKS.namedProperty);
      return `${base}${dotted(left)}=${fieldValue(expression(emitter, right), quoted(nameOf(left)), right)}`;
    }
    const { setup, write } = keyedReference(emitter, left);
    return `(${setup}${write(unnamed(emitter, right))})`;
  }
  const value = emitter.temporary();
  const source = unnamed(emitter, right);
  const { target, guard } = pattern(emitter, left, false);
  return `(${value}=${source},${target}=${guard(value)},${value})`;
}

export function assignment(emitter: Emitter, { operator, left, right, start }: AssignmentExpression): string {
  if (left.type === 'Identifier' && (operator === '=' || LOGICAL.has(operator))) {
    // A name in parentheses gives a function no name.
    const value = left.start === start ? expression : unnamed;
    return `${expression(emitter, left)} ${operator} ${value(emitter, right)}`;
  }
  if (operator === '=') return plainAssignment(emitter, left, right);
  const { setup, read, write } = reference(emitter, left);
  const binary = operator.slice(0, -1);
  if (LOGICAL.has(operator)) return `(${setup}${read}${binary}${write(unnamed(emitter, right))})`;
  const side = { code: read, isPlain: false, isSimple: left.type === 'Identifier', isConstant: false };
  return `(${setup}${write(arithmetic(emitter, binary, side, right))})`;
}

export function update(emitter: Emitter, { operator, prefix, argument }: UpdateExpression): string {
  const step = (name: string): string => (prefix ? operator + name : name + operator);
  if (argument.type === 'Identifier') {
    const name = operand(emitter, argument);
    return `(typeof ${name}=="number"||(${name}=${helper('numeric')}(${name})),${step(name)})`;
  }
  const { setup, read, write } = reference(emitter, argument);
  const value = emitter.temporary();
  const result = emitter.temporary();
  return `(${setup}${value}=${helper('numeric')}(${read}),${result}=${step(value)},${write(value)},${result})`;
}
