// The service behind `portcullis relay`, on test chains. test/interop/relay.test.js runs it over RPC.
import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { fail } from '../../runtime/codec/errors.ts';
import { Any } from '../../runtime/codec/schemas/base.ts';
import { MsgCreateClient, MsgDeleteClientCreator } from '../../runtime/codec/schemas/ibc-client.ts';
import { ClientState } from '../../runtime/codec/schemas/tendermint-client.ts';
import { decodeValue, encodeValue } from '../../runtime/codec/values.ts';
import { ORDERED, UNORDERED } from '../../runtime/ibc/channel/ends.ts';
import { consensusStateKey } from '../../runtime/ibc/client/client-store.ts';
import { allPages } from '../../runtime/kits/pages.ts';
import { beginChannel, finishChannel } from '../../runtime/kits/relayer/channels.ts';
import {
  beginConnection,
  openConnection,
  registerCounterparty,
} from '../../runtime/kits/relayer/connections.ts';
import { Endpoint } from '../../runtime/kits/relayer/endpoint.ts';
import { headersTo } from '../../runtime/kits/relayer/headers.ts';
import { Opener } from '../../runtime/kits/relayer/opener.ts';
import { probe } from '../../runtime/kits/relayer/probe.ts';
import { Relayer } from '../../runtime/kits/relayer/relayer.ts';
import { historyOf } from '../../runtime/kits/testing/history.ts';
import { expectRejection } from '../support/errors.js';
import { deployInline, valueOf } from '../support/modules.js';

const SECOND = 1_000_000_000n;
const DAY = 86_400n * SECOND;

const DIARIST = `
  init(ctx) { ctx.ports.bind('diary'); },
  execute: {
    send(ctx, { id, texts, seconds = 600n }) {
      const port = ctx.ports.get('diary');
      const channel = id.startsWith('channel') ? port.channel(id) : port.route({ client: id, counterpartyPort: 'diary', version: 'diary-1' });
      for (const text of texts) channel.send({ data: utf8.encode(text), timeoutTimestamp: ctx.block.time + seconds * ${SECOND}n });
    },
    open: (ctx, connection) => ctx.ports.get('diary').openChannel({ connection, counterpartyPort: 'diary', version: 'diary-1' }).id,
    close(ctx, id) { ctx.ports.get('diary').channel(id).close(); },
    plan(ctx, messages) { ctx.store.set('plan', messages); },
    mend(ctx) { ctx.store.set('mended', true); },
  },
  query: { diary: (ctx) => ctx.store.get('diary') ?? [] },
  flows: { *read(flow, [client, state]) { return (yield* flow.read(client, state)).value; } },
  ibc: {
    acceptRoute: () => true,
    onChanOpenInit: () => 'diary-1',
    onChanOpenTry: () => 'diary-1',
    onChanOpenAck() {},
    onChanCloseInit() {},
    onRecvPacket: () => ack.success(),
    onAcknowledgementPacket(ctx, { data }) {
      const text = utf8.decode(data);
      if (text === 'poison' && !ctx.store.get('mended')) throw new Error('message 0: cannot take that');
      if (text === 'plot') ctx.accounts.get().submit(ctx.store.get('plan'));
      if (text === 'glutton') for (let count = 0; ; count++) ctx.store.set('x', count);
      ctx.store.set('diary', [...(ctx.store.get('diary') ?? []), text]);
    },
    onTimeoutPacket: (ctx, { data }) => ctx.store.set('diary', [...(ctx.store.get('diary') ?? []), 'late ' + utf8.decode(data)]),
  }`;

/** A test chain as a running one, whose relayer signs with `signer`. */
function running(chain, signer = chain.accounts.at(-1)) {
  const added = {
    accounts: [signer],
    refresh: async () => {},
    search: historyOf(chain).search,
    queryService: async (...request) => chain.queryService(...request),
    submit: (messages, options) => chain.submit(messages, { ...options, gasLimit: 12_000_000n }),
  };
  return new Proxy(added, {
    get: (own, name) =>
      own[name] ?? (typeof chain[name] === 'function' ? chain[name].bind(chain) : chain[name]),
  });
}

