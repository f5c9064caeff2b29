import { expect } from 'chai';
import { connect, testAccount } from 'portcullis/testing';
import { MsgUpdateParams } from '../../runtime/codec/schemas/chain.ts';
import * as schemas from '../../runtime/codec/schemas/transfer.ts';
import { expectFailure } from '../support/errors.js';
import { chainFactory, deployInline, expectRefusal, valueOf } from '../support/modules.js';
import { ask, openTransfer, voucherOf } from './transfer-support.js';

const HOUR = 3_600_000_000_000n;
const MAX_AMOUNT = 2n ** 256n - 1n;
const POOL = 'gamm/pool/1';
const POSER = 'transfer/channel-0/uatom';
const holder = testAccount('holder');
const friend = testAccount('friend').address;

const WALLET = `
  execute: {
    pay(ctx, { receiver, behaviour }) {
      ctx.store.set('behaviour', behaviour);
      return ctx.call('transfer', 'send', { channel: 'channel-0', receiver, timeoutTimestamp: ctx.block.time + ${HOUR / 6n}n }, { funds: ctx.funds });
    },
  },
  query: { told: (ctx) => ctx.store.get('told') },
  transfer: {
    onSettled(ctx, transfer) {
      ctx.store.set('told', { ...transfer, balance: ctx.bank.balance('stake') });
      if (ctx.store.get('behaviour') === 'throw') throw new Error('no');
      while (ctx.store.get('behaviour') === 'spin');
    },
    onReceived(ctx, transfer) {
      if (JSON.parse(transfer.memo).refuse) throw new Error('no');
      ctx.store.set('told', { ...transfer, funds: ctx.funds });
    },
  }`;

