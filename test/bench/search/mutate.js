// The ways in which one candidate leads to another.
import { OPERATORS, siblingsOf, SIZES, Writer } from './grammar.js';
import { apartFrom, isWellFormed, namesIn, PARTS, placesIn, replaced, textOf } from './syntax.js';

/** Of a candidate that a mutation has lengthened. */
const MAX_LENGTH = 24_000;
const FACTORS = [0.1, 0.5, 0.9, 1.1, 2, 10];
const COPIES = [2, 4, 16, 64];

const lengthOf = ({ setup, step }) => setup.length + step.length;
const hasRole = (wanted) => (place) => place.role === wanted;
const isNumber = ({ node, role }) => role === 'expression' && typeof node.value === 'number';

/** A mutation that rewrites one place, of those that `isWanted`, in one of `parts`. */
const editing =
  (isWanted, rewrite, parts = PARTS) =>
  (candidate, random) => {
    const part = random.pick(parts);
    const place = random.pick(placesIn(candidate[part]).filter(isWanted));
    if (place === undefined) return undefined;
    const writer = new Writer(random, namesIn(candidate.setup));
    const text = rewrite(textOf(candidate[part], place.node), { ...place, candidate, random, writer });
    if (text === undefined) return undefined;
    const { setup, step } = { ...candidate, [part]: replaced(candidate[part], place.node, text) };
    return { setup: setup + writer.declarations, step };
  };
const inStep = (role, rewrite) => editing(hasRole(role), rewrite, ['step']);

const scaled = (_, { node, random }) => String(Math.ceil(node.value * random.pick(FACTORS)));
const resized = (_, { random }) => String(random.pick(SIZES));

const MUTATIONS = [
  // Work that is not paid for usually grows with a size in the set-up, so those get more tries.
  ...[PARTS, ['setup'], ['setup']].flatMap((parts) =>
    [scaled, resized].map((rewrite) => editing(isNumber, rewrite, parts)),
  ),
  editing(hasRole('statement'), () => ''),
  editing(hasRole('expression'), (_, { writer }) => writer.value(), ['setup']),
  editing(hasRole('member'), (name, { random }) => random.pick(siblingsOf(name))),
  editing(
    ({ node }) => node.type === 'BinaryExpression',
    (text, { node: { start, left, right }, random }) =>
      `${text.slice(0, left.end - start)} ${random.pick(OPERATORS)} ${text.slice(right.start - start)}`,
  ),
  inStep('expression', (_, { writer }) => writer.operand()),
  inStep('expression', (_, { candidate, random }) => random.pick(namesIn(candidate.setup))),
  inStep('statement', (text, { writer }) => `${text} ${writer.statement().text}`),
  inStep('statement', (text) => `try { ${text} } catch {}`),
  // Each copy is a place of its own to the engine, and the loop's own gas counts for less.
  inStep('statement', (text, { random }) => `{ ${text} } `.repeat(random.pick(COPIES))),
  inStep('statement', (text, { random }) => `for (let n = 0; n < ${random.pick(COPIES)}; n++) { ${text} }`),
  // Something done once to the operands, such as freezing one, can make every later use slow.
  ({ setup, step }, random) => {
    const writer = new Writer(random, namesIn(setup));
    const { text } = writer.statement();
    return { setup: `${setup}${writer.declarations} { const i = 0; ${text} }`, step };
  },
  // The set-up may be the slow part.
  ({ setup, step }, random) => ({ setup: '', step: random.oneIn(2) ? setup : `${setup} { ${step} }` }),
];

const SPLICES = [
  (candidate, donor) => ({
    setup: `${candidate.setup} ${donor.setup}`,
    step: `{ ${candidate.step} } { ${donor.step} }`,
  }),
  // This step, on one of the donor's operands.
  (candidate, donor, random) => {
    const own = namesIn(candidate.setup);
    const edit = editing(
      ({ node, role }) => role === 'expression' && own.includes(node.name),
      () => random.pick(namesIn(donor.setup)),
      ['step'],
    );
    const joined = { setup: `${candidate.setup} ${donor.setup}`, step: candidate.step };
    return isWellFormed(joined) ? edit(joined, random) : undefined;
  },
];

const ifUsable = (child, parent) =>
  child !== undefined &&
  (child.setup !== parent.setup || child.step !== parent.step) &&
  lengthOf(child) <= Math.max(MAX_LENGTH, lengthOf(parent)) &&
  isWellFormed(child)
    ? child
    : undefined;

/** Undefined if the choices made gave no new program. */
export const mutate = (parent, random) => ifUsable(random.pick(MUTATIONS)(parent, random), parent);

export const splice = (parent, donor, random) =>
  ifUsable(random.pick(SPLICES)(parent, apartFrom(donor, parent), random), parent);

/** A program from the grammar alone, with its family. */
export function invent(random) {
  const writer = new Writer(random);
  const { family, text } = writer.statement();
  const step = random.oneIn(4) ? `try { ${text} } catch {}` : text;
  const candidate = { setup: writer.declarations.trim(), step };
  return { family: `grammar: ${family}`, candidate: isWellFormed(candidate) ? candidate : undefined };
}
