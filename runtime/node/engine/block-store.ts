// The dev engine's blocks, results and index, in one LMDB file so that a block is saved whole or not at all.
import { join } from 'node:path';
import { open, type Database, type RootDatabase } from 'lmdb';
import { asBuffer, fromUtf8, toUtf8 } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { TxResult, type ExecTxResult, type ResponseFinalizeBlock } from '../../codec/schemas/abci.ts';
import { Block, BlockRecord, ProducerState } from '../../codec/schemas/blocks.ts';
import { makeDirectory, syncDirectory } from '../../store/disk/directories.ts';
import { lockDirectory } from '../../store/disk/lock.ts';
import type { SignedBlock } from '../blocks/producer.ts';
import { reasonOnDisk } from '../disk.ts';
import {
  indexEntries,
  indexKey,
  MAX_HEIGHT,
  placeKey,
  readPlace,
  readPostings,
  type Kind,
  type Place,
} from './keys.ts';

const FORMAT = '1';
const [FORMAT_KEY, STATE_KEY] = [Buffer.from('format'), Buffer.from('state')];
/** More than one, so that a store catches up when its window shrinks. */
const PRUNED_PER_BLOCK = 16;

type Table = Database<Uint8Array, Buffer>;
type Entry = readonly [table: Table, key: Buffer, value: Uint8Array];

/** A block with all that came of it. */
export interface ExecutedBlock {
  readonly record: BlockRecord;
  readonly transactions: readonly TxResult[];
}

/** `before` is the producer's state before it advanced past the block. */
export function executedBlock(
  { block, commit }: SignedBlock,
  response: ResponseFinalizeBlock,
  before: ProducerState,
): ExecutedBlock {
  const { header, lastCommit, data } = block;
  if (response.txResults.length !== data.txs.length) {
    throw new NodeFault(
      `the application gave ${response.txResults.length} results for ${data.txs.length} transactions`,
    );
  }
  const { validators, params } = before;
  const size = Block.encode(block).length;
  return {
    record: {
      header,
      lastCommit,
      commit,
      size,
      transactionCount: data.txs.length,
      response: { ...response, txResults: [] },
      validators,
      params,
    },
    transactions: data.txs.map((tx, index) => ({
      height: header.height,
      index,
      tx,
      result: response.txResults[index] as ExecTxResult,
    })),
  };
}

export function signedBlock({ record, transactions }: ExecutedBlock): SignedBlock {
  const { header, lastCommit, commit } = record;
  return {
    block: {
      header,
      lastCommit,
      data: { txs: transactions.map(({ tx }) => tx) },
      evidence: { evidence: [] },
    },
    commit,
  };
}

export class BlockStore {
  readonly #directory: string;
  readonly #unlock: () => Promise<void>;
  readonly #environment: RootDatabase;
  readonly #header: Table;
  /** By place. */
  readonly #records: Record<Kind, Table>;
  /** From a hash to a place. */
  readonly #hashes: Record<Kind, Table>;
  readonly #index: Table;

  constructor(directory: string) {
    makeDirectory(directory);
    this.#directory = directory;
    this.#unlock = lockDirectory(directory);
    // A transaction is reported as committed once its write returns, so the write must wait for the disk.
    const environment = open({ path: join(directory, 'blocks.mdb'), noSubdir: true, overlappingSync: false });
    const table = (name: string): Table =>
      environment.openDB({ name, keyEncoding: 'binary', encoding: 'binary' });
    this.#environment = environment;
    this.#header = table('header');
    const format = fromUtf8(this.#header.getBinary(FORMAT_KEY) ?? toUtf8(FORMAT));
    if (format !== FORMAT) {
      void this.close();
      throw new NodeFault(
        `${directory} holds blocks of format ${format}, and this release reads only format ${FORMAT}; run the newer release that wrote it`,
      );
    }
    this.#records = { block: table('blocks'), tx: table('transactions') };
    this.#hashes = { block: table('block hashes'), tx: table('transaction hashes') };
    this.#index = table('index');
    syncDirectory(directory);
  }

  /** The producer's state after the last block, if there is one. */
  readState(): ProducerState | undefined {
    const bytes = this.#header.getBinary(STATE_KEY);
    return bytes && ProducerState.decode(bytes);
  }

  /** The lowest height that is kept, or zero. */
  get earliest(): number {
    const [key] = this.#records.block.getKeys({ limit: 1 });
    return key === undefined ? 0 : readPlace(key).height;
  }

  /** Also drops what lies before the last `keep` blocks, unless that is zero. */
  save(block: ExecutedBlock, state: ProducerState, keep: number): void {
    const height = Number(block.record.header.height);
    try {
      this.#environment.transactionSync(() => {
        for (const [table, key, value] of this.#entries(block)) table.putSync(key, value);
        this.#header.putSync(FORMAT_KEY, toUtf8(FORMAT));
        this.#header.putSync(STATE_KEY, ProducerState.encode(state));
        if (keep > 0) this.#prune(height - keep);
      });
    } catch (error) {
      throw new NodeFault(`cannot save block ${height}: ${reasonOnDisk(error, this.#directory)}`, {
        cause: error,
      });
    }
  }

