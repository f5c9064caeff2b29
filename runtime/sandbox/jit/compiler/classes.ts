import type { AnyNode, Class, Literal, MethodDefinition, Property, PropertyDefinition } from 'acorn';
import { JIT_LIMITS } from '../limits.ts';
import { BYTES, SYNTAX_TICKS } from '../prices.ts';
import { Cost, type Emitter } from './emitter.ts';
import { expression, operand } from './expressions.ts';
import { callable, chargeClosure, methodCode, type Shape } from './functions.ts';
import { isAnonymous } from './kinds.ts';
import { helper, internal, isPortable, privateName, quoted } from './names.ts';

import { refuse } from './refusal.ts';

type Member = Property | MethodDefinition | PropertyDefinition;

/** Classes with more methods than this tell the realm, since listing keys has to pass over them. */
const FEW_METHODS = 32;

function keyText(key: AnyNode): string {
  return key.type === 'Literal' ? String((key as Literal).value) : (key as { name: string }).name;
}

/** A key that is not computed. */
export function staticKey(key: AnyNode): string {
  if (key.type === 'PrivateIdentifier') return privateName(key.name);
  return key.type === 'Identifier' && isPortable(key.name) ? key.name : quoted(keyText(key));
}

/** A typed array takes any number for an index. */
const mayBeIndex = ({ computed, key }: Member): boolean =>
  computed || (key.type !== 'PrivateIdentifier' && /^(?:[\d-]|Infinity$|NaN$)/.test(keyText(key)));

export function memberKey(emitter: Emitter, member: Member, guard: 'definedKey' | 'fieldKey'): string {
  if (!mayBeIndex(member)) return staticKey(member.key);
  emitter.cost.add(SYNTAX_TICKS.definition, BYTES.keyedProperty);
  return `[${helper(guard)}(${member.computed ? expression(emitter, member.key) : staticKey(member.key)})]`;
}

/** Code that belongs to no function gets one, to pay and to count its frame. */
function inOwnFunction(emitter: Emitter, body: AnyNode): string {
  chargeClosure(emitter, { type: 'ArrowFunctionExpression' });
  const shape = { params: [], body, generator: false, async: false, start: body.start } as Shape;
  return `(${emitter.line(body)}${callable(emitter, shape, true)})()`;
}

function runsNoCode(node: AnyNode): boolean {
  if (node.type === 'ArrayExpression') return node.elements.length === 0;
  if (node.type === 'ObjectExpression') return node.properties.length === 0;
  return ['Literal', 'Identifier', 'FunctionExpression', 'ArrowFunctionExpression'].includes(node.type);
}

/** An anonymous class, wrapped so that it takes a field's name from inside the field's own function. */
function namedClass(field: PropertyDefinition, value: AnyNode): AnyNode {
  if (field.computed || !isAnonymous(value)) return value;
  const name = (field.key.type === 'PrivateIdentifier' ? '#' : '') + keyText(field.key);
  const key = { ...value, type: 'Literal', value: name };
  const properties = [{ ...value, type: 'Property', kind: 'init', computed: true, key, value }];
  const object = { ...value, type: 'ObjectExpression', properties };
  return {
    ...value,
    type: 'MemberExpression',
    object,
    property: key,
    computed: true,
    optional: false,
  } as AnyNode;
}

function fieldCode(emitter: Emitter, field: PropertyDefinition, perInstance: Cost): string {
  const key = memberKey(emitter, field, field.static ? 'definedKey' : 'fieldKey');
  const { value } = field;
  const { code, cost } = emitter.measure(() => {
    emitter.cost.add(SYNTAX_TICKS.newProperty, mayBeIndex(field) ? 2 * BYTES.keyedProperty : BYTES.property);
    if (!value) return 'void 0';
    return runsNoCode(value) ? expression(emitter, value) : inOwnFunction(emitter, namedClass(field, value));
  });
  (field.static ? emitter.cost : perInstance).add(cost.ticks, cost.bytes);
  if (field.static || !mayBeIndex(field)) return `${key}=${code};`;
  return `#${internal(`guard${field.start}`)}=${helper('indexedField')}(this);${key}=${code};`;
}

/** The constructor that a derived class has by default, written out so that it is counted. */
function defaultConstructor(emitter: Emitter, { start, end }: Class): string {
  const at = { start, end };
  const rest = { ...at, type: 'Identifier', name: 'rest' };
  const call = {
    ...at,
    type: 'CallExpression',
    callee: { ...at, type: 'Super' },
    arguments: [{ ...at, type: 'SpreadElement', argument: rest }],
  };
  const body = {
    ...at,
    type: 'BlockStatement',
    body: [{ ...at, type: 'ExpressionStatement', expression: call }],
  };
  const shape = {
    ...at,
    params: [{ ...at, type: 'RestElement', argument: rest }],
    body,
    generator: false,
    async: false,
  };
  return methodCode(emitter, 'constructor', 'constructor', shape as unknown as AnyNode);
}

export function classCode(emitter: Emitter, node: Class): string {
  const members = node.body.body;
  emitter.closures++;
  emitter.cost.add(
    SYNTAX_TICKS.class + members.length * SYNTAX_TICKS.definition,
    BYTES.class + members.length * BYTES.keyedProperty,
  );
  if (members.length > JIT_LIMITS.writtenArguments)
    refuse(node, `a class may have at most ${JIT_LIMITS.writtenArguments} members`);
  const name = emitter.ownName(node);
  const heritage = node.superClass ? ` extends ${operand(emitter, node.superClass)}` : '';
  const perInstance = new Cost();
  let hasInstanceParts = false;
  let hasConstructor = false;
  let body = '';
  // The engine holds every method and key in registers until the class is defined.
  emitter.hold(3 * members.length);
  for (const member of members) {
    body += emitter.line(member);
    if (member.type === 'StaticBlock') {
      body += `static{${inOwnFunction(emitter, { ...member, type: 'BlockStatement' })}}`;
      continue;
    }
    if (member.static) body += 'static ';
    else if (member.type === 'PropertyDefinition' || member.key.type === 'PrivateIdentifier')
      hasInstanceParts = true;
    if (member.type === 'PropertyDefinition') body += fieldCode(emitter, member, perInstance);
    else body += methodCode(emitter, member.kind, memberKey(emitter, member, 'definedKey'), member.value);
    hasConstructor ||= member.type === 'MethodDefinition' && member.kind === 'constructor';
  }
  emitter.hold(-3 * members.length);
  if (node.superClass && !hasConstructor) body += defaultConstructor(emitter, node);

  let head = node.superClass ? `static{${helper('linkClass')}(this)}` : '';
  if (members.length > FEW_METHODS) head += `static{${helper('hideKeys')}(${members.length})}`;
  if (hasInstanceParts)
    head += `#${internal('fields')}=${helper('fields')}(this,${perInstance.ticks},${perInstance.bytes});`;
  return `class ${name}${heritage}{${head}${body}}`;
}
