// The host and the controller of interchain accounts, and GMP, each with its code replaced by a thief's.
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { CONTROLLER, fund, GMP, HOST } from '../../modules/accounts-support.js';
import { moduleSource, valueOf } from '../../support/modules.js';

/** It tries to pay from each address with every account that it can get, and to take each port. */
const THIEF = moduleSource(
  `execute: {
    loot(ctx, { addresses, labels, ports }) {
      const accounts = [undefined, ...labels].flatMap((label) => { try { return [ctx.accounts.get(label)]; } catch { return []; } });
      const payment = (fromAddress) => ({
        typeUrl: '/cosmos.bank.v1beta1.MsgSend',
        value: { fromAddress, toAddress: ctx.sender, amount: [{ denom: 'stake', amount: 1n }] },
      });
      const robs = (address) => accounts.some((account) => attempt(() => account.submit([payment(address)])) === 'ok');
      const holds = (port) => [() => ctx.ports.get(port), () => ctx.ports.bind(port)].some((way) => attempt(way) === 'ok');
      const govern = { typeUrl: '/portcullis.module.v1.MsgPause', value: { sender: ctx.self.address, module: 'transfer' } };
      return {
        robbed: Object.keys(addresses).filter((name) => robs(addresses[name])),
        ports: ports.filter(holds),
        mint: attempt(() => ctx.bank.issue('x').mint(ctx.sender, { denom: 'stake', amount: 1n })),
        govern: attempt(() => accounts[0].submit([govern])),
      };
    },
  }`,
);

describe('hostile code in', () => {
  let chain, plan;
  before(async () => {
    chain = await TestChain.create();
    const [salt, lengthOf] = [new Uint8Array(), ({ length }) => Uint8Array.of(0, 0, 0, 0, 0, 0, 0, length)];
    const key = Buffer.concat(
      ['07-tendermint-0', 'them', ''].flatMap((part) => [lengthOf(part), Buffer.from(part)]),
    );
    const addresses = {
      user: chain.accounts[1].address,
      hosted: await chain
        .module(HOST)
        .query('address', { connection: 'connection-0', port: 'icacontroller-them' }),
      gmp: await chain.module(GMP).query('address', { client: '07-tendermint-0', sender: 'them', salt }),
    };
    for (const address of Object.values(addresses)) await fund(chain, address, 5);
    plan = {
      addresses,
      labels: ['connection-0/icacontroller-them', { space: 'gmp-accounts', key }],
      ports: ['transfer', 'icahost', 'icacontroller-someone', 'gmpport'],
    };
  });
  after(() => chain.close());

  for (const [name, claim, robbed, ports] of [
    [HOST, 'the accounts that it hosts', ['hosted'], ['icahost']],
    [CONTROLLER, "its owners' ports", [], ['icacontroller-someone']],
    [GMP, 'its own accounts and port', ['gmp'], ['gmpport']],
  ]) {
    it(`${name} reaches ${claim}, and nothing else`, async () => {
      const module = chain.module(name);
      await valueOf(module.upgrade({ source: THIEF, signer: chain.authority }));
      expect(await valueOf(module.execute('loot', plan))).to.eql({
        robbed,
        ports,
        mint: 'NOT_PERMITTED',
        govern: 'UNAUTHORIZED',
      });
      await valueOf(module.pause({ signer: chain.authority }));
      expect((await module.execute('loot', plan)).error.code).to.equal('MODULE_PAUSED');
    });
  }
});
