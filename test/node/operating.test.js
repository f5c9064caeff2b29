import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { open } from 'lmdb';
import { MsgUpdateParams } from '../../runtime/codec/schemas/chain.ts';
import { MsgSoftwareUpgrade } from '../../runtime/codec/schemas/upgrade.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { Home } from '../../runtime/node/home/home.ts';
import { rollBack } from '../../runtime/node/rollback.ts';
import { readStatus } from '../../runtime/node/status.ts';
import { publishUpgradeInfo } from '../../runtime/node/upgrade-info.ts';
import { portcullis, rpc } from '../support/nodes.js';
import { createHome, Sender } from '../support/senders.js';
import { refusal, startNode } from './support.js';

describe('a dev home, through its life', () => {
  const authority = new Sender(0);
  const signed = (type, fields) => authority.sign([type.pack({ authority: authority.address, ...fields })]);
  const plan = { name: 'v9', height: 5, info: 'see "the notes"\n' };
  let node, appHashes;

  before(async () => (node = await startNode()));
  after(() => node.stop());

  it("follows a change of the block's size and gas from the next block on", async () => {
    await node.block(signed(MsgUpdateParams, { maxBlockGas: 200_000n, maxBlockBytes: 2_000_000n }));
    const blockAt = async (height) =>
      (await node.call('consensus_params', { height })).consensus_params.block;
    expect(await blockAt('2')).to.deep.equal({ max_bytes: '8388608', max_gas: '150000000' });
    expect(await blockAt('3')).to.deep.equal({ max_bytes: '2000000', max_gas: '200000' });
    const tx = Buffer.alloc(2_000_000).toString('base64');
    expect(await refusal(node.call('broadcast_tx_sync', { tx }))).to.match(/Tx too large/);
  });

  it('tells its status while it runs, on ports that its settings do not name', async () => {
    const { status, stdout, stderr } = await portcullis('status', '--home', node.home.directory);
    const { sync_info, portcullis: own } = JSON.parse(stdout + stderr);
    expect([status, sync_info.latest_block_height, own.running, own.health.healthy]).to.deep.equal([
      0,
      '2',
      true,
      true,
    ]);
    expect(own.confinement).to.have.keys('landlock', 'seccomp', 'gaps');
  });

  it("is not taken for another home's node", async () => {
    const [rpcPort, metricsPort] = [node.rpc, node.metrics].map((url) => Number(new URL(url).port));
    const other = createHome({ settings: { rpcPort, metricsPort } });
    other.readSeed = () => Buffer.alloc(32);
    expect((await readStatus(other)).portcullis).to.include({
      running: false,
      health: null,
      appliedHeight: '0',
    });
  });

  it("stops for good at an unknown plan, names it in upgrade-info.json, and then gives the plan's height", async () => {
    await node.block(signed(MsgSoftwareUpgrade, { plan: { ...plan, height: 5n } }));
    await node.block();
    appHashes = await Promise.all(
      ['3', '4'].map(async (height) => (await node.call('header', { height })).header.app_hash),
    );
    node.engine.hurry();
    expect(await once(node.engine, 'ended')).to.deep.equal([
      `UPGRADE "v9" NEEDED at height: 5: ${plan.info}`,
    ]);
    await node.stop();
    expect(
      JSON.parse(readFileSync(join(node.home.directory, 'data', 'upgrade-info.json'), 'utf8')),
    ).to.deep.equal(plan);
    const { sync_info, portcullis: own } = await readStatus(node.home);
    expect(sync_info).to.deep.equal({ latest_block_height: '5' });
    expect(own).to.deep.include({ running: false, appliedHeight: '4', awaitedUpgrade: plan });
  });

  it('rolls back one block however often it is asked, and further only by deleting blocks', async () => {
    const places = [];
    for (const hard of [false, false, true, true]) places.push(await rollBack(node.home, { hard }));
    const placeAt = (height) => ({
      height: BigInt(height),
      appHash: appHashes[height - 2],
      agreedAppHash: appHashes[height - 2],
    });
    expect(places).to.deep.equal([3, 3, 3, 2].map(placeAt));
    expect((await readStatus(node.home)).portcullis).to.include({ appliedHeight: '2', awaitedUpgrade: null });
  });

  it('goes on from there without the deleted plan, up to its halt height', async () => {
    const { addresses, failed, stop } = await startDevNode(
      new Home(node.home.directory, { haltHeight: 7 }),
      1,
    );
    try {
      expect(await failed).to.equal('halt per configuration height 7 time 0');
      const [{ header }, before] = [
        await rpc(addresses.rpc, 'header', { height: '3' }),
        await rpc(addresses.rpc, 'block', { height: '2' }),
      ];
      expect([header.app_hash, header.last_block_id]).to.deep.equal([appHashes[0], before.block_id]);
      expect((await rpc(addresses.rpc, 'tx_search', { query: 'tx.height>2' })).total_count).to.equal('0');
    } finally {
      await stop();
    }
  });
});

describe('the status of a home whose store is still being made', () => {
  it('has the height 0', async () => {
    const home = createHome();
    const path = join(home.paths.application, 'state.mdb');
    mkdirSync(home.paths.application);
    writeFileSync(path, '');
    expect((await readStatus(home)).portcullis.appliedHeight).to.equal('0');
    await open({ path, noSubdir: true }).close();
    expect((await readStatus(home)).portcullis.appliedHeight).to.equal('0');
  });
});

describe('upgrade-info.json', () => {
  it('is not taken from a link that the application left', () => {
    const home = createHome();
    mkdirSync(home.paths.application);
    symlinkSync(home.paths.validatorKey, join(home.paths.application, 'upgrade-info.json'));
    publishUpgradeInfo(home);
    expect(existsSync(home.paths.upgradeInfo)).to.equal(false);
  });
});
