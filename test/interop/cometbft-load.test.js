// Four validators share this machine's cores, so the blocks have a third of the default gas. `testnet` derives their
// timeouts by the same formula. PORTCULLIS_BLOCK_GAS=30000000 runs the default.
import { createHash } from 'node:crypto';
import { connect as connectHttp2 } from 'node:http2';
import { expect } from 'chai';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { toHex } from '../../runtime/codec/bytes.ts';
import { MsgUpdateParams, QueryParamsResponse } from '../../runtime/codec/schemas/chain.ts';
import { MsgDeploy, MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest } from '../../runtime/codec/schemas/tx.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { bundle } from '../../runtime/kits/modules.ts';
import { asProgram, moduleOf } from '../bench/program.js';
import { PROGRAMS } from '../bench/programs.js';
import { grpcFrame, readHealth } from '../node/support.js';
import { readMetrics, until } from '../support/nodes.js';
import { Sender } from '../support/senders.js';
import { COUNTER, Network, PATIENCE } from './validators/network.js';

const BLOCK_GAS = BigInt(process.env.PORTCULLIS_BLOCK_GAS ?? 10_000_000);
const BLOCK_BYTES = 200_000;
const EVIDENCE_BLOCKS = 30;
/** Of those in `npm run bench:gas` that can use a whole block's gas alone, the slowest. */
const SLOWEST = {
  interpreter: ['isAddress', 'typed array sort'],
  jit: ['properties, for…in over private fields', 'chains, indices of a boxed string'],
};

