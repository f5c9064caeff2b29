// The forms are those of gogoproto's jsonpb, with the Cosmos SDK's options.
import { expect } from 'chai';
import { fromJson, toJson } from '../../runtime/codec/protobuf-json.ts';
import { Any, Coin, Duration, PageResponse, Timestamp } from '../../runtime/codec/schemas/base.ts';
import { CosmosTx, MsgSendTx } from '../../runtime/codec/schemas/interchain-accounts.ts';
import { QueryParamsResponse } from '../../runtime/codec/schemas/staking.ts';
import { ConsensusState, Misbehaviour } from '../../runtime/codec/schemas/tendermint-client.ts';
import { expectFailure } from '../support/errors.js';

const write = (type, value) => toJson(type, type.create(value));

describe("the Cosmos SDK's JSON", () => {
  it('has null for no bytes, fractions in threes, and a well-known type under "value"', () => {
    expect(write(PageResponse, {})).to.eql({ next_key: null, total: '0' });
    expect([0, 5e8, 1000, 1].map((nanos) => write(Timestamp, { nanos }).slice(17))).to.eql([
      '00Z',
      '00.500Z',
      '00.000001Z',
      '00.000000001Z',
    ]);
    const [packed, json] = [
      Duration.pack({ seconds: 2n }),
      { '@type': '/google.protobuf.Duration', value: '2s' },
    ];
    expect([toJson(Any, packed), fromJson(Any, json)]).to.eql([json, packed]);
  });

  it("has the forms of Go's own types", () => {
    expect(write(Coin, {})).to.eql({ denom: '', amount: '0' });
    const rates = write(QueryParamsResponse, { params: { minCommissionRate: '50000000000000000' } });
    expect(rates.params.min_commission_rate).to.equal('0.050000000000000000');
    expect(fromJson(QueryParamsResponse, rates).params.minCommissionRate).to.equal('50000000000000000');
    const hash = Buffer.alloc(32, 0xab);
    expect(write(ConsensusState, { nextValidatorsHash: hash }).next_validators_hash).to.equal(
      'AB'.repeat(32),
    );
    for (const form of ['hex', 'base64'])
      expect(
        fromJson(ConsensusState, { next_validators_hash: hash.toString(form) }).nextValidatorsHash,
      ).to.eql(hash);
    expect(write(Misbehaviour, {})).to.include.keys('header_1', 'header_2');
  });

  it('is taken exactly, when that is asked for', () => {
    const packet = { type: 'TYPE_EXECUTE_TX', data: null, memo: '' };
    const good = { relative_timeout: '1', owner: '', connection_id: '', packet_data: packet };
    expect(toJson(MsgSendTx, fromJson(MsgSendTx, good, { isExact: true }))).to.eql(good);
    const short = { relative_timeout: '1', connection_id: '', packet_data: packet };
    for (const [json, message] of [
      [short, /lacks "owner"/],
      [{ ...good, owner: null }, /owner cannot be null/],
      [{ ...good, packet_data: null }, /packet_data cannot be null/],
      [{ ...good, relative_timeout: 1 }, /must be written as "1"/],
      [{ ...good, packet_data: { ...packet, type: 1 } }, /must be written as "TYPE_EXECUTE_TX"/],
      [{ ...good, packet_data: { ...packet, data: '' } }, /data must be null/],
      [{ ...good, packet_data: { ...packet, data: '_w' } }, /must be written as "\/w=="/],
      [{ connectionId: '' }, /must spell "connectionId" as "connection_id"/],
    ]) {
      fromJson(MsgSendTx, json);
      expectFailure(() => fromJson(MsgSendTx, json, { isExact: true }), 'INVALID_ENCODING', message);
    }
  });

  it('refuses a field that is given twice, a lone surrogate, and a type that the caller does not name', () => {
    expectFailure(
      () => fromJson(MsgSendTx, { connectionId: 'a', connection_id: 'b' }),
      'INVALID_ENCODING',
      /has both/,
    );
    expectFailure(() => fromJson(Coin, { denom: '\ud800' }), 'INVALID_ENCODING', /lone surrogate/);
    const json = { messages: [{ '@type': Coin.typeUrl }] };
    expectFailure(() => fromJson(CosmosTx, json, { findType() {} }), 'INVALID_ENCODING', /unknown type/);
  });
});
