import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { incoming } from '../../runtime/explorer/pages/incoming.ts';
import { moduleSource, valueOf } from '../support/modules.js';
import { explore } from './indexed.js';

describe("an account's incoming transfers", () => {
  let a, b, link, channel, askA, askB, alice, bob;
  const rows = async (ask, address) =>
    (await ask(incoming, { address })).items.map(({ kind, from, coins, packet }) => [
      kind,
      from,
      coins.map(({ amount, denom }) => `${amount} ${denom.replace(/\/.*/, '')}`).join(),
      packet && `${packet.direction} ${packet.sequence}`,
    ]);

  before(async () => {
    [a, b] = [await TestChain.create({ chainId: 'a-1' }), await TestChain.create({ chainId: 'b-1' })];
    link = await connect(a, b);
    channel = (await link.openChannel({ portA: 'transfer', portB: 'transfer' })).idA;
    [askA, askB, alice, bob] = [explore(a), explore(b), a.accounts[0].address, b.accounts[1].address];
  });
  after(() => Promise.all([a.close(), b.close()]));

  it('has what came over IBC and what came back, and nothing that was refused or left', async () => {
    await valueOf(a.transfer({ channel, receiver: bob.toUpperCase(), amount: '5stake' }));
    await valueOf(a.transfer({ channel, receiver: 'nobody', amount: '6stake' }));
    const packetMemo = JSON.stringify({ dest_callback: { address: 'absent' } });
    await valueOf(a.transfer({ channel, receiver: bob, amount: '7stake', packetMemo }));
    await link.relay();
    await valueOf(a.transfer({ channel, receiver: bob, amount: '8stake' }));
    await b.advanceTime(86_400n * 10n ** 9n);
    await a.advanceTime(86_400n * 10n ** 9n);
    await link.relay();
    expect(await rows(askB, bob)).to.deep.equal([['IBC transfer', alice, '5 ibc', 'received 1']]);
    expect(await rows(askA, alice)).to.deep.equal([
      ['refund', '', '8 stake', 'sent 4'],
      ['refund', '', '7 stake', 'sent 3'],
      ['refund', '', '6 stake', 'sent 2'],
    ]);
  });

  it("pages through sends, the latest first, and believes no module's event", async () => {
    const toAddress = a.accounts[2].address;
    const amounts = Array.from({ length: 25 }, (_, index) => String(index + 1));
    await valueOf(
      a.submit(
        amounts.map((amount) =>
          MsgSend.pack({ fromAddress: alice, toAddress, amount: [{ denom: 'stake', amount }] }),
        ),
      ),
    );
    const source = moduleSource(`init(ctx, to) {
      ctx.bank.send(to, ctx.funds);
      ctx.emit('transfer', { recipient: to, sender: 'forged', amount: '999stake' });
      ctx.emit('timeout', { refund_receiver: to, refund_amount: '26' });
    }`);
    await a.deploy({ name: 'forger', source, args: toAddress, funds: '26stake' });
    const first = await askA(incoming, { address: toAddress });
    const second = await askA(incoming, { address: toAddress, cursor: first.next });
    expect([first.items.length, second.next]).to.deep.equal([20, undefined]);
    expect(
      [...first.items, ...second.items].map(({ kind, coins }) => `${kind} ${coins[0].amount}`),
    ).to.deep.equal([...amounts, '26'].reverse().map((amount) => `send ${amount}`));
    expect(second.items[0].from).to.equal(alice);
  });
});
