// ICS-721 has no Go peer to run. The packets here follow its specification and cw-ics721's types.
import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { Network, standIn, TestChain } from 'portcullis/testing';
import { examplePath, expectRefusal, moduleSource, valueOf } from '../support/modules.js';

const [BRIDGE, PORT] = ['ibc/nft-transfer', 'nft-transfer'];
const THEIR_PORT = 'wasm.stars1bridge';
const ERROR = '{"error":"no"}';
const classOf = (path) => `ibc/${createHash('sha256').update(path).digest('hex').toUpperCase()}`;
const PUNKS = classOf('nft-transfer/channel-0/stars1punks');
const bytes = (text) => new TextEncoder().encode(text);

/** It passes anything to the bridge, and treats a release as its `mood` says. */
const ROGUE = moduleSource(`
  execute: {
    call: (ctx, [method, args]) => ctx.call('${BRIDGE}', method, args),
    mood: (ctx, mood) => ctx.store.set('mood', mood),
    spin() { for (;;); },
    nftReleased(ctx, release) {
      ctx.store.set('released', release);
      const mood = ctx.store.get('mood');
      if (mood === 'throw') throw new Error('never');
      if (mood === 'spin') ctx.after('rogue', 'spin');
    },
  },
  query: { released: (ctx) => ctx.store.get('released') }`);

