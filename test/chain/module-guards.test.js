// What a module or its admin may not do with flows, timers, tokens and accounts, each tried once.
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { QueryCallRequest, QueryCallResponse } from '../../runtime/codec/schemas/module.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { expectRejection } from '../support/errors.js';
import { expectRefusal, moduleSource, valueOf } from '../support/modules.js';

const source = moduleSource(
  `execute: {
    attempt: (ctx, [name, args]) => attempt(() => ATTEMPTS[name](ctx, args)),
    purse: (ctx) => ctx.accounts.get('purse').address,
    ask: (ctx, requests) => ctx.accounts.get().submit([{ typeUrl: SAFE, value: { signer: ctx.self.address, requests } }])[0].fields,
    book(ctx, count) { while (count-- > 0) ctx.schedule({ at: ctx.block.time + HOUR, method: 'purse' }); },
    lendMint: (ctx, to) => ctx.call(to, 'keep', ctx.bank.issue('coin')),
    lendOnce(ctx, [how, rights]) {
      const lent = how === 'submitAfter' ? ctx.accounts.get() : ctx.bank.account();
      const outcome = ctx.call('b', 'attempt', [how, lent.attenuate({ rights }).handle]);
      return [outcome, ctx.bank.balance('stake')];
    },
    lendLater: (ctx) => ctx.after('b', 'spend', ctx.bank.account().attenuate({ rights: ['send'] }).handle),
    spend: (ctx, handle) => handle.send(ctx.self.address, STAKE),
    keep: (ctx, handle) => ctx.caps.claim('kept', handle),
  },
  query: { zeros: (ctx, count) => new Uint8Array(count) },
  flows: {
    *nap(flow) { yield* flow.sleep(HOUR); },
    *stall(flow) {
      yield* flow.sleep(1n);
      yield* flow.step(() => { throw new Error('broken'); });
    },
  }`,
  `const HOUR = 3_600_000_000_000n;
  const SAFE = '/ibc.applications.interchain_accounts.host.v1.MsgModuleQuerySafe';
  const STAKE = { denom: 'stake', amount: 1n };
  const mint = (handle, to) => handle.mint(to, { denom: handle.denom, amount: 1n });
  const ATTEMPTS = {
    after: (ctx, handle) => ctx.after('b', 'spend', handle),
    afterAttenuating: (ctx, handle) => ctx.after('b', 'spend', handle.attenuate({}).handle),
    submitAfter: (ctx, account) => account.submitAfter([
      { typeUrl: '/cosmos.bank.v1beta1.MsgSend', value: { fromAddress: account.address, toAddress: ctx.self.address, amount: [STAKE] } },
    ]),
    startWithHandle: (ctx) => ctx.call('b', 'nap', [ctx.bank.account()]),
    startWithBytes: (ctx, count) => ctx.call('b', 'nap', new Uint8Array(count)),
    answerWithHandle: (ctx) => ctx.answer('b', 'key', [ctx.bank.account()]),
    scheduleHandle: (ctx) => ctx.schedule({ at: 0n, method: 'keep', args: [ctx.bank.account()] }),
    encodeHandle: (ctx) => ctx.codec.encodeValue([ctx.bank.account()]),
    decodeHandle: (ctx) => (ctx.bank.account(), ctx.codec.decodeValue(hex.decode('d64800050000'))),
    space: (ctx, space) => ctx.accounts.get({ space, key: Uint8Array.of(1) }),
    describe: (ctx, rights) => ctx.bank.issue('coin').attenuate({ rights }).handle.setMetadata({ name: 'Coin', symbol: 'COIN' }),
    mint: (ctx, module) => mint(ctx.bank.issue('coin'), ctx.addressOf(module)),
    mintBorrowed: (ctx) => mint(ctx.caps.get('kept'), ctx.self.address),
  };`,
);

