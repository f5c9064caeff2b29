import { expect } from 'chai';
import * as cosmjsQuery from 'cosmjs-types/ibc/core/client/v1/query';
import * as cosmjsTendermint from 'cosmjs-types/ibc/lightclients/tendermint/v1/tendermint';
import { builtInClients } from '../../runtime/clients/index.ts';
import { fromJson, toJson } from '../../runtime/codec/protobuf-json.ts';
import { Any } from '../../runtime/codec/schemas/base.ts';
import * as schema from '../../runtime/codec/schemas/ibc-client.ts';
import { importClients } from '../../runtime/ibc/client/genesis.ts';
import { CELESTIA, TENDERMINT, at, blockHeader, digest, makeHeader } from '../clients/support/headers.js';
import { AUTHORITY, ClientHost } from '../clients/support/host.js';
import { expectFailure } from '../support/errors.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const states = TENDERMINT.states(blockHeader({ height: 1 }));
const MODULE_EVENT = ['message', { module: 'ibc_client' }];

describe('client messages and queries', () => {
  let host;
  let id;
  beforeEach(() => {
    host = new ClientHost();
    id = host.create(states);
  });

  it('number clients in one sequence, and emit the events that relayers read', () => {
    const client = { client_id: '07-tendermint-0', client_type: '07-tendermint' };
    expect(host.events).to.deep.equal([
      ['create_client', { ...client, consensus_height: '1-1' }],
      MODULE_EVENT,
    ]);
    const header = TENDERMINT.Header.pack(makeHeader({ height: 7 }));
    host.update(id, header);
    expect(host.events).to.deep.equal([
      [
        'update_client',
        { ...client, consensus_height: '1-7', consensus_heights: '1-7', header: hex(Any.encode(header)) },
      ],
      MODULE_EVENT,
    ]);
    expect(host.create(CELESTIA.states(blockHeader({ height: 1 })))).to.equal('celestia-da-1');
  });

  it("store ibc-go's keys and values", () => {
    const folder = 'clients/07-tendermint-0';
    expect(Object.fromEntries(host.dump())).to.deep.equal({
      [`${folder}/clientState`]: hex(Any.encode(states.clientState)),
      [`${folder}/consensusStates/1-1`]: hex(Any.encode(states.consensusState)),
      [`${folder}/consensusStates/1-1/processedHeight`]: hex('1-10'),
      [`${folder}/consensusStates/1-1/processedTime`]: '17979cfe362a0000',
      [`${folder}/iterateConsensusStates\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\0\x01`]: hex('consensusStates/1-1'),
      [`${folder}/creator`]: hex('anyone'),
      nextClientSequence: '0000000000000001',
    });
  });

  it('write what CosmJS reads and writes', () => {
    const reply = schema.QueryClientStateResponse.encode(host.query('ClientState', { clientId: id }));
    const { clientState, proofHeight } = cosmjsQuery.QueryClientStateResponse.decode(reply);
    expect(proofHeight).to.deep.equal(at(10));
    const state = cosmjsTendermint.ClientState.decode(clientState.value);
    expect(state).to.deep.include({
      chainId: 'remote-1',
      latestHeight: at(1),
      upgradePath: ['upgrade', 'upgradedIBCState'],
    });
    const header = cosmjsTendermint.Header.decode(
      TENDERMINT.Header.encode(makeHeader({ height: 7, votes: { d: 'absent' } })),
    );
    host.update(id, {
      typeUrl: cosmjsTendermint.Header.typeUrl,
      value: cosmjsTendermint.Header.encode(header).finish(),
    });
    expect(host.heights(id)).to.deep.equal([1, 7]);
  });

  it('give a consensus state by height or the latest', () => {
    host.update(id, TENDERMINT.Header.pack(makeHeader({ height: 7, appHash: digest('seven') })));
    const rootAt = (request) =>
      hex(
        TENDERMINT.ConsensusState.unpack(
          host.query('ConsensusState', { clientId: id, ...request }).consensusState,
        ).root.hash,
      );
    expect(rootAt({ latestHeight: true })).to.equal(hex(digest('seven')));
    expect(rootAt(at(1))).to.equal(hex(digest('appHash')));
    expectFailure(() => rootAt(at(2)), 'NOT_FOUND');
    expect(
      host.query('ConsensusStates', { clientId: id }).consensusStates.map(({ height }) => height),
    ).to.deep.equal([at(1), at(7)]);
  });

  it('page through clients in both directions', () => {
    const all = [id, ...Array.from({ length: 11 }, () => host.create(states))].sort();
    for (const reverse of [false, true]) {
      const seen = [];
      let key;
      do {
        const { clientStates, pagination } = host.query('ClientStates', {
          pagination: { key, limit: 5n, reverse },
        });
        seen.push(...clientStates.map(({ clientId }) => clientId));
        key = pagination.nextKey;
      } while (key.length > 0);
      expect(seen).to.deep.equal(reverse ? all.toReversed() : all);
    }
  });

  it('say what is unknown', () => {
    expect(host.status('07-tendermint-9')).to.equal('Unknown');
    expectFailure(() => host.query('ClientState', { clientId: '07-tendermint-9' }), 'NOT_FOUND');
    expectFailure(() => host.query('ConsensusStates', { clientId: `${id}/x` }), 'INVALID_IDENTIFIER');
    expectFailure(() => host.update('no-such-0', states.clientState), 'CLIENT_NOT_FOUND');
    expectFailure(
      () => host.create({ ...states, clientState: { typeUrl: '/other' } }),
      'CLIENT_TYPE_NOT_FOUND',
    );
    expectFailure(() => host.create({ ...states, consensusState: undefined }), 'INVALID_REQUEST');
    expectFailure(() => host.create({ ...states, consensusState: states.clientState }), 'INVALID_TYPE');
  });

  it('refuse proof specs and upgrade paths that could never work', () => {
    const create = (overrides) => host.create(TENDERMINT.states(blockHeader({ height: 1 }), overrides));
    for (const proofSpecs of [[], [{}]]) expectFailure(() => create({ proofSpecs }), 'INVALID_PROOF_SPECS');
    expectFailure(() => create({ upgradePath: ['upgrade', ' '] }), 'INVALID_CLIENT');
    expectFailure(() => create({ upgradePath: ['x'.repeat(9000)] }), 'INVALID_CLIENT');
  });

  it('let the authority stop a type of client', () => {
    const allow = (allowedClients, signer = AUTHORITY) =>
      host.send(schema.MsgUpdateParams, { params: { allowedClients }, signer });
    expectFailure(() => allow(['celestia-da'], 'someone'), 'UNAUTHORIZED');
    expectFailure(() => allow(['*', 'celestia-da']), 'INVALID_IDENTIFIER');
    allow(['celestia-da']);
    expect(host.status(id)).to.equal('Unknown');
    expectFailure(() => host.create(states), 'INVALID_CLIENT_TYPE');
    expectFailure(() => host.clients.verifyMembership(host.context, id, {}), 'CLIENT_NOT_ACTIVE');
    allow(['*']);
    expect(host.status(id)).to.equal('Active');
  });

  it("serve an embedder's own type through the same interface", () => {
    const verified = [];
    const custom = {
      type: 'custom',
      clientStateTypeUrl: '/custom.State',
      validate() {},
      initialize: (client, clientState) => client.store.setClientState(clientState),
      status: () => 'Active',
      latestHeight: () => at(3),
      verifyMembership: (client, claim) => verified.push([client.id, claim]),
    };
    host = new ClientHost({ types: [...builtInClients(), custom] });
    const own = host.create({ clientState: { typeUrl: '/custom.State' }, consensusState: {} });
    host.clients.verifyMembership(host.context, own, 'the claim');
    expect(verified).to.deep.equal([['custom-0', 'the claim']]);
    expect(() => new ClientHost({ types: [custom, custom] })).to.throw(/twice/);
  });
});

