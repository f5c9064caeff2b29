// ibc-go's messages become calls of shipped modules. Whatever code has those names, its answer must not fault the node.
import { TestChain } from 'portcullis/testing';
import { CONTROLLER, GMP, register, sendTx } from '../../modules/accounts-support.js';
import { voucherOf } from '../../modules/transfer-support.js';
import { expectFailure } from '../../support/errors.js';
import { expectRefusal, moduleSource, valueOf } from '../../support/modules.js';

const PARROT = moduleSource(`execute: {
  answer: (ctx, value) => ctx.store.set('answer', [value]),
  send: (ctx) => ctx.store.get('answer')[0],
  register: (ctx) => ctx.store.get('answer')[0],
},
query: { path: (ctx) => ctx.store.get('answer')[0] }`);

describe("hostile code behind ibc-go's messages", () => {
  let chain, signer;
  before(async () => {
    chain = await TestChain.create();
    [signer] = chain.accounts;
    for (const name of ['transfer', CONTROLLER, GMP])
      await valueOf(chain.module(name).upgrade({ source: PARROT, signer: chain.authority }));
  });
  after(() => chain.close());

  it("gives a voucher no metadata but that of its hash's path", async () => {
    for (const answer of [7n, 'transfer/channel-0/uosmo']) {
      await valueOf(chain.module('transfer').execute('answer', answer));
      expectFailure(() => chain.denomMetadata(voucherOf('transfer/channel-0/uatom')), 'NOT_FOUND');
    }
  });

  const sendCall = () =>
    chain.submit([{ typeUrl: '/ibc.applications.gmp.v1.MsgSendCall', value: { sender: signer.address } }]);
  for (const [message, name, submit] of [
    [
      'MsgTransfer',
      'transfer',
      () => chain.transfer({ channel: 'channel-0', receiver: 'b', amount: '1stake' }),
    ],
    ['MsgRegisterInterchainAccount', CONTROLLER, () => register(chain, signer)],
    ['MsgSendTx', CONTROLLER, () => sendTx(chain, signer, Uint8Array.of(1))],
    ['MsgSendCall', GMP, sendCall],
  ]) {
    it(`fails ${message} by an answer of another shape, and faults no node`, async () => {
      for (const answer of [
        ...(message.includes('Register') ? [null, undefined] : ['text', -1n, 2n ** 64n]),
        { portId: 7 },
      ]) {
        await valueOf(chain.module(name).execute('answer', answer));
        await expectRefusal(submit(), 'INVALID_ARGUMENT');
      }
    });
  }
});
