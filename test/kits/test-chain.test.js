import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { connect, standIn, testAccount, TestChain } from 'portcullis/testing';
import { headerHash } from '../../runtime/clients/tendermint/hashing.ts';
import { queries } from '../../runtime/codec/queries.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { decodeValue } from '../../runtime/codec/values.ts';
import { expectRejection } from '../support/errors.js';
import { warningsOf } from '../support/warnings.js';

const SECOND = 1_000_000_000n;
const COUNTER = `
  import { defineModule } from 'portcullis/sdk';
  export default defineModule({
    init(ctx) { ctx.ports.bind('counter'); },
    execute: {
      add(ctx) {
        ctx.ports.get('counter');
        ctx.store.set('count', (ctx.store.get('count') ?? 0) + 1);
        return ctx.store.get('count');
      },
    },
    query: { count: (ctx) => ctx.store.get('count') },
    ibc: { version: 'counter-1' },
  });`;

const opened = [];
const keep = async (pending) => opened[opened.push(await pending) - 1];
const create = (options) => keep(TestChain.create(options));
const closeAll = () => Promise.all(opened.splice(0).map((chain) => chain.close()));

const send = (from, to, amount, denom = 'stake') => ({
  typeUrl: '/cosmos.bank.v1beta1.MsgSend',
  value: { fromAddress: from.address, toAddress: to.address, amount: [{ denom, amount }] },
});

