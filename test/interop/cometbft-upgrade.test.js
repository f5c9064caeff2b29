// One chain goes from release 0.1.0 to this one, and on to a next one, while another chain trades tokens with it.
import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { MsgSoftwareUpgrade } from '../../runtime/codec/schemas/upgrade.ts';
import { PortcullisClient } from '../../runtime/kits/client/index.ts';
import { readHealth } from '../node/support.js';
import { startDev, until } from '../support/nodes.js';
import { linkNodes, UNORDERED, walletOf } from './confio.js';
import { Cosmovisor } from './validators/cosmovisor.js';
import { COMETBFT, COUNTER, Network, PATIENCE, succeed } from './validators/network.js';
import { ADDED_MESSAGE_GAS, firstRelease, nextRelease, THIS_RELEASE } from './validators/releases.js';

const PLAN = 'Dearer-Messages';
/** Long enough for the packets that are to be in flight to be sent first. */
const BLOCKS_OF_NOTICE = 8;

describe('four CometBFT validators that upgrade', function () {
  this.timeout(900_000);
  const network = new Network();
  const { nodes } = network;
  const supervisors = [];
  let first, next, counterparty, link, here, there, channels, migrationHeight, planHeight;

  const statusOf = async (node) => (await succeed(THIS_RELEASE, 'status', '--home', node.home)).portcullis;
  const voucherOf = (channel) =>
    `ibc/${createHash('sha256').update(`transfer/${channel}/stake`).digest('hex').toUpperCase()}`;
  const send = async (from, to, channel, amount, options) =>
    expect(
      (await from.transfer({ channel, receiver: to.address, amount, timeoutSeconds: 3600n, ...options })).ok,
    ).to.equal(true);
  const holdings = () =>
    Promise.all([
      here.balance(here.address),
      here.balance(here.address, voucherOf(channels.here)),
      there.balance(there.address, voucherOf(channels.there)),
    ]);

  /** Leaves a packet that awaits its ack, one in each direction that awaits receipt, and one that will time out. */
  async function putInFlight() {
    const before = await holdings();
    await send(here, there, channels.here, '1stake');
    await link.relayPackets('A', await link.getPendingPackets('A'));
    await send(here, there, channels.here, '20stake');
    await send(here, there, channels.here, '4000stake', { timeoutSeconds: 10n });
    await send(there, here, channels.there, '300stake');
    return before;
  }

  async function expectSettled(before) {
    const pending = async (end, channel) =>
      (await end.client.query.ibc.channel.packetCommitments('transfer', channel)).commitments.length;
    const inFlight = () =>
      Promise.all([pending(link.endA, channels.here), pending(link.endB, channels.there)]);
    expect(await inFlight()).to.deep.equal([3, 1]);
    await until(
      async () => (await link.checkAndRelayPacketsAndAcks({}), (await inFlight()).join() === '0,0'),
      'every packet to settle',
      PATIENCE,
    );
    expect((await holdings()).map((amount, index) => amount - before[index])).to.deep.equal([
      -21n,
      300n,
      21n,
    ]);
  }

  /** Stops every node, and brings any that is behind level with the furthest. Two of four can make no new block. */
  async function stopLevel() {
    await Promise.all(nodes.map((node) => node.stop()));
    for (;;) {
      const heights = (await Promise.all(nodes.map(statusOf))).map(({ appliedHeight }) =>
        Number(appliedHeight),
      );
      const [least, most] = [Math.min(...heights), Math.max(...heights)];
      if (least === most) return most;
      const pair = [least, most].map((height) => nodes[heights.indexOf(height)].start(first));
      await Promise.all(pair.map((node) => node.reach(most)));
      await Promise.all(pair.map((node) => node.stop()));
    }
  }

  /** Runs the node under the stand-in, which then takes the place of its `stop`. */
  function supervise(node, ...flags) {
    const supervisor = new Cosmovisor(node.home, { genesis: THIS_RELEASE, [PLAN]: next });
    node.ended = supervisor.run(
      ['start', '--home', node.home, '--cometbft', COMETBFT, '--no-explorer', ...flags],
      node.log,
    );
    node.stop = () => (supervisor.stop(), node.ended);
    return supervisor;
  }

  before(async () => {
    [first, next] = [firstRelease(), nextRelease(PLAN)];
    await network.make({
      release: first,
      editGenesis: ({ consensus_params }) => (consensus_params.block.max_bytes = '5000000'),
    });
    counterparty = await startDev({ chainId: 'other-1', blockTime: 500 });
    await Promise.all(nodes.map((node) => node.start(first).reach(2)));
    const ends = [{ rpc: nodes[0].rpc, accounts: network.accounts }, counterparty];
    [here, there] = await Promise.all(
      ends.map(async (end) => PortcullisClient.connect(end.rpc, { signer: await walletOf(end, 0) })),
    );
    link = await linkNodes(...ends, { blockTime: 500, pollInterval: 200 });
    const { src, dest } = await link.createChannel('A', 'transfer', 'transfer', UNORDERED, 'ics20-1');
    channels = { here: src.channelId, there: dest.channelId };
    await here.deploy({ name: 'counter', code: COUNTER });
    await here.module('counter').execute('add');
  });
  after(async function () {
    await Promise.all([network.close(this.test.parent), counterparty?.stop()]);
  });

  it('go from release 0.1.0 to this one, with their chain id, their history and their packets', async () => {
    const before = await putInFlight();
    const early = await nodes[0].call('block', { height: '2' });
    migrationHeight = (await stopLevel()) + 1;

    expect(await nodes[0].start().ended).to.equal(1);
    expect(nodes[0].log.at(-1)).to.match(/has format 1.*every node must be given the same migration height/);
    const flags = ['--migration-height', String(migrationHeight)];
    supervisors.push(...nodes.slice(0, 3).map((node) => supervise(node, ...flags)));
    nodes[3].start(THIS_RELEASE, ...flags);
    await Promise.all(nodes.map((node) => node.reach(migrationHeight + 1)));

    expect(await nodes[0].call('block', { height: '2' })).to.deep.equal(early);
    expect((await nodes[0].call('consensus_params')).consensus_params).to.deep.include({
      block: { max_bytes: '5000000', max_gas: '150000000' },
      version: { app: '2' },
    });
    await expectSettled(before);
    await here.module('counter').execute('add');
    expect(await here.module('counter').query('count')).to.equal(2);
    await network.expectOneHash();
    // That release wrote no timeouts, and its blocks have 150,000,000 gas.
    expect((await readHealth(nodes[0])).warnings.join()).to.include('timeout_propose = "52500ms"');
  });

  it("stop at a plan's height and go on under the next build, by cosmovisor's rules or by hand", async () => {
    const gasOfSending = async () =>
      (await here.send(here.address, '1stake', { gasLimit: 100_000n })).gasUsed;
    const gasBefore = await gasOfSending();
    const before = await putInFlight();
    planHeight = (await nodes[0].height()) + BLOCKS_OF_NOTICE;
    const plan = { name: PLAN, height: BigInt(planHeight), info: 'a "dearer" message' };
    expect((await here.submit([MsgSoftwareUpgrade.pack({ authority: here.address, plan })])).ok).to.equal(
      true,
    );

    const byHand = nodes[3];
    expect(await byHand.ended).to.equal(1);
    expect(byHand.log.at(-1)).to.equal(
      `error: UPGRADE "${PLAN}" NEEDED at height: ${planHeight}: ${plan.info}`,
    );
    const awaited = { ...plan, height: planHeight };
    expect((await statusOf(byHand)).awaitedUpgrade).to.deep.equal(awaited);
    byHand.start(next);
    await Promise.all(nodes.map((node) => node.reach(planHeight + 1)));

    for (const { upgrades } of supervisors)
      expect(upgrades).to.deep.equal([{ ...awaited, reported: String(planHeight) }]);
    await expectSettled(before);
    expect((await gasOfSending()) - gasBefore).to.equal(ADDED_MESSAGE_GAS);
    await network.expectOneHash();
  });

  it('are joined by a node that has only the latest build, through state sync', async () => {
    await nodes[0].reach(Math.ceil(planHeight / 20) * 20 + 4);
    const node = (await network.join({ release: next, trustedHeight: planHeight })).start(next);
    await until(async () => (await readHealth(node)).healthy, 'the new node', PATIENCE);
    await network.expectOneHash();
    expect(Number((await node.call('status')).sync_info.earliest_block_height)).to.be.above(planHeight);
    await node.stop();
  });

  it('are joined by a node that replays every block, each under its own release', async () => {
    const node = await network.join({ release: first });
    // That release cannot stop at a height. It runs one block too many, and can then follow no further.
    await node.start(first).reach(migrationHeight);
    await node.stop();
    const { height } = await succeed(THIS_RELEASE, 'rollback', '--home', node.home, '--cometbft', COMETBFT);
    expect(height).to.equal(String(migrationHeight - 1));
    supervise(node, '--migration-height', String(migrationHeight));
    await network.expectOneHash([node]);
    expect((await node.call('status')).sync_info.earliest_block_height).to.equal('1');
  });
});
