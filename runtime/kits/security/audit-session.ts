// Takes the steps of an audit, and keeps count of what they reached.
import { isDeepStrictEqual } from 'node:util';
import { fromHex, toUtf8 } from '../../codec/bytes.ts';
import { ChainError, ifRefused } from '../../codec/errors.ts';
import { SECOND } from '../../codec/time.ts';
import type { ChainEvent } from '../../store/context.ts';
import { readFlowEvent } from '../flows.ts';
import { readScheduledResult } from '../schedule.ts';
import type { Coins, OpenChannel, SentPacket, TestAccount, TransactionResult } from '../testing/index.ts';
import type { AuditActs, AuditCall, AuditStep } from './audit-acts.ts';
import { BACKGROUND, Coverage, SETTLEMENTS } from './audit-coverage.ts';
import { isAwaited, liveFlows, stepFor, type LiveFlow } from './audit-flows.ts';
import { resolve, TRANSFER_ACKS, type AuditWorld, type Stage } from './audit-stage.ts';
import { hexOf, type Turn } from './audit-steps.ts';

const DAY = 86_400n * SECOND;
/** Clients are kept alive on the way, which takes blocks. */
const LONGEST_WAIT = 366n * DAY;
/** A flow that will not move must not use up a run's steps. */
const MAX_IDLE_MOVES = 2;

type Step<Name> = Extract<AuditStep, { do: Name }>;

const isErrorAck = (step: AuditStep): boolean =>
  step.do === 'settle'
    ? step.outcome === 'error'
    : step.do === 'acknowledge' && step.ack === hexOf(TRANSFER_ACKS.error);
const flowKey = ({ module, id }: LiveFlow): string => `${module} ${id}`;
const packetKey = ({ sourceChannel, sequence }: SentPacket): string => `${sourceChannel} ${sequence}`;

function refusalOf({ error, events, log }: TransactionResult): string | undefined {
  if (!events.some(({ type }) => type === 'packet_refused')) return error?.message;
  return log.split(/: error ack for \S+ packet \d+: /).at(-1) || 'an error ack';
}

export class AuditSession {
  /** What is not wrong in itself, but worth a look. */
  readonly notes = new Set<string>();
  readonly coverage = new Coverage();
  readonly #stage: Stage;
  readonly #acts: AuditActs;

  constructor(stage: Stage, acts: AuditActs) {
    this.#stage = stage;
    this.#acts = acts;
  }

  /** Takes the turns' steps, and gives each once it is taken. */
  async *play(turns: readonly Turn[], world: AuditWorld): AsyncGenerator<AuditStep> {
    let flows = this.#survey();
    for (const { step, place, moves = [] } of turns) {
      const older = new Set(step === undefined ? [] : flows.map(flowKey));
      if (step !== undefined) {
        await this.#takeAndObserve(step, world, place);
        flows = this.#survey();
        yield step;
      }
      let idle = 0;
      for (const move of moves) {
        const next = stepFor(
          move,
          flows.filter((flow) => !older.has(flowKey(flow))),
          this.#stage,
          this.#acts,
        );
        if (next === undefined) continue;
        const before = flows;
        await this.#takeAndObserve(next, world);
        flows = this.#survey();
        yield next;
        idle = isDeepStrictEqual(flows, before) ? idle + 1 : 0;
        if (idle === MAX_IDLE_MOVES) break;
      }
    }
  }

