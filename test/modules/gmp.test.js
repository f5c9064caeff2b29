import { createHash } from 'node:crypto';
import { bech32 } from '@scure/base';
import { expect } from 'chai';
import { connect } from 'portcullis/testing';
import { parseAck } from '../../modules/gmp/packet-data.ts';
import { queriesOf } from '../../runtime/codec/queries.ts';
import * as schemas from '../../runtime/codec/schemas/gmp.ts';
import { MsgSendPacket } from '../../runtime/codec/schemas/ibc-channel-v2.ts';
import { expectFailure } from '../support/errors.js';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';
import {
  deployRaw,
  fund,
  GMP,
  jsonTxOf,
  payment,
  paymentInJson,
  responsesIn,
  roundTrip,
  stake,
  txOf,
  usePair,
} from './accounts-support.js';

const [ABI, JSON_ENCODING, PROTOBUF] = [
  'application/x-solidity-abi',
  'application/json',
  'application/x-protobuf',
];
/** The far chain's client of the near one. */
const CLIENT = '07-tendermint-1';
const SALT = Buffer.from('salt');

const sha256 = (...parts) =>
  createHash('sha256')
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();
const word = (number, size = 32) => Buffer.from(number.toString(16).padStart(2 * size, '0'), 'hex');
const base64 = (bytes) => Buffer.from(bytes).toString('base64');

/** As ibc-go's BuildAddressPredictable. */
function addressOf(prefix, ...parts) {
  const key = parts.flatMap((part) => [word(Buffer.from(part).length, 8), part]);
  return bech32.encode(prefix, bech32.toWords(sha256(sha256('module'), 'gmp-accounts\0', ...key)));
}

function abiOf(...parts) {
  const tails = parts
    .map((part) => Buffer.from(part))
    .map((part) => Buffer.concat([word(part.length), part, Buffer.alloc(-part.length & 31)]));
  const offsets = tails.map((_, index) =>
    word(32 * parts.length + Buffer.concat(tails.slice(0, index)).length),
  );
  return Buffer.concat([word(32), ...offsets, ...tails]);
}

/** For one of up to 16,383 bytes. */
function fieldOf(number, value) {
  const { length } = Buffer.from(value);
  return Buffer.concat([
    Uint8Array.of(number * 8 + 2, ...(length < 128 ? [length] : [length | 128, length >> 7])),
    Buffer.from(value),
  ]);
}