  /** Leaves the store as it was before the last block, which must not be the only one. */
  removeLast(): void {
    const after = this.readState() as ProducerState;
    const height = Number(after.nextHeight) - 1;
    const block = this.block(height) as ExecutedBlock;
    const { header, lastCommit, validators, params } = block.record;
    const before = {
      ...after,
      nextHeight: header.height,
      time: (this.record(height - 1) as BlockRecord).header.time,
      lastCommit,
      appHash: header.appHash,
      lastResultsHash: header.lastResultsHash,
      validators,
      nextValidators: after.validators,
      params,
    };
    this.#environment.transactionSync(() => {
      for (const [table, key] of this.#entries(block)) table.removeSync(key);
      this.#header.putSync(STATE_KEY, ProducerState.encode(before));
    });
  }

  record(height: number): BlockRecord | undefined {
    const bytes = this.#records.block.getBinary(placeKey({ height, index: 0 }));
    return bytes && BlockRecord.decode(bytes, { isUnbounded: true });
  }

  transaction(place: Place): TxResult | undefined {
    const bytes = this.#records.tx.getBinary(placeKey(place));
    return bytes && TxResult.decode(bytes, { isUnbounded: true });
  }

  block(height: number): ExecutedBlock | undefined {
    const record = this.record(height);
    if (record === undefined) return undefined;
    return {
      record,
      transactions: Array.from(
        { length: record.transactionCount },
        (_, index) => this.transaction({ height, index }) as TxResult,
      ),
    };
  }

  find(kind: Kind, hash: Uint8Array): Place | undefined {
    const key = hash.length === 32 ? this.#hashes[kind].getBinary(asBuffer(hash)) : undefined;
    return key && readPlace(key);
  }

  /** The next `limit` places at or after `from`. */
  places(kind: Kind, from: Buffer, limit: number): Buffer[] {
    return [...this.#records[kind].getKeys({ start: from, limit })];
  }

  /** The next postings of a term at or after `from`: whole blocks of them, until there are `enough`. */
  postings(term: Uint8Array, from: Buffer, enough: number): Buffer[] {
    const range = { start: indexKey(term, readPlace(from).height), end: indexKey(term, MAX_HEIGHT) };
    const found: Buffer[] = [];
    for (const { key, value } of this.#index.getRange(range)) {
      for (const posting of readPostings(key, value)) if (posting.compare(from) >= 0) found.push(posting);
      if (found.length >= enough) break;
    }
    return found;
  }

  async close(): Promise<void> {
    await this.#environment.close();
    await this.#unlock();
  }

  *#entries({ record, transactions }: ExecutedBlock): Generator<Entry> {
    const height = Number(record.header.height);
    const items = {
      block: [
        {
          bytes: BlockRecord.encode(record),
          hash: record.commit.blockId.hash,
          events: record.response.events,
        },
      ],
      tx: transactions.map((each) => ({
        bytes: TxResult.encode(each),
        hash: sha256(each.tx),
        events: each.result.events,
      })),
    };
    for (const kind of ['block', 'tx'] as const) {
      for (const [index, { bytes, hash }] of items[kind].entries()) {
        const place = placeKey({ height, index });
        yield [this.#records[kind], place, bytes];
        yield [this.#hashes[kind], asBuffer(hash), place];
      }
      const eventLists = items[kind].map(({ events }) => events);
      for (const [key, postings] of indexEntries(kind, height, eventLists))
        yield [this.#index, key, postings];
    }
  }

  #prune(lastDropped: number): void {
    const first = this.earliest;
    for (let height = first; height <= Math.min(lastDropped, first + PRUNED_PER_BLOCK - 1); height++) {
      for (const [table, key] of this.#entries(this.block(height) as ExecutedBlock)) table.removeSync(key);
    }
  }
}