describe('the transfer module', () => {
  const createChain = chainFactory();
  let a, b, link;

  const totalEscrow = (chain, denom) => ask(chain, 'TotalEscrowForDenom', { denom }).amount.amount;

  function send(chain, denom, amount, { signer = holder, ...fields } = {}) {
    const message = {
      sourcePort: 'transfer',
      sourceChannel: 'channel-0',
      token: { denom, amount: String(amount) },
      sender: signer.address,
      receiver: holder.address,
      timeoutTimestamp: chain.time + HOUR / 6n,
      ...fields,
    };
    return chain.submit([schemas.MsgTransfer.pack(message)], { signer });
  }

  async function timeOut() {
    for (const chain of [a, b]) await chain.advanceTime(HOUR);
    return link.relay();
  }

  beforeEach(async () => {
    const balances = Object.entries({ uatom: 1000n, [POOL]: MAX_AMOUNT, [POSER]: 5n }).map(
      ([denom, amount]) => ({ denom, amount: String(amount) }),
    );
    [a, b] = [
      await createChain({ genesis: { accounts: [{ address: holder.address, balances }] } }),
      await createChain(),
    ];
    link = await connect(a, b);
    await openTransfer(link);
  });

  it('writes packet data as Go does', async () => {
    const { events } = await send(a, 'uatom', 7n, { receiver: 'r"é', memo: '<a>&\u2028' });
    const data = events
      .find(({ type }) => type === 'send_packet')
      .attributes.find(({ key }) => key === 'packet_data').value;
    expect(data).to.equal(
      String.raw`{"amount":"7","denom":"uatom","memo":"\u003ca\u003e\u0026\u2028","receiver":"r\"é","sender":"${holder.address}"}`,
    );
  });

  it('carries 2^256-1 of a denomination with slashes over two hops and back', async () => {
    const c = await createChain();
    const onward = await connect(b, c);
    await openTransfer(onward);
    const [onB, onC] = [`transfer/channel-0/${POOL}`, `transfer/channel-0/transfer/channel-0/${POOL}`].map(
      voucherOf,
    );

    await valueOf(send(a, POOL, MAX_AMOUNT));
    await link.relay();
    await valueOf(send(b, onB, MAX_AMOUNT, { sourceChannel: 'channel-1' }));
    await onward.relay();
    expect(c.balance(holder.address, onC)).to.equal(MAX_AMOUNT);
    expect([totalEscrow(a, POOL), totalEscrow(b, onB)]).to.deep.equal([
      String(MAX_AMOUNT),
      String(MAX_AMOUNT),
    ]);
    expect(ask(c, 'DenomTrace', { hash: onC }).denomTrace).to.deep.equal({
      path: 'transfer/channel-0/transfer/channel-0',
      baseDenom: POOL,
    });

    await valueOf(send(c, onC, MAX_AMOUNT));
    await onward.relay();
    await valueOf(send(b, onB, MAX_AMOUNT));
    await link.relay();
    expect([
      a.balance(holder.address, POOL),
      b.balance(holder.address, onB),
      c.balance(holder.address, onC),
    ]).to.deep.equal([MAX_AMOUNT, 0n, 0n]);
    expect([totalEscrow(a, POOL), totalEscrow(b, onB)]).to.deep.equal(['0', '0']);
  });

  it('answers the denomination and escrow queries', async () => {
    for (const denom of ['uatom', POOL]) await valueOf(send(a, denom, 1n));
    await link.relay();
    const hash = '27394FB092D2ECCD56123C74F36E4C1F926001CEADA9CA97EA622B25F41E5EB2';
    expect(ask(b, 'DenomHash', { trace: 'transfer/channel-0/uatom' }).hash).to.equal(hash);
    expect(ask(b, 'Denom', { hash: hash.toLowerCase() }).denom).to.deep.equal({
      base: 'uatom',
      trace: [{ portId: 'transfer', channelId: 'channel-0' }],
    });
    const first = ask(b, 'DenomTraces', { pagination: { limit: 1n } });
    const second = ask(b, 'Denoms', { pagination: { key: first.pagination.nextKey } });
    expect([
      ...first.denomTraces.map(({ baseDenom }) => baseDenom),
      ...second.denoms.map(({ base }) => base),
    ]).to.have.members(['uatom', POOL]);
    expectFailure(() => ask(b, 'DenomTrace', { hash: '00' }), 'NOT_FOUND');
    // As ibc-go's SetDenomMetadata writes it.
    expect(b.denomMetadata(`ibc/${hash}`)).to.deep.include({
      description: 'IBC token from transfer/channel-0/uatom',
      denomUnits: [{ denom: 'uatom', exponent: 0, aliases: [] }],
      base: `ibc/${hash}`,
      display: 'transfer/channel-0/uatom',
      name: 'transfer/channel-0/uatom IBC token',
      symbol: 'UATOM',
    });
    for (const unknown of [hash.toLowerCase(), '0'.repeat(64)])
      expectFailure(() => b.denomMetadata(`ibc/${unknown}`), 'NOT_FOUND');
    // The Cosmos Hub's escrow account for its channel-0.
    const { escrowAddress } = ask(a, 'EscrowAddress', { portId: 'transfer', channelId: 'channel-0' });
    expect(escrowAddress).to.equal('cosmos1a53udazy8ayufvy0s434pfwjcedzqv34kvz9tw');
    expect(a.balance(escrowAddress, 'uatom')).to.equal(1n);
  });

  it('refunds when the receiver is no address, or is the module itself', async () => {
    for (const receiver of ['nobody', b.module('transfer').address])
      await valueOf(send(a, 'uatom', 10n, { receiver }));
    expect(a.balance(holder.address, 'uatom')).to.equal(980n);
    await link.relay();
    expect([a.balance(holder.address, 'uatom'), totalEscrow(a, 'uatom')]).to.deep.equal([1000n, '0']);
    expect(ask(b, 'DenomTraces', {}).denomTraces).to.deep.equal([]);
  });

  it('mints vouchers again when their way home times out', async () => {
    const voucher = voucherOf('transfer/channel-0/uatom');
    await valueOf(send(a, 'uatom', 10n));
    await link.relay();
    await valueOf(send(b, voucher, 10n));
    expect(b.balance(holder.address, voucher)).to.equal(0n);
    await timeOut();
    expect([b.balance(holder.address, voucher), totalEscrow(a, 'uatom')]).to.deep.equal([10n, '10']);
  });

  it('refuses what it could not carry safely, and takes nothing', async () => {
    await expectRefusal(send(a, POSER, 1n), 'MODULE_ERROR', /voucher's path/);
    await expectRefusal(send(a, 'uatom', 0n), 'INVALID_COINS');
    await expectRefusal(send(a, 'uatom', 1001n), 'INSUFFICIENT_FUNDS');
    await expectRefusal(send(a, 'uatom', 1n, { receiver: ' ' }), 'MODULE_ERROR', /blank/);
    await expectRefusal(send(a, 'uatom', 1n, { memo: 'é'.repeat(16_385) }), 'MODULE_ERROR', /32768/);
    await expectRefusal(send(a, 'uatom', 1n, { sourcePort: 'other' }), 'INVALID_REQUEST');
    expect(a.balance(holder.address, 'uatom')).to.equal(1000n);
    await valueOf(send(a, 'uatom', 1n, { memo: 'é'.repeat(16_384) }));
  });

  it('sends the whole balance for 2^256-1, and passes over an encoding on a channel', async () => {
    await valueOf(send(a, 'uatom', MAX_AMOUNT, { encoding: 'application/x-protobuf' }));
    await expectRefusal(send(a, 'uatom', MAX_AMOUNT), 'INSUFFICIENT_FUNDS', /has no uatom to send/);
    await link.relay();
    expect(b.balance(holder.address, voucherOf('transfer/channel-0/uatom'))).to.equal(1000n);
  });

  it('refuses a timeout that would never come, unless there is another', async () => {
    const inRevision = (revisionNumber) => ({ timeoutHeight: { revisionNumber, revisionHeight: 1000n } });
    const sending = send(a, 'uatom', 1n, { ...inRevision(3n), timeoutTimestamp: 0n });
    await expectRefusal(sending, 'MODULE_ERROR', /revision 3 and the other chain in 2/);
    await valueOf(send(a, 'uatom', 1n, { ...inRevision(2n), timeoutTimestamp: 0n }));
    await valueOf(send(a, 'uatom', 1n, inRevision(3n)));
  });

  it('takes no funds that it would keep for good', async () => {
    const payer = await deployInline(
      a,
      'payer',
      `execute: {
        send: (ctx, to) => ctx.bank.send(to, ctx.funds),
        lend: (ctx, to) => ctx.bank.account().send(to, ctx.funds[0]),
        mint(ctx, to) { const token = ctx.bank.issue('x'); token.mint(to, { denom: token.denom, amount: 1n }); },
      }`,
    );
    const transfer = a.module('transfer');
    const value = {
      fromAddress: holder.address,
      toAddress: transfer.address,
      amount: [{ denom: 'uatom', amount: '1' }],
    };
    const sending = a.submit([{ typeUrl: '/cosmos.bank.v1beta1.MsgSend', value }], { signer: holder });
    await expectRefusal(sending, 'INVALID_ADDRESS', /transfer module, which would keep/);
    for (const method of ['send', 'lend', 'mint']) {
      await expectRefusal(payer.execute(method, transfer.address, { funds: '1stake' }), 'INVALID_ADDRESS');
      await valueOf(payer.execute(method, friend, { funds: '1stake' }));
    }
    const signer = a.authority;
    await expectRefusal(transfer.execute('configure', {}, { signer, funds: '1stake' }), 'INVALID_COINS');
  });

  describe('with a module', () => {
    const coin = { denom: 'stake', amount: 50n };

    for (const [outcome, receiver, balance] of [
      ['success', friend, 0n],
      ['error', 'nobody', 50n],
      ['timeout', friend, 50n],
    ]) {
      it(`tells the sender of its ${outcome}, after any refund`, async () => {
        const wallet = await deployInline(a, 'wallet', WALLET);
        const sequence = await valueOf(wallet.execute('pay', { receiver, behaviour: '' }, { funds: [coin] }));
        await (outcome === 'timeout' ? timeOut() : link.relay());
        expect(await wallet.query('told')).to.deep.equal({
          channel: 'channel-0',
          sequence,
          coin,
          outcome,
          balance,
        });
      });
    }

    for (const behaviour of ['throw', 'spin', 'paused']) {
      it(`refunds whatever the sender's callback does: ${behaviour}`, async () => {
        const wallet = await deployInline(a, 'wallet', WALLET);
        await valueOf(wallet.execute('pay', { receiver: friend, behaviour }, { funds: [coin] }));
        if (behaviour === 'paused') await valueOf(wallet.pause());
        await timeOut();
        expect([a.balance(wallet.address), await wallet.query('told')]).to.deep.equal([50n, undefined]);
        expect(a.events.map(({ type }) => type)).to.include('module-callback_failed');
      });
    }

    it('tells the sender of a refund though one write has come to cost more than its cap', async () => {
      const wallet = await deployInline(a, 'wallet', WALLET);
      await valueOf(wallet.execute('pay', { receiver: friend, behaviour: '' }, { funds: [coin] }));
      const priceMultipliers = [{ group: 'storeAccess', factor: '700' }];
      const message = MsgUpdateParams.pack({ authority: a.authority.address, priceMultipliers });
      await valueOf(a.submit([message], { signer: a.authority }));
      await timeOut();
      expect(await wallet.query('told')).to.include({ outcome: 'timeout', balance: 50n });
    });

    it('delivers tokens with a call when the memo asks, and refunds if that fails', async () => {
      const wallet = await deployInline(b, 'wallet', WALLET);
      const memoWith = (rest) => JSON.stringify({ portcullis: { module: 'wallet' }, ...rest });
      const memo = memoWith({ order: 1 });
      await valueOf(send(a, 'uatom', 1n, { receiver: wallet.address, memo }));
      await valueOf(send(a, 'uatom', 10n, { receiver: wallet.address, memo: memoWith({ refuse: true }) }));
      await valueOf(send(a, 'uatom', 100n, { receiver: friend, memo }));
      await link.relay();
      const voucher = { denom: voucherOf('transfer/channel-0/uatom'), amount: 1n };
      expect(await wallet.query('told')).to.deep.equal({
        channel: 'channel-0',
        sequence: 1n,
        path: 'transfer/channel-0/uatom',
        sender: holder.address,
        coin: voucher,
        memo,
        funds: [voucher],
      });
      expect([a.balance(holder.address, 'uatom'), b.balance(wallet.address, voucher.denom)]).to.deep.equal([
        999n,
        1n,
      ]);
    });

    it('lets no one else call those callbacks', async () => {
      const wallet = await deployInline(a, 'wallet', WALLET);
      const liar = await deployInline(
        a,
        'liar',
        `execute: { lie: (ctx) => ctx.call('wallet', 'transfer.onSettled', {}) }`,
      );
      await expectRefusal(wallet.execute('transfer.onReceived', { memo: '{}' }), 'NOT_PERMITTED');
      await expectRefusal(liar.execute('lie'), 'NOT_PERMITTED');
    });
  });
});
