import { expect } from 'chai';
import { Tx as TheirTx } from 'cosmjs-types/cosmos/tx/v1beta1/tx';
import { GetLatestBlockResponse } from 'cosmjs-types/cosmos/base/tendermint/v1beta1/query';
import { connect } from 'portcullis/testing';
import { Application } from '../../runtime/chain/application.ts';
import { Postponement } from '../../runtime/chain/schedule/postponement.ts';
import { sha256 } from '../../runtime/codec/hash.ts';
import { RequestQuery } from '../../runtime/codec/schemas/abci.ts';
import { Evidence } from '../../runtime/codec/schemas/blocks.ts';
import { MsgCreateClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { TxBody, TxRaw } from '../../runtime/codec/schemas/tx.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { checkSettings } from '../../runtime/node/home/settings.ts';
import { Metrics } from '../../runtime/node/metrics.ts';
import { RateLimits } from '../../runtime/node/rate-limits.ts';
import { answerRest, serveRest } from '../../runtime/node/rest/server.ts';
import { findRoute } from '../../runtime/node/rest/routes.ts';
import { httpTransport } from '../../runtime/node/rpc/client.ts';
import { NODE_PATHS } from '../../runtime/node/services/answer.ts';
import { fromEngineJson } from '../../runtime/node/services/engine-json.ts';
import { METHODS } from '../../runtime/node/services/methods.ts';
import { chainFactory, valueOf } from '../support/modules.js';
import { Sender } from '../support/senders.js';
import {
  ABSENT,
  askGrpc,
  askRest,
  IBC_VALUES,
  requestFor,
  urlFor,
  valuesFor,
  walkRoutes,
} from './interfaces.js';
import { grpcFrame, refusal, startNode } from './support.js';

const [BANK, STAKING, TX, BLOCKS] = ['bank', 'staking', 'tx', 'base/tendermint'].map(
  (name) => `/cosmos/${name}/v1beta1`,
);
const hashOf = (tx) =>
  Buffer.from(sha256(Buffer.from(tx, 'base64')))
    .toString('hex')
    .toUpperCase();
const hex = (base64) => Buffer.from(base64, 'base64').toString('hex').toUpperCase();

describe("a node's interfaces", () => {
  const [sender, stranger] = [new Sender(0), testAccount(9).address];
  const { address } = sender;
  let node, first, height;
  const ask = (path, options) => askRest(node, path, options);
  async function get(path, options) {
    const { status, json } = await ask(path, options);
    expect(status, `${path}: ${json.message}`).to.equal(200);
    return json;
  }
  /** The next transaction, which is not sent. */
  const unsent = () => Object.assign(new Sender(0), { sequence: sender.sequence }).send(stranger);

  before(async () => {
    node = await startNode({ settings: { readers: 1, trace: false, unlimitedClients: ['127.0.0.1'] } });
    first = sender.send(testAccount(1).address);
    height = await node.block(first);
  });
  after(() => node.stop());

  it('answer every query alike', async () => {
    const values = await valuesFor(node, { address, hash: hashOf(first), height, unsent: unsent() });
    expect((await walkRoutes(node, values)).filter((path) => !ABSENT.test(path))).to.eql([]);
  });

  it('send each REST path to its own method', async () => {
    const values = await valuesFor(node, { address, hash: hashOf(first), height, unsent: first });
    for (const method of METHODS) {
      for (const { verb, template } of method.rest)
        expect(findRoute(verb, urlFor(template, values).split('?')[0]).method.path).to.equal(method.path);
    }
  });

  it('take no broadcast, and give no proof, for a query that the node answers', async () => {
    const query = async (method, more) =>
      (await node.call('abci_query', { path: `cosmos.tx.v1beta1.Service/${method}`, ...more })).response.log;
    expect(await query('BroadcastTx')).to.contain('cannot broadcast');
    expect(await query('GetTx', { prove: true })).to.contain('has proofs');
    expect(await query('GetTx', { height: '999' })).to.contain('999');
  });

  it("meet Keplr's probes", async () => {
    expect((await get(`${BLOCKS}/node_info`)).default_node_info.network).to.equal('dev-1');
    expect(await get('/ibc/apps/transfer/v1/params')).to.eql({
      params: { send_enabled: true, receive_enabled: true },
    });
    expect((await ask(`${BANK}/spendable_balances/test`)).status).to.equal(400);
    const denom = await ask('/ibc/apps/transfer/v1/denoms/test');
    expect([denom.status, denom.json.message.includes('invalid denom trace hash')]).to.eql([400, true]);
    const account = await ask(`/cosmos/auth/v1beta1/accounts/${stranger}`);
    expect([account.status, account.json.code]).to.eql([404, 5]);
    expect(
      (await ask('/ibc/core/channel/v1/channels/channel-7/ports/transfer/client_state')).status,
    ).to.equal(404);
    expect((await get(`${BANK}/balances/${address}?pagination.limit=1000`)).balances).to.eql([
      { denom: 'stake', amount: '999999999998' },
    ]);
    expect(
      (await get(`${STAKING}/delegations/${address}?pagination.limit=1000`)).delegation_responses,
    ).to.eql([]);
    expect(await get(`/cosmos/distribution/v1beta1/delegators/${address}/rewards`)).to.eql({
      rewards: [],
      total: [],
    });
  });

  it("show blocks and validators as the engine's RPC has them", async () => {
    const theirs = await node.call('block', { height: String(height) });
    const { block_id: id, block, sdk_block: sdkBlock } = await get(`${BLOCKS}/blocks/${height}`);
    expect([hex(id.hash), hex(id.part_set_header.hash), block.data.txs]).to.eql([
      theirs.block_id.hash,
      theirs.block_id.parts.hash,
      [first],
    ]);
    expect(hex(block.header.app_hash)).to.equal(theirs.block.header.app_hash);
    expect(block.last_commit.signatures[0]).to.include({
      block_id_flag: 'BLOCK_ID_FLAG_COMMIT',
      signature: theirs.block.last_commit.signatures[0].signature,
    });
    const latest = await askGrpc(
      node,
      '/cosmos.base.tendermint.v1beta1.Service/GetLatestBlock',
      grpcFrame(Buffer.alloc(0)),
    );
    expect(GetLatestBlockResponse.decode(latest.body.subarray(5)).block.header.height).to.equal(
      BigInt(node.engine.height),
    );

    const [engine] = (await node.call('validators', {})).validators;
    const key = { '@type': '/cosmos.crypto.ed25519.PubKey', key: engine.pub_key.value };
    expect((await get(`${BLOCKS}/validatorsets/${height}`)).validators).to.eql([
      {
        address: sdkBlock.header.proposer_address,
        pub_key: key,
        voting_power: '10',
        proposer_priority: engine.proposer_priority,
      },
    ]);
    const { validators } = await get(`${STAKING}/validators?status=BOND_STATUS_BONDED&pagination.limit=200`);
    expect(validators[0]).to.deep.include({
      consensus_pubkey: key,
      tokens: '10000000',
      delegator_shares: '10000000.000000000000000000',
    });
    expect(validators[0].description.moniker).to.equal(engine.address);
    expect((await get(`${STAKING}/validators?status=BOND_STATUS_UNBONDED`)).validators).to.eql([]);
    expect(await get(`${STAKING}/pool`)).to.eql({
      pool: { not_bonded_tokens: '0', bonded_tokens: '10000000' },
    });
    const { consensus_params: params } = await node.call('consensus_params', {});
    expect((await get('/cosmos/consensus/v1/params')).params).to.deep.include({
      block: params.block,
      validator: params.validator,
    });
  });

  it('read the evidence in a block of CometBFT', () => {
    const vote = {
      type: 2,
      height: '7',
      block_id: { hash: 'AB', parts: { total: 1, hash: 'CD' } },
      validator_address: 'EF',
      signature: 'AQI=',
      extension: null,
    };
    const value = { vote_a: vote, vote_b: vote, TotalVotingPower: '40', Timestamp: '1970-01-01T00:00:09Z' };
    const { voteB, totalVotingPower, timestamp } = fromEngineJson(Evidence, {
      type: 'tendermint/DuplicateVoteEvidence',
      value,
    }).duplicateVoteEvidence;
    expect([
      totalVotingPower,
      timestamp.seconds,
      voteB.height,
      ...voteB.blockId.partSetHeader.hash,
      ...voteB.signature,
    ]).to.eql([40n, 9n, 7n, 0xcd, 1, 2]);
  });

  it('take a transaction as cosmpy sends it: simulated from JSON in camel case, broadcast and awaited', async () => {
    const tx = {
      body: {
        messages: [
          {
            '@type': '/cosmos.bank.v1beta1.MsgSend',
            fromAddress: address,
            toAddress: stranger,
            amount: [{ denom: 'stake', amount: '1' }],
          },
        ],
      },
      authInfo: {
        signerInfos: [
          { modeInfo: { single: { mode: 'SIGN_MODE_DIRECT' } }, sequence: String(sender.sequence) },
        ],
        fee: {},
      },
      signatures: [''],
    };
    const { gas_info: gas } = await get(`${TX}/simulate`, { body: { tx } });
    const encoded = await get(`${TX}/encode`, { body: { tx } });
    expect(TheirTx.decode(Buffer.from(encoded.tx_bytes, 'base64')).authInfo.signerInfos[0].sequence).to.equal(
      sender.sequence,
    );
    expect((await get(`${TX}/simulate`, { body: encoded })).gas_info).to.eql(gas);

    const txBytes = sender.send(stranger);
    const { tx_response: sent } = await get(`${TX}/txs`, { body: { txBytes, mode: 'BROADCAST_MODE_SYNC' } });
    expect(sent).to.include({ code: 0, raw_log: '', txhash: hashOf(txBytes) });
    const early = await ask(`${TX}/txs/${sent.txhash}`);
    expect([early.status, /tx.*not found/.test(early.json.message)]).to.eql([404, true]);
    const at = await node.block();
    const { tx_response: found } = await get(`${TX}/txs/${sent.txhash.toLowerCase()}`);
    expect([found.height, found.tx['@type'], found.tx.body.messages[0].to_address]).to.eql([
      String(at),
      '/cosmos.tx.v1beta1.Tx',
      stranger,
    ]);
  });

  it('search as old and new explorers ask, past a message that cannot be read', async () => {
    const clientState = {
      typeUrl: '/ibc.lightclients.tendermint.v1.ClientState',
      value: Uint8Array.of(0xff),
    };
    const broken = sender.sign([
      MsgCreateClient.pack({ signer: address, clientState, consensusState: clientState }),
    ]);
    const [a, b] = [sender.send(address), sender.send(address)];
    const at = await node.block(broken, a, b);
    const search = async (query) =>
      (await get(`${TX}/txs?${query}`)).tx_responses.map(({ txhash }) => txhash);
    expect(await search(`query=tx.height=${at}`)).to.eql([broken, a, b].map(hashOf));
    expect(await search(`query=tx.height=${at}&query=transfer.recipient='${address}'&order_by=2`)).to.eql(
      [b, a].map(hashOf),
    );
    expect(await search(`events=tx.height%3D${at}&pagination.limit=2&pagination.offset=2`)).to.eql([
      hashOf(b),
    ]);
    expect(await search(`query=tx.height=${at}&orderBy=ORDER_BY_DESC&page=2&limit=1`)).to.eql([hashOf(a)]);
    // grpc-gateway takes the first of a parameter's values.
    const twice = 'order_by=2&order_by=ORDER_BY_ASC&pagination.limit=2&pagination.limit=1';
    expect(await search(`query=tx.height=${at}&${twice}`)).to.eql([b, a].map(hashOf));
    const { txs, pagination } = await get(`${TX}/txs/block/${at}?pagination.limit=1`);
    expect([txs[0].body.messages[0].client_state, pagination.total]).to.eql([
      { '@type': clientState.typeUrl, value: '/w==' },
      '3',
    ]);
    const back = await get(
      `${TX}/txs/block/${at}?pagination.reverse=True&pagination.key=${pagination.next_key}`,
    );
    expect(
      back.txs.map(({ auth_info: info }) => Number(info.signer_infos[0].sequence) - Number(sender.sequence)),
    ).to.eql([-2, -3]);
  });

  it('page by key, and answer at the height in the header', async () => {
    const all = await get(`${BANK}/denom_owners/stake`);
    const owners = [];
    for (let key = ''; key !== null;) {
      const page = await get(
        `${BANK}/denom_owners_by_query?denom=stake&pagination.limit=1&pagination.key=${key}`,
      );
      owners.push(...page.denom_owners);
      key = page.pagination.next_key;
    }
    expect([owners, String(owners.length)]).to.eql([all.denom_owners, all.pagination.total]);
    expect(owners.reduce((sum, { balance }) => sum + BigInt(balance.amount), 0n)).to.equal(
      2_000_000_000_000n,
    );
    const old = await ask(`${BANK}/balances/${address}/by_denom?denom=stake`, {
      headers: { 'x-cosmos-block-height': '1' },
    });
    expect([old.json.balance.amount, old.headers.get('grpc-metadata-x-cosmos-block-height')]).to.eql([
      '1000000000000',
      '1',
    ]);
    expect(await get('/cosmos/auth/v1beta1/address_by_id/1')).to.eql({
      account_address: testAccount(1).address,
    });
  });

  it('name what is wrong with a REST request', async () => {
    for (const [path, options, status, words] of [
      ['/cosmos/gov/v1/proposals', {}, 501, 'is no route'],
      [`${TX}/simulate`, {}, 501, 'takes POST'],
      [`${BANK}/balances/%ff`, {}, 400, 'percent-encoded'],
      [`${BANK}/supply?pagination.limit=-1`, {}, 400, 'limit is not a valid uint64'],
      [`${BANK}/supply?${'a&'.repeat(10_000)}`, {}, 400, 'at most 10000'],
      [`${BANK}/denom_owners${'/a'.repeat(256)}`, {}, 400, 'at most 256 segments'],
      [`${BANK}/supply`, { headers: { 'x-cosmos-block-height': 'x' } }, 400, 'whole number'],
      [`${BLOCKS}/blocks/99999`, {}, 400, 'height 99999'],
      [
        `${BLOCKS}/abci_query?path=${encodeURIComponent('/cosmos.tx.v1beta1.Service/GetTx')}`,
        {},
        400,
        '/store/',
      ],
      ['/portcullis/module/v1/modules/ibc/nobody', {}, 404, 'ibc/nobody'],
      [`${TX}/txs`, {}, 400, 'needs a query'],
      [`${TX}/txs`, { body: '{"tx_bytes":' }, 400, 'not valid JSON'],
      [`${TX}/txs`, { body: { bytes: '' } }, 400, 'no field "bytes"'],
      [`${TX}/txs`, { body: ' '.repeat(8 * 2 ** 20 + 1) }, 413, 'at most 8388608'],
    ]) {
      const { status: given, json } = await ask(path, options);
      expect([given, json.details], path.slice(0, 80)).to.eql([status, []]);
      expect(json.message).to.contain(words);
    }
  });

  describe('with other settings', () => {
    const headers = { origin: 'http://localhost:5173' };
    const originOf = ({ headers: said }) => said.get('access-control-allow-origin');
    /** As on a validator's node. */
    async function withGateway(given, use) {
      const settings = checkSettings({ restPort: 0, ...given }, 'settings');
      const sources = { application: () => node.engine.application, transport: httpTransport(node.rpc) };
      const listener = await serveRest(
        sources,
        new RateLimits(settings),
        new Metrics(async () => ''),
        settings,
      );
      try {
        return await use(
          (path, options) => askRest({ rest: `http://${listener.address}` }, path, options),
          listener.address,
        );
      } finally {
        await listener.close();
      }
    }

    it('let any page read a dev node, and only the listed ones another', async () => {
      const preflight = await ask(`${TX}/txs`, { method: 'OPTIONS', headers });
      expect([preflight.status, originOf(preflight), originOf(await ask('/nothing', { headers }))]).to.eql([
        204,
        headers.origin,
        headers.origin,
      ]);
      expect(preflight.headers.get('access-control-allow-headers')).to.contain('content-type');
      for (const [restOrigins, expected] of [
        [undefined, null],
        [['http://other'], null],
        [[headers.origin], headers.origin],
      ]) {
        const answer = await withGateway({ restOrigins }, (askOther) =>
          askOther(`${BANK}/params`, { headers }),
        );
        expect([answer.status, originOf(answer)]).to.eql([200, expected]);
      }
    });

    it("count against the client's rate limit", () =>
      withGateway({ clientQueriesPerSecond: 1, unlimitedClients: [] }, async (askOther) => {
        const answers = await Promise.all(Array.from({ length: 50 }, () => askOther(`${BANK}/params`)));
        expect(new Set(answers.map(({ status }) => status))).to.eql(new Set([200, 429]));
        expect(answers.find(({ status }) => status === 429).json.code).to.equal(8);
      }));

    it('stay on loopback, and give up the usual port only if nobody asked for it', async () => {
      const usual = { host: '0.0.0.0', restPort: undefined };
      const both = await withGateway(usual, (_, one) =>
        withGateway(usual, (_ask, other) => `${one} ${other}`),
      );
      expect(both).to.match(/^127\.0\.0\.1:\d+ 127\.0\.0\.1:\d+$/);
      const restPort = Number(new URL(node.rest).port);
      expect(await refusal(withGateway({ restPort }, () => {}))).to.contain('in use');
    });
  });
});

describe('the REST routes', () => {
  const createChain = chainFactory();

  it("are one for each of the chain's queries, with its types", async () => {
    const { application } = await createChain();
    const paths = new Set([...application.queryPaths, ...NODE_PATHS]);
    expect(METHODS.filter(({ rest }) => rest.length > 0).map(({ path }) => path)).to.have.members([...paths]);
    for (const route of application.machine.router.queryRoutes) {
      const { request, response } = METHODS.find(({ path }) => path === route.path);
      expect([request.name, response.name]).to.eql([route.request.name, route.response.name]);
    }
  });

  it("pass over a proposer's note, and read a transaction that was padded to be unreadable", async () => {
    const { application } = await createChain();
    const [note] = Postponement.ALL.notes(2n);
    // Either part is within a decoder's limit on nested messages, as admission needs, and the two together are not.
    const padded = TxRaw.encode({
      bodyBytes: TxBody.encode({ memo: 'padded', messages: Array(10).fill({}) }),
      authInfoBytes: Buffer.from('1200'.repeat(199_995), 'hex'),
    });
    const txs = [note, padded].map((bytes) => Buffer.from(bytes).toString('base64'));
    const found = txs.map((tx) => ({ tx, height: '2', tx_result: { gas_wanted: '0', gas_used: '0' } }));
    const results = {
      block: { block_id: {}, block: { data: { txs } } },
      tx_search: { txs: found, total_count: '2' },
      tx: found[0],
      header: { header: { time: '' } },
    };
    const sources = {
      application: () => ({ query: async (request) => application.query(RequestQuery.create(request)) }),
      transport: async (text) => JSON.stringify({ result: results[JSON.parse(text).method] }),
    };
    const get = (url) => answerRest(sources, { verb: 'GET', url: `${TX}/txs${url}` });
    for (const url of ['/block/2', '?query=tx.height=2'])
      expect(JSON.parse((await get(url)).text).txs.map(({ body }) => body.memo)).to.eql(['padded']);
    expect(await refusal(get('/AB'))).to.contain('no transaction');
  });

  it('say that a node is syncing before it has any state', async () => {
    const application = Application.open();
    const sources = {
      application: () => ({ query: async (request) => application.query(RequestQuery.create(request)) }),
      transport: async () => JSON.stringify({ result: { sync_info: { catching_up: true } } }),
    };
    const get = (url) => answerRest(sources, { verb: 'GET', url });
    expect((await get(`${BLOCKS}/syncing`)).text).to.equal('{"syncing":true}');
    expect(await refusal(get(`${BLOCKS}/blocks/latest`))).to.contain('has not started');
    await application.close();
  });

  it('show clients, connections, channels, packets and vouchers', async () => {
    const [a, b] = [await createChain(), await createChain()];
    const link = await connect(a, b);
    await link.openChannel({ portA: 'transfer', portB: 'transfer', version: 'ics20-1' });
    const send = (from, to) =>
      valueOf(
        from.submit([
          MsgTransfer.pack({
            sourcePort: 'transfer',
            sourceChannel: 'channel-0',
            token: { denom: 'stake', amount: '5' },
            sender: testAccount(0).address,
            receiver: to.accounts[0].address,
            timeoutTimestamp: 2n ** 63n,
          }),
        ]),
      );
    await send(b, a);
    await link.relay();
    await send(a, b);
    const sources = {
      application: () => ({ query: async (request) => a.application.query(RequestQuery.create(request)) }),
    };
    const get = async (url) =>
      JSON.parse((await answerRest(sources, { verb: 'GET', url, body: Buffer.alloc(0) })).text);

    const { client_state: state } = (
      await get('/ibc/core/channel/v1/channels/channel-0/ports/transfer/client_state')
    ).identified_client_state;
    expect(state).to.include({ '@type': '/ibc.lightclients.tendermint.v1.ClientState', chain_id: b.chainId });
    const { hash } = await get('/ibc/apps/transfer/v1/denom_hashes/transfer/channel-0/stake');
    expect((await get(`/ibc/apps/transfer/v1/denoms/ibc/${hash}`)).denom).to.eql({
      base: 'stake',
      trace: [{ port_id: 'transfer', channel_id: 'channel-0' }],
    });
    const packets = '/ibc/core/channel/v1/channels/channel-0/ports/transfer/packet_commitments';
    expect((await get(`${packets}/1,2,3/unreceived_packets`)).sequences).to.eql(['2', '3']);
    const values = { ...IBC_VALUES, ...state.latest_height, hash, denom: `ibc/${hash}` };
    for (const method of METHODS.filter(({ path }) =>
      /^\/ibc\.(core\.\w+|applications\.transfer)\.v1\.Query\/(?!Upgraded|Verify)/.test(path),
    ))
      await get(urlFor(method.rest[0].template, requestFor(method, values)));
  });
});