describe('a test chain', () => {
  afterEach(closeAll);

  it("refuses a packet's memo that is given as the transaction's", async () => {
    const chain = await create();
    const terms = { receiver: 'someone', amount: '5stake', memo: '{ "portcullis": { "module": "shop" } }' };
    await expectRejection(
      chain.transfer({ ...terms, channel: 'channel-0' }),
      'INVALID_ARGUMENT',
      /packetMemo/,
    );
    await expectRejection(chain.unwind(terms), 'INVALID_ARGUMENT', /packetMemo/);
    for (const meant of [{ memo: '{"invoice": 7}' }, { packetMemo: '' }]) {
      const { error } = await chain.transfer({ ...terms, ...meant, channel: 'channel-0' });
      expect(error.message).to.include('channel-0');
    }
  });

  it('warns once of each option that it passes over, and goes on', async () => {
    const chain = await create();
    const warnings = await warningsOf(async () => {
      const counter = await chain.deploy({
        name: 'counter',
        source: COUNTER,
        adnim: null,
        gasLimit: undefined,
      });
      for (const count of [1, 2])
        expect((await counter.execute('add', null, { sender: chain.accounts[1], memo: '' })).value).to.equal(
          count,
        );
    });
    expect(warnings).to.have.length(2);
    expect(warnings[0]).to.match(/deploy has no option "adnim".* admin/);
    expect(warnings[1]).to.match(/execute has no option "sender".* signer/);
  });

  it('warns of a misspelt option of a chain, a link or a stand-in', async () => {
    const warnings = await warningsOf(async () => {
      const [a, b] = [await create({ chainID: 'a-1' }), await create({ chainId: 'b-1' })];
      const link = await connect(a, b, { delay: 1n });
      await link.openChannel({ portA: 'transfer', portB: 'transfer', ordered: true });
      await standIn(a, { port: 'transfer', version: 'ics20-1', counterparty: 'other' });
    });
    expect(warnings.map((line) => /(\S+) has no option "(\w+)"/.exec(line).slice(1).join(' '))).to.eql([
      'TestChain.create chainID',
      'connect delay',
      'openChannel ordered',
      'standIn counterparty',
    ]);
  });

  it('names `args` among what a timer or a deployment can have', async () => {
    const source = `export default { execute: { misspell: (ctx, call) => ctx[call]({ arg: 1 }) } };`;
    const module = await (await create()).deploy({ name: 'careless', source });
    for (const call of ['schedule', 'deploy'])
      expect((await module.execute('misspell', call)).error.message).to.match(
        /cannot have "arg", only .*args/,
      );
  });

  it('starts the same every time, and makes one block for each transaction', async () => {
    const [chain, other] = [await create({ chainId: 'a-1' }), await create({ chainId: 'a-1' })];
    expect(chain.appHash).to.eql(other.appHash);
    const [from, to] = chain.accounts;
    const result = await chain.submit([send(from, to, '7')], { fee: '2stake', memo: 'hi' });
    expect(result).to.deep.include({ ok: true, value: [{}], error: undefined, height: 2n });
    expect(result.gasUsed).to.be.a('bigint');
    expect(result.events.filter(({ type }) => type === 'transfer')).to.eql([
      {
        type: 'transfer',
        attributes: [
          { key: 'recipient', value: to.address },
          { key: 'sender', value: from.address },
          { key: 'amount', value: '7stake' },
        ],
      },
    ]);
    expect(chain.events).to.eql(result.events.map((event) => ({ ...event, height: 2n })));
    expect(other.balance(from.address) - chain.balance(from.address)).to.equal(9n);
    expect(chain.appHash).to.not.eql(other.appHash);
  });

  it('gives a failed transaction as a result, with a named code and no events', async () => {
    const chain = await create({ balances: '5stake' });
    const [from, to] = chain.accounts;
    const result = await chain.submit([send(from, to, '6')], { fee: '1stake' });
    expect(result).to.deep.include({ ok: false, value: undefined, events: [] });
    expect(result.error).to.eql({
      code: 'INSUFFICIENT_FUNDS',
      message: 'insufficient funds: the balance 4stake is less than 6stake',
    });
    expect((await chain.submit([send(from, to, '1')], { gasLimit: 1n })).error.code).to.equal('OUT_OF_GAS');
  });

  it('signs as the first account unless told otherwise', async () => {
    const chain = await create();
    const [first, second] = chain.accounts;
    expect((await chain.submit([send(second, first, '1')])).error.code).to.equal('INVALID_PUBLIC_KEY');
    expect(
      (await chain.submit([send(second, first, '1'), send(first, second, '1')], { signer: [second, first] }))
        .ok,
    ).to.equal(true);
  });

  it('refuses a message that it cannot encode as it was meant', async () => {
    const chain = await create();
    const { typeUrl, value } = send(chain.accounts[0], chain.accounts[1], '1');
    await expectRejection(
      chain.submit([{ typeUrl, value: { ...value, amuont: [1] } }]),
      'INVALID_ARGUMENT',
      /no field "amuont"/,
    );
    await expectRejection(chain.submit([{ typeUrl: '/no.Such', value }]), 'UNKNOWN_REQUEST');
    await expectRejection(
      chain.submit([{ typeUrl, value }], { signer: value.fromAddress }),
      'INVALID_ARGUMENT',
      /not its address/,
    );
    expect(chain.height).to.equal(1n);
  });

  it('takes its time, prefix and extra accounts from its options', async () => {
    const rich = testAccount('rich', 'port');
    const accounts = [{ address: rich.address, balances: [{ denom: 'gold', amount: 2n ** 200n + 1n }] }];
    const chain = await create({ time: new Date(5000), genesis: { addressPrefix: 'port', accounts } });
    expect(chain.time).to.equal(5n * SECOND);
    await chain.submit([send(rich, chain.accounts[0], '1', 'gold')], { signer: rich });
    await chain.advanceTime(60n * SECOND);
    expect([chain.time, chain.height, chain.balance(rich.address, 'gold')]).to.eql([
      66n * SECOND,
      3n,
      2n ** 200n,
    ]);
    await expectRejection(TestChain.create({ time: new Date('never') }), 'INVALID_ARGUMENT');
  });

  it('changes its validators two blocks after it is told to', async () => {
    const chain = await create({ validators: [3, 2] });
    await chain.setValidators([0, 2, 7]);
    for (let block = 0; block < 2; block++) await chain.nextBlock();
    expect(
      [3n, 4n].map((height) => chain.validators(height).validators.map(({ votingPower }) => votingPower)),
    ).to.eql([
      [3n, 2n],
      [7n, 2n],
    ]);
    expect(chain.signedHeader(4n).commit.signatures.map(({ signature }) => signature.length)).to.eql([
      64, 64,
    ]);
  });

  it('forks into a twin that shares its past and not its future', async () => {
    const chain = await create();
    const [from, to] = chain.accounts;
    await chain.submit([send(from, to, '1')]);
    const twin = await keep(chain.fork());
    await chain.submit([send(from, to, '2')]);
    await twin.submit([send(from, to, '3')]);
    const hashes = (height) =>
      [chain, twin].map((each) => Buffer.from(headerHash(each.signedHeader(height).header)).toString('hex'));
    expect([2n, 3n].map((height) => new Set(hashes(height)).size)).to.eql([1, 2]);
  });

  it('restarts, with a directory or without, and goes on as if it had not', async () => {
    const directory = mkdtempSync(join(tmpdir(), 'portcullis-'));
    try {
      const [chain, temporary, steady] = [await create({ directory }), await create(), await create()];
      for (const each of [chain, temporary, steady]) {
        const counter = await each.deploy({ name: 'counter', source: COUNTER });
        await counter.execute('add');
        if (each !== steady) await each.restart();
        expect((await counter.execute('add')).value).to.equal(2);
      }
      expect([chain.appHash, temporary.appHash]).to.eql([steady.appHash, steady.appHash]);
      await closeAll();
      await expectRejection(chain.nextBlock(), 'INVALID_REQUEST', /closed/);
      await expectRejection(TestChain.create({ directory }), 'ALREADY_EXISTS');
    } finally {
      rmSync(directory, { recursive: true });
    }
  });
});

