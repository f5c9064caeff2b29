import { expect } from 'chai';
import fc from 'fast-check';
import { TestChain } from 'portcullis/testing';
import { formatMethod } from '../../runtime/cli/commands/methods.ts';
import { methodsFromWire, methodToWire, readMethods } from '../../runtime/codec/methods.ts';
import { deployInline, moduleSource } from '../support/modules.js';

const SHOP = `
  funds: { buy: ['stake'], give: 'any', order: ['uatom'], swap: (ctx) => ctx.store.get('denoms'), broken: () => { throw 1; } },
  init: checked(schema.optional(schema.address()), (ctx) => ctx.store.set('denoms', ['uatom'])),
  execute: {
    buy: checked(schema.object({
      name: schema.string({ min: 1, max: 9 }), count: schema.integer({ max: Infinity }), limit: schema.bigint({ min: 1, max: 2n ** 64n }),
      tip: schema.coin({ denoms: ['stake'], max: 5n }), side: schema.oneOf('a', 'b'),
    }), () => {}),
    give: checked(schema.union(schema.literal(null), schema.boolean(), schema.bytes({ max: 2 }), schema.handle('bank'), (value) => value), () => {}),
    swap() {},
    broken() {},
  },
  flows: { order: checked(schema.coins({ max: 9n }), function* () {}) },
  query: { find: checked(schema.record(schema.denom(), schema.array(schema.unknown(), { min: 1 }), { max: 3 }), () => {}) },
  transfer: { onReceived() {} },`;

const method = (kind, name, schema, funds = [], fundsVary = false) => ({
  kind,
  name,
  schema,
  funds,
  fundsVary,
});
const CUSTOM = { type: 'custom' };
const EXPECTED = [
  method(
    'execute',
    'buy',
    {
      type: 'object',
      fields: [
        { name: 'name', schema: { type: 'string', min: 1, max: 9 } },
        { name: 'count', schema: { type: 'integer' } },
        { name: 'limit', schema: { type: 'bigint', min: '1', max: '18446744073709551616' } },
        { name: 'tip', schema: { type: 'coin', denoms: ['stake'], min: '1', max: '5' } },
        { name: 'side', schema: { type: 'oneOf', choices: ['a', 'b'] } },
      ],
    },
    ['stake'],
  ),
  method(
    'execute',
    'give',
    {
      type: 'union',
      options: [
        { type: 'literal', value: null },
        { type: 'boolean' },
        { type: 'bytes', max: 2 },
        { type: 'handle', kind: 'bank' },
        CUSTOM,
      ],
    },
    'any',
  ),
  method('execute', 'swap', null, ['uatom'], true),
  method('execute', 'broken', null, [], true),
  method('flow', 'order', { type: 'coins', item: { type: 'coin', min: '1', max: '9' } }, ['uatom']),
  method('query', 'find', {
    type: 'record',
    key: { type: 'denom' },
    item: { type: 'array', item: { type: 'unknown' }, min: 1 },
    max: 3,
  }),
  method('init', 'init', { type: 'optional', item: { type: 'address' } }),
  method('callback', 'transfer.onReceived', null, 'any'),
];

const partsOf = ({ item, options = [] }) => [item ?? [], options].flat();
const depthOf = (schema) => 1 + Math.max(0, ...partsOf(schema).map(depthOf));
const sizeOf = (schema) =>
  partsOf(schema).reduce((sum, part) => sum + sizeOf(part), schema.type === 'custom' ? 0 : 1);