describe('ibc/nft-transfer', () => {
  let a, b, c, other, network, ab, bc, bridge, cats, rogue, alice, bob, start;
  before(async () => {
    [a, b, c] = await Promise.all(['a-1', 'b-1', 'c-1'].map((chainId) => TestChain.create({ chainId })));
    [alice, bob] = a.accounts.map(({ address }) => address);
    bridge = a.module(BRIDGE);
    const path = examplePath('collection/collection.ts');
    cats = await a.deploy({ name: 'cats', path, args: { uri: 'ipfs://cats' }, signer: a.authority });
    rogue = await a.deploy({ name: 'rogue', source: ROGUE });
    await valueOf(cats.execute('mint', { id: 'tom', uri: 'ipfs://tom' }, { signer: a.authority }));
    await valueOf(cats.execute('transfer', { id: 'tom', to: alice }, { signer: a.authority }));
    other = await standIn(a, { port: PORT, counterpartyPort: THEIR_PORT });
    network = new Network();
    ab = await (await network.connect(a, b)).openChannel({ portA: PORT, portB: PORT });
    bc = await (await network.connect(b, c)).openChannel({ portA: PORT, portB: PORT });
    start = [network.snapshot(), other.link.snapshot()];
  });
  beforeEach(async () => {
    for (const snapshot of start) await snapshot.restore();
  });
  after(() => network.close());

  const route = (chain, channel, receiver = 'them') => ({
    channel,
    receiver,
    timeoutTimestamp: chain.time + 600_000_000_000n,
  });
  const receive = (fields) =>
    other.send(
      JSON.stringify({ classId: 'stars1punks', tokenIds: ['7'], sender: 'them', receiver: alice, ...fields }),
    );
  const giveBack = (classId, tokenIds, receiver = bob) =>
    receive({ classId: `${THEIR_PORT}/channel-0/${classId}`, tokenIds, receiver });
  const sendPunks = (tokenIds, channel = 'channel-0', receiver) =>
    bridge.execute('send', { classId: PUNKS, tokenIds, ...route(a, channel, receiver) });
  const sendTom = (channel, options) =>
    valueOf(cats.execute('send', { id: 'tom', channel, receiver: bob }, options));
  const rogueSends = (tokens, more) =>
    rogue.execute('call', ['sendOwn', { ...route(a, 'channel-0'), owner: alice, tokens, ...more }]);
  const answer = (ack) => other.acknowledge(other.pending()[0], ack);
  const lastSent = () => Buffer.from(other.pending().at(-1).data).toString();
  const punk = (id = '7') => bridge.query('voucher', { classId: PUNKS, id });
  const tomsOwner = async () => (await cats.query('token', { id: 'tom' })).owner;

  describe('on the wire', () => {
    it("takes the specification's packet with every field, and sends the same home", async () => {
      const metadata = {
        classUri: 'https://punks.example/class.json',
        classData: btoa('{"name":{"value":"Punks"}}'),
        tokenIds: ['7', 'a/b c'],
        tokenUris: ['ipfs://7', 'ipfs://8'],
        tokenData: [btoa('{"hat":{"value":"red"}}'), 'AP8='],
      };
      const { acknowledgement } = await receive({ ...metadata, memo: 'hello' });
      expect(Buffer.from(acknowledgement).toString()).to.equal('{"result":"AQ=="}');
      expect(await punk('a/b c')).to.eql({ owner: alice, uri: 'ipfs://8', data: Uint8Array.of(0, 255) });
      expect((await bridge.query('vouchers', { owner: alice })).tokens).to.eql(
        metadata.tokenIds.map((id) => ({ classId: PUNKS, id })),
      );

      await valueOf(sendPunks(metadata.tokenIds));
      const classId = 'nft-transfer/channel-0/stars1punks';
      expect(JSON.parse(lastSent())).to.eql({ classId, ...metadata, sender: alice, receiver: 'them' });
      expect((await bridge.query('vouchers', { owner: alice })).tokens).to.eql([]);
    });

    it("takes cw-ics721's nulls and Go's empty fields, and writes neither", async () => {
      await receive({ classUri: null, classData: null, tokenUris: null, tokenData: null, memo: null });
      await receive({
        tokenIds: ['8'],
        classUri: '',
        classData: '',
        tokenUris: [''],
        tokenData: [],
        memo: '',
      });
      await valueOf(sendPunks(['7', '8']));
      expect(lastSent()).to.equal(
        `{"classId":"nft-transfer/channel-0/stars1punks","tokenIds":["7","8"],"sender":"${alice}","receiver":"them"}`,
      );
    });

    it('refuses a malformed packet whole, and says why', async () => {
      const cases = [
        [{ classId: '' }, 'classId is blank'],
        [{ classId: 'x'.repeat(4090) }, 'path is over 4096 bytes'],
        [{ tokenIds: [] }, 'at least 1'],
        [{ tokenIds: ['7', 'é'.repeat(129)] }, 'over 256 bytes'],
        [{ tokenIds: ['7', '7'] }, 'already here'],
        [{ tokenUris: ['a', 'b'] }, 'as long as packet.tokenIds'],
        [{ classData: 'not base64!!' }, 'not base64'],
        [{ class_id: 'x' }, 'unknown key'],
        [{ receiver: bridge.address }, 'cannot be the receiver'],
      ];
      for (const [fields, cause] of cases) expect((await receive(fields)).cause).to.include(cause);
      expect(await punk()).to.equal(undefined);
    });

    it('can send home a token whose every field is at its limit', async () => {
      const [uri, data, id] = ['u'.repeat(16_384), btoa('d'.repeat(49_152)), 'i'.repeat(256)];
      await receive({ classUri: uri, classData: data, tokenIds: [id], tokenUris: [uri], tokenData: [data] });
      expect((await bridge.query('classes')).entries).to.eql([[PUNKS, 'nft-transfer/channel-0/stars1punks']]);
      await valueOf(sendPunks([id]));
      await valueOf(answer(ERROR));
      expect(await punk(id)).to.include({ owner: alice, uri });
    });

    for (const ack of ['{"result":"MQ=="}', '{"result":"AQ=="}', '{"success":"AQ=="}']) {
      it(`reads ${ack} as success`, async () => {
        await receive();
        await valueOf(sendPunks(['7']));
        await valueOf(answer(ack));
        expect(await punk()).to.equal(undefined);
      });
    }

    it('refunds nothing on an ack that it cannot read', async () => {
      await sendTom('channel-0');
      await expectRefusal(answer('{"result":"AQ==","error":"no"}'), 'MODULE_ERROR', /neither/);
      expect(await tomsOwner()).to.equal(bridge.address);
    });
  });

  it('traces a class to a third chain and back', async () => {
    const onB = `nft-transfer/${ab.idB}/${cats.address}`;
    const onC = `nft-transfer/${bc.idB}/${onB}`;
    const move = async (chain, path, channel, receiver) => {
      const args = { classId: classOf(path), tokenIds: ['tom'], ...route(chain, channel, receiver) };
      await valueOf(chain.module(BRIDGE).execute('send', args, { signer: chain.accounts[1] }));
      await network.relay();
    };
    const tom = (chain, path, query = 'voucher') =>
      chain.module(BRIDGE).query(query, { classId: classOf(path), id: 'tom' });

    await sendTom(ab.idA);
    await network.relay();
    await move(b, onB, bc.idA, 'nobody');
    expect(await tom(b, onB)).to.include({ owner: bob, uri: 'ipfs://tom' });
    await move(b, onB, bc.idA, bob);
    expect([(await tom(b, onB)).owner, await tom(b, onB, 'escrow')]).to.eql([undefined, bc.idA]);
    expect(await tom(c, onC)).to.include({ owner: bob, uri: 'ipfs://tom' });
    expect(await c.module(BRIDGE).query('class', { classId: classOf(onC) })).to.include({
      path: onC,
      uri: 'ipfs://cats',
    });

    await move(c, onC, bc.idB, bob);
    await move(b, onB, ab.idB, bob);
    expect([await tom(c, onC), await tom(b, onB), await tomsOwner()]).to.eql([undefined, undefined, bob]);
  });

  it('moves and sends a voucher only for its owner', async () => {
    await receive();
    const give = (signer) =>
      bridge.execute('transfer', { classId: PUNKS, tokenIds: ['7'], receiver: bob }, { signer });
    await expectRefusal(give(a.accounts[1]), 'MODULE_ERROR', /does not own/);
    await valueOf(give(a.accounts[0]));
    await expectRefusal(sendPunks(['7']), 'MODULE_ERROR', /does not own/);
    expect((await punk()).owner).to.equal(bob);
  });

  it('gives no token to a shipped module, which would keep it for good', async () => {
    await receive();
    for (const name of [BRIDGE, 'transfer', 'ibc/forward']) {
      const receiver = a.module(name).address;
      expect((await receive({ tokenIds: ['8'], receiver })).cause).to.include('cannot be the receiver');
      const moved = bridge.execute('transfer', { classId: PUNKS, tokenIds: ['7'], receiver });
      await expectRefusal(moved, 'MODULE_ERROR', /cannot be the receiver/);
    }
  });

  it('sends nothing whose only timeout is in a revision that the other chain does not have', async () => {
    await receive();
    const timeoutHeight = { revisionNumber: 2n, revisionHeight: 1000n };
    const request = {
      classId: PUNKS,
      tokenIds: ['7'],
      channel: 'channel-0',
      receiver: 'them',
      timeoutHeight,
    };
    await expectRefusal(bridge.execute('send', request), 'MODULE_ERROR', /would never come/);
  });

  it('keeps packets waiting through a pause', async () => {
    await sendTom('channel-0');
    await bridge.pause({ signer: a.authority });
    const [packet] = other.pending();
    await expectRefusal(other.timeout(packet), 'MODULE_PAUSED');
    await bridge.resume({ signer: a.authority });
    await valueOf(other.timeout(packet));
    expect(await tomsOwner()).to.equal(alice);
  });

  describe('a hostile chain', () => {
    it('cannot release what was never sent, was sent elsewhere, or has come back', async () => {
      expect((await giveBack(cats.address, ['tom'])).cause).to.include('not in escrow');
      await sendTom(ab.idA);
      expect((await giveBack(cats.address, ['tom'])).cause).to.include('not in escrow');
      expect(await tomsOwner()).to.equal(bridge.address);

      await valueOf(rogueSends([{ id: 'x y' }]));
      expect((await giveBack(`${rogue.address} x`, ['y'])).cause).to.include('has a space');
      expect((await giveBack(rogue.address, ['x y', 'x y'])).cause).to.include('not in escrow');
      expect((await giveBack(rogue.address, ['x y'])).ack.success).to.equal(true);
      expect((await giveBack(rogue.address, ['x y'])).cause).to.include('not in escrow');
    });

    it('gets no refund for a token that it has sent back, and that has gone on elsewhere', async () => {
      await sendTom('channel-0');
      await giveBack(cats.address, ['tom']);
      await sendTom(ab.idA, { signer: a.accounts[1] });
      await valueOf(answer(ERROR));
      expect(await tomsOwner()).to.equal(bridge.address);
      expect(await bridge.query('escrow', { classId: cats.address, id: 'tom' })).to.equal(ab.idA);
    });

    it('cannot double a voucher that has gone on to a third chain, by a packet or by a refund', async () => {
      await receive({ tokenIds: ['7', '8'] });
      await valueOf(sendPunks(['7', '8']));
      await receive();
      await valueOf(sendPunks(['7'], ab.idA, bob));
      expect((await receive()).cause).to.include('already here');
      await valueOf(answer(ERROR));
      expect([(await punk('7')).owner, (await punk('8')).owner]).to.eql([undefined, alice]);
    });
  });

  describe('a hostile collection', () => {
    it("sends only its own class, and cannot touch another's tokens or anyone's vouchers", async () => {
      await receive();
      await sendTom('channel-0');
      await valueOf(rogueSends([{ id: 'tom', data: bytes('fake') }]));
      expect(JSON.parse(lastSent()).classId).to.equal(rogue.address);
      await expectRefusal(rogueSends([{ id: 'tom' }]), 'MODULE_ERROR', /already in escrow/);
      await expectRefusal(
        rogueSends([{ id: '1' }], { classId: cats.address }),
        'MODULE_ERROR',
        /unknown key/,
      );
      await expectRefusal(rogueSends([{ id: '1' }], { owner: 'a/b' }), 'MODULE_ERROR', /must be an address/);
      const release = { tokenIds: ['tom'], owner: bob, channel: 'channel-0', sequence: 1n };
      const thefts = [
        ['send', { classId: PUNKS, tokenIds: ['7'], ...route(a, 'channel-0') }, /does not own/],
        ['send', { classId: cats.address, tokenIds: ['tom'], ...route(a, ab.idA) }, /no class of vouchers/],
        ['refundFailed', { module: 'cats', args: release, code: 'LIMIT' }, /only this module/],
      ];
      for (const [method, args, message] of thefts)
        await expectRefusal(rogue.execute('call', [method, args]), 'MODULE_ERROR', message);
      const own = { ...route(a, 'channel-0'), owner: alice, tokens: [{ id: '1' }] };
      await expectRefusal(bridge.execute('sendOwn', own), 'MODULE_ERROR', /only a collection/);

      await valueOf(other.acknowledge(other.pending()[1], ERROR));
      expect(await tomsOwner()).to.equal(bridge.address);
    });

    for (const mood of ['throw', 'spin']) {
      it(`blocks no refund when it is made to ${mood}, and its own can be claimed later`, async () => {
        await valueOf(rogueSends([{ id: '1' }]));
        await valueOf(rogueSends([{ id: '2' }]));
        await sendTom('channel-0');
        await valueOf(rogue.execute('mood', mood));
        const [first, , toms] = other.pending();
        const { ok, gasUsed } = await other.acknowledge(first, ERROR);
        expect([ok, gasUsed < 2_000_000]).to.eql([true, true]);
        await valueOf(other.acknowledge(toms, ERROR));
        expect(await tomsOwner()).to.equal(alice);

        expect((await giveBack(rogue.address, ['2'])).ack.success).to.equal(false);
        expect(await bridge.query('escrow', { classId: rogue.address, id: '2' })).to.equal('channel-0');

        await valueOf(rogue.execute('mood', 'calm'));
        const packet = { channel: 'channel-0', sequence: 1n };
        expect(await bridge.query('owed', packet)).to.include({ collection: 'rogue' });
        await valueOf(bridge.execute('claim', packet));
        expect(await rogue.query('released')).to.eql({
          tokenIds: ['1'],
          owner: alice,
          ...packet,
          reason: 'error',
        });
        await expectRefusal(bridge.execute('claim', packet), 'MODULE_ERROR', /no refund is owed/);
      });
    }
  });
});
