import { expect } from 'chai';
import fc from 'fast-check';
import { schema } from 'portcullis/sdk';
import { TestChain } from 'portcullis/testing';
import { checkDenom } from '../../runtime/chain/bank/coins.ts';
import { Addresses } from '../../runtime/codec/address.ts';
import { moduleSource } from '../support/modules.js';

const passes = (work) => {
  try {
    work();
    return true;
  } catch {
    return false;
  }
};

const ACTION = `schema.union(
  schema.object({ type: schema.literal('pay'), to: schema.address(), coins: schema.coins() }),
  schema.object({ type: schema.literal('vote'), weights: schema.record(schema.denom(), schema.integer(), { max: 2 }) }),
  schema.object({ type: schema.literal('bid'), coin: schema.coin({ denoms: ['stake'], max: 9n }) }),
  schema.object({ type: schema.literal('note'), body: schema.union(schema.string(), schema.literal(null)), rest: schema.unknown() }),
)`;

describe('schemas', () => {
  for (const engine of ['interpreter', 'jit']) {
    describe(`on ${engine}`, () => {
      let chain, module, to;
      before(async () => {
        chain = await TestChain.create({ engine });
        const source = moduleSource(`query: { echo: checked(${ACTION}, (_ctx, args) => args) }`);
        module = await chain.deploy({ name: 'echo', source });
        to = chain.accounts[1].address;
      });
      after(() => chain.close());

      it('take each option of a union, with bigints for amounts', async () => {
        expect(
          await module.query('echo', { type: 'pay', to, coins: [{ denom: 'stake', amount: '5' }] }),
        ).to.deep.equal({ type: 'pay', to, coins: [{ denom: 'stake', amount: 5n }] });
        for (const action of [
          { type: 'vote', weights: { stake: 1, constructor: 2 } },
          { type: 'bid', coin: { denom: 'stake', amount: 9n } },
          { type: 'note', body: null, rest: [{ any: 1n }] },
        ])
          expect(await module.query('echo', action)).to.deep.equal(action);
      });

      it('name the field that is wrong', async () => {
        const pay = (...coins) => ({ type: 'pay', to, coins });
        const stake = (amount) => ({ denom: 'stake', amount });
        const strangers = [
          new Addresses('osmo').encode(new Uint8Array(20)),
          to.toUpperCase(),
          to.slice(0, -1) + (to.endsWith('q') ? 'p' : 'q'),
          7,
        ];
        const mistakes = [
          [7, 'args must be an object'],
          [{ type: 'steal' }, 'args.type must be one of "pay", "vote", "bid", "note"'],
          ...strangers.map((other) => [{ ...pay(), to: other }, 'args.to must be an address of this chain']),
          [pay(stake(0)), 'args.coins[0].amount must be at least 1'],
          [pay(stake(2n ** 256n)), `args.coins[0].amount must be at most ${2n ** 256n - 1n}`],
          [pay(stake(1), stake(2)), 'args.coins[1].denom repeats stake'],
          [pay({ denom: '1x', amount: 1 }), 'args.coins[0].denom must be a denomination'],
          [{ type: 'bid', coin: stake(10) }, 'args.coin.amount must be at most 9'],
          [{ type: 'bid', coin: { denom: 'atom', amount: 1 } }, 'args.coin.denom must be one of stake'],
          [{ type: 'vote', weights: [] }, 'args.weights must be an object'],
          [{ type: 'vote', weights: { a: 1 } }, 'the key "a" of args.weights must be a denomination'],
          [{ type: 'vote', weights: { stake: '1' } }, 'args.weights["stake"] must be a whole number'],
          [{ type: 'vote', weights: { aaa: 1, bbb: 1, ccc: 1 } }, 'args.weights must be at most 2 entries'],
          [{ type: 'note', body: 1 }, 'args.body must be a string, or args.body must be null'],
        ];
        for (const [args, message] of mistakes)
          expect((await module.tryQuery('echo', args)).error?.message).to.include(message);
      });
    });
  }

  it('take just the denominations that the bank takes', () => {
    const unit = fc.constantFrom(...'aZ09/:._- é\n');
    const texts = fc.oneof(
      fc.string({ unit, maxLength: 5 }),
      fc.integer({ min: 126, max: 130 }).map((length) => 'a'.repeat(length)),
    );
    const agree = (text) => passes(() => schema.denom()(text)) === passes(() => checkDenom(text));
    fc.assert(fc.property(texts, agree), { seed: 1, numRuns: 500 });
  });

  it('keep a record from setting its prototype, or losing an entry', () => {
    const lowered = schema.record((key) => key.toLowerCase(), schema.unknown());
    expect(() => lowered(JSON.parse('{"__proto__":{}}'))).to.throw('args cannot have the key "__proto__"');
    expect(() => lowered({ a: 1, A: 2 })).to.throw('args cannot have the key "A"');
  });

  it("do not take a host's failure for a mismatch", () => {
    const failing = () => {
      throw Object.assign(new Error('too deep'), { code: 'LIMIT' });
    };
    expect(() => schema.union(failing, schema.unknown())(1)).to.throw('too deep');
  });

  it('check only the look of an address outside a module', () => {
    const address = new Addresses('osmo').encode(new Uint8Array(32));
    expect(schema.address()(address)).to.equal(address);
    expect(() => schema.address()('alice')).to.throw('args must be an address');
  });
});