describe("a module's methods", () => {
  let chain;
  let count = 0;
  before(async () => (chain = await TestChain.create()));
  after(() => chain.close());
  const methodsOf = async (members, preamble) =>
    (await chain.deploy({ name: `module-${count++}`, source: moduleSource(members, preamble) })).methods();

  for (const engine of ['interpreter', 'jit']) {
    it(`are read with their schemas and funds on ${engine}`, async () => {
      const module = await deployInline(chain, engine, SHOP, { engine, signer: chain.authority });
      expect(module.methods()).to.deep.equal(EXPECTED);
    });
  }

  it('are listed for code that knows nothing of the SDK', async () => {
    const module = await chain.deploy({
      name: 'bare',
      code: 'export default { execute: { go() {} }, migrate() {} }',
    });
    expect(module.methods()).to.deep.equal([
      method('execute', 'go', null, 'any'),
      method('migrate', 'migrate', null),
    ]);
  });

  it('are cut short where a schema is endless, or vast', async () => {
    const [deep, wide] = await methodsOf(
      'query: { deep: checked(deep, () => {}), wide: checked(wide, () => {}) }',
      `const deep = schema.optional(); deep.form.item = deep;
      let wide = schema.boolean();
      for (let level = 0; level < 12; level++) wide = schema.union(wide, wide, wide, wide);`,
    );
    expect(depthOf(deep.schema)).to.equal(17);
    expect(sizeOf(wide.schema)).to.equal(1000);
  });

  it('keep their names when the schemas are too large to give, or cannot be read', async () => {
    for (const schema of [`schema.literal('x'.repeat(1_100_000))`, `{ get form() { throw 1; } }`])
      expect(await methodsOf(`query: { go: checked(${schema}, () => {}) }`)).to.deep.equal([
        method('query', 'go', CUSTOM),
      ]);
  });

  it('are refused when there are too many, or no such module', async () => {
    const many = await deployInline(
      chain,
      'many',
      `query: Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [index, () => {}]))`,
    );
    expect(() => many.methods()).to.throw('has 1001 methods, and at most 1000');
    await many.remove();
    expect(() => many.methods())
      .to.throw()
      .with.property('code', 'UNKNOWN_MODULE');
  });

  it('have no part of a shape that a module made up', () => {
    const read = (schema) => readMethods([{ kind: 'query', name: 'go', schema, funds: [1, 'stake'] }])[0];
    for (const schema of [
      7,
      { type: 'script' },
      { type: 'literal', value: {} },
      { type: 'handle', kind: '<b>' },
      { type: 'oneOf', choices: ['x'.repeat(257)] },
      { type: 'union', options: [] },
      { type: 'object', fields: [{ name: '__proto__' }] },
      { type: 'object', fields: [null] },
    ])
      expect(read(schema)).to.deep.equal(method('query', 'go', CUSTOM, ['stake']));
    expect(read({ type: 'bigint', min: '<b>', max: 10n ** 100n, html: 1 }).schema).to.deep.equal({
      type: 'bigint',
    });
    const endless = { type: 'union' };
    endless.options = [endless, endless];
    expect([depthOf, sizeOf].map((measure) => measure(read(endless).schema))).to.deep.equal([17, 1000]);
  });

  it('cross the wire unchanged and can be printed, whatever a module gave', () => {
    const types =
      'string integer bigint coin coins oneOf literal handle optional array record union object'.split(' ');
    const odd = fc
      .anything({ maxDepth: 1, withBigInt: true, withTypedArray: true })
      .filter((value) => !Object.is(value, -0));
    const { schema } = fc.letrec((tie) => ({
      part: fc.oneof({ maxDepth: 3 }, odd, tie('schema')),
      schema: fc.record({
        ...{ type: fc.constantFrom(...types), min: odd, value: odd, choices: odd, denoms: odd },
        item: tie('part'),
        options: fc.array(tie('part'), { maxLength: 2 }),
        fields: fc.array(fc.record({ name: fc.string(), schema: tie('part') }), { maxLength: 2 }),
      }),
    }));
    const property = fc.property(schema, odd, (given, funds) => {
      const methods = readMethods([{ kind: 'execute', name: 'go\nquery x', schema: given, funds }]);
      expect(methodsFromWire(methods.map(methodToWire))).to.deep.equal(methods);
      expect(formatMethod(methods[0])).to.match(/^execute {2}"go\\nquery x"[^\n]*(\n +takes [^\n]*)?$/);
    });
    fc.assert(property, { seed: 1 });
  });

  it('are printed one to a line, with their funds', () => {
    expect(EXPECTED.slice(0, 3).map(formatMethod).join('\n').split(/\n */)).to.deep.equal([
      'execute  buy { name: string(1..9), count: integer, limit: bigint(1..18446744073709551616), tip: coin<stake>, side: "a" | "b" }',
      'takes stake',
      'execute  give null | boolean | bytes(..2) | handle<bank> | custom',
      'takes any funds',
      'execute  swap',
      'takes uatom at present',
    ]);
  });
});
