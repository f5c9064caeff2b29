import { Operation } from '../../../sdk/contract/protocol.ts';
import { encodeValue } from '../../codec/values.ts';
import { withoutSender } from '../../sandbox/request.ts';
import type { Host, Runner } from '../../sandbox/types.ts';
import {
  TestChain,
  type DeployedModule,
  type TestChainOptions,
  type TransactionResult,
} from '../testing/index.ts';

const NAME = 'raw-guest';

export interface RawHost {
  /** The numbers of the host calls, by name. They may differ between releases. */
  readonly operations: Readonly<Record<string, number>>;
  /** What the module was called with, as MessagePack: `[entry, method, argument]`. */
  readonly request: Uint8Array;
  /** Sends any bytes. Returns the answer, or throws the host's refusal, with its `code`. */
  call(operation: number, request: Uint8Array): Uint8Array;
}

/** Runs in the place of the module's isolate. What it returns is the module's result, unchecked. */
export type RawScript = (host: RawHost) => Uint8Array | void;

/** A test chain with a module whose isolate has been taken over completely: no meter, no SDK, no frozen realm. */
export class RawGuest {
  readonly chain: TestChain;
  /** Named `raw-guest`. Other modules can call it and lend it handles. */
  readonly module: DeployedModule;
  readonly #control: { script: RawScript };

  private constructor(chain: TestChain, module: DeployedModule, control: { script: RawScript }) {
    this.chain = chain;
    this.module = module;
    this.#control = control;
  }

  static async create(options: TestChainOptions = {}): Promise<RawGuest> {
    const control: { script: RawScript } = { script: () => {} };
    const enter = (host: Host, request: Uint8Array): Uint8Array =>
      control.script({
        operations: Operation,
        request: withoutSender(request),
        call: (operation, bytes) => host.call(operation, Buffer.from(bytes)),
      }) ?? encodeValue(undefined);
    const wrapRunner = (runner: Runner): Runner => ({
      check: (...given) => runner.check(...given),
      loadPrice: (code) => runner.loadPrice(code),
      close: () => runner.close(),
      run: (program, request, host, gas) =>
        program.owner === NAME ? enter(host, request) : runner.run(program, request, host, gas),
    });
    const chain = await TestChain.create({ ...options, wrapRunner });
    return new RawGuest(
      chain,
      await chain.deploy({ name: NAME, code: 'export default {};', signer: chain.authority }),
      control,
    );
  }

  /** From now on `script` answers every call of the module, IBC callbacks included. */
  become(script: RawScript): void {
    this.#control.script = script;
  }

  /** Runs `script` in one transaction. */
  run(script: RawScript): Promise<TransactionResult> {
    this.become(script);
    return this.module.execute('run');
  }
}
