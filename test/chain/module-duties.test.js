// What a deployment, an upgrade or a removal would otherwise lose. Transfers are in modules/transfer-callbacks.
import { expect } from 'chai';
import { standIn } from 'portcullis/testing';
import { MsgConnectionOpenInit } from '../../runtime/codec/schemas/ibc-connection.ts';
import { MsgDeploy, MsgUpgrade } from '../../runtime/codec/schemas/module.ts';
import { SECOND } from '../../runtime/codec/time.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { createClient, moduleStates, registerType } from '../clients/support/chains.js';
import { at } from '../clients/support/headers.js';
import { register } from '../ibc/routes-support.js';
import {
  chainFactory,
  deployInline,
  examplePath,
  expectRefusal,
  moduleSource,
  valueOf,
} from '../support/modules.js';
import { warningsOf } from '../support/warnings.js';

const CLIENT = `lightClient: { initialize() {}, verifyClientMessage() {}, verifyMembership() {}, verifyNonMembership() {} }`;

describe("a module's inputs and duties", () => {
  const createChain = chainFactory();

  it('include an argument that no init or migrate takes, which passes as in 0.1.0, but with a warning', async () => {
    const chain = await createChain({ onLog() {} });
    const [sender, code] = [chain.accounts[0].address, 'export default {};'];
    const logOf = async (type, fields, args) => {
      const result = await chain.submit([type.pack({ sender, code, ...fields, args: encodeValue(args) })]);
      expect(result.error).to.equal(undefined);
      return result.log;
    };
    for (const [index, args] of [{ owner: 'me' }, 0, false].entries())
      expect(await logOf(MsgDeploy, { name: `plain${index}`, admin: sender }, args)).to.match(/no init/);
    expect(await logOf(MsgUpgrade, { module: 'plain0' }, [1])).to.match(/no migrate/);
    for (const args of [null, {}]) expect(await logOf(MsgUpgrade, { module: 'plain0' }, args)).to.equal('');
  });

  it('include options that an upgrade has no place for', async () => {
    const chain = await createChain();
    const [plain, source] = [await deployInline(chain, 'plain', ''), moduleSource('')];
    const [{ address }] = chain.accounts;
    const upgrade = (options) => warningsOf(() => valueOf(plain.upgrade({ source, ...options })));
    expect(await upgrade({ funds: [], grants: { ports: [] }, admin: address })).to.eql([]);
    for (const [name, value] of Object.entries({ funds: '1stake', grants: { ports: ['port'] }, admin: null }))
      expect((await upgrade({ [name]: value })).join()).to.include(`passes over ${name}`);
    expect([chain.balance(plain.address, 'stake'), plain.info().admin]).to.eql([0n, address]);
    await expectRefusal(
      plain.remove({ recipient: chain.module('transfer').address }),
      'INVALID_ADDRESS',
      /transfer/,
    );
  });

  for (const engine of ENGINE_NAMES) {
    it(`include hearing how a packet in flight ends, on ${engine}`, async () => {
      const chain = await createChain({ engine });
      const ping = await chain.deploy({ name: 'ping', path: examplePath('ping/ping.ts') });
      const other = await standIn(chain, { port: 'ping' });
      await valueOf(ping.execute('ping', { channel: 'channel-0', text: 'hi' }));
      const upgradeTo = (callbacks) => ping.upgrade({ source: moduleSource(`ibc: { ${callbacks} }`) });

      await expectRefusal(upgradeTo('onTimeoutPacket() {}'), 'IN_USE', /drops ibc.onAcknowledgementPacket/);
      await expectRefusal(
        upgradeTo('onAcknowledgementPacket() {}'),
        'IN_USE',
        /drops ibc.onTimeoutPacket .*sequences\/1/,
      );
      await valueOf(upgradeTo('onAcknowledgementPacket() {}, onTimeoutPacket() {}'));
      await valueOf(other.timeout(other.pending()[0]));

      // Code that never had those callbacks loses nothing.
      const send = `ctx.ports.get('ping').channel('channel-0').send({ data: Uint8Array.of(1), timeoutTimestamp: 2n ** 63n })`;
      await valueOf(ping.upgrade({ source: moduleSource(`execute: { send: (ctx) => ${send} }`) }));
      await valueOf(ping.execute('send'));
      await valueOf(upgradeTo(''));
    });
  }

  it('include being the admin of what it deployed', async () => {
    const chain = await createChain();
    const { codeHash } = (await deployInline(chain, 'plain', '')).info();
    const factory = `init: (ctx, admin) => ctx.deploy({ label: 'pool', codeHash: '${codeHash}', admin })`;
    const keeper = await deployInline(chain, 'Keeper', factory);
    await expectRefusal(keeper.remove(), 'IN_USE', /admin of Keeper\/pool/);
    const giver = await deployInline(chain, 'giver', factory, { args: chain.accounts[0].address });
    await deployInline(chain, 'clinger', '', { admin: giver.address });
    await valueOf(giver.remove());
  });

  it('include being the light client of a route', async () => {
    const chain = await createChain();
    const client = await deployInline(chain, 'client', CLIENT);
    await valueOf(registerType(chain, 'routed', 'client'));
    const states = moduleStates({ clientType: 'routed', latestHeight: at(1, 0) }, chain.time - SECOND);
    await valueOf(register(chain, await createClient(chain, states), '07-tendermint-0'));
    await expectRefusal(client.remove(), 'IN_USE', /which IBC v2 over routed-0 rests on/);
  });

  it('include being the light client of a connection', async () => {
    const chain = await createChain();
    const [busy, idle] = [
      await deployInline(chain, 'busy', CLIENT),
      await deployInline(chain, 'idle', CLIENT),
    ];
    await valueOf(registerType(chain, 'kind-two', 'busy'));
    await valueOf(registerType(chain, 'kind', 'idle'));
    const states = moduleStates({ clientType: 'kind-two', latestHeight: at(1, 0) }, chain.time - SECOND);
    const opening = MsgConnectionOpenInit.pack({
      clientId: await createClient(chain, states),
      counterparty: { clientId: '07-tendermint-0', prefix: { keyPrefix: Buffer.from('ibc') } },
      signer: chain.accounts[0].address,
    });
    await valueOf(chain.submit([opening]));

    await valueOf(idle.remove());
    await expectRefusal(busy.remove(), 'IN_USE', /light client kind-two, which connection-0 rests on/);
    const { events } = await busy.upgrade({ source: moduleSource(`${CLIENT}, query: {}`) });
    expect(events.map(({ type }) => type)).to.include('suspend_client_type');
  });
});
