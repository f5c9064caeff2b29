import { once } from 'node:events';
import { get } from 'node:http';
import { expect } from 'chai';
import { PortcullisClient } from 'portcullis/client';
import WebSocket from 'ws';
import { canHaveFaucet, serveFaucet } from '../../runtime/cli/dev/faucet.ts';
import { openCounterpartyHome, openHome } from '../../runtime/cli/dev/homes.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { Home } from '../../runtime/node/home/home.ts';
import { scratchFolder } from '../support/scratch.js';
import { createHome } from '../support/senders.js';

const LOCAL = [
  'http://localhost:5173',
  'http://127.0.0.1:8080',
  'http://localhost',
  'chrome-extension://abcdef',
];
const FOREIGN = [
  'https://site.example',
  'http://localhost.site.example',
  'http://127.0.0.1.site.example:80',
  'null',
];

describe('a new dev chain', () => {
  let home, node, faucet, client;
  const { address } = testAccount(7);
  const credit = (body, headers) =>
    fetch(`http://${faucet.address}/credit`, { method: 'POST', body: JSON.stringify(body), headers });
  before(async () => {
    const ports = { rpcPort: 0, grpcPort: 0, restPort: 0, metricsPort: 0 };
    home = await openHome(scratchFolder(), { denom: 'ugate' }, { ...ports, logLevel: 'none' });
    node = await startDevNode(home, 1000);
    const open = new Home(home.directory, { corsOrigins: ['*', 'https://*.wallet.example'] });
    faucet = await serveFaucet(node.engine, open, 0);
    client = await PortcullisClient.connect(node.addresses.rpc);
  });
  after(() => Promise.all([faucet?.close(), node?.stop()]));

  it('lets pages of this machine call it, and no web site', async () => {
    const { rpc, rest } = node.addresses;
    for (const origin of [...LOCAL, ...FOREIGN]) {
      const isLocal = LOCAL.includes(origin);
      const urls = [`${rpc}/health`, `${rest}/cosmos/bank/v1beta1/supply`];
      for (const { headers } of await Promise.all(urls.map((url) => fetch(url, { headers: { origin } }))))
        expect(headers.get('access-control-allow-origin'), origin).to.equal(isLocal ? origin : null);
      const socket = new WebSocket(`${rpc}/websocket`, { origin });
      expect(
        await once(socket, 'open').then(
          () => (socket.terminate(), true),
          () => false,
        ),
        origin,
      ).to.equal(isLocal);
    }
    expect(openCounterpartyHome(home, {}).settings.corsOrigins).to.eql(home.settings.corsOrigins);
  });

  it('answers no site that has pointed its name at loopback, though its GET names no origin', async () => {
    const { rpc, rest } = node.addresses;
    for (const url of [`${rpc}/health`, `${rest}/cosmos/bank/v1beta1/supply`]) {
      // Always to the node's own socket: the header only says what a browser would.
      const statusAs = async (host) =>
        (await once(get(url, { headers: { host } }), 'response'))[0].resume().statusCode;
      const { port } = new URL(url);
      for (const name of ['site.example', 'localhost.site.example', 'site.example.'])
        expect(await statusAs(`${name}:${port}`), name).to.equal(403);
      for (const host of [`localhost:${port}`, `host.docker.internal:${port}`, 'proxy.example'])
        expect(await statusAs(host), host).to.equal(200);
    }
  });

  it('has a faucet, which answers once the tokens are there', async () => {
    const origins = [LOCAL[0], 'https://my.wallet.example'];
    const answers = await Promise.all(
      origins.map((origin) => credit({ address, denom: 'ugate' }, { origin })),
    );
    expect(answers.map(({ headers }) => headers.get('access-control-allow-origin'))).to.eql(origins);
    expect(await answers[0].json()).to.include({ denom: 'ugate', amount: '100000000' });
    expect(await client.balance(address)).to.equal(200_000_000n);
  });

  it('gives nothing to a web site, even if all may read the chain, nor for a bad request', async () => {
    const { address: other } = testAccount(8);
    for (const origin of FOREIGN)
      expect((await credit({ address: other }, { origin })).status, origin).to.equal(403);
    for (const [body, status, code] of [
      [{ address: 'nobody' }, 400, 'INVALID_ADDRESS'],
      [{ address: other, denom: 'uatom' }, 400, 'INVALID_COINS'],
      [{ address: other, amount: '1' }, 400, 'INVALID_ARGUMENT'],
      [undefined, 400, 'INVALID_ENCODING'],
      [{ address: 'a'.repeat(2000) }, 413, 'LIMIT'],
    ]) {
      const answer = await credit(body);
      expect([answer.status, (await answer.json()).code]).to.eql([status, code]);
    }
    expect((await fetch(`http://${faucet.address}/credit?address=${other}`)).status).to.equal(404);
    expect(await client.balance(other)).to.equal(0n);
  });

  it('has no faucet without test accounts', () => {
    expect([canHaveFaucet(home), canHaveFaucet(createHome())]).to.eql([true, false]);
  });
});
