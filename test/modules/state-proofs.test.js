import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { headerOf, latestOf } from '../clients/support/chains.js';
import { expectRejection } from '../support/errors.js';
import { exec, generic, grant } from '../support/grants.js';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';

const MINUTE = 60_000_000_000n;
const READER = `
  query: { trusted: (ctx, client) => ctx.clients.get(client).latestHeight().revisionHeight },
  flows: {
    *read(flow, [client, state]) {
      const proved = yield* flow.read(client, state, { reward: flow.funds[0] });
      return proved ? [proved.value] : 'no proof';
    },
  }`;
const ASKER = `execute: { ask: (ctx, request) => ctx.call('ibc/state-proofs', 'ask', request, { funds: ctx.funds }) }`;

describe('flow.read', () => {
  let a, b, link, reader, proofs, start, holder;
  const ask = (state, options) => valueOf(reader.execute('read', [link.clientIdA, state], options));
  const requests = async () => (await proofs.query('requests', { client: link.clientIdA })).requests;

  /** What a relayer would bring for a request, with the client updated to match. */
  async function claimFor({ id, store, key }) {
    const from = await reader.query('trusted', link.clientIdA);
    await b.advanceTime(a.time > b.time ? a.time - b.time : 1n);
    const clientMessage = headerOf(b, from);
    const update = { clientId: link.clientIdA, clientMessage, signer: a.accounts[0].address };
    await valueOf(a.submit([{ typeUrl: '/ibc.core.client.v1.MsgUpdateClient', value: update }]));
    const { value, proof } = b.prove(store, Buffer.from(key).toString('latin1'), b.height - 1n);
    return { id, height: latestOf(b), value: value?.length ? value : undefined, proof };
  }

  async function readNow(state) {
    const id = await ask(state);
    await link.relay();
    const { result, error } = await reader.flow(id);
    return result ?? error.message;
  }

  before(async () => {
    a = await TestChain.create({ chainId: 'a-1', balances: '1tip,1000000stake' });
    b = await TestChain.create({ chainId: 'b-1', balances: '77uatom,1000000stake' });
    holder = b.accounts[0].address;
    reader = await deployInline(a, 'reader', READER);
    await deployInline(b, 'oracle', `init(ctx) { ctx.store.set('price', { atom: 12n }); }`);
    proofs = a.module('ibc/state-proofs');
    link = await connect(a, b);
    start = link.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => Promise.all([a.close(), b.close()]));

  it('gives typed values, and proves that a key is absent', async () => {
    const holders = BigInt(new Set([...b.accounts, b.authority].map(({ address }) => address)).size);
    expect([
      await readNow({ type: 'balance', address: holder, denom: 'uatom' }),
      await readNow({ type: 'balance', address: holder, denom: 'none' }),
      await readNow({ type: 'supply', denom: 'uatom' }),
      await readNow({ type: 'module', module: 'oracle', key: 'price' }),
      await readNow({ type: 'module', module: 'oracle', key: 'other' }),
      Buffer.from((await readNow({ type: 'raw', store: 'bank', key: '\0uatom' }))[0]).toString(),
    ]).to.eql([[77n], [0n], [77n * holders], [{ atom: 12n }], [undefined], String(77n * holders)]);
  });

  it('takes no false value, no false absence and no header from before the request', async () => {
    const state = { type: 'balance', address: holder, denom: 'uatom' };
    await ask(state);
    const early = await claimFor((await requests())[0]);
    await a.advanceTime(MINUTE);
    const id = await ask(state, { funds: '9stake' });
    const request = (await requests())[1];
    await expectRefusal(proofs.execute('prove', { ...early, id: request.id }), 'MODULE_ERROR', /older than/);

    const [claim, signer] = [await claimFor(request), a.accounts[1]];
    for (const value of [Buffer.from('78'), undefined])
      await expectRefusal(proofs.execute('prove', { ...claim, value }), 'INVALID_PROOF');
    const before = a.balance(signer.address);
    const prove = () => valueOf(proofs.execute('prove', claim, { signer }));
    expect([await prove(), await prove(), a.balance(signer.address) - before]).to.eql([true, false, 9n]);
    expect((await reader.flow(id)).result).to.eql([77n]);
  });

  it('lets no stranger stall the flow, by proving from under many gas caps', async () => {
    const id = await ask({ type: 'balance', address: holder, denom: 'uatom' });
    const claim = await claimFor((await requests())[0]);
    const stranger = await deployInline(
      a,
      'stranger',
      `execute: { nest(ctx, [depth, claim]) {
        if (depth > 0) ctx.after('stranger', 'nest', [depth - 1, claim], { gas: 10_000_000 });
        else if (claim.typeUrl) ctx.accounts.get().submitAfter([claim]);
        else ctx.after('ibc/state-proofs', 'prove', claim);
      } }`,
    );
    await expectRefusal(stranger.execute('nest', [16, claim]), 'MODULE_ERROR', /transaction's signer/);

    // By a grant, the module can also call with a key's address as the sender.
    const [granter] = a.accounts;
    await valueOf(a.submit([grant(granter, stranger, generic(MsgExecute))]));
    const call = { sender: granter.address, module: proofs.name, method: 'prove', args: encodeValue(claim) };
    const carried = exec(stranger, MsgExecute.pack(call));
    const attempt = await stranger.execute('nest', [16, carried]);
    expect([(await reader.flow(id)).status, attempt.error?.code]).to.eql(['waiting', 'REENTRY']);
    await valueOf(stranger.execute('nest', [0, carried]));
    expect((await reader.flow(id)).result).to.eql([77n]);
  });

  it('clears a request no sooner than it expires, and pays for no proof after that', async () => {
    const asker = await deployInline(a, 'asker', ASKER);
    const subject = { type: 'supply', denom: 'uatom' };
    const request = { name: 'n', client: link.clientIdA, subject, expires: a.time + 10n * MINUTE };
    const id = await valueOf(asker.execute('ask', request, { funds: '9stake' }));
    const claim = await claimFor((await requests())[0]);
    const expire = () => valueOf(proofs.execute('expire', { ids: [id] }));
    expect(await expire()).to.eql([]);
    await a.advanceTime(10n * MINUTE);
    expect(await valueOf(proofs.execute('prove', claim))).to.equal(false);
    expect([await expire(), a.balance(asker.address)]).to.eql([[id], 9n]);
  });

  it('takes no request that would lose a reward, or that no one could answer', async () => {
    const asker = await deployInline(a, 'asker', ASKER);
    const subject = { type: 'supply', denom: 'uatom' };
    const request = { name: 'n', client: link.clientIdA, subject, expires: a.time + MINUTE };
    await expectRefusal(proofs.execute('ask', request), 'MODULE_ERROR', /only a module can ask/);
    await expectRefusal(asker.execute('ask', request, { funds: '1stake,1tip' }), 'MODULE_ERROR', /one coin/);
    await valueOf(asker.execute('ask', request, { funds: '9stake' }));
    await expectRefusal(asker.execute('ask', request), 'MODULE_ERROR', /already a request/);
    await a.advanceTime(b.unbondingPeriod);
    await expectRefusal(asker.execute('ask', { ...request, name: 'm' }), 'MODULE_ERROR', /is Expired/);
  });

  it('gives undefined when the time runs out, and takes the reward back', async () => {
    const id = await ask({ type: 'supply', denom: 'uatom' }, { funds: '9stake' });
    await link.advanceTime(11n * MINUTE);
    expect([(await reader.flow(id)).result, a.balance(reader.address), await requests()]).to.eql([
      'no proof',
      9n,
      [],
    ]);
  });

  it("lists a client's requests, however large a stranger makes them", async () => {
    const stranger = await deployInline(
      a,
      'stranger',
      `execute: { ask(ctx, request) {
        for (let count = 0; count < 101; count++) ctx.call('ibc/state-proofs', 'ask', { ...request, name: 'n'.repeat(60) + count });
      } }`,
    );
    const flood = (subject, expires = 2n ** 64n - 1n) =>
      stranger.execute('ask', { client: link.clientIdA, subject, expires }, { gasLimit: 100_000_000n });
    const [wide, raw] = ['\u20ac'.repeat(2048), { type: 'raw', store: 's'.repeat(128), key: 'k' }];
    for (const [pending, message] of [
      [() => flood({ type: 'module', module: wide, key: wide }), /at most 4096 bytes/],
      [() => flood({ ...raw, store: wide }), /store/],
      [() => flood(raw, 2n ** 60_000n), /expires/],
    ])
      await expectRefusal(pending(), 'MODULE_ERROR', message);
    await valueOf(flood({ ...raw, key: wide.slice(0, 1365) }));
    expect(await requests()).to.have.length(100);
  });

  it('has the relayer name the chain and the flow, if that chain has no such store', async () => {
    await ask({ type: 'contract', address: holder, key: 'config' });
    const named = /b-1's state for the request \S+reader:1\S* failed: there is no store "wasm"/;
    await expectRejection(link.relay(), 'UNKNOWN_REQUEST', named);
  });

  it('refuses a mistyped address, which would be proved to hold nothing', async () => {
    const address = holder.slice(0, -1) + (holder.endsWith('q') ? 'p' : 'q');
    const result = reader.execute('read', [link.clientIdA, { type: 'balance', address, denom: 'uatom' }]);
    await expectRefusal(result, 'MODULE_ERROR', /is not a bech32 address/);
  });
});
