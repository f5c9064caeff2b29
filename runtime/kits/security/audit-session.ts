// Takes the steps of an audit, and keeps count of what they reached.
import { fromHex, toUtf8 } from '../../codec/bytes.ts';
import { ChainError } from '../../codec/errors.ts';
import { SECOND } from '../../codec/time.ts';
import type { ChainEvent } from '../../store/context.ts';
import { readFlowEvent } from '../flows.ts';
import { readScheduledResult } from '../schedule.ts';
import type { Coins, DeployedModule, FlowSummary, OpenChannel, TransactionResult } from '../testing/index.ts';
import { resolve, TRANSFER_ACKS, type AuditWorld, type Stage } from './audit-stage.ts';
import type { AuditActs, AuditCall, AuditStep } from './audit-steps.ts';

const DAY = 86_400n * SECOND;
/** Clients are kept alive on the way, which takes blocks. */
const LONGEST_WAIT = 366n * DAY;

/** How often one way into the modules was tried, over all sequences. */
export interface AuditCoverage {
  /** Such as `pool.swap`, `a packet` or `a transfer to pool`. */
  readonly name: string;
  readonly tried: number;
  readonly succeeded: number;
  /** Why it last failed. */
  readonly refusal: string | undefined;
}

type Step<Name> = Extract<AuditStep, { do: Name }>;

const SETTLEMENTS = new Map([
  ['acknowledge_packet', 'an ack'],
  ['timeout_packet', 'a timeout'],
]);

function refusalOf({ error, events, log }: TransactionResult): string | undefined {
  if (!events.some(({ type }) => type === 'packet_refused')) return error?.message;
  return log.split(/: error ack for \S+ packet \d+: /).at(-1) || 'an error ack';
}

export class AuditSession {
  /** What is not wrong in itself, but worth a look. */
  readonly notes = new Set<string>();
  readonly coverage = new Map<string, AuditCoverage>();
  readonly #stage: Stage;
  readonly #acts: AuditActs;

  constructor(stage: Stage, acts: AuditActs) {
    this.#stage = stage;
    this.#acts = acts;
  }

  async take(step: AuditStep, world: AuditWorld): Promise<void> {
    const before = world.chain.events.length;
    await this.#take(step, world);
    const events = world.chain.events.slice(before);
    for (const event of events) this.#observe(event);
    if (step.do === 'open' && events.some(({ type }) => type === 'channel_open_confirm')) {
      const isSame = step.version === this.#stage.channel?.version;
      this.notes.add(
        isSame ? 'any chain can open a channel to it' : 'it opens a channel when offered another version',
      );
    }
  }

