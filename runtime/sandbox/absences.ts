// Tells an author, at build time, of what the realm does not have. Only the author's own files are looked at,
// since a library may test for a feature or never reach it. The chain does not depend on this check.
import type { AnyNode, Program } from 'acorn';
import { LineIndex, LineTable } from './lines.ts';
import type { EngineName } from './types.ts';

const SYNCHRONOUS = 'every call of the SDK is synchronous';
const CLOCK = 'use ctx.block.time, in nanoseconds';

/** Names, with spaces between them, and what to do instead. */
const ADVICE: Record<string, string> = {
  'Date.now performance': CLOCK,
  'Math.random': 'every node must get the same result, so take randomness from an argument',
  'Promise setTimeout setInterval setImmediate queueMicrotask': SYNCHRONOUS,
  'fetch XMLHttpRequest WebSocket': 'a module reaches the outside only through ctx',
  'process require window document __dirname __filename':
    'a module runs neither in Node nor in a browser; use ctx',
  Buffer: 'use Uint8Array, with utf8, hex and base64 from portcullis/sdk',
  crypto: 'use ctx.crypto',
  'eval WebAssembly': 'all code must be in the bundle, as JavaScript, to be metered',
  'WeakRef FinalizationRegistry': 'use an ordinary reference',
  'SharedArrayBuffer Atomics': 'use ArrayBuffer',
  structuredClone: 'copy the value with spread syntax',
  'URL URLSearchParams': 'use string methods or a package from npm',
  'Intl .toLocaleString .toLocaleDateString .toLocaleTimeString .toLocaleLowerCase .toLocaleUpperCase':
    'locales differ between nodes, so format the text yourself',
  '.localeCompare': 'locales differ between nodes, so compare with < and >',
};

/** What only the interpreter offers. */
const ADVICE_ON_JIT: Record<string, string> = {
  Proxy: 'use getters and setters',
  '.normalize': 'use a package from npm',
  'Uint8Array.fromHex Uint8Array.fromBase64 .toHex .toBase64 .setFromHex .setFromBase64':
    'use hex and base64 from portcullis/sdk',
  'Iterator.concat Iterator.zip Iterator.zipKeyed RegExp.escape Math.sumPrecise SuppressedError .getOrInsert .getOrInsertComputed':
    'it is newer than ES2024',
  '.__defineGetter__ .__defineSetter__ .__lookupGetter__ .__lookupSetter__ .getYear .setYear .toGMTString':
    'it is kept only for old web pages',
  'Float16Array Math.f16round .getFloat16 .setFloat16': 'use Float32Array',
  'Math.sin Math.cos Math.tan Math.asin Math.acos Math.atan Math.atan2 Math.sinh Math.cosh Math.tanh Math.asinh Math.acosh Math.atanh Math.log1p Math.expm1':
    'engines approximate it differently; use a library such as decimal.js',
};

const byName = (table: Record<string, string>): Map<string, string> =>
  new Map(
    Object.entries(table).flatMap(([names, advice]) =>
      names.split(' ').map((name) => [name, advice] as const),
    ),
  );

const ABSENT = byName({ ...ADVICE, ...ADVICE_ON_JIT });
const INTERPRETER_ONLY = byName(ADVICE_ON_JIT);
const DECLARING = new Set(['id', 'params', 'param', 'local']);

interface Use {
  readonly node: AnyNode;
  readonly name: string;
  /** The variable that must be the global one. */
  readonly root?: string;
  readonly advice: string;
}

function dottedName(node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' || node.computed || node.object.type !== 'Identifier')
    return undefined;
  const { name } = node.property as { name: string };
  return node.object.name === 'globalThis' && INTERPRETER_ONLY.has(name)
    ? name
    : `${node.object.name}.${name}`;
}

class Survey {
  readonly uses: Use[] = [];
  /** Declared anywhere, tested with `typeof`, or the name of a method of the bundle's own. */
  readonly excused = new Set<string>();

  #note(node: AnyNode, name: string | undefined, advice = ABSENT.get(name ?? '')): void {
    if (name !== undefined && advice !== undefined)
      this.uses.push({ node, name, root: /^\w+/.exec(name)?.[0], advice });
  }

  #look(node: AnyNode): void {
    if ('async' in node && node.async) this.uses.push({ node, name: 'async', advice: SYNCHRONOUS });
    this.#note(node, dottedName(node));
    if (
      node.type === 'VariableDeclarator' &&
      node.id.type === 'ObjectPattern' &&
      node.init?.type === 'Identifier'
    ) {
      for (const property of node.id.properties) {
        const name =
          'key' in property && 'name' in property.key ? `${node.init.name}.${property.key.name}` : '';
        if (INTERPRETER_ONLY.has(name)) this.#note(node, name);
      }
    }
    if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return;
    const { callee } = node;
    const name = dottedName(callee);
    if (name === 'Function') this.#note(node, name, ABSENT.get('eval'));
    if (name === 'Date' && (node.type === 'CallExpression' || node.arguments.length === 0))
      this.#note(node, 'Date()', CLOCK);
    if (callee.type === 'MemberExpression' && !callee.computed)
      this.#note(node, `.${(callee.property as { name: string }).name}`);
  }

  visit(node: AnyNode, isDeclaring: boolean, isTried: boolean): void {
    if (node.type === 'Identifier' && isDeclaring) this.excused.add(node.name);
    if (node.type === 'UnaryExpression' && node.operator === 'typeof')
      this.excused.add(dottedName(node.argument) ?? '');
    if ('key' in node && node.key.type === 'Identifier') this.excused.add(`.${node.key.name}`);
    if (
      node.type === 'AssignmentExpression' &&
      node.left.type === 'MemberExpression' &&
      'name' in node.left.property
    )
      this.excused.add(`.${node.left.property.name}`);
    if (!isTried || 'async' in node) this.#look(node);
    for (const [field, value] of Object.entries(node)) {
      const isName = (field === 'key' || field === 'property') && !(node as { computed?: boolean }).computed;
      if (isName || field === 'label' || field === 'imported' || field === 'exported') continue;
      const declares = DECLARING.has(field) || (isDeclaring && field !== 'right' && field !== 'key');
      const tries = isTried || (node.type === 'TryStatement' && field === 'block' && !!node.handler);
      for (const child of Array.isArray(value) ? value : [value]) {
        if (typeof child?.type === 'string') this.visit(child as AnyNode, declares, tries);
      }
    }
  }
}

/**
 * Each use as `file:line: reason`, for a bundle that has compiled. esbuild renames any variable that has the name of
 * a global in use.
 */
export function findAbsences(bundle: string, program: Program, engine: EngineName): string[] {
  const [survey, index, table] = [new Survey(), new LineIndex(bundle), new LineTable(bundle)];
  survey.visit(program, false, false);
  const found = new Set<string>();
  for (const { node, name, root, advice } of survey.uses) {
    if (survey.excused.has(name) || (root !== undefined && survey.excused.has(root))) continue;
    if (engine === 'interpreter' && INTERPRETER_ONLY.has(name)) continue;
    // esbuild's own helpers, at the top, belong to no file.
    const { file, line } = table.placeOf(index.lineOf(node.start));
    if (file === 'module' || file.startsWith('node_modules/')) continue;
    found.add(
      `${file}:${line}: ${name.replace(/^\./, '')} is not available ${INTERPRETER_ONLY.has(name) ? 'on jit' : 'in a module'}: ${advice}`,
    );
  }
  return [...found];
}

/** What to use in place of a global that a module does not have. */
export function adviceFor(name: string): string | undefined {
  return ABSENT.get(name);
}
