// Replays what a real relayer sent to a real ibc-go chain, recorded by the interchaintest project.
import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { ChainError } from '../../runtime/codec/errors.ts';
import { fromJson } from '../../runtime/codec/protobuf-json.ts';
import { findMessageType } from '../../runtime/codec/protobuf.ts';
import { Channel } from '../../runtime/codec/schemas/ibc-channel.ts';
import { ConnectionEnd } from '../../runtime/codec/schemas/ibc-connection.ts';
import { Header } from '../../runtime/codec/schemas/tendermint-client.ts';
import { parseTime, SECOND } from '../../runtime/codec/time.ts';
import { UnsignedChain } from '../support/unsigned-chain.js';
import { describeWithVectors, readJsonVector } from '../support/vectors.js';

const VOUCHER = `ibc/${createHash('sha256').update('transfer/channel-0/uosmo').digest('hex').toUpperCase()}`;
const ESCROW = 'cosmos1a53udazy8ayufvy0s434pfwjcedzqv34kvz9tw';
const FAUCET = 'cosmos1wq7sy0qyz64sgqv2gqlda6lsakcuv0l9dutqzw';
const FUNDED = 10_000_000_000n;

/** The recording has the field names of its day. */
function readMessage({ '@type': typeUrl, header, ...json }) {
  if (header) json.client_message = header;
  const state = json.consensus_state;
  const type = findMessageType(typeUrl);
  const time = header?.signed_header.header.time ?? state?.timestamp;
  return { type, value: fromJson(type, json), time: time && parseTime(time) };
}

const flipped = (bytes, index) => Uint8Array.from(bytes).with(index, bytes[index] ^ 1);

/** Each way to flip one byte of a message's proofs or of its header's signatures, with the name of what was flipped. */
function* damaged({ type, value }) {
  for (const [name, bytes] of Object.entries(value)) {
    if (!name.startsWith('proof') || !(bytes instanceof Uint8Array)) continue;
    for (const index of bytes.keys())
      yield [name, index, type.pack({ ...value, [name]: flipped(bytes, index) })];
  }
  if (value.clientMessage === undefined) return;
  const header = Header.unpack(value.clientMessage);
  const powers = header.validatorSet.validators.map(({ votingPower }) => votingPower);
  const total = powers.reduce((sum, power) => sum + power);
  let counted = 0n;
  for (const [slot, vote] of header.signedHeader.commit.signatures.entries()) {
    if (vote.blockIdFlag !== 2 || counted * 3n > total * 2n) continue;
    counted += powers[slot];
    const { signature } = vote;
    for (let index = 0; index < signature.length; index += 9) {
      vote.signature = flipped(signature, index);
      yield ['signature', index, type.pack({ ...value, clientMessage: Header.pack(header) })];
    }
    vote.signature = signature;
  }
}

describeWithVectors('the recorded life of an ibc-go channel', () => {
  let chain, messages;

  beforeEach(() => {
    const transactions = readJsonVector('ibc-lifecycle', 'sample_txs.json');
    chain = new UnsignedChain('cosmoshub-1004');
    messages = transactions.flatMap(({ tx }) => JSON.parse(tx).body.messages).map(readMessage);
    const { bank, addresses } = chain.machine;
    bank.mint(chain.context(), addresses.decode(FAUCET), [{ denom: 'uatom', amount: 3n * FUNDED }]);
  });
  afterEach(() => chain.close());

  function replay(beforeEachMessage = () => {}) {
    return messages.flatMap((message) => {
      const { height, time } = chain.block;
      chain.block = {
        ...chain.block,
        height: height + 1n,
        time: message.time ? message.time + SECOND : time,
      };
      beforeEachMessage(message);
      return chain.run(message.type.pack(message.value));
    });
  }

  it('opens the channel, mints two vouchers, refunds one send and keeps two in escrow', () => {
    const events = replay();
    const stored = (key) => chain.context().store('ibc').get(key);
    expect(events.filter(({ type }) => type === 'update_client')).to.have.length(6);
    expect(ConnectionEnd.decode(stored('connections/connection-0')).state).to.equal(3);
    expect(Channel.decode(stored('channelEnds/ports/transfer/channels/channel-0'))).to.include({
      state: 3,
      version: 'ics20-1',
    });

    const named = (name) => messages.filter(({ type }) => type.name.endsWith(name)).map(({ value }) => value);
    const receivers = named('MsgRecvPacket').map(
      ({ packet }) => JSON.parse(Buffer.from(packet.data)).receiver,
    );
    expect(receivers.map((receiver) => chain.balance(receiver, VOUCHER))).to.deep.equal([
      1_000_000n,
      1_000_000n,
    ]);
    const left = named('MsgTransfer').map(({ sender }) => chain.balance(sender, 'uatom'));
    expect(left).to.deep.equal([FUNDED, FUNDED - 1_000_000n, FUNDED - 1_000_000n]);
    expect(chain.balance(ESCROW, 'uatom')).to.equal(2_000_000n);

    const path = 'ports/transfer/channels/channel-0/sequences';
    for (const sequence of [1, 2, 3]) expect(stored(`commitments/${path}/${sequence}`)).to.equal(undefined);
    const success = createHash('sha256').update('{"result":"AQ=="}').digest('hex');
    for (const sequence of [2, 3])
      expect(Buffer.from(stored(`acks/${path}/${sequence}`)).toString('hex')).to.equal(success);
  });

  it('fails a message with one byte flipped in any proof or counted signature, and changes nothing', () => {
    const tried = { proofs: 0, headers: 0 };
    replay((message) => {
      const before = chain.stateHash();
      const names = new Set();
      for (const [name, index, any] of damaged(message)) {
        names.add(name);
        expect(() => chain.run(any), `${message.type.name} ${name}[${index}]`).to.throw(ChainError);
      }
      expect(chain.stateHash()).to.equal(before);
      for (const name of names) tried[name === 'signature' ? 'headers' : 'proofs']++;
    });
    expect(tried).to.deep.equal({ proofs: 9, headers: 6 });
  });
});