  /** Expects whatever the modules now wait for, and gives their flows. */
  #survey(): LiveFlow[] {
    const { coverage } = this;
    const flows = liveFlows(this.#stage);
    for (const { module, name, status, waitsFor } of flows) {
      if (status === 'stalled') coverage.expect(`retrying ${module}.${name}`);
      if (waitsFor?.signal !== undefined)
        coverage.expect(`the signal ${waitsFor.signal} to ${module}.${name}`);
    }
    for (const module of Object.values(this.#stage.modules))
      if (module.scheduled().length > 0) coverage.expect(`a scheduled call of ${module.name}`);
    if (this.#inFlight().length > 0) coverage.expect(...Object.values(SETTLEMENTS));
    return flows;
  }

  async #takeAndObserve(step: AuditStep, world: AuditWorld, place?: string): Promise<void> {
    const before = world.chain.events.length;
    await this.#take(step, world, place);
    const events = world.chain.events.slice(before);
    for (const event of events) this.#observe(event, step);
    if (step.do === 'wait' || step.do === 'close') this.coverage.count(BACKGROUND[step.do], undefined);
    if (step.do !== 'open') return;
    const isOpened = events.some(({ type }) => type === 'channel_open_confirm');
    this.coverage.count(BACKGROUND.open, isOpened ? undefined : 'it did not open');
    if (isOpened) {
      const isSame = step.version === this.#stage.channel?.version;
      this.notes.add(
        isSame ? 'any chain can open a channel to it' : 'it opens a channel when offered another version',
      );
    }
  }

  async #take(step: AuditStep, world: AuditWorld, place: string | undefined): Promise<void> {
    const { link, transfers } = this.#stage;
    switch (step.do) {
      case 'call':
        return this.#call(this.#acts.calls?.[step.call] as AuditCall, world, place);
      case 'execute':
        return this.#call(step, world, place);
      case 'transfer':
        return this.#transfer(step, place);
      case 'settle':
        await this.#stage.answerWith(transfers, toUtf8(TRANSFER_ACKS[step.outcome]));
        return this.#deliver(transfers);
      case 'timeout':
        for (const packet of this.#inFlight()) link.drop(packet);
        await link.advanceTime(DAY);
        return this.#settle(this.#inFlight(), (packet) => link.timeout(packet));
      case 'wait':
        return link.advanceTime(
          step.seconds === undefined ? this.#untilDue() : BigInt(step.seconds) * SECOND,
        );
      case 'signal':
        return this.#signal(step, world);
      case 'retry':
      case 'cancel':
        return this.#steer(step);
      default:
        return this.#act(step, this.#stage.channel as OpenChannel);
    }
  }

  /** What the chain runs by itself, in whichever step makes a block. */
  #observe(event: ChainEvent, step: AuditStep): void {
    const [call, flow] = [readScheduledResult(event), readFlowEvent(event)];
    if (call !== undefined) this.coverage.count(`a scheduled call of ${call.module}`, call.error?.message);
    if (call?.ok === false) this.notes.add(`a scheduled call of ${call.module}.${call.method} can fail`);
    if (flow?.error !== undefined) {
      const fate = flow.status === 'stalled' ? 'stall' : 'fail';
      this.notes.add(`the flow ${flow.module}.${flow.name} can ${fate}, with ${flow.error.code}`);
    }
    if (event.type === 'timeout_packet') this.coverage.count(SETTLEMENTS.timeout, undefined);
    if (event.type === 'acknowledge_packet')
      this.coverage.count(isErrorAck(step) ? SETTLEMENTS.error : SETTLEMENTS.ack, undefined);
    if (event.type === 'module-callback_failed')
      this.notes.add('onSettled can fail, and is not called again');
  }

  async #call(
    { module: name, method, args, funds, signer = 0 }: AuditCall | Step<'execute'>,
    world: AuditWorld,
    place: string | undefined,
  ): Promise<void> {
    const module = name === undefined ? world.module : this.#stage.module(name);
    const options = {
      funds: (await resolve(funds, world)) as Coins | undefined,
      signer: world.chain.accounts[signer],
    };
    const { error } = await module.execute(method, await resolve(args, world), options);
    this.coverage.count(`${module.name}.${method}`, error?.message, place);
  }

