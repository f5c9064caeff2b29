// Checks a module's source and meters it. The result is one function, whose body is the module's body.
import type { AnyNode, Identifier, Literal, Program } from 'acorn';
import { fail, quote } from '../../../codec/errors.ts';
import { checkSize } from '../../code-size.ts';
import { GLOBAL_NAMES } from '../helper-names.ts';
import { JIT_LIMITS } from '../limits.ts';
import { LOAD_TICKS, SYNTAX_TICKS } from '../prices.ts';
import { Emitter } from './emitter.ts';
import { callable, type Shape } from './functions.ts';
import { LineIndex, LineTable } from '../../lines.ts';
import { helper, internal, joined, quoted, variable } from './names.ts';
import { Nesting } from './nesting.ts';
import { parse } from './parse.ts';
import { Refusal, refuse } from './refusal.ts';

export const SDK = 'portcullis/sdk';
/** A reserved word, so no source has a variable of this name. */
const DEFAULT_EXPORT = 'default';
const IMPORT_TICKS = 4;
/** The sizes beyond which the realm has to know of a bigint, the larger first. */
const NOTED_BITS = [512, 256];

export interface Compiled {
  /** An expression, for the realm's `load` or `start`. */
  readonly code: string;
  /** For each line of `code`, counted from 1, the line of the source. */
  readonly lines: readonly number[];
  /** The least `maxNesting` with which it compiles. */
  readonly nesting: number;
  /** What loading it costs beyond the price of its size. */
  readonly loadTicks: number;
}

const nameOf = (node: Identifier | Literal): string =>
  node.type === 'Identifier' ? node.name : String(node.value);

interface Linked {
  /** Declarations of what is imported. */
  readonly imports: string[];
  readonly body: AnyNode[];
}

/** Turns imports and exports into plain statements, the last of which returns the default export. */
function link(program: Program): Linked {
  const linked: Linked = { imports: [], body: [] };
  const sdk = internal('sdk');
  let exported: string | undefined;
  for (const node of program.body) {
    const at = { start: node.start, end: node.end };
    if (node.type === 'ImportDeclaration') {
      const from = String(node.source.value);
      if (from !== SDK)
        refuse(node, `only ${SDK} can be imported, not ${quote(from)}; bundle the module first`);
      for (const specifier of node.specifiers) {
        const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : 'default';
        const value =
          specifier.type === 'ImportNamespaceSpecifier'
            ? sdk
            : `${helper('imported')}(${sdk},${quoted(name.slice(0, 100))})`;
        linked.imports.push(`${variable(specifier.local.name)}=${value}`);
      }
    } else if (
      node.type === 'ExportAllDeclaration' ||
      (node.type === 'ExportNamedDeclaration' && node.source)
    ) {
      refuse(node, 'a module cannot export from another; bundle it first');
    } else if (node.type === 'ExportNamedDeclaration') {
      if (node.declaration) linked.body.push(node.declaration);
      for (const { local, exported: name } of node.specifiers)
        if (nameOf(name) === 'default') exported = nameOf(local);
    } else if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node;
      const isDeclaration =
        declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
      exported = (isDeclaration && declaration.id?.name) || DEFAULT_EXPORT;
      const init = isDeclaration
        ? { ...declaration, type: declaration.type.replace('Declaration', 'Expression') }
        : declaration;
      const declarations = [
        { ...at, type: 'VariableDeclarator', id: { ...at, type: 'Identifier', name: exported }, init },
      ];
      linked.body.push(
        (exported === DEFAULT_EXPORT
          ? { ...at, type: 'VariableDeclaration', kind: 'const', declarations }
          : declaration) as AnyNode,
      );
    } else {
      linked.body.push(node);
    }
  }
  if (exported === undefined)
    throw new Refusal('the module has no default export; end it with export default defineModule({ … })');
  const at = { start: program.end, end: program.end };
  linked.body.push({
    ...at,
    type: 'ReturnStatement',
    argument: { ...at, type: 'Identifier', name: exported },
  });
  return linked;
}

