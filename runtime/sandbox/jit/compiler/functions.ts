// Functions. Each pays and counts its frame before it does anything else, and parameters that could run code
// are moved behind that point.
import type { AnyNode, Function as FunctionNode, Pattern } from 'acorn';
import { JIT_LIMITS } from '../limits.ts';
import { BYTES, LOAD_TICKS, STACK, SYNTAX_TICKS } from '../prices.ts';
import { Cost, Frame, type Emitter } from './emitter.ts';
import { expression, namedAs } from './expressions.ts';
import { isArithmetic, isConstant, mayBeOldObject } from './kinds.ts';
import { helper, internal, joined } from './names.ts';
import { binding, pattern } from './patterns.ts';
import { refuse } from './refusal.ts';
import { statements } from './statements.ts';

/** The stack's count before the function's frame, and with it. */
export const ENTERED = internal('entered');
export const LEVEL = internal('level');

/** Functions of arithmetic alone, up to this size, do not count their frames. */
const SMALL_FRAME = 96;
/** The engine gives an instance room for about this many more properties than it is paid for with. */
const FREE_FIELDS = 8;
/** The price of a throw covers a function with this much code of its own. Beyond it, three characters cost a tick. */
const SMALL_CODE = 1500;
/** A function with more source than this may never be optimised. */
const OPTIMISED_SOURCE = 16 * 1024;

/** The kind of the constructor of a class that extends another and has private methods. */
export const BRANDING_CONSTRUCTOR = 'branding constructor';
const CONSTRUCTIBLE = new Set(['function', 'constructor', BRANDING_CONSTRUCTOR]);

export type Shape = Pick<FunctionNode, 'params' | 'body' | 'generator' | 'async' | 'start' | 'end'>;

interface Parameters {
  readonly formal: string[];
  /** Targets with their values, for the parameters that were moved. */
  readonly moved: [string, string][];
  /** The name of a rest parameter that stayed. */
  rest?: string;
}

function staysInPlace(node: Pattern, isGenerator: boolean): boolean {
  if (node.type === 'RestElement') return !isGenerator && node.argument.type === 'Identifier';
  if (node.type === 'AssignmentPattern') return node.left.type === 'Identifier' && isConstant(node.right);
  return node.type === 'Identifier';
}

function parametersInPlace(emitter: Emitter, params: readonly Pattern[]): Parameters {
  const result: Parameters = { formal: [], moved: [] };
  for (const node of params) {
    const inner =
      node.type === 'RestElement' ? node.argument : node.type === 'AssignmentPattern' ? node.left : node;
    const name = pattern(emitter, inner, true).target;
    if (node.type === 'RestElement') result.rest = name;
    if (node.type === 'AssignmentPattern') {
      emitter.cost.add(2 * SYNTAX_TICKS.node);
      result.formal.push(`${name}=${expression(emitter, node.right)}`);
    } else result.formal.push(node.type === 'RestElement' ? `...${name}` : name);
  }
  return result;
}

function movedParameters(emitter: Emitter, params: readonly Pattern[]): Parameters {
  const result: Parameters = { formal: [], moved: [] };
  emitter.hold(params.length);
  params.forEach((node, index) => {
    let value = internal(`p${index}`);
    let inner = node;
    if (node.type === 'AssignmentPattern') {
      // The default keeps the function's `length` as it was.
      result.formal.push(`${value}=void 0`);
      inner = node.left;
      const fallback = expression(emitter, node.right);
      value = `${value}===void 0?${inner.type === 'Identifier' ? namedAs(inner.name, node.right, fallback) : fallback}:${value}`;
    } else if (node.type !== 'RestElement') {
      result.formal.push(value);
    } else if (emitter.frame.isGenerator) {
      inner = node.argument;
      // First, since a default may change `arguments`.
      result.moved.unshift([value, `${helper('restOf')}(arguments,${index})`]);
    } else {
      inner = node.argument;
      result.formal.push(`...${value}`);
      result.rest = value;
    }
    const { target, guard } = pattern(emitter, inner, true);
    result.moved.push([target, guard(value)]);
  });
  return result;
}

function bodyOf({ body }: Shape): readonly AnyNode[] {
  return body.type === 'BlockStatement'
    ? body.body
    : [{ ...body, type: 'ReturnStatement', argument: body } as AnyNode];
}

