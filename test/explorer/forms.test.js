import { expect } from 'chai';
import fc from 'fast-check';
import { valueOf } from '../../runtime/explorer/browser/forms/drafts.ts';
import { notation } from '../../runtime/explorer/browser/forms/notation.ts';
import { shapeOfArgument, shapeOfFunds } from '../../runtime/explorer/browser/forms/shapes.ts';
import { readJson } from '../../runtime/explorer/wallet/wallet.ts';

const read = (schema, draft) => valueOf(shapeOfArgument({ schema }), draft, 'args', readJson);
const object = (...fields) => ({
  type: 'object',
  fields: fields.map(([name, schema]) => ({ name, schema })),
});
const [STRING, texts] = [{ type: 'string' }, (...all) => ({ items: all.map((text) => ({ text })) })];
const RECORD = { type: 'record', key: { type: 'custom' }, item: STRING };

describe("the explorer's forms", () => {
  it('give what was typed, with its type', () => {
    for (const [schema, draft, value] of [
      [null, undefined, undefined],
      [
        { type: 'custom' },
        { text: '[9007199254740993, {"$bytes": "01"}]' },
        [9007199254740993n, Uint8Array.of(1)],
      ],
      [STRING, { text: ' 1 ' }, ' 1 '],
      [{ type: 'integer', min: -1.5 }, { text: ' -1 ' }, -1],
      [{ type: 'bytes' }, { text: 'é', chosen: 1 }, Uint8Array.of(0xc3, 0xa9)],
      [{ type: 'literal', value: null }, undefined, null],
      [{ type: 'boolean' }, { chosen: 1 }, false],
      [{ type: 'optional', item: STRING }, { chosen: 0, ...texts('hidden') }, undefined],
      [{ type: 'optional', item: STRING }, { chosen: 1 }, ''],
      [
        { type: 'coins', item: { type: 'coin', denoms: ['stake'] } },
        { items: [texts('', '2')] },
        [{ denom: 'stake', amount: 2n }],
      ],
      [object(['$bigint', STRING]), texts('1'), { $bigint: '1' }],
      [RECORD, { items: [texts('constructor', 'x')] }, { constructor: 'x' }],
    ])
      expect(read(schema, draft), JSON.stringify(schema)).to.deep.equal(value);
  });

  it('name the field that is wrong', () => {
    for (const [schema, draft, message] of [
      [object(['a b', { type: 'integer' }]), texts('1e3'), 'args."a b" must be a whole number'],
      [{ type: 'integer' }, { text: '9007199254740992' }, 'nearer to zero than 2^53'],
      [{ type: 'bigint' }, { text: '' }, 'a whole number'],
      [{ type: 'bigint', max: '9007199254740992' }, { text: '9007199254740993' }, 'at most 9007199254740992'],
      [{ type: 'bytes' }, { text: 'abc' }, 'hexadecimal digits in pairs'],
      [{ type: 'boolean' }, undefined, 'must be chosen'],
      [{ type: 'oneOf', choices: [] }, undefined, 'must be chosen'],
      [{ type: 'handle', kind: 'bank' }, undefined, 'only a module can give'],
      [{ type: 'array', item: STRING, min: 1e9 }, undefined, 'at least 1000000000 items long'],
      [RECORD, { items: [texts('a', '1'), texts('a', '2')] }, 'the key a twice'],
      [RECORD, { items: [texts('__proto__', '1')] }, 'cannot have the key __proto__'],
      [null, { text: '{"a": 1, "a": 2}' }, 'args is not valid JSON'],
    ])
      expect(() => read(schema, draft)).to.throw(message);
  });

  it('fall back on JSON for a schema that is too large, or that names a field twice', () => {
    const choices = { type: 'oneOf', choices: Array(1000).fill('x') };
    const fields = (count, schema) =>
      object(...Array.from({ length: count }, (_, index) => [`f${index}`, schema]));
    const types = [
      fields(299, STRING),
      fields(300, { type: 'custom' }),
      fields(4, choices),
      object(['a', STRING], ['a', STRING]),
    ];
    expect(types.map((schema) => shapeOfArgument({ schema }).type)).to.deep.equal([
      'group',
      'json',
      'json',
      'json',
    ]);
  });

  it("offer funds by the method's rule, and fill in none", () => {
    const denomsOf = (rule) =>
      shapeOfFunds({ kind: 'execute', fundsVary: false, ...rule })?.item.parts[0].shape;
    expect(denomsOf({ funds: [] })).to.equal(undefined);
    expect(denomsOf({ kind: 'query', funds: 'any' })).to.equal(undefined);
    expect(denomsOf({ funds: ['a', 'b'] })).to.deep.equal({ type: 'choice', values: ['a', 'b'] });
    for (const rule of [{ funds: 'any' }, { funds: [], fundsVary: true }])
      expect(denomsOf(rule)).to.deep.equal({ type: 'denom' });
    expect(valueOf(shapeOfFunds({ kind: 'flow', funds: ['a'] }), undefined, 'funds')).to.deep.equal([]);
  });

  it('write a value so that JavaScript reads it back, with nothing invisible', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a"\\\n}: \u00a0\u200b\u202e\u2028\u{e0041}') });
    const values = fc.anything({
      key: text,
      values: [text, fc.bigInt(), fc.integer(), fc.constantFrom(null, true)],
    });
    const property = fc.property(values, (value) => {
      const written = notation(value);
      expect(written)
        .to.match(/^[ -~\n]*$/)
        .and.not.match(/\S {3}/);
      expect(new Function(`return (${written})`)()).to.deep.equal(value);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
