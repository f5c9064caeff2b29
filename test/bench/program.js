// How a program of bench:gas is written. See docs/internals/time-per-gas.md.

/**
 * @typedef {Partial<Record<'interpreter' | 'jit', string>>} Endings The code with which an engine stops it by design.
 *
 * @typedef {object} Program Text alone stands for `{ body }`.
 * @property {string} body Of a method, with one loop that `forever` made.
 * @property {string} [top] The module's top level.
 * @property {{ body: string, top?: string }} [callee] Another module, whose name the body finds in `callee`.
 * @property {number} [setupGas] For what comes before the loop.
 * @property {number} [gas] The least for which the loop is timed.
 * @property {Endings} [ends] At any point, so perhaps with nothing timed.
 * @property {Endings} [endsInLoop] Once it has been timed.
 *
 * @typedef {object} Source Text alone stands for `{ top }`.
 * @property {string} top
 * @property {Endings} [ends]
 */

export const LOOP = 'for (let i = 0; ; i++)';
export const forever = (step, setup = '') => `${setup}\n${LOOP} { ${step} }`;
export const failing = (step, setup) => forever(`try { ${step} } catch {}`, setup);
/** On jit, garbage counts towards the limit of memory. */
export const wasteful = (step, setup) => ({ body: forever(step, setup), endsInLoop: { jit: 'LIMIT' } });
export const repeated = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');
export const onBoth = (code) => ({ interpreter: code, jit: code });

export const asProgram = (program) => (typeof program === 'string' ? { body: program } : program);
export const asSource = (source) => (typeof source === 'string' ? { top: source } : source);

export const moduleOf = (body, top = '') =>
  `import * as sdk from 'portcullis/sdk'; ${top}\nexport default { execute: { run(ctx) { ${body} } } };`;

/** What the programs call, under the name `helper`. */
export const HELPER = `const echo = (ctx, value) => value;
export default {
  init: (ctx) => ctx.ports.bind('helper'),
  execute: { echo, fail() { throw 1; }, port: (ctx) => ctx.ports.get('helper') },
  query: { echo },
  ibc: { version: 'v' },
};`;
