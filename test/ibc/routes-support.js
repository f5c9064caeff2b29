// IBC v2 between two test chains, one message at a time, so that a test can alter or repeat any of them.
import { TestChain } from 'portcullis/testing';
import { queries } from '../../runtime/codec/queries.ts';
import * as packets from '../../runtime/codec/schemas/ibc-channel-v2.ts';
import { MsgRegisterCounterparty } from '../../runtime/codec/schemas/ibc-client-v2.ts';
import { MsgUpdateClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { readPacketEvent } from '../../runtime/ibc/v2/events.ts';
import { packetKey } from '../../runtime/ibc/v2/keys.ts';
import { follow, headerOf, latestOf, queryClient, send } from '../clients/support/chains.js';
import { deployInline, valueOf } from '../support/modules.js';

export const SECOND = 1_000_000_000n;
export const SDK_PREFIX = [Buffer.from('ibc'), Buffer.of()];

/** An application that records its callbacks, and answers as each packet's text says. */
const ROUTER = `
  execute: {
    bind: (ctx, port) => void ctx.ports.bind(port),
    release: (ctx) => ctx.ports.get(ctx.store.get('port')).release(),
    configure: (ctx, settings) => Object.entries(settings).forEach(([key, value]) => ctx.store.set(key, value)),
    send: (ctx, { text, route, ...timeouts }) =>
      ROUTE.send({ data: utf8.encode(text), timeoutTimestamp: ctx.block.time + 600_000_000_000n, ...timeouts }),
    answer: (ctx, { sequence, route, isError }) => ROUTE.pendingAck(sequence).write(isError ? ack.error() : ack.success(utf8.encode('late'))),
    close: (ctx, { route }) => ROUTE.close(),
    lend(ctx, { to, route, limits }) {
      const { handle, revoker } = ROUTE.attenuate(limits);
      ctx.caps.claim('loan', revoker);
      ctx.call(to, 'keep', handle);
    },
    lendPort: (ctx, { to, limits }) => ctx.call(to, 'keep', ctx.ports.get('probe').attenuate(limits).handle),
    revoke: (ctx) => ctx.caps.get('loan').revoke(),
  },
  query: {
    calls: (ctx) => ctx.store.get('calls') ?? [],
    describe: (ctx, { route }) => ({ id: ROUTE.id, info: ROUTE.info(), resource: ROUTE.inspect().resource }),
  },
  ibc: {
    version: 'v1',
    acceptRoute: (ctx, route) => ctx.store.get('verdict') ?? route.id === ctx.store.get('client'),
    onSendPacket(ctx, packet) {
      NOTE({ sent: packet.sequence, by: ctx.sender });
      return utf8.decode(packet.data) === 'from ' + ctx.sender;
    },
    onRecvPacket(ctx, packet, route) {
      const text = utf8.decode(packet.data);
      NOTE({ received: { ...packet, data: text }, over: route.info(), by: ctx.sender });
      ctx.emit('heard');
      if (text === 'throw') throw new Error('a secret cause');
      if (text === 'work') for (let index = 0; index < 200; index++) ctx.store.set('work' + index, index);
      if (text === 'leave') ctx.ports.get('probe').release();
      if (text.startsWith('raw ')) return ack.raw(hex.decode(text.slice(4)));
      return text === 'defer' || text === 'leave' ? ack.defer() : text === 'refuse' ? ack.error('no', 42) : ack.success();
    },
    onAcknowledgementPacket: (ctx, packet, bytes, route) => NOTE({ acknowledged: packet.sequence, ack: ack.parse(bytes), over: route.id }),
    onTimeoutPacket: (ctx, packet, route) => NOTE({ timedOut: packet.sequence, over: route.id }),
  }`
  .replaceAll(
    'ROUTE',
    `ctx.ports.get(ctx.store.get('port')).route({ client: ctx.store.get('client'), counterpartyPort: 'probe', ...route })`,
  )
  .replaceAll('NOTE', `((call) => ctx.store.set('calls', [...(ctx.store.get('calls') ?? []), call]))`);

export const register = (chain, clientId, counterpartyClientId, fields, signer) =>
  send(
    chain,
    MsgRegisterCounterparty,
    { clientId, counterpartyClientId, counterpartyMerklePrefix: SDK_PREFIX, ...fields },
    signer,
  );

export const eventOf = (result, type) => readPacketEvent(result.events.find((event) => event.type === type));

const STEPS = {
  receive: [packets.MsgRecvPacket, 'proofCommitment', 'commitments'],
  acknowledge: [packets.MsgAcknowledgement, 'proofAcked', 'acks'],
  timeout: [packets.MsgTimeout, 'proofUnreceived', 'receipts'],
};

class Side {
  async deployProbe(name, port = name) {
    const probe = await deployInline(this.chain, name, ROUTER);
    await valueOf(probe.execute('bind', port));
    await valueOf(probe.execute('configure', { client: this.clientId, port }));
    return probe;
  }

  calls() {
    return this.probe.query('calls');
  }

  /** Gives the packet. */
  async send(text, options, probe = this.probe) {
    const result = await probe.execute('send', { text, ...options });
    await valueOf(result);
    return eventOf(result, 'send_packet').packet;
  }

  /** Brings this side's client up to the other's present state. */
  async updateMessage(signer = this.chain.accounts[0]) {
    const { chain, clientId, other } = this;
    await other.chain.nextBlock();
    if (chain.time < other.chain.time) await chain.advanceTime(other.chain.time - chain.time);
    const { consensusStateHeights } = queryClient(chain, 'ConsensusStateHeights', { clientId });
    const trusted = consensusStateHeights.reduce(
      (top, { revisionHeight }) => (revisionHeight > top ? revisionHeight : top),
      0n,
    );
    return MsgUpdateClient.pack({
      clientId,
      clientMessage: headerOf(other.chain, trusted),
      signer: signer.address,
    });
  }

  /** Updates the client, and gives the type and the fields of a message that relays one step to this side. */
  async prepare(step, packet, acknowledgement) {
    await valueOf(this.chain.submit([await this.updateMessage()]));
    const { chain, clientId } = this.other;
    const [type, field, kind] = STEPS[step];
    const { proof } = chain.prove('ibc', packetKey(kind, clientId, packet.sequence), chain.height - 1n);
    return [type, { packet, acknowledgement, [field]: proof, proofHeight: latestOf(chain) }];
  }

  async relay(step, packet, acknowledgement) {
    return send(this.chain, ...(await this.prepare(step, packet, acknowledgement)));
  }

  /** Receives a packet, and gives the result with the ack, if one was written. */
  async receive(packet) {
    const result = await this.relay('receive', packet);
    await valueOf(result);
    const written = result.events.some(({ type }) => type === 'write_acknowledgement');
    return { ...result, ack: written ? eventOf(result, 'write_acknowledgement').ack : undefined };
  }

  query(method, request) {
    return this.chain.queryService(queries.channelV2[method], { clientId: this.clientId, ...request });
  }
}

/**
 * Two chains with a probe on each, made once for a suite and put back after each test. The ids of their clients
 * differ, so that no mix-up of the two ends can pass: a has 07-tendermint-0, and b has 07-tendermint-1.
 */
export function routePair(options = {}) {
  const [a, b] = [new Side(), new Side()];
  [a.other, b.other] = [b, a];
  let snapshots;
  before(async () => {
    a.chain = await TestChain.create({ chainId: 'route-1', onLog() {}, ...options });
    b.chain = await TestChain.create({ chainId: 'route-2', onLog() {}, ...options });
    await follow(b.chain, a.chain);
    for (const side of [a, b]) side.clientId = await follow(side.chain, side.other.chain);
    for (const side of [a, b]) {
      await valueOf(register(side.chain, side.clientId, side.other.clientId));
      side.probe = await side.deployProbe('probe');
    }
    snapshots = [a.chain.snapshot(), b.chain.snapshot()];
  });
  afterEach(() => Promise.all(snapshots.map((snapshot) => snapshot.restore())));
  after(() => Promise.all([a.chain.close(), b.chain.close()]));
  return { a, b };
}
