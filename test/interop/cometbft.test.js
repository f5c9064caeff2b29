import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect } from 'chai';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { MsgUpdateValidators } from '../../runtime/codec/schemas/chain.ts';
import { PortcullisClient } from '../../runtime/kits/client/index.ts';
import { HOSTILE_MODULES } from '../../runtime/kits/security/index.ts';
import { readHealth } from '../node/support.js';
import { DirectSecp256k1HdWallet } from '../support/cosmjs.js';
import { fuzzAsync } from '../support/fuzz.js';
import { freePorts, portcullis, readMetrics, rpc, startCommand, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { Sender } from '../support/senders.js';
import { COMETBFT, COUNTER, Network, PATIENCE, run, succeed } from './validators/network.js';
import { faultyRelease, THIS_RELEASE } from './validators/releases.js';

/** Runs the node's two programs apart, as two services would. Gives the function that signals both. */
async function startApart({ home, log }) {
  const application = await startCommand('start', '--home', home);
  const engine = spawn(COMETBFT, ['start', '--home', home], { stdio: ['ignore', 'pipe', 'pipe'] });
  for (const output of [engine.stdout, engine.stderr]) output.on('data', (text) => log.push(String(text)));
  const closed = once(engine, 'close');
  return (signal) => (engine.kill(signal), closed.then(() => application.stop(signal)));
}

describe('four CometBFT validators', function () {
  this.timeout(400_000);
  const network = new Network();
  const { nodes } = network;
  let client, stopApart;

  const expectOneHash = () => network.expectOneHash();
  const add = async () => expect((await client.module('counter').execute('add')).ok).to.equal(true);
  const countOn = async (node) => (await PortcullisClient.connect(node.rpc)).module('counter').query('count');
  const statusOf = (node) => succeed(THIS_RELEASE, 'status', '--home', node.home);
  const untilHealthy = (node) =>
    until(async () => (await readHealth(node)).status === 200, 'health', PATIENCE);

  before(async () => {
    // With less block gas, the turn of a proposer that has been stopped is over sooner.
    await network.make({ flags: ['--block-gas', '3000000'] });
    nodes[0].start();
    const isStarting = async () =>
      (await readHealth(nodes[0])).problems.some(({ kind }) => kind === 'starting');
    await until(isStarting, 'a report that there is no block yet', PATIENCE);
    for (const node of nodes.slice(1, 3)) node.start();
    stopApart = await startApart(nodes[3]);
    await nodes[0].reach(2);
    client = await PortcullisClient.connect(nodes[0].rpc, {
      signer: await DirectSecp256k1HdWallet.fromMnemonic(network.accounts[0].mnemonic),
    });
  });
  after(async function () {
    await stopApart?.();
    await network.close(this.test.parent);
  });

  it('keep one app hash under honest and hostile modules', async () => {
    expect((await client.deploy({ name: 'counter', code: COUNTER })).ok).to.equal(true);
    const names = ['catching the end', 'recursion', 'repeat and split', 'Object.prototype', 'a spread copy'];
    for (const [index, name] of names.entries()) {
      const { code, expected } = HOSTILE_MODULES.find((module) => module.name === name);
      expect((await client.deploy({ name: `hostile-${index}`, code })).ok).to.equal(true);
      expect(expected).to.include(
        (await client.module(`hostile-${index}`).execute('run', undefined, { gasLimit: 1_000_000n })).error
          .code,
      );
    }
    await add();
    await expectOneHash();
  });

  it('answer whatever a stranger can make CometBFT pass on, and lose no connection', async () => {
    const [node] = nodes;
    const get = async (path) => (await fetch(node.rpc + path)).json();
    const { response } = (await get('/abci_query?path=0xff')).result;
    expect(response).to.include({ code: 2, log: 'the field path is not valid UTF-8' });
    for (const height of ['-1', '-9223372036854775808', '9223372036854775807']) {
      const { result } = await get(
        `/abci_query?path="/store/bank/key"&data=0x01&prove=true&height=${height}`,
      );
      expect(result.response, height).to.include({ codespace: 'sdk' });
    }
    const transaction = Buffer.from(new Sender(0).add(), 'base64');
    const paths = [
      SIMULATE_PATH,
      '/store/bank/key',
      '/portcullis.module.v1.Query/Call',
      '/\u{1f600}'.repeat(60),
    ];
    const urls = {
      path: (hex) => `/abci_query?path=0x${hex}&data=0x0a0178`,
      data: (hex) => `/abci_query?path="${SIMULATE_PATH}"&data=0x${hex}`,
      check: (hex) => `/check_tx?tx=0x${hex}`,
      broadcast: (hex) => `/broadcast_tx_sync?tx=0x${hex}`,
    };
    for (const [name, urlOf] of Object.entries(urls)) {
      async function ask(input) {
        const { result, error } = await get(urlOf(input.toString('hex')));
        expect((result?.response ?? result)?.codespace, error?.data).to.be.oneOf(['', 'sdk', 'portcullis']);
      }
      await fuzzAsync({ seeds: name === 'path' ? paths : [transaction], run: ask }, { runs: 150 });
    }
    const huge = await node.call('abci_query', { path: 'x'.repeat(4_000_000), data: 'ff'.repeat(1_000_000) });
    expect(huge.response.code).to.equal(6);
    await expectOneHash();
    expect(node.log.join()).not.to.match(/dropped an ABCI connection|survived a fault/);
  });

  it('go on when one is killed, and it catches up', async () => {
    await stopApart('SIGKILL');
    await add();
    nodes[3].start();
    await expectOneHash();
    await until(async () => (await countOn(nodes[3])) === 2, 'the state', PATIENCE);
  });

  it('stop one at its halt height, and say how it stands before and after', async () => {
    const node = nodes[3];
    await untilHealthy(node);
    const running = await statusOf(node);
    expect(running.node_info.network).to.equal('portcullis-test-1');
    expect(running.portcullis.health).to.deep.include({ healthy: true, warnings: [] });
    expect(running.portcullis.confinement).to.have.keys('landlock', 'seccomp', 'gaps');
    await node.stop();
    const height = (await nodes[0].height()) + 2;
    expect(await node.start(THIS_RELEASE, '--halt-height', String(height)).ended).to.equal(1);
    expect(node.log.at(-1)).to.equal(`error: halt per configuration height ${height} time 0`);
    expect((await statusOf(node)).portcullis).to.include({
      running: false,
      appliedHeight: String(height - 1),
    });
  });

  it('show that one with another price is unhealthy, and take it back after a rollback', async () => {
    const node = nodes[3];
    node.configure({ stallSeconds: 10 });
    await untilHealthy(node.start(faultyRelease()));
    const { height } = await client.send(network.accounts[1].address, '1stake');
    const kinds = async () =>
      (await readHealth(node)).problems
        .map(({ kind }) => kind)
        .sort()
        .join();
    await until(async () => (await kinds()) === 'disagrees,stalled', 'the disagreement', PATIENCE);
    const { status, problems } = await readHealth(node);
    expect([status, await node.call('health')]).to.deep.equal([503, {}]);
    expect(problems.find(({ kind }) => kind === 'disagrees').message).to.match(
      new RegExp(`^for block ${height} this node's hash of the codes, data and gas is`),
    );
    expect(await readMetrics(node)).to.include({ healthy: 0, disagrees: 1 });

    const words = ['rollback', '--home', node.home, '--cometbft', COMETBFT];
    expect((await run(THIS_RELEASE, ...words)).stderr).to.match(/is in use by process/);
    await node.stop();
    const { header } = await nodes[0].call('header', { height: String(height) });
    expect(await succeed(THIS_RELEASE, ...words)).to.include({
      height: String(height - 1n),
      appHash: header.app_hash,
    });
    await untilHealthy(node.start());
    await expectOneHash();
  });

  it('let a fifth node join by state sync', async () => {
    await nodes[0].reach(24);
    const fifth = (await network.join({ trustedHeight: 2 })).start();
    await until(async () => (await countOn(fifth)) === 2, 'the state', PATIENCE);
    await add();
    await expectOneHash();
    expect(Number((await fifth.call('status')).sync_info.earliest_block_height)).to.be.greaterThan(20);
  });

  it('take the fifth as a validator when the authority says so', async () => {
    const { validator_info: fifth } = await rpc(nodes[4].rpc, 'status');
    const updates = [{ publicKey: Buffer.from(fifth.pub_key.value, 'base64'), power: 10n }];
    const update = MsgUpdateValidators.pack({ authority: client.address, updates });
    expect((await client.submit([update])).ok).to.equal(true);
    const signers = async () => (await rpc(nodes[0].rpc, 'block')).block.last_commit.signatures;
    await until(
      async () => (await signers()).some((signature) => signature.validator_address === fifth.address),
      'its signature',
      PATIENCE,
    );
    await expectOneHash();
  });
});

describe('portcullis testnet', function () {
  this.timeout(300_000);
  const flags = async (validators) => [
    ...['testnet', '--home', scratchFolder(), '--validators', validators],
    ...['--first-port', String(await freePorts(10))],
  ];

  it('runs CometBFT beside each application, and stops them all on SIGTERM', async () => {
    const network = await startCommand(...(await flags('2')), '--cometbft', COMETBFT);
    const { rpc: url } = network.nodes[1];
    try {
      await until(async () => (await rpc(url, 'validators', { height: '2' })).total === '2', 'blocks', 120);
    } finally {
      expect(await network.stop('SIGTERM')).to.equal(0);
    }
    expect(await rpc(url, 'health').catch(({ cause }) => cause.code)).to.equal('ECONNREFUSED');
  });

  it('says that CometBFT is missing, and not that it runs', async () => {
    const { status, stdout, stderr } = await portcullis(
      ...(await flags('1')),
      '--cometbft',
      join(scratchFolder(), 'absent'),
    );
    expect([status, stdout]).to.deep.equal([1, '']);
    expect(stderr).to.match(/install CometBFT 0.38/);
  });
});
