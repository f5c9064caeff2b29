// What a release stored opens, whole, in every later one. store-chain.js tells what happened on these chains.
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '@noble/hashes/sha2.js';
import { expect } from 'chai';
import { SANDBOX_LIMITS } from '../../runtime/sandbox/limits.ts';
import { expectRejection } from '../support/errors.js';
import { logged, portcullis, rpc, runCommand, startDev } from '../support/nodes.js';
import { ARCHIVES, CHAIN_ID, clientOf, listArchives, PASSWORD, unpack, VALUE } from './archives.js';

/** The hash of transfer/channel-0/stake, and ICS-20's escrow account for that channel. */
const VOUCHER = 'ibc/C053D637CCA2A2BA030E2C5EE1B28A16F71CCB0E45E8BE52766DC1B241B77878';
const ESCROW = 'cosmos1a53udazy8ayufvy0s434pfwjcedzqv34kvz9tw';

const start = (home) => startDev({ home, chainId: CHAIN_ID });

async function readStore(node, store, key, height = '0') {
  const data = Buffer.from(key).toString('hex');
  const { response } = await rpc(node.rpc, 'abci_query', {
    path: `/store/${store}/key`,
    data,
    height,
    prove: true,
  });
  return Buffer.from(response.value ?? '', 'base64');
}

async function expectState(node, { mnemonic, address }) {
  const client = await clientOf(node, mnemonic);
  const [ping, keeper] = [client.module('ping'), client.module('keeper')];
  expect([await client.balance(address, VOUCHER), await client.balance(ESCROW)]).to.eql([5n, 70n]);
  expect(await keeper.query('value')).to.eql(VALUE);
  expect(await ping.query('last')).to.equal('from afar');
  expect(await ping.query('outcome', { channel: 'channel-1', sequence: 1n })).to.equal('pong');
  expect(
    await readStore(node, 'ibc', 'commitments/ports/ping/channels/channel-1/sequences/2'),
  ).to.have.length(32);

  const digest = sha256(new TextEncoder().encode('baa'));
  expect((await keeper.execute('work', 'baa')).value).to.eql(['baa', `["aa",${Math.SQRT2}]`, digest]);
  const pay = (module, amount) =>
    client.module(module).execute('pay', { from: 'treasury', to: address, denom: 'stake', amount });
  await expectRejection(pay('dismissed', 1n), 'REVOKED');
  await expectRejection(pay('payroll', 41n), 'NOT_PERMITTED');
  expect((await pay('payroll', 39n)).ok).to.equal(true);
  expect(await client.module('payroll').query('left', { from: 'treasury' })).to.equal(1n);
  const { schema } = (await client.module('payroll').methods()).find(({ name }) => name === 'pay');
  expect(schema.fields.map(({ name }) => name)).to.eql(['from', 'to', 'denom', 'amount']);
}

/** These modules are an ordinary account's, from when there was one engine. */
async function expectFirstEngine(node, { mnemonic, priceVersion }) {
  if (priceVersion > 1) return;
  const client = await clientOf(node, mnemonic);
  for (const name of ['keeper', 'payroll', 'transfer'])
    expect((await client.module(name).info()).engine).to.equal('jit');
}

async function expectWithdrawal(node) {
  const authority = await clientOf(node, node.accounts[0].mnemonic);
  const [keeper, payroll] = [authority.module('keeper'), authority.module('payroll')];
  for (const module of [keeper, payroll]) await authority.withdrawCode((await module.info()).codeHash);
  for (const name of ['keeper', 'payroll', 'dismissed'])
    expect((await authority.module(name).info()).engine).to.equal('interpreter');
  expect(await keeper.query('value')).to.eql(VALUE);
}

async function expectBlocks(node, { early, late }) {
  const { block, block_id: id } = await rpc(node.rpc, 'block', { height: late.height });
  expect([id.hash, block.header.app_hash]).to.eql([late.hash, late.appHash]);
  const { txs } = await rpc(node.rpc, 'tx_search', { query: `module-kept._module='keeper'` });
  expect([txs.length, txs[0].hash, txs[0].height]).to.eql([2, early.hash, early.height]);
  expect(`${await readStore(node, 'moduledata', 'keeper/value', early.height)}`).to.include(
    'an earlier value',
  );
}

const archives = listArchives().map((name) => ({ name, ...unpack(name) }));

for (const { name, folder, facts } of archives) {
  describe(`what ${name} stored`, () => {
    let node;
    afterEach(() => node?.stop());

    it('opens as a home, with its blocks, past state, modules, handles and key', async () => {
      node = await start(join(folder, 'home'));
      await expectBlocks(node, facts);
      await expectState(node, facts);
      await expectFirstEngine(node, facts);
      await expectWithdrawal(node);
      const signing = ['--node', node.rpc, '--keys', join(folder, 'keys'), '--from', 'owner'];
      const { status, stderr } = await runCommand(['execute', 'keeper', 'keep', '1', ...signing], {
        env: { PORTCULLIS_PASSWORD: PASSWORD },
      });
      expect(status, stderr).to.equal(0);
    });

    it('opens as an export', async () => {
      const home = join(folder, 'imported');
      const { status, stderr } = await portcullis(
        'init',
        '--home',
        home,
        '--genesis',
        join(folder, 'export.json'),
      );
      expect(status, stderr).to.equal(0);
      const key = 'config/priv_validator_key.json';
      copyFileSync(join(folder, 'home', key), join(home, key));
      node = await start(home);
      await expectState(node, facts);
      await expectFirstEngine(node, facts);
    });
  });
}

describe("release 0.1.0's archive", () => {
  it('is the one that the release itself made', () => {
    // git show 8dfe253:test/compatibility/archives/0.1.0.tar.gz | sha256sum
    const hash = Buffer.from(sha256(readFileSync(join(ARCHIVES, '0.1.0.tar.gz')))).toString('hex');
    expect(hash).to.equal('0514f226ae3f73358b964a3ac8b402ea782bd95754d32390b489bc6c78c9a6dc');
  });
});

describe('the price version', () => {
  it('is raised by any change to gas or results', async () => {
    const current = archives.findLast(({ facts }) => facts.priceVersion === SANDBOX_LIMITS.priceVersion);
    expect(current, 'run npm run store-chain for this version').not.to.equal(undefined);
    const home = join(unpack(current.name).folder, 'home');
    // The engine then runs every block again, and stops at the first whose outcome differs.
    rmSync(join(home, 'data/application'), { recursive: true });
    const node = await start(home);
    try {
      expect(Number(logged(node, 'replaying blocks')[0].from)).to.equal(1);
      await expectBlocks(node, current.facts);
    } finally {
      await node.stop();
    }
  });
});