/** The expression of a function that only returns some arithmetic on its variables. */
function arithmeticOf(shape: Shape): AnyNode | undefined {
  const [only, ...others] = bodyOf(shape);
  if (shape.generator || others.length > 0 || only?.type !== 'ReturnStatement' || !only.argument)
    return undefined;
  return shape.params.every(({ type }) => type === 'Identifier') && isArithmetic(only.argument)
    ? only.argument
    : undefined;
}

/** A generator's body does not start when it is called, so its entry goes in a last, made-up parameter. */
function generatorCode(
  frame: Frame,
  { formal, moved }: Parameters,
  cost: Cost,
  body: string,
  unwindTicks: number,
): string {
  const steps = frame.variables.map((name) => binding(name, 'void 0'));
  const run = (code: string): number => steps.push(binding(internal(`s${steps.length}`), code));
  steps.push(binding(ENTERED, `${helper('enter')}(${cost.price}+${SYNTAX_TICKS.generator},${frame.bytes})`));
  if (unwindTicks > 0) run(`${helper('largeFrame')}(${unwindTicks})`);
  run(`${helper('allocate')}(${cost.bytes + 4 * BYTES.object + frame.size * BYTES.variable})`);
  if (frame.usesArguments) run(`${helper('ownArguments')}(arguments)`);
  for (const [target, value] of moved) steps.push(binding(target, value));
  run(`${helper('leave')}(${ENTERED})`);
  return `(${joined([...formal, `...{${joined(steps)}}`])}){${body}}`;
}

function prologue(frame: Frame, { moved, rest }: Parameters, cost: Cost, notes: string): string {
  const level = frame.usesLevel ? [`${LEVEL}=${helper('meter')}.stack`] : [];
  const entry = `${ENTERED}=${helper('enter')}(${cost.price},${frame.bytes})`;
  let code = `var ${joined([entry, ...level].concat(frame.variables))};${cost.allocation}${notes}`;
  if (frame.usesArguments) code += `${helper('ownArguments')}(arguments);`;
  if (rest !== undefined) code += `${helper('gathered')}(${rest});`;
  if (frame.isConstructible && frame.storesToThis > FREE_FIELDS) {
    code += `if(new.target)${helper('allocate')}(${Math.min(frame.storesToThis, 256) * STACK.register});`;
  }
  return moved.length === 0
    ? code
    : `${code}let ${joined(moved.map(([target, value]) => `${target}=${value}`))};`;
}

/** The code of what a function returns. One that `new` can call may return an object for `super()` to mark. */
export function returned(emitter: Emitter, node: AnyNode, code: string): string {
  const isChecked = emitter.frame.isConstructible && mayBeOldObject(node);
  return isChecked ? `${helper('constructed')}(${code},new.target)` : code;
}

/** Emits the body of a function whose parameters, which mention these names, have just been emitted. */
function bodyCode(emitter: Emitter, shape: Shape, mentioned: ReadonlySet<string>): string {
  const { frame } = emitter;
  const bound = frame.declared.length;
  const code = statements(emitter, bodyOf(shape));
  if (shape.generator || !frame.declared.slice(bound).some((name) => mentioned.has(name))) return code;
  // The body declares a name that the parameters use, so it needs a scope of its own. A `var` with a parameter's name
  // starts as a copy of it, and every other parameter stays shared with the closures among them.
  const names = joined(frame.declared.slice(0, bound).filter((name) => frame.hoisted.has(name)));
  emitter.closures++;
  emitter.hold(frame.size + STACK.frame / STACK.register);
  emitter.loadTicks +=
    emitter.functions < LOAD_TICKS.shallowFunctions ? 0 : code.length * LOAD_TICKS.nestedFunction;
  return `return ${helper('leave')}(${ENTERED},((${names})=>{${code}})(${names}));`;
}

/** What a throw takes to find its way through one frame of the function. */
function unwindTicksOf(frame: Frame, { moved }: Parameters, body: string): number {
  const length = moved.reduce((sum, [target, value]) => sum + target.length + value.length, body.length);
  const searched = (length - frame.innerLength) * (1 + frame.mostHandlers);
  return searched > SMALL_CODE ? Math.ceil(searched / 3) : 0;
}

