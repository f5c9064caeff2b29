// Modules, fragments and memos that send packets between chains.
import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { standIn, testAccount } from 'portcullis/testing';
import { deployInline, moduleSource, valueOf } from '../../support/modules.js';
import { linesOf } from '../command-lines.js';
import { blocksAt, readFile } from '../pages.js';
import { fill, runProgram } from '../running.js';

/** An account that has nothing. */
const receiver = testAccount('receiver').address;
const stake = (amount) => ({ denom: 'stake', amount });
const inTenMinutes = (chain) => chain.time + 600_000_000_000n;
const voucherOf = (path) => `ibc/${createHash('sha256').update(path).digest('hex').toUpperCase()}`;
const ONE_HOP = voucherOf('transfer/channel-0/stake');
const TWO_HOPS = voucherOf('transfer/channel-0/transfer/channel-0/stake');

const attributesOf = (chain, type) =>
  chain.events
    .filter((event) => event.type === type)
    .map(({ attributes }) => Object.fromEntries(attributes.map(({ key, value }) => [key, value])));

async function transfer(network, from, options) {
  await valueOf(from.transfer({ channel: 'channel-0', amount: '5stake', ...options }));
  await network.relay();
}

async function deploySwapper(chain, source) {
  const swap = `swap(ctx) { ctx.bank.send(ctx.sender, ctx.funds); return ctx.funds[0]; }`;
  await deployInline(chain, 'pool', `execute: { ${swap} }`);
  return chain.deploy({ name: 'swapper', source });
}

/** One transfer arrives, and one is refused and paid back. */
async function swapAndSend(source, { a, b, link }) {
  const swapper = await deploySwapper(a, source);
  const before = a.balance(a.accounts[0].address);
  for (const to of [receiver, 'nobody'])
    await valueOf(
      swapper.execute('swapAndSend', { channel: 'channel-0', receiver: to }, { funds: '10stake' }),
    );
  await link.relay();
  expect([b.balance(receiver, ONE_HOP), a.balance(a.accounts[0].address)]).to.eql([10n, before - 10n]);
}

/** A module that keeps the last transfer that called it. */
const deployShop = (chain) =>
  deployInline(
    chain,
    'shop',
    `transfer: { onReceived: (ctx, transfer) => ctx.store.set('last', transfer) },
    query: { last: (ctx) => ctx.store.get('last') }`,
  );

