// Brings an application that has just started level with the block store, as CometBFT's handshake does.
import { equalBytes, toHex } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';
import type { RequestInitChain } from '../../codec/schemas/abci.ts';
import type { ProducerState } from '../../codec/schemas/blocks.ts';
import type { AbciClient } from '../abci/client.ts';
import { BlockProducer, blockRequest, resultsHash } from '../blocks/producer.ts';
import type { Log } from '../log.ts';
import { signedBlock, type BlockStore, type ExecutedBlock } from './block-store.ts';

function checkHash(found: Uint8Array, recorded: Uint8Array, what: string): void {
  if (equalBytes(found, recorded)) return;
  throw new NodeFault(
    `the ${what} is ${toHex(found)}, but the block store has ${toHex(recorded)}: ` +
      'the genesis, the state or the release is not the one that made these blocks',
  );
}

async function replay(connection: AbciClient, block: ExecutedBlock): Promise<Uint8Array> {
  const { height } = block.record.header;
  const { appHash, txResults } = await connection.call('finalizeBlock', blockRequest(signedBlock(block)));
  checkHash(appHash, block.record.response.appHash, `app hash after block ${height}`);
  const recorded = resultsHash(block.transactions.map(({ result }) => result));
  checkHash(resultsHash(txResults), recorded, `hash of the codes, data and gas of block ${height}`);
  await connection.call('commit', {});
  return appHash;
}

/** Gives the state from which the next block is made. */
export async function recover(
  connection: AbciClient,
  store: BlockStore,
  genesis: RequestInitChain,
  log: Log,
): Promise<ProducerState> {
  const saved = store.readState();
  const latest = saved === undefined ? 0n : saved.nextHeight - 1n;
  const info = await connection.call('info', { abciVersion: '2.0.0' });
  if (info.lastBlockHeight > latest) {
    throw new NodeFault(
      `the application is at height ${info.lastBlockHeight}, ahead of the dev engine's blocks, which end at ${latest}`,
    );
  }
  if (saved !== undefined && saved.chainId !== genesis.chainId) {
    throw new NodeFault(
      `the blocks are those of ${saved.chainId}, but the genesis is that of ${genesis.chainId}`,
    );
  }
  let [height, appHash] = [info.lastBlockHeight + 1n, info.lastBlockAppHash];
  if (saved === undefined || info.lastBlockHeight === 0n) {
    const response = await connection.call('initChain', genesis);
    if (saved === undefined) return BlockProducer.fromGenesis(genesis, response).state;
    [height, appHash] = [genesis.initialHeight, response.appHash];
  }
  if (height <= latest) log.info('replaying blocks', { from: height, to: latest });
  for (; height <= latest; height++) {
    const block = store.block(Number(height));
    if (block === undefined)
      throw new NodeFault(`the application needs block ${height}, which the block store no longer has`);
    checkHash(appHash, block.record.header.appHash, `app hash before block ${height}`);
    appHash = await replay(connection, block);
  }
  checkHash(appHash, saved.appHash, `app hash after block ${latest}`);
  return saved;
}