describe('the host', () => {
  let chain, codeHash, a, b, alice, bob, start;
  before(async () => {
    chain = await TestChain.create({ engine: 'jit' });
    [alice, bob] = chain.accounts;
    codeHash = await chain.storeCode({ source });
    [a, b] = [
      await chain.deploy({ name: 'a', codeHash, funds: '10stake' }),
      await chain.deploy({ name: 'b', codeHash }),
    ];
    start = chain.snapshot();
  });
  afterEach(() => start.restore());
  after(() => chain.close());

  const attempt = (name, args, module = a) => valueOf(module.execute('attempt', [name, args]));

  for (const name of [
    'startWithHandle',
    'answerWithHandle',
    'scheduleHandle',
    'encodeHandle',
    'decodeHandle',
  ])
    it(`lets no handle into what outlasts a call: ${name}`, async () => {
      expect(await attempt(name)).to.equal('BAD_HANDLE');
    });

  for (const [how, rights] of [
    ['after', ['send', 'pass']],
    ['afterAttenuating', ['send']],
    ['submitAfter', ['submit']],
  ])
    it(`lets a borrower act once its lender has looked and returned only with "keep": ${how}`, async () => {
      expect(await valueOf(a.execute('lendOnce', [how, rights]))).to.eql(['NOT_PERMITTED', 10n]);
      expect(await valueOf(a.execute('lendOnce', [how, [...rights, 'keep']]))).to.eql(['ok', 10n]);
      expect(chain.balance(a.address)).to.equal(9n);
    });

  it('lets a module queue a handle from which it has itself taken "keep"', async () => {
    await valueOf(a.execute('lendLater'));
    expect(chain.balance(b.address)).to.equal(1n);
  });

  it("bounds a flow's argument", async () => {
    // Three bytes say how long it is.
    expect(await attempt('startWithBytes', 65_533)).to.equal('ok');
    expect(await attempt('startWithBytes', 65_534)).to.equal('LIMIT');
  });

  it("lets no admin cancel a flow during the authority's pause", async () => {
    const id = await valueOf(a.execute('nap'));
    await valueOf(a.pause({ signer: chain.authority }));
    await expectRefusal(a.cancelFlow(id, { force: true }), 'UNAUTHORIZED', /the authority has paused/);
  });

  it('lets no stranger retry a flow', async () => {
    const id = await valueOf(a.execute('stall'));
    await chain.nextBlock();
    await expectRefusal(a.retryFlow(id, { signer: bob }), 'UNAUTHORIZED');
    await expectRefusal(a.retryFlow(id), 'MODULE_ERROR', /broken/);
  });

  it('keeps an address space to the one module that is granted it', async () => {
    const grant = (space) =>
      chain.deploy({ name: 'c', codeHash, grants: { addressSpaces: [space] }, signer: chain.authority });
    await expectRejection(grant('portcullis'), 'NOT_PERMITTED', /every module's own address/);
    await expectRejection(grant('gmp-accounts'), 'ALREADY_EXISTS', /granted to ibc\/gmp/);
    expect(await attempt('space', 'vault', await grant('vault'))).to.equal('ok');
    for (const space of ['vault', 'vacant']) expect(await attempt('space', space)).to.equal('NOT_PERMITTED');
  });

  it("sets a token's metadata only with that right", async () => {
    expect(await attempt('describe', ['mint'])).to.equal('NOT_PERMITTED');
    expect(await attempt('describe', ['metadata'])).to.equal('ok');
  });

  it('mints nothing to a shipped module', async () => {
    expect([await attempt('mint', 'b'), await attempt('mint', 'transfer')]).to.eql(['ok', 'INVALID_ADDRESS']);
  });

  it("sends a removed module's funds to none of its own accounts", async () => {
    const recipient = await valueOf(a.execute('purse'));
    await expectRefusal(a.remove({ recipient }), 'INVALID_ADDRESS', /own accounts/);
  });

  it('ends the mint and the timers of a removed module that is not yet cleared', async () => {
    await valueOf(a.execute('lendMint', 'b'));
    expect(await attempt('mintBorrowed', null, b)).to.equal('ok');
    await valueOf(a.execute('book', 201));
    expect(await valueOf(a.remove({ recipient: alice.address }))).to.eql({ cleared: false });
    expect(await attempt('mintBorrowed', null, b)).to.equal('REVOKED');
    await chain.advanceTime(3_600_000_000_000n);
    expect(chain.scheduledResults).to.eql([]);
  });

  it('tells a safe query nothing of the gas, and bounds its answers', async () => {
    const zeros = (count) => ({
      path: '/portcullis.module.v1.Query/Call',
      data: QueryCallRequest.encode({ module: 'b', method: 'zeros', args: encodeValue(count) }),
    });
    const { responses } = await valueOf(a.execute('ask', [zeros(70_000)]));
    expect(QueryCallResponse.decode(responses[0]).gasUsed).to.equal(0n);
    await expectRefusal(a.execute('ask', [zeros(70_000), zeros(70_000)]), 'LIMIT', /list of answers/);
  });
});
