import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';

const MINUTE = 60_000_000_000n;

describe('examples/collection', () => {
  let a, b, link, channel, cats, bridge, classId, alice, bob, start;
  before(async () => {
    [a, b] = [await TestChain.create({ chainId: 'a-1' }), await TestChain.create({ chainId: 'b-1' })];
    [alice, bob] = [a.accounts[0], b.accounts[1]];
    const path = `${import.meta.dirname}/collection.ts`;
    cats = await a.deploy({ name: 'cats', path, args: { uri: 'ipfs://cats' } });
    await cats.execute('mint', { id: 'tom', uri: 'ipfs://cats/tom' });
    link = await connect(a, b);
    channel = await link.openChannel({ portA: 'nft-transfer', portB: 'nft-transfer' });
    bridge = b.module('ibc/nft-transfer');
    classId = await bridge.query('classId', { path: `nft-transfer/${channel.idB}/${cats.address}` });
    start = link.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => Promise.all([a.close(), b.close()]));

  const send = (receiver, options) =>
    cats.execute('send', { id: 'tom', channel: channel.idA, receiver }, options);
  const owner = async () => (await cats.query('token', { id: 'tom' })).owner;

  it('sends a token to another chain, where it is a voucher, and takes it home again', async () => {
    await send(bob.address);
    await link.relay();
    expect(await owner()).to.equal(a.module('ibc/nft-transfer').address);
    expect(await bridge.query('class', { classId })).to.include({ uri: 'ipfs://cats' });
    expect(await bridge.query('voucher', { classId, id: 'tom' })).to.include({
      owner: bob.address,
      uri: 'ipfs://cats/tom',
    });

    const carol = a.accounts[2].address;
    const route = { channel: channel.idB, receiver: carol, timeoutTimestamp: b.time + 10n * MINUTE };
    await bridge.execute('send', { classId, tokenIds: ['tom'], ...route }, { signer: bob });
    await link.relay();
    expect(await owner()).to.equal(carol);
    expect(await bridge.query('voucher', { classId, id: 'tom' })).to.equal(undefined);
  });

  it('gives the token back when the other chain refuses it, and when it times out', async () => {
    await send('nobody');
    const [delivery] = await link.relay();
    expect(delivery.cause).to.include('no address of this chain');
    expect(await owner()).to.equal(alice.address);

    await send(bob.address);
    await link.advanceTime(11n * MINUTE);
    expect((await link.relay()).map(({ step }) => step)).to.deep.equal(['timeout']);
    expect(await owner()).to.equal(alice.address);
  });

  it('lets only the owner send a token, and only the bridge release one', async () => {
    const signer = a.accounts[1];
    expect((await send(bob.address, { signer })).error.message).to.include('does not own tom');
    const theft = await cats.execute('nftReleased', { tokenIds: ['tom'], owner: signer.address }, { signer });
    expect(theft.error.message).to.include('only the bridge');
  });
});
