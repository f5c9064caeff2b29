// A chain of the first release, once migrated, uses what has been added since.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Network, TestChain } from 'portcullis/testing';
import { parseTime } from '../../runtime/codec/time.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { accountOf, fund, payment, register, sendTx, txOf } from '../modules/accounts-support.js';
import { denomOf, escrowOf, sendTokens, TRANSFER_PORTS, via } from '../support/hops.js';
import { valueOf } from '../support/modules.js';
import { CHAIN_ID, unpack } from './archives.js';

describe('a migrated chain of the first release', () => {
  const network = new Network();
  let old, far, classic, v2;
  before(async () => {
    const exported = JSON.parse(readFileSync(join(unpack('0.1.0.tar.gz').folder, 'export.json'), 'utf8'));
    const genesis = exported.app_state;
    delete genesis.validators;
    // As that release noted the transfers that modules had in flight. The last key is the keeper's.
    for (let sequence = 1000; sequence <= 2000; sequence++) {
      const module = Buffer.from(encodeValue(sequence < 2000 ? 'payroll' : 'keeper')).toString('base64');
      genesis.exported.stores.moduledata.splice(-1, 0, [
        btoa(`transfer/senders/channel-0/${sequence}`),
        module,
      ]);
    }
    const time = parseTime(exported.genesis_time) + 1_000_000_000n;
    const initialHeight = BigInt(exported.initial_height);
    old = await TestChain.create({ chainId: CHAIN_ID, time, initialHeight, genesis });
    far = await TestChain.create({ chainId: 'far-1', time });
    classic = await network.connect(far, old);
    await classic.openChannel(TRANSFER_PORTS);
    v2 = await network.connect(far, old, { version: 2 });
  });
  after(() => network.close());

  it('finds the transfers in flight in parts, so that no number of them can stop the upgrade', async () => {
    const transfer = old.module('transfer');
    const found = () =>
      Promise.all(['payroll', 'keeper'].map((module) => transfer.query('inFlight', { module })));
    expect(await found()).to.eql(['channel-0/1000', undefined]);
    expect(await valueOf(transfer.execute('indexSenders'))).to.equal(true);
    expect(await found()).to.eql(['channel-0/1000', 'channel-0/2000']);
  });

  it('forwards from a channel to IBC v2, and refunds, beside its old escrow', async () => {
    const [{ address: sender }, { address: receiver }] = far.accounts;
    const before = far.balance(sender);
    for (const to of [receiver, 'nobody'])
      await valueOf(sendTokens(far, { channel: 'channel-0', funds: '9stake', memo: via(v2.clientIdB, to) }));
    await network.relay();
    const voucher = denomOf(`transfer/${v2.clientIdA}/transfer/channel-2/stake`);
    expect([far.balance(receiver, voucher), before - far.balance(sender)]).to.eql([9n, 9n]);
    expect(old.balance(escrowOf('channel-0'))).to.equal(70n);
  });

  it('hosts an interchain account', async () => {
    const [owner] = far.accounts;
    await valueOf(register(far, owner));
    await network.relay();
    const account = accountOf(far, owner.address);
    await fund(old, account, 10);
    await valueOf(sendTx(far, owner, txOf(payment(account, owner.address, 3))));
    await network.relay();
    expect(old.balance(account)).to.equal(7n);
  });
});
