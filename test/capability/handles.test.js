import { expect } from 'chai';
import { queries } from '../../runtime/codec/queries.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { encodeValue, HandleReference } from '../../runtime/codec/values.ts';
import { chainFactory, deployInline, expectRefusal, valueOf } from '../support/modules.js';

describe('handles', () => {
  const createChain = chainFactory();
  let chain;
  beforeEach(async () => (chain = await createChain()));

  /** Runs one function body in a new module, and gives the transaction's result. */
  let count = 0;
  async function run(body, options) {
    const module = await deployInline(chain, `script${count++}`, `execute: { run(ctx) { ${body} } }`);
    return module.execute('run', undefined, options);
  }

  it('travel at any depth of an argument and of a result', async () => {
    await deployInline(chain, 'echo', `execute: { wrap: (ctx, args) => ({ out: [[args.deep[0].er]] }) }`);
    const body = `const made = ctx.caps.create('mine');
      return ctx.caps.authenticate('mine', ctx.call('echo', 'wrap', { deep: [{ er: made }] }).out[0][0]);`;
    expect(await valueOf(run(body))).to.equal(true);
  });

  it('cannot be stored, emitted, written as JSON or returned to a transaction', async () => {
    const made = `const made = ctx.caps.create('mine');`;
    await expectRefusal(run(`${made} ctx.store.set('key', [made]);`), 'BAD_HANDLE', /claim/);
    await expectRefusal(run(`${made} JSON.stringify({ made });`), 'BAD_HANDLE');
    await expectRefusal(run(`${made} ctx.emit('leak', { made });`), 'INVALID_ARGUMENT');
    await expectRefusal(run(`${made} return { made };`), 'BAD_HANDLE');
  });

  it('cannot come from a transaction', async () => {
    await deployInline(chain, 'taker', `execute: { take: (ctx, handle) => ctx.caps.claim('got', handle) }`);
    const value = {
      sender: chain.accounts[0].address,
      module: 'taker',
      method: 'take',
      args: encodeValue(new HandleReference(0, 0)),
    };
    await expectRefusal(chain.submit([MsgExecute.pack(value)]), 'BAD_HANDLE');
  });

  it('cannot be forged from an object, a copy or a constructor', async () => {
    const outcomes = await valueOf(
      run(`const port = ctx.ports.bind('mine');
        const forgeries = [{}, { ...port }, Object.create(port), 0, 'mine'];
        return [...forgeries.map((forged) => attempt(() => ctx.caps.claim('x', forged))), attempt(() => new port.constructor({}, 0))];`),
    );
    expect(outcomes).to.deep.equal(Array(6).fill('BAD_HANDLE'));
  });

  it('are checked for their kind by the host', async () => {
    const body = `const port = ctx.ports.bind('mine'); ctx.bank.account().send.call(port, ctx.sender, { denom: 'stake', amount: 1n });`;
    await expectRefusal(run(body), 'BAD_HANDLE', /expected a bank handle, got a port handle/);
  });

  it('authenticate under any name without throwing', async () => {
    const body = `const made = ctx.caps.create('mine');
      const names = ['', ' ', 'other', 'mine/', 'x'.repeat(5000), '\\ud800', 7, undefined, '#account/' + ctx.self.name];
      return [...names.map((name) => ctx.caps.authenticate(name, made)), ctx.caps.authenticate('mine', {}), ctx.caps.authenticate('mine', made.attenuate().handle)];`;
    expect(await valueOf(run(body))).to.deep.equal(Array(11).fill(false));
  });

  it('tell a module which of its capabilities they derive from, and with what rights', async () => {
    await deployInline(
      chain,
      'narrower',
      `execute: { narrow: (ctx, handle) => handle.attenuate({ rights: ['read'] }).handle, own: (ctx) => ctx.caps.create('own') }`,
    );
    const body = `ctx.caps.create('other');
      const lent = ctx.caps.create('file', { rights: ['read', 'write'] }).attenuate({ rights: ['read', 'write'] }).handle;
      return [ctx.caps.origin(ctx.call('narrower', 'narrow', lent)), ctx.caps.origin(ctx.call('narrower', 'own')), ctx.caps.origin(1)];`;
    expect(await valueOf(run(body))).to.deep.equal([
      { name: 'file', rights: ['read'] },
      undefined,
      undefined,
    ]);
  });

  it('refuse a misspelt limit', async () => {
    await expectRefusal(run(`ctx.caps.create('mine').attenuate({ use: 1 });`), 'INVALID_ARGUMENT', /"use"/);
  });

  it('are attenuated at most 16 times over', async () => {
    const body = `let handle = ctx.caps.create('mine'), depth = 0;
      while (attempt(() => (handle = handle.attenuate().handle)) === 'ok') depth++;
      return [depth, attempt(() => handle.attenuate())];`;
    expect(await valueOf(run(body))).to.deep.equal([16, 'LIMIT']);
  });

  it('are revoked for the same gas however many derive from them', async () => {
    const module = await deployInline(
      chain,
      'tree',
      `execute: {
        grow(ctx, { name, count }) {
          const { handle, revoker } = ctx.caps.create(name).attenuate();
          ctx.caps.claim(name + '/revoker', revoker);
          for (let index = 0; index < count; index++) ctx.caps.claim(name + '/' + index, handle.attenuate().handle);
        },
        revoke: (ctx, name) => ctx.caps.get(name + '/revoker').revoke(),
      },
      query: { live: (ctx, name) => ctx.caps.get(name).inspect().live }`,
    );
    // So that both rows have numbers of three digits, however many genesis has made.
    await valueOf(module.execute('grow', { name: 'filler', count: 100 }));
    await valueOf(module.execute('grow', { name: 'a', count: 1 }));
    await valueOf(module.execute('grow', { name: 'b', count: 200 }));
    const [small, large] = [await module.execute('revoke', 'a'), await module.execute('revoke', 'b')];
    expect(large.gasUsed).to.equal(small.gasUsed);
    expect(await module.query('live', 'b/199')).to.equal(false);
  });

  it('leave no row behind when they are attenuated and not claimed', async () => {
    await valueOf(
      run(
        `ctx.caps.claim('kept', ctx.bank.account().attenuate().handle); ctx.bank.account().attenuate().handle.attenuate();`,
      ),
    );
    const stored = async (number) =>
      (await chain.prove('capability', `row/${number}`, chain.height)).value !== undefined;
    const last = Number(
      Buffer.from((await chain.prove('capability', 'next', chain.height)).value).readBigUInt64BE(),
    );
    expect([await stored(last - 2), await stored(last - 1), await stored(last)]).to.deep.equal([
      true,
      false,
      false,
    ]);
  });

  it('change nothing in a query, at any depth', async () => {
    await deployInline(chain, 'writer', `execute: { write: (ctx) => ctx.store.set('a', 1) }`);
    await deployInline(
      chain,
      'reader',
      `query: { misuse: (ctx, { account, token, revoker }) => [
        () => account.send(ctx.sender, { denom: 'stake', amount: 1n }), () => token.use(), () => token.attenuate(),
        () => revoker.revoke(), () => ctx.caps.claim('x', token), () => ctx.caps.create('y'), () => ctx.ports.bind('zz'),
        () => ctx.store.set('a', 1), () => ctx.store.delete('a'), () => ctx.emit('a'), () => ctx.call('writer', 'write'),
      ].map(attempt) }`,
    );
    const body = `const { handle: token, revoker } = ctx.caps.create('mine').attenuate();
      return ctx.query('reader', 'misuse', { account: ctx.bank.account(), token, revoker });`;
    expect(await valueOf(run(body))).to.deep.equal(Array(11).fill('NOT_PERMITTED'));
  });

  it('limit a bank handle by denomination and amount, against every ancestor', async () => {
    const body = `const coin = (amount, denom = ctx.funds[0].denom) => ({ denom, amount });
      const parent = ctx.bank.account().attenuate({ denoms: [coin().denom], amount: 10n }).handle;
      const [left, right] = [parent.attenuate({ amount: 8n }).handle, parent.attenuate({ amount: 99n }).handle];
      return [
        () => left.send(ctx.sender, coin(9n)), () => left.send(ctx.sender, coin(8n)), () => right.send(ctx.sender, coin(3n)),
        () => right.send(ctx.sender, coin(1n, 'other')), () => right.attenuate({ denoms: ['other'] }), () => right.mint(ctx.sender, coin(1n)),
        () => right.send(ctx.sender, coin(-1n)), () => right.send(ctx.sender, coin(2n)), () => right.send(ctx.sender, coin(1n)),
      ].map(attempt).concat(ctx.bank.balance(coin().denom));`;
    const refused = 'NOT_PERMITTED';
    expect(await valueOf(run(body, { funds: [{ denom: 'stake', amount: 100n }] }))).to.deep.equal([
      ...[refused, 'ok', refused, refused, refused, refused, 'INVALID_COINS', 'ok', 'REVOKED', 90n],
    ]);
  });

  it('do not count a use that failed', async () => {
    const body = `const once = ctx.bank.account().attenuate({ uses: 1 }).handle;
      return [attempt(() => once.send(ctx.sender, { denom: 'missing', amount: 1n })), once.inspect().uses];`;
    expect(await valueOf(run(body))).to.deep.equal(['INSUFFICIENT_FUNDS', 1n]);
  });

  it('show an operator all who hold authority over a resource', async () => {
    await deployInline(
      chain,
      'borrower',
      `execute: { take: (ctx, handle) => ctx.caps.claim('lent', handle) }`,
    );
    await deployInline(
      chain,
      'lender',
      `init(ctx) { ctx.ports.bind('shared-not'); ctx.call('borrower', 'take', ctx.ports.bind('shared').attenuate({ rights: ['send', 'keep'] }).handle); }`,
    );
    const { holdings } = await chain.queryService(queries.capability.Authority, {
      resource: 'port/shared/channel-0',
    });
    const summary = holdings.map(({ module, name, lineage }) => [
      module,
      name,
      lineage[0].issuer,
      lineage[0].rights.length,
    ]);
    expect(summary).to.have.deep.members([
      ['lender', '#port/shared', '', 8],
      ['borrower', 'lent', 'lender', 2],
    ]);
  });
});
