import { expect } from 'chai';
import { toJson } from '../../runtime/codec/protobuf-json.ts';
import { queries } from '../../runtime/codec/queries.ts';
import * as schema from '../../runtime/codec/schemas/ibc-client.ts';
import { SECOND, toDuration } from '../../runtime/codec/time.ts';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { expectRejection } from '../support/errors.js';
import { chainFactory, deployInline, expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import {
  createClient,
  jsonBytes,
  jsonMessage,
  moduleStates,
  queryClient,
  registerType,
  send,
  statusOf,
  updateClient,
} from './support/chains.js';
import { DAY, at } from './support/headers.js';

// It believes any update, counts them, and runs the probe that a message or a proof names.
const OBLIGING = `
  init: (ctx) => ctx.store.set('own', 1),
  lightClient: {
    initialize: (ctx) => ctx.store.set('updates', 0),
    verifyClientMessage(ctx, client, message) {
      const { height, seconds = height, answer, probe } = JSON.parse(utf8.decode(message));
      if (probe === 'write') ctx.store.set('updates', 99);
      const timestamp = 1735689600_000000000n + BigInt(seconds ?? 0) * 1_000_000_000n;
      return answer ?? { consensusState: { height: { revisionNumber: 0n, revisionHeight: BigInt(height) }, timestamp, data: new Uint8Array() } };
    },
    onUpdate(ctx, client, state, message) {
      const probes = { emit: () => ctx.emit('x'), bind: () => ctx.ports.bind('port'), call: () => ctx.call('transfer', 'x'), pay: () => ctx.bank.send(ctx.self.address, []) };
      probes[JSON.parse(utf8.decode(message)).probe]?.();
      ctx.store.set('updates', ctx.store.get('updates') + 1);
    },
    verifyMembership: (ctx, client, { value }) => utf8.decode(value) === JSON.stringify(ctx.store.range()),
    verifyNonMembership: () => 'yes',
  }`;

describe('a module as a light client', () => {
  const createChain = chainFactory();
  let chain;
  let module;
  let reader;
  let id;
  const create = (fields) =>
    createClient(
      chain,
      moduleStates({ clientType: 'obliging', latestHeight: at(1, 0), ...fields }, 1735689600n * SECOND),
    );
  const update = (message, clientId = id) => updateClient(chain, clientId, jsonMessage(message));
  const claim = { height: at(1, 0), path: [], proof: new Uint8Array() };
  const hasStore = (clientId, entries, extra) =>
    reader.query('verify', [clientId, 'verifyMembership', { ...claim, value: jsonBytes(entries), ...extra }]);

  beforeEach(async () => {
    chain = await createChain();
    module = await deployInline(chain, 'obliging', OBLIGING);
    reader = await deployInline(
      chain,
      'reader',
      'query: { verify: (ctx, [id, method, claim]) => ctx.clients.get(id)[method](claim) }',
    );
    await valueOf(registerType(chain, 'obliging', 'obliging'));
    id = await create();
  });

  it('is registered by the authority alone, for the code that it names, under a free type', async () => {
    await expectRefusal(
      registerType(chain, 'other', 'obliging', { signer: chain.accounts[0] }),
      'UNAUTHORIZED',
    );
    await expectRefusal(registerType(chain, 'other', 'obliging', { codeHash: '00' }), 'INVALID_ARGUMENT');
    await expectRefusal(registerType(chain, '07-tendermint', 'obliging'), 'ALREADY_EXISTS');
    await expectRefusal(registerType(chain, 'a/b', 'obliging'), 'INVALID_IDENTIFIER');
    await expectRefusal(registerType(chain, 'other', 'reader'), 'UNKNOWN_METHOD', /lightClient.initialize/);
    await expectRefusal(
      send(chain, schema.MsgCreateClient, moduleStates({ clientType: 'other' }, chain.time)),
      'CLIENT_TYPE_NOT_FOUND',
    );
  });

  it("has one store for each client, apart from the chain's keys and the module's own", async () => {
    const other = await create();
    for (const height of [2, 3, 3]) await valueOf(update({ height }));
    await hasStore(id, [['updates', 2]]);
    await hasStore(other, [['updates', 0]]);
    await expectRejection(hasStore(other, [['updates', 2]]), 'MEMBERSHIP_NOT_PROVED');
  });

  it('writes nothing while it verifies, and nothing but that store otherwise', async () => {
    for (const probe of ['write', 'emit', 'bind', 'call', 'pay']) {
      await expectRefusal(update({ height: 2, probe }), 'NOT_PERMITTED', /light client/);
    }
  });

  it('accepts a proof only by answering true, and an update only in full', async () => {
    await expectRejection(
      reader.query('verify', [id, 'verifyNonMembership', claim]),
      'NON_MEMBERSHIP_NOT_PROVED',
    );
    for (const answer of [true, {}, { consensusState: { height: 1 } }])
      await expectRefusal(update({ answer }), 'INVALID_ARGUMENT');
    await expectRefusal(update({ height: 0 }), 'INVALID_CONSENSUS_STATE');
  });

  it('cannot skip a delay or prove at a height that it does not have', async () => {
    await expectRejection(hasStore(id, [['updates', 0]], { delayBlocks: 5n }), 'DELAY_PERIOD_NOT_PASSED');
    await expectRejection(hasStore(id, [['updates', 0]], { height: at(2, 0) }), 'INVALID_HEIGHT');
  });

  it('freezes when the module says so, or rewrites a height, or turns time back', async () => {
    for (const message of [
      { answer: 'misbehaviour' },
      { height: 5, seconds: 6 },
      { height: 6, seconds: 4 },
    ]) {
      id = await create();
      await valueOf(update({ height: 5 }));
      await valueOf(update(message));
      expect(statusOf(chain, id)).to.equal('Frozen');
    }
    const recovery = { subjectClientId: id, substituteClientId: await create({ latestHeight: at(9, 0) }) };
    await expectRefusal(
      send(chain, schema.MsgRecoverClient, recovery, chain.authority),
      'UNKNOWN_METHOD',
      /recover/,
    );
  });

  it('expires and prunes only if it has a trusting period', async () => {
    const mortal = await create({ trustingPeriod: toDuration(DAY) });
    await chain.advanceTime(DAY);
    expect([statusOf(chain, id), statusOf(chain, mortal)]).to.deep.equal(['Active', 'Expired']);
    const prune = async (clientId) =>
      (await valueOf(send(chain, schema.MsgPruneClient, { clientId })))[0].pruned;
    expect([await prune(id), await prune(mortal)]).to.deep.equal([0, 1]);
  });

  it('makes no client for which initialize returns false', async () => {
    await deployInline(chain, 'choosy', OBLIGING.replace(`ctx.store.set('updates', 0)`, 'false'));
    await valueOf(registerType(chain, 'choosy', 'choosy'));
    const refused = await create({ clientType: 'choosy' }).catch((error) => error.message);
    expect(refused).to.match(/lightClient.initialize refused by returning false/);
  });

  it('verifies nothing while its module is paused, removed, or runs code that the authority has not approved', async () => {
    const isStopped = async () => {
      expect(statusOf(chain, id)).to.equal('Unknown');
      await expectRejection(hasStore(id, [['updates', 0]]), 'CLIENT_NOT_ACTIVE');
    };
    await valueOf(module.pause());
    await isStopped();
    await valueOf(module.resume());
    await valueOf(module.upgrade({ source: moduleSource(`${OBLIGING}, query: {}`) }));
    await isStopped();
    await valueOf(registerType(chain, 'obliging', 'obliging'));
    await hasStore(id, [['updates', 0]]);
    await valueOf(module.remove());
    await isStopped();
  });

  it('moves to a new chain through genesis, with its store', async () => {
    await valueOf(update({ height: 2 }));
    const { genesis } = chain.queryService(queries.client.Export, {});
    const modules = {
      deploy: [{ name: 'obliging', code: await bundleModule({ source: moduleSource(OBLIGING) }) }],
      clientTypes: [{ type: 'obliging', module: 'obliging' }],
      clients: toJson(schema.GenesisState, genesis),
    };
    const next = await createChain({ genesis: { modules } });
    const request = { clientId: id, proofHeight: at(2, 0), value: jsonBytes([['updates', 1]]) };
    expect(queryClient(next, 'VerifyMembership', request).success).to.equal(true);
  });
});
