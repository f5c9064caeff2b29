// The state of one compilation: what the code so far costs, and how large the current function's frame is.
import type { Class, Function as FunctionNode, Node } from 'acorn';
import { BYTES, LOAD_TICKS, STACK, SYNTAX_TICKS } from '../prices.ts';
import type { LineIndex } from '../../lines.ts';
import { helper, internal, variable } from './names.ts';
import type { Nesting } from './nesting.ts';

/** A stretch of code that runs at most once for each time it is paid for. */
export class Cost {
  ticks = 0;
  bytes = 0;
  /** Reads by index, calls and lookups, which bear the meter's surcharge. */
  reads = 0;

  add(ticks: number, bytes = 0): void {
    this.ticks += ticks;
    this.bytes += bytes;
  }

  addRead(ticks: number): void {
    this.ticks += ticks;
    this.reads++;
  }

  include({ ticks, bytes, reads }: Cost): void {
    this.add(ticks, bytes);
    this.reads += reads;
  }

  /** An expression. */
  get price(): string {
    if (this.reads === 0) return `${this.ticks}`;
    return `${this.ticks}+${this.reads === 1 ? '' : `${this.reads}*`}${helper('meter')}.surcharge`;
  }

  get allocation(): string {
    return this.bytes === 0 ? '' : `${helper('allocate')}(${this.bytes});`;
  }

  get statement(): string {
    return `if((${helper('meter')}.fuel-=${this.price})<0)${helper('refuel')}();${this.allocation}`;
  }
}

/** A branch this cheap is paid for with the code around it. */
const LIGHT_TICKS = 24;
/** The engine walks to a variable through the scopes in between. This many are free, and four more cost three ticks. */
const NEAR_SCOPES = 5;
/** What the engine may hold in registers for each level of an expression or a statement. */
const REGISTERS_PER_LEVEL = 4;
/** A function's variables beyond this many are moved out of registers, at least so many at a time. */
const REGISTER_VARIABLES = 2048;
const CAPTURED_VARIABLES = 256;

export class Frame {
  readonly isGenerator: boolean;
  /** The frame that `this` and `arguments` belong to. */
  readonly owner: Frame;
  /** Every name that the function declares, in order. */
  readonly declared: string[] = [];
  /** Those that it declares with `var`. */
  readonly hoisted = new Set<string>();
  /** Where those start in `declared` that may yet be moved out of registers. */
  uncaptured = REGISTER_VARIABLES;
  temporaries = 0;
  mostTemporaries = 0;
  /** Temporaries that are never reused. */
  readonly kept: string[] = [];
  registers = 0;
  mostRegisters = 0;
  /** How many statements so far may jump away. */
  jumps = 0;
  /** The `finally` blocks and iterators that a throw would pass from here, and from anywhere in the function. */
  handlers = 0;
  mostHandlers = 0;
  /** How much of its code belongs to the functions in it. */
  innerLength = 0;
  /** Whether `new` can call it. */
  isConstructible = false;
  nodeTicks: number = SYNTAX_TICKS.node;
  storesToThis = 0;
  usesArguments = false;
  usesLevel = false;
  usesResult = false;
  /** Set inside a statement that runs more code after a `return`. */
  deferred: { hasReturn: boolean } | undefined;

  constructor(isGenerator: boolean, owner?: Frame) {
    this.isGenerator = isGenerator;
    this.owner = owner ?? this;
  }

  get variables(): string[] {
    const names = Array.from({ length: this.mostTemporaries }, (_, index) => internal(`t${index}`));
    return names.concat(this.kept, this.usesResult ? [internal('result')] : []);
  }

  /** An upper bound on the engine's registers. */
  get size(): number {
    return this.declared.length + this.mostTemporaries + this.kept.length + this.mostRegisters;
  }

  get bytes(): number {
    return STACK.frame + this.size * STACK.register;
  }
}

export class Emitter {
  frame = new Frame(false);
  cost = new Cost();
  /** Every variable that is mentioned, in order. */
  readonly mentioned: string[] = [];
  /** The variables that hold an instance's template objects. */
  readonly templates: string[] = [];
  closures = 0;
  /** How many times variables have been moved out of registers, and the length of the code that does so. */
  captures = 0;
  capturingLength = 0;
  /** At least those of the largest bigint literal. */
  bigintBits = 0;
  generatorFrameBytes = 0;
  generatorUnwindTicks = 0;
  /** What compiling the code takes the engine beyond the price of its size. */
  loadTicks = 0;
  /** How many functions lie around the code that is being emitted. */
  functions = 0;
  readonly #lines: LineIndex;
  readonly #nesting: Nesting;
  #line = 0;
  #depth = 0;
  #scopes = 0;
  #serial = 0;

  constructor(lines: LineIndex, nesting: Nesting) {
    this.#nesting = nesting;
    this.#lines = lines;
  }

  /** Goes one level down the syntax tree. */
  descend(node: Node): void {
    this.#nesting.reach(++this.#depth, node.start);
    this.cost.ticks += this.frame.nodeTicks;
    this.hold(REGISTERS_PER_LEVEL);
  }

