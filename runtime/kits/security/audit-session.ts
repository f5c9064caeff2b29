import { fromHex } from '../../codec/bytes.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import { SECOND } from '../../codec/time.ts';
import {
  connect,
  TestChain,
  type Coins,
  type DeployedModule,
  type EngineName,
  type Link,
  type OpenChannel,
} from '../testing/index.ts';
import type { AuditStep } from './audit-steps.ts';
import { authorityOf } from './authority.ts';

const DAY = 86_400n * SECOND;

/** Agrees to anything, and sends and answers with whatever bytes it is told to. */
const COUNTERPARTY = `import { ack } from 'portcullis/sdk';
const channel = (ctx, id) => ctx.ports.get('counterparty').channel(id);
const agree = (ctx, channel, version) => version;
export default {
  init: (ctx) => ctx.ports.bind('counterparty'),
  execute: {
    send: (ctx, [id, data]) => channel(ctx, id).send({ data, timeoutTimestamp: 2n ** 63n }),
    close: (ctx, id) => channel(ctx, id).close(),
    answerWith: (ctx, bytes) => ctx.store.set('ack', bytes),
    open: (ctx, options) => void ctx.ports.get('counterparty').openChannel({ connection: 'connection-0', ...options }),
  },
  ibc: { onChanOpenTry: agree, onChanOpenAck: agree, onRecvPacket: (ctx) => ack.raw(ctx.store.get('ack')) },
};`;

/** What a call's arguments and an invariant can see. */
export interface AuditWorld {
  readonly chain: TestChain;
  readonly module: DeployedModule;
  /** The module's end of its channel to the counterparty. Empty if it has no port. */
  readonly channel: string;
}

export interface AuditCall {
  readonly method: string;
  /** A value, or a function of the world that gives one. */
  readonly args?: unknown;
  readonly funds?: Coins | undefined;
}

export interface AuditSetup {
  /** The default is the interpreter, as for anyone's module. */
  readonly engine?: EngineName | undefined;
  /** For the module's `init`. */
  readonly args?: unknown;
  /** By default the first port that the module binds. */
  readonly port?: string | undefined;
  /** By default the one that the module chooses. */
  readonly version?: string | undefined;
  readonly order?: 'ordered' | 'unordered' | undefined;
  /** What the module's own users do. */
  readonly calls?: readonly AuditCall[] | undefined;
}

interface Remote {
  readonly chain: TestChain;
  readonly counterparty: DeployedModule;
  readonly link: Link;
  readonly channel: OpenChannel;
}

/** A fresh pair of chains with the module on one, for one sequence of steps. */
export class AuditSession {
  readonly world: AuditWorld;
  /** What is not wrong in itself, but worth a look. */
  readonly notes = new Set<string>();
  readonly #calls: readonly AuditCall[];
  readonly #remote: Remote | undefined;

  private constructor(world: AuditWorld, calls: readonly AuditCall[], remote?: Remote) {
    this.world = world;
    this.#calls = calls;
    this.#remote = remote;
  }

  static async use<Result>(
    code: string,
    setup: AuditSetup,
    work: (session: AuditSession) => Promise<Result>,
  ): Promise<Result> {
    const [chain, far] = [
      await TestChain.create({ chainId: 'home-1', engine: setup.engine, onLog() {} }),
      await TestChain.create({ chainId: 'far-1', onLog() {} }),
    ];
    try {
      const { args, version, order, calls = [] } = setup;
      const module = await chain.deploy({ name: 'audited', code, args });
      const portA =
        setup.port ??
        authorityOf(chain, module.name)
          .find(({ kind }) => kind === 'port')
          ?.resource.slice('port/'.length);
      if (portA === undefined) return await work(new AuditSession({ chain, module, channel: '' }, calls));
      const counterparty = await far.deploy({ name: 'counterparty', code: COUNTERPARTY });
      const link = await connect(chain, far);
      const channel = await link.openChannel({ portA, portB: 'counterparty', version, order });
      return await work(
        new AuditSession({ chain, module, channel: channel.idA }, calls, {
          chain: far,
          counterparty,
          link,
          channel,
        }),
      );
    } finally {
      await Promise.all([chain.close(), far.close()]);
    }
  }

  get version(): string {
    return this.#remote?.channel.version ?? '';
  }

  async take(step: AuditStep): Promise<void> {
    if (step.do === 'call') {
      const { method, args, funds } = this.#calls[step.call] as AuditCall;
      const { error } = await this.world.module.execute(
        method,
        typeof args === 'function' ? args(this.world) : args,
        { funds },
      );
      if (error?.code === 'UNKNOWN_METHOD') fail('UNKNOWN_METHOD', error.message);
    } else if (this.#remote !== undefined) {
      await this.#act(this.#remote, step);
    }
  }

  async #act(
    { chain, counterparty, link, channel }: Remote,
    step: Exclude<AuditStep, { do: 'call' }>,
  ): Promise<void> {
    const outgoing = link.pending().filter(({ from }) => from === 'a');
    if (step.do === 'packet') {
      await counterparty.execute('send', [channel.idB, fromHex(step.data)]);
      for (const packet of link.pending().filter(({ from }) => from === 'b')) {
        if ((await link.deliver(packet)).error?.code === 'OUT_OF_GAS')
          this.notes.add('a packet can make onRecvPacket run out of gas');
        await link.acknowledge(packet).catch(() => this.notes.add('a packet can be left without an ack'));
      }
      return;
    }
    if (step.do === 'acknowledge') await counterparty.execute('answerWith', fromHex(step.ack));
    else for (const packet of outgoing) link.drop(packet);
    if (step.do === 'acknowledge') for (const packet of outgoing) await link.deliver(packet);
    if (step.do === 'timeout') await chain.advanceTime(DAY);
    if (step.do === 'close') await counterparty.execute('close', channel.idB);
    if (step.do === 'open')
      await counterparty.execute('open', {
        counterpartyPort: channel.portA,
        version: step.version,
        order: step.order,
      });

    const opened = (): number =>
      this.world.chain.events.filter(({ type }) => type === 'channel_open_confirm').length;
    const before = opened();
    try {
      await link.relay();
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      const failed = /^(acknowledge|timeout) of/.exec(error.message)?.[1];
      if (failed !== undefined)
        this.notes.add(
          `a packet can stay in flight, because the callback for its ${failed === 'timeout' ? 'timeout' : 'ack'} fails`,
        );
    }
    if (step.do === 'open' && opened() > before) {
      this.notes.add(
        step.version === channel.version
          ? 'any chain can open a channel to it'
          : 'it opens a channel when offered another version',
      );
    }
  }
}
