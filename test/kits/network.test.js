import { expect } from 'chai';
import { utf8 } from 'portcullis/sdk';
import { connect, Network, TestChain } from 'portcullis/testing';
import { moduleSource, valueOf } from '../support/modules.js';

const MINUTE = 60_000_000_000n;
const DAY = 24n * 60n * MINUTE;

/** A packet is a list of channels. Each chain passes on the rest, and answers only when it has been answered. */
const COURIER = `
  init(ctx) { ctx.ports.bind('courier'); },
  execute: {
    send: (ctx, route) => pass(ctx, route),
    later(ctx, { route, wait }) { ctx.schedule({ at: ctx.block.time + wait, method: 'send', args: route, gas: 2_000_000n }); },
    open(ctx, connection) { ctx.ports.get('courier').openChannel({ connection, counterpartyPort: 'courier', version: 'courier-1' }); },
  },
  query: { outcomes: (ctx) => ctx.store.get('outcomes') ?? [] },
  ibc: {
    version: 'courier-1',
    onRecvPacket(ctx, packet) {
      const route = JSON.parse(utf8.decode(packet.data));
      if (route.length === 0) return ack.success(utf8.encode('arrived'));
      if (route[0] === 'nowhere') return ack.error('there is no such place');
      ctx.store.set(route[0] + '/' + pass(ctx, route), [packet.destinationChannel, packet.sequence]);
      return ack.defer();
    },
    onAcknowledgementPacket: (ctx, packet, bytes) => settle(ctx, packet, bytes),
    onTimeoutPacket: (ctx, packet) => settle(ctx, packet, utf8.encode('{"error":"late"}')),
  }`;
const HELPERS = `
  const channelOf = (ctx, id) => ctx.ports.get('courier').channel(id);
  const pass = (ctx, [id, ...rest]) =>
    channelOf(ctx, id).send({ data: utf8.encode(JSON.stringify(rest)), timeoutTimestamp: ctx.block.time + ${10n * MINUTE}n });
  function settle(ctx, packet, bytes) {
    const waiting = ctx.store.get(packet.sourceChannel + '/' + packet.sequence);
    if (waiting) channelOf(ctx, waiting[0]).pendingAck(waiting[1]).write(ack.raw(bytes));
    else ctx.store.set('outcomes', [...(ctx.store.get('outcomes') ?? []), utf8.decode(bytes)]);
  }`;
const ARRIVED = `{"result":"${btoa('arrived')}"}`;

describe('a network', () => {
  let a, b, c, ab, bc, network, first, start;
  const steps = (relayed) => relayed.map(({ link, step }) => `${link === ab ? 'ab' : 'bc'} ${step}`);

  before(async () => {
    [a, b, c] = await Promise.all(['a-1', 'b-1', 'c-1'].map((chainId) => TestChain.create({ chainId })));
    const source = moduleSource(COURIER, HELPERS);
    [first] = await Promise.all([a, b, c].map((chain) => chain.deploy({ name: 'courier', source })));
    ab = await connect(a, b);
    network = new Network(ab);
    bc = await network.connect(b, c);
    for (const link of network.links) await link.openChannel({ portA: 'courier', portB: 'courier' });
    start = network.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => network.close());

  it('carries a packet over every link, and its deferred acks back', async () => {
    await valueOf(first.execute('send', ['channel-0', 'channel-1', 'channel-0']));
    expect(steps(await network.relay())).to.eql([
      'ab deliver',
      'bc deliver',
      'bc deliver',
      'bc acknowledge',
      'bc acknowledge',
      'ab acknowledge',
    ]);
    expect([await first.query('outcomes'), network.pending()]).to.eql([[ARRIVED], []]);
  });

  it('times out a hop that is dropped, with every client kept alive', async () => {
    await valueOf(first.execute('send', ['channel-0', 'channel-1']));
    await ab.relay();
    const { link, packet } = network.pending().at(-1);
    expect([link === bc, utf8.decode(packet.data)]).to.eql([true, '[]']);
    link.drop(packet);
    expect(await network.relay()).to.eql([]);
    await network.advanceTime(30n * DAY);
    expect([b.time, c.time]).to.eql([a.time, a.time]);
    expect(steps(await network.relay())).to.eql(['bc timeout', 'ab acknowledge']);
    expect(await first.query('outcomes')).to.eql(['{"error":"late"}']);
  });

  it("finishes a module's handshake, and carries what a scheduled call sends on that channel", async () => {
    await valueOf(first.execute('open', ab.connectionIdA));
    await network.relay();
    await valueOf(first.execute('later', { route: ['channel-1', 'channel-1'], wait: MINUTE }));
    expect(await network.relay()).to.eql([]);
    await network.advanceTime(MINUTE);
    await valueOf(first.execute('later', { route: ['channel-0'], wait: 0n }));
    await network.relay();
    expect(await first.query('outcomes')).to.eql([ARRIVED, ARRIVED]);
  });

  it('is made of links alone', () => {
    expect(() => new Network(a, b)).to.throw(/made of links/);
  });
});