  ascend(): void {
    this.#depth--;
    this.hold(-REGISTERS_PER_LEVEL);
  }

  hold(registers: number): void {
    const { frame } = this;
    frame.registers += registers;
    frame.mostRegisters = Math.max(frame.mostRegisters, frame.registers);
  }

  holding<Result>(registers: number, emit: () => Result): Result {
    this.hold(registers);
    const result = emit();
    this.hold(-registers);
    return result;
  }

  /** Free again when the current expression ends. Take it before emitting code that runs while it is live. */
  temporary(): string {
    const { frame } = this;
    frame.mostTemporaries = Math.max(frame.mostTemporaries, frame.temporaries + 1);
    return internal(`t${frame.temporaries++}`);
  }

  uniqueName(): string {
    return internal(`v${this.#serial++}`);
  }

  keptTemporary(): string {
    const name = this.uniqueName();
    this.frame.kept.push(name);
    return name;
  }

  /** Pays for reaching something that an outer scope may hold. */
  reachOut(): void {
    this.cost.ticks += (3 * Math.max(this.#scopes - NEAR_SCOPES, 0)) >> 2;
  }

  /** Emits code that declares variables of its own, or is a function or a class. */
  nested(emit: () => string): string {
    const isDeep = ++this.#scopes > LOAD_TICKS.shallowScopes;
    const code = emit();
    this.#scopes--;
    if (isDeep) this.loadTicks += code.length * LOAD_TICKS.nestedScope;
    return code;
  }

  /** Emits code that a throw or a jump cannot leave without running more. */
  handled<Result>(registers: number, emit: () => Result): Result {
    const { frame } = this;
    frame.mostHandlers = Math.max(frame.mostHandlers, ++frame.handlers);
    const result = this.holding(registers, emit);
    frame.handlers--;
    return result;
  }

  /** Notes a statement that jumps away. The engine compiles a way on for it in each handler that it passes. */
  jump(): void {
    this.frame.jumps++;
    this.loadTicks += Math.max(this.frame.handlers - LOAD_TICKS.fewHandlers, 0) * LOAD_TICKS.passedHandler;
  }

  mention(name: string): string {
    if (name === 'arguments') this.frame.owner.usesArguments = true;
    this.reachOut();
    const printed = variable(name);
    this.mentioned.push(printed);
    return printed;
  }

  declare(name: string): string {
    const printed = this.mention(name);
    this.frame.declared.push(printed);
    return printed;
  }

  /** The name of a function or class. That of an expression is no variable of the code around it. */
  ownName({ id, type }: FunctionNode | Class): string {
    if (!id) return '';
    return type.endsWith('Declaration') ? this.declare(id.name) : this.mention(id.name);
  }

  /** Emits code that is paid for apart from what surrounds it. */
  measure(emit: () => string): { code: string; cost: Cost } {
    const outer = this.cost;
    const cost = (this.cost = new Cost());
    const code = emit();
    this.cost = outer;
    return { code, cost };
  }

  #isAbsorbed(cost: Cost): boolean {
    const isLight = cost.ticks <= LIGHT_TICKS && cost.bytes === 0;
    if (isLight) this.cost.include(cost);
    return isLight;
  }

  /** Statements that may not run. */
  branch(emit: () => string): string {
    const { code, cost } = this.measure(emit);
    return this.#isAbsorbed(cost) ? code : cost.statement + code;
  }

  /** An operand that may not be evaluated. */
  branchOperand(emit: () => string): string {
    const { code, cost } = this.measure(emit);
    if (this.#isAbsorbed(cost)) return code;
    const allocation = cost.bytes === 0 ? '' : `${helper('allocate')}(${cost.bytes}),`;
    return `(${helper('charge')}(${cost.price}),${allocation}${code})`;
  }

  /** A scope's variables are cleared when it is entered, and move to the heap if a closure is made in it. */
  scope(emit: () => string): string {
    const { closures, captures, cost } = this;
    const before = this.frame.declared.length;
    const code = emit();
    const count = this.frame.declared.length - before;
    cost.add(count >> 2, this.closures > closures ? count * BYTES.variable : 0);
    if (this.captures > captures) cost.add(count * SYNTAX_TICKS.capturedVariable);
    return code;
  }

  /**
   * The engine's optimisers take memory by a function's registers times its length, outside any limit. A variable that a
   * closure mentions has no register, even if that closure is never made. Gives a statement, or nothing.
   */
  captureSurplus(): string {
    const { frame } = this;
    if (frame.declared.length - frame.uncaptured < CAPTURED_VARIABLES) return '';
    const code = `if(0)()=>[${frame.declared.slice(frame.uncaptured).join()}];`;
    frame.uncaptured = frame.declared.length;
    this.captures++;
    this.capturingLength += code.length;
    return code;
  }

  /** Starts a line of output that stands for the node's line of the source. */
  line(node: Node, isAlways = true): string {
    const line = this.#lines.lineOf(node.start);
    if (!isAlways && line === this.#line) return '';
    this.#line = line;
    return `\n/*${line}*/`;
  }
}
