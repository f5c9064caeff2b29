import type { Callable } from '../../../sdk/calls.ts';
import type { ArgumentOf, ModuleDefinition, ResultOf } from '../../../sdk/module.ts';
import { methodsFromWire, type MethodDescription } from '../../codec/methods.ts';
import type { MessageType } from '../../codec/protobuf.ts';
import { queries } from '../../codec/queries.ts';
import * as flows from '../../codec/schemas/flow.ts';
import * as schemas from '../../codec/schemas/module.ts';
import { decodeValue, encodeUserValue } from '../../codec/values.ts';
import {
  checkFlowId,
  describeFlow,
  signalFields,
  summarizeFlow,
  type FlowInfo,
  type FlowOutcome,
  type FlowSummary,
} from '../flows.ts';
import {
  checkUpgradeOptions,
  DEPLOY_OPTIONS,
  describeModule,
  prepareUpload,
  type ModuleCode,
  type ModuleInfo,
  type Rest,
  type UnknownModule,
  type Uploaded,
} from '../modules.ts';
import { allPages } from '../pages.ts';
import { describeWaiting, type WaitingCall } from '../schedule.ts';
import { mapValue, toCoins, type Coins } from '../transactions.ts';
import { warnOfUnknown } from '../unknown-options.ts';
import type { Connection, Receipt } from './connection.ts';
import { waitForFlow, type FlowEnd, type WaitOptions } from './endings.ts';
import { subscribe, type EventOptions, type EventTypes, type ModuleEvent } from './events.ts';
import { TRANSACTION_OPTIONS, type Submitter, type TransactionOptions } from './sender.ts';

export interface ExecuteOptions extends TransactionOptions {
  /** Sent to the module with the call. */
  readonly funds?: Coins | undefined;
}

export async function readCode(connection: Connection, codeHash: string): Promise<string> {
  return (await connection.query(queries.module.Code, { codeHash })).code;
}

/** A deployed module. Give it `typeof` the module's default export, and methods, arguments and results are typed. */
export class ModuleClient<Definition extends ModuleDefinition = UnknownModule> {
  readonly name: string;
  readonly #connection: Connection;
  readonly #chainId: string;
  readonly #sender: () => Submitter;

  /** @internal */
  constructor(name: string, connection: Connection, chainId: string, sender: () => Submitter) {
    this.name = name;
    this.#connection = connection;
    this.#chainId = chainId;
    this.#sender = sender;
  }

  execute<Method extends keyof Definition['execute'] & string>(
    method: Method,
    ...rest: Rest<Definition['execute'][Method], ExecuteOptions>
  ): Promise<Receipt<ResultOf<Definition['execute'][Method]>>>;
  /** Starts a flow, and gives its id. */
  execute<Method extends keyof Callable<Definition> & string>(
    method: Method,
    ...rest: Rest<Callable<Definition>[Method], ExecuteOptions>
  ): Promise<Receipt<ResultOf<Callable<Definition>[Method]>>>;
  async execute(method: string, args?: unknown, options: ExecuteOptions = {}): Promise<Receipt<unknown>> {
    warnOfUnknown('execute', options, ['funds', ...TRANSACTION_OPTIONS]);
    const fields = { method, args: encodeUserValue(args), funds: toCoins(options.funds) };
    const receipt = await this.#send<{ result: Uint8Array }>(schemas.MsgExecute, fields, options);
    return mapValue(receipt, ({ result }) => decodeValue(result));
  }

  async query<Method extends keyof Definition['query'] & string>(
    method: Method,
    ...[args, options = {}]: Rest<Definition['query'][Method], { readonly height?: bigint | undefined }>
  ): Promise<ResultOf<Definition['query'][Method]>> {
    const request = { module: this.name, method, args: encodeUserValue(args) };
    const { result } = await this.#connection.query(queries.module.Call, request, options.height);
    return decodeValue(result) as never;
  }

