import { expect } from 'chai';
import { connect, standIn, TestChain } from 'portcullis/testing';
import { freeContext } from '../../runtime/chain/machine.ts';
import * as schemas from '../../runtime/codec/schemas/rate-limit.ts';
import { changeRateLimit, denomOf, HOUR, sendTokens, supplyOf, via } from '../support/hops.js';
import { expectRefusal, valueOf } from '../support/modules.js';

const [SUCCESS, ERROR] = ['{"result":"AQ=="}', '{"error":"no"}'];
const VOUCHER = denomOf('transfer/channel-0/uosmo');
const PATH = { denom: VOUCHER, channelOrClientId: 'channel-0' };
const QUOTA = { maxPercentSend: '10', maxPercentRecv: '20', durationHours: 2n };

describe('ibc/rate-limit', () => {
  let chain, far, other, v2, limiter, alice, start;
  const receive = (amount, fields) =>
    other.send(
      JSON.stringify({ denom: 'uosmo', amount: String(amount), sender: 'them', receiver: alice, ...fields }),
    );
  const send = (amount, more) =>
    sendTokens(chain, { channel: 'channel-0', receiver: 'them', funds: `${amount}${VOUCHER}`, ...more });
  const answer = (ack) => valueOf(other.acknowledge(other.pending()[0], ack));
  const govern = (method, args) => limiter.execute(method, args, { signer: chain.authority });
  const expectLimited = (pending) => expectRefusal(pending, 'MODULE_ERROR', /the rate limit lets/);

  function ask(method, request = {}) {
    const { application } = chain;
    const answer = application.machine.router.query(
      freeContext(chain, application.scratchState()),
      `/ibc.applications.rate_limiting.v1.Query/${method}`,
      schemas[`Query${method}Request`].encode(request),
    );
    return schemas[`Query${method}Response`].decode(answer);
  }
  const flow = (path = PATH) => Object.values(ask('RateLimit', path).rateLimit.flow).map(Number);

  // With a supply of 1,009, 100 may leave and 201 arrive in each two hours from midnight.
  before(async () => {
    [chain, far] = [await TestChain.create(), await TestChain.create({ chainId: 'far-1' })];
    alice = chain.accounts[0].address;
    limiter = chain.module('ibc/rate-limit');
    other = await standIn(chain, { port: 'transfer' });
    v2 = await connect(chain, far, { version: 2 });
    await receive(1009);
    await valueOf(changeRateLimit(chain, 'Add', { ...PATH, ...QUOTA }));
    start = [other.link.snapshot(), v2.snapshot()];
  });
  beforeEach(async () => {
    for (const snapshot of start) await snapshot.restore();
  });
  after(() => Promise.all([chain.close(), far.close()]));

  it('limits the net flow each way, to the unit', async () => {
    await valueOf(send(60));
    await expectRefusal(
      send(41),
      'MODULE_ERROR',
      /lets channel-0 send 40 more ibc\/\w+ in the next \d+ s, not 41/,
    );
    await valueOf(send(40));
    while (other.pending().length > 0) await answer(SUCCESS);
    expect((await receive(302)).cause).to.include('receive 301 more');
    expect((await receive(301)).ack.success).to.equal(true);
    await expectLimited(send(302));
    await valueOf(send(301));
    expect(flow()).to.eql([301, 401, 1009]);
  });

  it('lets nothing in against a send that the other chain could still refuse', async () => {
    // Otherwise it returns each send, refuses them all at the end, and so has every one of them twice.
    await valueOf(send(100));
    expect((await receive(202)).cause).to.include('receive 201 more');
    await receive(201);
    await answer(ERROR);
    expect([flow(), supplyOf(chain, VOUCHER)]).to.eql([[201, 0, 1009], 1210n]);
    expect((await receive(1)).cause).to.include('receive 0 more');
  });

  it('lets nothing out against a receive whose forwarding could still fail', async () => {
    await receive(200, { memo: JSON.stringify(via(v2.clientIdA, alice)) });
    await expectLimited(send(101));
    await v2.relay();
    await expectLimited(send(301));
    await valueOf(send(300));
  });

  it('opens a new window on the clock, with the supply of that time', async () => {
    await valueOf(send(100));
    await other.link.advanceTime(HOUR);
    await expectLimited(send(1));
    await other.link.advanceTime(HOUR);
    expect(flow()).to.eql([0, 0, 909]);
    await expectLimited(send(91));
    await valueOf(send(90));
    expect(flow()).to.eql([0, 90, 909]);
  });

  it('takes back a send that fails or times out, but not one that succeeds', async () => {
    for (const amount of [10, 20, 40]) await valueOf(send(amount, { timeout: HOUR }));
    await answer(SUCCESS);
    await answer(ERROR);
    await valueOf(other.timeout(other.pending()[0]));
    expect(flow()).to.eql([0, 10, 1009]);
  });

  const newWindows = {
    'the clock': () => other.link.advanceTime(2n * HOUR),
    'a reset': () => valueOf(changeRateLimit(chain, 'Reset', PATH)),
    'an update': () => valueOf(changeRateLimit(chain, 'Update', { ...PATH, ...QUOTA })),
    'a removal': async () => {
      await valueOf(changeRateLimit(chain, 'Remove', PATH));
      await valueOf(changeRateLimit(chain, 'Add', { ...PATH, ...QUOTA }));
    },
  };
  for (const [cause, begin] of Object.entries(newWindows)) {
    it(`makes no room for a refund from before ${cause} began a window`, async () => {
      await valueOf(send(100));
      await begin();
      await valueOf(send(90));
      await answer(ERROR);
      expect(flow()).to.eql([0, 90, 909]);
    });
  }

  it('takes back a receive whose forwarding fails later', async () => {
    await receive(200, { memo: JSON.stringify(via(v2.clientIdA, 'nobody')) });
    expect(flow()).to.eql([200, 0, 1009]);
    await v2.relay();
    expect([flow(), supplyOf(chain, VOUCHER)]).to.eql([[0, 0, 1009], 1009n]);
  });

  it('limits a client of IBC v2 apart from the channel', async () => {
    const path = { ...PATH, channelOrClientId: v2.clientIdA };
    const route = { channel: v2.clientIdA, receiver: alice };
    await valueOf(send(500, route));
    await v2.relay();
    await valueOf(changeRateLimit(chain, 'Add', { ...path, ...QUOTA }));
    await expectLimited(send(101, route));
    await valueOf(send(100, { ...route, receiver: 'nobody' }));
    await v2.relay();

    const denom = denomOf(`transfer/${v2.clientIdB}/transfer/channel-0/uosmo`);
    for (const amount of [202, 201])
      await valueOf(sendTokens(far, { channel: v2.clientIdB, receiver: alice, funds: `${amount}${denom}` }));
    await v2.relay();
    expect([flow(path), flow(), far.balance(alice, denom)]).to.eql([[201, 0, 1009], [0, 0, 1009], 299n]);

    const pathsOf = ({ rateLimits }) => rateLimits.map((limit) => limit.path);
    expect(pathsOf(ask('AllRateLimits'))).to.have.deep.members([PATH, path]);
    expect(pathsOf(ask('RateLimitsByChainID', { chainId: 'far-1' }))).to.eql([path]);
    expect(pathsOf(ask('RateLimitsByChainID', { chainId: 'stand-in-1' }))).to.eql([PATH]);
    expect(pathsOf(ask('RateLimitsByChannelOrClientID', path))).to.eql([path]);

    await valueOf(changeRateLimit(chain, 'Remove', path));
    await valueOf(send(300, route));
    await expectLimited(send(101));
    expect(ask('RateLimit', path).rateLimit).to.equal(undefined);
  });

  it('stops a blacklisted denomination both ways, but not its refund', async () => {
    const stake = { funds: '5stake' };
    await valueOf(send(0, stake));
    await valueOf(send(0, stake));
    await valueOf(govern('blacklist', { denom: 'stake', listed: true }));
    await valueOf(govern('whitelist', { sender: alice, receiver: 'them', listed: true }));
    expect(ask('AllBlacklistedDenoms').denoms).to.eql(['stake']);
    await expectRefusal(send(0, stake), 'MODULE_ERROR', /blacklist/);
    expect((await receive(5, { denom: 'transfer/channel-0/stake' })).cause).to.include('blacklist');
    await answer(ERROR);
    expect(chain.balance(alice)).to.equal(10n ** 12n - 5n);
    await valueOf(govern('blacklist', { denom: 'stake', listed: false }));
    await valueOf(send(0, stake));
  });

  it('does not count a whitelisted pair, nor its refund', async () => {
    const pair = { sender: alice, receiver: 'friend' };
    await valueOf(govern('whitelist', { ...pair, listed: true }));
    expect(ask('AllWhitelistedAddresses').addressPairs).to.eql([pair]);
    await other.link.advanceTime(2n * HOUR);
    await valueOf(send(500, { receiver: 'friend' }));
    await valueOf(send(100));
    await answer(ERROR);
    expect(flow()).to.eql([0, 100, 1009]);
    await valueOf(govern('whitelist', { ...pair, listed: false }));
    await expectLimited(send(1, { receiver: 'friend' }));
  });

  it('counts a packet that names a whitelisted receiver and is forwarded to another', async () => {
    await valueOf(govern('whitelist', { sender: 'them', receiver: alice, listed: true }));
    const memo = JSON.stringify(via(v2.clientIdA, 'thief'));
    expect((await receive(5000, { memo })).cause).to.include('receive 201 more');
    expect((await receive(5000)).ack.success).to.equal(true);
  });

  it('refuses only what it watches while it is paused, and lets refunds through', async () => {
    await valueOf(send(50));
    await valueOf(limiter.pause({ signer: chain.authority }));
    await expectRefusal(send(1), 'MODULE_PAUSED');
    await answer(ERROR);
    expect(chain.balance(alice, VOUCHER)).to.equal(1009n);
    await valueOf(send(0, { funds: '5stake' }));
  });

  it('refuses the messages that ibc-go refuses', async () => {
    const stake = { ...PATH, ...QUOTA, denom: 'stake' };
    const cases = [
      ['Add', { ...PATH, ...QUOTA }, /already has/],
      ['Add', { ...stake, denom: 'unknown' }, /no supply/],
      ['Add', { ...stake, channelOrClientId: 'channel-9' }, /channel-9/],
      ['Add', { ...stake, channelOrClientId: '07-tendermint-9' }, /07-tendermint-9/],
      ['Add', { ...stake, maxPercentSend: '101' }, /at most 100/],
      ['Add', { ...stake, maxPercentRecv: '-1' }, /at least 0/],
      ['Add', { ...stake, maxPercentRecv: '0.5' }, /whole number/],
      ['Add', { ...stake, durationHours: 0n }, /at least 1/],
      ['Update', { ...PATH, ...QUOTA, maxPercentSend: '0', maxPercentRecv: '0' }, /above 0/],
      ['Update', stake, /has no rate limit/],
      ['Reset', { ...PATH, denom: 'stake' }, /has no rate limit/],
      ['Remove', { ...PATH, denom: 'stake' }, /has no rate limit/],
    ];
    for (const [action, value, message] of cases)
      expect((await changeRateLimit(chain, action, value)).error?.message).to.match(message);
  });

  it('takes rules only from the authority, and transfers only from the transfer module', async () => {
    await expectRefusal(
      changeRateLimit(chain, 'Remove', PATH, chain.accounts[0]),
      'MODULE_ERROR',
      /only the admin/,
    );
    await expectRefusal(
      limiter.execute('blacklist', { denom: 'stake', listed: true }),
      'MODULE_ERROR',
      /only the admin/,
    );
    const transfer = { direction: 'send', channel: 'channel-0', coin: { denom: VOUCHER, amount: 1n } };
    for (const method of ['checkTransfer', 'confirmTransfer', 'undoTransfer'])
      await expectRefusal(limiter.execute(method, transfer), 'MODULE_ERROR', /only the transfer module/);
  });

  it("has ibc-go's field numbers", () => {
    const fields = {
      signer: 's',
      denom: 'd',
      channelOrClientId: 'c',
      maxPercentSend: '1',
      maxPercentRecv: '2',
    };
    const hex = (bytes) => Buffer.from(bytes).toString('hex');
    expect(hex(schemas.MsgAddRateLimit.encode({ ...fields, durationHours: 3n }))).to.equal(
      '0a01731201641a01632201312a01323003',
    );
    const flow = { inflow: '4', outflow: '5', channelValue: '6' };
    expect(
      hex(schemas.RateLimit.encode({ path: fields, quota: { ...fields, durationHours: 3n }, flow })),
    ).to.equal('0a060a0164120163' + '12080a01311201321803' + '1a090a01341201351a0136');
  });
});
