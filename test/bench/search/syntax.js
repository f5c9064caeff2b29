// A candidate is `{ setup, step }`, two pieces of text. This finds the places in them that can be edited.
import { hash } from 'node:crypto';
import { parse } from 'acorn';
import { asProgram, forever, LOOP } from '../program.js';

export const PARTS = ['setup', 'step'];
export const bodyOf = ({ setup, step }) => forever(step, setup);
export const fingerprintOf = (candidate) => hash('sha256', bodyOf(candidate)).slice(0, 16);

const OPTIONS = { ecmaVersion: 2024, sourceType: 'module', preserveParens: true };
const STATEMENT = /(?:Statement|Declaration)$/;
const EXPRESSION = /(?:Expression|Literal)$|^Identifier$/;
const PATTERN_KEYS = ['id', 'params', 'param'];

function tryParsing(text) {
  try {
    return parse(text, OPTIONS);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Each part stands alone, and together they have only the one loop that is timed. */
export const isWellFormed = (candidate) =>
  PARTS.every((part) => !candidate[part].includes(LOOP) && tryParsing(candidate[part]) !== undefined);

/** Undefined for a program that needs more than a method, or whose loop is not its last statement. */
export function candidateOf(program) {
  const { body, top = '', callee } = asProgram(program);
  const [setup, loop = ''] = body.split(LOOP);
  const step = /^ \{(.*)\}$/s.exec(loop)?.[1];
  if (callee !== undefined || step === undefined) return undefined;
  const candidate = { setup: `${top} ${setup}`.trim(), step: step.trim() };
  return isWellFormed(candidate) ? candidate : undefined;
}

function roleOf(node, parent, key) {
  if (['property', 'key', 'label'].includes(key) && !parent.computed)
    return key === 'property' ? 'member' : 'key';
  if (STATEMENT.test(node.type)) return Array.isArray(parent[key]) ? 'statement' : 'other';
  if (PATTERN_KEYS.includes(key) || parent.type.endsWith('Pattern')) return 'binding';
  return EXPRESSION.test(node.type) ? 'expression' : 'other';
}

/** Every node of a text, outermost first, as `{ node, parent, role }`. */
export function placesIn(text) {
  const places = [];
  const visit = (parent) => {
    for (const [key, value] of Object.entries(parent)) {
      for (const node of Array.isArray(value) ? value : [value]) {
        if (typeof node?.type !== 'string') continue;
        places.push({ node, parent, role: roleOf(node, parent, key) });
        visit(node);
      }
    }
  };
  visit(parse(text, OPTIONS));
  return places;
}

export const textOf = (text, { start, end }) => text.slice(start, end);
export const replaced = (text, { start, end }, other) => text.slice(0, start) + other + text.slice(end);

function boundBy(pattern) {
  if (!pattern || pattern.type === 'Identifier') return pattern ? [pattern.name] : [];
  const { elements, properties, value, left, argument } = pattern;
  return (elements ?? properties ?? [value ?? left ?? argument]).flatMap(boundBy);
}

/** The variables that a set-up gives to its step. */
export const namesIn = (setup) =>
  parse(setup, OPTIONS)
    .body.flatMap((statement) => statement.declarations ?? [statement])
    .flatMap(({ id }) => boundBy(id));

/** Gives the variables of `candidate` that `other` has too new names. */
export function apartFrom(candidate, other) {
  const all = [candidate, other].map(bodyOf).join();
  const [taken, names] = [new Set(namesIn(other.setup)), new Map()];
  for (const name of namesIn(candidate.setup).filter((each) => taken.has(each))) {
    let suffix = 2;
    while (all.includes(name + suffix)) suffix++;
    names.set(name, name + suffix);
  }
  const renamed = (text) =>
    placesIn(text)
      .filter(({ node, role }) => names.has(node.name) && role !== 'member' && role !== 'key')
      .sort((left, right) => right.node.start - left.node.start)
      .reduce((edited, { node, parent }) => {
        const key = parent.shorthand ? `${node.name}: ` : '';
        return replaced(edited, node, key + names.get(node.name));
      }, text);
  return { setup: renamed(candidate.setup), step: renamed(candidate.step) };
}
