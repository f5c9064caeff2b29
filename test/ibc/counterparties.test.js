// Who controls a client: its creator, its counterparty and its relayers.
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { toJson } from '../../runtime/codec/protobuf-json.ts';
import { queries } from '../../runtime/codec/queries.ts';
import * as v2 from '../../runtime/codec/schemas/ibc-client-v2.ts';
import * as v1 from '../../runtime/codec/schemas/ibc-client.ts';
import { follow, headerOf, queryClient, send, statusOf } from '../clients/support/chains.js';
import { expectFailure } from '../support/errors.js';
import { expectRefusal, valueOf } from '../support/modules.js';
import { register, routePair, SDK_PREFIX, SECOND } from './routes-support.js';

const query = (chain, method, clientId) => chain.queryService(queries.clientV2[method], { clientId });

describe("a client's", () => {
  const { a, b } = routePair();
  const creatorOf = (clientId) => queryClient(a.chain, 'ClientCreator', { clientId }).creator;
  const allow = ({ chain, clientId }, relayers, signer) =>
    send(
      chain,
      v2.MsgUpdateClientConfig,
      { clientId, config: { allowedRelayers: relayers.map(({ address }) => address) } },
      signer,
    );

  describe('counterparty', () => {
    it('is registered once, and by its creator alone', async () => {
      const { accounts, authority } = a.chain;
      const clientId = await follow(a.chain, b.chain);
      expect(creatorOf(clientId)).to.equal(accounts[0].address);
      expectFailure(() => query(a.chain, 'CounterpartyInfo', clientId), 'NOT_FOUND');
      for (const signer of [accounts[1], authority])
        await expectRefusal(register(a.chain, clientId, 'cosmoshub-1', {}, signer), 'UNAUTHORIZED');
      await valueOf(register(a.chain, clientId, 'cosmoshub-1'));
      const { merklePrefix, ...rest } = query(a.chain, 'CounterpartyInfo', clientId).counterpartyInfo;
      expect([merklePrefix.map((part) => Buffer.from(part)), rest]).to.deep.equal([
        SDK_PREFIX,
        { clientId: 'cosmoshub-1' },
      ]);
      await expectRefusal(register(a.chain, clientId, 'cosmoshub-2'), 'ALREADY_EXISTS');
    });

    it('is for the authority to register if no creator is recorded', async () => {
      const { accounts, authority } = a.chain;
      const clientId = await follow(a.chain, b.chain);
      const forget = (signer) => send(a.chain, v1.MsgDeleteClientCreator, { clientId }, signer);
      await expectRefusal(forget(accounts[1]), 'UNAUTHORIZED');
      await valueOf(forget());
      expect(creatorOf(clientId)).to.equal('');
      await expectRefusal(forget(authority), 'NOT_FOUND');
      await expectRefusal(allow({ chain: a.chain, clientId }, []), 'UNAUTHORIZED');
      await expectRefusal(register(a.chain, clientId, 'cosmoshub-1'), 'UNAUTHORIZED', /the authority/);
      await valueOf(register(a.chain, clientId, 'cosmoshub-1', {}, authority));
    });

    it("has a prefix within limits, and an id that is no channel's", async () => {
      const clientId = await follow(a.chain, b.chain);
      for (const id of ['channel-0', 'channel-007', 'a-1', 'no-number', 'a/b/c/d-1', `client-${2n ** 64n}`])
        await expectRefusal(register(a.chain, clientId, id), 'INVALID_IDENTIFIER');
      await expectRefusal(register(a.chain, 'channel-0', 'client-0'), 'INVALID_IDENTIFIER');
      await expectRefusal(
        register(a.chain, '07-tendermint-9', 'client-0', {}, a.chain.authority),
        'CLIENT_NOT_FOUND',
      );
      for (const [counterpartyMerklePrefix, code] of [
        [[], 'INVALID_COUNTERPARTY'],
        [Array(33).fill(Buffer.of(1)), 'LIMIT'],
        [[Buffer.alloc(2049)], 'LIMIT'],
      ])
        await expectRefusal(register(a.chain, clientId, 'client-0', { counterpartyMerklePrefix }), code);
    });

    it('stays behind when clients alone go into a genesis, which has no receipts', async () => {
      const { genesis } = a.chain.queryService(queries.client.Export, {});
      const modules = { clients: toJson(v1.GenesisState, genesis) };
      const chain = await TestChain.create({ time: a.chain.time, genesis: { modules } });
      try {
        expectFailure(() => query(chain, 'CounterpartyInfo', a.clientId), 'NOT_FOUND');
        await valueOf(register(chain, a.clientId, 'client-0'));
      } finally {
        await chain.close();
      }
    });
  });

  describe('list of relayers', () => {
    it('is set by its creator or the authority, to at most 20 addresses', async () => {
      const { accounts, authority } = a.chain;
      const listed = () => query(a.chain, 'Config', a.clientId).config.allowedRelayers;
      await expectRefusal(allow(a, [accounts[1]], accounts[1]), 'UNAUTHORIZED');
      await expectRefusal(allow(a, Array(21).fill(accounts[1])), 'LIMIT');
      await expectRefusal(allow(a, [{ address: 'nobody' }]), 'INVALID_ADDRESS');
      await valueOf(allow(a, Array(20).fill(accounts[1])));
      expect(listed()).to.deep.equal(Array(20).fill(accounts[1].address));
      await valueOf(allow(a, [], authority));
      expect(listed()).to.deep.equal([]);
    });

    it('gates receives, acks and timeouts', async () => {
      const [stranger, relayer] = a.chain.accounts;
      const gated = async (side, ...step) => {
        const [type, fields] = await side.prepare(...step);
        await valueOf(allow(side, [relayer]));
        await expectRefusal(send(side.chain, type, fields, stranger), 'UNAUTHORIZED');
        await valueOf(send(side.chain, type, fields, relayer));
        await valueOf(allow(side, []));
      };
      const [packet, lost] = [await a.send('hello'), await a.send('lost')];
      await gated(b, 'receive', packet);
      await gated(a, 'acknowledge', packet, { appAcknowledgements: [Buffer.from('{"result":"AQ=="}')] });
      await b.chain.advanceTime(1000n * SECOND);
      await gated(a, 'timeout', lost);
    });

    it('gates updates by either message, but lets anyone bring evidence', async () => {
      const [stranger, relayer] = a.chain.accounts;
      const { clientId } = a;
      await valueOf(allow(a, [relayer]));
      const twin = await b.chain.fork();
      try {
        const { clientMessage } = v1.MsgUpdateClient.unpack(await a.updateMessage());
        const update = (signer) => send(a.chain, v1.MsgUpdateClient, { clientId, clientMessage }, signer);
        const report = (misbehaviour) =>
          send(a.chain, v1.MsgSubmitMisbehaviour, { clientId, misbehaviour }, stranger);
        await expectRefusal(update(stranger), 'UNAUTHORIZED');
        await expectRefusal(report(clientMessage), 'UNAUTHORIZED');
        const [{ revisionHeight }] = queryClient(a.chain, 'ConsensusStateHeights', {
          clientId,
        }).consensusStateHeights;
        await valueOf(update(relayer));
        await twin.advanceTime(SECOND / 2n);
        await valueOf(report(headerOf(twin, revisionHeight)));
        expect(statusOf(a.chain, clientId)).to.equal('Frozen');
      } finally {
        await twin.close();
      }
    });
  });
});
