// A module that sends the messages of an admin or of the authority cannot slip past a check, or lock everyone out.
import { expect } from 'chai';
import { standIn, TestChain } from 'portcullis/testing';
import { expectRefusal, moduleSource, valueOf } from '../support/modules.js';

const source = moduleSource(`execute: {
  submit: (ctx, { label, messages }) => void ctx.accounts.get(label).submit(messages),
  submitAfter(ctx, lists) { for (const [label, message] of lists) ctx.accounts.get(label).submitAfter([message]); },
  relay: (ctx, { through: [next, ...through], messages }) =>
    ctx.call(next, through.length > 0 ? 'relay' : 'submit', { through, messages }),
  pay: (ctx) => ctx.call('transfer', 'send', { channel: 'channel-0', receiver: 'them', timeoutTimestamp: 2n ** 62n }, { funds: ctx.funds }),
  deep(ctx, { depth, messages }) {
    const down = (left) => (left > 0 ? down(left - 1) : ctx.accounts.get().submit(messages));
    down(depth);
  },
  after: (ctx, given) => ctx.after(...given),
  deploy: (ctx, deployment) => ctx.deploy(deployment),
  spawn: (ctx, codeHash) => ctx.deploy({ label: 'child', codeHash, args: ctx.bank.account() }),
  book(ctx, count) { while (count-- > 0) ctx.schedule({ at: 2n ** 63n, method: 'book' }); },
},
query: { address: (ctx, label) => ctx.accounts.address(label) }`);

const own = (name, value) => ({ typeUrl: `/portcullis.module.v1.Msg${name}`, value });
const governing = (name, value) => ({ typeUrl: `/portcullis.chain.v1.Msg${name}`, value });

describe('a module in charge', () => {
  let chain, codeHash, council, alice, start;
  before(async () => {
    chain = await TestChain.create({ engine: 'jit' });
    [alice] = chain.accounts;
    codeHash = await chain.storeCode({ source });
    council = await chain.deploy({ name: 'council', codeHash, funds: '100stake' });
    start = chain.snapshot();
  });
  afterEach(() => start.restore());
  after(() => chain.close());

  const submit = (label, ...messages) => council.execute('submit', { label, messages });
  const propose = (successor) =>
    valueOf(
      chain.submit([governing('ProposeAuthority', { authority: chain.authority.address, successor })], {
        signer: chain.authority,
      }),
    );
  async function crown(label) {
    const successor = await council.query('address', label);
    await propose(successor);
    await valueOf(submit(label, governing('AcceptAuthority', { successor })));
  }

  it('cannot pause itself as its own admin, while another of its accounts is the authority', async () => {
    await valueOf(council.setAdmin(council.address));
    await crown('chair');
    const pause = own('Pause', { sender: council.address, module: 'council' });
    await expectRefusal(submit(undefined, pause), 'IN_USE', /no one could resume it/);
  });

  it('keeps an admin who can resume it, while it is the authority and paused', async () => {
    await crown(undefined);
    await valueOf(council.pause());
    for (const admin of [null, council.address])
      await expectRefusal(council.setAdmin(admin), 'IN_USE', /no one could resume it/);
    await valueOf(council.resume());
    await valueOf(council.setAdmin(null));
  });

  it('cannot become the authority once it is paused or removed', async () => {
    const sender = council.address;
    await valueOf(council.setAdmin(sender));
    const successor = await council.query('address', 'chair');
    await propose(successor);
    for (const [first, code] of [
      [own('Pause', { sender, module: 'council' }), 'MODULE_PAUSED'],
      [own('Remove', { sender, module: 'council', recipient: alice.address }), 'REVOKED'],
    ]) {
      const lists = [
        [undefined, first],
        ['chair', governing('AcceptAuthority', { successor })],
      ];
      await expectRefusal(council.execute('submitAfter', lists), code);
    }
  });

  it('leaves the rest of its own removal to the recipient', async () => {
    await valueOf(council.execute('book', 200));
    await valueOf(council.setAdmin(council.address));
    const remove = own('Remove', { sender: council.address, module: 'council', recipient: alice.address });
    await valueOf(council.execute('submitAfter', [[undefined, remove]]));
    expect(chain.balance(council.address)).to.equal(100n);
    expect(await valueOf(council.remove({ signer: alice }))).to.eql({ cleared: true });
    expect(chain.balance(council.address)).to.equal(0n);
  });

  it('has no code compiled on a stack that it has filled, whether or not the node has seen that code', async () => {
    const code = `export default { query: { deep: () => ${'['.repeat(100)}${']'.repeat(100)} } };`;
    const messages = [own('StoreCode', { sender: council.address, code })];
    for (let round = 0; round < 2; round++) {
      await expectRefusal(council.execute('deep', { depth: 290, messages }), 'LIMIT', /to load a module/);
      await valueOf(council.execute('deep', { depth: 1, messages }));
    }
  });

  it('relays no packet under a gas cap, even with no module on the stack', async () => {
    const message = { typeUrl: '/ibc.core.channel.v1.MsgRecvPacket', value: { signer: council.address } };
    const given = ['council', 'submitAfter', [[undefined, message]], { gas: 1_000_000 }];
    await expectRefusal(council.execute('after', given), 'REENTRY', /no gas cap/);
  });

  it('cannot catch the failure of a queued call that has no cap', async () => {
    const given = ['council', 'book', 0, { onFailure: 'book' }];
    await expectRefusal(council.execute('after', given), 'INVALID_ARGUMENT', /onFailure needs gas/);
  });

  it("deploys nothing in its child's namespace", async () => {
    await valueOf(council.execute('deploy', { label: 'child', codeHash }));
    const deployment = { label: 'child/x', codeHash };
    await expectRefusal(council.execute('deploy', deployment), 'INVALID_ARGUMENT', /no slash/);
  });

  it('loses no handle to a module that has no init', async () => {
    await expectRefusal(council.execute('spawn', codeHash), 'INVALID_ARGUMENT', /no init/);
  });

  it("cannot skip a removal's checks by leaving them no room on the stack", async () => {
    await standIn(chain, { port: 'transfer' });
    const payer = await chain.deploy({ name: 'payer', codeHash, admin: council.address });
    await valueOf(payer.execute('pay', null, { funds: '5stake' }));
    const messages = [own('Remove', { sender: council.address, module: 'payer', recipient: alice.address })];
    await expectRefusal(submit(undefined, ...messages), 'IN_USE', /in flight/);
    const names = [...'abcdefg'];
    for (const name of names) await chain.deploy({ name, codeHash });
    const through = [...names.slice(1), 'council'];
    await expectRefusal(chain.module('a').execute('relay', { through, messages }), 'LIMIT', /8 deep/);
  });
});
