import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { connect as connectHttp2 } from 'node:http2';
import { connect } from 'node:net';
import { expect } from 'chai';
import { BroadcastTxRequest, BroadcastTxResponse } from 'cosmjs-types/cosmos/tx/v1beta1/service';
import { SimulateRequest, SimulateResponse, TxRaw } from '../../runtime/codec/schemas/tx.ts';
import { readMetrics, until } from '../support/nodes.js';
import { query, queryCounter, Sender } from '../support/senders.js';
import { grpcFrame, openWebsocket, refusal, startNode } from './support.js';

const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();
const bytesOf = (base64) => Buffer.from(base64, 'base64');
const GENESIS_ANSWERS = 'request_seconds_count{protocol="rpc",method="genesis",result="ok"}';
const HUGE = 2n ** 70n + 1n;

describe('a dev node', () => {
  let node;
  const [sender, other] = [new Sender(0), new Sender(1)];

  before(async () => {
    node = await startNode({
      settings: {
        keepRecent: 3,
        keepBlocks: 4,
        queryGasLimit: 100_000,
        minimumGasPrices: '0.00001stake',
        corsOrigins: ['https://wallet.example'],
      },
      edit(genesis) {
        genesis.consensus_params.block = { max_bytes: '100000', max_gas: '1000000' };
        genesis.app_state.accounts[1].balances[0].amount = HUGE;
        // So that `genesis` is a large answer.
        genesis.validators[0].name = 'x'.repeat(2_000_000);
      },
    });
  });
  after(() => node.stop());

  /** A transaction that is not meant to be admitted. */
  const aside = (options) => Object.assign(new Sender(0), { sequence: sender.sequence }).add(options);
  const check = (bytes) => node.call('broadcast_tx_sync', { tx: bytes.toString('base64') });

  describe('over RPC', () => {
    it('lists what waits, and then proves it under the header', async () => {
      const txs = [sender.add(), sender.add()];
      for (const tx of txs) await node.call('broadcast_tx_sync', { tx });
      expect(await node.call('unconfirmed_txs', { limit: '1' })).to.deep.include({
        n_txs: '1',
        total: '2',
        txs: [txs[0]],
      });
      const height = await node.block();

      const [left, right] = txs.map((tx) => sha256(Buffer.of(0), sha256(bytesOf(tx))));
      const root = sha256(Buffer.of(1), left, right).toString('hex').toUpperCase();
      expect((await node.call('header', { height })).header.data_hash).to.equal(root);
      const found = await node.call('tx_search', { query: `tx.height=${height}`, prove: true });
      expect(found.txs[1].proof).to.deep.equal({
        root_hash: root,
        data: txs[1],
        proof: {
          total: '2',
          index: '1',
          leaf_hash: right.toString('base64'),
          aunts: [left.toString('base64')],
        },
      });
      expect(await refusal(node.call('broadcast_tx_sync', { tx: txs[0] }))).to.match(
        /already exists in cache/,
      );
    });

    it('gives the genesis with every digit, whole and in chunks', async () => {
      expect(await (await fetch(`${node.rpc}/genesis`)).text()).to.include(`"amount":${HUGE}}`);
      const { total, data } = await node.call('genesis_chunked', { chunk: '0' });
      expect([total, JSON.parse(bytesOf(data)).chain_id]).to.deep.equal(['1', 'dev-1']);
    });

    it('serves the states and blocks of its windows, and says where they end', async () => {
      const before = await queryCounter(node.rpc, 'count', sender.address);
      let height;
      for (let count = 0; count < 4; count++) height = await node.block(sender.add());
      expect(await queryCounter(node.rpc, 'count', sender.address, height - 2)).to.equal(before + 2);
      expect(await refusal(queryCounter(node.rpc, 'count', sender.address, height - 3))).to.match(
        /no longer kept/,
      );
      expect(await refusal(node.call('block', { height: height - 4 }))).to.include(
        `lowest height is ${height - 3}`,
      );
      expect(await readMetrics(node)).to.include({ height, engine_height: height, mempool_transactions: 0 });
    });

    it('simulates without a signature, and changes nothing', async () => {
      const txBytes = TxRaw.encode({ ...TxRaw.decode(bytesOf(aside())), signatures: [Buffer.alloc(0)] });
      const types = [SimulateRequest, SimulateResponse];
      const { gasInfo } = await query(node.rpc, '/cosmos.tx.v1beta1.Service/Simulate', types, { txBytes });
      expect(Number(gasInfo.gasUsed)).to.be.above(0);
      expect((await check(Buffer.from(txBytes))).log).to.match(/signature verification failed/);
      await node.block();
      expect(await sender.committedSequence(node.rpc)).to.equal(sender.sequence);
    });

    it('refuses what no block could hold, an unknown field and too low a fee, and stops a query', async () => {
      expect(await refusal(check(Buffer.alloc(99_155)))).to.match(/Tx too large. Max size is 99154,/);
      expect((await check(bytesOf(aside({ gasLimit: 1_000_001n })))).log).to.match(/above a block's 1000000/);
      expect((await check(Buffer.concat([bytesOf(aside()), Buffer.of(0x48, 1)]))).log).to.match(/no field 9/);
      expect((await check(bytesOf(aside({ fee: [] })))).log).to.match(/insufficient fees/);
      expect(await refusal(queryCounter(node.rpc, 'spin'))).to.match(/out of gas/);
    });

    it('answers only the origins that it is told to', async () => {
      const ask = async (origin) => (await fetch(`${node.rpc}/health`, { headers: { origin } })).status;
      expect([await ask('https://wallet.example'), await ask('https://other.example')]).to.deep.equal([
        200, 403,
      ]);
    });

    it('answers a few pipelined requests, and hangs up on a flood', async () => {
      async function answered(count) {
        const request = (connection) =>
          `GET /health HTTP/1.1\r\nhost: a\r\nconnection: ${connection}\r\n\r\n`;
        const socket = connect(new URL(node.rpc).port, '127.0.0.1').on('error', () => {});
        let text = '';
        socket
          .on('data', (data) => (text += data))
          .write(request('keep-alive').repeat(count - 1) + request('close'));
        await new Promise((resolve) => socket.once('close', resolve));
        return text.split('200 OK').length - 1;
      }
      expect(await answered(10)).to.equal(10);
      expect(await answered(500)).to.be.below(500);
    });

    it('holds only so many answers that no one reads, but always a small one', async () => {
      const body = JSON.stringify(Array(30).fill({ id: 1, method: 'genesis' }));
      const ask = () => fetch(node.rpc, { method: 'POST', body });
      const unread = [];
      while (unread.length < 5) unread.push(await ask());
      expect(unread.map(({ status }) => status)).to.deep.equal([200, 200, 200, 200, 503]);
      expect(await node.call('health')).to.deep.equal({});
      for (const response of unread) await response.body.cancel();
      await until(async () => {
        const response = await ask();
        await response.body.cancel();
        return response.ok;
      }, 'room for another');
    });
  });

  describe('over a websocket', () => {
    it("notifies in CometBFT's form of what matches, until it is told not to", async () => {
      const { socket, received, call } = await openWebsocket(node);
      const [blocks, mine] = [
        "tm.event = 'NewBlock'",
        `tm.event='Tx' AND module-counted.sender='${sender.address}'`,
      ];
      await call('blocks', 'subscribe', { query: blocks });
      await call('mine', 'subscribe', { query: mine });
      expect((await call(1, 'subscribe', { query: mine })).error.data).to.equal('already subscribed');
      const tx = sender.add();
      const height = String(await node.block(other.add(), tx));
      await call(2, 'unsubscribe_all');
      await node.block(sender.add());
      await call(3, 'health');
      socket.close();

      const notices = received.filter(({ result }) => result?.data);
      expect(notices.map(({ id, result }) => [id, result.query, result.data.type])).to.deep.equal([
        ['blocks', blocks, 'tendermint/event/NewBlock'],
        ['mine', mine, 'tendermint/event/Tx'],
      ]);
      expect(notices[1].result.data.value.TxResult).to.include({ height, index: 1, tx });
      expect(notices[1].result.events).to.deep.include({
        'tx.height': [height],
        'tx.hash': [sha256(bytesOf(tx)).toString('hex').toUpperCase()],
      });
    });

    it('drops a client that asks and does not read', async () => {
      const { socket, received } = await openWebsocket(node);
      const closed = once(
        socket.on('error', () => {}),
        'close',
      );
      const answered = async () => (await readMetrics(node))[GENESIS_ANSWERS] ?? 0;
      const before = await answered();
      socket.pause();
      for (let id = 0; id < 200; id++) socket.send(JSON.stringify({ id, method: 'genesis' }));
      // A write is how a socket that does not read finds out.
      await until(() => (socket.ping(), socket.readyState !== socket.OPEN), 'the node to hang up');
      socket.resume();
      await closed;
      expect((await answered()) - before).to.be.within(67, 100);
      expect(received.length).to.be.below(67);
    });

    it('takes 100 clients', async () => {
      const opened = await Promise.allSettled(Array.from({ length: 101 }, () => openWebsocket(node)));
      for (const { value } of opened) value?.socket.terminate();
      expect(opened.find(({ reason }) => reason)?.reason.message).to.match(/503/);
    });
  });

  describe('over gRPC', () => {
    it("gives the mempool's refusals as results, with the Cosmos SDK's codes", async () => {
      const session = connectHttp2(node.grpc);
      async function broadcast(txBytes) {
        const message = BroadcastTxRequest.encode({ txBytes, mode: 2 }).finish();
        const stream = session.request({
          ':method': 'POST',
          ':path': '/cosmos.tx.v1beta1.Service/BroadcastTx',
        });
        const answer = Buffer.concat(await stream.end(grpcFrame(message)).toArray());
        return BroadcastTxResponse.decode(answer.subarray(5)).txResponse.code;
      }
      const tx = bytesOf(sender.add());
      const codes = [await broadcast(tx), await broadcast(tx), await broadcast(Buffer.alloc(99_155))];
      session.close();
      expect(codes).to.deep.equal([0, 19, 21]);
    });
  });
});
