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
  mixed(ctx, count) { ctx.store.set('key', 'x'.repeat(1000)); for (let index = 0; index < count * 10000; index++); },
  capped(ctx, { module = 'other', gas, method, args }) {
    try { ctx.call(module, method, args, { gas }); return 'ok'; } catch (error) { return error.code; }
  },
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
      for (const name of ['other', 'third']) await chain.deploy({ name, code: CODE });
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

    const GROUPS = [engine, 'hostCalls', 'storeAccess', 'storedBytes'];
    const capped = (gas, method, args, options) => module.execute('capped', { gas, method, args }, options);

    it('leaves what a gas cap buys as it was, to the last unit', async () => {
      const isEnough = async (gas) => (await capped(gas, 'mixed', 1, { gasLimit: 10n ** 8n })).value === 'ok';
      let [short, enough] = [0, 2 ** 16];
      while (enough - short > 1) {
        const middle = (short + enough) / 2;
        if (await isEnough(middle)) enough = middle;
        else short = middle;
      }
      for (const group of GROUPS) await multiply(group, '137.37');
      expect([await isEnough(short), await isEnough(enough)]).to.eql([false, true]);
    });

    it('charges for capped work at its own prices, through a cap within a cap', async () => {
      const spin = async (gas) => {
        const result = await capped(gas, 'capped', { module: 'third', gas: 10 ** 9, method: 'spin' });
        expect(result.value).to.equal('OUT_OF_GAS');
        return Number(result.gasUsed);
      };
      await multiply('storedBytes', '1000');
      await multiply(engine, '3');
      expect((await spin(300_000)) - (await spin(200_000))).to.be.closeTo(300_000, 3);
    });

    it('gives whoever sets the gas limit no way to fail only the capped call', async () => {
      for (const group of GROUPS) {
        await multiply(group, '1000');
        const { value, gasUsed } = await capped(50_000, 'mixed', 3, { gasLimit: 10n ** 8n });
        expect(value).to.equal('ok');
        for (let tenths = 1n; tenths < 10n; tenths++) {
          const result = await capped(50_000, 'mixed', 3, { gasLimit: (gasUsed * tenths) / 10n });
          expect(result.error?.code, `${group} at ${tenths}`).to.equal('OUT_OF_GAS');
        }
        await start.restore();
      }
    });
  });
}
