// What the rows share that time whole blocks of a test chain.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { signTransaction } from '../../runtime/chain/transactions/sign.ts';
import { queries } from '../../runtime/codec/queries.ts';
import { SECOND } from '../../runtime/codec/time.ts';
import { TestChain } from '../../runtime/kits/testing/test-chain.ts';
import { blockRequest } from '../../runtime/node/blocks/producer.ts';

/** A chain whose commits are synced, as a node's are. Its `close` removes the files. */
export async function chainOnDisk(options) {
  const directory = mkdtempSync(join(tmpdir(), 'portcullis-bench-'));
  const chain = await TestChain.create({ engine: 'jit', ...options, directory });
  async function close() {
    await chain.close();
    rmSync(directory, { recursive: true });
  }
  return { chain, close };
}

/** One transaction of the first account for each list of messages. */
export function signEach(chain, messageLists, { gasLimit, fee }) {
  const [{ address, privateKey }] = chain.accounts;
  const { accountNumber, sequence } = chain.queryService(queries.auth.AccountInfo, { address }).info;
  return messageLists.map((messages, index) => {
    const signers = [{ privateKey, accountNumber, sequence: sequence + BigInt(index) }];
    return signTransaction({ chainId: chain.chainId, messages, signers, gasLimit, fee });
  });
}

/**
 * Times FinalizeBlock and Commit, and throws if a transaction failed. The chain keeps no record of the block,
 * so it has no header to show another chain from then on.
 */
export function timeBlock(chain, transactions) {
  const { application, producer } = chain;
  const signed = producer.propose(transactions, chain.time + SECOND);
  const request = blockRequest(signed);
  const start = performance.now();
  const response = application.finalizeBlock(request);
  application.commit();
  const microseconds = (performance.now() - start) * 1000;
  producer.advance(signed, response);
  const failure = response.txResults.find(({ code }) => code !== 0);
  if (failure !== undefined) throw new Error(`a transaction failed: ${failure.log}`);
  return { microseconds, results: response.txResults, events: response.events };
}
