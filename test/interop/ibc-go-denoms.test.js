// Which of this chain's denominations come home from ibc-go v10, as docs/authors/transfer.md says.
import { expect } from 'chai';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { testAccount, TestChain } from '../../runtime/kits/testing/index.ts';
import { SUCCESS, TEN_MINUTES, voucherOf } from '../modules/transfer-support.js';
import { ibcGoChain, portcullisChain } from './ibc-go/chains.js';
import { buildHarness, startHarness } from './ibc-go/harness.js';
import { openChannel, openConnection, relay, sentPacket, UNORDERED } from './ibc-go/relayer.js';

const BUILD_TIMEOUT = 30 * 60_000;
const RETURNING = ['gamm/pool/1', 'factory/someone/pool-1', 'factory/long-pool-1/share'];
const STAYING = 'gamm/pool-1';
const holder = testAccount('holder');

describe("ibc-go's reading of denominations", () => {
  let harness, chain, ours, theirs;

  async function sendThere(denom) {
    const terms = {
      channel: ours.channelId,
      receiver: theirs.chain.address,
      amount: `9${denom}`,
      signer: holder,
    };
    return relay(ours, sentPacket(await chain.transfer(terms)));
  }

  const sendAllBack = (denom) =>
    theirs.send(MsgTransfer, {
      sourcePort: 'transfer',
      sourceChannel: theirs.channelId,
      token: { denom: voucherOf(`transfer/${theirs.channelId}/${denom}`), amount: String(2n ** 256n - 1n) },
      sender: theirs.chain.address,
      receiver: holder.address.toUpperCase(),
      timeoutTimestamp: chain.time + TEN_MINUTES,
    });

  before(async function () {
    this.timeout(BUILD_TIMEOUT);
    await buildHarness();
    harness = startHarness();
    const balances = [...RETURNING, STAYING].map((denom) => ({ denom, amount: '9' }));
    const genesis = { accounts: [{ address: holder.address, balances }] };
    chain = await TestChain.create({ chainId: 'portcullis-1', genesis });
    const peer = await ibcGoChain(harness, 'ibc-go-1', () => chain.time);
    [ours, theirs] = await openConnection(portcullisChain(chain), peer);
    await openChannel(ours, { portId: 'transfer', version: 'ics20-1', ordering: UNORDERED });
  });

  after(async () => {
    await harness?.close();
    await chain?.close();
  });

  for (const denom of RETURNING) {
    it(`lets ${denom} come home, to a receiver in upper case`, async () => {
      expect(await sendThere(denom)).to.equal(SUCCESS);
      expect(await relay(theirs, sentPacket(await sendAllBack(denom)))).to.equal(SUCCESS);
      expect(chain.balance(holder.address, denom)).to.equal(9n);
    });
  }

  it(`takes ${STAYING}, and then finds no base in its path`, async () => {
    expect(await sendThere(STAYING)).to.equal(SUCCESS);
    const error = await sendAllBack(STAYING).catch((thrown) => thrown);
    expect(error.message).to.match(/base denomination cannot be blank/);
  });
});