describe('four CometBFT validators under load', function () {
  this.timeout(1_200_000);
  const network = new Network();
  const { nodes } = network;
  const [authority, stranger, honest] = [0, 1, 2].map((index) => new Sender(index));

  async function broadcast(tx) {
    const { code, log } = await nodes[0].call('broadcast_tx_sync', { tx });
    expect(code, log).to.equal(0);
    return tx;
  }

  async function outcomeOf(tx) {
    const hash = createHash('sha256').update(Buffer.from(tx, 'base64')).digest('base64');
    const { height, tx_result } = await until(
      () => nodes[0].call('tx', { hash }),
      'a transaction',
      2 * PATIENCE,
    );
    return { ...tx_result, height: Number(height) };
  }

  async function commit(sender, message) {
    const { code, log } = await outcomeOf(await broadcast(sender.sign([message], { gasLimit: BLOCK_GAS })));
    expect(code, log).to.equal(0);
  }

  before(async () => {
    await network.make({
      flags: ['--chain-id', 'dev-1', '--block-gas', String(BLOCK_GAS)],
      editGenesis({ app_state: state, consensus_params: params }) {
        const balances = [{ denom: 'stake', amount: '1000000' }];
        state.accounts = [authority, stranger, honest].map(({ address }) => ({ address, balances }));
        state.authority = authority.address;
        params.block.max_bytes = String(BLOCK_BYTES);
        params.evidence = {
          max_age_num_blocks: String(EVIDENCE_BLOCKS),
          max_age_duration: '1000000000',
          max_bytes: '10000',
        };
      },
    });
    nodes[1].configure({ keepBlocks: 2, snapshotInterval: 0 });
    nodes[2].configure({ keepBlocks: 2, snapshotInterval: 20, snapshotsKept: 2 });
    await Promise.all(nodes.map((node) => node.start().reach(2)));
    await commit(honest, MsgDeploy.pack({ sender: honest.address, name: 'counter', code: COUNTER }));
  });
  after(function () {
    return network.close(this.test.parent);
  });

  for (const [engine, names] of Object.entries(SLOWEST)) {
    it(`make blocks that are full of the slowest programs on ${engine}`, async () => {
      const modules = names.map((_, index) => `slow-${engine}-${index}`);
      for (const [index, name] of names.entries()) {
        const { body, top } = asProgram(Object.values(PROGRAMS).find((group) => name in group)[name]);
        const code = await bundle({ code: moduleOf(body, top) });
        await commit(
          authority,
          MsgDeploy.pack({ sender: authority.address, name: modules[index], code, engine }),
        );
      }
      const sent = [];
      for (const module of [...modules, ...modules]) {
        const call = MsgExecute.pack({ sender: stranger.address, module, method: 'run' });
        sent.push(await broadcast(stranger.sign([call], { gasLimit: BLOCK_GAS })));
      }
      for (const tx of sent) {
        const { code, log, gas_used, height } = await outcomeOf(tx);
        expect([code, gas_used], log).to.deep.equal([11, String(BLOCK_GAS)]);
        const { commit: decision } = (await nodes[0].call('commit', { height: String(height) }))
          .signed_header;
        console.log(`      block ${height} was decided in round ${decision.round}`);
        // The timeouts allow for one round fewer, on a machine that a validator has to itself.
        expect(decision.round).to.be.at.most(engine === 'jit' ? 2 : 1);
      }
      await network.expectOneHash();
      for (const { log } of nodes) expect(log.join()).not.to.include('survived a fault');
    });
  }

  it("go on, and answer over gRPC, while slow simulations queue at CometBFT's RPC", async () => {
    const [node] = nodes;
    const call = MsgExecute.pack({ sender: honest.address, module: 'slow-interpreter-0', method: 'run' });
    const txBytes = Buffer.from(honest.sign([call]), 'base64');
    honest.sequence--;
    const request = { path: SIMULATE_PATH, data: toHex(SimulateRequest.encode({ txBytes })) };
    // CometBFT gives an answer up after 11 s, though the application still gets the query.
    const flood = Array.from({ length: 10 }, () => node.call('abci_query', request).catch(() => undefined));
    expect((await Promise.race(flood)).response.code).to.equal(11);
    const queryTime = async () => (await readMetrics(node))['query_seconds_sum{kind="simulation"}'];
    const height = Number((await readHealth(node)).height);

    const session = connectHttp2(node.grpc);
    const stream = session.request({ ':method': 'POST', ':path': '/portcullis.chain.v1.Query/Params' });
    const answer = Buffer.concat(await stream.end(grpcFrame(new Uint8Array(0))).toArray());
    session.close();
    expect(QueryParamsResponse.decode(answer.subarray(5)).params.chainId).to.equal('dev-1');
    await until(
      async () => (await node.call('status')).sync_info.latest_block_height > height + 2,
      'blocks',
      PATIENCE,
    );
    const spent = await queryTime();
    // It waits behind what is left of the flood, so there was still some.
    await node.reach(height);
    expect(await queryTime()).to.be.above(spent + 0.1);
  });

  it('serve a sender who comes after many that ask for all the gas and use little', async () => {
    const greedy = [];
    while (greedy.length < 24)
      greedy.push(await broadcast(stranger.send(honest.address, { gasLimit: BLOCK_GAS })));
    const before = await nodes[0].height();
    const { code, height } = await outcomeOf(await broadcast(honest.send(stranger.address)));
    // It may have to reach the next proposers first. In the order of arrival it would be twenty blocks.
    expect([code, height - before <= 6]).to.deep.equal([0, true]);
    expect((await outcomeOf(greedy.at(-1))).code).to.equal(0);
  });

  it('take the largest transaction that their mempools admit, and what comes after it', async () => {
    const { sequence } = stranger;
    function padded(size) {
      stranger.sequence = sequence;
      const args = encodeUserValue(new Uint8Array(size));
      return stranger.sign(
        [MsgExecute.pack({ sender: stranger.address, module: 'counter', method: 'add', args })],
        { gasLimit: BLOCK_GAS / 2n },
      );
    }
    const isAdmitted = (tx) =>
      nodes[0].call('broadcast_tx_sync', { tx }).then(
        ({ code }) => code === 0,
        () => false,
      );
    // CometBFT keeps 1,175 bytes for the header and the commit of four validators, and 4 to frame the transaction.
    const envelope = Buffer.from(padded(BLOCK_BYTES), 'base64').length - BLOCK_BYTES;
    let size = BLOCK_BYTES - 1175 - envelope;
    while (!(await isAdmitted(padded(size)))) size--;
    const largest = padded(size);
    expect(Buffer.from(largest, 'base64')).to.have.length(BLOCK_BYTES - 1175 - 4);
    const next = await broadcast(honest.send(stranger.address));
    expect((await outcomeOf(next)).height).to.be.above((await outcomeOf(largest)).height);
  });

  it('prune blocks where they are told to, but none that evidence or a snapshot needs', async () => {
    await nodes[1].reach(50);
    const [whole, pruned, serving] = await Promise.all(
      nodes.map(async (node) => (await node.call('status')).sync_info),
    );
    const kept = pruned.latest_block_height - pruned.earliest_block_height;
    expect(kept).to.be.within(EVIDENCE_BLOCKS, EVIDENCE_BLOCKS + 5);
    expect(await nodes[1].call('block', { height: '2' }).catch(({ message }) => message)).to.match(
      /lowest height is/,
    );
    expect(whole.earliest_block_height).to.equal('1');
    const olderSnapshot = Math.floor(serving.latest_block_height / 20) * 20 - 20;
    expect(Number(serving.earliest_block_height)).to.be.within(2, olderSnapshot);
    await nodes[1].stop();
    nodes[1].start();
    await network.expectOneHash();
  });

  it('warn once the authority raises the block gas beyond their timeouts', async () => {
    expect((await readHealth(nodes[0])).warnings).to.deep.equal([]);
    await commit(
      authority,
      MsgUpdateParams.pack({ authority: authority.address, maxBlockGas: 100_000_000n }),
    );
    const [warning] = await until(
      async () => (await readHealth(nodes[0])).warnings[0] && (await readHealth(nodes[0])).warnings,
      'a warning',
    );
    expect(warning).to.include('timeout_propose = "36000ms"');
    expect((await nodes[0].call('consensus_params')).consensus_params.block.max_gas).to.equal('100000000');
    await network.expectOneHash();
  });
});
