import { ifRefusedWith } from '../../codec/errors.ts';
import { queries } from '../../codec/queries.ts';
import { MsgDeploy, MsgUpgrade, type Module } from '../../codec/schemas/module.ts';
import { resourceParts } from '../../capability/identifiers.ts';
import { allPages } from '../../kits/pages.ts';
import type { TestAccount } from '../../kits/testing/accounts.ts';
import { requireSuccess, type Message } from '../../kits/transactions.ts';
import type { EngineName } from '../../sandbox/types.ts';
import { explainMissing } from '../arguments.ts';
import { hashOfCode } from '../authoring/code-hash.ts';
import type { LiveChain } from './live-chain.ts';
import type { Reporter } from './reporter.ts';
import { Sources } from './sources.ts';

export interface WatchOptions {
  readonly path: string;
  readonly name: string;
  readonly engine: EngineName;
  /** For `init`, encoded. */
  readonly args: Uint8Array;
}

const deployerOf = ({ accounts }: LiveChain): TestAccount => accounts[0] as TestAccount;

/** Keeps a module on some chains the same as its files. */
export class WatchedModule {
  readonly #options: WatchOptions;
  readonly #chains: readonly [LiveChain, ...LiveChain[]];
  readonly #reporter: Reporter;
  readonly #sources: Sources;

  constructor(options: WatchOptions, chains: readonly [LiveChain, ...LiveChain[]], reporter: Reporter) {
    this.#options = options;
    this.#chains = chains;
    this.#reporter = reporter;
    this.#sources = new Sources(options.path, options.engine);
  }

  /** Deploys or upgrades it if its files have changed, and says whether they have. A failure is reported. */
  async update(): Promise<boolean> {
    try {
      const code = await this.#sources.poll();
      if (code === undefined) return false;
      await this.#install(code);
    } catch (error) {
      const { name, path } = this.#options;
      const state = (await this.#find(this.#chains[0])) ? 'keeps its old code' : 'is not deployed';
      this.#reporter.failure(error, `${name} ${state}. Save ${path} to try again.`);
    }
    return true;
  }

  /** Those that it has bound on the first chain. */
  async ports(): Promise<string[]> {
    const module = this.#options.name;
    const pages = await allPages((key) =>
      this.#chains[0].queryService(queries.capability.Holdings, { module, pagination: { key } }),
    );
    return pages
      .flatMap((page) => page.holdings)
      .flatMap(({ lineage: [own] }) =>
        own?.kind === 'port' && own.keeper === module ? resourceParts(own) : [],
      );
  }

  async #install(code: string): Promise<void> {
    const { name, engine, args } = this.#options;
    const codeHash = hashOfCode(code);
    const steps: { chain: LiveChain; message: Message; gasLimit: bigint }[] = [];
    let isNew = false;
    // Each chain is asked before any is changed, so that code which one refuses reaches none.
    for (const chain of this.#chains) {
      const earlier = await this.#find(chain);
      if (earlier?.codeHash === codeHash && earlier.engine === engine) continue;
      isNew ||= earlier === undefined;
      const sender = deployerOf(chain).address;
      const message = earlier
        ? MsgUpgrade.pack({ sender, module: name, code, engine })
        : MsgDeploy.pack({ sender, name, code, engine, args, admin: sender });
      const estimate = chain.estimate([message], deployerOf(chain));
      const gasLimit = await (earlier
        ? estimate
        : estimate.catch(explainMissing(args, 'init', 'with --init')));
      steps.push({ chain, message, gasLimit });
    }
    for (const { chain, message, gasLimit } of steps)
      requireSuccess(await chain.submit([message], { signer: deployerOf(chain), gasLimit }));

    const [fields, short] = [{ module: name, codeHash, engine }, `${codeHash.slice(0, 12)}, ${engine}`];
    if (steps.length === 0) this.#reporter.event('unchanged', fields, `${name} is up to date (${short}).`);
    else if (isNew) this.#reporter.event('deployed', fields, `Deployed ${name} (${short}).`);
    else
      this.#reporter.event(
        'upgraded',
        fields,
        `Upgraded ${name} (${short}). It keeps its state, and init does not run again.`,
      );
  }

  async #find(chain: LiveChain): Promise<Module | undefined> {
    const asked = chain.queryService(queries.module.Module, { name: this.#options.name });
    return (await asked.catch(ifRefusedWith('UNKNOWN_MODULE')))?.module;
  }
}
