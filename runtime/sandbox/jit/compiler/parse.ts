// acorn, made safe for hostile input: it takes linear time, and its depth is counted and never left to the stack.
import { Parser, tokTypes, type Node, type Program } from 'acorn';
import { JIT_LIMITS } from '../limits.ts';
import { Nesting } from './nesting.ts';
import { Refusal } from './refusal.ts';

/** Every cycle in acorn's recursion passes through one of these. */
const RECURSIVE = [
  'parseStatement',
  'parseMaybeAssign',
  'parseMaybeUnary',
  'parseExprOp',
  'parseBindingAtom',
  'parseNew',
  'parseClass',
];
/** The emitter counts a level for at least every third node on the way down. */
const NODES_PER_LEVEL = 3;
const MAX_NUMBER_LENGTH = JIT_LIMITS.bigintBits / 4;
const LONG_NUMBER = new RegExp(`[0-9a-fA-FxXoO_]{${MAX_NUMBER_LENGTH + 1}}`, 'y');

/** The parts of acorn's parser that its types leave out. */
interface Internals {
  readonly input: string;
  readonly start: number;
  readonly scopeStack: Scope[];
  readonly nesting: Nesting;
  pos: number;
  depth: number;
  /** How many have been entered. acorn's constructor enters the first. */
  scopes?: number;
  currentVarScope(): Scope;
  readWord1(): string;
  finishToken(type: unknown, value: unknown): void;
}

interface Scope {
  var: Variables;
  lexical: Names;
  functions: Names;
}

type Method = (this: Internals, ...parameters: unknown[]) => unknown;

/** Stands in for the arrays in which acorn searches for each new declaration. */
class Names {
  0: string | undefined;
  readonly #names = new Set<string>();

  push(name: string): void {
    this[0] ??= name;
    this.#names.add(name);
  }

  indexOf(name: string): number {
    return this.#names.has(name) ? 0 : -1;
  }
}

/** The `var`s in a scope. acorn would add each to every scope up to its function's, so those share one table. */
class Variables {
  /** For each name, how many scopes had been entered when it was last declared. */
  readonly declared: Map<string, number>;
  readonly #parser: Internals;
  readonly #entered: number;

  constructor(parser: Internals, declared = new Map<string, number>()) {
    this.declared = declared;
    this.#parser = parser;
    this.#entered = parser.scopes = (parser.scopes ?? 0) + 1;
  }

  push(name: string): void {
    this.declared.set(name, this.#parser.scopes as number);
  }

  indexOf(name: string): number {
    return (this.declared.get(name) ?? 0) >= this.#entered ? 0 : -1;
  }
}

class CountingParser extends Parser {
  readonly nesting: Nesting;
  depth = 0;

  constructor(source: string, nesting: Nesting) {
    super({ ecmaVersion: 2024, sourceType: 'module' }, source);
    this.nesting = nesting;
  }
}

const methods = CountingParser.prototype as unknown as Record<string, Method>;

function override(name: string, replace: (inherited: Method) => Method): void {
  const inherited = methods[name];
  if (inherited === undefined) throw new Error(`acorn has no method ${name}`);
  methods[name] = replace(inherited);
}

for (const name of RECURSIVE) {
  override(
    name,
    (inherited) =>
      function (...parameters) {
        this.nesting.reach(++this.depth, this.start);
        const result = inherited.apply(this, parameters);
        this.depth--;
        return result;
      },
  );
}

for (const name of ['readNumber', 'readRadixNumber']) {
  override(
    name,
    (inherited) =>
      function (...parameters) {
        LONG_NUMBER.lastIndex = this.pos;
        if (LONG_NUMBER.test(this.input))
          throw new Refusal(`a number may have at most ${MAX_NUMBER_LENGTH} digits`, this.pos);
        return inherited.apply(this, parameters);
      },
  );
}

override(
  'enterScope',
  (inherited) =>
    function (flags) {
      inherited.call(this, flags);
      Object.assign(this.scopeStack.at(-1) as object, {
        var: new Variables(this, this.currentVarScope().var.declared),
        lexical: new Names(),
        functions: new Names(),
      });
    },
);

// A real overflow is a fault of this node. acorn would report it as a syntax error.
override('catchStackOverflow', () => (work) => (work as () => unknown)());

// acorn would check the pattern by recursion, and hand it to the engine. The compiler has its own check.
override(
  'readRegexp',
  () =>
    function () {
      const start = this.pos;
      for (let isInClass = false, isEscaped = false; ; this.pos++) {
        const character = this.input.charAt(this.pos);
        if ('\n\r\u2028\u2029'.includes(character))
          throw new Refusal('Unterminated regular expression', start);
        if (!isEscaped && character === '/' && !isInClass) break;
        if (!isEscaped && (character === '[' || character === ']')) isInClass = character === '[';
        isEscaped = !isEscaped && character === '\\';
      }
      const pattern = this.input.slice(start, this.pos++);
      const flagsStart = this.pos;
      this.readWord1();
      this.finishToken(tokTypes.regexp, {
        pattern,
        flags: this.input.slice(flagsStart, this.pos),
        value: null,
      });
    },
);

/** A tree can be far deeper than the parser ever went: `((a + b + …) + b + …) + …` grows at its left end. */
function checkDepth(program: Program, nesting: Nesting): Program {
  let level: Node[] = [program];
  for (let depth = 0; level.length > 0; depth++) {
    nesting.reach(Math.ceil(depth / NODES_PER_LEVEL), level[0]?.start);
    const below: Node[] = [];
    const add = (part: unknown): void => {
      if (Array.isArray(part)) part.forEach(add);
      else if (typeof part === 'object' && part !== null && 'type' in part) below.push(part as Node);
    };
    for (const node of level) for (const key in node) add(node[key as keyof Node]);
    level = below;
  }
  return program;
}

export function parse(source: string, nesting = new Nesting()): Program {
  try {
    return checkDepth(new CountingParser(source, nesting).parse(), nesting);
  } catch (error) {
    if (!(error instanceof SyntaxError && 'pos' in error)) throw error;
    const reason = error.message.slice(0, error.message.lastIndexOf(' ('));
    throw new Refusal(reason.length > 200 ? `${reason.slice(0, 200)}…` : reason, error.pos as number);
  }
}
