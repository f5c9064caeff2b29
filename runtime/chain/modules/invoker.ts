import { HandleTable, withoutHandles } from '../../capability/handle-table.ts';
import { CapabilityTable } from '../../capability/table.ts';
import { fail } from '../../codec/errors.ts';
import type { Module } from '../../codec/schemas/module.ts';
import { encodeValue, scanValue, type EncodedValue } from '../../codec/values.ts';
import { encodeRequest } from '../../sandbox/request.ts';
import type { EngineName } from '../../sandbox/types.ts';
import type { Context } from '../../store/context.ts';
import { Dispatcher } from '../host/dispatcher.ts';
import { CALL_PRICES } from '../host/prices.ts';
import { tracerOf } from '../trace/scope.ts';
import { noteLoading, traceCall } from '../trace/steps.ts';
import { TRANSACTION_PRICES } from '../transactions/limits.ts';
import { engineOf, isOfFirstRelease } from './engines.ts';
import type { ExternalCall, Invocation, ModuleCalls } from './invocation.ts';
import { checkCall, checkSize, MODULE_LIMITS } from './limits.ts';
import { loadCode, moduleAddress, requireActive, requireModule } from './registry.ts';
import type { Services } from './services.ts';
import { Turn, type TurnKind } from './turn.ts';

/** What the default pool is sure to keep warm. A transaction that loads more pays for each module again. */
const WARM = { modules: 32, codeBytes: 4 * 1024 * 1024 };
const NO_ARGUMENT = encodeValue(undefined);

/** Making and hashing the key would be a twentieth of an empty call. */
const loadingKeys: Record<EngineName, WeakMap<Module, string>> = {
  interpreter: new WeakMap(),
  jit: new WeakMap(),
};

function loadingKey(module: Module, engine: EngineName): string {
  let key = loadingKeys[engine].get(module);
  if (key === undefined)
    loadingKeys[engine].set(module, (key = `${module.name}/${module.codeHash}/${engine}`));
  return key;
}

/** Runs modules: the one way from the chain into an isolate. */
export class Invoker implements ModuleCalls {
  readonly #services: Services;
  readonly #stack: string[] = [];
  #turn: Turn | undefined;
  /** Capabilities that may be unused once the outermost turn ends. */
  readonly #collectable = new Set<string>();

  constructor(services: Services) {
    this.#services = services;
  }

  execute(context: Context, call: ExternalCall): Uint8Array {
    const { method, sender, funds } = call;
    const module = requireActive(context, call.module);
    return this.runFromOutside(context, { module, entry: 'execute', method, sender, funds }, call.args);
  }

  query(context: Context, module: string, method: string, args: Uint8Array): Uint8Array {
    const invocation = {
      module: requireModule(context, module),
      entry: 'query',
      method,
      sender: '',
    } as const;
    return this.runFromOutside(context, invocation, args);
  }

  runFromOutside(context: Context, invocation: Invocation, args: Uint8Array): Uint8Array {
    context.gas.consume(args.length * CALL_PRICES.scannedByte, 'reading an argument', 'hostCalls');
    checkSize('argument', args.length, MODULE_LIMITS.argumentBytes);
    const checked =
      args.length === 0 ? NO_ARGUMENT : withoutHandles(scanValue(args), 'only a module can pass a handle');
    return context.atomically((branch) => {
      const result = this.run(branch, invocation, new HandleTable(invocation.module.name), checked);
      return withoutHandles(result, 'a handle can be returned only to another module');
    });
  }

  run(context: Context, invocation: Invocation, handles: HandleTable, args: Uint8Array): EncodedValue {
    const kind = invocation.entry === 'ibc' ? 'callback' : invocation.entry === 'flow' ? 'step' : 'call';
    const beginsTurn = this.#turn === undefined || kind !== 'call';
    if (!beginsTurn) return this.#trace(context, invocation, handles, args);
    const work = (): EncodedValue => this.#trace(context, invocation, handles, args);
    return this.#inTurn(context, kind, work, invocation.isRefusal);
  }

  get running(): readonly string[] {
    return this.#stack;
  }

  get isBetweenCalls(): boolean {
    return this.#stack.length === 0 && this.#turn?.outer === undefined;
  }

  get nesting(): number {
    return this.#turn?.nesting ?? 0;
  }

  get isInCallback(): boolean {
    return this.#turn?.isInCallback ?? false;
  }

  asCallback(context: Context, work: () => void): void {
    this.#inTurn(context, 'callback', work);
  }

