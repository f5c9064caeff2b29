import { expect } from 'chai';
import fc from 'fast-check';
import { divertLists, jsonPieces } from '../../runtime/node/home/json-lists.ts';
import { expectFailure } from '../support/errors.js';

const awkward = fc.string({ unit: fc.constantFrom(...'"\\[]{},:a é\n'), maxLength: 5 });
const values = fc
  .oneof(awkward, fc.array(awkward), fc.dictionary(awkward, fc.array(awkward)), fc.jsonValue({ maxDepth: 2 }))
  .map((value) => JSON.parse(JSON.stringify(value)));
const documents = fc
  .tuple(values, fc.array(values), fc.array(values), values)
  .map(([before, list, other, after]) => ({ before, a: { list, b: { list: other } }, list: other, after }));

/** Takes the items of `a.list` out of a text that comes in pieces of this length. */
function divert(text, length, limit = 1e6) {
  const items = [];
  const takerOf = (path) => (path.join() === 'a,list' ? (item) => items.push(JSON.parse(item)) : undefined);
  const chunks = text.match(new RegExp(`.{1,${length}}`, 'gs'));
  return { rest: JSON.parse(divertLists(chunks, { what: 'it', limit, takerOf })), items };
}

describe('JSON with long lists', () => {
  it('is written as JSON.stringify writes it', () => {
    const property = fc.property(documents, fc.boolean(), (document, isIndented) => {
      const lazy = { ...document, absent: undefined, a: { ...document.a, list: document.a.list.values() } };
      expect([...jsonPieces(lazy, isIndented)].join('')).to.equal(
        JSON.stringify(document, null, isIndented ? 2 : 0),
      );
    });
    fc.assert(property, { seed: 1 });
  });

  it('is read as JSON.parse reads it, wherever its pieces end', () => {
    const lengths = fc.integer({ min: 1, max: 40 });
    const property = fc.property(documents, fc.nat(2), lengths, (document, indent, length) => {
      expect(divert(JSON.stringify(document, null, indent), length)).to.deep.equal({
        rest: { ...document, a: { ...document.a, list: [] } },
        items: document.a.list,
      });
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
    expect(divert('{"\\u0061": {"list": [1]}}', 3).items).to.deep.equal([1]);
  });

  it('is refused if it is cut short, has a list twice, or is not JSON', () => {
    expectFailure(() => divert('{"a":{"list":[1,"tw', 4), 'INVALID_ENCODING', /ends early/);
    expectFailure(
      () => divert('{"a":{"list":[1],"list":[2]}}', 4),
      'INVALID_ENCODING',
      /a.list is given twice/,
    );
    expectFailure(() => divert(`{"a":{"list":["${'x'.repeat(99)}"]}}`, 4, 50), 'LIMIT');
    for (const list of ['[1,]', '[,1]', '[1 2]', '[1}', '[[1}]'])
      expect(() => divert(`{"a":{"list":${list}}}`, 4), list).to.throw(SyntaxError);
  });
});