  async #take(step: AuditStep, world: AuditWorld): Promise<void> {
    const { link, transfers } = this.#stage;
    switch (step.do) {
      case 'call':
        return this.#call(this.#acts.calls?.[step.call] as AuditCall, world);
      case 'execute':
        return this.#call(step, world);
      case 'transfer':
        return this.#transfer(step);
      case 'settle':
        await this.#stage.answerWith(transfers, toUtf8(TRANSFER_ACKS[step.outcome]));
        return this.#deliver(transfers);
      case 'timeout':
        for (const packet of link.pending()) if (packet.from === 'a') link.drop(packet);
        await link.advanceTime(DAY);
        return this.#relay();
      case 'wait':
        return link.advanceTime(
          step.seconds === undefined ? this.#untilDue() : BigInt(step.seconds) * SECOND,
        );
      case 'signal':
      case 'retry':
      case 'cancel':
        return this.#steer(step, world);
      default:
        return this.#act(step, this.#stage.channel as OpenChannel);
    }
  }

  #count(name: string, refusal: string | undefined): void {
    const { tried = 0, succeeded = 0, refusal: earlier } = this.coverage.get(name) ?? {};
    const isOk = refusal === undefined;
    this.coverage.set(name, {
      name,
      tried: tried + 1,
      succeeded: succeeded + Number(isOk),
      refusal: refusal ?? earlier,
    });
  }

  /** What the chain runs by itself, in whichever step makes a block. */
  #observe(event: ChainEvent): void {
    const [call, flow, settlement] = [
      readScheduledResult(event),
      readFlowEvent(event),
      SETTLEMENTS.get(event.type),
    ];
    if (call !== undefined) this.#count(`a scheduled call of ${call.module}`, call.error?.message);
    if (call?.ok === false) this.notes.add(`a scheduled call of ${call.module}.${call.method} can fail`);
    if (flow?.error !== undefined) {
      const fate = flow.status === 'stalled' ? 'stall' : 'fail';
      this.notes.add(`the flow ${flow.module}.${flow.name} can ${fate}, with ${flow.error.code}`);
    }
    if (settlement !== undefined) this.#count(settlement, undefined);
    if (event.type === 'module-callback_failed')
      this.notes.add('onSettled can fail, and is not called again');
  }

  async #call(
    { module: name, method, args, funds, signer = 0 }: AuditCall | Step<'execute'>,
    world: AuditWorld,
  ): Promise<void> {
    const module = name === undefined ? world.module : this.#stage.module(name);
    const options = {
      funds: (await resolve(funds, world)) as Coins | undefined,
      signer: world.chain.accounts[signer],
    };
    const { error } = await module.execute(method, await resolve(args, world), options);
    this.#count(`${module.name}.${method}`, error?.message);
  }

  async #receive(name: string, channel: OpenChannel, data: Uint8Array): Promise<void> {
    const outcome = await this.#stage.receive(channel, data);
    if (outcome === undefined) return;
    this.#count(name, refusalOf(outcome.result));
    if (outcome.result.error?.code === 'OUT_OF_GAS')
      this.notes.add('a packet can make onRecvPacket run out of gas');
    if (!outcome.isAcknowledged) this.notes.add('a packet can be left without an ack');
  }

  #transfer({ module, denom, amount, memo, isReturning }: Step<'transfer'>): Promise<void> {
    const { transfers } = this.#stage;
    const data = JSON.stringify({
      amount: String(amount),
      denom: isReturning ? `${transfers.portB}/${transfers.idB}/${denom}` : denom,
      memo,
      receiver: this.#stage.module(module).address,
      sender: 'stranger',
    });
    return this.#receive(`a transfer to ${module}`, transfers, toUtf8(data));
  }

  async #act(step: Step<'packet' | 'acknowledge' | 'close' | 'open'>, channel: OpenChannel): Promise<void> {
    const { counterparty, link } = this.#stage;
    if (step.do === 'packet') return this.#receive('a packet', channel, fromHex(step.data));
    if (step.do === 'acknowledge') {
      await this.#stage.answerWith(channel, fromHex(step.ack));
      return this.#deliver(channel);
    }
    for (const packet of link.pending()) if (packet.sourcePort === channel.portA) link.drop(packet);
    if (step.do === 'close') await counterparty.execute('close', channel.idB);
    else
      await counterparty.execute('open', {
        counterpartyPort: channel.portA,
        version: step.version,
        order: step.order,
      });
    return this.#relay();
  }

  async #deliver({ portA }: OpenChannel): Promise<void> {
    const { link } = this.#stage;
    for (const packet of link.pending()) if (packet.sourcePort === portA) await link.deliver(packet);
    return this.#relay();
  }

  async #relay(): Promise<void> {
    try {
      await this.#stage.link.relay();
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      const failed = /^(acknowledge|timeout) of/.exec(error.message)?.[1];
      if (failed !== undefined)
        this.notes.add(
          `a packet can stay in flight, because the callback for its ${failed === 'timeout' ? 'timeout' : 'ack'} fails`,
        );
    }
  }

  /** A flow's timer is a scheduled call too. */
  #untilDue(): bigint {
    const { modules, chain } = this.#stage;
    const waits = Object.values(modules).flatMap((module) =>
      module.scheduled().map(({ at }) => at - chain.time),
    );
    const soonest = waits.reduce((one, other) => (other < one ? other : one), LONGEST_WAIT);
    return waits.length === 0 || soonest < SECOND ? SECOND : soonest;
  }

  #flowFor(step: Step<'signal' | 'retry' | 'cancel'>): [DeployedModule, FlowSummary] | undefined {
    const signal =
      step.do === 'signal' && step.signal !== undefined ? this.#acts.signals?.[step.signal] : undefined;
    const isOpen = ({ status, waitsFor }: FlowSummary): boolean => {
      if (step.do !== 'signal') return step.do === 'cancel' || status === 'stalled';
      return waitsFor?.signal !== undefined && waitsFor.signal === (signal?.name ?? waitsFor.signal);
    };
    const flows = Object.values(this.#stage.modules).flatMap((module) =>
      module
        .flows()
        .filter(isOpen)
        .map((flow): [DeployedModule, FlowSummary] => [module, flow]),
    );
    return flows[step.flow % flows.length];
  }

  async #steer(step: Step<'signal' | 'retry' | 'cancel'>, world: AuditWorld): Promise<void> {
    const [module, flow] = this.#flowFor(step) ?? [];
    if (module === undefined || flow === undefined) return;
    const name = `${module.name}.${flow.name}`;
    if (step.do !== 'signal') {
      const { error } = await (step.do === 'retry' ? module.retryFlow(flow.id) : module.cancelFlow(flow.id));
      return this.#count(`${step.do === 'retry' ? 'retrying' : 'cancelling'} ${name}`, error?.message);
    }
    const given: { value?: unknown; funds?: Coins | undefined } =
      this.#acts.signals?.[step.signal ?? -1] ?? step;
    const { accounts } = world.chain;
    const signer =
      step.signer === undefined
        ? accounts.find(({ address }) => address === flow.sender)
        : accounts[step.signer];
    const signal = flow.waitsFor?.signal as string;
    const { error } = await module.signalFlow(flow.id, signal, await resolve(given.value, world), {
      signer,
      funds: given.funds,
    });
    this.#count(`the signal ${signal} to ${name}`, error?.message);
  }
}
