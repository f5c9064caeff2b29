// The transfer module against another chain that writes whatever it likes.
import { expect } from 'chai';
import { standIn, testAccount } from 'portcullis/testing';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { loadAsset } from '../../runtime/sandbox/assets.ts';
import { chainFactory, expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import { ask, packetData, voucherOf } from './transfer-support.js';

const holder = testAccount('holder');
/** ibc-go reads a part of each as a hop, or nearly. */
const HOP_LIKE = ['gamm/pool-1', 'gamm/pool-1/share', 'x/channel-1/atom', 'factory/someone/pool-1', 'pool-1'];
const UNSENDABLE = ['port/channel-1/', 'transfer/channel-7/atom', 'transfer/07-tendermint-0/atom'];

describe('the transfer module and its counterparty', () => {
  const createChain = chainFactory();
  let chain, other;

  beforeEach(async () => {
    const balances = ['uatom', ...UNSENDABLE, ...HOP_LIKE].map((denom) => ({ denom, amount: '9' }));
    chain = await createChain({ genesis: { accounts: [{ address: holder.address, balances }] } });
    other = await standIn(chain, { port: 'transfer' });
  });

  const dataWith = (fields) =>
    JSON.stringify({ denom: 'uosmo', amount: '1', sender: 'them', receiver: holder.address, ...fields });
  const isTaken = async (data) => (await other.send(data)).ack.success;

  function send(denom) {
    const message = MsgTransfer.pack({
      sourcePort: 'transfer',
      sourceChannel: 'channel-0',
      token: { denom, amount: '1' },
      sender: holder.address,
      receiver: 'them',
      timeoutTimestamp: chain.time + 600_000_000_000n,
    });
    return chain.submit([message], { signer: holder });
  }

  it('sends no token that could not come back', async () => {
    for (const denom of UNSENDABLE) {
      await expectRefusal(send(denom), 'MODULE_ERROR', /no base|voucher's path/);
      expect(chain.balance(holder.address, denom)).to.equal(9n);
    }
    for (const denom of HOP_LIKE) {
      await valueOf(send(denom));
      expect(await isTaken(dataWith({ denom: `transfer/channel-0/${denom}` })), denom).to.equal(true);
      expect(chain.balance(holder.address, denom)).to.equal(9n);
    }
  });

  it('takes any denomination that has a base, and sends it home as it came', async () => {
    for (const denom of ['', ' ', 'port/channel-1/', 'transfer/channel-7/ ', 'transfer/09-localhost/'])
      expect(await isTaken(dataWith({ denom })), denom).to.equal(false);
    const odd = ['transfer/channel-0', 'transfer/channel-7/wasm.a1/08-wasm-2/gamm/pool/1', 'a b/c', 'atom/'];
    for (const denom of [...HOP_LIKE, ...odd]) {
      const voucher = voucherOf(`transfer/channel-0/${denom}`);
      expect(await isTaken(dataWith({ denom })), denom).to.equal(true);
      await valueOf(send(voucher));
      expect(packetData(other.pending().at(-1)).denom).to.equal(`transfer/channel-0/${denom}`);
    }
  });

  it('takes a receiver all in upper case, but none of mixed case and no shipped module', async () => {
    const upper = holder.address.toUpperCase();
    const shipped = ['transfer', 'ibc/callbacks'].map((name) => chain.module(name).address);
    for (const receiver of [`c${upper.slice(1)}`, ...shipped, shipped[0].toUpperCase()])
      expect(await isTaken(dataWith({ receiver })), receiver).to.equal(false);
    expect(await isTaken(dataWith({ receiver: upper }))).to.equal(true);
    expect(chain.balance(holder.address, voucherOf('transfer/channel-0/uosmo'))).to.equal(1n);
  });

  it('lists and counts more vouchers than one call of the module gives', async () => {
    const source = moduleSource(
      `migrate(ctx) { for (let n = 100; n < 330; n++) ctx.store.set('paths/' + n, 'u' + n); }`,
    );
    for (const code of [{ source }, { code: loadAsset('modules/transfer') }])
      await valueOf(chain.module('transfer').upgrade({ ...code, signer: chain.authority }));
    const summaryOf = (pagination) => {
      const { denoms, pagination: page } = ask(chain, 'Denoms', { pagination });
      return [denoms[0].base, denoms.length, Buffer.from(page.nextKey).toString(), page.total];
    };
    expect(summaryOf(undefined)).to.eql(['u100', 100, '199', 0n]);
    expect(summaryOf({ offset: 200n })).to.eql(['u300', 30, '', 230n]);
    expect(summaryOf({ key: Buffer.from('199'), limit: 2n ** 63n })).to.eql(['u200', 130, '', 0n]);
    expect(summaryOf({ offset: 110n, limit: 120n, countTotal: true, reverse: true })).to.eql([
      'u219',
      120,
      '',
      230n,
    ]);
  });

  it('answers data that is no transfer with an error ack', async () => {
    const amounts = ['0', '01', '-1', '+1', '1.0', '0x1', ' 1', '', 1, String(2n ** 256n)];
    const faulty = [
      ...['null', '[]', '{', Uint8Array.of(255), dataWith().replace('{', '{"__proto__":{},')],
      ...amounts.map((amount) => dataWith({ amount })),
      ...[{ sender: ' ' }, { denom: undefined }, { memo: 1 }, { Amount: '2' }].map(dataWith),
    ];
    for (const data of faulty) expect(await isTaken(data), String(data)).to.equal(false);
    expect(await isTaken(dataWith({ memo: null }))).to.equal(true);
  });

  it('refunds for an error ack however it is spaced, and for none that is also a result', async () => {
    for (let count = 0; count < 2; count++) await valueOf(send('uatom'));
    const [first, second] = other.pending();
    await valueOf(other.acknowledge(first, '{ "error": "1 < 2" }'));
    await expectRefusal(other.acknowledge(second, '{"result":"AQ==","error":"no"}'), 'MODULE_ERROR');
    expect(chain.balance(holder.address, 'uatom')).to.equal(8n);
  });
});
