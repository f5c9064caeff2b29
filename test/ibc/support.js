import { connect } from 'portcullis/testing';
import { queries } from '../../runtime/codec/queries.ts';
import { deployInline, valueOf } from '../support/modules.js';

export const HOUR = 3_600_000_000_000n;

/** An application that records its callbacks, refuses those it is told to, and answers as each packet's text says. */
const PROBE = `
  init: (ctx) => ctx.ports.bind('probe'),
  execute: {
    configure: (ctx, settings) => Object.entries(settings).forEach(([key, value]) => ctx.store.set(key, value)),
    open: (ctx, options) => ctx.ports.get('probe').openChannel({ connection: 'connection-0', counterpartyPort: 'probe', version: 'v1', ...options }).id,
    close: (ctx, id) => ctx.ports.get('probe').channel(id).close(),
    release: (ctx) => ctx.ports.get('probe').release(),
    send: (ctx, { channel = 'channel-0', text, ...timeouts }) =>
      ctx.ports.get('probe').channel(channel).send({ data: utf8.encode(text), timeoutTimestamp: ctx.block.time + ${HOUR / 2n}n, ...timeouts }),
    answer: (ctx, sequence) => ctx.ports.get('probe').channel('channel-0').pendingAck(sequence).write(ack.success(utf8.encode('late'))),
  },
  query: { calls: (ctx) => ctx.store.get('calls') ?? [], info: (ctx, id) => ctx.ports.get('probe').channel(id).info() },
  ibc: {
    onChanOpenInit: (ctx, channel, version) => note(ctx, 'init', version) ?? (version || 'v1'),
    onChanOpenTry: (ctx, channel, version) => note(ctx, 'try', version) ?? ctx.store.get('answer'),
    onChanOpenAck: (ctx, channel, version) => note(ctx, 'ack', version),
    onChanOpenConfirm: (ctx, channel) => note(ctx, 'confirm', channel.info().state),
    onChanCloseInit: (ctx, channel) => note(ctx, 'closeInit', channel.id),
    onChanCloseConfirm: (ctx, channel) => note(ctx, 'closeConfirm', channel.id),
    onRecvPacket(ctx, packet, channel) {
      const text = utf8.decode(packet.data);
      note(ctx, 'receive', text);
      ctx.emit('heard');
      if (text === 'throw') throw new Error('a secret cause');
      if (text === 'trespass') ctx.ports.get('transfer');
      if (text === 'work') for (let index = 0; index < 200; index++) ctx.store.set('work' + index, index);
      if (text === 'early') channel.pendingAck(packet.sequence).write(ack.success());
      if (text === 'nothing') return;
      return text === 'defer' ? ack.defer() : text === 'refuse' ? ack.error('a secret cause', 42) : text === 'raw' ? ack.raw(Uint8Array.of(255)) : ack.success();
    },
    onAcknowledgementPacket: (ctx, packet, bytes) => note(ctx, 'acknowledged', packet.sequence + ' ' + (bytes[0] === 255 ? 'raw' : utf8.decode(bytes))),
    onTimeoutPacket: (ctx, packet, channel) => note(ctx, 'timeout', packet.sequence + ' ' + channel.info().state),
  }`.replaceAll(
  'note(ctx, ',
  `((name, detail) => { if (ctx.store.get('refuse') === name) throw new Error('refused ' + name); ctx.store.set('calls', [...(ctx.store.get('calls') ?? []), name + ' ' + detail]); })(`,
);

export const deployProbe = (chain, name = 'probe') => deployInline(chain, name, PROBE);

/** Two connected chains with a probe on each. With `order`, also a channel, and the probes' records start empty. */
export async function probePair(createChain, { order, delayPeriod } = {}) {
  const [a, b] = [await createChain(), await createChain()];
  const [probeA, probeB] = [await deployProbe(a), await deployProbe(b)];
  const link = await connect(a, b, { delayPeriod });
  const open = (options) => link.openChannel({ portA: 'probe', portB: 'probe', version: 'v1', ...options });
  const channel = order && (await open({ order }));
  for (const probe of order ? [probeA, probeB] : []) await valueOf(probe.execute('configure', { calls: [] }));
  const send = async (text, options) => {
    await valueOf(probeA.execute('send', { text, ...options }));
    return link.pending().findLast(({ from }) => from === 'a');
  };
  return { a, b, probeA, probeB, link, open, channel, send };
}

export const queryChannel = (chain, method, request = {}) =>
  chain.queryService(queries.channel[method], { portId: 'probe', channelId: 'channel-0', ...request });

/** The messages of a chain's latest transaction, as a relayer built them, to submit again or to alter. */
export async function recordMessages(chain, work) {
  const { submit } = chain;
  let recorded;
  chain.submit = (messages, options) => submit.call(chain, (recorded = messages), options);
  try {
    await work();
  } finally {
    delete chain.submit;
  }
  return recorded;
}

/** Runs `work` with each message of one type changed on its way from the relayer to the chain. */
export async function altering(chain, type, change, work) {
  const { submit } = chain;
  const alter = (message) =>
    message.typeUrl === type.typeUrl ? type.pack(change(type.unpack(message))) : message;
  chain.submit = (messages, options) => submit.call(chain, messages.map(alter), options);
  try {
    return await work();
  } finally {
    delete chain.submit;
  }
}