describe('an exported chain', () => {
  let chain, exported;
  before(async () => {
    chain = await create({ chainId: 'old-1', validators: [4, 5] });
    await (await chain.deploy({ name: 'counter', source: COUNTER })).execute('add');
    await chain.submit([send(chain.accounts[0], testAccount('newcomer'), '9')]);
    exported = chain.exportGenesis();
    exported.genesis = JSON.parse(JSON.stringify(exported.genesis));
  });
  after(closeAll);

  it('goes on with its code, data, capabilities, accounts and validators', async () => {
    const heir = await create(exported);
    const holdings = (each) => each.queryService(queries.capability.Holdings, {}).holdings;
    expect(holdings(heir)).to.eql(holdings(chain));
    expect(holdings(heir).map(({ module }) => module)).to.include.members(['counter', 'transfer']);
    const { exported: again, ...spelt } = heir.exportGenesis().genesis;
    expect({ ...spelt, exported: again.stores }).to.eql({
      ...exported.genesis,
      exported: exported.genesis.exported.stores,
    });

    const call = { sender: heir.accounts[0].address, module: 'counter', method: 'add' };
    expect((await heir.submit([MsgExecute.pack(call)])).ok).to.equal(true);
    const { result } = heir.queryService(queries.module.Call, { module: 'counter', method: 'count' });
    expect([decodeValue(result), heir.balance(testAccount('newcomer').address), heir.height]).to.eql([
      2,
      9n,
      chain.height + 2n,
    ]);
  });

  it('may start again from height 1 only under a later revision', async () => {
    expect((await create({ ...exported, chainId: 'old-2', initialHeight: 1n })).height).to.equal(1n);
    await expectRejection(
      TestChain.create({ ...exported, initialHeight: 1n }),
      'INVALID_ARGUMENT',
      /initial height must be above 4/,
    );
  });

  it('never goes back to a height at which a packet had not timed out, under any chain id', async () => {
    for (const [chainId, initialHeight, message] of [
      ['new-1', 4n, /initial height must be above 4, or the chain id must end in a revision above 1/],
      ['new', 1000n, /^genesis.exported: the chain id must end in a revision above 1, such as "-2"/],
    ]) {
      const refused = TestChain.create({ ...exported, chainId, initialHeight });
      await expectRejection(refused, 'INVALID_ARGUMENT', message);
    }
    expect((await create({ ...exported, chainId: 'new-1', initialHeight: 5n })).height).to.equal(5n);
  });

  it('is refused if its clock goes back, or a part is missing or at odds with it', async () => {
    const { genesis } = exported;
    const withExported = (change) => ({
      genesis: { ...genesis, exported: { ...genesis.exported, ...change } },
    });
    const { stores } = genesis.exported;
    for (const [change, message] of [
      [{ time: chain.time - 1n }, /time must not be before/],
      [{ genesis: { ...genesis, modules: {} } }, /already has its modules/],
      [withExported({ addressPrefix: 'osmo' }), /cannot change/],
      [withExported({ stores: { ibc: stores.ibc } }), /stores must be exactly/],
      [withExported({ stores: { ...stores, params: [[btoa('chain/params'), 'AQ==']] } }), /given twice/],
    ]) {
      await expectRejection(TestChain.create({ ...exported, ...change }), 'INVALID_ARGUMENT', message);
    }
  });
});
