// What the explorer's server does for forms, and for the pages on the chain's own state.
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { fromBase64, toHex } from '../../runtime/codec/bytes.ts';
import { MsgProposeAuthority, MsgUpdateParams } from '../../runtime/codec/schemas/chain.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest } from '../../runtime/codec/schemas/tx.ts';
import { MsgSoftwareUpgrade } from '../../runtime/codec/schemas/upgrade.ts';
import { serveExplorer } from '../../runtime/explorer/server.ts';
import { Cancelled, withReview } from '../../runtime/explorer/wallet/reviewing.ts';
import { execute } from '../../runtime/explorer/wallet/wallet.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { rpc, until } from '../support/nodes.js';
import { createHome, queryCounter, Sender } from '../support/senders.js';

const PUBLIC = {
  explorer: 'https://explorer.example/',
  rpc: 'https://rpc.example',
  rest: 'https://rest.example',
};

describe("the explorer's server, for forms and the chain's own pages", () => {
  let node, base, port;
  const [authority, user] = [new Sender(0), new Sender(1)];

  /** Always to the node's own socket: the headers only say what a browser would. */
  async function ask(path, headers = {}, body = undefined) {
    const asked = request(base + path, { method: body === undefined ? 'GET' : 'POST', headers }).end(body);
    return json((await once(asked, 'response'))[0]);
  }
  const post = (method, params, headers = { origin: base }) =>
    ask('/rpc', headers, JSON.stringify({ method, params }));

  before(async () => {
    const settings = { logLevel: 'none', explorer: true, explorerPort: 0, publicAddresses: PUBLIC };
    node = await startDevNode(createHome({ settings }), 50, undefined, serveExplorer);
    base = node.addresses.explorer;
    ({ port } = new URL(base));
  });
  after(() => node.stop());

  it('carries a call to a block, but only once its review is confirmed', async () => {
    const [signer, seen, plainFetch] = [
      await DirectSecp256k1Wallet.fromKey(user.privateKey),
      [],
      globalThis.fetch,
    ];
    const wallet = {
      experimentalSuggestChain: ({ rpc, rest }) => seen.push(rpc, rest),
      enable: async () => {},
      getOfflineSignerAuto: () => signer,
    };
    const sending = {
      wallet,
      node: await ask('/api/wallet'),
      confirm: ({ fee }) => seen.push(fee),
      onAccepted() {},
    };
    const call = { module: 'counter', method: 'add', funds: [] };
    // A browser would add the origin.
    globalThis.fetch = (url, options) => plainFetch(url, { ...options, headers: { origin: base } });
    const [cancelled, outcome] = await (async () => [
      await execute(`${base}/rpc`, call, { ...sending, confirm: () => false }),
      await execute(`${base}/rpc`, call, sending),
    ])().finally(() => (globalThis.fetch = plainFetch));
    expect(cancelled).to.equal(undefined);
    expect(outcome).to.include({ ok: true });
    expect(seen.slice(2)).to.deep.equal([PUBLIC.rpc, PUBLIC.rest, []]);
    expect(await queryCounter(node.addresses.rpc, 'count', user.address)).to.equal(1);
  });

  it('asks an Amino wallet too only once the review is confirmed', async () => {
    const [reviews, asked] = [[], []];
    const signer = withReview(
      { signAmino: (address) => asked.push(address), signDirect: undefined },
      (review) => void reviews.push(review),
    );
    const value = { module: 'counter', method: 'add', args: '5n' };
    const document = { chain_id: 'dev-1', fee: { gas: '7', amount: [] }, msgs: [{ value }] };
    expect(await signer.signAmino(user.address, document).catch((error) => error)).to.be.instanceOf(
      Cancelled,
    );
    expect([reviews[0].args, asked]).to.eql([5n, []]);
  });

  it('takes calls only from its own page', async () => {
    const page = (host, scheme = 'http') => ({ host, origin: `${scheme}://${host}` });
    const params = { path: '/portcullis.chain.v1.Query/Params', data: '' };
    for (const headers of [
      { origin: base },
      page('localhost:9'),
      page(`[::1]:${port}`),
      { origin: 'https://explorer.example' },
    ])
      expect((await post('abci_query', params, headers)).result.response.code).to.equal(0);
    for (const headers of [
      {},
      { origin: 'null' },
      { origin: 'http://127.0.0.1:9' },
      { origin: 'https://other.example' },
      page(`other.example:${port}`),
      page('explorer.example'),
    ])
      expect((await post('abci_query', params, headers)).error.data).to.include(
        'takes no calls from a page at',
      );
  });

  it('answers a proxy under any name, but no site that has pointed its name at loopback', async () => {
    for (const host of ['other.example', `localhost:${port}`, `laptop:${port}`, `explorer.example:${port}`])
      expect(await ask('/api/status', { host })).to.include({ chainId: 'dev-1' });
    for (const name of ['other.example', 'localhost.example', '127.0.0.1.example'])
      expect(await ask('/api/status', { host: `${name}:${port}` })).to.include({ code: 'UNAUTHORIZED' });
  });

  it('passes on nothing that a form does not need', async () => {
    const call = MsgExecute.pack({ sender: user.address, module: 'counter', method: 'add' });
    const send = new Sender(0).send(user.address);
    const simulation = {
      path: '/cosmos.tx.v1beta1.Service/Simulate',
      data: toHex(SimulateRequest.encode({ txBytes: fromBase64(send) })),
    };
    for (const [method, params, cause] of [
      ['status', {}, 'the request.method'],
      ['abci_query', { path: '/store/bank/key', data: '' }, 'the request.params.path'],
      ['tx_search', { query: 'tx.height>0' }, 'the request.params.query'],
      ['abci_query', simulation, 'one call of a module'],
      ['broadcast_tx_sync', { tx: send }, 'one call of a module'],
      ['broadcast_tx_sync', { tx: user.sign([call, call]) }, 'one call of a module'],
    ])
      expect((await post(method, params)).error.data).to.include(cause);
    expect((await ask('/rpc', { origin: base }, '{')).error.data).to.equal('the request is not JSON');
  });

  it('gives the parameters, a planned upgrade and a proposed authority', async () => {
    const before = await ask('/api/parameters');
    expect([before.upgrade, before.pendingAuthority, before.authority]).to.deep.equal([
      undefined,
      '',
      authority.address,
    ]);
    const from = { authority: authority.address };
    const messages = [
      MsgSoftwareUpgrade.pack({ ...from, plan: { name: 'next', height: 100_000n, info: 'see\u202e' } }),
      MsgUpdateParams.pack({ ...from, gasPriceFloor: '0.25stake' }),
      MsgProposeAuthority.pack({ ...from, successor: user.address }),
    ];
    await rpc(node.addresses.rpc, 'broadcast_tx_commit', {
      tx: authority.sign(messages, { gasLimit: 500_000n }),
    });
    const { upgrade, ...rest } = await ask('/api/parameters');
    expect(rest).to.include({
      pendingAuthority: user.address,
      gasPriceFloor: '0.25stake',
      minimumGasPrice: '0.25stake',
    });
    expect(upgrade).to.include({ name: 'next', height: '100000', info: 'see⟨U+202E⟩' });
    expect(Number(upgrade.blocksLeft)).to.be.within(90_000, 99_999);
  });

  it('gives the validators as the engine knows them', async () => {
    await until(async () => (await ask('/api/status')).height > 2, 'blocks');
    const [{ address, pub_key: key, voting_power: power }] = (await rpc(node.addresses.rpc, 'validators'))
      .validators;
    const { validators, blocksCounted } = await ask('/api/validators');
    expect(validators).to.deep.equal([
      { address, publicKey: key.value, power, share: 1, hasSigned: true, proposed: blocksCounted },
    ]);
  });
});