function emit(
  source: string,
  index: LineIndex,
  nesting: Nesting,
  globalNames: readonly string[],
): Pick<Compiled, 'code' | 'loadTicks'> {
  const { imports, body } = link(parse(source, nesting));
  const emitter = new Emitter(index, nesting);
  const shape = {
    params: [],
    body: { type: 'BlockStatement', body },
    generator: false,
    async: false,
    start: 0,
    end: source.length,
  };
  const main = callable(emitter, shape as unknown as Shape, 'method');
  const globals = globalNames.filter(
    (name) => emitter.mentioned.includes(name) && !imports.some((item) => item.startsWith(`${name}=`)),
  );
  imports.push(...globals.map((name, at) => `${name}=${at === 0 ? `${helper('newGlobal')}()` : globals[0]}`));
  const outer = imports.length + emitter.templates.length;
  if (outer > JIT_LIMITS.writtenArguments)
    throw new Refusal('the module has too many imports and tagged templates');
  const constants = imports.length === 0 ? '' : `const ${joined(imports)};`;
  const templates = emitter.templates.length === 0 ? '' : `let ${joined(emitter.templates)};`;
  // The realm does not see literals, so it is shown a bigint of their order.
  const bits = NOTED_BITS.find((each) => emitter.bigintBits > each);
  const bigints = bits === undefined ? '' : `${helper('numeric')}(1n<<${bits}n);`;
  const instantiate = `instantiate(${internal('sdk')}){"use strict";${helper('charge')}(${outer * IMPORT_TICKS});${bigints}${constants}${templates}return(function${main})()}`;
  const { meteredGrowth, meteredAllowance } = JIT_LIMITS;
  const beyond = (growth: number): number =>
    instantiate.length - emitter.capturingLength - meteredAllowance - growth * Buffer.byteLength(source);
  if (beyond(meteredGrowth) > 0) {
    throw new Refusal(
      `metering makes the code over ${meteredGrowth} times as long; do not minify it, or use loops for what repeats`,
    );
  }
  const engineErrorTicks = instantiate.length * SYNTAX_TICKS.engineErrorByte;
  const denseFunctions = emitter.closures - Math.floor(source.length / LOAD_TICKS.charactersPerFunction);
  emitter.loadTicks += Math.max(denseFunctions - LOAD_TICKS.fewFunctions, 0) * LOAD_TICKS.denseFunction;
  const generators = `generatorFrameBytes:${emitter.generatorFrameBytes},generatorUnwindTicks:${emitter.generatorUnwindTicks}`;
  return {
    code: `{${generators},engineErrorTicks:${engineErrorTicks},${instantiate}}`,
    loadTicks: emitter.loadTicks + Math.max(beyond(LOAD_TICKS.ordinaryGrowth), 0) * LOAD_TICKS.grownCharacter,
  };
}

/** Turns a Refusal in `work` into REJECTED_CODE, with the author's file and line. */
function locatingRefusals<Result>(source: string, work: (index: LineIndex) => Result): Result {
  const index = new LineIndex(source);
  try {
    return work(index);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const place =
      error.position === undefined ? '' : `${new LineTable(source).describe(index.lineOf(error.position))}: `;
    return fail('REJECTED_CODE', (place + error.message).toWellFormed());
  }
}

export function compile(source: string, maxNesting?: number, globalNames = GLOBAL_NAMES): Compiled {
  checkSize(source);
  const nesting = new Nesting(maxNesting);
  const { code, loadTicks } = locatingRefusals(source, (index) => emit(source, index, nesting, globalNames));
  // Strings are printed with escapes, so every line break is one of the emitter's, with a line number after it.
  const lines = [0, 1];
  for (let at = code.indexOf('\n'); at >= 0; at = code.indexOf('\n', at + 1))
    lines.push(parseInt(code.slice(at + 3, at + 11)));
  return { code, lines, nesting: nesting.deepest, loadTicks };
}
