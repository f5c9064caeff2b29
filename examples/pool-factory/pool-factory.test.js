import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { auditModule } from 'portcullis/security';
import { connect, testAccount, TestChain } from 'portcullis/testing';
import poolSpec from './pool.audit.js';
import routerSpec from './router.audit.js';

const file = (name) => `${import.meta.dirname}/${name}.ts`;

describe('examples/pool-factory', () => {
  const [receiver, fallback] = [testAccount('receiver').address, testAccount('fallback').address];
  let home, market, link, start, factory, router, pool, channel, atom;

  before(async () => {
    home = await TestChain.create({ chainId: 'home-1', balances: '1000000000stake,1000000000uatom' });
    market = await TestChain.create({ chainId: 'market-1', balances: '1000000000stake,1000000000ugold' });
    link = await connect(home, market);
    channel = await link.openChannel({ portA: 'transfer', portB: 'transfer' });
    await home.transfer({
      channel: channel.idA,
      receiver: market.accounts[0].address,
      amount: '5000000uatom',
    });
    await link.relay();
    atom = voucherOf(`transfer/${channel.idB}/uatom`);

    const codeHash = await market.storeCode({ path: file('pool') });
    factory = await market.deploy({ name: 'factory', path: file('factory'), args: { codeHash } });
    router = await market.deploy({ name: 'router', path: file('router'), args: { factory: 'factory' } });
    pool = market.module((await factory.execute('create', [atom, 'ugold'])).value);
    await pool.execute('deposit', { minShares: 1n }, { funds: `1000000${atom},4000000ugold` });
    start = link.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => Promise.all([home.close(), market.close()]));

  const reserves = async (of = pool) => (await of.query('state')).reserves.map(({ amount }) => amount);

  it('makes one pool for a pair, which no one can upgrade', async () => {
    expect(await factory.query('pool', ['ugold', atom])).to.equal('factory/1');
    expect((await factory.execute('create', ['ugold', atom])).error.message).to.include('has a pool');
    expect((await factory.execute('create', ['ugold', 'ugold'])).error.message).to.include('two different');
    expect((await pool.pause()).error.code).to.equal('UNAUTHORIZED');
  });

  it("takes a deposit at the pool's ratio, and gives it back for the shares", async () => {
    const me = market.accounts[0].address;
    const before = market.balance(me, 'ugold');
    const { value: shares } = await pool.execute(
      'deposit',
      { minShares: 2000n },
      { funds: `1000${atom},9000ugold` },
    );
    expect([shares.amount, before - market.balance(me, 'ugold')]).to.deep.equal([2000n, 4000n]);

    const withdraw = (minOut) => pool.execute('withdraw', { minOut }, { funds: `2000${shares.denom}` });
    expect((await withdraw([{ denom: 'ugold', amount: 4001n }])).error.message).to.include('too little');
    await withdraw([{ denom: 'ugold', amount: 4000n }]);
    expect([market.balance(me, 'ugold'), await reserves()]).to.deep.equal([before, [1_000_000n, 4_000_000n]]);
  });

  it('gives the first depositor nothing for inflating a share', async () => {
    const [first, second] = market.accounts;
    const fresh = market.module((await factory.execute('create', ['stake', 'ugold'])).value);
    const deposit = (amount, signer) =>
      fresh.execute('deposit', { minShares: 1n }, { funds: `${amount}stake,${amount}ugold`, signer });
    expect((await deposit(1000, first)).error.message).to.include('fewer than 1 shares');
    expect((await deposit(1001, first)).value.amount).to.equal(1n);

    const amount = ['stake', 'ugold'].map((denom) => ({ denom, amount: '100000000' }));
    const value = { fromAddress: first.address, toAddress: fresh.address, amount };
    expect((await market.submit([{ typeUrl: '/cosmos.bank.v1beta1.MsgSend', value }])).ok).to.equal(true);
    expect((await deposit(5000, second)).value.amount).to.equal(5000n);
  });

  it('refuses coins that it has no use for', async () => {
    expect((await pool.execute('swap', { minOut: 1n }, { funds: '5stake' })).error.code).to.equal(
      'INVALID_COINS',
    );
    expect((await pool.execute('withdraw', { minOut: [] }, { funds: '5ugold' })).error.code).to.equal(
      'INVALID_COINS',
    );
  });

  it('takes both tokens for a deposit, and one for a swap', async () => {
    const refusal = async (module, method, args, funds) =>
      (await module.execute(method, args, { funds })).error;
    const [gold, both] = [{ denom: 'ugold', amount: 4000n }, `1000${atom},4000ugold`];
    const order = { minOut: { denom: 'ugold', amount: 1n }, channel: channel.idB, receiver, fallback };
    expect((await refusal(pool, 'deposit', { minShares: 1n }, [gold])).message).to.include('both tokens');
    expect((await refusal(pool, 'deposit', { minShares: 1n }, [gold, gold])).code).to.equal('INVALID_COINS');
    expect((await refusal(pool, 'swap', { minOut: 1n }, both)).message).to.include('one token');
    expect((await refusal(router, 'swapAndForward', order, both)).message).to.match(
      /^send one token\s+at router/,
    );
  });

  describe('swap and forward', () => {
    // 10,000 less 0.3% is 9,970, and 4,000,000 × 9,970 / 1,009,970 is 39,486.3.
    const BOUGHT = 39_486n;
    const send = (changes) => {
      const swap = {
        minOut: { denom: 'ugold', amount: `${BOUGHT}` },
        channel: channel.idB,
        receiver,
        fallback,
        ...changes,
      };
      const packetMemo = JSON.stringify({ portcullis: { module: 'router' }, swap });
      return home.transfer({
        channel: channel.idA,
        receiver: router.address,
        amount: '10000uatom',
        packetMemo,
      });
    };
    const paid = () => ({
      there: home.balance(receiver, voucherOf(`transfer/${channel.idA}/ugold`)),
      here: market.balance(fallback, 'ugold'),
      kept: market.balance(router.address, 'ugold') + market.balance(router.address, atom),
    });

    it('sends on what it bought', async () => {
      await send();
      await link.relay();
      expect(paid()).to.deep.equal({ there: BOUGHT, here: 0n, kept: 0n });
    });

    for (const [cause, changes] of Object.entries({
      'less than 39487': () => ({ minOut: { denom: 'ugold', amount: '39487' } }),
      'there is no pool': () => ({ minOut: { denom: 'stake', amount: '1' } }),
      'channel-9': () => ({ channel: 'channel-9' }),
      'fallback must be': () => ({ fallback: 'nobody' }),
      'must not be a module': () => ({ fallback: router.address }),
    })) {
      it(`swaps nothing and refunds the sender: ${cause}`, async () => {
        const before = home.balance(home.accounts[0].address, 'uatom');
        await send(changes());
        expect((await link.relay())[0].cause).to.include(cause);
        expect(home.balance(home.accounts[0].address, 'uatom')).to.equal(before);
        expect(await reserves()).to.deep.equal([1_000_000n, 4_000_000n]);
      });
    }

    it('pays the fallback if the next chain refuses', async () => {
      await send({ receiver: 'nobody' });
      await link.relay();
      expect(paid()).to.deep.equal({ there: 0n, here: BOUGHT, kept: 0n });
    });

    it('pays the fallback if the onward transfer times out', async () => {
      await send();
      await link.deliver(link.pending()[0]);
      await link.advanceTime(3_600_000_000_000n);
      await link.relay();
      expect(paid()).to.deep.equal({ there: 0n, here: BOUGHT, kept: 0n });
    });
  });

  describe('audit', () => {
    const audit = async (name, spec, right = '', wrong = '') => {
      const source = readFileSync(file(name), 'utf8').replace(right, wrong);
      return (await auditModule({ ...spec, source, runs: 4 })).failure?.invariant;
    };

    it('passes the pool', async () => expect(await audit('pool', poolSpec)).to.equal(undefined));
    it('passes the router', async () => expect(await audit('router', routerSpec)).to.equal(undefined));

    it('finds a rounding that favours the depositor', async () => {
      expect(await audit('pool', poolSpec, ' + supply - 1n', '')).to.equal('a share never loses worth');
    });

    it('finds a refund that is forgotten', async () => {
      expect(await audit('router', routerSpec, "!== 'success'", "=== 'error'")).to.equal(
        'the router keeps nothing',
      );
    });
  });
});

function voucherOf(path) {
  return `ibc/${hash('sha256', path).toUpperCase()}`;
}
