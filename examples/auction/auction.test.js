import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { auditModule } from 'portcullis/security';
import { connect, testAccount, TestChain } from 'portcullis/testing';
import spec from './audit.js';

const path = `${import.meta.dirname}/auction.ts`;
const HOUR = 3_600_000_000_000n;

describe('examples/auction', () => {
  const receiver = testAccount('receiver').address;
  let house, abroad, link, start, channel, seller, alice, bob, auction;

  before(async () => {
    const balances = '1000000000stake,1000ucash,10ugold';
    house = await TestChain.create({ chainId: 'house-1', balances, genesis: { gasPriceFloor: '0.01stake' } });
    abroad = await TestChain.create({ chainId: 'abroad-1' });
    [seller, alice, bob] = house.accounts;
    link = await connect(house, abroad);
    channel = await link.openChannel({ portA: 'transfer', portB: 'transfer' });
    start = link.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => Promise.all([house.close(), abroad.close()]));

  async function open(terms, deployment) {
    const [lot, reserve] = [
      { denom: 'ugold', amount: 5n },
      { denom: 'ucash', amount: 100n },
    ];
    const args = { lot, reserve, seconds: 3600n, channel: channel.idA, receiver, ...terms };
    auction = await house.deploy({
      name: 'auction',
      path,
      args,
      funds: '50000stake,5ugold',
      admin: null,
      ...deployment,
    });
  }
  const bid = (signer, funds) => auction.execute('bid', null, { signer, funds });
  const holdings = ({ address }) => [house.balance(address, 'ucash'), house.balance(address, 'ugold')];
  const paidAbroad = () =>
    abroad.balance(receiver, `ibc/${hash('sha256', `transfer/${channel.idB}/ucash`).toUpperCase()}`);

  it('refunds whoever is outbid, closes by itself, and pays the seller on the other chain', async () => {
    await open();
    expect(house.balance(auction.address, 'stake'), "what the timer's fee left").to.equal(0n);
    expect((await bid(alice, '99ucash')).error.message).to.include('at least 100ucash');
    expect((await bid(alice, '500stake')).error.code).to.equal('INVALID_COINS');
    await bid(alice, '100ucash');
    expect((await bid(bob, '100ucash')).error.message).to.include('at least 101ucash');
    await bid(bob, '150ucash');
    expect((await auction.execute('close')).error.message).to.include('has not ended');

    await link.advanceTime(HOUR);
    await link.relay();
    expect([alice, bob, auction].map(holdings)).to.deep.equal([
      [1000n, 10n],
      [850n, 15n],
      [0n, 0n],
    ]);
    expect(paidAbroad()).to.equal(150n);
    expect((await bid(alice, '200ucash')).error.message).to.include('has ended');
    expect((await auction.execute('close')).error.message).to.include('is closed');
  });

  it('gives back a lot that no one bid for', async () => {
    await open();
    await house.advanceTime(HOUR);
    expect(holdings(seller)).to.deep.equal([1000n, 10n]);
  });

  it('sends the price again after a timeout', async () => {
    await open();
    await bid(bob, '150ucash');
    await link.advanceTime(HOUR);
    await link.advanceTime(2n * HOUR);
    expect((await link.relay())[0].step).to.equal('timeout');
    expect(paidAbroad()).to.equal(150n);
  });

  for (const terms of [{ receiver: 'nobody' }, { channel: 'channel-9' }]) {
    it(`pays the seller here, given ${JSON.stringify(terms)}`, async () => {
      await open(terms);
      await bid(bob, '150ucash');
      await link.advanceTime(HOUR);
      await link.relay();
      expect([seller, bob].map(holdings)).to.deep.equal([
        [1150n, 5n],
        [850n, 15n],
      ]);
    });
  }

  it('does not open with an admin, or without its lot or its fee', async () => {
    const refusal = (deployment) => open({}, deployment).catch((error) => error.message);
    expect(await refusal({ admin: seller.address })).to.include('deploy with none');
    expect(await refusal({ funds: '50000stake,4ugold' })).to.include('send the lot');
    expect(await refusal({ funds: '5ugold' })).to.include('10000stake');
  });

  describe('audit', () => {
    const source = readFileSync(path, 'utf8');

    it('passes', async () => {
      expect((await auditModule({ ...spec, source, runs: 4 })).failure).to.equal(undefined);
    });

    it('finds a bid that is taken after the end', async () => {
      const flawed = source.replace('ctx.block.time >= endsAt', 'false');
      const { failure } = await auditModule({ ...spec, source: flawed });
      expect(failure.invariant).to.include('and then nothing');
    });
  });
});
