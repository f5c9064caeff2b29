import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { MsgRecvPacket } from '../../runtime/codec/schemas/ibc-channel.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { exec } from '../support/grants.js';

describe('a relay of packets that have all arrived', () => {
  let a, b;
  after(() => Promise.all([a.close(), b.close()]));

  it('is kept out of the mempool, without using up its sequence', async () => {
    [a, b] = [await TestChain.create({ chainId: 'a-1' }), await TestChain.create({ chainId: 'b-1' })];
    const link = await connect(a, b);
    const { idA, idB } = await link.openChannel({ portA: 'transfer', portB: 'transfer', version: 'ics20-1' });
    const signer = b.accounts[0].address;
    const source = { sourcePort: 'transfer', sourceChannel: idA };
    const token = { denom: 'stake', amount: '1' };
    await a.submit([
      MsgTransfer.pack({ ...source, token, sender: signer, receiver: signer, timeoutTimestamp: a.time * 2n }),
    ]);
    await link.relay();

    const receive = (sequence) =>
      MsgRecvPacket.pack({
        packet: { ...source, sequence, destinationPort: 'transfer', destinationChannel: idB },
        signer,
      });
    const check = (...messages) => b.application.checkTx({ tx: b.sign(messages), type: 0 });
    expect(check(receive(1n))).to.include({
      codespace: 'channel',
      code: 22,
      log: 'packet messages are redundant',
    });
    expect(check(exec(b.accounts[0], receive(1n))).code).to.equal(22);
    expect(check(receive(1n), receive(2n)).code).to.equal(0);
  });
});
