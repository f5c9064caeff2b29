import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { PortcullisClient } from 'portcullis/client';
import { serveExplorer } from '../../runtime/explorer/server.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { createHome } from '../support/senders.js';

const name = `${testAccount(0).address}/clock`;
const code = `export default {
  init(ctx) { ctx.bank.issue('tick').setMetadata({ name: 'Tick', symbol: 'TICK' }); for (const at of [0n, 4102444800n * 10n ** 9n]) ctx.schedule({ at, method: 'ring' }); },
  execute: { ring() { throw new Error('cracked'); } },
};`;

describe('the explorer and the client', () => {
  it('show the scheduled calls of a module in a namespace, waiting and run', async () => {
    const home = createHome({
      settings: { logLevel: 'none', readers: 0, explorer: true, explorerPort: 0, trace: true },
      edit: (genesis) => genesis.app_state.modules.deploy.push({ name, code }),
    });
    const node = await startDevNode(home, 50, undefined, serveExplorer);
    try {
      const ask = async (page, parameters) =>
        (await fetch(`${node.addresses.explorer}/api/${page}?${new URLSearchParams(parameters)}`)).json();
      expect((await ask('search', { text: name }))[0].link).to.eql({ page: 'module', name });
      expect((await ask('waitingCalls', { module: name })).items).to.eql([
        { id: '2', time: '2100-01-01T00:00:00Z', method: 'ring', gas: '1000000', fee: '' },
      ]);
      const [run] = (await ask('scheduledRuns', { height: 1 })).items;
      expect(run).to.include({ module: name, failure: 'MODULE_ERROR' });
      expect(run.trace.children[0].name).to.equal(`${name}.ring`);

      const signer = await DirectSecp256k1Wallet.fromKey(testAccount(0).privateKey);
      const client = await PortcullisClient.connect(node.addresses.rpc, { signer });
      const { codeHash } = (await client.storeCode({ code: `${code}\n` })).value;
      const { address } = (await client.deploy({ name: 'copy', codeHash })).value;
      expect((await client.denomMetadata(`factory/${address}/tick`)).symbol).to.equal('TICK');
      expect((await client.module(name).scheduled()).map(({ id }) => id)).to.eql([2n]);
    } finally {
      await node.stop();
    }
  });
});
