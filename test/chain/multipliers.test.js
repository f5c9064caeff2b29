import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { MsgUpdateParams } from '../../runtime/codec/schemas/chain.ts';
import { valueOf } from '../support/modules.js';

const CODE = `export default { execute: {
  nothing() {},
  compute(ctx, count) { let sum = 0; for (let index = 0; index < count * 10000; index++) sum += index; },
  spin() { for (;;); },
  write(ctx, count) { ctx.store.set('key', 'x'.repeat(1000 * count)); },
  read(ctx, count) { for (let index = 0; index < count; index++) ctx.store.get('absent'); },
  hash(ctx, count) { for (let index = 0; index < count; index++) ctx.crypto.sha256(new Uint8Array(25)); },
  capped: (ctx, gas) => ctx.call('other', 'compute', 3, { gas }),
} };`;

for (const [engine, otherEngine] of [
  ['jit', 'interpreter'],
  ['interpreter', 'jit'],
]) {
  describe(`a multiplier, on ${engine},`, () => {
    let chain, module, start;
    before(async () => {
      chain = await TestChain.create({ engine, genesis: { modules: { transfer: false } } });
      module = await chain.deploy({ name: 'work', code: CODE });
      await chain.deploy({ name: 'other', code: CODE });
      start = chain.snapshot();
    });
    afterEach(() => start.restore());
    after(() => chain.close());

    const multiply = (group, factor) =>
      valueOf(
        chain.submit(
          [
            MsgUpdateParams.pack({
              authority: chain.authority.address,
              priceMultipliers: [{ group, factor }],
            }),
          ],
          {
            signer: chain.authority,
          },
        ),
      );
    async function gasOf(...call) {
      const result = await module.execute(...call);
      await valueOf(result);
      return Number(result.gasUsed);
    }
    /** What one more unit of the work costs, before and after the group's prices are trebled. */
    async function marginal(method, group) {
      const measure = async () => (await gasOf(method, 3)) - (await gasOf(method, 2));
      const before = await measure();
      await multiply(group, '3');
      const after = await measure();
      await start.restore();
      return { before, after, added: after - before };
    }

    it("raises that engine's computation, and not the other's", async () => {
      const { before, after } = await marginal('compute', engine);
      expect(before).to.be.above(50);
      expect(after).to.equal(3 * before);
      expect((await marginal('compute', otherEngine)).added).to.equal(0);
    });

    // The figures are those of docs/authors/gas.md, twice over.
    it('raises stored bytes apart from access to the store', async () => {
      expect((await marginal('write', 'storedBytes')).added).to.equal(2 * 1000 * 4);
      expect((await marginal('write', 'storeAccess')).added).to.equal(0);
      expect((await marginal('read', 'storeAccess')).added).to.equal(2 * 101);
      expect((await marginal('read', 'storedBytes')).added).to.equal(0);
    });

    it('raises crypto, host calls and loading', async () => {
      expect((await marginal('hash', 'crypto')).added).to.equal(2 * 91);
      expect((await marginal('read', 'hostCalls')).added).to.be.within(2 * 108, 2 * 120);
      expect((await marginal('compute', 'loading')).added).to.equal(0);
      const before = await gasOf('nothing');
      await multiply('loading', '2');
      expect((await gasOf('nothing')) - before).to.be.above(5000);
    });

    it('leaves a gas limit exact, and running out final', async () => {
      await multiply(engine, '1.37');
      const gasLimit = BigInt(await gasOf('compute', 1));
      const codeAt = async (...call) => (await module.execute(...call)).error?.code;
      expect(await codeAt('compute', 1, { gasLimit: gasLimit + 2n })).to.equal(undefined);
      expect(await codeAt('compute', 1, { gasLimit: gasLimit - 4n })).to.equal('OUT_OF_GAS');
      expect(await module.execute('spin', undefined, { gasLimit: 300_000n })).to.include({
        ok: false,
        gasUsed: 300_000n,
      });
    });

    it('holds inside a call with a gas cap', async () => {
      const { before } = await marginal('compute', engine);
      const cap = 30 * before + 20_000;
      await gasOf('capped', cap);
      await multiply(engine, '1000');
      expect((await module.execute('capped', cap, { gasLimit: 10n ** 10n })).error.code).to.equal(
        'OUT_OF_GAS',
      );
    });
  });
}
