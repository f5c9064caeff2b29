import type {
  AnyNode,
  CatchClause,
  ForInStatement,
  ForOfStatement,
  ForStatement,
  SwitchStatement,
  TryStatement,
  VariableDeclaration,
} from 'acorn';
import { BYTES, SYNTAX_TICKS } from '../prices.ts';
import { classCode } from './classes.ts';
import type { Emitter } from './emitter.ts';
import { expression, unnamed } from './expressions.ts';
import { chargeClosure, declaredFunction, ENTERED, LEVEL, returned } from './functions.ts';
import { comparisonTicks } from './kinds.ts';
import { helper, internal, joined, variable } from './names.ts';
import { isCheapToCompare } from './operators.ts';
import { ITERATOR_REGISTERS, pattern, type GuardedPattern } from './patterns.ts';
import { refuse } from './refusal.ts';

const RESULT = internal('result');
const ERROR = internal('error');
const RETURNING = internal('returning');
const PASSING = internal('passing');

/** Functions are made when their scope is entered, wherever they stand in it. */
function hoist(emitter: Emitter, nodes: readonly AnyNode[]): void {
  for (const node of nodes) if (node.type === 'FunctionDeclaration') chargeClosure(emitter, node);
}

/** What follows a statement that may jump away is paid for apart. */
function sequence(emitter: Emitter, nodes: readonly AnyNode[]): string {
  let index = 0;
  const untilJump = (): string => {
    const { jumps } = emitter.frame;
    let code = '';
    while (index < nodes.length && emitter.frame.jumps === jumps)
      code += statement(emitter, nodes[index++] as AnyNode);
    return code;
  };
  let code = untilJump();
  while (index < nodes.length) code += emitter.branch(untilJump);
  return code + emitter.captureSurplus();
}

export function statements(emitter: Emitter, nodes: readonly AnyNode[]): string {
  hoist(emitter, nodes);
  return sequence(emitter, nodes);
}

function isLexical(node: AnyNode | null | undefined): boolean {
  if (node?.type === 'VariableDeclaration') return node.kind !== 'var';
  return node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration';
}

/** Emits code that is a scope of the engine's if one of these nodes declares something in it. */
function scopeOf(
  emitter: Emitter,
  nodes: readonly (AnyNode | null | undefined)[],
  emit: () => string,
): string {
  return nodes.some(isLexical) ? emitter.nested(emit) : emit();
}

function declaredPattern(emitter: Emitter, node: AnyNode, kind: string): GuardedPattern {
  const { declared, hoisted } = emitter.frame;
  const before = declared.length;
  const result = pattern(emitter, node, true);
  if (kind === 'var') for (const name of declared.slice(before)) hoisted.add(name);
  return result;
}

function declaration(emitter: Emitter, { kind, declarations }: VariableDeclaration): string {
  const declarators = declarations.map(({ id, init }) => {
    const { target, guard } = declaredPattern(emitter, id, kind);
    return init ? `${target}=${guard(expression(emitter, init))}` : target;
  });
  return `${kind} ${joined(declarators)}`;
}

/** Emits a loop's repeated parts, and returns what pays for one pass. */
function repeated(emitter: Emitter, emit: () => void): string {
  const { cost } = emitter.measure(() => emitter.scope(() => (emit(), '')));
  cost.add(SYNTAX_TICKS.loop);
  return cost.statement;
}

/** The test runs once more than the body does. */
function loopTest(emitter: Emitter, node: AnyNode, outer: Emitter['cost']): string {
  const { code, cost } = emitter.measure(() => expression(emitter, node));
  outer.include(cost);
  emitter.cost.include(cost);
  return code;
}

function countedLoop(
  emitter: Emitter,
  node: Pick<ForStatement, 'init' | 'test' | 'update' | 'body'>,
  isTestLast = false,
): string {
  const { init, test, update } = node;
  const outer = emitter.cost;
  const { closures, captures } = emitter;
  const declaredBefore = emitter.frame.declared.length;
  const start = emitter.scope(() =>
    !init
      ? ''
      : init.type === 'VariableDeclaration'
        ? declaration(emitter, init)
        : `(${expression(emitter, init)})`,
  );
  const copied = emitter.frame.declared.length - declaredBefore;
  let condition = '';
  let step = '';
  let body = '';
  const payment = repeated(emitter, () => {
    if (test) condition = loopTest(emitter, test, outer);
    if (update) step = expression(emitter, update);
    body = statement(emitter, node.body);
    // Each pass has its own copy of the head's variables.
    if (emitter.closures > closures) emitter.cost.add(copied, copied * BYTES.variable);
    if (emitter.captures > captures) emitter.cost.add(copied * SYNTAX_TICKS.capturedVariable);
  });
  return isTestLast
    ? `do{${payment}${body}}while(${condition});`
    : `for(${start};${condition};${step}){${payment}${body}}`;
}

