// The chains of an audit: the modules on one, and on the other a counterparty that does whatever it is told.
import { toUtf8 } from '../../codec/bytes.ts';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import { queries } from '../../codec/queries.ts';
import type { Deployment, UnknownModule } from '../modules.ts';
import {
  connect,
  TestChain,
  type Coins,
  type DeployedModule,
  type EngineName,
  type Link,
  type OpenChannel,
  type TestAccount,
  type TestChainOptions,
  type TransactionResult,
} from '../testing/index.ts';
import { requireSuccess } from '../transactions.ts';
import { authorityOf } from './authority.ts';

const PORT = 'counterparty';
/** Agrees to anything, and sends and answers with whatever bytes it is told to. */
const COUNTERPARTY = `import { ack } from 'portcullis/sdk';
const channel = (ctx, id) => ctx.ports.get('${PORT}').channel(id);
const agree = (ctx, channel, version) => version;
export default {
  init: (ctx) => ctx.ports.bind('${PORT}'),
  execute: {
    send: (ctx, [id, data]) => channel(ctx, id).send({ data, timeoutTimestamp: 2n ** 63n }),
    close: (ctx, id) => channel(ctx, id).close(),
    answerWith: (ctx, [port, bytes]) => ctx.store.set(port, bytes),
    open: (ctx, options) => void ctx.ports.get('${PORT}').openChannel({ connection: 'connection-0', ...options }),
  },
  ibc: {
    onChanOpenTry: agree,
    onChanOpenAck: agree,
    onRecvPacket: (ctx, { sourcePort }) => ack.raw(ctx.store.get(sourcePort)),
  },
};`;

export const TRANSFER_ACKS = { success: '{"result":"AQ=="}', error: '{"error":"refused"}' };

/** What a call's arguments and an invariant can see. */
export interface AuditWorld {
  readonly chain: TestChain;
  readonly module: DeployedModule;
  /** All that the audit has deployed, by name. */
  readonly modules: Readonly<Record<string, DeployedModule>>;
  /** The module's end of its channel to the counterparty. Empty if it has no port. */
  readonly channel: string;
  /** This chain's end of a channel for tokens, to the same. */
  readonly transferChannel: string;
}

/** A value, or a function of the world that gives one. It may be async. */
export async function resolve(given: unknown, world: Partial<AuditWorld>): Promise<unknown> {
  return typeof given === 'function' ? given(world) : given;
}

interface Start {
  /** For its `init`: a value, or a function of `{ chain, modules, transferChannel }`. */
  readonly args?: unknown;
  readonly funds?: Coins | undefined;
  readonly grants?: Deployment<UnknownModule>['grants'];
  /** `null` for none. The default is the first account. */
  readonly admin?: null | undefined;
}

export interface AuditModule extends Start {
  readonly name: string;
  readonly path?: string | undefined;
  readonly source?: string | undefined;
  readonly code?: string | undefined;
}

export interface AuditSetup extends Start {
  /** The default is `audited`. */
  readonly name?: string | undefined;
  /** The default is the interpreter, as for anyone's module. */
  readonly engine?: EngineName | undefined;
  /** By default the first port that the module binds. */
  readonly port?: string | undefined;
  /** By default the one that the module chooses. */
  readonly version?: string | undefined;
  readonly order?: 'ordered' | 'unordered' | undefined;
  readonly chain?: Pick<TestChainOptions, 'balances' | 'genesis' | 'time'> | undefined;
  /** Runs once, when the channels are open. Each sequence starts from what it leaves. */
  readonly setup?: ((world: AuditWorld) => unknown) | undefined;
}

/** The chain's own message names neither the module nor where its argument comes from. */
function explainDeployment(error: unknown, { name, path, args }: AuditModule, isAudited: boolean): never {
  if (!(error instanceof ChainError)) throw error;
  const option = isAudited ? "the spec's args" : "args in its entry of the spec's modules";
  const couldWantOne = args === undefined && ['MODULE_ERROR', 'INVALID_ARGUMENT'].includes(error.code);
  const hint = couldWantOne
    ? `\nNo argument was given to its init. If it needs one, give that as ${option}.`
    : '';
  error.message = `deploying ${name}${path === undefined ? '' : ` (${path})`} failed: ${error.message}${hint}`;
  throw error;
}

export class Stage {
  readonly chain: TestChain;
  readonly link: Link;
  readonly counterparty: DeployedModule;
  readonly modules: Record<string, DeployedModule> = Object.create(null) as Record<string, DeployedModule>;
  /** Of the modules' own port. */
  channel: OpenChannel | undefined;
  #transfers: OpenChannel | undefined;

  private constructor(chain: TestChain, link: Link, counterparty: DeployedModule) {
    this.chain = chain;
    this.link = link;
    this.counterparty = counterparty;
  }

