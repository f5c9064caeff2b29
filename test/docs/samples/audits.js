// The security kit's samples, which take seconds each.
import { writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { HOSTILE_MODULES } from 'portcullis/security';
import { moduleSource } from '../../support/modules.js';
import { runProgram, typeCommands } from '../running.js';

const VAULT = moduleSource(`funds: { init: ['stake'] }, init() {}, execute: { lend(ctx, amount) {
  const { handle } = ctx.bank.account().attenuate({ rights: ['send', 'keep'], denoms: ['stake'], amount });
  ctx.call('shop', 'borrow', handle);
} }`);
const SHOP = moduleSource(`init: (ctx, { price }) => ctx.store.set('price', price),
  execute: { borrow: (ctx, handle) => void ctx.caps.claim('loan', handle) },
  flows: { *order(flow, { channel }) {
    if (!(yield* flow.signal('ship', { timeout: 10n ** 14n }))) return;
    const coin = yield* flow.step((ctx) => ({ denom: 'stake', amount: ctx.store.get('price') }));
    yield* flow.step((ctx) => ctx.caps.get('loan').send(ctx.self.address, coin));
    if ((yield* flow.transfer({ channel, receiver: 'far', coin })) !== 'success')
      yield* flow.step((ctx) => ctx.bank.send(ctx.addressOf('vault'), [coin]));
  } }`);

export const AUDITS = {
  async 'docs/authors/security.md#auditing-a-module'(next) {
    expect(await typeCommands(next('sh'), { status: 1 })).to.include('there are always 100 credits');
    const files = { 'shop.ts': SHOP, 'vault.ts': VAULT, 'shop.audit.js': next('js') };
    for (const [name, text] of Object.entries(files)) writeFileSync(name, text);
    const printed = await typeCommands('portcullis audit shop.ts --spec shop.audit.js');
    for (const name of ['the signal ship to shop.order', 'an ack', 'an error ack', 'a timeout'])
      expect(printed).to.include(`ran    ${name}:`);
    const { failure, coverage } = await runProgram(next('js'), {}, { result: '{ failure, coverage }' });
    expect(failure).to.equal(undefined);
    expect(coverage.find(({ name }) => name.includes('sendTen')).succeeded).to.be.above(0);
  },

  async 'docs/authors/security.md#trying-a-configuration'(next) {
    const genesis = { priceMultipliers: { storedBytes: 2 } };
    writeFileSync('genesis.json', JSON.stringify({ app_state: genesis }));
    // test/security/hostile-modules.test.js runs the whole library, so a few will do here.
    const rest = HOSTILE_MODULES.splice(3);
    try {
      expect(await typeCommands(next('sh'))).to.equal('3 of 3 hostile modules were contained.\n');
      expect(await runProgram(next('js'), { genesis, expect }, { result: 'verdicts' })).to.have.length(3);
    } finally {
      HOSTILE_MODULES.push(...rest);
    }
  },
};
