import type { Ack } from '../../../sdk/ack.ts';
import { TRANSFER_MODULE } from '../../../sdk/contract/protocol.ts';
import type { ChannelOrder, Height } from '../../../sdk/handles.ts';
import { TRANSFER_PORT } from '../../chain/shipped/transfer/denoms.ts';
import { toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { SECOND } from '../../codec/time.ts';
import { requireSuccess, type TransactionResult } from '../transactions.ts';
import { warnOfUnknown } from '../unknown-options.ts';
import type { DeployedModule } from './deployed-module.ts';
import { connect, type Link, type OpenChannel, type Relayed, type SentPacket } from './link.ts';
import { TestChain } from './test-chain.ts';

/** It agrees to any handshake, sends what it is told to, and holds each ack back until it is told that too. */
const CODE = `import { ack } from 'portcullis/sdk';
const channelOf = (ctx, { port, channel }) => ctx.ports.get(port).channel(channel);
export default {
  init(ctx, port) { ctx.ports.bind(port); },
  execute: {
    send: (ctx, args) => channelOf(ctx, args).send(args.packet),
    acknowledge(ctx, args) { channelOf(ctx, args).pendingAck(args.sequence).write(ack.raw(args.bytes)); },
  },
  ibc: {
    onChanOpenInit: (ctx, channel, version) => version,
    onChanOpenTry: (ctx, channel, version) => version,
    onChanOpenAck() {},
    onChanCloseInit() {},
    onRecvPacket: () => ack.defer(),
  },
};
`;

const USUAL_TIMEOUT = 600n * SECOND;
/** Each block of a timeout by height has to be made and signed. */
const MAX_BLOCKS_TO_TIMEOUT = 10_000n;

export interface StandInOptions {
  /** The port of the module under test. */
  readonly port: string;
  /** The stand-in's own. The default is the same as `port`. */
  readonly counterpartyPort?: string | undefined;
  /** Without it, the module chooses. */
  readonly version?: string | undefined;
  readonly order?: ChannelOrder | undefined;
}

function toBytes(what: string, data: unknown): Uint8Array {
  if (typeof data === 'string') return toUtf8(data);
  return data instanceof Uint8Array ? data : fail('INVALID_ARGUMENT', `${what} must be text or bytes`);
}

/** The other end of a module's channel, played by the test. It runs on a chain of its own, so proofs are real. */
export class StandIn {
  /** End A is the module's, and end B the stand-in's. */
  readonly channel: OpenChannel;
  readonly link: Link;
  readonly #chain: TestChain;
  readonly #module: DeployedModule;

  /** @internal */
  constructor(chain: TestChain, module: DeployedModule, link: Link, channel: OpenChannel) {
    this.#chain = chain;
    this.#module = module;
    this.link = link;
    this.channel = channel;
  }

  /** Sends a packet to the module, and gives its answer. Text is sent as UTF-8. */
  async send(
    data: string | Uint8Array,
    timeout?: { readonly timeoutTimestamp?: bigint; readonly timeoutHeight?: Height },
  ): Promise<Relayed> {
    await this.link.advanceTime(0n);
    const sequence = await this.#order('send', {
      packet: {
        data: toBytes("a packet's data", data),
        ...(timeout ?? { timeoutTimestamp: this.#chain.time + USUAL_TIMEOUT }),
      },
    });
    const packet = this.#inFlight('b').find((each) => each.sequence === sequence) as SentPacket;
    return this.link.take('deliver', packet);
  }

  /** What the module has sent and is not yet settled, oldest first. */
  pending(): SentPacket[] {
    return this.#inFlight('a');
  }

  /** Receives one of the module's packets and answers it. The result is that of the module's callback. */
  async acknowledge(packet: SentPacket, ack: Ack | string | Uint8Array): Promise<TransactionResult> {
    const given = (ack as { bytes?: Uint8Array } | undefined)?.bytes ?? ack;
    const bytes = toBytes('an ack that is not made by ack.success, ack.error or ack.raw', given);
    await this.link.take('deliver', this.#requirePending(packet));
    await this.#order('acknowledge', { sequence: packet.sequence, bytes });
    return this.link.acknowledge(packet);
  }

  /** Lets one of the module's packets run out of time. The result is that of the module's callback. */
  async timeout(packet: SentPacket): Promise<TransactionResult> {
    const { timeoutTimestamp, timeoutHeight } = this.#requirePending(packet);
    const chain = this.#chain;
    if (timeoutTimestamp > chain.time) await this.link.advanceTime(timeoutTimestamp - chain.time);
    if (timeoutTimestamp === 0n) {
      if (timeoutHeight.revisionHeight - chain.height > MAX_BLOCKS_TO_TIMEOUT)
        fail('LIMIT', `the packet times out more than ${MAX_BLOCKS_TO_TIMEOUT} blocks from now`);
      while (chain.height < timeoutHeight.revisionHeight) await chain.nextBlock();
    }
    return this.link.timeout(packet);
  }

  #inFlight(end: SentPacket['from']): SentPacket[] {
    const channelId = end === 'a' ? this.channel.idA : this.channel.idB;
    return this.link
      .pending()
      .filter(({ from, sourceChannel }) => from === end && sourceChannel === channelId);
  }

  #requirePending(packet: SentPacket | undefined): SentPacket {
    const { from, sourceChannel, sequence } = packet ?? {};
    const isOurs = from === 'a' && sourceChannel === this.channel.idA;
    return (
      this.pending().find((each) => isOurs && each.sequence === sequence) ??
      fail('NOT_FOUND', "this is none of the packets in the stand-in's pending()")
    );
  }

  async #order(method: 'send' | 'acknowledge', args: object): Promise<unknown> {
    const { portB: port, idB: channel } = this.channel;
    const result = await this.#module.execute(method, { port, channel, ...args });
    return requireSuccess(result, `the stand-in's ${method}`).value;
  }
}

/** Opens a channel from a module's port to a stand-in, which is closed with `chain`. */
export async function standIn(chain: TestChain, options: StandInOptions): Promise<StandIn> {
  warnOfUnknown('standIn', options, ['port', 'counterpartyPort', 'version', 'order']);
  const { port, counterpartyPort = port, version, order } = options;
  const own = await TestChain.create({
    chainId: 'stand-in-1',
    time: chain.time,
    // Without the transfer module, so that the stand-in can play that too.
    genesis: { modules: { transfer: false } },
  });
  chain.closeAlong(own);
  const module = await own.deploy({
    // Every chain keeps that port for the module of that name.
    name: counterpartyPort === TRANSFER_PORT ? TRANSFER_MODULE : 'stand-in',
    code: CODE,
    args: counterpartyPort,
    signer: own.authority,
  });
  const link = await connect(chain, own);
  const channel = await link.openChannel({ portA: port, portB: counterpartyPort, version, order });
  return new StandIn(own, module, link, channel);
}
