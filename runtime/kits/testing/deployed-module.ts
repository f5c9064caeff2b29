import type { Callable } from '../../../sdk/calls.ts';
import type { ModuleDefinition, ResultOf } from '../../../sdk/module.ts';
import type { Application } from '../../chain/application.ts';
import { readFailure } from '../../chain/results.ts';
import { readDebugInfo, type DebugInfo } from '../../chain/trace/info.ts';
import { methodsFromWire, type MethodDescription } from '../../codec/methods.ts';
import type { MessageType } from '../../codec/protobuf.ts';
import { queries, type Query, type Question } from '../../codec/queries.ts';
import { RequestQuery } from '../../codec/schemas/abci.ts';
import * as flows from '../../codec/schemas/flow.ts';
import * as schemas from '../../codec/schemas/module.ts';
import { decodeValue, encodeUserValue } from '../../codec/values.ts';
import type { EngineName } from '../../sandbox/types.ts';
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
  deployMessage,
  describeModule,
  prepareUpload,
  type Deployment,
  type ModuleCode,
  type ModuleInfo,
  type Rest,
  type UnknownModule,
  type Uploaded,
} from '../modules.ts';
import { allPagesSync } from '../pages.ts';
import { describeWaiting, type WaitingCall } from '../schedule.ts';
import {
  mapValue,
  requireSuccess,
  toCoins,
  type Coins,
  type Message,
  type TransactionResult,
} from '../transactions.ts';
import { warnOfUnknown } from '../unknown-options.ts';
import type { TestAccount } from './accounts.ts';
import { SUBMIT_OPTIONS, type SubmitOptions } from './options.ts';

interface SignOptions extends SubmitOptions {
  /** The default is `accounts[0]`. */
  readonly signer?: TestAccount | undefined;
}

export interface ExecuteOptions extends SignOptions {
  /** Sent to the module with the call. */
  readonly funds?: Coins | undefined;
}

export interface DeployOptions<Definition extends ModuleDefinition = UnknownModule>
  extends Deployment<Definition>, ExecuteOptions {}

export type QueryResult<Value = unknown> = DebugInfo & { readonly log: string } & (
    | { readonly ok: true; readonly value: Value; readonly error: undefined; readonly gasUsed: bigint }
    | {
        readonly ok: false;
        readonly value: undefined;
        readonly error: { readonly code: string; readonly message: string };
        readonly gasUsed: undefined;
      }
  );

/** What a module needs of its test chain. */
interface ModuleHome {
  readonly accounts: readonly [TestAccount, ...TestAccount[]];
  readonly application: Application;
  readonly forcedEngine: EngineName | undefined;
  submit(messages: readonly Message[], options?: SubmitOptions): Promise<TransactionResult<unknown[]>>;
  queryService<Request, Response>(query: Query<Request, Response>, request: Question<Request>): Response;
}

const senderOf = (chain: ModuleHome, { signer = chain.accounts[0] }: SignOptions): string => signer.address;

/** A module on a test chain. Give it `typeof` the module's default export, and its methods are typed. */
export class DeployedModule<Definition extends ModuleDefinition = UnknownModule> {
  readonly name: string;
  readonly address: string;
  readonly #chain: ModuleHome;

  /** @internal */
  constructor(chain: ModuleHome, name: string) {
    this.name = name;
    this.#chain = chain;
    this.address = this.info().address;
  }

  /** Its code hash, engine, admin and status, as they are now. */
  info(): ModuleInfo {
    const { module } = this.#chain.queryService(queries.module.Module, { name: this.name });
    return describeModule(module);
  }

  /** Its methods and callbacks, with the argument and the funds that each takes. */
  methods(): MethodDescription[] {
    const { methods } = this.#chain.queryService(queries.module.Methods, { module: this.name });
    return methodsFromWire(methods);
  }

  /** One signed transaction in one block. A failure is a result. */
  execute<Method extends keyof Definition['execute'] & string>(
    method: Method,
    ...rest: Rest<Definition['execute'][Method], ExecuteOptions>
  ): Promise<TransactionResult<ResultOf<Definition['execute'][Method]>>>;
  /** Starts a flow, and gives its id. */
  execute<Method extends keyof Callable<Definition> & string>(
    method: Method,
    ...rest: Rest<Callable<Definition>[Method], ExecuteOptions>
  ): Promise<TransactionResult<ResultOf<Callable<Definition>[Method]>>>;
  async execute(
    method: string,
    args?: unknown,
    options: ExecuteOptions = {},
  ): Promise<TransactionResult<unknown>> {
    warnOfUnknown('execute', options, ['funds', ...SUBMIT_OPTIONS]);
    const fields = { method, args: encodeUserValue(args), funds: toCoins(options.funds) };
    const result = await this.#send<{ result: Uint8Array }>(schemas.MsgExecute, fields, options);
    return mapValue(result, (response) => decodeValue(response.result));
  }

