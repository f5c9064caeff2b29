import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { evaluate } from '../support.js';

/** Writes out a result with all that tells two apart, on both sides. */
const SHOW = `
  const show = (v) => {
    if (Object.is(v, -0)) return '-0';
    if (typeof v !== 'object' || v === null) return typeof v + ':' + (typeof v === 'function' ? v.name + v.length : String(v));
    const tag = Object.prototype.toString.call(v) + v.constructor?.name + v.length;
    return tag + '{' + (v instanceof Map || v instanceof Set ? [...v].map(show) : Object.keys(v).map((k) => k + '=' + show(v[k]))) + '}';
  };
  const attempt = (work) => { try { return JSON.stringify(show(work())) } catch (e) { return 'threw ' + e.name } };`;

const bodyOf = (expressions) =>
  `${SHOW} return [${expressions.map((code) => `attempt(() => ${code})`).join(',\n')}];`;

export const shownOn = (engine, expressions) => evaluate(bodyOf(expressions), { engine, gasLimit: 1e9 });

function shownOnNode(expressions) {
  const { TZ } = process.env;
  process.env.TZ = 'UTC';
  try {
    return runInNewContext(`(() => { 'use strict'; ${bodyOf(expressions)} })()`, {
      TextEncoder,
      TextDecoder,
    });
  } finally {
    if (TZ === undefined) delete process.env.TZ;
    else process.env.TZ = TZ;
  }
}

export function expectSame(expressions, actual, expected) {
  const differences = expressions.flatMap((code, index) =>
    actual[index] === expected[index] ? [] : `${code}: ${actual[index]}, not ${expected[index]}`,
  );
  expect(differences.slice(0, 8).join('\n')).to.equal('');
}

/** Gives a function that asserts that expressions have the same values, or throw the same errors, on the engine as on Node. */
export const sameAsNode = (engine) => (expressions) =>
  expectSame(expressions, shownOn(engine, expressions), shownOnNode(expressions));

/** Every method on every receiver with every list of arguments. The receiver is shown afterwards too. */
export function calls(receivers, methods, argumentLists) {
  return receivers.flatMap((receiver) =>
    methods
      .split(' ')
      .flatMap((method) => argumentLists.map((list) => `((r) => [r.${method}(${list}), r])(${receiver})`)),
  );
}
