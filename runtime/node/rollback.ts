// Takes a stopped node back one block: first its engine, and then the application to wherever that has got.
// If the second step is missed, doing both again mends it.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import { Application } from '../chain/application.ts';
import { upperHex } from '../codec/bytes.ts';
import { fail, NodeFault } from '../codec/errors.ts';
import { RequestQuery } from '../codec/schemas/abci.ts';
import { Validators } from '../codec/schemas/chain.ts';
import { BlockStore } from './engine/block-store.ts';
import type { Home } from './home/home.ts';
import { lastVotedHeight } from './home/signing.ts';

export interface RollbackOptions {
  /** Whether the block is deleted too. If not, it is run again at the next start. */
  readonly hard: boolean;
  readonly cometbft: string;
}

export interface RolledBack {
  readonly height: bigint;
  readonly appHash: string;
  /** What the next header says that it should be. */
  readonly agreedAppHash: string;
}

type Place = Omit<RolledBack, 'appHash'>;

async function rollBackCometbft(home: Home, { hard, cometbft }: RollbackOptions): Promise<Place> {
  const words = ['rollback', '--home', home.directory, ...(hard ? ['--hard'] : [])];
  const { stdout } = await promisify(execFile)(cometbft, words).catch(
    (error: Error & { stderr?: string }) => {
      throw new NodeFault(
        error.stderr
          ? `CometBFT did not roll back, and nothing has changed: ${error.stderr.trim()}`
          : `cannot run ${cometbft} (${error.message}); give the path of CometBFT 0.38 with --cometbft`,
      );
    },
  );
  const [, height, hash] = /to height (\d+) and hash (\w+)/.exec(stdout) ?? [];
  if (height === undefined || hash === undefined)
    throw new NodeFault(`CometBFT did not say where it rolled back to: ${stdout.trim()}`);
  return { height: BigInt(height), agreedAppHash: hash };
}

/** As in CometBFT, a block that awaits its replay is the one to take back. */
async function rollBackDevEngine(home: Home, { hard }: RollbackOptions): Promise<Place> {
  const store = new BlockStore(home.paths.engine);
  try {
    const last = Number(store.readState()?.nextHeight ?? 0n) - 1;
    const record = last > store.earliest ? store.record(last) : undefined;
    if (record === undefined) fail('INVALID_HEIGHT', `there is no block before ${last} to go back to`);
    if (hard) store.removeLast();
    return { height: BigInt(last - 1), agreedAppHash: upperHex(record.header.appHash) };
  } finally {
    await store.close();
  }
}

/** CometBFT never signs a height twice, so a chain's only validator could not make the deleted block again. */
function refuseLastCopy(home: Home, application: Application): void {
  const { value } = application.query(RequestQuery.create({ path: '/portcullis.chain.v1.Query/Validators' }));
  if (Validators.decode(value).validators.length > 1) return;
  if (lastVotedHeight(home) < application.info().lastBlockHeight) return;
  fail(
    'INVALID_ARGUMENT',
    "this is the chain's only validator, and it cannot sign a deleted block again; roll back without --hard, " +
      'or, if a peer has the block, run `cometbft rollback --hard` and then this command without it',
  );
}

export async function rollBack(home: Home, options: RollbackOptions): Promise<RolledBack> {
  const directory = home.paths.application;
  if (!existsSync(directory)) fail('NOT_FOUND', `${home.directory} has no state: its chain has not started`);
  // This takes the lock, so a running node is refused before anything has changed.
  const application = Application.open({ directory });
  try {
    const before = application.info().lastBlockHeight - 1n;
    const probe = RequestQuery.create({ path: '/store/params/key', data: Uint8Array.of(0), height: before });
    if (before < 1n || application.query(probe).code !== 0)
      fail('INVALID_HEIGHT', `this node has no state from before height ${before + 1n} to go back to`);
    const engine = existsSync(home.paths.engine) ? rollBackDevEngine : rollBackCometbft;
    if (options.hard && engine === rollBackCometbft) refuseLastCopy(home, application);
    const { height, agreedAppHash } = await engine(home, options);
    if (height <= before) application.rollback(height);
    const { lastBlockHeight, lastBlockAppHash } = application.info();
    if (lastBlockHeight !== height)
      throw new NodeFault(
        `the engine is at ${height} and the application at ${lastBlockHeight}; start the node to level them`,
      );
    return { height, appHash: upperHex(lastBlockAppHash), agreedAppHash };
  } finally {
    await application.close();
  }
}