export const PACKETS = {
  async 'README.md#portcullis'(next, chains) {
    for (const command of linesOf(next('sh')).flatMap((line) => line.split(' && ')))
      expect(readFile('.ci/run'), 'CI runs it').to.match(new RegExp(`^${command}( --|$)`, 'm'));

    const echo = await chains.a.deploy({ name: 'echo', source: next('ts') });
    const { ack } = await (await standIn(chains.a, { port: 'echo' })).send('hello');
    expect([Buffer.from(ack.result).toString(), await echo.query('last')]).to.eql(['hello', 'hello']);

    await swapAndSend(moduleSource(`flows: { ${next('ts')} }`), chains);
  },

  async 'docs/authors/capabilities.md#lending'(next, { a, b, link }) {
    const lender = await deployInline(
      a,
      'lender',
      `init(ctx) { ctx.ports.bind('lender'); },
      ibc: { version: 'ping-1' },
      execute: {
        lend(ctx, { id, expires }) { const channel = ctx.ports.get('lender').channel(id);\n ${next('ts')} },
        revoke: (ctx) => ctx.caps.get('loan').revoke(),
      }`,
    );
    const borrower = await deployInline(
      a,
      'borrower',
      `execute: {
        borrow(ctx, { channel }) { ctx.caps.claim('borrowed', channel); },
        send: (ctx, timeoutTimestamp) =>
          attempt(() => ctx.caps.get('borrowed').send({ data: utf8.encode('hi'), timeoutTimestamp })),
      }`,
    );
    const { idA: id } = await link.openChannel({ portA: 'lender', portB: 'ping' });
    await valueOf(lender.execute('lend', { id, expires: inTenMinutes(a) }));
    expect(await valueOf(borrower.execute('send', inTenMinutes(a)))).to.equal('ok');
    await link.relay();
    expect(await b.module('ping').query('last')).to.equal('hi');
    await valueOf(lender.execute('revoke'));
    expect(await valueOf(borrower.execute('send', inTenMinutes(a)))).to.equal('REVOKED');
  },

  'docs/authors/flows.md#flows': (next, chains) => swapAndSend(next('ts'), chains),

  async 'docs/authors/flows.md#testing-and-watching'(next, { a }) {
    const swapper = await deploySwapper(a, blocksAt('docs/authors/flows.md#flows')[0].text);
    const id = await runProgram(
      next('ts'),
      { swapper, args: { channel: 'channel-0', receiver } },
      { result: 'id' },
    );
    expect(swapper.flow(id).status).to.equal('cancelled');
  },

  async 'docs/authors/forwarding.md#packet-forwarding'(next, { network, a, c }) {
    await transfer(network, a, { receiver: 'pfm', packetMemo: fill(next('json'), { 'osmo1…': receiver }) });
    expect(c.balance(receiver, TWO_HOPS)).to.equal(5n);
  },

  async 'docs/authors/forwarding.md#further-hops-and-calls'(next, { network, a, c }) {
    const shop = await deployShop(c);
    const packetMemo = fill(next('json'), { '<the address of shop>': shop.address });
    await transfer(network, a, { receiver: 'pfm', packetMemo });
    expect((await shop.query('last')).coin).to.eql({ denom: TWO_HOPS, amount: 5n });
  },

  async 'docs/authors/reading-other-chains.md#reading-another-chains-state'(next, { a, b, link }) {
    const members = `flows: { *check(flow, address) { ${next('ts')} } }, query: { has: (ctx, key) => ctx.store.get(key) }`;
    const reader = await deployInline(a, 'reader', members);
    const rich = b.accounts[0].address;
    for (const address of [rich, receiver]) await valueOf(reader.execute('check', address));
    await link.relay();
    expect(reader.flows()).to.eql([]);
    expect([await reader.query('has', rich), await reader.query('has', receiver)]).to.eql([true, undefined]);
  },

  async 'docs/authors/relayer-fees.md#paying-a-relayer'(next, { a, link }) {
    const members = `execute: { run(ctx, { channel, receiver, timeoutTimestamp, coin, fee }) { ${next('ts')} } }`;
    const payer = await deployInline(a, 'payer', members);
    const relayer = a.accounts.at(-1).address;
    const before = a.balance(relayer);
    const args = {
      channel: 'channel-0',
      receiver,
      timeoutTimestamp: inTenMinutes(a),
      coin: stake(5n),
      fee: stake(2n),
    };
    await valueOf(payer.execute('run', args, { funds: '7stake' }));
    await link.relay();
    expect(a.balance(relayer)).to.equal(before + 2n);
  },

  async 'docs/authors/transfer.md#unwinding'(next, { network, a, b, c }) {
    await transfer(network, b, { receiver: a.accounts[0].address, amount: '3stake' });
    const amount = `1${ONE_HOP}`;
    await runProgram(next('ts'), { chain: a, receiver, amount });
    const members = `execute: { run(ctx, { receiver, timeoutTimestamp }) { const [coin] = ctx.funds;\n ${next('ts')} } }`;
    const sender = await deployInline(a, 'sender', members);
    await valueOf(sender.execute('run', { receiver, timeoutTimestamp: inTenMinutes(a) }, { funds: amount }));
    await network.relay();
    expect([b.balance(receiver), c.balance(receiver, ONE_HOP)]).to.eql([2n, 1n]);
  },

  async 'docs/authors/transfer.md#from-a-module'(next, { network, a, b }) {
    const till = await a.deploy({ name: 'till', source: next('ts') });
    await valueOf(till.execute('pay', { channel: 'channel-0', receiver }, { funds: '5stake' }));
    await transfer(network, b, { receiver: till.address, packetMemo: '{"portcullis": {"module": "till"}}' });
    expect(attributesOf(a, 'module-settled')[0]).to.include({ sequence: '1', outcome: 'success' });
    expect(attributesOf(a, 'module-received')[0]).to.include({
      amount: '5',
      path: 'transfer/channel-0/stake',
    });
  },

  async 'docs/authors/transfer.md#ibc-gos-callback-memos'(next, { network, a, b }) {
    const shop = await deployShop(b);
    const packetMemo = fill(next('json'), { "<the module's address>": shop.address });
    await transfer(network, a, { receiver: shop.address, packetMemo });
    expect([...(await shop.query('last')).calldata]).to.eql([0x0a, 0xff]);
  },
};
