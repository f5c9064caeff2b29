// Which tests are of what an engine offers. It is decided from a test's front matter, path and syntax, never from its outcome.
import { parse } from 'acorn';

/** By flag, the tests that cannot be put in a module's function at all. */
const NOT_RUN = {
  noStrict: 'sloppy mode',
  raw: 'a whole script',
  module: 'a whole ES module',
  async: 'it ends asynchronously',
};

/**
 * A test needs something absent if it lists one of the `features` or `includes`, lies under one of the `paths`, or has one of
 * the `syntax` that `survey` notes. The first rule that fits names it.
 */
const ABSENT = {
  Temporal: { features: 'Temporal' },
  'async functions, promises and import()': {
    features: `async-functions async-iteration top-level-await Array.fromAsync dynamic-import import.meta`,
    paths: 'built-ins/Promise/',
    syntax: 'async Promise',
  },
  'shared, resizable and detached buffers': {
    features: 'SharedArrayBuffer Atomics resizable-arraybuffer arraybuffer-transfer immutable-arraybuffer',
    includes: 'detachArrayBuffer.js',
  },
  'code from text, and other realms': {
    features: 'cross-realm ShadowRealm IsHTMLDDA',
    includes: 'fnGlobalObject.js wellKnownIntrinsicObjects.js',
    syntax: 'eval $262 Function() GeneratorFunction()',
  },
  'weak references and disposable stacks': {
    features: 'WeakRef FinalizationRegistry',
    syntax: 'DisposableStack AsyncDisposableStack',
  },
  'locales, the clock and Math.random': {
    syntax: `.localeCompare .toLocaleString .toLocaleDateString .toLocaleTimeString .toLocaleLowerCase .toLocaleUpperCase
      Date.now Date() Math.random`,
  },
  "a script's `this`, or `await` as a name": { syntax: 'this script' },
  'proposals, tail calls and RegExp.$1': {
    features: `decorators source-phase-imports import-defer error-stack-accessor
      tail-call-optimization legacy-regexp`,
  },
};

const ABSENT_ON_JIT = {
  Proxy: { features: 'Proxy', syntax: 'Proxy' },
  '\\p{…}, flag v, modifiers and duplicate group names': {
    features: 'regexp-unicode-property-escapes regexp-v-flag regexp-modifiers regexp-duplicate-named-groups',
  },
  'trigonometry, normalize and Float16Array': {
    features: 'Float16Array',
    syntax: `.normalize Math.sin Math.cos Math.tan Math.asin Math.acos Math.atan Math.atan2 Math.sinh Math.cosh Math.tanh
      Math.asinh Math.acosh Math.atanh Math.log1p Math.expm1`,
  },
  'other additions after ES2024': {
    features: `explicit-resource-management iterator-sequencing joint-iteration json-parse-with-source Math.sumPrecise
      iterator-chunking iterator-includes Iterator.prototype.join RegExp.escape uint8array-base64 upsert`,
  },
};

const RULES = { interpreter: ABSENT, jit: { ...ABSENT, ...ABSENT_ON_JIT } };
const OWN_THIS = new Set(['FunctionDeclaration', 'FunctionExpression', 'PropertyDefinition', 'StaticBlock']);

function visit(node, found, isTopLevel) {
  const { type, callee } = node;
  if (node.async) found.add('async');
  if (type === 'Identifier') found.add(node.name);
  if (type === 'ThisExpression' && isTopLevel) found.add('this');
  // A date that is given its time needs no clock.
  if (callee?.name && !(callee.name === 'Date' && type === 'NewExpression' && node.arguments.length > 0))
    found.add(`${callee.name}()`);
  if (type === 'MemberExpression' && !node.computed)
    found.add(`.${node.property.name}`).add(`${node.object.name}.${node.property.name}`);
  for (const [field, value] of Object.entries(node)) {
    if (typeof value !== 'object' || ((field === 'key' || field === 'property') && !node.computed)) continue;
    for (const child of Array.isArray(value) ? value : [value])
      if (child?.type !== undefined) visit(child, found, isTopLevel && !OWN_THIS.has(type));
  }
}

function treeOf(source, sourceType) {
  try {
    return parse(source, { ecmaVersion: 'latest', sourceType });
  } catch {
    return undefined;
  }
}

/**
 * Notes each `name`, `name()`, `.member` and `name.member`, and also `async`, `this` outside any function, and `script` if it
 * parses only as one. Gives undefined if it does not parse at all.
 */
export function survey(source) {
  const tree = treeOf(source, 'module');
  if (tree === undefined) return treeOf(source, 'script') && new Set(['script']);
  const found = new Set();
  visit(tree, found, true);
  return found;
}

export function reasonNotToRun({ flags }) {
  return NOT_RUN[flags.find((flag) => flag in NOT_RUN)];
}

/** The name of what the test needs and the engine does not offer, if there is any. `found` is its survey. */
export function absenceFor(engine, test, found) {
  const any = (words, fits) => words?.split(/\s+/).some(fits);
  return Object.entries(RULES[engine]).find(
    ([, { features, includes, paths, syntax }]) =>
      any(features, (feature) => test.features.includes(feature)) ||
      any(includes, (name) => test.includes.includes(name)) ||
      any(paths, (path) => test.path.startsWith(path)) ||
      any(syntax, (word) => found?.has(word)),
  )?.[0];
}
