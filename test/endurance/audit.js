// Holds a node to what it reported, and to a replay of its blocks on an application that never failed.
import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { Application } from '../../runtime/chain/application.ts';
import { RequestFinalizeBlock } from '../../runtime/codec/schemas/abci.ts';
import { parseTime, toTimestamp } from '../../runtime/codec/time.ts';
import { initChainRequest } from '../../runtime/node/home/genesis-file.ts';
import { rpc, until } from '../support/nodes.js';
import { checkSettlement } from './settlement.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();

/** Gives the height of each transaction in the blocks, by its hash, and how many blocks put scheduled calls off. */
async function replay(url, home, { last_block_height: last, last_block_app_hash: lastHash }) {
  const heights = new Map();
  let postponements = 0;
  const application = Application.open();
  let { appHash } = application.initChain(initChainRequest(home.readGenesis()));
  for (let height = 1; height <= Number(last); height++) {
    const { header, data } = (await rpc(url, 'block', { height })).block;
    expect(header.app_hash, `the app hash in header ${height}`).to.equal(hex(appHash));
    const txs = data.txs.map((text) => Buffer.from(text, 'base64'));
    for (const tx of txs) {
      // No transaction starts with a zero byte, and a proposer's note does.
      if (tx[0] === 0) postponements++;
      else heights.set(hex(createHash('sha256').update(tx).digest()), String(height));
    }
    const time = toTimestamp(parseTime(header.time));
    const nextValidatorsHash = Buffer.from(header.next_validators_hash, 'hex');
    const request = RequestFinalizeBlock.create({ txs, height: BigInt(height), time, nextValidatorsHash });
    ({ appHash } = application.finalizeBlock(request));
    application.commit();
    if (height % 1000 === 0) console.log(`replayed ${height} of ${last} blocks`);
  }
  await application.close();
  expect(hex(Buffer.from(lastHash, 'base64')), "the node's last app hash").to.equal(hex(appHash));
  return { heights, postponements };
}

/** Ends the traffic, throws at the first difference, and otherwise gives a `verdict` that says what it checked. */
export async function audit(url, home, traffic, failures) {
  await traffic.finish();
  const settlement = await checkSettlement(url, traffic.ledger, failures);
  await until(async () => (await rpc(url, 'num_unconfirmed_txs')).total === '0', 'the mempool to empty');
  const { response: info } = await rpc(url, 'abci_info');
  await until(() => rpc(url, 'header', { height: info.last_block_height }), 'the last block');
  const { heights, postponements } = await replay(url, home, info);

  for (const { hash, height } of traffic.reported) {
    expect(heights.get(hash), `the block of ${hash}`).to.equal(height);
    const found = await rpc(url, 'tx', { hash: Buffer.from(hash, 'hex').toString('base64') });
    expect([found.height, found.tx_result.code], `the result of ${hash}`).to.deep.equal([height, 0]);
  }
  for (const { address, sequence } of traffic.ledger.senders) {
    const indexed = await rpc(url, 'tx_search', { query: `tx.fee_payer='${address}'`, per_page: 1 });
    expect(BigInt(indexed.total_count), `the index of ${address}`).to.equal(sequence);
  }
  expect(heights.size, 'the transactions in blocks').to.equal(traffic.reported.length);
  const verdict =
    `All ${heights.size} transactions are where they were reported. ` +
    `A replay of the ${info.last_block_height} blocks gives every app hash.\n${settlement}`;
  return { verdict, postponements };
}