/** `labels` is the code of those that it has. */
function eachLoop(emitter: Emitter, node: ForInStatement | ForOfStatement, labels: string): string {
  if (node.type === 'ForOfStatement' && node.await) refuse(node, 'for await is not available; use for…of');
  const { left } = node;
  const isDeclaration = left.type === 'VariableDeclaration';
  const assigned = isDeclaration ? (left.declarations[0]?.id as AnyNode) : left;
  const { declared } = emitter.frame;
  const mentionedBefore = emitter.mentioned.length;
  const subject = expression(emitter, node.right);
  const isMoved = assigned.type !== 'Identifier';
  const inSubject = new Set(isMoved && isLexical(left) ? emitter.mentioned.slice(mentionedBefore) : []);
  emitter.cost.addRead(SYNTAX_TICKS.iterate);
  let shadowed: string[] = [];
  let head = '';
  let body = '';
  const payment = repeated(emitter, () => {
    emitter.cost.add(SYNTAX_TICKS.item);
    const before = declared.length;
    const { target, guard } = isDeclaration
      ? declaredPattern(emitter, assigned, left.kind)
      : pattern(emitter, assigned, false);
    shadowed = declared.slice(before).filter((name) => inSubject.has(name));
    const kind = isDeclaration ? `${left.kind} ` : '';
    const item = internal('item');
    head = isMoved ? `const ${item}` : isDeclaration ? kind + target : `(${target})`;
    if (isMoved) body = isDeclaration ? `${kind}${target}=${guard(item)};` : `(${target}=${guard(item)});`;
    body += emitter.handled(ITERATOR_REGISTERS, () => statement(emitter, node.body));
  });
  const source = node.type === 'ForOfStatement' ? `of ${helper('iterate')}` : `in ${helper('enumerable')}`;
  const loop = `${labels}for(${head} ${source}(${subject})){${payment}${body}}`;
  if (shadowed.length === 0) return loop;
  // A pattern is moved into the body, but the subject must still find its names declared and never initialised.
  const label = emitter.uniqueName();
  return `${label}:{${loop}break ${label};let ${joined(shadowed)}}`;
}

function switchStatement(emitter: Emitter, { discriminant, cases }: SwitchStatement): string {
  const isCheap = cases.every(({ test }) => !test || isCheapToCompare(test));
  const value = isCheap ? undefined : emitter.keptTemporary();
  const subject =
    value === undefined ? expression(emitter, discriminant) : `${value}=${unnamed(emitter, discriminant)}`;
  const clauses = emitter.scope(() => {
    let code = '';
    for (const { test, consequent } of cases) {
      const tested = test && expression(emitter, test);
      if (test) emitter.cost.add(SYNTAX_TICKS.case + (isCheap ? comparisonTicks(test) : SYNTAX_TICKS.call));
      code += !tested
        ? 'default:'
        : value === undefined
          ? `case ${tested}:`
          : `case ${helper('against')}(${value},${tested}):`;
      hoist(emitter, consequent);
      const clause = emitter.measure(() => sequence(emitter, consequent));
      if (consequent.length > 0) code += clause.cost.statement + clause.code;
    }
    return code;
  });
  return `switch(${subject}){${clauses}}`;
}

/** Code that passes what was thrown through the realm, which also puts the stack's count right. */
function caught(emitter: Emitter, name: string): string {
  emitter.frame.usesLevel = true;
  return `${helper('caught')}(${name},${emitter.frame.isGenerator ? `${helper('meter')}.resumedAt` : LEVEL})`;
}

function catchClause(emitter: Emitter, { param, body }: CatchClause): string {
  let name = ERROR;
  const { code, cost } = emitter.measure(() =>
    emitter.scope(() => {
      if (!param) return statement(emitter, body);
      const { target, guard } = pattern(emitter, param, true);
      if (param.type === 'Identifier') name = target;
      return (name === ERROR ? `let ${target}=${guard(ERROR)};` : '') + statement(emitter, body);
    }),
  );
  return `catch(${name}){${name}=${caught(emitter, name)};${cost.statement}${code}}`;
}

