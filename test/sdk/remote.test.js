// `portcullis/sdk/remote` against CosmJS's encoders and the chain's own.
import { expect } from 'chai';
import {
  QueryBalanceRequest,
  QueryBalanceResponse,
  QuerySupplyOfRequest,
} from 'cosmjs-types/cosmos/bank/v1beta1/query';
import { MsgSend } from 'cosmjs-types/cosmos/bank/v1beta1/tx';
import { MsgDelegate } from 'cosmjs-types/cosmos/staking/v1beta1/tx';
import { MsgTransfer } from 'cosmjs-types/ibc/applications/transfer/v1/tx';
import fc from 'fast-check';
import {
  balanceOf,
  bankSend,
  COIN,
  decodeProtobuf,
  delegate,
  encodeProtobuf,
  supplyOf,
  transfer,
} from 'portcullis/sdk/remote';
import { message } from '../../runtime/codec/protobuf.ts';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const bytesOf = (type, value) => hex(type.encode(type.fromPartial(value)).finish());

const INNER = { text: [1, 'string'] };
const FIELDS = {
  flag: [1, 'bool'],
  small: [2, 'int32'],
  count: [3, 'uint32'],
  signed: [4, 'int64'],
  large: [5, 'uint64'],
  blobs: [6, 'bytes', 'repeated'],
  numbers: [7, 'uint64', 'repeated'],
  inner: [8, INNER],
  many: [300, INNER, 'repeated'],
};
const Inner = message('test.remote.Inner', INNER);
const Sample = message('test.remote.Sample', {
  ...FIELDS,
  inner: [8, Inner],
  many: [300, Inner, 'repeated'],
});

describe("a module's protobuf", () => {
  it("writes and reads what the chain's does", () => {
    const plain = (fields) => fc.record(fields, { noNullPrototype: true });
    const inner = plain({ text: fc.string({ unit: 'grapheme' }) });
    const large = fc.bigInt(0n, 2n ** 64n - 1n);
    const value = plain({
      flag: fc.boolean(),
      small: fc.integer(),
      count: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
      signed: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      large,
      blobs: fc.array(fc.uint8Array({ maxLength: 200 })),
      numbers: fc.array(large),
      inner,
      many: fc.array(inner),
    });
    const property = fc.property(value, (given) => {
      const bytes = encodeProtobuf(FIELDS, given);
      expect(hex(bytes)).to.equal(hex(Sample.encode(given)));
      expect(decodeProtobuf(FIELDS, bytes)).to.eql(given);
    });
    fc.assert(property, { seed: 1 });
  });

  it('refuses a value that it would lose, and bytes that are no message', () => {
    for (const value of [
      { flog: true },
      { large: -1n },
      { count: 2 ** 32 },
      { small: 0.5 },
      { flag: 1 },
      { blobs: Uint8Array.of(1) },
      { inner: 'x' },
    ])
      expect(() => encodeProtobuf(FIELDS, value), JSON.stringify(Object.keys(value))).to.throw(TypeError);
    for (const text of ['0a05', '08', '0801', '00', '1b', '0a01ff', '1202312e', `0a${'ff'.repeat(10)}01`])
      expect(() => decodeProtobuf(COIN, Buffer.from(text, 'hex')), text).to.throw();
    const withUnknown = Buffer.from('0a0161' + '1805' + '250000803f', 'hex');
    expect(decodeProtobuf(COIN, withUnknown)).to.eql({ denom: 'a', amount: 0n });
    expect(() => decodeProtobuf(COIN, withUnknown, { strict: true })).to.throw(/unknown field 3/);
  });

  it('writes the usual messages and queries as CosmJS does', () => {
    const [coin, text] = [
      { denom: 'b', amount: 2n ** 70n },
      { denom: 'b', amount: '1180591620717411303424' },
    ];
    const ctx = { block: { time: 5_000_000_000n } };
    const sent = { sourcePort: 'transfer', token: text, sender: 'me', receiver: 'you', timeoutHeight: {} };
    for (const [made, type, value] of [
      [
        bankSend({ to: 'you', coins: [coin, { denom: 'a', amount: 1n }] }),
        MsgSend,
        { fromAddress: 'me', toAddress: 'you', amount: [{ denom: 'a', amount: '1' }, text] },
      ],
      [
        delegate({ validator: 'them', coin }),
        MsgDelegate,
        { delegatorAddress: 'me', validatorAddress: 'them', amount: text },
      ],
      [
        transfer({ channel: 'channel-4', receiver: 'you', coin, memo: 'hi' }),
        MsgTransfer,
        { ...sent, sourceChannel: 'channel-4', timeoutTimestamp: 3_605_000_000_000n, memo: 'hi' },
      ],
      [
        transfer({ channel: '08-wasm-0', receiver: 'you', coin }),
        MsgTransfer,
        { ...sent, sourceChannel: '08-wasm-0', timeoutTimestamp: 3605n },
      ],
      [balanceOf('b'), QueryBalanceRequest, { address: 'me', denom: 'b' }],
      [supplyOf('b'), QuerySupplyOfRequest, { denom: 'b' }],
    ]) {
      expect(hex(made.encode('me', ctx)), type.typeUrl).to.equal(bytesOf(type, value));
      if (made.path === undefined) expect(made.typeUrl).to.equal(type.typeUrl);
    }
    expect(balanceOf('b').decode(QueryBalanceResponse.encode({ balance: text }).finish())).to.equal(
      coin.amount,
    );
  });
});
