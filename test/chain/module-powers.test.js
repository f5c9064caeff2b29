// Tokens, deployments and accounts that a module makes for itself.
import { createHash } from 'node:crypto';
import { bech32 } from '@scure/base';
import { expect } from 'chai';
import { MsgSend } from 'cosmjs-types/cosmos/bank/v1beta1/tx';
import { QueryDenomsMetadataResponse } from 'cosmjs-types/cosmos/bank/v1beta1/query';
import { authorityOf } from 'portcullis/security';
import { connect, formatTrace, TestChain } from 'portcullis/testing';
import { RequestQuery } from '../../runtime/codec/schemas/abci.ts';
import { deployProbe } from '../ibc/support.js';
import { expectRejection } from '../support/errors.js';
import { chainFactory, expectRefusal, moduleSource, valueOf } from '../support/modules.js';

const source = moduleSource(`
  init(ctx, args) { if (args === 'fail') throw new Error('no'); ctx.store.set('born', [ctx.caller, args, ctx.funds]); },
  migrate: (ctx, args) => ctx.store.set('born', args),
  execute: {
    /** Follows a path from ctx, or from a handle that it was given: a list is a call of what came before it. */
    walk(ctx, { from = ctx, path }) {
      let [owner, value] = [undefined, from];
      for (const step of path) [owner, value] = Array.isArray(step) ? [undefined, value.apply(owner, step)] : [value, value[step]];
      return value?.inspect ? value.inspect() : value;
    },
    lend: (ctx, { to, limits, path }) => ctx.call(to, 'walk', { from: ctx.accounts.get('x').attenuate(limits).handle, path }),
    give: (ctx, to) => ctx.call(to, 'keep', ctx.bank.issue('gold')),
    keep: (ctx, handle) => ctx.caps.claim('kept', handle),
    tryAll: (ctx, messages) => attempt(() => ctx.accounts.get().submit(messages)),
  },
  query: { all: (ctx) => ctx.store.range(), address: (ctx, label) => ctx.accounts.address(label) },
  ibc: {
    version: 'v1',
    onRecvPacket(ctx) { ctx.accounts.get().submitAfter([ctx.store.get('message')]); return ack.success(); },
  }`);

const walk = (module, ...path) => module.execute('walk', { path });
const submit = (module, label, ...messages) => walk(module, 'accounts', 'get', [label], 'submit', [messages]);
const submitAfter = (module, ...messages) => walk(module, 'accounts', 'get', [], 'submitAfter', [messages]);
const own = (name, value) => ({ typeUrl: `/portcullis.module.v1.Msg${name}`, value });
const governing = (name, value) => ({ typeUrl: `/portcullis.chain.v1.Msg${name}`, value });
const stake = (amount) => [{ denom: 'stake', amount }];
const send = (fromAddress, toAddress, amount) => ({
  typeUrl: MsgSend.typeUrl,
  value: { fromAddress, toAddress, amount: stake(amount) },
});
const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();

