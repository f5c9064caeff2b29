// Ports and capabilities govern IBC v2's routes as they do channels.
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { authorityOf } from 'portcullis/security';
import { connect } from 'portcullis/testing';
import { escrowAddress } from '../../runtime/chain/bank/escrow-address.ts';
import { MsgSendPacket } from '../../runtime/codec/schemas/ibc-channel-v2.ts';
import { follow, send } from '../clients/support/chains.js';
import { expectRejection } from '../support/errors.js';
import { deployInline, expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import { eventOf, register, routePair, SECOND } from './routes-support.js';

const BORROWER = `execute: {
  keep: (ctx, handle) => ctx.caps.claim('lent', handle),
  send: (ctx) => ctx.caps.get('lent').send({ data: utf8.encode('hi'), timeoutTimestamp: ctx.block.time + 10n ** 11n }),
  answer: (ctx, sequence) => ctx.caps.get('lent').pendingAck(sequence).write(ack.success()),
  route: (ctx, options) => ctx.caps.get('lent').route(options).id,
}`;

const refusalIn = ({ events }) =>
  events.find(({ type }) => type === 'packet_refused')?.attributes.find(({ key }) => key === 'code').value;

describe('a route', () => {
  const { a, b } = routePair();
  const describeRoute = (route) => a.probe.query('describe', { route });

  it('names all that its packets say of it, whatever characters that has', async () => {
    const route = { counterpartyPort: 'far#1', version: '{"a": "1,2"}', encoding: 'text/x:é %41' };
    const { id, info, resource } = await describeRoute(route);
    expect([id, info.version, info.encoding]).to.deep.equal([a.clientId, route.version, route.encoding]);
    expect(resource.split('/').slice(0, 4)).to.deep.equal(['port', 'probe', a.clientId, 'far#1']);
    const borrower = await deployInline(a.chain, 'borrower', BORROWER);
    await valueOf(a.probe.execute('lend', { to: 'borrower', route }));
    expect(authorityOf(a.chain, 'borrower').map((held) => held.resource)).to.include(resource);
    const [payload] = eventOf(await borrower.execute('send'), 'send_packet').packet.payloads;
    expect(payload).to.include({
      sourcePort: 'probe',
      destinationPort: 'far#1',
      version: route.version,
      encoding: route.encoding,
    });
  });

  it('needs a client with a counterparty, and fields that a packet can have', async () => {
    for (const [route, code] of [
      [{ client: await follow(a.chain, b.chain) }, 'COUNTERPARTY_NOT_FOUND'],
      [{ client: 'channel-0' }, 'INVALID_IDENTIFIER'],
      [{ counterpartyPort: 'a,b' }, 'INVALID_IDENTIFIER'],
      [{ encoding: '' }, 'INVALID_PAYLOAD'],
      [{ version: 'é'.repeat(129) }, 'LIMIT'],
      [{ version: 1 }, 'INVALID_ARGUMENT'],
      [{ order: 'ordered' }, 'INVALID_ARGUMENT'],
    ])
      await expectRejection(describeRoute(route), code);
    await expectRefusal(a.probe.execute('close', {}), 'NOT_SUPPORTED');
  });

  it('is lent with limits, stops while its lender is paused, and is taken back', async () => {
    const borrower = await deployInline(a.chain, 'borrower', BORROWER);
    await valueOf(a.probe.execute('lend', { to: 'borrower', limits: { rights: ['send', 'keep'], uses: 2 } }));
    const { packet } = eventOf(await borrower.execute('send'), 'send_packet');
    await valueOf(a.relay('acknowledge', packet, (await b.receive(packet)).ack));
    expect(await a.calls()).to.have.length(1);
    await expectRefusal(borrower.execute('answer', 1n), 'NOT_PERMITTED', /acknowledge/);

    const oneLeft = a.chain.snapshot();
    for (const [end, code] of [
      [() => borrower.execute('send'), 'REVOKED'],
      [() => a.probe.execute('revoke'), 'REVOKED'],
      [() => a.probe.execute('release'), 'REVOKED'],
      [() => a.probe.pause(), 'MODULE_PAUSED'],
    ]) {
      await valueOf(end());
      await expectRefusal(borrower.execute('send'), code);
      await oneLeft.restore();
    }
  });

  it("is made only by its port's holder, with a version of its own or the module's", async () => {
    const route = { client: a.clientId, counterpartyPort: 'probe', version: 'v1' };
    const borrower = await deployInline(a.chain, 'borrower', BORROWER);
    await valueOf(a.probe.execute('lendPort', { to: 'borrower' }));
    await expectRefusal(borrower.execute('route', route), 'NOT_PERMITTED', /only the holder/);
    const holder = await deployInline(
      a.chain,
      'holder',
      `execute: { route: (ctx, options) => ctx.ports.bind('own').route(options).id }`,
    );
    await expectRefusal(
      holder.execute('route', { ...route, version: undefined }),
      'INVALID_ARGUMENT',
      /needs a version/,
    );
    expect(await valueOf(holder.execute('route', route))).to.equal(a.clientId);
  });

  it('works on either engine as the guide shows', async () => {
    const page = readFileSync(new URL('../../docs/authors/ibc-v2.md', import.meta.url), 'utf8');
    const [, source] = /```ts\n(.*?)```/s.exec(page);
    const deploy = ({ chain, clientId }, engine) =>
      chain.deploy({ name: 'echo', source, args: clientId, engine, signer: chain.authority });
    await deploy(a, 'jit');
    await deploy(b, 'interpreter');
    for (const [side, text, answer] of [
      [a, 'hello', 'hello'],
      [b, 'hello', 'hello'],
      [b, 'x'.repeat(81), 'refused'],
    ]) {
      const echo = side.chain.module('echo');
      const { packet } = eventOf(await echo.execute('say', text), 'send_packet');
      await valueOf(side.relay('acknowledge', packet, (await side.other.receive(packet)).ack));
      expect(await echo.query('answer')).to.equal(answer);
    }
    const stranger = await a.send('hi', { route: { counterpartyPort: 'echo', version: 'echo-1' } });
    expect(refusalIn(await b.receive(stranger))).to.equal('NOT_PERMITTED');
  });

  it('answers only the packets that came by it, though others share its sequences', async () => {
    const neighbour = await b.deployProbe('neighbour');
    await b.receive(await a.send('defer'));
    await expectRefusal(neighbour.execute('answer', { sequence: 1n }), 'REVOKED');
    for (const route of [{ counterpartyPort: 'other' }, { version: 'v2' }, { encoding: 'text/plain' }])
      await expectRefusal(b.probe.execute('answer', { sequence: 1n, route }), 'NOT_PERMITTED');
    const borrower = await deployInline(b.chain, 'borrower', BORROWER);
    await valueOf(b.probe.execute('lend', { to: 'borrower' }));
    await valueOf(borrower.execute('answer', 1n));
  });

  it('reaches a module only if acceptRoute returns true, for its version and its order', async () => {
    const receive = async (route) => refusalIn(await b.receive(await a.send('hello', { route })));
    for (const verdict of [false, 1, 'true']) {
      await valueOf(b.probe.execute('configure', { verdict }));
      expect(await receive()).to.equal('NOT_PERMITTED');
    }
    await valueOf(b.probe.execute('configure', { verdict: true }));
    expect(await receive({ version: 'v2' })).to.equal('NOT_PERMITTED');
    expect(await b.calls()).to.deep.equal([]);
    expect(await receive()).to.equal(undefined);

    for (const [name, members, code] of [
      ['classic', `version: 'v1'`, 'NOT_PERMITTED'],
      ['ordered', `order: 'ordered', acceptRoute: () => true`, 'NOT_PERMITTED'],
      ['open', `acceptRoute: () => true`, undefined],
    ]) {
      const ibc = `ibc: { ${members}, onRecvPacket: () => ack.success() }`;
      await deployInline(b.chain, name, `init: (ctx) => void ctx.ports.bind('${name}'), ${ibc}`);
      expect(await receive({ counterpartyPort: name }), name).to.equal(code);
    }
  });

  it('leaves a packet to wait while its port is unbound or its module paused', async () => {
    await expectRefusal(
      b.relay('receive', await a.send('x', { route: { counterpartyPort: 'nobody' } })),
      'PORT_NOT_FOUND',
    );
    const packet = await a.send('hello');
    await valueOf(b.probe.pause());
    await expectRefusal(b.relay('receive', packet), 'MODULE_PAUSED');
    await valueOf(b.probe.resume());
    const { ack } = await b.receive(packet);
    await valueOf(a.probe.pause());
    await expectRefusal(a.relay('acknowledge', packet, ack), 'MODULE_PAUSED');
    await valueOf(a.probe.resume());
    await valueOf(a.relay('acknowledge', packet, ack));
  });

  it('holds its port and its callbacks while a packet is in flight or an ack is owed, and no other port', async () => {
    const recipient = a.chain.accounts[0].address;
    const neighbour = await a.deployProbe('probe2');
    const [packet, lost] = [await a.send('defer'), await a.send('lost')];
    await b.receive(packet);
    await valueOf(neighbour.execute('release'));
    for (const [{ probe }, cause] of [
      [a, /in flight/],
      [b, /awaits its acknowledgement/],
    ]) {
      await expectRefusal(probe.execute('release'), 'IN_USE', cause);
      await expectRefusal(probe.remove({ recipient }), 'IN_USE', cause);
    }
    await expectRefusal(
      a.probe.upgrade({ source: moduleSource('') }),
      'IN_USE',
      /drops ibc.onAcknowledgementPacket/,
    );

    const { ack } = eventOf(await b.probe.execute('answer', { sequence: 1n }), 'write_acknowledgement');
    await valueOf(b.probe.execute('release'));
    await valueOf(a.relay('acknowledge', packet, ack));
    await expectRefusal(a.probe.execute('release'), 'IN_USE');
    await b.chain.advanceTime(1000n * SECOND);
    await valueOf(a.relay('timeout', lost));
    await valueOf(a.probe.execute('release'));
  });

  it('fails the relay if the callback releases the port and then defers', () =>
    a.send('leave').then((packet) => expectRefusal(b.relay('receive', packet), 'PORT_NOT_FOUND')));

  it('goes with its port to an adopter, packets in flight included', async () => {
    const packet = await a.send('hello');
    const heir = await deployInline(
      a.chain,
      'heir',
      `execute: { keep: (ctx, port) => void port.adopt().route({ client: '${a.clientId}', counterpartyPort: 'probe' }) },
       query: { settled: (ctx) => ctx.store.get('settled') },
       ibc: { version: 'v1', onAcknowledgementPacket: (ctx, packet) => ctx.store.set('settled', packet.sequence) }`,
    );
    await valueOf(a.probe.execute('lendPort', { to: 'heir', limits: { rights: ['adopt'] } }));
    await valueOf(a.relay('acknowledge', packet, (await b.receive(packet)).ack));
    expect(await heir.query('settled')).to.equal(1n);
  });

  it('never passes, once used, to another module that binds the name', async () => {
    await b.receive(await a.send('hello'));
    await valueOf(b.probe.execute('release'));
    await valueOf(b.probe.execute('bind', 'probe'));
    await b.receive(await a.send('still mine'));
    await valueOf(b.probe.execute('release'));

    const usurper = await b.deployProbe('usurper', 'probe');
    await expectRefusal(usurper.execute('send', { text: 'hi' }), 'NOT_PERMITTED', /earlier binding/);
    await expectRefusal(b.relay('receive', await a.send('hello')), 'NOT_PERMITTED', /earlier binding/);
    const client = await follow(b.chain, a.chain);
    await valueOf(register(b.chain, client, '07-tendermint-9'));
    await b.send('hi', { route: { client } }, usurper);
  });

  it('serves beside a channel, through the same callbacks and with sequences of its own', async () => {
    const link = await connect(a.chain, b.chain);
    const source = `init: (ctx) => void ctx.ports.bind('both'),
      execute: { send(ctx, id) {
        const port = ctx.ports.get('both');
        const channel = id.startsWith('channel') ? port.channel(id) : port.route({ client: id, counterpartyPort: 'both' });
        return channel.send({ data: Uint8Array.of(1), timeoutTimestamp: ctx.block.time + 10n ** 12n });
      } },
      query: { seen: (ctx) => ctx.store.range() },
      ibc: { version: 'v1', acceptRoute: () => true, onRecvPacket: () => ack.error(),
        onAcknowledgementPacket: (ctx, packet, bytes, channel) => ctx.store.set(channel.id, [packet.sequence, ack.parse(bytes).success, 'encoding' in packet]) }`;
    const [both] = [await deployInline(a.chain, 'both', source), await deployInline(b.chain, 'both', source)];
    await link.openChannel({ portA: 'both', portB: 'both' });
    await valueOf(both.execute('send', 'channel-0'));
    await link.relay();
    const { packet } = eventOf(await both.execute('send', a.clientId), 'send_packet');
    await valueOf(a.relay('acknowledge', packet, (await b.receive(packet)).ack));
    expect(await both.query('seen')).to.deep.equal([
      [a.clientId, [1n, false, true]],
      ['channel-0', [1n, false, false]],
    ]);
  });

  it("has an escrow under its client's id, as in ibc-go", async () => {
    const till = await deployInline(
      a.chain,
      'till',
      `execute: { lock: (ctx, id) => ctx.caps.get('till').escrow(id, ctx.funds[0]),
        unlock: (ctx, id) => ctx.caps.get('till').unescrow(id, ctx.sender, { denom: 'stake', amount: 5n }) }`,
      { signer: a.chain.authority, grants: { bank: [{ name: 'till', escrowPort: 'till' }] } },
    );
    await valueOf(till.execute('lock', a.clientId, { funds: '5stake' }));
    const escrow = a.chain.application.machine.addresses.encode(escrowAddress('till', a.clientId));
    expect(a.chain.balance(escrow)).to.equal(5n);
    await expectRefusal(till.execute('unlock', 'channel-0'), 'INSUFFICIENT_FUNDS');
    await valueOf(till.execute('unlock', a.clientId));
  });

  describe('that an account sends over', () => {
    const sendAs = (signer, text, fields) => {
      const names = { sourcePort: 'probe', destinationPort: 'probe', version: 'v1', encoding: 'text/plain' };
      const payloads = [{ ...names, value: Buffer.from(text), ...fields }];
      const message = { sourceClient: a.clientId, timeoutTimestamp: a.chain.time / SECOND + 600n, payloads };
      return send(a.chain, MsgSendPacket, message, signer);
    };

    it("carries only what the port's holder agrees to for that signer", async () => {
      const [alice, bob] = a.chain.accounts;
      await expectRefusal(sendAs(bob, `from ${alice.address}`), 'MODULE_ERROR', /onSendPacket refused/);
      await expectRefusal(sendAs(bob, `from ${bob.address}`, { version: 'v2' }), 'NOT_PERMITTED');
      const sent = await sendAs(bob, `from ${bob.address}`);
      expect(sent.value).to.deep.equal([{ sequence: 1n }]);
      expect(await a.calls()).to.deep.equal([{ sent: 1n, by: bob.address }]);
      expect(refusalIn(await b.receive(eventOf(sent, 'send_packet').packet))).to.equal(undefined);

      await valueOf(a.probe.execute('configure', { verdict: false }));
      await expectRefusal(sendAs(bob, `from ${bob.address}`), 'NOT_PERMITTED', /acceptRoute/);
      await valueOf(a.probe.pause());
      await expectRefusal(sendAs(bob, `from ${bob.address}`), 'MODULE_PAUSED');
    });

    it('is closed to it without onSendPacket, or without a holder', async () => {
      await expectRefusal(sendAs(undefined, 'x', { sourcePort: 'quiet' }), 'PORT_NOT_FOUND');
      await deployInline(
        a.chain,
        'quiet',
        `init: (ctx) => void ctx.ports.bind('quiet'), ibc: { acceptRoute: () => true }`,
      );
      await expectRefusal(sendAs(undefined, 'x', { sourcePort: 'quiet' }), 'MODULE_ERROR', /no one else/);
    });
  });
});