describe('client genesis', () => {
  let source;
  const exported = () => source.query('Export').genesis;
  const load = (genesis) => {
    const target = new ClientHost();
    importClients(target.clients, target.context, genesis);
    return target;
  };

  before(() => {
    source = new ClientHost();
    source.send(schema.MsgUpdateParams, {
      params: { allowedClients: ['07-tendermint', 'celestia-da'] },
      signer: AUTHORITY,
    });
    for (const kind of [TENDERMINT, CELESTIA, TENDERMINT]) {
      const id = source.create(kind.states(blockHeader({ height: 1 })));
      for (const height of [5, 300])
        source.update(id, kind.Header.pack(makeHeader({ height, appHash: Buffer.of() })));
      source.height++;
    }
    source.update('07-tendermint-2', TENDERMINT.Header.pack(makeHeader({ height: 5 })));
  });

  it('carries both kinds of client through JSON, key for key', () => {
    const target = load(
      fromJson(schema.GenesisState, JSON.parse(JSON.stringify(toJson(schema.GenesisState, exported())))),
    );
    expect(target.dump()).to.deep.equal(source.dump());
    expect(target.status('07-tendermint-2')).to.equal('Frozen');
    target.update('celestia-da-1', CELESTIA.Header.pack(makeHeader({ height: 400, from: 300 })));
    expect(target.create(states)).to.equal('07-tendermint-3');
  });

  const damage = {
    'a sequence that would be used again': [(genesis) => (genesis.nextClientSequence = 2n), 'INVALID_CLIENT'],
    'a client listed twice': [(genesis) => genesis.clients.push(genesis.clients[0]), 'INVALID_CLIENT'],
    'a state of another type': [
      ({ clients }) => (clients[0].clientState = clients[2].clientState),
      'INVALID_CLIENT',
    ],
    'an invalid client state': [
      ({ clients }) => (clients[0].clientState = TENDERMINT.ClientState.pack({})),
      'INVALID_CHAIN_ID',
    ],
    'states of no client': [(genesis) => genesis.clients.pop(), 'CLIENT_NOT_FOUND'],
    'a repeated height': [
      ({ clientsConsensus: [{ consensusStates }] }) => consensusStates.push(consensusStates[0]),
      'INVALID_CONSENSUS_STATE',
    ],
    'a missing iteration key': [
      ({ clientsMetadata }) => clientsMetadata[0].clientMetadata.pop(),
      'INVALID_CLIENT_METADATA',
    ],
    'a missing processed height': [
      ({ clientsMetadata }) => clientsMetadata[0].clientMetadata.shift(),
      'PROCESSED_HEIGHT_NOT_FOUND',
    ],
    'metadata in the place of a state': [
      ({ clientsMetadata }) => (clientsMetadata[0].clientMetadata[0].key = Buffer.from('clientState')),
      'INVALID_CLIENT_METADATA',
    ],
  };
  for (const [name, [change, code]] of Object.entries(damage)) {
    it(`refuses ${name}`, () => {
      const genesis = exported();
      change(genesis);
      expectFailure(() => load(genesis), code);
    });
  }
});