function callableCode(emitter: Emitter, shape: Shape, kind: string): string {
  const { frame, cost } = emitter;
  const arithmetic = arithmeticOf(shape);
  let parameters!: Parameters;
  const body = emitter.scope(() => {
    const mentionedBefore = emitter.mentioned.length;
    const isInPlace = shape.params.every((node) => staysInPlace(node, shape.generator));
    parameters = (isInPlace ? parametersInPlace : movedParameters)(emitter, shape.params);
    if (arithmetic === undefined)
      return bodyCode(emitter, shape, new Set(isInPlace ? [] : emitter.mentioned.slice(mentionedBefore)));
    return emitter.line(arithmetic) + returned(emitter, arithmetic, expression(emitter, arithmetic));
  });
  if (frame.bytes > JIT_LIMITS.frameBytes) refuse(shape, 'the function has too many variables');
  // The engine clears every register on entry.
  cost.add(frame.size >> 3);
  const unwindTicks = unwindTicksOf(frame, parameters, body);

  if (shape.generator) {
    emitter.generatorFrameBytes = Math.max(emitter.generatorFrameBytes, frame.bytes);
    emitter.generatorUnwindTicks = Math.max(emitter.generatorUnwindTicks, unwindTicks);
    return generatorCode(frame, parameters, cost, body, unwindTicks);
  }
  const head = `(${joined(parameters.formal)})${kind === 'arrow' ? '=>' : ''}`;
  const notes =
    (unwindTicks > 0 ? `${helper('largeFrame')}(${unwindTicks});` : '') +
    (kind === BRANDING_CONSTRUCTOR ? `${helper('branding')}(new.target);` : '');
  if (arithmetic === undefined) {
    return `${head}{${prologue(frame, parameters, cost, notes)}${body}${helper('leave')}(${ENTERED})}`;
  }
  if (frame.size > SMALL_FRAME || frame.usesArguments || unwindTicks > 0) {
    return `${head}{${prologue(frame, parameters, cost, notes)}return ${helper('leave')}(${ENTERED},${body})}`;
  }
  const { variables } = frame;
  return `${head}{${variables.length === 0 ? '' : `var ${joined(variables)};`}${cost.statement}return(${body})}`;
}

/** Parameters and body. `kind` is `arrow`, `function`, or that of a method. */
export function callable(emitter: Emitter, shape: Shape, kind: string): string {
  if (shape.async) return `()${kind === 'arrow' ? '=>' : ''}{${helper('asynchronous')}()}`;
  if (shape.params.length > JIT_LIMITS.writtenArguments) {
    refuse(shape, `a function may have at most ${JIT_LIMITS.writtenArguments} parameters`);
  }
  const outer = { frame: emitter.frame, cost: emitter.cost, functions: emitter.functions };
  emitter.frame = new Frame(shape.generator, kind === 'arrow' ? outer.frame.owner : undefined);
  emitter.frame.isConstructible = CONSTRUCTIBLE.has(kind) && !shape.generator;
  if (shape.end - shape.start > OPTIMISED_SOURCE) emitter.frame.nodeTicks = SYNTAX_TICKS.unoptimisedNode;
  emitter.cost = new Cost();
  const isDeep = ++emitter.functions > LOAD_TICKS.shallowFunctions;
  const code = emitter.nested(() => callableCode(emitter, shape, kind));
  Object.assign(emitter, outer);
  emitter.frame.innerLength += code.length;
  if (isDeep) emitter.loadTicks += code.length * LOAD_TICKS.nestedFunction;
  return code;
}

export function chargeClosure(emitter: Emitter, { type }: { readonly type: string }): void {
  emitter.closures++;
  if (type === 'FunctionDeclaration' || type === 'FunctionExpression')
    emitter.cost.add(SYNTAX_TICKS.constructible, BYTES.constructible);
  else emitter.cost.add(SYNTAX_TICKS.closure, BYTES.closure);
}

const star = ({ generator, async }: Shape): string => (generator && !async ? '*' : '');

export function declaredFunction(emitter: Emitter, node: FunctionNode): string {
  const name = emitter.ownName(node);
  return `${emitter.line(node)}function${star(node)} ${name}${callable(emitter, node, 'function')}`;
}

export function functionCode(emitter: Emitter, node: FunctionNode): string {
  chargeClosure(emitter, node);
  return node.type === 'ArrowFunctionExpression'
    ? emitter.line(node) + callable(emitter, node, 'arrow')
    : declaredFunction(emitter, node);
}

/** `kind` is a property's or a method definition's. */
export function methodCode(emitter: Emitter, kind: string, key: string, node: AnyNode): string {
  const shape = node as Shape;
  // A generator method has a prototype object, as a constructor has.
  chargeClosure(emitter, { type: shape.generator ? 'FunctionExpression' : 'Method' });
  const prefix = kind === 'get' || kind === 'set' ? `${kind} ` : star(shape);
  return emitter.line(node) + prefix + key + callable(emitter, shape, kind);
}