for (const engine of [undefined, 'jit']) {
  describe(`a module on ${engine ?? "a stranger's engine"}`, () => {
    const createChain = chainFactory();
    let chain, codeHash, a, b, alice, bob, start;
    before(async () => {
      chain = await TestChain.create({ engine, trace: true });
      [alice, bob] = chain.accounts;
      codeHash = await chain.storeCode({ source });
      a = await chain.deploy({ name: 'a', codeHash, funds: '100stake' });
      b = await chain.deploy({ name: 'b', codeHash });
      start = chain.snapshot();
    });
    afterEach(() => start.restore());
    after(() => chain.close());

    it('issues only its own denominations, with metadata, until it is removed', async () => {
      const denom = `factory/${a.address}/gold`;
      const gold = (method, ...given) => walk(a, 'bank', 'issue', ['gold'], method, given);
      expect(await valueOf(walk(a, 'bank', 'issue', ['gold'], 'denom'))).to.equal(denom);
      await valueOf(gold('mint', a.address, { denom, amount: 10n }));
      await valueOf(gold('burn', { denom, amount: 3n }));
      expect(await valueOf(walk(a, 'bank', 'supply', [denom]))).to.equal(7n);
      for (const other of ['stake', `${denom}2`, `factory/${b.address}/gold`])
        await expectRefusal(gold('mint', a.address, { denom: other, amount: 1n }), 'NOT_PERMITTED');
      await expectRefusal(walk(a, 'bank', 'issue', ['../x']), 'INVALID_ARGUMENT');
      await expectRefusal(walk(a, 'bank', 'account', [], 'setMetadata', [{}]), 'NOT_PERMITTED');

      await valueOf(gold('setMetadata', { name: 'Gold', symbol: 'GLD', decimals: 6 }));
      const path = '/cosmos.bank.v1beta1.Query/DenomsMetadata';
      const { metadatas } = QueryDenomsMetadataResponse.decode(
        chain.application.query(RequestQuery.create({ path })).value,
      );
      expect(metadatas).to.eql([chain.denomMetadata(denom)]);
      expect(metadatas[0]).to.deep.include({
        base: denom,
        display: 'GLD',
        name: 'Gold',
        symbol: 'GLD',
        denomUnits: [
          { denom, exponent: 0, aliases: [] },
          { denom: 'GLD', exponent: 6, aliases: [] },
        ],
      });

      await valueOf(a.execute('give', 'b'));
      const mint = () => walk(b, 'caps', 'get', ['kept'], 'mint', [b.address, { denom, amount: 1n }]);
      await valueOf(mint());
      expect(await valueOf(a.remove())).to.eql({ cleared: true });
      await expectRefusal(mint(), 'REVOKED');
    });

    it('deploys stored code in its namespace, which shares no key or capability with it', async () => {
      const deploy = (fields) => walk(a, 'deploy', [{ label: 'pool', codeHash, ...fields }]);
      await expectRefusal(deploy({ args: 'fail' }), 'MODULE_ERROR');
      await expectRefusal(deploy({ codeHash: '0'.repeat(64) }), 'NOT_FOUND');
      await expectRefusal(deploy({ label: 'x/y' }), 'INVALID_ARGUMENT');
      const info = await valueOf(deploy({ args: 5, funds: stake(9n) }));
      const pool = chain.module('a/pool');
      expect(info).to.eql({ name: 'a/pool', address: pool.address, codeHash, admin: a.address });
      await expectRefusal(deploy({ label: 'POOL' }), 'ALREADY_EXISTS');

      await valueOf(walk(a, 'store', 'set', ['pool/born', 'forged']));
      await valueOf(walk(pool, 'caps', 'create', ['key']));
      expect(await pool.query('all')).to.eql([['born', ['a', 5, stake(9n)]]]);
      for (const name of ['pool/key', 'pool/#account/a~pool'])
        expect(await valueOf(walk(a, 'caps', 'get', [name]))).to.equal(undefined);
      expect(authorityOf(chain, 'a').map(({ name }) => name)).to.eql(['#account/a']);
      await valueOf(submit(a, undefined, own('SetAdmin', { sender: a.address, module: 'a/pool' })));
      await valueOf(a.remove());
      expect(await pool.query('all')).to.have.length(1);
      expect(authorityOf(chain, 'a/pool').map(({ name }) => name)).to.eql(['#account/a~pool', 'key']);
    });

    it('signs as its accounts, all or nothing, and lends them by type of message', async () => {
      const address = await a.query('address', 'x');
      const parent = Buffer.from(bech32.decodeToBytes(a.address).bytes);
      expect(address).to.equal(bech32.encodeFromBytes('cosmos', sha256(sha256(parent), Buffer.from('x'))));
      const encoded = MsgSend.encode({
        fromAddress: a.address,
        toAddress: address,
        amount: stake('30'),
      }).finish();
      const result = await submit(a, undefined, { typeUrl: MsgSend.typeUrl, value: encoded });
      expect(result.value[0].typeUrl).to.equal('/cosmos.bank.v1beta1.MsgSendResponse');
      expect(formatTrace(result.trace)).to.match(/accountSubmit[^]*cosmos.bank.v1beta1.MsgSend/);
      expect(
        await valueOf(a.execute('tryAll', [send(a.address, address, 1n), send(a.address, address, 999n)])),
      ).to.equal('INSUFFICIENT_FUNDS');
      for (const victim of [alice.address, a.address, address])
        await expectRefusal(submit(b, 'x', send(victim, b.address, 1n)), 'UNAUTHORIZED');
      await expectRefusal(
        submit(a, 'x', own('Pause', { sender: address, modul: 'b' })),
        'INVALID_ARGUMENT',
        /modul/,
      );

      const lend = (limits, ...path) => a.execute('lend', { to: 'b', limits, path });
      const [pay, onlySend] = [send(address, b.address, 2n), { messages: [MsgSend.typeUrl] }];
      const pause = own('Pause', { sender: address, module: 'b' });
      await valueOf(lend(onlySend, 'submit', [[pay]]));
      await expectRefusal(
        lend(onlySend, 'attenuate', [], 'handle', 'submitAfter', [[pause]]),
        'NOT_PERMITTED',
      );
      await expectRefusal(lend(onlySend, 'attenuate', [{ messages: [pause.typeUrl] }]), 'NOT_PERMITTED');
      await expectRefusal(lend({ uses: 1 }, 'submit', [[pay, pay]]), 'REVOKED');
      expect([address, b.address].map((each) => chain.balance(each))).to.eql([28n, 2n]);

      const before = chain.balance(bob.address);
      await expectRefusal(a.remove({ recipient: address }), 'INVALID_ADDRESS');
      await valueOf(a.remove({ recipient: bob.address }));
      expect(chain.balance(bob.address) - before).to.equal(98n);
      await valueOf(chain.submit([send(alice.address, address, '5')]));
      await valueOf(a.remove({ recipient: bob.address, labels: ['x'] }));
      expect(chain.balance(bob.address) - before).to.equal(103n);
    });

    it('upgrades another and itself, and governs the chain', async () => {
      const sender = a.address;
      for (const module of [a, b]) await valueOf(module.setAdmin(sender));
      const next = await chain.storeCode({ source: source.replace("'no'", "'never'") });
      const upgrade = (module) => own('Upgrade', { sender, module, codeHash: next, args: { to: 2n } });
      expect((await valueOf(submit(a, undefined, upgrade('b'))))[0].fields.codeHash).to.equal(next);
      expect(await b.query('all')).to.eql([['born', { to: 2n }]]);
      const remove = own('Remove', { sender, module: 'a', recipient: alice.address });
      for (const message of [upgrade('a'), remove])
        await expectRefusal(submit(a, undefined, message), 'REENTRY');
      await valueOf(submitAfter(a, upgrade('a')));
      expect(a.info().codeHash).to.equal(next);

      const { authority } = chain;
      await valueOf(
        chain.submit([governing('ProposeAuthority', { authority: authority.address, successor: sender })], {
          signer: authority,
        }),
      );
      await valueOf(
        submit(
          a,
          undefined,
          governing('AcceptAuthority', { successor: sender }),
          own('Pause', { sender, module: 'transfer' }),
        ),
      );
      expect(chain.module('transfer').info()).to.include({ admin: sender, status: 'paused' });
      await expectRefusal(submit(a, undefined, own('Pause', { sender, module: 'a' })), 'IN_USE');
      await expectRefusal(submitAfter(a, remove), 'IN_USE');
    });

    if (engine !== undefined) return;

    it('issues tokens that go to another chain and come home', async () => {
      const denom = `factory/${a.address}/pool-1`;
      await valueOf(walk(a, 'bank', 'issue', ['pool-1'], 'mint', [a.address, { denom, amount: 5n }]));
      const far = await createChain();
      const link = await connect(chain, far);
      await link.openChannel({ portA: 'transfer', portB: 'transfer' });
      const voucher = `ibc/${sha256(Buffer.from(`transfer/channel-0/${denom}`))
        .toString('hex')
        .toUpperCase()}`;
      const transfer = (sender, token, receiver) => ({
        typeUrl: '/ibc.applications.transfer.v1.MsgTransfer',
        value: {
          sourcePort: 'transfer',
          sourceChannel: 'channel-0',
          token,
          sender,
          receiver,
          timeoutTimestamp: 2n ** 62n,
        },
      });
      await valueOf(submit(a, undefined, transfer(a.address, { denom, amount: 5n }, alice.address)));
      await link.relay();
      await valueOf(far.submit([transfer(alice.address, { denom: voucher, amount: '2' }, bob.address)]));
      await link.relay();
      expect([far.balance(alice.address, voucher), chain.balance(bob.address, denom)]).to.eql([3n, 2n]);
    });

    it('obeys the upload and engine policy', async () => {
      const deploy = (label, fields) => walk(a, 'deploy', [{ label, codeHash, ...fields }]);
      await expectRefusal(deploy('x', { engine: 'jit' }), 'NOT_PERMITTED');
      await valueOf(deploy('slow', { admin: null }));
      expect(chain.module('a/slow').info()).to.include({ engine: 'interpreter', admin: null });
      await chain.setPolicy({ deployers: 'list', addresses: [alice.address] });
      await expectRefusal(deploy('x'), 'UNAUTHORIZED');
      await expectRejection(chain.storeCode({ source, signer: bob }), 'UNAUTHORIZED');
      await chain.setPolicy({ deployers: 'list', addresses: [a.address], jitAddresses: [a.address] });
      await valueOf(deploy('fast'));
      expect(chain.module('a/fast').info().engine).to.equal('jit');
    });

    it("cannot take a name in another's namespace, nor can an account", async () => {
      const name = `${bob.address}/vault`;
      for (const signer of [alice, chain.authority])
        for (const taken of [name, name.toUpperCase(), 'a/vault'])
          await expectRejection(chain.deploy({ name: taken, codeHash, signer }), 'UNAUTHORIZED');
      const twin = await chain.deploy({ name: bob.address.toUpperCase(), codeHash });
      await expectRefusal(walk(twin, 'deploy', [{ label: 'vault', codeHash }]), 'UNAUTHORIZED');
      expect((await chain.deploy({ name, codeHash, signer: bob })).name).to.equal(name);
    });

    it('relays no packet while a module runs, and sends no channel message in a callback', async () => {
      const packet = { typeUrl: '/ibc.core.channel.v1.MsgRecvPacket', value: { signer: a.address } };
      await expectRefusal(submit(a, undefined, packet), 'REENTRY');
      expect((await submitAfter(a, packet)).error.code).not.to.equal('REENTRY');

      const far = await createChain();
      const probe = await deployProbe(far);
      await valueOf(walk(a, 'ports', 'bind', ['mine']));
      await valueOf(walk(a, 'store', 'set', ['message', packet]));
      const link = await connect(chain, far);
      await link.openChannel({ portA: 'mine', portB: 'probe' });
      await valueOf(probe.execute('send', { text: 'x' }));
      await link.relay();
      expect(chain.events.find(({ type }) => type === 'packet_refused').attributes.at(-1).value).to.equal(
        'REENTRY',
      );
    });
  });
}
