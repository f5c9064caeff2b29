import { join } from 'node:path';
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { expectRejection } from '../support/errors.js';
import { deployInline, examplePath, expectRefusal, valueOf } from '../support/modules.js';

const SHOP = `
  funds: { init: ['stake'], buy: ['stake', 'silver'], donate: 'any', look: 'none', bid: (ctx) => ctx.store.get('denoms') },
  init: (ctx) => ctx.store.set('denoms', ['gold']),
  execute: { buy() {}, donate() {}, look() {}, bid() {}, toString() {}, set: (ctx, denoms) => ctx.store.set('denoms', denoms) }`;

for (const engine of ENGINE_NAMES) {
  describe(`the funds that a method declares, on ${engine}`, () => {
    let chain, shop;
    before(async () => {
      chain = await TestChain.create({ engine, balances: '1000gold,1000silver,1000stake' });
      shop = await deployInline(chain, 'shop', SHOP, { funds: '1stake' });
    });
    after(() => chain.close());
    const pay = (method, funds) => shop.execute(method, undefined, { funds });

    it('are taken, and any other coin fails the call and stays with its sender', async () => {
      for (const [method, funds] of [
        ['buy', '1silver,1stake'],
        ['buy'],
        ['look'],
        ['donate', '1gold'],
        ['bid', '1gold'],
      ])
        await valueOf(pay(method, funds));
      await expectRefusal(
        pay('buy', '7gold,1stake'),
        'INVALID_COINS',
        /buy takes only stake, silver, and was sent 7gold/,
      );
      await expectRefusal(pay('bid', '1stake'), 'INVALID_COINS', /only gold/);
      for (const method of ['look', 'set', 'toString'])
        await expectRefusal(pay(method, '1stake'), 'INVALID_COINS', /takes no funds/);
      await expectRefusal(pay('lack', '1stake'), 'UNKNOWN_METHOD');
      expect(['gold', 'silver', 'stake'].map((denom) => chain.balance(shop.address, denom))).to.eql([
        2n,
        1n,
        2n,
      ]);

      await valueOf(shop.execute('set', 'golden'));
      await expectRefusal(pay('bid', '1gold'), 'MODULE_ERROR', /list of denominations/);
    });

    it('bind a deployment and a calling module too', async () => {
      await expectRejection(
        deployInline(chain, 'other', SHOP, { funds: '1gold' }),
        'INVALID_COINS',
        /init takes only/,
      );
      const buyer = await deployInline(
        chain,
        'buyer',
        `execute: { go: (ctx) => attempt(() => ctx.call('shop', 'look', null, { funds: ctx.funds })) }`,
      );
      expect(await valueOf(buyer.execute('go', null, { funds: '3gold' }))).to.equal('INVALID_COINS');
      expect(chain.balance(buyer.address, 'gold')).to.equal(3n);
    });

    it('are checked at deployment', async () => {
      for (const [funds, message] of [
        [`{ bye: 'any' }`, /funds names "bye"/],
        [`{ 'transfer.onReceived': 'any' }`, /funds names "transfer/],
        [`{ buy: 'stake' }`, /buy in funds must be/],
        [`['stake']`, /must be 'none', or an object/],
      ])
        await expectRejection(
          deployInline(chain, 'typo', `funds: ${funds}, execute: { buy() {} }`),
          'REJECTED_CODE',
          message,
        );
    });

    it('are none in the template and in ping', async () => {
      const template = join(import.meta.dirname, '../../templates/project/src/greeter.ts');
      for (const [name, path] of [
        ['greet', template],
        ['ping', examplePath('ping/ping.ts')],
      ]) {
        const module = await chain.deploy({ name, path });
        await expectRefusal(module.execute(name, {}, { funds: '1stake' }), 'INVALID_COINS');
      }
    });
  });
}
