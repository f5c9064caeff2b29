import { expect } from 'chai';
import { Unavailable } from '../../runtime/node/limits.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { serveExplorer } from '../../runtime/explorer/server.ts';
import { checkSettings } from '../../runtime/node/home/settings.ts';
import { rpc, until } from '../support/nodes.js';
import { createHome, Sender } from '../support/senders.js';

const settingsOf = (given) => checkSettings({ logLevel: 'none', ...given }, 'settings');

async function get(base, name, parameters = {}, options) {
  const response = await fetch(`${base}/api/${name}?${new URLSearchParams(parameters)}`, options);
  return response.ok ? response.json() : { http: response.status, ...(await response.json()) };
}

describe("the explorer's server", () => {
  describe('on a dev node', () => {
    let node;
    const [sender, hashes] = [new Sender(0), []];
    const ask = (...rest) => get(node.addresses.explorer, ...rest);

    before(async () => {
      node = await startDevNode(
        createHome({ settings: { logLevel: 'none', explorer: true, explorerPort: 0 } }),
        50,
        undefined,
        serveExplorer,
      );
      for (let index = 0; index < 25; index++) {
        const tx = sender.add({ gasLimit: index === 24 ? 9000n : 500_000n, memo: `memo\u202e ${index}` });
        hashes.unshift((await rpc(node.addresses.rpc, 'broadcast_tx_sync', { tx })).hash);
      }
      await until(
        () => rpc(node.addresses.rpc, 'tx', { hash: Buffer.from(hashes[0], 'hex').toString('base64') }),
        'the last transaction',
      );
    });
    after(() => node.stop());

    it('pages through all transactions, and through those of a payer or a module', async () => {
      for (const [filter, expected] of [
        [{}, hashes],
        [{ sender: sender.address }, hashes],
        [{ module: 'counter' }, hashes.slice(1)],
      ]) {
        const first = await ask('transactions', filter);
        const second = await ask('transactions', { ...filter, cursor: first.next });
        expect([...first.items, ...second.items].map(({ hash }) => hash)).to.deep.equal(expected);
        expect(second.next).to.equal(undefined);
      }
      expect((await ask('transactions', { sender: new Sender(1).address })).items).to.deep.equal([]);
    });

    it('describes a transaction, with its failure or its trace', async () => {
      expect(await ask('transaction', { hash: hashes[0] })).to.include({
        failure: 'OUT_OF_GAS',
        gasLimit: '9000',
        payer: sender.address,
        fee: '1stake',
        memo: 'memo⟨U+202E⟩ 24',
      });
      const { trace, gasUsed, actions } = await ask('transaction', { hash: hashes[1] });
      expect([String(trace.gas), actions]).to.deep.equal([gasUsed, ['Execute counter.add']]);
      expect(JSON.stringify(trace)).to.include('"name":"counter.add"');
    });

    it("links the module of a module's event, and none of the attributes that the module chose", async () => {
      const { items } = await ask('events', { hash: hashes[1] });
      const { children } = items.find(({ name }) => name === 'module-counted');
      expect(children.map(({ name }) => name)).to.include('sender');
      expect(children.flatMap(({ link }) => link ?? [])).to.deep.equal([{ page: 'module', name: 'counter' }]);
    });

    it('finds a block by its height or hash, a transaction, a module and an account', async () => {
      const { block_id: id } = await rpc(node.addresses.rpc, 'block', { height: '1' });
      const found = async (text) => (await ask('search', { text })).map(({ link }) => link);
      for (const text of ['1', id.hash])
        expect(await found(text)).to.deep.equal([{ page: 'block', height: '1' }]);
      expect(await found(` 0x${hashes[3].toLowerCase()} `)).to.deep.equal([
        { page: 'transaction', hash: hashes[3] },
      ]);
      expect(await found('COUNTE')).to.deep.equal([{ page: 'module', name: 'counter' }]);
      expect(await found(sender.address)).to.deep.equal([{ page: 'transactions', sender: sender.address }]);
      for (const text of ['nothing', '0'.repeat(64), '07-tendermint-9', "'"])
        expect(await found(text)).to.deep.equal([]);
    });

    it('names what is wrong with a request', async () => {
      for (const [name, parameters, http, message] of [
        ['block', {}, 400, 'lacks its "height"'],
        ['block', { height: '-1' }, 400, '"-1" is not a height'],
        ['block', { height: '999999999' }, 404, 'and not 999999999'],
        ['transaction', { hash: '0'.repeat(64) }, 404, 'no transaction with that hash'],
        ['transactions', { module: "x' AND tx.height>'0" }, 400, 'is not a name'],
        ['transactions', { cursor: '1.2' }, 400, 'is not a place in a list'],
        ['module', { name: 'absent' }, 404, 'no module named "absent"'],
        ['client', { id: '07-tendermint-9' }, 404, 'not found'],
        [
          'packet',
          { direction: 'sent', port: 'transfer', channel: 'channel-9', sequence: '1' },
          404,
          'channel-9',
        ],
        ['constructor', {}, 404, 'there is nothing at'],
      ]) {
        const answer = await ask(name, parameters);
        expect(answer.http, name).to.equal(http);
        expect(answer.message).to.include(message);
      }
    });

    it('only reads, serves only its own files, and answers no other site', async () => {
      const base = node.addresses.explorer;
      expect((await fetch(`${base}/api/status`, { method: 'POST', body: '{}' })).status).to.equal(405);
      expect((await fetch(`${base}/..%2fserver.ts`)).status).to.equal(404);
      expect(await ask('status', {}, { headers: { 'sec-fetch-site': 'cross-site' } })).to.include({
        code: 'UNAUTHORIZED',
      });
      for (const path of ['/', '/main.js', '/style.css', '/icon.svg', '/api/status']) {
        const { status, headers } = await fetch(base + path);
        expect(status).to.equal(200);
        expect(headers.get('content-security-policy'))
          .to.match(/^default-src 'none';/)
          .and.not.match(/unsafe|\*|:/);
      }
      expect(await (await fetch(`${base}/licences.txt`)).text())
        .to.include('@dagrejs/dagre\n')
        .and.include('preact\n');
    });
  });

  describe('by itself', () => {
    const listeners = [];
    async function serve(settings, transport) {
      listeners.push(await serveExplorer({ transport }, settingsOf(settings)));
      return `http://${listeners.at(-1).address}`;
    }
    afterEach(() => Promise.all(listeners.splice(0).map((listener) => listener.close())));

    it('stays on loopback when the RPC does not, and makes way for another node unless it was given its port', async () => {
      const [first, second] = [await serve({ host: '0.0.0.0' }), await serve({})].map((url) => new URL(url));
      expect([first.hostname, first.port === second.port]).to.deep.equal(['127.0.0.1', false]);
      const refusal = await serve({ explorerPort: Number(first.port) }).catch(({ message }) => message);
      expect(refusal).to.equal(
        `cannot serve the explorer on ${first.host}: the address is in use; choose another`,
      );
    });

    it('works on a bounded number of requests, and says so when its node is away', async () => {
      const away = Promise.withResolvers();
      const base = await serve({ explorerPort: 0 }, () => away.promise);
      const answers = Array.from({ length: 33 }, () => get(base, 'status'));
      expect(await Promise.race(answers)).to.include({
        http: 503,
        message: 'the explorer is busy; try again',
      });
      away.reject(new Unavailable('no engine'));
      expect(
        (await Promise.all(answers)).filter(({ http, message }) => http === 503 && message === 'no engine'),
      ).to.have.length(32);
    });
  });
});