  queue(context: Context, work: (context: Context) => void): void {
    context.gas.consume(TRANSACTION_PRICES.message, 'queueing a call', 'hostCalls');
    (this.#turn as Turn).queue(context, work);
  }

  withGasCap<Result>(
    context: Context,
    module: Module,
    cap: number,
    work: (context: Context) => Result,
  ): Result {
    const engine = engineOf(this.#services, context, module);
    this.#payToLoad(context, module, engine);
    return context.withGasCap(cap, (branch) => {
      branch.gas.consumeOnce(loadingKey(module, engine), 0, 'loading a module', 0);
      return this.#inTurn(branch, 'call', () => work(branch));
    });
  }

  collectLater(id: string): void {
    this.#collectable.add(id);
  }

  #inTurn<Result>(
    context: Context,
    kind: TurnKind,
    work: () => Result,
    isRefusal?: (result: Result) => boolean,
  ): Result {
    const turn = (this.#turn = new Turn(this.#turn, kind));
    try {
      const result = work();
      if (context.queued !== undefined && !isRefusal?.(result)) turn.finish(context);
      if (turn.outer === undefined) this.#collect(context);
      return result;
    } finally {
      this.#turn = turn.outer;
      if (turn.outer === undefined && this.#collectable.size > 0) this.#collectable.clear();
    }
  }

  #trace(context: Context, invocation: Invocation, handles: HandleTable, args: Uint8Array): EncodedValue {
    const tracer = tracerOf(context);
    if (tracer === undefined) return this.#run(context, invocation, handles, args);
    const work = this.#run.bind(this, context, invocation, handles, args);
    return traceCall(tracer, context, invocation, handles, args, work);
  }

  /**
   * Charged warm or cold, once for each meter. A capped call has a meter of its own, so what it can afford does
   * not depend on what a relayer put before it in the transaction.
   */
  #payToLoad(context: Context, module: Module, engine: EngineName): void {
    const share = Math.max(1 / WARM.modules, module.codeSize / WARM.codeBytes);
    const price = this.#services.runnerOf(context).loadPrice({ engine, size: module.codeSize });
    context.gas.consumeOnce(loadingKey(module, engine), price, 'loading a module', share);
  }

  #run(context: Context, invocation: Invocation, handles: HandleTable, args: Uint8Array): EncodedValue {
    const { module, method } = invocation;
    context.gas.consume(CALL_PRICES.invocation, 'calling a module', 'hostCalls');
    if (this.#stack.includes(module.name))
      fail('REENTRY', `${module.name} is already running, so it cannot be called`);
    if (this.#stack.length >= MODULE_LIMITS.callDepth) {
      fail('LIMIT', `calls between modules go at most ${MODULE_LIMITS.callDepth} deep`);
    }
    checkCall(method, args);
    const engine = engineOf(this.#services, context, module);
    const before = context.gas.used;
    this.#payToLoad(context, module, engine);
    noteLoading(context, module.name, context.gas.used - before);

    this.#stack.push(module.name);
    try {
      return this.#enter(context, invocation, engine, handles, args);
    } finally {
      this.#stack.pop();
    }
  }

  #enter(
    context: Context,
    invocation: Invocation,
    engine: EngineName,
    handles: HandleTable,
    args: Uint8Array,
  ): EncodedValue {
    const { addresses, bank, runnerOf } = this.#services;
    const { module, entry, method, sender, funds = [] } = invocation;
    if (funds.length > MODULE_LIMITS.coinsPerCall)
      fail('LIMIT', `a call carries at most ${MODULE_LIMITS.coinsPerCall} coins`);
    if (funds.length > 0) bank.send(context, addresses.decode(sender), moduleAddress(module.name), funds);

    const program = {
      owner: module.name,
      hash: module.codeHash,
      engine,
      isOfFirstRelease: isOfFirstRelease(module),
      source: () => loadCode(context, module),
    };
    const request = encodeRequest(entry, method, sender, args);
    const host = new Dispatcher(this.#services, context, invocation, handles);
    const result = runnerOf(context).run(program, request, host, context.gas);
    context.gas.consume(result.length * CALL_PRICES.scannedByte, 'reading a result', 'hostCalls');
    checkSize('result', result.length, MODULE_LIMITS.resultBytes);
    return scanValue(result);
  }

  #collect(context: Context): void {
    if (this.#collectable.size === 0) return;
    const table = new CapabilityTable(context);
    for (const id of this.#collectable) table.collect(id);
  }
}
