// What other chains and signers write into packets: IBC v2's messages, and the shipped modules' own parsers.
import assert from 'node:assert/strict';
import { CosmosTx } from 'cosmjs-types/ibc/applications/interchain_accounts/v1/packet';
import { membersOf } from '../../modules/forward/json-members.ts';
import { readHop } from '../../modules/forward/memo.ts';
import { decodeCall, encodeCall } from '../../modules/gmp/packet-data.ts';
import * as nft from '../../modules/nft-transfer/packet-data.ts';
import { readVersion, writeVersion } from '../../modules/shared/account-version.ts';
import { decodeTx } from '../../modules/shared/cosmos-tx.ts';
import { decodeData, encodeData, ENCODINGS } from '../../modules/transfer/packet-data.ts';
import { packetFunds } from '../../runtime/chain/shipped/transfer/packet-funds.ts';
import { ChainError, errors } from '../../runtime/codec/errors.ts';
import * as v2 from '../../runtime/codec/schemas/ibc-channel-v2.ts';
import { MsgRegisterCounterparty, MsgUpdateClientConfig } from '../../runtime/codec/schemas/ibc-client-v2.ts';
import { MsgSendCall } from '../../runtime/codec/schemas/gmp.ts';
import { CREATE_CLIENT, sender, simulation, time, withMessages } from './transaction.js';

const CLIENT = '07-tendermint-0';
const TRANSFER = { denom: 'stake', amount: 5n, sender, receiver: 'thém', memo: '{"a":"<"}' };
const CALL = { sender, receiver: '', salt: Buffer.from('salt'), payload: Buffer.from('load'), memo: 'é' };

/** Each mutant follows the making of a client and its counterparty, so that it gets to the handler's last checks. */
export function routes() {
  const terms = { sourceClient: CLIENT, timeoutTimestamp: time.seconds + 50n };
  const payloadsIn = (encoding) => {
    const value = encodeData(TRANSFER, encoding);
    return [{ sourcePort: 'transfer', destinationPort: 'transfer', version: 'ics20-1', encoding, value }];
  };
  const sends = ENCODINGS.map((encoding) =>
    v2.MsgSendPacket.pack({ ...terms, payloads: payloadsIn(encoding), signer: sender }),
  );
  const packet = { ...terms, sequence: 1n, destinationClient: CLIENT, payloads: payloadsIn(ENCODINGS[0]) };
  const relay = { packet, proofHeight: { revisionNumber: 1n, revisionHeight: 5n }, signer: sender };
  const proof = Buffer.from('0a060a040a001200', 'hex');
  const register = MsgRegisterCounterparty.pack({
    clientId: CLIENT,
    counterpartyClientId: CLIENT,
    counterpartyMerklePrefix: [Buffer.from('ibc'), Buffer.alloc(0)],
    signer: sender,
  });
  const after =
    (...before) =>
    (message) =>
      withMessages([CREATE_CLIENT, ...before], message);
  return simulation([
    ...[
      ...sends,
      MsgSendCall.pack({ ...terms, ...CALL }),
      MsgUpdateClientConfig.pack({ clientId: CLIENT, config: { allowedRelayers: [sender] }, signer: sender }),
      v2.MsgRecvPacket.pack({ ...relay, proofCommitment: proof }),
    ].map(after(register)),
    ...[
      v2.MsgAcknowledgement.pack({
        ...relay,
        acknowledgement: { appAcknowledgements: [proof] },
        proofAcked: proof,
      }),
      v2.MsgTimeout.pack({ ...relay, proofUnreceived: proof }),
    ].map(after(register, sends[0])),
    after()(register),
  ]);
}

const text = (bytes) => Buffer.from(bytes).toString();
const hexOf = (messages) =>
  messages.map(({ typeUrl, value }) => [typeUrl, Buffer.from(value).toString('hex')]);

/** Each is a seed, a parser, and what must hold of whatever that takes. */
const PARSERS = [
  ...ENCODINGS.map((encoding) => [
    encodeData(TRANSFER, encoding),
    (data) => decodeData({ data, encoding }),
    (read, data) => {
      assert.deepEqual(decodeData({ data: encodeData(read, encoding), encoding }), read);
      // The chain reads a signer's packet too, for the coin to take.
      if (!/^[a-z][\w.:-]{2,127}$/i.test(read.denom)) return;
      const funds = packetFunds({ sourcePort: 'transfer', data, encoding });
      assert.deepEqual(funds, [{ denom: read.denom, amount: read.amount }]);
    },
  ]),
  ...ENCODINGS.map((encoding) => [
    encodeCall(encoding, CALL),
    (data) => decodeCall(encoding, data),
    (read, data) => assert.equal(Buffer.compare(encodeCall(encoding, read), data), 0),
  ]),
  [
    '{"a":[{"b":"}"}],"forward":{"receiver":"\\"r","port":"transfer","channel":"c","timeout":"1h2.5s","retries":2,"next":{"n":[1,"\\\\"]}}}',
    (data) => readHop(text(data)),
    (_hop, data) => {
      const members = membersOf(text(data)).map(([key, value]) => [key, JSON.parse(value)]);
      assert.deepEqual(Object.fromEntries(members), JSON.parse(text(data)));
    },
  ],
  [
    '{"classId":"a/b/c","classUri":"u","classData":"AQ==","tokenIds":["1","2"],"tokenUris":["","v"],"tokenData":["AP8=",""],"sender":"s","receiver":"r","memo":"m"}',
    nft.decodeData,
    (read) =>
      assert.deepEqual(nft.decodeData(nft.encodeData(read)), { ...read, memo: read.memo || undefined }),
  ],
  [
    '{"version":"ics27-1","controller_connection_id":"c","hostConnectionId":"h","encoding":"proto3","tx_type":"sdk_multi_msg"}',
    (data) => readVersion(text(data)) ?? assert.fail('no version'),
    (read) => assert.deepEqual(readVersion(writeVersion(read)), read),
  ],
  [
    CosmosTx.encode({ messages: Array(2).fill({ typeUrl: '/a.B', value: Buffer.from('value') }) }).finish(),
    decodeTx,
    (read) => assert.deepEqual(hexOf(decodeTx(CosmosTx.encode({ messages: read }).finish())), hexOf(read)),
  ],
];

/** Outside the sandbox, for speed. In a module any throw is a refusal, so the lies to catch are in what is taken. */
export function packets() {
  return {
    seeds: PARSERS.map(([seed], index) => [index, ...Buffer.from(seed)]),
    run(input) {
      const [, parse, check] = PARSERS[(input[0] ?? 0) % PARSERS.length];
      const data = Uint8Array.from(input.subarray(1));
      let read;
      try {
        read = parse(data);
      } catch (error) {
        throw new ChainError(errors.INVALID_REQUEST, error.message);
      }
      assert.doesNotThrow(() => check(read, data));
    },
  };
}