function tryStatement(emitter: Emitter, { block, handler, finalizer }: TryStatement): string {
  const attempt = (): string => {
    const guarded = statement(emitter, block);
    return handler ? `try${guarded}${emitter.nested(() => catchClause(emitter, handler))}` : guarded;
  };
  if (!finalizer) return attempt();
  const code = emitter.handled(0, attempt);
  const last = emitter.measure(() => statement(emitter, finalizer));
  // A `return` in here that is itself abandoned must not replace the pending one.
  const kept = internal('kept');
  const body = emitter.frame.deferred?.hasReturn
    ? `const ${kept}=${RESULT};${last.code}${RESULT}=${kept};`
    : last.code;
  // The `catch` sees what a `finally` might swallow, and the payment throws again if the call has stopped.
  return `try{${code}}catch(${ERROR}){throw ${caught(emitter, ERROR)}}finally{${last.cost.statement}${body}}`;
}

/** A `finally` or an iterator's `return` runs after a `return`, so the frame stays counted until they have. */
function deferringReturns(emitter: Emitter, emit: () => string): string {
  const { frame } = emitter;
  if (frame.isGenerator || frame.deferred !== undefined) return emit();
  const deferred = (frame.deferred = { hasReturn: false });
  const code = emit();
  frame.deferred = undefined;
  if (!deferred.hasReturn) return code;
  return `${PASSING}:{${RETURNING}:{${code}break ${PASSING}}return ${helper('leave')}(${ENTERED},${RESULT})}`;
}

function returnStatement(emitter: Emitter, argument: AnyNode | null | undefined): string {
  const { frame } = emitter;
  const value = argument ? returned(emitter, argument, unnamed(emitter, argument)) : 'void 0';
  if (frame.isGenerator) return `return(${value});`;
  if (frame.deferred === undefined) return `return ${helper('leave')}(${ENTERED},${value});`;
  frame.deferred.hasReturn = frame.usesResult = true;
  return `{${RESULT}=${value};break ${RETURNING}}`;
}

/** The statements that a label has to stay next to. */
function labelled(emitter: Emitter, node: AnyNode, labels: string): string {
  switch (node.type) {
    case 'LabeledStatement':
      return deferringReturns(emitter, () =>
        statement(emitter, node.body, `${labels}${variable(node.label.name)}:`),
      );
    case 'ForInStatement':
      return scopeOf(emitter, [node.left], () => eachLoop(emitter, node, labels));
    case 'ForOfStatement':
      return deferringReturns(emitter, () =>
        scopeOf(emitter, [node.left], () => eachLoop(emitter, node, labels)),
      );
    default:
      return labels + dispatch(emitter, node);
  }
}

function dispatch(emitter: Emitter, node: AnyNode): string {
  const arm = (body: AnyNode): string => `{${emitter.branch(() => statement(emitter, body))}}`;
  switch (node.type) {
    case 'ExpressionStatement':
      return `(${expression(emitter, node.expression)});`;
    case 'VariableDeclaration':
      return `${declaration(emitter, node)};`;
    case 'FunctionDeclaration':
      return declaredFunction(emitter, node);
    case 'ClassDeclaration':
      return classCode(emitter, node);
    case 'BlockStatement':
      return scopeOf(emitter, node.body, () => `{${emitter.scope(() => statements(emitter, node.body))}}`);
    case 'IfStatement':
      return `if(${expression(emitter, node.test)})${arm(node.consequent)}${node.alternate ? `else${arm(node.alternate)}` : ''}`;
    case 'ForStatement':
      return scopeOf(emitter, [node.init], () => countedLoop(emitter, node));
    case 'WhileStatement':
      return countedLoop(emitter, node);
    case 'DoWhileStatement':
      return countedLoop(emitter, node, true);
    case 'SwitchStatement':
      return scopeOf(
        emitter,
        node.cases.flatMap(({ consequent }) => consequent),
        () => switchStatement(emitter, node),
      );
    case 'TryStatement':
      return emitter.holding(8, () =>
        node.finalizer
          ? deferringReturns(emitter, () => tryStatement(emitter, node))
          : tryStatement(emitter, node),
      );
    case 'ReturnStatement':
      emitter.jump();
      return returnStatement(emitter, node.argument);
    case 'ThrowStatement':
      emitter.frame.jumps++;
      return `throw(${expression(emitter, node.argument)});`;
    case 'BreakStatement':
    case 'ContinueStatement':
      emitter.jump();
      return `${node.type === 'BreakStatement' ? 'break' : 'continue'}${node.label ? ` ${variable(node.label.name)}` : ''};`;
    case 'EmptyStatement':
    case 'DebuggerStatement':
      return ';';
    default:
      return refuse(node, `${node.type} is not supported`);
  }
}

function statement(emitter: Emitter, node: AnyNode, labels = ''): string {
  emitter.descend(node);
  const code = (node.type === 'BlockStatement' ? '' : emitter.line(node)) + labelled(emitter, node, labels);
  emitter.ascend();
  return code;
}
