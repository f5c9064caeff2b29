import { expect } from 'chai';
import { QueryBalanceRequest, QueryBalanceResponse } from 'cosmjs-types/cosmos/bank/v1beta1/query';
import { MsgChannelCloseInit, MsgChannelOpenInit } from 'cosmjs-types/ibc/core/channel/v1/tx';
import { MsgTransfer, MsgTransferResponse } from 'cosmjs-types/ibc/applications/transfer/v1/tx';
import { createRegistry, encodeValue } from 'portcullis/client';
import { connect } from 'portcullis/testing';
import { queries } from '../../runtime/codec/queries.ts';
import * as schemas from '../../runtime/codec/schemas/interchain-accounts.ts';
import {
  MsgExecute,
  MsgExecuteResponse,
  QueryCallRequest,
  QueryCallResponse,
} from '../../runtime/codec/schemas/module.ts';
import { decodeValue } from '../../runtime/codec/values.ts';
import { FieldWriter } from '../../runtime/explorer/fields.ts';
import { expectFailure } from '../support/errors.js';
import { exec, generic, grant } from '../support/grants.js';
import { expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import {
  accountOf,
  ACCOUNTS,
  CONTROLLER,
  deployRaw,
  fund,
  HOST,
  jsonTxOf,
  MINUTE,
  pack,
  payment,
  paymentInJson,
  register,
  responsesIn,
  roundTrip,
  sendTx,
  stake,
  txOf,
  usePair,
} from './accounts-support.js';

const METADATA = {
  version: 'ics27-1',
  controller_connection_id: 'connection-0',
  host_connection_id: 'connection-1',
  address: '',
  encoding: 'proto3',
  tx_type: 'sdk_multi_msg',
};
const versionOf = (changes) => JSON.stringify({ ...METADATA, ...changes });
const errorOf = (code) => ({
  success: false,
  error: `ABCI code: ${code}: error handling packet: see events for details`,
});
const rejectionOf = (pending) =>
  pending.then(
    () => expect.fail('it succeeded'),
    (error) => error.message,
  );

describe('interchain accounts', () => {
  const world = usePair();
  let near, far, link, alice, bob, carol, payee, account, raw, start;
  before(async () => {
    ({ near, far, link } = world);
    [alice, bob, carol] = near.accounts;
    payee = far.accounts[1].address;
    raw = await deployRaw(near);
    await deployRaw(far);
    account = await open(alice);
    await link.openChannel({ portA: 'transfer', portB: 'transfer' });
    start = link.snapshot();
  });
  beforeEach(() => start.restore());

  async function open(owner, fields) {
    await valueOf(register(near, owner, fields));
    await link.relay();
    const address = accountOf(near, owner.address);
    await fund(far, address, 1000);
    return address;
  }
  const run = (...messages) => roundTrip(link, sendTx(near, alice, txOf(...messages)));
  const setParams = (chain, side, params, signer = chain.authority) =>
    chain.submit(
      [{ typeUrl: `${ACCOUNTS}.${side}.v1.MsgUpdateParams`, value: { signer: signer.address, params } }],
      { signer },
    );
  const hostParams = () => far.queryService(queries.interchainAccounts.HostParams, {}).params;
  const versionsIn = (chain, type) =>
    chain.events
      .filter((event) => event.type === type)
      .map(({ attributes }) => attributes.find(({ key }) => key === 'version').value);

  /** A channel to the host from a port that is no controller's, as a contract would open. */
  async function openRaw(port, version = '') {
    await valueOf(raw.execute('bind', port));
    const end = { port, channel: await valueOf(raw.execute('open', { port, version })) };
    await link.relay();
    const agreed = JSON.parse((await raw.query('info', end)).version);
    const send = (data) =>
      roundTrip(link, raw.execute('send', { ...end, data: Buffer.from(JSON.stringify(data)) }));
    return { ...end, agreed, send };
  }

  describe('opening', () => {
    it("proposes and answers ibc-go's metadata", () => {
      expect(versionsIn(near, 'channel_open_init')[0]).to.equal(versionOf());
      expect(versionsIn(far, 'channel_open_try')[0]).to.equal(versionOf({ address: account }));
      expectFailure(() => accountOf(near, bob.address), 'NOT_FOUND', /has no interchain account/);
    });

    it('refuses what ibc-go refuses', async () => {
      await expectRefusal(register(near, bob, { ordering: 0 }), 'INVALID_CHANNEL_ORDERING');
      await expectRefusal(register(near, bob, { connectionId: 'connection-7' }), 'CONNECTION_NOT_FOUND');
      await expectRefusal(register(near, alice), 'MODULE_ERROR', /already has channel-0/);
      for (const [version, message] of [
        ['ics27-1', /not ICS-27's metadata/],
        [versionOf({ more: '' }), /not ICS-27's metadata/],
        [versionOf({ version: 'ics27-2' }), /version must be "ics27-1"/],
        [versionOf({ encoding: 'amino' }), /encoding must be/],
        [versionOf({ tx_type: '' }), /tx_type must be/],
        [
          versionOf({ controller_connection_id: 'connection-1' }),
          /controller_connection_id must be "connection-0"/,
        ],
        [versionOf({ host_connection_id: 'connection-0' }), /host_connection_id must be "connection-1"/],
        [versionOf({ address: 'a b' }), /letters and digits/],
      ]) {
        await expectRefusal(register(near, bob, { version }), 'MODULE_ERROR', message);
      }
    });

    it('reopens a closed channel with the same account, ordering and encoding', async () => {
      const address = await open(bob, { ordering: 2 });
      const tx = txOf(payment(address, payee, 1));
      await valueOf(sendTx(near, bob, tx));
      await link.advanceTime(11n * MINUTE);
      await link.relay();
      await expectRefusal(sendTx(near, bob, tx), 'MODULE_ERROR', /register it again/);
      await expectRefusal(register(near, bob), 'MODULE_ERROR', /must be ordered/);
      const inJson = { ordering: 2, version: versionOf({ encoding: 'proto3json' }) };
      await expectRefusal(register(near, bob, inJson), 'MODULE_ERROR', /encoding must be "proto3"/);

      // As in ibc-go, a relayer may do it.
      await link.openChannel({ portA: `icacontroller-${bob.address}`, portB: 'icahost', order: 'ordered' });
      expect(accountOf(near, bob.address)).to.equal(address);
      await roundTrip(link, sendTx(near, bob, tx));
      expect(far.balance(address)).to.equal(999n);
    });

    it("lets no stranger begin or close an account's channel", async () => {
      const begin = (portId, counterparty, chain = near) => {
        const channel = {
          state: 1,
          ordering: 2,
          counterparty: { portId: counterparty },
          connectionHops: ['connection-0'],
        };
        return chain.submit([
          pack(MsgChannelOpenInit, { portId, channel, signer: chain.accounts[0].address }),
        ]);
      };
      await expectRefusal(begin(`icacontroller-${bob.address}`, 'icahost'), 'PORT_NOT_FOUND');
      await valueOf(register(near, bob));
      await expectRefusal(begin(`icacontroller-${bob.address}`, 'icahost'), 'MODULE_ERROR', /only its owner/);
      await expectRefusal(begin(`icacontroller-${alice.address}`, 'icahost'), 'MODULE_ERROR', /already has/);
      await expectRefusal(
        begin(`icacontroller-${alice.address}`, 'other'),
        'MODULE_ERROR',
        /must be icahost/,
      );
      await expectRefusal(begin('icahost', 'other', far), 'MODULE_ERROR', /only an account's controller/);
      for (const [chain, portId] of [
        [near, `icacontroller-${alice.address}`],
        [far, 'icahost'],
      ]) {
        const message = pack(MsgChannelCloseInit, {
          portId,
          channelId: 'channel-0',
          signer: chain.accounts[0].address,
        });
        await expectRefusal(chain.submit([message]), 'MODULE_ERROR', /no one else close/);
      }
      await expectRefusal(
        raw.execute('bind', `icacontroller-${carol.address}`),
        'NOT_PERMITTED',
        /reserved for/,
      );
    });

    it('takes from a hostile host no other terms, and no second channel for an account', async () => {
      const source = moduleSource(`
        execute: { answer: (ctx, version) => ctx.store.set('version', version) },
        ibc: { onChanOpenTry: (ctx) => ctx.store.get('version') }`);
      await valueOf(far.module(HOST).upgrade({ source, signer: far.authority }));
      const before = link.snapshot();
      for (const [changes, times, message] of [
        [{ address: 'a', controller_connection_id: 'connection-9' }, 1, /controller_connection_id must be/],
        [{ address: 'a b' }, 1, /letters and digits/],
        [{ address: '' }, 1, /given no address/],
        [{ address: 'a' }, 2, /already has channel-\d+, which is open/],
      ]) {
        await before.restore();
        await valueOf(far.module(HOST).execute('answer', versionOf(changes)));
        for (let count = 0; count < times; count++) await valueOf(register(near, bob));
        expect(await rejectionOf(link.relay())).to.match(message);
      }
    });

    it('is finished by no running module, which could stall the flows that wait for it', async () => {
      const source = moduleSource(`execute: { submit: (ctx, typeUrl) =>
        ctx.accounts.get().submit([{ typeUrl, value: { signer: ctx.self.address } }]) }`);
      const stranger = await near.deploy({ name: 'stranger', source });
      const submit = (step) => stranger.execute('submit', `/ibc.core.channel.v1.MsgChannel${step}`);
      await expectRefusal(submit('OpenAck'), 'REENTRY');
      expect((await submit('OpenInit')).error.code).not.to.equal('REENTRY');
    });

    it('is answered with the default for a version that cannot be read, and has one channel at a time', async () => {
      const { agreed, port } = await openRaw('wasm.contract', '{"fee_version":"ics29-1","app_version":""}');
      const address = await far.module(HOST).query('address', { connection: 'connection-1', port });
      expect(agreed).to.eql({ ...METADATA, address });
      await valueOf(raw.execute('open', { port }));
      expect(await rejectionOf(link.relay())).to.match(/must be closed first/);
    });
  });

  describe('an account', () => {
    it('runs messages, and answers with their responses', async () => {
      const { packet, ack } = await roundTrip(
        link,
        sendTx(near, alice, txOf(payment(account, payee, 7), payment(account, payee, 3)), { memo: '<é>' }),
      );
      expect(Buffer.from(packet.data).toString()).to.match(
        /^\{"type":"TYPE_EXECUTE_TX","data":"[\w+/=]+","memo":"\\u003cé\\u003e"\}$/,
      );
      expect(responsesIn(ack.result).map(({ typeUrl }) => typeUrl)).to.eql(
        Array(2).fill('/cosmos.bank.v1beta1.MsgSendResponse'),
      );
      expect(far.balance(account)).to.equal(990n);
    });

    it('runs all or none', async () => {
      const { ack } = await run(payment(account, payee, 7), payment(account, payee, 994));
      expect([ack, far.balance(account)]).to.eql([errorOf(5), 1000n]);
    });

    it('is reached from no other owner, port or connection, whatever the version says', async () => {
      const theft = txOf(payment(account, payee, 1));
      await open(bob, { version: versionOf({ address: account }) });
      const byBob = await roundTrip(link, sendTx(near, bob, theft));
      const byPort = await (
        await openRaw(alice.address, versionOf({ address: account }))
      ).send({ type: 1, data: [...theft] });
      const again = await connect(near, far);
      await valueOf(register(near, alice, { connectionId: again.connectionIdA }));
      await again.relay();
      const byConnection = await roundTrip(
        again,
        sendTx(near, alice, theft, { connectionId: again.connectionIdA }),
      );
      for (const { cause } of [byBob, byPort, byConnection]) expect(cause).to.match(/^UNAUTHORIZED/);
      expect(far.balance(account)).to.equal(1000n);
    });

    it('sends a transfer, and calls a module', async () => {
      const transfer = pack(MsgTransfer, {
        sourcePort: 'transfer',
        sourceChannel: 'channel-1',
        token: stake(40)[0],
        sender: account,
        receiver: carol.address,
        timeoutTimestamp: far.time + 10n * MINUTE,
      });
      const call = MsgExecute.pack({
        sender: account,
        module: 'raw',
        method: 'echo',
        args: encodeValue('hi'),
        funds: stake(2),
      });
      const [sent, called] = responsesIn((await run(transfer, call)).ack.result);
      expect(MsgTransferResponse.decode(sent.value).sequence).to.equal(1n);
      expect(decodeValue(MsgExecuteResponse.unpack(called).result)).to.eql([
        account,
        [{ denom: 'stake', amount: 2n }],
        'hi',
      ]);
      // The voucher of transfer/channel-1/stake.
      expect(
        near.balance(carol.address, 'ibc/3C3D7B3BE4ECC85A0E5B52A3AEC3B7DFC2AA9CA47C37821E57020D6807043BE9'),
      ).to.equal(40n);
    });

    it('cannot enter the host or core IBC again', async () => {
      const args = encodeValue([HOST, 'updateParams', { hostEnabled: false, allowMessages: [] }]);
      for (const message of [
        MsgExecute.pack({ sender: account, module: 'raw', method: 'call', args }),
        pack(MsgChannelCloseInit, { portId: 'icahost', channelId: 'channel-0', signer: account }),
      ]) {
        expect((await run(message)).cause).to.match(/^REENTRY/);
      }
    });

    it("never gets an error ack for a relayer's low gas", async () => {
      await valueOf(sendTx(near, alice, txOf(payment(account, payee, 7))));
      const [packet, before] = [link.pending()[0], link.snapshot()];
      const { gasUsed } = await link.deliver(packet);
      await before.restore();
      for (const short of [20_000n, 10_000n, 6000n, 3000n, 1000n])
        await expectRefusal(link.deliver(packet, { gasLimit: gasUsed - short }), 'OUT_OF_GAS');
      await link.relay();
      expect(far.balance(account)).to.equal(993n);
    });

    it('reads the chain by safe queries, and by no others', async () => {
      const ask = (...requests) => run(schemas.MsgModuleQuerySafe.pack({ signer: account, requests }));
      const { ack, result } = await ask(
        {
          path: '/cosmos.bank.v1beta1.Query/Balance',
          data: QueryBalanceRequest.encode({ address: account, denom: 'stake' }).finish(),
        },
        {
          path: '/portcullis.module.v1.Query/Call',
          data: QueryCallRequest.encode({ module: 'raw', method: 'double', args: encodeValue(4n) }),
        },
      );
      const { height, responses } = schemas.MsgModuleQuerySafeResponse.unpack(responsesIn(ack.result)[0]);
      const call = QueryCallResponse.decode(responses[1]);
      expect([
        height,
        QueryBalanceResponse.decode(responses[0]).balance,
        decodeValue(call.result),
        call.gasUsed,
      ]).to.eql([result.height, stake(1000)[0], 8n, 0n]);
      expect((await ask({ path: '/cosmos.base.node.v1beta1.Service/Config' })).cause).to.match(
        /is not a safe query/,
      );
      expect((await ask()).cause).to.match(/no queries/);
    });

    it('takes no packet that ibc-go would not send', async () => {
      const tx = txOf(payment(account, payee, 1));
      await expectRefusal(sendTx(near, alice, tx, { type: 0 }), 'INVALID_REQUEST');
      await expectRefusal(sendTx(near, alice, new Uint8Array()), 'MODULE_ERROR', /data must be at least 1/);
      await expectRefusal(
        sendTx(near, alice, tx, { relativeTimeout: 0n }),
        'MODULE_ERROR',
        /timeout must be at least 1/,
      );
      await expectRefusal(
        sendTx(near, alice, tx, { memo: 'é'.repeat(16_385) }),
        'MODULE_ERROR',
        /32768 bytes/,
      );
      await expectRefusal(sendTx(near, bob, tx), 'MODULE_ERROR', /register one/);
      const { send } = await openRaw('mine');
      for (const [data, code] of [
        [{ type: 'TYPE_UNSPECIFIED', data: 'CgA=' }, 2],
        [{ type: 1, data: 'CgA=', more: 1 }, 12],
        [{ type: 1, data: 'CgU=' }, 12],
        [{ type: 1, data: [256] }, 12],
        [null, 12],
      ]) {
        expect((await send(data)).ack, JSON.stringify(data)).to.eql(errorOf(code));
      }
    });
  });

  it('takes proto3json only as the SDK writes it', async () => {
    const address = await open(bob, { version: versionOf({ encoding: 'proto3json' }) });
    const send = (data) => roundTrip(link, sendTx(near, bob, data));
    const good = paymentInJson(address, payee, 5);
    expect((await send(jsonTxOf(good))).ack.success).to.equal(true);
    for (const [data, cause] of [
      [jsonTxOf({ ...good, toAddress: address }), /has both "toAddress" and "to_address"/],
      [jsonTxOf({ ...good, amount: undefined }), /lacks "amount"/],
      [
        jsonTxOf({
          typeUrl: good['@type'],
          value: { fromAddress: address, toAddress: payee, amount: stake(1) },
        }),
        /must have an "@type"/,
      ],
      [txOf(payment(address, payee, 5)), /cannot be read/],
    ]) {
      expect(await send(data))
        .to.deep.include({ ack: errorOf(12) })
        .and.have.property('cause')
        .that.matches(cause);
    }
    expect(far.balance(address)).to.equal(995n);
  });

  describe('the authority', () => {
    it('alone sets the allow list', async () => {
      expect(hostParams()).to.eql({ hostEnabled: true, allowMessages: ['*'] });
      const params = { hostEnabled: true, allowMessages: ['/cosmos.bank.v1beta1.MsgSend'] };
      await expectRefusal(setParams(far, 'host', params, far.accounts[0]), 'MODULE_ERROR', /only the admin/);
      for (const allowMessages of [['*', '/a'], [' '], Array(501).fill('/a')])
        await expectRefusal(setParams(far, 'host', { allowMessages }), 'MODULE_ERROR', /allow/);
      await valueOf(setParams(far, 'host', params));
      expect(hostParams()).to.eql(params);
      const call = MsgExecute.pack({ sender: account, module: 'raw', method: 'echo' });
      expect((await run(payment(account, payee, 1), call)).cause).to.match(
        /MsgExecute is not on the allow list/,
      );
      await run(payment(account, payee, 2));
      expect(far.balance(account)).to.equal(998n);
    });

    it('is not outwitted by authz on the allow list', async () => {
      const own = { address: account };
      const wrapped = exec(own, payment(account, payee, 1));
      const granting = grant(own, { address: payee }, generic(wrapped));
      const allowMessages = [wrapped.typeUrl, granting.typeUrl];
      await valueOf(setParams(far, 'host', { hostEnabled: true, allowMessages }));
      for (const message of [wrapped, granting])
        expect((await run(message)).cause).to.match(/^NOT_PERMITTED/);
      allowMessages.push('/cosmos.bank.v1beta1.MsgSend');
      await valueOf(setParams(far, 'host', { hostEnabled: true, allowMessages }));
      await run(wrapped);
      expect(far.balance(account)).to.equal(999n);
    });

    it('turns either side off, and what is in flight still ends', async () => {
      const tx = txOf(payment(account, payee, 1));
      await valueOf(sendTx(near, alice, tx));
      await valueOf(setParams(far, 'host', { allowMessages: ['*'] }));
      await expectRefusal(setParams(near, 'controller', {}, alice), 'MODULE_ERROR', /only the admin/);
      await valueOf(register(near, bob));
      await valueOf(setParams(near, 'controller', {}));
      await expectRefusal(sendTx(near, alice, tx), 'MODULE_ERROR', /controls no interchain accounts/);
      await expectRefusal(register(near, carol), 'MODULE_ERROR', /controls no interchain accounts/);
      expect(await rejectionOf(link.relay())).to.match(/hosts no interchain accounts/);
      await link.relay();
      expect([link.pending(), far.balance(account)]).to.eql([[], 1000n]);
    });

    it('pauses the host with its funds in place, and cannot remove either side while an account is open', async () => {
      const host = far.module(HOST);
      await valueOf(host.pause({ signer: far.authority }));
      expect(hostParams().hostEnabled).to.equal(false);
      await valueOf(sendTx(near, alice, txOf(payment(account, payee, 1))));
      await expectRefusal(link.deliver(link.pending()[0]), 'MODULE_PAUSED');
      await valueOf(host.resume({ signer: far.authority }));
      await link.relay();
      expect(far.balance(account)).to.equal(999n);
      await expectRefusal(host.remove({ signer: far.authority }), 'IN_USE');
      await expectRefusal(near.module(CONTROLLER).remove({ signer: near.authority }), 'IN_USE');
    });
  });

  it('has its messages spelt out in the explorer', () => {
    const packed = schemas.MsgSendTx.pack({
      packetData: { type: 1, data: txOf(payment(account, payee, 7)) },
    });
    expect(JSON.stringify(new FieldWriter().packed('message', packed)))
      .to.include('bank.v1beta1.MsgSend')
      .and.include('7 stake');
  });

  it('costs the same to upgrade, however many owners there are', async () => {
    const upgrade = async () => {
      const before = link.snapshot();
      const source = moduleSource('ibc: { onAcknowledgementPacket() {}, onTimeoutPacket() {} }');
      const { gasUsed } = await near.module(CONTROLLER).upgrade({ source, signer: near.authority });
      await before.restore();
      return gasUsed;
    };
    const withOne = await upgrade();
    for (const owner of [bob, carol]) await valueOf(register(near, owner));
    expect(await upgrade()).to.equal(withOne);
  });

  it("is in the client's registry", () => {
    const registry = createRegistry();
    const value = {
      owner: alice.address,
      connectionId: 'connection-0',
      packetData: { type: 1, data: Uint8Array.of(1) },
      relativeTimeout: 2n ** 31n,
    };
    const bytes = registry.encode({ typeUrl: `${ACCOUNTS}.controller.v1.MsgSendTx`, value });
    expect(schemas.MsgSendTx.decode(bytes).relativeTimeout).to.equal(2n ** 31n);
    for (const typeUrl of [
      `${ACCOUNTS}.v1.CosmosTx`,
      `${ACCOUNTS}.host.v1.MsgModuleQuerySafe`,
      '/ibc.applications.gmp.v1.MsgSendCall',
    ])
      expect(registry.lookupType(typeUrl), typeUrl).to.be.an('object');
  });
});
