import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Application, type ApplicationOptions } from '../../chain/application.ts';
import { fail } from '../../codec/errors.ts';
import type { RequestInitChain, ResponseFinalizeBlock } from '../../codec/schemas/abci.ts';
import type { SignedHeader, ValidatorSet } from '../../codec/schemas/tendermint.ts';
import { toNanoseconds } from '../../codec/time.ts';
import { BlockProducer, blockRequest, type SignedBlock } from '../../node/blocks/producer.ts';

/** Consensus for one application in this process: it signs each block, runs it and remembers it. */
export class Engine {
  producer: BlockProducer;
  blocks: SignedBlock[] = [];
  readonly #options: ApplicationOptions;
  readonly #genesis: RequestInitChain;
  readonly #firstHeight: bigint;
  /** One for each block. */
  #validatorSets: ValidatorSet[] = [];
  #application: Application | undefined;
  #scratchDirectory: string | undefined;

  private constructor(application: Application, options: ApplicationOptions, genesis: RequestInitChain) {
    if (application.info().lastBlockHeight > 0n)
      fail('ALREADY_EXISTS', `${options.directory} already holds a chain`);
    this.producer = BlockProducer.fromGenesis(genesis, application.initChain(genesis));
    this.#application = application;
    this.#options = options;
    this.#genesis = genesis;
    this.#firstHeight = this.producer.state.nextHeight;
  }

  static async start(options: ApplicationOptions, genesis: RequestInitChain): Promise<Engine> {
    const application = Application.open(options);
    try {
      return new Engine(application, options, genesis);
    } catch (error) {
      await application.close();
      throw error;
    }
  }

  get application(): Application {
    return (
      this.#application ?? fail('INVALID_REQUEST', `the test chain ${this.producer.state.chainId} is closed`)
    );
  }

  get height(): bigint {
    return this.producer.state.nextHeight - 1n;
  }

  get time(): bigint {
    return toNanoseconds(this.producer.state.time);
  }

  /** A NodeFault is thrown, and then there is no new block. */
  run(transactions: readonly Uint8Array[], time: bigint): ResponseFinalizeBlock {
    const { producer } = this;
    const signed = producer.propose(transactions, time);
    const response = this.#execute(signed);
    this.blocks.push(signed);
    this.#validatorSets.push(producer.validators);
    producer.advance(signed, response);
    return response;
  }

  signedHeader(height: bigint): SignedHeader {
    const { block, commit } = this.#at(this.blocks, height);
    return { header: block.header, commit };
  }

  validators(height: bigint): ValidatorSet {
    return height === this.height + 1n ? this.producer.validators : this.#at(this.#validatorSets, height);
  }

  /** Gives a function that returns to this block, even from a branch that does not have it. */
  save(): () => void {
    const [blocks, validatorSets, producer] = [
      [...this.blocks],
      [...this.#validatorSets],
      this.producer.copy(),
    ];
    return () => {
      const shared = blocks.findLastIndex((signed, index) => signed === this.blocks[index]) + 1;
      this.application.rollback(this.#firstHeight + BigInt(shared) - 1n);
      for (const signed of blocks.slice(shared)) this.#execute(signed);
      [this.blocks, this.#validatorSets, this.producer] = [[...blocks], [...validatorSets], producer.copy()];
    };
  }

  async restart(): Promise<void> {
    const { application } = this;
    this.#application = undefined;
    await application.close();
    const directory = this.#options.directory ?? this.#scratchDirectory ?? (await this.#replayToDisk());
    this.#application = Application.open({ ...this.#options, directory });
  }

  async close(): Promise<void> {
    const application = this.#application;
    this.#application = undefined;
    await application?.close();
    if (this.#scratchDirectory !== undefined)
      rmSync(this.#scratchDirectory, { recursive: true, force: true });
  }

  #execute(signed: SignedBlock): ResponseFinalizeBlock {
    const response = this.application.finalizeBlock(blockRequest(signed));
    this.application.commit();
    return response;
  }

  /** A temporary store cannot be opened again, and most chains never restart, so one that does is moved then. */
  async #replayToDisk(): Promise<string> {
    const directory = (this.#scratchDirectory = mkdtempSync(join(tmpdir(), 'portcullis-')));
    const replay = await Engine.start({ ...this.#options, directory, onLog: undefined }, this.#genesis);
    try {
      for (const signed of this.blocks) replay.#execute(signed);
    } finally {
      await replay.close();
    }
    return directory;
  }

  #at<Item>(items: readonly Item[], height: bigint): Item {
    return (
      items[Number(height - this.#firstHeight)] ??
      fail('INVALID_HEIGHT', `there is no block ${height}; the latest is ${this.height}`)
    );
  }
}
