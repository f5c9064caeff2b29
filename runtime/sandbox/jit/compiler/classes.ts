import type { AnyNode, Class, Literal, MethodDefinition, Property, PropertyDefinition } from 'acorn';
import type { Helper } from '../helper-names.ts';
import { JIT_LIMITS } from '../limits.ts';
import { BYTES, HIDDEN_TICKS, SYNTAX_TICKS } from '../prices.ts';
import { Cost, type Emitter } from './emitter.ts';
import { expression, fieldValue, operand } from './expressions.ts';
import { BRANDING_CONSTRUCTOR, callable, chargeClosure, methodCode, type Shape } from './functions.ts';
import { isAnonymous } from './kinds.ts';
import { helper, internal, isPortable, privateName, quoted } from './names.ts';
import { refuse } from './refusal.ts';

type Member = Property | MethodDefinition | PropertyDefinition;

/** Classes with more methods than this tell the realm, since listing keys has to pass over them. */
const FEW_METHODS = 32;
/** The engine copies a class's shape for each field that it adds, until there are about this many. */
const MOST_SHAPED_MEMBERS = 1024;

export function keyText(key: AnyNode): string {
  return key.type === 'Literal' ? String((key as Literal).value) : (key as { name: string }).name;
}

/** A key that is not computed. */
export function staticKey(key: AnyNode): string {
  if (key.type === 'PrivateIdentifier') return privateName(key.name);
  return key.type === 'Identifier' && isPortable(key.name) ? key.name : quoted(keyText(key));
}

/** A typed array takes any number for an index. */
export const mayBeIndex = ({ computed, key }: Member): boolean =>
  computed || (key.type !== 'PrivateIdentifier' && /^(?:[\d-]|Infinity$|NaN$)/.test(keyText(key)));

function guardOf(member: Member): Helper {
  if (member.type === 'PropertyDefinition') return member.static ? 'definedKey' : 'fieldKey';
  return member.kind === 'get' || member.kind === 'set' ? 'accessorKey' : 'definedKey';
}

/** The code of a key that may be an index, converted and paid for. `filling` names the count of a literal's indices. */
export function guardedKey(emitter: Emitter, member: Member, filling?: string): string {
  emitter.cost.add(SYNTAX_TICKS.definition, BYTES.keyedProperty);
  const key = member.computed ? expression(emitter, member.key) : staticKey(member.key);
  return `${helper(guardOf(member))}(${key}${filling ? `,${filling}` : ''})`;
}

export function memberKey(emitter: Emitter, member: Member, filling?: string): string {
  return mayBeIndex(member) ? `[${guardedKey(emitter, member, filling)}]` : staticKey(member.key);
}

/** Code that belongs to no function gets one, to pay and to count its frame. */
function inOwnFunction(emitter: Emitter, body: AnyNode): string {
  chargeClosure(emitter, { type: 'ArrowFunctionExpression' });
  const shape = {
    params: [],
    body,
    generator: false,
    async: false,
    start: body.start,
    end: body.end,
  } as Shape;
  return `(${emitter.line(body)}${callable(emitter, shape, 'arrow')})()`;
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
  const key = memberKey(emitter, field);
  const { value } = field;
  const { code, cost } = emitter.measure(() => {
    emitter.cost.add(SYNTAX_TICKS.newProperty, mayBeIndex(field) ? 2 * BYTES.keyedProperty : BYTES.property);
    if (!value) return 'void 0';
    const code = runsNoCode(value)
      ? expression(emitter, value)
      : inOwnFunction(emitter, namedClass(field, value));
    // A computed key is not at hand when its field is defined, so its place in the source stands for it.
    return fieldValue(code, quoted(field.computed ? `${field.start}` : keyText(field.key)), value);
  });
  (field.static ? emitter.cost : perInstance).add(cost.ticks, cost.bytes);
  if (field.static || !mayBeIndex(field)) return `${key}=${code};`;
  return `#${internal(`guard${field.start}`)}=${helper('indexedField')}(this);${key}=${code};`;
}

/** The constructor that a derived class has by default, written out so that it is counted. */
function defaultConstructor(emitter: Emitter, { start, end }: Class, kind: string): string {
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
  return methodCode(emitter, kind, 'constructor', shape as unknown as AnyNode);
}

const isPrivate = (member: Member): boolean => member.key.type === 'PrivateIdentifier';

/** What runs before a class's own members, to tell the realm of them. */
function classHead(
  node: Class,
  members: readonly (MethodDefinition | PropertyDefinition)[],
  perInstance: Cost,
): string {
  const own = members.filter((member) => !member.static);
  const fields = own.filter(({ type }) => type === 'PropertyDefinition').length;
  const hasInstanceParts = fields > 0 || own.some(isPrivate);
  const privateKeys = members.filter(isPrivate).length + (hasInstanceParts ? 1 : 0);
  let head = node.superClass ? `static{${helper('linkClass')}(this,${privateKeys})}` : '';
  if (members.length > FEW_METHODS) head += `static{${helper('hideKeys')}(${members.length},${privateKeys})}`;
  if (!hasInstanceParts) return head;
  const guard = helper(node.superClass ? 'laterFields' : 'fields');
  return `${head}#${internal('fields')}=${guard}(this,${perInstance.ticks},${perInstance.bytes},${fields + 1});`;
}

function classBody(emitter: Emitter, node: Class): string {
  const members = node.body.body.filter((member) => member.type !== 'StaticBlock');
  const hasBrand = members.some(
    (each) => each.type === 'MethodDefinition' && !each.static && isPrivate(each),
  );
  const constructorKind = node.superClass && hasBrand ? BRANDING_CONSTRUCTOR : 'constructor';
  const shaped = Math.min(members.length, MOST_SHAPED_MEMBERS);
  const perInstance = new Cost();
  let hasConstructor = false;
  let body = '';
  for (const member of node.body.body) {
    body += emitter.line(member);
    if (member.type === 'StaticBlock') {
      body += `static{${inOwnFunction(emitter, { ...member, type: 'BlockStatement' })}}`;
      continue;
    }
    if (member.static) body += 'static ';
    if (member.type === 'PropertyDefinition') {
      emitter.cost.add(member.static ? shaped * HIDDEN_TICKS.classKey : shaped);
      body += fieldCode(emitter, member, perInstance);
    } else {
      const kind = member.kind === 'constructor' ? constructorKind : member.kind;
      hasConstructor ||= member.kind === 'constructor';
      body += methodCode(emitter, kind, memberKey(emitter, member), member.value);
    }
  }
  if (node.superClass && !hasConstructor) body += defaultConstructor(emitter, node, constructorKind);
  return classHead(node, members, perInstance) + body;
}

export function classCode(emitter: Emitter, node: Class): string {
  const { length } = node.body.body;
  emitter.closures++;
  emitter.cost.add(
    SYNTAX_TICKS.class + length * SYNTAX_TICKS.definition,
    BYTES.class + length * BYTES.keyedProperty,
  );
  if (length > JIT_LIMITS.classMembers)
    refuse(node, `a class may have at most ${JIT_LIMITS.classMembers} members`);
  const name = emitter.ownName(node);
  return emitter.nested(() => {
    const heritage = node.superClass ? ` extends ${operand(emitter, node.superClass)}` : '';
    // The engine holds every method and key in registers until the class is defined.
    return `class ${name}${heritage}{${emitter.holding(3 * length, () => classBody(emitter, node))}}`;
  });
}