describe('GMP', () => {
  const world = usePair({ version: 2 });
  let near, far, link, alice, bob, payee, account, start;
  before(async () => {
    ({ near, far, link } = world);
    [alice, bob] = near.accounts;
    payee = far.accounts[1].address;
    account = addressOf('far', CLIENT, alice.address, SALT);
    await fund(far, account, 1000);
    start = link.snapshot();
  });
  beforeEach(() => start.restore());

  const timeoutTimestamp = () => near.time / 1_000_000_000n + 600n;
  const callOf = (sender, payload, fields) =>
    schemas.MsgSendCall.pack({
      sourceClient: '07-tendermint-0',
      sender,
      salt: SALT,
      payload,
      timeoutTimestamp: timeoutTimestamp(),
      ...fields,
    });
  const send = (signer, payload, fields) =>
    near.submit([callOf(signer.address, payload, fields)], { signer });
  const identifierOf = (accountAddress) =>
    far.queryService(queriesOf(schemas).AccountIdentifier, { accountAddress }).accountId;

  it("speaks each encoding, and the ABI unless told, from an account at ibc-go's address", async () => {
    const request = { clientId: CLIENT, sender: alice.address, salt: SALT.toString('hex') };
    expect(far.queryService(queriesOf(schemas).AccountAddress, request)).to.eql({ accountAddress: account });
    expectFailure(() => identifierOf(account), 'NOT_FOUND');

    const tx = txOf(payment(account, payee, 10));
    const result = fieldOf(2, fieldOf(1, '/cosmos.bank.v1beta1.MsgSendResponse'));
    for (const [encoding, data, acknowledgement] of [
      ['', abiOf(alice.address, '', SALT, tx, '<'), abiOf(result)],
      [
        JSON_ENCODING,
        `{"sender":"${alice.address}","salt":"c2FsdA==","payload":"${base64(tx)}","memo":"\\u003c"}`,
        `{"result":"${base64(result)}"}`,
      ],
      [
        PROTOBUF,
        Buffer.concat([fieldOf(1, alice.address), fieldOf(3, SALT), fieldOf(4, tx), fieldOf(5, '<')]),
        fieldOf(1, result),
      ],
    ]) {
      const step = await roundTrip(link, send(alice, tx, { encoding, memo: '<' }));
      expect([step.packet.data, step.acknowledgement].map(base64), encoding).to.eql(
        [data, acknowledgement].map(base64),
      );
    }
    expect(far.balance(account)).to.equal(970n);
    expect(identifierOf(account)).to.eql({ clientId: CLIENT, sender: alice.address, salt: SALT });
  });

  it('reads no ack but the universal error as a failure', () => {
    expect(parseAck(JSON_ENCODING, sha256('UNIVERSAL_ERROR_ACKNOWLEDGEMENT')).success).to.equal(false);
    expect(parseAck(JSON_ENCODING, Buffer.from('{"error":"as long as that hash"}')).success).to.equal(true);
  });

  it('takes a payload in JSON, and runs all of one or none', async () => {
    await roundTrip(link, send(alice, jsonTxOf(paymentInJson(account, payee, 1))));
    for (const [payload, cause] of [
      [txOf(payment(account, payee, 7), payment(account, payee, 993)), /^INSUFFICIENT_FUNDS/],
      [jsonTxOf(paymentInJson(account, payee, '01')), /amount must be written as "1"/],
      [new Uint8Array(), /1 to 256 messages/],
    ]) {
      expect((await roundTrip(link, send(alice, payload))).cause).to.match(cause);
    }
    expect(far.balance(account)).to.equal(999n);
  });

  it('reaches an account from no other sender, salt, client or port', async () => {
    const theft = txOf(payment(account, payee, 1));
    const again = await connect(near, far, { version: 2 });
    for (const [path, pending] of [
      [link, () => send(bob, theft)],
      [link, () => send(alice, theft, { salt: Buffer.from('salt\0') })],
      [again, () => send(alice, theft, { sourceClient: again.clientIdA })],
    ]) {
      expect((await roundTrip(path, pending())).cause).to.match(/^UNAUTHORIZED/);
    }
    const route = {
      port: 'mine',
      client: link.clientIdA,
      counterpartyPort: 'gmpport',
      version: 'ics27-2',
      encoding: ABI,
    };
    const raw = await deployRaw(near);
    await valueOf(raw.execute('bind', 'mine'));
    const data = abiOf(alice.address, '', SALT, theft, '');
    expect((await roundTrip(link, raw.execute('route', { ...route, data }))).cause).to.match(
      /route is refused/,
    );
    expect(far.balance(account)).to.equal(1000n);
  });

  it("sends an account's own packet only if it is the signer's, and in the bytes that ibc-go would write", async () => {
    const tx = txOf(payment(account, payee, 1));
    const sendPacket = (encoding, value, destinationPort = 'gmpport') => {
      const payloads = [
        { sourcePort: 'gmpport', destinationPort, version: 'ics27-2', encoding, value: Buffer.from(value) },
      ];
      return near.submit([
        MsgSendPacket.pack({
          sourceClient: link.clientIdA,
          timeoutTimestamp: timeoutTimestamp(),
          payloads,
          signer: alice.address,
        }),
      ]);
    };
    const good = abiOf(alice.address, '', SALT, tx, '');
    for (const [encoding, value, message] of [
      [ABI, abiOf(bob.address, '', SALT, tx, ''), /must be its signer/],
      [ABI, Buffer.concat([good, word(0)]), /canonical/],
      [JSON_ENCODING, `{"sender":"${alice.address}","memo":""}`, /canonical/],
      [JSON_ENCODING, `{"sender":"${alice.address}","memo":"\\ud800"}`, /must be text/],
      [PROTOBUF, Buffer.concat([fieldOf(1, bob.address), fieldOf(1, alice.address)]), /canonical/],
      ['text/plain', good, /encoding must be/],
    ]) {
      await expectRefusal(sendPacket(encoding, value), 'MODULE_ERROR', message);
    }
    await expectRefusal(sendPacket(ABI, good, 'other'), 'NOT_PERMITTED');
    await roundTrip(link, sendPacket(ABI, good));
    expect(far.balance(account)).to.equal(999n);
  });

  it("keeps ibc-go's limits, and has no channels", async () => {
    for (const [field, value] of [
      ['salt', Buffer.alloc(33)],
      ['payload', Buffer.alloc(32_769)],
      ['receiver', 'é'.repeat(1025)],
      ['memo', 'm'.repeat(32_769)],
    ])
      await expectRefusal(
        send(alice, undefined, { [field]: value }),
        'MODULE_ERROR',
        new RegExp(`the ${field} has over`),
      );
    await valueOf(send(alice, Buffer.alloc(32_768), { salt: Buffer.alloc(32), memo: 'm'.repeat(32_768) }));
    await expectRefusal(send(alice, undefined, { timeoutTimestamp: 0n }), 'INVALID_TIMEOUT');
    const classic = await connect(near, far);
    const refusal = await classic.openChannel({ portA: 'gmpport', portB: 'gmpport' }).catch((error) => error);
    expect(refusal.message).to.match(/has no channels/);
  });

  it('lets an account call on to a third chain, as itself alone', async () => {
    const { third, onward } = world;
    const distant = addressOf(third.application.machine.addresses.prefix, onward.clientIdB, account, SALT);
    await fund(third, distant, 5);
    const spend = txOf(payment(distant, third.accounts[1].address, 5));
    const forged = await roundTrip(link, send(alice, txOf(callOf(payee, spend))));
    expect(forged.cause).to.match(/signs only as/);
    const { ack } = await roundTrip(
      link,
      send(alice, txOf(callOf(account, spend)), { encoding: JSON_ENCODING }),
    );
    expect(schemas.MsgSendCallResponse.unpack(responsesIn(ack.result)[0]).sequence).to.equal(1n);
    await onward.relay();
    expect(third.balance(distant)).to.equal(0n);
  });

  it("never gives an error ack for a relayer's low gas", async () => {
    await valueOf(send(alice, txOf(payment(account, payee, 7))));
    const [packet, before] = [link.pending()[0], link.snapshot()];
    const { gasUsed } = await link.deliver(packet);
    await before.restore();
    for (const short of [20_000n, 10_000n, 6000n, 3000n, 1000n])
      await expectRefusal(link.deliver(packet, { gasLimit: gasUsed - short }), 'OUT_OF_GAS');
    await link.relay();
    expect(far.balance(account)).to.equal(993n);
  });

  it('leaves the funds for a successor when it is removed', async () => {
    await roundTrip(link, send(alice, txOf(payment(account, payee, 1))));
    const key = Buffer.concat(
      [CLIENT, alice.address, SALT].flatMap((part) => [word(part.length, 8), Buffer.from(part)]),
    );
    const deployHeir = () =>
      deployInline(
        far,
        'heir',
        `execute: { take: (ctx, [key, message]) => void ctx.accounts.get({ space: 'gmp-accounts', key }).submit([message]) }`,
        {
          signer: far.authority,
          grants: { ports: ['gmpport'], addressSpaces: ['gmp-accounts'] },
        },
      );
    expect((await deployHeir().catch((error) => error)).message).to.match(/bound to ibc\/gmp/);
    await valueOf(far.module(GMP).remove({ signer: far.authority }));
    expect(far.balance(account)).to.equal(999n);
    const value = { fromAddress: account, toAddress: payee, amount: stake(999) };
    await valueOf(
      (await deployHeir()).execute('take', [key, { typeUrl: '/cosmos.bank.v1beta1.MsgSend', value }]),
    );
    expect(far.balance(account)).to.equal(0n);
  });
});
