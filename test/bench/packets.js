// Blocks of ICS-20 receives, each in a signed transaction that pays a fee, here and in ibc-go.
import { hash } from 'node:crypto';
import { queries } from '../../runtime/codec/queries.ts';
import { MsgRecvPacket } from '../../runtime/codec/schemas/ibc-channel.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { SECOND } from '../../runtime/codec/time.ts';
import { packetKey } from '../../runtime/ibc/keys.ts';
import { sourceOf } from '../../runtime/ibc/packet/packet.ts';
import { connect, TestChain } from '../../runtime/kits/testing/index.ts';
import { headerOf, latestOf, updateClient } from '../clients/support/chains.js';
import { isHarnessBuilt, startHarness } from '../interop/ibc-go/harness.js';
import { chainOnDisk, signEach, timeBlock } from './blocks.js';

const PACKETS = 100;
const PAYMENTS = Array.from({ length: PACKETS }, (_, index) => ({
  address: hash('sha1', `payee ${index}`, 'buffer'),
  amount: index + 1,
}));
const RELAYING = { gasLimit: 500_000n, fee: [{ denom: 'stake', amount: '5000' }] };
const VOUCHER = `ibc/${hash('sha256', 'transfer/channel-0/stake').toUpperCase()}`;

async function portcullis() {
  const source = await TestChain.create({ chainId: 'source-1' });
  const { chain, close } = await chainOnDisk({ chainId: 'receiver-1' });
  const link = await connect(source, chain);
  await link.openChannel({ portA: 'transfer', portB: 'transfer' });
  const payees = PAYMENTS.map(({ address }) => chain.application.machine.addresses.encode(address));
  const transfers = PAYMENTS.map(({ amount }, index) =>
    MsgTransfer.pack({
      sourcePort: 'transfer',
      sourceChannel: 'channel-0',
      token: { denom: 'stake', amount: String(amount) },
      sender: source.accounts[0].address,
      receiver: payees[index],
      timeoutTimestamp: source.time + 86_400n * SECOND,
    }),
  );
  let trusted = source.height;

  async function signReceives() {
    await source.submit(transfers);
    await source.nextBlock();
    await updateClient(chain, link.clientIdB, headerOf(source, trusted));
    trusted = source.height;
    const receive = (packet) => {
      const key = packetKey('commitments', sourceOf(packet), packet.sequence);
      const { proof: proofCommitment } = source.prove('ibc', key, source.height - 1n);
      const signer = chain.accounts[0].address;
      return [MsgRecvPacket.pack({ packet, proofCommitment, proofHeight: latestOf(source), signer })];
    };
    return signEach(chain, link.pending().slice(-PACKETS).map(receive), RELAYING);
  }

  async function sample() {
    const { microseconds } = timeBlock(chain, await signReceives());
    const balances = payees.map((address) => Number(chain.balance(address, VOUCHER)));
    const { amount } = chain.queryService(queries.bank.SupplyOf, { denom: VOUCHER }).amount;
    return { microseconds, answer: { balances, supply: Number(amount) } };
  }

  return { sample, close: () => Promise.all([source.close(), close()]) };
}

function ibcGo() {
  if (!isHarnessBuilt()) return null;
  const { call, close } = startHarness();
  return { sample: () => call('timeReceives', { payments: PAYMENTS }), close };
}

function expected(round) {
  const balances = PAYMENTS.map(({ amount }) => amount * (round + 1));
  return { balances, supply: balances.reduce((sum, balance) => sum + balance) };
}

export default [
  {
    name: 'packets-ibcgo',
    peer: 'ibc-go',
    target: 2,
    warmUps: 30,
    rounds: 21,
    operations: PACKETS,
    ours: portcullis,
    theirs: ibcGo,
    expected,
  },
];
