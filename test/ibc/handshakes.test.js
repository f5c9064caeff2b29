import { expect } from 'chai';
import { connect } from 'portcullis/testing';
import { queries } from '../../runtime/codec/queries.ts';
import * as channels from '../../runtime/codec/schemas/ibc-channel.ts';
import * as connections from '../../runtime/codec/schemas/ibc-connection.ts';
import { pickVersion } from '../../runtime/ibc/connection/versions.ts';
import { channelKey } from '../../runtime/ibc/keys.ts';
import { Endpoint } from '../../runtime/kits/relayer/endpoint.ts';
import { expectFailure, expectRejection } from '../support/errors.js';
import { chainFactory, examplePath, expectRefusal, valueOf } from '../support/modules.js';
import { altering, deployProbe, probePair, queryChannel } from './support.js';

const NOT_PROVED = 'INVALID_PROOF';

describe('the connection handshake', () => {
  const createChain = chainFactory();

  const lies = [
    [
      'b',
      connections.MsgConnectionOpenTry,
      'another delay',
      (message) => ({ ...message, delayPeriod: 1n }),
      NOT_PROVED,
    ],
    [
      'b',
      connections.MsgConnectionOpenTry,
      'other versions',
      (message) => ({ ...message, counterpartyVersions: [{ identifier: '1', features: ['ORDER_ORDERED'] }] }),
      NOT_PROVED,
    ],
    [
      'a',
      connections.MsgConnectionOpenAck,
      'another counterparty',
      (message) => ({ ...message, counterpartyConnectionId: 'connection-1' }),
      NOT_PROVED,
    ],
    [
      'a',
      connections.MsgConnectionOpenAck,
      'a feature never offered',
      (message) => ({ ...message, version: { identifier: '1', features: ['ORDER_DAG'] } }),
      'INVALID_CONNECTION_VERSION',
    ],
    [
      'b',
      connections.MsgConnectionOpenConfirm,
      'no proof',
      (message) => ({ ...message, proofAck: undefined }),
      NOT_PROVED,
    ],
    [
      'a',
      connections.MsgConnectionOpenInit,
      'a path for a client',
      (message) => ({ ...message, counterparty: { ...message.counterparty, clientId: '../../x' } }),
      'INVALID_IDENTIFIER',
    ],
  ];
  for (const [side, type, lie, change, code] of lies) {
    it(`refuses ${type.name.split('.').at(-1)} with ${lie}`, async () => {
      const chains = { a: await createChain(), b: await createChain() };
      await expectRejection(
        altering(chains[side], type, change, () => connect(chains.a, chains.b)),
        code,
      );
    });
  }

  it('agrees on the features that both ends have, in its own order', () => {
    const theirs = [
      { identifier: '2', features: ['ORDER_ORDERED'] },
      { identifier: '1', features: ['ORDER_DAG', 'ORDER_UNORDERED', 'ORDER_ORDERED'] },
    ];
    expect(pickVersion(theirs)).to.deep.equal({
      identifier: '1',
      features: ['ORDER_ORDERED', 'ORDER_UNORDERED'],
    });
    expectFailure(() => pickVersion(theirs.slice(0, 1)), 'VERSION_NEGOTIATION_FAILED');
  });
});

