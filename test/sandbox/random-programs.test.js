import { expect } from 'chai';
import fc from 'fast-check';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { evaluate } from './support.js';

const of = fc.constantFrom;
/** Fills each `#` of one of the templates with an expression, and each `@` with a statement. */
const filled = (tie, templates) =>
  of(...templates).chain((template) => {
    const holes = template.match(/[#@]/g) ?? [];
    return fc
      .tuple(...holes.map((hole) => tie(hole === '#' ? 'expression' : 'statement')))
      .map((parts) => template.replace(/[#@]/g, () => parts.shift()));
  });

const OPERATORS = '+ - * / % << >> >>> & | ^ < <= == === != && || ?? , in'.split(' ');
const EXPRESSIONS = [
  ...OPERATORS.map((operator) => `(# ${operator} #)`),
  ...['+=', '-=', '*=', '||=', '??=', '='].flatMap((operator) => [
    `(a ${operator} #)`,
    `(box[#] ${operator} #)`,
    `(box.n ${operator} #)`,
  ]),
  ...[
    '(-(#))',
    '(+(#))',
    '(~#)',
    '(!#)',
    '(typeof #)',
    '(b++)',
    '(--box.n)',
    '(delete box[#])',
    '(# ? # : #)',
    '`${#}|${#}`',
    'note(#)',
    'note(#)',
  ],
  ...[
    '[#, ...[#, #]]',
    '({ k: #, [#]: #, ...(#) })',
    '(#)?.[#]',
    '(#)?.length',
    '((x = #, ...rest) => [x, rest])(#, #)',
    '([a, b = #] = [#])',
    '({ k: a = # } = Object(#))',
  ],
  ...[
    '[#, #].map((x) => x + #)',
    '[#, #, #].sort()',
    'String(#).slice(#)',
    'JSON.stringify(#)',
    '[...new Set([#, #])]',
    'new Map([[#, #]]).get(#)',
    'Number(#)',
    '[#, #].join(#)',
  ],
  ...[
    'new Uint8Array([#, #])[1]',
    'Math.max(#, #)',
    'Object.keys(Object(#))',
    '[#, [#]].flat().includes(#)',
    '[...(function* () { yield #; yield* [#]; })()]',
  ],
  ...[
    'new (class { field = #; get twice() { return this.field + this.field; } })().twice',
    '({ valueOf: () => note(#) })',
  ],
  // Formulas, which are printed twice.
  ...[
    '((x, y) => x * y - x / 2 + -y)(#, #)',
    '((x, y) => (x << 3) ^ (y >>> 1) | ~x & y)(#, #)',
    '((x) => x + a + x - b)(#)',
    '((x) => x + a + x)({ valueOf: () => (a = #, 1) })',
  ],
  // Indices, which are tested in place.
  ...['list', 'bytes'].flatMap((base) => [
    `${base}[#]`,
    `(${base}[# & 3] = #)`,
    `(${base}[a] += #)`,
    `(${base}[(#, 1)]++)`,
  ]),
  ...["'text'[#]", '((x) => (x[a] = (x = box, a = #)))(list)'],
  // Bigints on both sides of the size up to which they are not measured.
  ...['(((1n << 256n) - 1n) + #)', '((-(1n << 256n) ^ 5n) % #)', '((1n << 300n) / # >> 40n)'],
  ...[
    '((x = function named() {}) => { let named = #; return [x.name, named]; })()',
    '((x = class Named {}, y = #) => { var y; return [x.name, y]; })()',
    '[...(function* (x = #, ...rest) { yield* rest; })(undefined, #)]',
  ],
  ...[
    ...[
      'map((x) => x + #)',
      'filter((x, at) => at || #)',
      'flatMap((x) => [x, #])',
      'take(# | 0)',
      'drop(# | 0)',
    ].map((step) => `watched(#, #).${step}.toArray()`),
    ...['some', 'every', 'find', 'forEach', 'reduce'].map(
      (name) => `watched(#, #).${name}((x, y) => (note([x, y]), #))`,
    ),
    'watched(#).map(note).return()',
    '([a] = watched(#, #).flatMap((x) => watched(x, #)))',
  ],
];
const STATEMENTS = [
  ...[
    'note(#);',
    'note(#);',
    'a = #;',
    'if (#) { @ } else { @ }',
    '{ let a = note(1); @ }',
    'for (let i = 0; i < 3; i++) { if (#) continue; @ }',
  ],
  ...[
    'for (const x of [#, #]) { note(x); @ }',
    'for (const key in Object(#)) note(key);',
    'try { @ throw #; } catch (error) { note(error); } finally { @ }',
  ],
  ...[
    'switch (#) { case #: @ case 1: @ break; default: @ }',
    'do { @ break; } while (true);',
    'if (#) return #;',
    '{ const { n = #, ...others } = box; note([n, others]); }',
  ],
];

const { statement } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4, depthSize: 'small' },
    of(
      'a',
      'b',
      'box.n',
      '(0)',
      '(1)',
      '(2.5)',
      '(-3)',
      '(7n)',
      "''",
      "'4'",
      "'k'",
      'null',
      'undefined',
      'true',
      '[1, 2]',
    ),
    filled(tie, EXPRESSIONS),
    filled(tie, EXPRESSIONS),
  ),
  statement: fc.oneof(
    { maxDepth: 2 },
    filled(tie, ['note(#);']),
    filled(tie, STATEMENTS),
    filled(tie, STATEMENTS),
  ),
}));

/** Gives all that the program noted, in order. An engine's error counts by its name, since its words are replaced. */
const harness = (statements) => `(() => {
  const show = (value, depth = 0) => value instanceof Error ? (/call stack/.test(value.message) ? 'overflow' : value.name) : typeof value === 'function' ? 'function'
    : typeof value !== 'object' || value === null ? typeof value + (Object.is(value, -0) ? '-0' : String(value))
    : depth > 3 ? '…' : '{' + Object.keys(value).map((key) => key + ':' + show(value[key], depth + 1)) + '}';
  const notes = [], box = { n: 1 }, list = [1, 'b'], bytes = new Uint8Array(3);
  const note = (value) => (notes.push(show(value)), value);
  const watched = (...items) => ({ __proto__: Iterator.prototype, return: () => (note('closed'), {}),
    next: () => note({ done: items.length === 0, value: items.shift() }) });
  let a = 2, b = '3';
  ${statements.map((each) => `try { note((() => { ${each} })()); } catch (error) { note(error); }`).join('\n')}
  note([a, b, box, list, bytes]);
  return notes.join(' ');
})()`;

describe('random programs', () => {
  it('do the same, in the same order, on each engine as on Node', () => {
    const seed = Number(process.env.PORTCULLIS_SEED ?? 1);
    const inNode = (body) => new Function(`'use strict'; ${body}`)();
    // Node lets a program catch the overflow of its stack. Here that is final, on purpose.
    const programs = fc
      .sample(fc.array(statement, { minLength: 4, maxLength: 4 }), { seed, numRuns: 1000 })
      .filter((statements) => !inNode(`return ${harness(statements)};`).includes('overflow'));
    expect(programs.length).to.be.greaterThan(950);
    for (let start = 0; start < programs.length; start += 100) {
      const batch = programs.slice(start, start + 100);
      const body = `return [${batch.map(harness)}];`;
      const plain = inNode(body);
      for (const engine of ENGINE_NAMES) {
        const ours = evaluate(body, { engine });
        batch.forEach((statements, index) =>
          expect(ours[index], [engine, ...statements].join('\n')).to.equal(plain[index]),
        );
      }
    }
  });
});
