import { createRequire } from 'node:module';
import { expect } from 'chai';
import { fromJson, toJson } from '../../runtime/codec/protobuf-json.ts';
import * as abci from '../../runtime/codec/schemas/abci.ts';
import * as auth from '../../runtime/codec/schemas/auth.ts';
import * as authz from '../../runtime/codec/schemas/authz.ts';
import * as bank from '../../runtime/codec/schemas/bank.ts';
import { Duration, Height } from '../../runtime/codec/schemas/base.ts';
import * as feegrant from '../../runtime/codec/schemas/feegrant.ts';
import * as channel from '../../runtime/codec/schemas/ibc-channel.ts';
import * as connection from '../../runtime/codec/schemas/ibc-connection.ts';
import * as multisig from '../../runtime/codec/schemas/multisig.ts';
import * as node from '../../runtime/codec/schemas/node-info.ts';
import * as staking from '../../runtime/codec/schemas/staking.ts';
import '../../runtime/codec/schemas/transfer.ts';
import * as tx from '../../runtime/codec/schemas/tx.ts';
import { expectFailure } from '../support/errors.js';
import { describeWithVectors, readJsonVector } from '../support/vectors.js';

const require = createRequire(import.meta.url);
const THEIRS = new Map(
  [
    'tendermint/abci/types',
    'cosmos/auth/v1beta1/auth',
    'cosmos/auth/v1beta1/query',
    ...['authz', 'query', 'tx'].map((path) => `cosmos/authz/v1beta1/${path}`),
    ...['feegrant', 'query', 'tx'].map((path) => `cosmos/feegrant/v1beta1/${path}`),
    'cosmos/crypto/multisig/keys',
    'cosmos/crypto/multisig/v1beta1/multisig',
    'ibc/applications/transfer/v1/authz',
    'cosmos/bank/v1beta1/authz',
    'cosmos/bank/v1beta1/bank',
    'cosmos/bank/v1beta1/query',
    'cosmos/bank/v1beta1/tx',
    'cosmos/base/abci/v1beta1/abci',
    'cosmos/base/node/v1beta1/query',
    'cosmos/base/tendermint/v1beta1/query',
    'cosmos/crypto/secp256k1/keys',
    'cosmos/staking/v1beta1/query',
    'cosmos/staking/v1beta1/staking',
    'tendermint/p2p/types',
    'cosmos/tx/v1beta1/service',
    'cosmos/tx/v1beta1/tx',
    ...['channel/v1/channel', 'channel/v1/query', 'channel/v1/tx'].map((path) => `ibc/core/${path}`),
    ...['connection/v1/connection', 'connection/v1/query', 'connection/v1/tx'].map(
      (path) => `ibc/core/${path}`,
    ),
    'tendermint/types/params',
    'tendermint/crypto/proof',
  ].flatMap((path) => Object.values(require(`cosmjs-types/${path}`)).map((type) => [type.typeUrl, type])),
);

/** A value in which every field is set, and differs from its neighbours. No type is put inside itself. */
function filled(type, outer = []) {
  const scalar = (kind, number) =>
    ({ bool: true, string: `text ${number}`, bytes: Uint8Array.of(number), int32: number, uint32: number })[
      kind
    ] ?? BigInt(number);
  return Object.fromEntries(
    // The peer has the shape of ibc-go v10, which dropped channel upgrades.
    type.fields
      .filter(({ name, type: kind }) => !/upgradeSequence/i.test(name) && !outer.includes(kind))
      .map(({ name, number, type: kind, label }) => {
        const value = typeof kind === 'string' ? scalar(kind, number) : filled(kind, [...outer, type]);
        return [name, label === 'repeated' ? [value] : value];
      }),
  );
}

function expectWithin(ours, theirs, place) {
  if (typeof ours !== 'object') return expect(theirs, place).to.equal(ours);
  expect(theirs, place).to.not.equal(undefined);
  for (const [name, part] of Object.entries(ours)) expectWithin(part, theirs[name], `${place}.${name}`);
}

describe('the ABCI, Cosmos SDK and IBC schemas', () => {
  it('have the names, numbers and types that cosmjs-types has', () => {
    // cosmjs-types reads the connection's parameters as a client's.
    const types = [abci, auth, authz, bank, channel, connection, feegrant, multisig, node, staking, tx]
      .flatMap(Object.values)
      .filter(
        (type) =>
          /^\/(?!portcullis)/.test(type.typeUrl ?? '') && type !== connection.QueryConnectionParamsResponse,
      );
    for (const type of types) {
      const value = filled(type);
      expect(THEIRS.has(type.typeUrl), type.name).to.equal(true);
      expectWithin(value, THEIRS.get(type.typeUrl).decode(type.encode(value)), type.name);
    }
  });
});

describe('protobuf JSON', () => {
  it('takes both spellings of a name, and every exact form of an integer', () => {
    expect(fromJson(Height, { revisionNumber: 7, revision_height: '18446744073709551615' })).to.eql({
      revisionNumber: 7n,
      revisionHeight: 2n ** 64n - 1n,
    });
  });

  it('writes and reads durations', () => {
    for (const [text, seconds, nanos] of [
      ['1814400s', 1_814_400n, 0],
      ['1.500s', 1n, 500_000_000],
      ['-0.000000001s', 0n, -1],
    ]) {
      expect(fromJson(Duration, text)).to.eql({ seconds, nanos });
      expect(toJson(Duration, { seconds, nanos })).to.equal(text);
    }
  });

  it('names the place of a mistake', () => {
    for (const [json, message] of [
      [{ body: { mem: '' } }, /Tx\.body has no field "mem"/],
      [{ body: { timeout_height: -1 } }, /body\.timeout_height is not a valid uint64/],
      [{ body: { timeout_height: 2 ** 53 } }, /is not a valid uint64/],
      [{ signatures: ['AA==', '!'] }, /signatures\[1\]: not base64/],
      [{ signatures: 'AA==' }, /must be an array/],
      [{ body: { messages: [{ '@type': '/no.Such' }] } }, /messages\[0\] has the unknown type/],
      [
        { auth_info: { signer_infos: [{ mode_info: { single: { mode: 'toString' } } }] } },
        /mode cannot be "toString"/,
      ],
    ]) {
      expectFailure(() => fromJson(tx.Tx, json), 'INVALID_ENCODING', message);
    }
  });
});

describeWithVectors('protobuf JSON of a real chain', () => {
  it('is written back as it was read', () => {
    const { tx: text } = readJsonVector('ibc-lifecycle', 'sample_txs.json').find(
      (entry) => entry.tx_id === 11,
    );
    const json = JSON.parse(text);
    // Tips came to the SDK after this was recorded.
    expect(toJson(tx.Tx, fromJson(tx.Tx, json))).to.eql({
      ...json,
      auth_info: { ...json.auth_info, tip: null },
    });
  });
});
