// Where authz meets modules: calls and transfers under a grant, and grants that modules submit.
import { expect } from 'chai';
import { createRegistry } from 'portcullis/client';
import { connect, TestChain } from 'portcullis/testing';
import {
  ExecuteAuthorization,
  MsgExec,
  MsgExecResponse,
  MsgGrant,
  TransferAuthorization,
} from '../../runtime/codec/schemas/authz.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { BasicAllowance, MsgGrantAllowance } from '../../runtime/codec/schemas/feegrant.ts';
import { MsgRecvPacket } from '../../runtime/codec/schemas/ibc-channel.ts';
import {
  MsgDeploy,
  MsgDeployResponse,
  MsgExecute,
  MsgExecuteResponse,
  MsgPause,
  MsgRemove,
} from '../../runtime/codec/schemas/module.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { decodeValue, encodeUserValue } from '../../runtime/codec/values.ts';
import { exec, generic, grant } from '../support/grants.js';
import { chainFactory, expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import { send, stake } from './support.js';

const source = moduleSource(`execute: {
  who: (ctx) => ctx.sender,
  other: () => 0,
  submit: (ctx, { from = ctx.accounts.get(), limits, messages }) => (limits ? from.attenuate(limits).handle : from).submit(messages),
  submitAfter: (ctx, { from, messages }) => from.submitAfter(messages),
  lendBriefly(ctx, { isRevoked, messages }) {
    const { handle, revoker } = ctx.accounts.get().attenuate({ uses: 1 });
    ctx.call('b', 'submitAfter', { from: handle, messages });
    if (isRevoked) revoker.revoke();
  },
  lendAndPause(ctx, { pause, messages }) {
    ctx.accounts.get().submitAfter([pause]);
    ctx.call('b', 'submitAfter', { from: ctx.accounts.get(), messages });
  },
  lend: (ctx, messages) => ctx.call('b', 'submit', { from: ctx.accounts.get().attenuate({}).handle, messages }),
}`);

describe('grants and modules', () => {
  const createChain = chainFactory();
  let chain, codeHash, a, alice, bob, start;
  before(async () => {
    chain = await TestChain.create({ trace: true });
    [alice, bob] = chain.accounts;
    codeHash = await chain.storeCode({ source });
    a = await chain.deploy({ name: 'a', codeHash, funds: '100stake' });
    await chain.deploy({ name: 'b', codeHash });
    start = chain.snapshot();
  });
  afterEach(() => start.restore());
  after(() => chain.close());

  const asBob = (...messages) => chain.submit([exec(bob, ...messages)], { signer: bob });
  const call = (module, method, funds, args) =>
    MsgExecute.pack({ sender: alice.address, module, method, funds, args: encodeUserValue(args) });
  const submit = (messages, limits) => a.execute('submit', { messages, limits });

  it('narrow a grant to one method of one module, with a limit on funds', async () => {
    const calls = [
      { module: 'a', method: 'who', spendLimit: stake(10) },
      { module: 'b', method: 'other' },
    ];
    const authorization = createRegistry().encodeAsAny({
      typeUrl: ExecuteAuthorization.typeUrl,
      value: { calls },
    });
    await valueOf(chain.submit([grant(alice, bob, authorization)]));
    const [{ results }] = await valueOf(asBob(call('a', 'who', stake(6)), call('b', 'other')));
    expect(decodeValue(MsgExecuteResponse.decode(results[0]).result)).to.equal(alice.address);
    await expectRefusal(asBob(call('a', 'other')), 'UNAUTHORIZED', /not for the method "other" of "a"/);
    await expectRefusal(asBob(call('b', 'who')), 'UNAUTHORIZED');
    await expectRefusal(asBob(call('b', 'other', stake(1))), 'INSUFFICIENT_FUNDS', /which is nothing/);
    await expectRefusal(asBob(call('a', 'who', stake(5))), 'INSUFFICIENT_FUNDS', /which is 4stake/);
    await valueOf(asBob(call('a', 'who', stake(4)), call('a', 'who')));
    await expectRefusal(asBob(call('a', 'who', stake(1))), 'INSUFFICIENT_FUNDS');
    expect(chain.balance(a.address)).to.equal(110n);
  });

  it('keep a transfer to its channel, receivers, memos and limit', async () => {
    const link = await connect(chain, await createChain());
    const { idA } = await link.openChannel({ portA: 'transfer', portB: 'transfer', version: 'ics20-1' });
    const path = { sourcePort: 'transfer', sourceChannel: idA };
    const allow = (fields) =>
      valueOf(
        chain.submit([
          grant(alice, bob, TransferAuthorization.pack({ allocations: [{ ...path, ...fields }] })),
        ]),
      );
    const transfer = (amount, fields) => {
      const usual = { ...path, token: stake(amount)[0], sender: alice.address, receiver: 'her' };
      return asBob(MsgTransfer.pack({ ...usual, timeoutTimestamp: chain.time * 2n, ...fields }));
    };
    const all = 2n ** 256n - 1n;
    await allow({ spendLimit: stake(10), allowList: ['her'] });
    await expectRefusal(transfer(1, { sourceChannel: 'channel-9' }), 'UNAUTHORIZED', /channel-9/);
    await expectRefusal(transfer(1, { receiver: 'him' }), 'UNAUTHORIZED', /him/);
    await expectRefusal(transfer(1, { memo: 'hi' }), 'UNAUTHORIZED', /memo/);
    for (const amount of [11, all]) await expectRefusal(transfer(amount), 'INSUFFICIENT_FUNDS', /the grant/);
    await valueOf(transfer(10));
    await expectRefusal(transfer(1), 'AUTHORIZATION_NOT_FOUND');
    await allow({ spendLimit: stake(all), allowedPacketData: ['hi'] });
    await expectRefusal(transfer(1, { memo: 'ho' }), 'UNAUTHORIZED', /memo/);
    await valueOf(transfer(20, { memo: 'hi', receiver: 'him' }));
    expect(link.pending()).to.have.length(2);
  });

  it("go by the granter's right to jit, not the grantee's", async () => {
    const { authority } = chain;
    await valueOf(chain.submit([grant(alice, authority, generic(MsgDeploy))]));
    await valueOf(chain.submit([grant(authority, bob, generic(MsgDeploy))], { signer: authority }));
    const engineOf = async (grantee, { address: sender }, name) => {
      const message = exec(grantee, MsgDeploy.pack({ sender, name, codeHash }));
      const [{ results }] = await valueOf(chain.submit([message], { signer: grantee }));
      return MsgDeployResponse.decode(results[0]).engine;
    };
    expect([await engineOf(authority, alice, 'c'), await engineOf(bob, authority, 'd')]).to.eql([
      'interpreter',
      'jit',
    ]);
  });

  it('let a module use and give grants', async () => {
    await valueOf(chain.submit([grant(alice, a, generic(MsgSend))]));
    const [response] = await valueOf(submit([exec(a, send(alice, a, 5))]));
    expect(MsgExecResponse.unpack(response).results).to.have.length(1);
    const authorization = { '@type': generic(MsgSend).typeUrl, msg: MsgSend.typeUrl };
    const parties = { granter: a.address, grantee: bob.address };
    await valueOf(
      submit([{ '@type': MsgGrant.typeUrl, ...parties, grant: { authorization, expiration: null } }]),
    );
    await valueOf(asBob(send(a, bob, 105)));
  });

  it('give a handle no more than it allows', async () => {
    const only = (...types) => ({ messages: types.map(({ typeUrl }) => typeUrl) });
    const payment = send(a, bob, 1);
    await expectRefusal(submit([exec(a, exec(a, payment))], only(MsgExec)), 'NOT_PERMITTED', /MsgSend/);
    await valueOf(submit([exec(a, payment)], only(MsgExec, MsgSend)));
    await valueOf(submit([exec(a, payment)], { uses: 2 }));
    expect((await submit([exec(a, payment, payment)], { uses: 2 })).error.message).to.match(/used up/);

    const granting = only(MsgGrant, MsgExec, MsgPause);
    await valueOf(submit([grant(a, bob, generic(MsgPause))], granting));
    for (const type of [MsgSend, MsgGrant, MsgExec])
      await expectRefusal(submit([grant(a, bob, generic(type))], granting), 'NOT_PERMITTED');

    const allowance = MsgGrantAllowance.pack({
      granter: a.address,
      grantee: bob.address,
      allowance: BasicAllowance.pack({}),
    });
    await valueOf(a.execute('lend', [payment]));
    for (const message of [grant(a, bob, generic(MsgSend)), allowance, exec(a, allowance)])
      await expectRefusal(a.execute('lend', [message]), 'NOT_PERMITTED', /outlasts a handle/);
  });

  it('stop what a borrower has queued, once its handle is revoked or its lender paused', async () => {
    const messages = [send(a, bob, 100)];
    await expectRefusal(a.execute('lendBriefly', { isRevoked: true, messages }), 'REVOKED');
    await valueOf(a.setAdmin(a.address));
    const pause = MsgPause.pack({ sender: a.address, module: 'a' });
    await expectRefusal(a.execute('lendAndPause', { pause, messages }), 'MODULE_PAUSED');
    await valueOf(a.execute('lendBriefly', { isRevoked: false, messages }));
    expect(chain.balance(a.address)).to.equal(0n);
  });

  it('are no way back into a module or core IBC', async () => {
    await valueOf(chain.submit([grant(alice, a, generic(MsgRemove)), grant(alice, a, generic(MsgExecute))]));
    for (const message of [
      MsgRemove.pack({ sender: alice.address, module: 'a', recipient: alice.address }),
      call('a', 'who'),
      MsgRecvPacket.pack({ signer: a.address }),
    ]) {
      await expectRefusal(submit([exec(a, exec(a, message))]), 'REENTRY');
    }
  });
});