  /** What it emits, each event once and in order, whatever becomes of the connection. Leave the loop to stop. */
  events<Types extends EventTypes | undefined = undefined>(
    options: EventOptions<Types> = {},
  ): Promise<AsyncGenerator<ModuleEvent<Types>, void>> {
    return subscribe(this.#connection, this.#chainId, this.name, options);
  }

  async info(): Promise<ModuleInfo> {
    const { module } = await this.#connection.query(queries.module.Module, { name: this.name });
    return describeModule(module);
  }

  /** Its methods and callbacks, with the argument and the funds that each takes. */
  async methods(): Promise<MethodDescription[]> {
    const { methods } = await this.#connection.query(queries.module.Methods, { module: this.name });
    return methodsFromWire(methods);
  }

  /** The bundle that it runs. Its SHA-256 is the code hash. */
  async code(): Promise<string> {
    return readCode(this.#connection, (await this.info()).codeHash);
  }

  /** Its calls that are yet to run, the soonest first. */
  async scheduled(): Promise<WaitingCall[]> {
    const pages = await allPages((key) =>
      this.#connection.query(queries.schedule.Calls, { module: this.name, pagination: { key } }),
    );
    return pages.flatMap((page) => page.calls.map(describeWaiting));
  }

  /** One of its flows with its steps, or how it ended. */
  async flow(id: bigint, { height }: { readonly height?: bigint | undefined } = {}): Promise<FlowInfo> {
    const request = { module: this.name, id: checkFlowId(id) };
    const { flow } = await this.#connection.query(queries.flow.Flow, request, height);
    return describeFlow(flow!);
  }

  /** Waits until a flow is done, has failed or is cancelled. One that has stalled has not ended. */
  async waitForFlow(id: bigint, options: WaitOptions<FlowInfo> = {}): Promise<FlowEnd> {
    return waitForFlow(this.#connection, this, checkFlowId(id), options);
  }

  /** Its flows that have not ended, or with `ended` the latest that have. */
  async flows({ ended = false }: { readonly ended?: boolean } = {}): Promise<FlowSummary[]> {
    const pages = await allPages((key) =>
      this.#connection.query(queries.flow.Flows, { module: this.name, ended, pagination: { key } }),
    );
    return pages.flatMap((page) => page.flows.map(summarizeFlow));
  }

  async signalFlow(
    id: bigint,
    signal: string,
    value?: unknown,
    options: ExecuteOptions = {},
  ): Promise<Receipt<FlowOutcome>> {
    return this.#send(flows.MsgSignalFlow, signalFields(id, signal, value, options.funds), options);
  }

  async retryFlow(id: bigint, options: TransactionOptions = {}): Promise<Receipt<FlowOutcome>> {
    return this.#send(flows.MsgRetryFlow, { id: checkFlowId(id) }, options);
  }

  /** Runs its `finally` blocks, or with `force` none of its code. */
  async cancelFlow(
    id: bigint,
    options: TransactionOptions & { readonly force?: boolean } = {},
  ): Promise<Receipt<FlowOutcome>> {
    return this.#send(flows.MsgCancelFlow, { id: checkFlowId(id), force: options.force }, options);
  }

  /** `args` go to the new code's `migrate`. */
  async upgrade<Next extends ModuleDefinition = UnknownModule>(
    options: ModuleCode & TransactionOptions & { readonly args?: ArgumentOf<Next['migrate']> },
  ): Promise<Receipt<Uploaded>> {
    checkUpgradeOptions(options, this.#sender().address);
    warnOfUnknown('upgrade', options, [...DEPLOY_OPTIONS, ...TRANSACTION_OPTIONS]);
    const fields = { ...(await prepareUpload(options)), args: encodeUserValue(options.args) };
    return this.#send(schemas.MsgUpgrade, fields, options);
  }

  async pause(options: TransactionOptions = {}): Promise<Receipt> {
    return this.#send(schemas.MsgPause, {}, options);
  }

  async resume(options: TransactionOptions = {}): Promise<Receipt> {
    return this.#send(schemas.MsgResume, {}, options);
  }

  /** With `null`, no one can change the module again. */
  async setAdmin(admin: string | null, options: TransactionOptions = {}): Promise<Receipt> {
    return this.#send(schemas.MsgSetAdmin, { admin: admin ?? '' }, options);
  }

  /** The balance goes to `recipient`, by default the signer. Repeat it until `cleared` is true. */
  async remove(
    options: TransactionOptions & {
      readonly recipient?: string | undefined;
      readonly labels?: readonly string[] | undefined;
    } = {},
  ): Promise<Receipt<{ cleared: boolean }>> {
    const recipient = options.recipient ?? this.#sender().address;
    return this.#send(schemas.MsgRemove, { recipient, labels: options.labels }, options);
  }

  #send<Response>(
    type: MessageType<unknown>,
    fields: object,
    options: TransactionOptions,
  ): Promise<Receipt<Response>> {
    const sender = this.#sender();
    return sender.submitOne(
      type.pack({ sender: sender.address, module: this.name, ...fields } as never),
      options,
    );
  }
}
