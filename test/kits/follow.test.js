import { expect } from 'chai';
import { Network, TestChain } from 'portcullis/testing';
import { describeJourney } from '../../runtime/cli/wallet/journeys.ts';
import { fail } from '../../runtime/codec/errors.ts';
import { hops } from '../../runtime/explorer/pages/hops.ts';
import { Request } from '../../runtime/explorer/request.ts';
import { historyOf } from '../../runtime/kits/testing/history.ts';
import { causeOf } from '../../runtime/node/remote/causes.ts';
import { followSent } from '../../runtime/node/remote/journey.ts';
import { sightingsIn } from '../../runtime/node/remote/packets.ts';
import { startProxy } from '../client/proxy.js';
import { MINUTE, sendTokens, TRANSFER_PORTS, via } from '../support/hops.js';

describe('following a packet', () => {
  let a, b, c, ab, bc, network, start;
  const follow = async (result, within = network) => (await within.follow(a, result))[0];
  const way = ({ hops }) => hops.map(({ from, to, depth, status }) => `${depth} ${from} ${to} ${status}`);
  const send = (receiver, more) =>
    sendTokens(a, { channel: 'channel-0', funds: '5stake', memo: via(bc.clientIdA, receiver, more) });

  before(async () => {
    [a, b, c] = await Promise.all(['a-1', 'b-1', 'c-1'].map((chainId) => TestChain.create({ chainId })));
    network = new Network();
    ab = await network.connect(a, b);
    await ab.openChannel(TRANSFER_PORTS);
    bc = await network.connect(b, c, { version: 2 });
    start = network.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => network.close());

  it('tells how far it has come, over a classic hop and one of v2', async () => {
    const result = await send(c.accounts[0].address);
    expect(way(await follow(result))).to.eql(['0 a-1 b-1 in flight']);
    await ab.relay();
    expect(way(await follow(result))).to.eql(['0 a-1 b-1 awaiting ack', '1 b-1 c-1 in flight']);
    await bc.relay();
    expect(await follow(result)).to.include({ outcome: 'pending' });
    await ab.relay();
    const journey = await follow(result);
    expect(way(journey)).to.eql(['0 a-1 b-1 success', '1 b-1 c-1 success']);
    expect(journey).to.deep.include({ outcome: 'success', failure: undefined, unseen: [] });
  });

  it('names the chain where it failed and the cause, which no ack carries', async () => {
    const result = await send('nobody');
    await network.relay();
    const journey = await follow(result);
    expect([journey.outcome, journey.failure.chainId]).to.eql(['error', 'c-1']);
    expect(journey.failure.cause).to.equal(
      'INVALID_ADDRESS: "nobody" is not an address: it is not bech32, or is mistyped',
    );
    expect(describeJourney({ ...journey, failure: { chainId: 'c-1', cause: 'two\nlines' } })).to.eql([
      'a-1 → b-1, packet 1 of transfer/channel-0: refused',
      '  b-1 → c-1, packet 1 of transfer/07-tendermint-1: refused',
      'It failed on c-1: two\\nlines',
    ]);
    expect(journey.hops[0].cause).to.equal('UNIVERSAL_ERROR_ACKNOWLEDGEMENT');
    expect(await follow(result, new Network(ab))).to.deep.include({ outcome: 'error', unseen: ['c-1'] });
    expect(describeJourney({ ...journey, unseen: ['c-1'] })[2]).to.match(/^It failed on c-1 or beyond: /);
  });

  it('does not take a packet for settled because a node will not read its store', async () => {
    const history = { ...historyOf(a), read: async () => fail('INVALID_REQUEST', 'not now') };
    const [journey] = await followSent(history, await send(c.accounts[0].address), []);
    expect(journey.outcome).to.equal('pending');
  });

  it("takes no other chain's packet of the same channel and number for it", async () => {
    const result = await send(c.accounts[0].address);
    await ab.relay();
    const other = ({ key, value }) => ({ key, value: key === 'packet_data_hex' ? '00' : value });
    const events = result.events.map(({ type, attributes }) => ({ type, attributes: attributes.map(other) }));
    expect(way(await follow({ ...result, events }))).to.eql(['0 a-1 b-1 in flight']);
  });

  it("shows the explorer's visitor this chain's part, and none of a peer's words, if that refuses", async () => {
    await send(c.accounts[0].address);
    const status = {
      node_info: { network: 'b-1', version: '0.38.0', other: {} },
      sync_info: { latest_block_height: '1', latest_block_time: '2025-01-01T00:00:00Z', catching_up: false },
    };
    const peer = await startProxy();
    peer.alter = ({ method }) =>
      method === 'status' ? { result: status } : { error: { message: 'bad key' } };
    const request = new Request(new URLSearchParams('direction=sent&channel=channel-0&sequence=1'));
    const answer = await hops({ asRemote: () => historyOf(a), peers: [peer.url] }, request).finally(
      peer.close,
    );
    expect(answer).to.deep.include({ silentPeers: 1, unseen: ['b-1'] });
  });

  it('follows each try of a hop that times out', async () => {
    const result = await send(c.accounts[0].address, { retries: 1, timeout: '1m' });
    await ab.relay();
    for (let tries = 0; tries < 2; tries++) {
      bc.drop(bc.pending()[0]);
      await network.advanceTime(2n * MINUTE);
      await bc.timeout(bc.pending()[0]);
    }
    await network.relay();
    const journey = await follow(result);
    expect(way(journey)).to.eql(['0 a-1 b-1 error', '1 b-1 c-1 timeout', '1 b-1 c-1 timeout']);
    expect(journey.failure).to.eql({ chainId: 'c-1', cause: 'the packet timed out before it was received' });
  });
});

describe("a refusal's cause among several packets of one transaction", () => {
  const event = (type, attributes) => ({
    type,
    attributes: Object.entries(attributes).map(([key, value]) => ({ key, value })),
  });
  const ofPacket = (type, sequence) =>
    event(type, {
      packet_sequence: sequence,
      packet_dst_channel: 'channel-3',
      packet_timeout_height: '0-0',
      packet_timeout_timestamp: '1',
    });
  const causes = (log, middle) => {
    const events = ['1', '2'].flatMap((sequence) => [
      event('message', { action: '/ibc.core.channel.v1.MsgRecvPacket' }),
      ofPacket('recv_packet', sequence),
      ...middle(sequence),
      ofPacket('write_acknowledgement', sequence),
    ]);
    return sightingsIn({ events, log }, 'write_acknowledgement').map(causeOf);
  };

  it("is each one's own line of a Portcullis chain's log", () => {
    const log = [
      'shop: error ack for channel-3 packet 1: sold out\n    at buy (shop.ts:3)',
      'shop: looking at the second',
      'shop: error ack for channel-3 packet 2: closed',
    ].join('\n');
    const refusal = (sequence) => [event('packet_refused', { channel_id: 'channel-3', sequence })];
    expect(causes(log, refusal)).to.eql(['sold out\n    at buy (shop.ts:3)', 'closed']);
  });

  it("is in each one's own events of a failed callback on ibc-go", () => {
    const failed = (sequence) => [
      event('ibccallbackerror-fungible_token_packet', {
        'ibccallbackerror-success': 'false',
        'ibccallbackerror-error': `cause ${sequence}`,
      }),
    ];
    expect(causes('', failed)).to.eql(['cause 1', 'cause 2']);
  });

  it("is in each one's own events when one MsgExec carries both", () => {
    const events = ['1', '2'].flatMap((sequence, index) =>
      [
        ofPacket('recv_packet', sequence),
        event('fungible_token_packet', { error: `cause ${sequence}` }),
        ofPacket('write_acknowledgement', sequence),
      ].map(({ type, attributes }) => ({
        type,
        attributes: [...attributes, ...event('', { authz_msg_index: `${index}`, msg_index: '0' }).attributes],
      })),
    );
    expect(sightingsIn({ events, log: '' }, 'write_acknowledgement').map(causeOf)).to.eql([
      'cause 1',
      'cause 2',
    ]);
  });
});
