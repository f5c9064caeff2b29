import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { FungibleTokenPacketData } from 'cosmjs-types/ibc/applications/transfer/v1/packet';
import fc from 'fast-check';
import { decodeTuple, encodeTuple } from '../../modules/shared/abi.ts';
import { decodeData, encodeData } from '../../modules/transfer/packet-data.ts';
import { packetFunds } from '../../runtime/chain/shipped/transfer/packet-funds.ts';
import { describeWithVectors, readJsonVector, vectorPath } from '../support/vectors.js';
import { ABI, ENCODINGS, PROTOBUF, voucherOf } from './transfer-support.js';

const TRANSFER = { denom: 'uatom', amount: 7n, sender: 'a', receiver: 'b', memo: '' };
const hexOf = (bytes) => Buffer.from(bytes).toString('hex');
const fundsOf = (data, encoding) => packetFunds({ sourcePort: 'transfer', data, encoding });

const name = fc.string({ unit: 'grapheme', maxLength: 80, size: 'max' }).map((text) => `x${text}`);
const transfers = fc.record(
  {
    denom: fc.stringMatching(/^[a-z]{3,70}$/, { size: 'max' }),
    amount: fc.bigInt(1n, 2n ** 256n - 1n),
    sender: name,
    receiver: name,
    memo: fc.oneof(name, fc.constantFrom('', 'm'.repeat(20_000))),
  },
  { noNullPrototype: true },
);

describe("ICS-20's encodings", () => {
  it('give back what was put in, and the host reads the same coin', () => {
    const check = (transfer, encoding) => {
      const data = encodeData(transfer, encoding);
      expect(decodeData({ data, encoding })).to.eql(transfer);
      expect(fundsOf(data, encoding)).to.eql([{ denom: transfer.denom, amount: transfer.amount }]);
    };
    fc.assert(fc.property(transfers, fc.constantFrom(...ENCODINGS), check), { seed: 1, numRuns: 90 });
  });

  it('write protobuf as CosmJS does', () => {
    for (const transfer of fc.sample(transfers, { seed: 1, numRuns: 40 })) {
      const theirs = FungibleTokenPacketData.encode({
        ...transfer,
        amount: String(transfer.amount),
      }).finish();
      expect(hexOf(encodeData(transfer, PROTOBUF))).to.equal(hexOf(theirs));
    }
  });

  it('refuse protobuf with an unknown, repeated or unfinished field', () => {
    const good = hexOf(encodeData(TRANSFER, PROTOBUF));
    for (const ending of [
      '320161',
      '2801',
      '020161',
      '0a0161',
      '2a',
      '2a80',
      '2a0261',
      '2a01ff',
      `2a${'ff'.repeat(200)}`,
    ])
      expect(
        () => decodeData({ data: Buffer.from(good + ending, 'hex'), encoding: PROTOBUF }),
        ending,
      ).to.throw();
    expect(decodeData({ data: Buffer.from(`2a0161${good}`, 'hex'), encoding: PROTOBUF }).memo).to.equal('a');
  });

  it('take only one ABI encoding of a value', () => {
    const shape = ['string', 'uint256', 'bytes'];
    const good = encodeTuple(['abc', 7n, Uint8Array.of(1)]);
    const changed = [...good.keys()].map((at) =>
      good.map((byte, index) => (index === at ? byte ^ 0x81 : byte)),
    );
    const cut = [...good.keys()].map((at) => good.slice(0, at));
    const taken = [
      ...changed,
      ...cut,
      Uint8Array.of(...good, 0),
      Uint8Array.of(...good, ...Array(32).fill(0)),
    ].filter((bytes) => {
      try {
        return decodeTuple(shape, bytes);
      } catch {
        return false;
      }
    });
    // The bytes of the number, and the one of the bytes.
    expect(taken.length).to.equal(33);
    for (const bytes of taken) expect(encodeTuple(decodeTuple(shape, bytes))).to.eql(bytes);
    for (const number of [-1n, 2n ** 256n]) expect(() => encodeTuple([number])).to.throw(RangeError);
  });
});

describeWithVectors("ICS-20's ABI payloads from Ethereum's contracts", () => {
  const wordAt = (bytes, at) => bytes.readUIntBE(at + 26, 6);
  /** Follows the offset in a word, and then gives all from there on. */
  const follow = (bytes, index) => bytes.subarray(wordAt(bytes, 32 * index));
  const content = (bytes) => bytes.subarray(32, 32 + wordAt(bytes, 0));
  const items = (bytes) =>
    Array.from({ length: wordAt(bytes, 0) }, (_, index) => follow(bytes.subarray(32), index));
  const valuesIn = (packet) => items(follow(packet, 4)).map((payload) => content(follow(payload, 4)));
  function valuesOf(file) {
    const calls = items(
      follow(Buffer.from(readJsonVector('ibc-v2-abi-packets', file).msg, 'hex').subarray(4), 0),
    );
    return calls.flatMap((call) => valuesIn(follow(follow(content(call).subarray(4), 0), 0)));
  }

  it('decode, and encode to the same bytes', () => {
    const files = readdirSync(vectorPath('ibc-v2-abi-packets')).filter((file) => file.endsWith('.json'));
    const values = files.flatMap(valuesOf);
    expect(values.length).to.equal(54);
    for (const data of values) {
      const transfer = decodeData({ data, encoding: ABI });
      expect(hexOf(encodeData(transfer, ABI))).to.equal(hexOf(data));
      if (transfer.denom.startsWith('transfer/'))
        expect(fundsOf(data, ABI)).to.eql([{ denom: voucherOf(transfer.denom), amount: transfer.amount }]);
    }
    const [data] = valuesOf('receiveNativePacket-groth16.json');
    const native = decodeData({ data, encoding: ABI });
    expect(native).to.include({ denom: 'stake', amount: 1_000_000_000n, memo: 'nativesend' });
    expect([native.sender.slice(0, 7), native.receiver.slice(0, 2)]).to.eql(['cosmos1', '0x']);
  });
});