  async #receive(
    name: string,
    channel: OpenChannel,
    data: Uint8Array,
    place: string | undefined,
  ): Promise<void> {
    const outcome = await this.#stage.receive(channel, data);
    if (outcome === undefined) return;
    this.coverage.count(name, refusalOf(outcome.result), place);
    if (outcome.result.error?.code === 'OUT_OF_GAS')
      this.notes.add('a packet can make onRecvPacket run out of gas');
    if (!outcome.isAcknowledged) this.notes.add('a packet can be left without an ack');
  }

  #transfer(
    { module, denom, amount, memo, isReturning }: Step<'transfer'>,
    place: string | undefined,
  ): Promise<void> {
    const { transfers } = this.#stage;
    const data = JSON.stringify({
      amount: String(amount),
      denom: isReturning ? `${transfers.portB}/${transfers.idB}/${denom}` : denom,
      memo,
      receiver: this.#stage.module(module).address,
      sender: 'stranger',
    });
    return this.#receive(`a transfer to ${module}`, transfers, toUtf8(data), place);
  }

  async #act(step: Step<'packet' | 'acknowledge' | 'close' | 'open'>, channel: OpenChannel): Promise<void> {
    const { counterparty, link } = this.#stage;
    if (step.do === 'packet') {
      const index = this.#acts.packets?.findIndex((sample) => hexOf(sample) === step.data) ?? -1;
      return this.#receive(
        'a packet',
        channel,
        fromHex(step.data),
        index < 0 ? undefined : `packets[${index}]`,
      );
    }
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

  #inFlight(): SentPacket[] {
    return this.#stage.link.pending().filter(({ from }) => from === 'a');
  }

  async #deliver({ portA }: OpenChannel): Promise<void> {
    const { link } = this.#stage;
    const packets = this.#inFlight().filter(({ sourcePort }) => sourcePort === portA);
    return this.#settle(packets, async (packet) => {
      await link.deliver(packet);
      await link.acknowledge(packet);
    });
  }

  /** What a module sends in answer stays in flight, so that a later step can give it another end. */
  async #settle(
    packets: readonly SentPacket[],
    end: (packet: SentPacket) => Promise<unknown>,
  ): Promise<void> {
    const earlier = new Set(this.#inFlight().map(packetKey));
    for (const packet of packets) await end(packet).catch(ifRefused);
    if (this.#inFlight().every((packet) => earlier.has(packetKey(packet)))) await this.#relay();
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

  async #steer(step: Step<'retry' | 'cancel'>): Promise<void> {
    const module = this.#stage.module(step.module);
    const flow = module.flow(BigInt(step.flow));
    const name = `${module.name}.${flow.name}`;
    const { error } = await (step.do === 'retry' ? module.retryFlow(flow.id) : module.cancelFlow(flow.id));
    this.coverage.count(`${step.do === 'retry' ? 'retrying' : 'cancelling'} ${name}`, error?.message);
  }

  async #signal(step: Step<'signal'>, world: AuditWorld): Promise<void> {
    const module = this.#stage.module(step.module);
    const flow = module.flow(BigInt(step.flow));
    const { accounts } = world.chain;
    const signer = accounts[
      step.signer ?? accounts.findIndex(({ address }) => address === flow.sender)
    ] as TestAccount;
    const given: { value?: unknown; funds?: Coins | undefined } =
      this.#acts.signals?.[step.signal ?? -1] ?? step;
    const value = await resolve(given.value, world);
    const { error } = await module.signalFlow(flow.id, step.name, value, { signer, funds: given.funds });
    const name = `the signal ${step.name} to ${module.name}.${flow.name}`;
    // That another account is refused says nothing of the signal, and must not hide why the awaited one was.
    if (error !== undefined && !isAwaited(flow, signer))
      this.coverage.count(name, this.coverage.refusalOf(name) ?? error.message);
    else
      this.coverage.count(
        name,
        error?.message,
        step.signal === undefined ? undefined : `signals[${step.signal}]`,
      );
  }
}
