import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { encodeValue } from '../../runtime/codec/values.ts';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';

const HOUR = 3_600_000_000_000n;

describe('relayer fees', () => {
  let a, b, link, route, fees, start, payer, relayer, stranger;
  const tips = () => [payer, relayer, fees].map(({ address }) => a.balance(address, 'tip'));
  const send = (channel = 'channel-0') =>
    valueOf(a.transfer({ channel, receiver: b.accounts[0].address, amount: '5stake' }));
  const offer = (fields, funds = '100tip') =>
    fees.execute('pay', { port: 'transfer', channel: 'channel-0', ...fields }, { funds });
  const collect = (...ids) => valueOf(fees.execute('collect', { ids }, { signer: stranger }));

  before(async () => {
    a = await TestChain.create({ chainId: 'a-1', balances: '1000tip,1000000stake' });
    b = await TestChain.create({ chainId: 'b-1' });
    [payer, stranger, relayer] = [a.accounts[0], a.accounts[1], a.accounts.at(-1)];
    fees = a.module('ibc/relayer-fees');
    link = await connect(a, b);
    await link.openChannel({ portA: 'transfer', portB: 'transfer' });
    route = await connect(a, b, { version: 2 });
    start = [link.snapshot(), route.snapshot()];
  });
  beforeEach(() => start.forEach((snapshot) => snapshot.restore()));
  after(() => Promise.all([a.close(), b.close()]));

  it('are offered with the transfer, and go once to a relayer that knows nothing of them', async () => {
    const [sender, timeoutTimestamp] = [payer.address, a.time + HOUR];
    const [token, channel] = [{ denom: 'stake', amount: '5' }, 'channel-0'];
    await valueOf(
      a.submit([
        {
          typeUrl: '/ibc.applications.transfer.v1.MsgTransfer',
          value: {
            sourcePort: 'transfer',
            sourceChannel: channel,
            token,
            sender,
            receiver: sender,
            timeoutTimestamp,
          },
        },
        {
          typeUrl: '/portcullis.module.v1.MsgExecute',
          value: {
            sender,
            module: 'ibc/relayer-fees',
            method: 'pay',
            args: encodeValue({ port: 'transfer', channel }),
            funds: [{ denom: 'tip', amount: '100' }],
          },
        },
      ]),
    );
    const [{ id, sequence, due }] = (await fees.query('fees', { prefix: 'transfer/channel-0/' })).fees;
    expect([sequence, due, await collect(id), tips()]).to.eql([1n, undefined, [], [900n, 1000n, 100n]]);
    const [packet] = link.pending();
    await valueOf(link.deliver(packet));
    expect(await collect(id)).to.eql([]);
    await valueOf(link.acknowledge(packet));
    expect([await collect(id, id), await collect(id), tips()]).to.eql([[id], [], [900n, 1100n, 0n]]);
    expect((await fees.query('fees')).fees).to.eql([]);
  });

  it("are collected by the kit's relayer, which leaves alone what it has not earned", async () => {
    await send();
    await valueOf(offer({}));
    const other = await valueOf(offer({ relayer: stranger.address }, '7tip'));
    await link.relay();
    expect(tips()).to.eql([893n, 1100n, 7n]);
    expect((await fees.query('fees')).fees.map(({ id }) => id)).to.eql([other]);
  });

  it('are paid over IBC v2, and by several payers', async () => {
    await send(route.clientIdA);
    const ids = [await valueOf(offer({ channel: route.clientIdA }))];
    const second = { port: 'transfer', channel: route.clientIdA, sequence: 1 };
    ids.push(await valueOf(fees.execute('pay', second, { funds: '7tip', signer: stranger })));
    await valueOf(route.deliver(route.pending()[0]));
    await valueOf(route.acknowledge(route.pending()[0]));
    expect([await collect(...ids), tips()]).to.eql([ids, [900n, 1107n, 0n]]);
  });

  it('give a timeout only its part, and another than the named relayer nothing', async () => {
    await send();
    const ids = [
      await valueOf(offer({ timeoutAmount: 30 })),
      await valueOf(offer({ timeoutAmount: 100, relayer: stranger.address })),
    ];
    await link.advanceTime(HOUR);
    await valueOf(link.timeout(link.pending()[0]));
    expect([await collect(...ids), tips()]).to.eql([ids, [970n, 1030n, 0n]]);
  });

  it('go back once they expire, unless the packet has been relayed by then', async () => {
    await send();
    const expires = a.time + 60_000_000_000n;
    const [first, second] = [await valueOf(offer({ expires })), await valueOf(offer({ expires }, '1tip'))];
    await link.advanceTime(60_000_000_000n);
    expect([await collect(first), tips()]).to.eql([[first], [999n, 1000n, 1n]]);
    await valueOf(link.deliver(link.pending()[0]));
    await valueOf(link.acknowledge(link.pending()[0]));
    expect([await collect(second), tips()]).to.eql([[second], [999n, 1001n, 0n]]);
  });

  it('remember the relayer through a pause, which holds up no ack', async () => {
    await send();
    const id = await valueOf(offer());
    await valueOf(fees.pause({ signer: a.authority }));
    await valueOf(link.deliver(link.pending()[0]));
    await valueOf(link.acknowledge(link.pending()[0]));
    await valueOf(fees.resume({ signer: a.authority }));
    expect([await collect(id), tips()]).to.eql([[id], [900n, 1100n, 0n]]);
  });

  it('rest on calls that take no identifier which could name another key', async () => {
    const members = `execute: { ask: (ctx, [call, packet]) => ctx.packets[call](packet) }`;
    const watcher = await deployInline(a, 'watcher', members);
    for (const [call, sequence] of [
      ['watch', undefined],
      ['watch', 1n],
      ['settlement', 1n],
    ]) {
      const packet = { port: 'transfer/channel-0', channel: 'channel-0', sequence };
      await expectRefusal(watcher.execute('ask', [call, packet]), 'INVALID_IDENTIFIER');
    }
  });

  it('are refused where no one could earn them', async () => {
    await expectRefusal(offer(), 'NOT_FOUND', /packet 0 of transfer\/channel-0 is not in flight/);
    await send();
    await expectRefusal(offer({ sequence: 2 }), 'NOT_FOUND');
    await expectRefusal(offer({ port: 'other', sequence: 1 }), 'NOT_FOUND');
    await expectRefusal(offer({ timeoutAmount: 101 }), 'MODULE_ERROR', /cannot be more/);
    await expectRefusal(offer({ expires: 2n ** 64n }), 'MODULE_ERROR', /expires must be at most/);
    await expectRefusal(offer({}, '1stake,1tip'), 'MODULE_ERROR', /exactly one coin/);
    await link.relay();
    await expectRefusal(offer({ sequence: 1 }), 'NOT_FOUND');
    expect(tips()).to.eql([1000n, 1000n, 0n]);
  });
});
