// The manual's escrow, and a flow over IBC v2.
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { deployInline, valueOf } from '../support/modules.js';
import { SECOND } from './support.js';

const path = fileURLToPath(new URL('escrow.ts', import.meta.url));
const OFFICE = `init: (ctx) => void ctx.ports.bind('post'),
  ibc: { version: 'post-1', acceptRoute: () => true, onRecvPacket: () => ack.success() }`;

for (const engine of ENGINE_NAMES) {
  describe(`the escrow module on ${engine}`, () => {
    let chain, far, module;
    before(async () => {
      chain = await TestChain.create({ engine, chainId: 'near-1' });
      far = await TestChain.create({ engine, chainId: 'far-1' });
      module = await chain.deploy({ name: 'escrow', path });
    });
    after(() => Promise.all([chain.close(), far.close()]));

    it('pays the seller on a signal, and the buyer after a deadline or a cancellation', async () => {
      const [, signer, seller] = chain.accounts;
      const open = (funds) =>
        valueOf(module.execute('escrow', { seller: seller.address }, { funds, signer }));
      await valueOf(module.signalFlow(await open('1stake'), 'release', null, { signer }));
      await valueOf(module.cancelFlow(await open('20stake')));
      await open('300stake');
      await chain.advanceTime(7n * 86_400n * SECOND);
      await far.advanceTime(chain.time - far.time);
      expect([signer, seller].map(({ address }) => chain.balance(address) - 10n ** 12n)).to.eql([-1n, 1n]);
    });

    it('transfers and sends packets over IBC v2', async () => {
      await deployInline(far, 'office', OFFICE);
      const link = await connect(chain, far, { version: 2 });
      const post = () => valueOf(module.execute('post', { client: link.clientIdA }, { funds: '5stake' }));
      const [first, second] = [await post(), await post()];
      link.drop(link.pending()[1]);
      await link.relay();
      await link.advanceTime(700n * SECOND);
      await valueOf(link.timeout(link.pending()[0]));
      await link.advanceTime(700n * SECOND);
      await link.relay();
      expect([first, second].map((id) => module.flow(id).result)).to.eql([
        ['success', 'acknowledged'],
        ['timeout', 'timeout'],
      ]);
    });
  });
}