  /** The module that the audit is of comes last. */
  static async use<Result>(
    modules: readonly AuditModule[],
    setup: AuditSetup & Pick<AuditModule, 'path'>,
    work: (stage: Stage) => Promise<Result>,
  ): Promise<Result> {
    const chain = await TestChain.create({
      ...setup.chain,
      chainId: 'home-1',
      engine: setup.engine,
      onLog() {},
    });
    try {
      const far = await TestChain.create({ chainId: 'far-1', time: chain.time, onLog() {} });
      chain.closeAlong(far);
      const counterparty = await far.deploy({ name: PORT, code: COUNTERPARTY });
      const stage = new Stage(chain, await connect(chain, far), counterparty);
      for (const module of modules) {
        const isAudited = module === modules.at(-1);
        const named = isAudited ? { ...module, path: setup.path } : module;
        await stage.#deploy(module).catch((error: unknown) => explainDeployment(error, named, isAudited));
      }
      await stage.#openChannel((modules.at(-1) as AuditModule).name, setup);
      await stage.#openTransfers();
      return await work(stage);
    } finally {
      await chain.close();
    }
  }

  get transfers(): OpenChannel {
    return this.#transfers as OpenChannel;
  }

  /** A new object each time, by which an invariant can remember what it saw earlier in one sequence. */
  worldOf(name: string): AuditWorld {
    const { chain, modules } = this;
    const module = this.module(name);
    return { chain, module, modules, channel: this.channel?.idA ?? '', transferChannel: this.transfers.idA };
  }

  module(name: string): DeployedModule {
    return this.modules[name] ?? this.chain.module(name);
  }

  /** What the users hold. */
  holdings(account = this.chain.accounts[0]): { denom: string; amount: string }[] {
    const { address } = account;
    return this.chain.queryService(queries.bank.AllBalances, { address }).balances;
  }

  /** Sends the counterparty some of each token, since it can send back only what is in escrow. */
  async fundCounterparty(signer: TestAccount): Promise<void> {
    for (const { denom, amount } of this.holdings(signer)) {
      const coin = { denom, amount: (BigInt(amount) + 1n) / 2n };
      const transfer = { channel: this.transfers.idA, receiver: PORT, amount: [coin], signer };
      requireSuccess(await this.chain.transfer(transfer), `sending ${denom} to the counterparty`);
    }
    await this.link.relay();
  }

  async answerWith({ portA }: OpenChannel, ack: Uint8Array): Promise<void> {
    requireSuccess(await this.counterparty.execute('answerWith', [portA, ack]));
  }

  /** Has the counterparty send a packet, and delivers it. Undefined if the channel is closed. */
  async receive(
    { idB }: OpenChannel,
    data: Uint8Array,
  ): Promise<{ result: TransactionResult; isAcknowledged: boolean } | undefined> {
    const { link } = this;
    if (!(await this.counterparty.execute('send', [idB, data])).ok) return undefined;
    let outcome;
    // An earlier one may still wait, and on an ordered channel must go first.
    for (const packet of link
      .pending()
      .filter(({ from, sourceChannel }) => from === 'b' && sourceChannel === idB)) {
      const result = await link.deliver(packet);
      outcome = { result, isAcknowledged: await link.acknowledge(packet).then(Boolean, () => false) };
    }
    return outcome;
  }

  async #deploy({ args, ...module }: AuditModule): Promise<void> {
    const { chain, modules } = this;
    if (module.name in modules) fail('INVALID_ARGUMENT', `two modules are called ${quote(module.name)}`);
    // Otherwise it comes second, so that the module's own channel is channel-0.
    if (typeof args === 'function') await this.#openTransfers();
    modules[module.name] = await chain.deploy({
      ...module,
      args: await resolve(args, { chain, modules, transferChannel: this.#transfers?.idA ?? '' }),
      admin: module.admin === null ? null : chain.accounts[0].address,
      ...(module.grants && { signer: chain.authority, engine: chain.forcedEngine ?? 'interpreter' }),
    });
  }

  async #openChannel(name: string, { port, version, order }: AuditSetup): Promise<void> {
    const bound = authorityOf(this.chain, name).find(({ kind }) => kind === 'port');
    const portA = port ?? bound?.resource.slice('port/'.length);
    if (portA !== undefined)
      this.channel = await this.link.openChannel({ portA, portB: PORT, version, order });
  }

  async #openTransfers(): Promise<void> {
    if (this.#transfers !== undefined) return;
    this.#transfers = await this.link.openChannel({ portA: 'transfer', portB: PORT });
    await this.answerWith(this.#transfers, toUtf8(TRANSFER_ACKS.success));
  }
}