describe('the channel handshake', () => {
  const createChain = chainFactory();
  const callsOf = (...probes) => Promise.all(probes.map((probe) => probe.query('calls')));

  it('calls back at each of its six steps, and keeps the version that the modules chose', async () => {
    const { probeA, probeB, link, open } = await probePair(createChain);
    await valueOf(probeB.execute('configure', { answer: 'v2' }));
    const channel = await open({ version: '', order: 'ordered' });
    expect(await probeA.query('info', channel.idA)).to.deep.equal({
      ...{ portId: 'probe', channelId: 'channel-0', state: 'open', order: 'ordered', version: 'v2' },
      ...{ connectionId: 'connection-0', counterpartyPortId: 'probe', counterpartyChannelId: 'channel-0' },
      ...{ clientId: '07-tendermint-0', counterpartyChainId: 'test-2' },
    });
    await link.closeChannel(channel);
    expect(await callsOf(probeA, probeB)).to.deep.equal([
      ['init ', 'ack v2', 'closeInit channel-0'],
      ['try v1', 'confirm open', 'closeConfirm channel-0'],
    ]);
  });

  it('can be begun and closed by a module, which gets no callback for its own steps', async () => {
    const { b, probeA, probeB, link } = await probePair(createChain);
    const id = await valueOf(probeA.execute('open', {}));
    await link.relay();
    await valueOf(probeA.execute('close', id));
    await link.relay();
    expect(await callsOf(probeA, probeB)).to.deep.equal([
      ['ack v1'],
      ['try v1', 'confirm open', 'closeConfirm channel-0'],
    ]);
    expect(queryChannel(b, 'Channel').channel.state).to.equal(4);
  });

  const steps = [
    ['init', 'a', undefined],
    ['try', 'b', undefined],
    ['ack', 'a', 1],
    ['confirm', 'b', 2],
    ['closeInit', 'a', 3],
    ['closeConfirm', 'b', 3],
  ];
  for (const [step, side, stateLeft] of steps) {
    it(`aborts ${step} when its callback throws`, async () => {
      const pair = await probePair(createChain);
      await valueOf((side === 'a' ? pair.probeA : pair.probeB).execute('configure', { refuse: step }));
      await expectRejection(
        pair.open().then((channel) => pair.link.closeChannel(channel)),
        'MODULE_ERROR',
        new RegExp(`refused ${step}`),
      );
      expect(queryChannel(pair[side], 'Channels').channels[0]?.state).to.equal(stateLeft);
    });
  }

  it('holds a module with only a version to that version, and lets no stranger close its channel', async () => {
    const { a, b, probeB, link } = await probePair(createChain);
    for (const chain of [a, b]) await chain.deploy({ name: 'ping', path: examplePath('ping/ping.ts') });
    await expectRejection(
      link.openChannel({ portA: 'ping', portB: 'ping', version: 'v1' }),
      'MODULE_ERROR',
      /OpenInit.*"ping-1"/,
    );
    await expectRejection(
      link.openChannel({ portA: 'probe', portB: 'ping' }),
      'MODULE_ERROR',
      /OpenTry.*"ping-1"/,
    );
    await valueOf(probeB.execute('configure', { answer: 'v2' }));
    await expectRejection(
      link.openChannel({ portA: 'ping', portB: 'probe' }),
      'MODULE_ERROR',
      /OpenAck.*"ping-1"/,
    );
    await expectRejection(
      link.openChannel({ portA: 'transfer', portB: 'transfer', order: 'ordered' }),
      'MODULE_ERROR',
      /unordered/,
    );
    await expectRejection(link.openChannel({ portA: 'nobody', portB: 'ping' }), 'PORT_NOT_FOUND');
    await expectRejection(
      link.closeChannel(await link.openChannel({ portA: 'ping', portB: 'ping' })),
      'MODULE_ERROR',
      /no one else/,
    );
  });

  const lies = [
    [
      'b',
      channels.MsgChannelOpenTry,
      'another ordering',
      (message) => ({ ...message, channel: { ...message.channel, ordering: 2 } }),
    ],
    [
      'b',
      channels.MsgChannelOpenTry,
      'another version',
      (message) => ({ ...message, counterpartyVersion: 'v9' }),
    ],
    ['b', channels.MsgChannelOpenTry, 'another port', (message) => ({ ...message, portId: 'transfer' })],
    [
      'a',
      channels.MsgChannelOpenAck,
      'another version',
      (message) => ({ ...message, counterpartyVersion: 'v9' }),
    ],
    ['b', channels.MsgChannelOpenConfirm, 'no proof', (message) => ({ ...message, proofAck: undefined })],
    ['b', channels.MsgChannelCloseConfirm, 'no proof', (message) => ({ ...message, proofInit: undefined })],
  ];
  for (const [side, type, lie, change] of lies) {
    it(`refuses ${type.name.split('.').at(-1)} with ${lie}`, async () => {
      const pair = await probePair(createChain);
      await expectRejection(
        altering(pair[side], type, change, async () => pair.link.closeChannel(await pair.open())),
        NOT_PROVED,
      );
    });
  }

  it("does not let a stranger's half-open handshakes hold a port, nor reach its next holder", async () => {
    const { a, b, probeA, probeB, link, open } = await probePair(createChain);
    const withhold = (message) => ({ ...message, proofAck: undefined });
    await expectRejection(altering(b, channels.MsgChannelOpenConfirm, withhold, open), NOT_PROVED);
    await valueOf(probeA.execute('send', { text: 'for the old holder' }));
    await valueOf(probeB.execute('release'));

    const successor = await deployProbe(b, 'successor');
    await expectRefusal(link.deliver(link.pending()[0]), 'INVALID_CHANNEL_STATE');
    const relayer = Object.assign(new Endpoint(b, a), { clientId: link.clientIdB });
    const name = { portId: 'probe', channelId: 'channel-0' };
    const confirm = (prove, proofHeight) => ({ ...name, proofAck: prove(channelKey(name)), proofHeight });
    await expectRefusal(
      relayer.submitProven(channels.MsgChannelOpenConfirm, confirm),
      'NOT_PERMITTED',
      /earlier binding/,
    );
    await expectRefusal(successor.execute('close', 'channel-0'), 'NOT_PERMITTED', /earlier binding/);
    expect(await successor.query('calls')).to.deep.equal([]);
  });

  it("answers for a channel's module, and pages channels in all and by connection", async () => {
    const { a, b, open } = await probePair(createChain);
    await open();
    await (await connect(a, b)).openChannel({ portA: 'probe', portB: 'probe' });
    await open();
    const ids = ({ channels: found }) => found.map(({ channelId }) => channelId);
    const first = queryChannel(a, 'Channels', { pagination: { limit: 2n, countTotal: true } });
    const rest = queryChannel(a, 'Channels', { pagination: { key: first.pagination.nextKey } });
    expect([ids(first), first.pagination.total, ids(rest)]).to.deep.equal([
      ['channel-0', 'channel-1'],
      3n,
      ['channel-2'],
    ]);
    expect(ids(queryChannel(a, 'ConnectionChannels', { connection: 'connection-0' }))).to.deep.equal([
      'channel-0',
      'channel-2',
    ]);
    expect(
      queryChannel(a, 'ChannelClientState', { channelId: 'channel-1' }).identifiedClientState.clientId,
    ).to.equal('07-tendermint-1');
    const owner = a.queryService(queries.port.Owner, { portId: 'probe', channelId: 'channel-1' });
    expect(owner).to.deep.equal({ module: 'probe' });
    expectFailure(() => queryChannel(a, 'Channel', { channelId: 'channel-9' }), 'NOT_FOUND');
  });
});