  /** A failure is thrown, with its `code`. */
  async query<Method extends keyof Definition['query'] & string>(
    method: Method,
    ...[args]: Rest<Definition['query'][Method], never>
  ): Promise<ResultOf<Definition['query'][Method]>> {
    return requireSuccess(this.#query(method, args)).value as never;
  }

  /** Like `query`, with the gas, log, trace and profile. A failure is a result. */
  async tryQuery<Method extends keyof Definition['query'] & string>(
    method: Method,
    ...[args]: Rest<Definition['query'][Method], never>
  ): Promise<QueryResult<ResultOf<Definition['query'][Method]>>> {
    return this.#query(method, args) as never;
  }

  /** Its calls that are yet to run, the soonest first. */
  scheduled(): WaitingCall[] {
    return allPagesSync((key) =>
      this.#chain.queryService(queries.schedule.Calls, { module: this.name, pagination: { key } }),
    ).flatMap((page) => page.calls.map(describeWaiting));
  }

  /** One of its flows with its steps, or how it ended. */
  flow(id: bigint): FlowInfo {
    const request = { module: this.name, id: checkFlowId(id) };
    return describeFlow(this.#chain.queryService(queries.flow.Flow, request).flow!);
  }

  /** Its flows that have not ended, or with `ended` the latest that have. */
  flows({ ended = false }: { readonly ended?: boolean } = {}): FlowSummary[] {
    return allPagesSync((key) =>
      this.#chain.queryService(queries.flow.Flows, { module: this.name, ended, pagination: { key } }),
    ).flatMap((page) => page.flows.map(summarizeFlow));
  }

  async signalFlow(
    id: bigint,
    signal: string,
    value?: unknown,
    options: ExecuteOptions = {},
  ): Promise<TransactionResult<FlowOutcome>> {
    return this.#send(flows.MsgSignalFlow, signalFields(id, signal, value, options.funds), options);
  }

  async retryFlow(id: bigint, options: SignOptions = {}): Promise<TransactionResult<FlowOutcome>> {
    return this.#send(flows.MsgRetryFlow, { id: checkFlowId(id) }, options);
  }

  /** Runs its `finally` blocks, or with `force` none of its code. */
  async cancelFlow(
    id: bigint,
    options: SignOptions & { readonly force?: boolean } = {},
  ): Promise<TransactionResult<FlowOutcome>> {
    return this.#send(flows.MsgCancelFlow, { id: checkFlowId(id), force: options.force }, options);
  }

  /** `args` go to the new code's `migrate`. */
  async upgrade(
    options: ModuleCode & SignOptions & { readonly args?: unknown },
  ): Promise<TransactionResult<Uploaded>> {
    checkUpgradeOptions(options, senderOf(this.#chain, options));
    warnOfUnknown('upgrade', options, [...DEPLOY_OPTIONS, ...SUBMIT_OPTIONS]);
    return this.#send(
      schemas.MsgUpgrade,
      { ...(await prepareUpload(options, this.#chain.forcedEngine)), args: encodeUserValue(options.args) },
      options,
    );
  }

  /** With `null`, no one can change the module again. */
  setAdmin(admin: string | null, options: SignOptions = {}): Promise<TransactionResult> {
    return this.#send(schemas.MsgSetAdmin, { admin: admin ?? '' }, options);
  }

  pause(options: SignOptions = {}): Promise<TransactionResult> {
    return this.#send(schemas.MsgPause, {}, options);
  }

  resume(options: SignOptions = {}): Promise<TransactionResult> {
    return this.#send(schemas.MsgResume, {}, options);
  }

  /** The balance goes to `recipient`, by default the signer. */
  remove(
    options: SignOptions & { readonly recipient?: string; readonly labels?: readonly string[] } = {},
  ): Promise<TransactionResult<{ cleared: boolean }>> {
    return this.#send(
      schemas.MsgRemove,
      { recipient: options.recipient ?? senderOf(this.#chain, options), labels: options.labels },
      options,
    );
  }

  #query(method: string, args: unknown): QueryResult {
    const data = schemas.QueryCallRequest.encode({ module: this.name, method, args: encodeUserValue(args) });
    const response = this.#chain.application.query(
      RequestQuery.create({ path: queries.module.Call.path, data }),
    );
    const debug = readDebugInfo(response.info);
    if (response.code !== 0) {
      const { error, log } = readFailure(response);
      const { code, message } = error;
      return { ok: false, value: undefined, error: { code, message }, gasUsed: undefined, log, ...debug };
    }
    const { result, gasUsed } = schemas.QueryCallResponse.decode(response.value);
    return { ok: true, value: decodeValue(result), error: undefined, gasUsed, log: response.log, ...debug };
  }

  async #send<Response>(
    type: MessageType<unknown>,
    fields: object,
    options: SignOptions,
  ): Promise<TransactionResult<Response>> {
    const value = { sender: senderOf(this.#chain, options), module: this.name, ...fields };
    const result = await this.#chain.submit([{ typeUrl: type.typeUrl, value }], options);
    return mapValue(result, ([response]) => response as Response);
  }
}

export async function deployModule<Definition extends ModuleDefinition>(
  chain: ModuleHome,
  options: DeployOptions<Definition>,
): Promise<DeployedModule<Definition>> {
  warnOfUnknown('deploy', options, [...DEPLOY_OPTIONS, ...SUBMIT_OPTIONS]);
  const message = await deployMessage(senderOf(chain, options), options, chain.forcedEngine);
  requireSuccess(await chain.submit([message], options));
  return new DeployedModule(chain, options.name);
}