describe('a running relayer', () => {
  let a, b, diary, start, log;
  const send = (id, texts, seconds) => valueOf(diary.execute('send', { id, texts, seconds }));
  const entries = (action) => log.filter((entry) => entry.action === action);
  const states = (relayer) => relayer.paths[0].channels.map((ends) => ends.map(({ state }) => state));

  /** New clients on both chains, which the relayer's key has not made. */
  async function strangersEnds() {
    const [near, far] = [a, b].map((chain) => running(chain, chain.accounts[1]));
    const ends = [new Endpoint(near, far), new Endpoint(far, near)];
    for (const end of ends) await end.createClient();
    return ends;
  }

  /** Each is new, as after a restart. */
  function create(options, signer) {
    const observer = {
      did: (action, fields) => log.push({ action, ...fields }),
      failed: (action, fields, { message }) => log.push({ action: 'failed', ...fields, message }),
    };
    const settings = { observer, stopping: new AbortController().signal, pollMilliseconds: 1 };
    return new Relayer(running(a, signer), running(b, signer), {
      ...settings,
      longestPauseMilliseconds: 50,
      ...options,
    });
  }

  before(async () => {
    [a, b] = await Promise.all(['a-1', 'b-1'].map((chainId) => TestChain.create({ chainId })));
    [diary] = await Promise.all([a, b].map((chain) => deployInline(chain, 'diary', DIARIST)));
    log = [];
    const opener = new Opener(create());
    await opener.channel({ portA: 'diary', portB: 'diary' });
    await opener.channel({ portA: 'diary', portB: 'diary', ordering: ORDERED });
    await opener.counterparties();
    start = [a.snapshot(), b.snapshot()];
  });
  beforeEach(async () => {
    for (const snapshot of start) await snapshot.restore();
    log = [];
  });
  after(() => Promise.all([a.close(), b.close()]));

  it('carries the packets of every path in one transaction, and ordered ones in order', async () => {
    for (const id of ['channel-0', 'channel-1', '07-tendermint-0']) await send(id, [`${id} 1`, `${id} 2`]);
    expect(await create().drain()).to.equal(0);
    expect(await diary.query('diary'))
      .to.have.length(6)
      .and.include.ordered.members(['channel-0 1', 'channel-0 2', 'channel-1 1', 'channel-1 2']);
    for (const action of ['deliver a packet', 'acknowledge a packet'])
      expect(new Set(entries(action).map(({ height }) => height)).size).to.equal(1);
  });

  it('gets the rest past a packet that throws and one that eats all gas', async () => {
    await send('channel-0', ['one', 'poison', 'two', 'glutton', 'three']);
    await send('channel-1', ['first', 'poison', 'behind']);
    expect(await create().drain()).to.equal(3);
    expect(await diary.query('diary')).to.have.members(['one', 'two', 'three', 'first']);
    const failed = new Set(entries('failed').map(({ channel, sequence }) => `${channel} ${sequence}`));
    expect([...failed]).to.have.members(['channel-0 2', 'channel-0 4', 'channel-1 2']);
    await valueOf(diary.execute('mend'));
    await create({ only: ['channel-1'] }).drain();
    expect((await diary.query('diary')).slice(4)).to.eql(['poison', 'behind']);
  });

  it('takes from the index only the packet that was committed to', async () => {
    await send('channel-0', ['real']);
    const relayer = create();
    const { chain } = relayer.inventories[0];
    const { search } = chain;
    const forge = ({ key, value }) => ({ key, value: key === 'packet_data_hex' ? 'abcd' : value });
    chain.search = async function* (...query) {
      for await (const found of search(...query)) {
        yield {
          ...found,
          events: found.events.map((each) => ({ ...each, attributes: each.attributes.map(forge) })),
        };
        yield found;
      }
    };
    expect([await relayer.drain(), await diary.query('diary')]).to.eql([0, ['real']]);
  });

  it('times out what is late, and on an ordered channel what its closing strands', async () => {
    await send('07-tendermint-0', ['v2'], 20n);
    await send('channel-1', ['early']);
    await send('channel-1', ['ordered'], 20n);
    await send('channel-1', ['stranded']);
    await b.advanceTime(100n * SECOND);
    const relayer = create();
    expect(await relayer.drain()).to.equal(0);
    expect(await diary.query('diary')).to.have.members(['late v2', 'early', 'late ordered', 'late stranded']);
    expect(states(relayer)).to.eql([
      [3, 4],
      [3, 4],
    ]);
  });

  it("finishes a module's handshake, and delivers what was sent before its close", async () => {
    const id = await valueOf(diary.execute('open', 'connection-0'));
    const relayer = create();
    await relayer.drain();
    await send(id, ['last words']);
    await valueOf(diary.execute('close', id));
    await relayer.drain();
    expect([await diary.query('diary'), states(relayer)]).to.eql([
      ['last words'],
      [
        [3, 3, 4],
        [3, 3, 4],
      ],
    ]);
  });

  it("waits out a connection's delay without holding up other paths", async () => {
    const link = await connect(a, b, { delayPeriod: 20n * SECOND });
    const { idA } = await link.openChannel({ portA: 'diary', portB: 'diary' });
    await send(idA, ['slow']);
    await send('channel-0', ['quick']);
    const relayer = create();
    while (await relayer.pass());
    expect(await diary.query('diary')).to.eql(['quick']);
    for (let round = 0; round < 2; round++) {
      for (const chain of [a, b]) await chain.advanceTime(21n * SECOND);
      while (await relayer.pass());
    }
    expect([await diary.query('diary'), entries('failed')]).to.eql([['quick', 'slow'], []]);
  });

  it('refreshes clients a third of the way to expiry, even if all the validators have changed', async () => {
    await b.setValidators([0, 5, 5]);
    const advance = async (days) => {
      for (const chain of [a, b, b, a]) await chain.advanceTime((days * DAY) / 2n);
      await create().pass();
      return log.splice(0).map(({ action, chain }) => `${action} ${chain}`);
    };
    expect(await advance(4n)).to.eql([]);
    expect(await advance(1n)).to.eql(['refresh a client a-1', 'refresh a client b-1']);
  });

  it('builds on its own clients or one that is named, and never on what a stranger made', async () => {
    const wanted = { portA: 'diary', portB: 'diary' };
    const idOf = async (opener) => (await opener.channel(wanted))[0].channelId;
    const stranger = a.accounts[1];
    expect(await idOf(new Opener(create()))).to.equal('channel-0');
    expect(await idOf(new Opener(create({}, stranger), { clientId: '07-tendermint-0' }))).to.equal(
      'channel-0',
    );
    expect(log).to.eql([]);
    expect(await idOf(new Opener(create({}, stranger)))).to.equal('channel-2');
    await expectRejection(new Opener(create()).channel({ ...wanted, portB: 'absent' }), 'PORT_NOT_FOUND');
  });

  it('knows its own client by the transaction that made it, if the chain names no creator', async () => {
    await valueOf(new Endpoint(a, b).submit(MsgDeleteClientCreator, { clientId: '07-tendermint-0' }));
    const { ends } = await new Opener(create()).connection();
    expect([ends[0].clientId, log]).to.eql(['07-tendermint-0', []]);
  });

  it('does not take for its own a client that a callback made in its transaction', async () => {
    const [near] = await strangersEnds();
    const stored = async (key) => Any.decode(await near.read(near.clientKey(key)));
    const clientState = await stored('clientState');
    const consensusState = await stored(consensusStateKey(ClientState.unpack(clientState).latestHeight));
    const signer = diary.address;
    const make = MsgCreateClient.pack({ clientState, consensusState, signer });
    const hide = MsgDeleteClientCreator.pack({ clientId: '07-tendermint-3', signer });
    await valueOf(diary.execute('plan', [make, make, hide]));
    await send('channel-0', ['plot']);
    // A relayer whose key has made no client, and so needs new ones.
    const relayer = create({}, a.accounts[2]);
    await relayer.drain();
    const { ends } = await new Opener(relayer).connection();
    expect(ends[0].clientId).to.equal('07-tendermint-4');
  });

  it("does not build on a stranger's client that has a later connection to the named one", async () => {
    const [near, far] = await strangersEnds();
    near.clientId = '07-tendermint-0';
    await openConnection(near, far, 0n);
    const wanted = { portA: 'transfer', portB: 'transfer' };
    await finishChannel(
      near,
      far,
      await beginChannel(near, {
        portId: 'transfer',
        farPortId: 'transfer',
        ordering: UNORDERED,
        version: '',
      }),
    );
    const opener = new Opener(create({}, a.accounts[2]), { clientId: near.clientId });
    expect((await opener.channel(wanted))[0].connectionHops).to.eql(['connection-0']);
  });

  it("pays for no stranger's connection or clients if it is told what to serve", async () => {
    const [near, far] = await strangersEnds();
    await beginConnection(near, far, 0n);
    await registerCounterparty(near, far);
    await registerCounterparty(far, near);
    for (const chain of [a, b, b, a]) await chain.advanceTime(3n * DAY);
    await create({ only: ['channel-0', 'ibc/state-proofs'] }).drain();
    expect(log.map(({ action, client }) => `${action} ${client}`)).to.eql(
      Array(2).fill('refresh a client 07-tendermint-0'),
    );
  });

  it('needs no query that strangers can make too dear to answer', async () => {
    await send('channel-0', ['through']);
    const relayer = create();
    for (const { chain } of relayer.inventories) {
      const { queryService } = chain;
      chain.queryService = async (query, request) =>
        /ConnectionChannels|ClientConnections/.test(query.path)
          ? fail('OUT_OF_GAS', query.path)
          : queryService(query, request);
    }
    expect([await relayer.drain(), await diary.query('diary')]).to.eql([0, ['through']]);
  });

  it('does not stay for a delay of years', async () => {
    const [near, far] = await strangersEnds();
    await openConnection(near, far, 3650n * DAY);
    const id = await valueOf(diary.execute('open', near.connectionId));
    await create().drain();
    await send(id, ['never']);
    expect(await create({ stopping: AbortSignal.timeout(10_000) }).drain()).to.equal(0);
  });

  it('reads a listing of any length, a part in each pass, and none that goes round', async () => {
    await send('channel-0', ['paid']);
    const fee = { port: 'diary', channel: 'channel-0' };
    await valueOf(a.module('ibc/relayer-fees').execute('pay', fee, { funds: '9stake' }));
    /** A node that has 120 pages of others' fees before the real ones. */
    function flooded(nextOf) {
      const relayer = create();
      const { chain } = relayer.inventories[0];
      const { queryService } = chain;
      const asked = [];
      chain.queryService = async (query, request) => {
        if (request.method !== 'fees') return queryService(query, request);
        const page = Number(decodeValue(request.args).after ?? 0);
        asked.push(page);
        if (page === 120) return queryService(query, request);
        return { result: encodeValue({ fees: [{ id: 'x' }], next: String(nextOf(page)) }) };
      };
      return [relayer, asked];
    }
    const [stuck, repeated] = flooded((page) => (page + 1) % 3);
    await stuck.drain();
    expect(repeated.length).to.be.below(10);

    const [relayer, asked] = flooded((page) => page + 1);
    await relayer.pass();
    expect(asked.length).to.be.below(60);
    for (let count = 0; count < 20; count++) await relayer.pass();
    expect([asked.slice(0, 121), entries('collect fees').length]).to.eql([[...Array(121).keys()], 1]);
    const same = async () => (
      expect(asked.push(0)).to.be.below(1000),
      { pagination: { nextKey: Uint8Array.of(1) } }
    );
    await expectRejection(allPages(same), 'INVALID_REQUEST', /goes round/);
  });

  it('fetches few headers for a client that trusts no skipping', async () => {
    const [signedHeader, validators] = [b.signedHeader(b.height), b.validators(b.height)];
    let fetched = 0;
    const endless = {
      signedHeader: () => (expect(++fetched).to.be.below(1000), signedHeader),
      validators: () => validators,
    };
    const latestHeight = { revisionNumber: 1n, revisionHeight: 1n };
    const trust = { latestHeight, trustLevel: { numerator: 1n, denominator: 1n } };
    expect(await headersTo(endless, trust, 9n)).to.have.length(8);
    await expectRejection(headersTo(endless, trust, 200_000n), 'LIMIT');
  });

  it("does not take a node's word for how much gas it may pay for", async () => {
    const node = {
      queryService: async () => ({ bech32Prefix: 'cosmos' }),
      maxBlockGas: async () => 10n ** 15n,
      committedHeight: async () => 1n,
      query: async () => ({}),
    };
    const maxGasOf = async (maxGas) => (await probe(node, { unbondingSeconds: 1n, maxGas })).maxGas;
    expect([await maxGasOf(), await maxGasOf(10n ** 9n)]).to.eql([100_000_000n, 10n ** 9n]);
  });

  it('pays ever less often for what fails only in a block', async () => {
    await send('channel-0', ['poison']);
    const relayer = create({ longestPauseMilliseconds: 1 });
    await relayer.drain();
    const key = 'a-1 channel-0 ack 1';
    // A test chain simulates nothing, so each of these is in a block. The clock then stands still.
    const { now } = performance;
    let time = performance.now();
    performance.now = () => time;
    try {
      while (relayer.setbacks.failuresOf(key) < 6) await relayer.pass().then(() => (time += 10));
      expect(relayer.setbacks.isResting(key)).to.equal(true);
    } finally {
      performance.now = now;
    }
  });

  it("does not serve a client of another chain that has this one's id", async () => {
    const twin = await TestChain.create({ chainId: 'b-1' });
    await twin.nextBlock();
    const end = new Endpoint(a, twin);
    await end.createClient();
    await twin.close();
    const relayer = create();
    await relayer.look();
    expect(relayer.inventories[0].problemOf(end.clientId).message).to.match(/follows another chain/);
  });

  it('brings the proofs that flows ask for, past one that cannot be had, and collects its fees', async () => {
    const read = (state) => valueOf(diary.execute('read', ['07-tendermint-0', state]));
    await read({ type: 'raw', store: 'absent', key: 'x' });
    const id = await read({ type: 'balance', address: b.accounts[1].address, denom: 'stake' });
    await send('channel-0', ['paid']);
    const fee = { port: 'diary', channel: 'channel-0' };
    await valueOf(a.module('ibc/relayer-fees').execute('pay', fee, { funds: '9stake' }));
    await b.advanceTime(9n * SECOND);
    const before = a.balance(a.accounts.at(-1).address);
    expect(await create().drain()).to.equal(1);
    expect((await diary.flow(id)).result).to.equal(10n ** 12n);
    expect(a.balance(a.accounts.at(-1).address) - before).to.equal(9n);
  });
});
