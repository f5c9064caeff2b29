// These two are granted nothing, so hostile code in their place has only the coins that were left with it.
import { expect } from 'chai';
import { connect } from 'portcullis/testing';
import { chainFactory, deployInline, moduleSource, valueOf } from '../../support/modules.js';

const HOSTILE = moduleSource(`
  execute: {
    rob: (ctx, victim) => [
      attempt(() => ctx.ports.get('transfer')),
      attempt(() => ctx.bank.send(ctx.sender, [{ denom: 'stake', amount: ctx.bank.balance('stake') + 1n }])),
      attempt(() => ctx.accounts.get().submit([{
        typeUrl: '/cosmos.bank.v1beta1.MsgSend',
        value: { fromAddress: victim, toAddress: ctx.sender, amount: [{ denom: 'stake', amount: 1n }] },
      }])),
      attempt(() => ctx.packets.watch({ port: 'transfer', channel: 'channel-0', sequence: 1n })),
      ctx.answer('payer', 'channel-0/1', 'error'),
    ],
  }`);

const PAYER = `flows: { *pay(flow, receiver) { return yield* flow.transfer({ channel: 'channel-0', receiver, coin: flow.funds[0] }); } }`;

describe('hostile code as ibc/relayer-fees or ibc/state-proofs', () => {
  const createChain = chainFactory();

  it("cannot take others' funds, hold up a packet, or answer a flow that did not ask it", async () => {
    const [a, b] = [await createChain(), await createChain()];
    const link = await connect(a, b);
    await link.openChannel({ portA: 'transfer', portB: 'transfer' });
    const payer = await deployInline(a, 'payer', PAYER);
    const id = await valueOf(payer.execute('pay', b.accounts[0].address, { funds: '5stake' }));
    for (const name of ['ibc/relayer-fees', 'ibc/state-proofs']) {
      await valueOf(a.module(name).upgrade({ source: HOSTILE, signer: a.authority }));
      expect(await valueOf(a.module(name).execute('rob', a.accounts[1].address)), name).to.eql([
        'NOT_PERMITTED',
        'INSUFFICIENT_FUNDS',
        'UNAUTHORIZED',
        'ok',
        false,
      ]);
    }
    await link.relay();
    expect((await payer.flow(id)).result).to.equal('success');
  });
});
