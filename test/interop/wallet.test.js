// The client library and the wallet commands, against one `portcullis dev`.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect } from 'chai';
import {
  bundleModule,
  createRegistry,
  decodeValue,
  encodeValue,
  PortcullisClient,
} from '../../runtime/kits/client/index.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { DirectSecp256k1HdWallet, SigningStargateClient } from '../support/cosmjs.js';
import { expectRejection } from '../support/errors.js';
import { runCommand, startDev } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

const TALLY = join(import.meta.dirname, 'fixtures', 'tally.ts');

describe('against a running node', () => {
  const root = scratchFolder();
  let ready;
  before(async () => {
    ready = await startDev();
  });
  after(() => ready.stop());

  const signerOf = (index) => DirectSecp256k1HdWallet.fromMnemonic(ready.accounts[index].mnemonic);

  describe('the client', () => {
    let client;
    before(async () => {
      client = await PortcullisClient.connect(ready.rpc, {
        signer: await signerOf(0),
        gasPrice: `0.5${ready.denom}`,
      });
    });

    it('deploys a module, calls it twice at once, and queries its past', async () => {
      const deployed = await client.deploy({
        name: 'first',
        path: TALLY,
        args: { start: 2n ** 70n },
        funds: `5${ready.denom}`,
      });
      const tally = client.module('first');
      expect(await tally.info()).to.include({ ...deployed.value, admin: client.address });
      expect(await client.balance(deployed.value.address)).to.equal(5n);
      const receipts = await Promise.all([1n, 2n].map((amount) => tally.execute('add', { amount })));
      expect(receipts.map(({ value }) => value - 2n ** 70n)).to.eql([1n, 3n]);
      expect(await tally.query('total', undefined, { height: deployed.height })).to.equal(2n ** 70n);
    });

    it('throws what a simulation refuses, and returns what failed in a block, at its gas price', async () => {
      await client.deploy({ name: 'second', path: TALLY, admin: null });
      const tally = client.module('second');
      const before = await client.balance(client.address);
      await expectRejection(tally.execute('add', { amount: -1n }), 'MODULE_ERROR', /only upwards/);
      await expectRejection(client.module('absent').query('total'), 'UNKNOWN_MODULE');
      const receipt = await tally.execute('add', { amount: -1n }, { gasLimit: 1_000_001n });
      expect([receipt.ok, receipt.error.code]).to.eql([false, 'MODULE_ERROR']);
      expect(before - (await client.balance(client.address))).to.equal(500_001n);
      expect(await tally.info()).to.include({ admin: null, status: 'active' });
    });

    it('hands a module to another admin, who removes it', async () => {
      const heir = await PortcullisClient.connect(ready.rpc, { signer: await signerOf(3) });
      await client.deploy({ name: 'handed', path: TALLY, funds: `7${ready.denom}` });
      await client.module('handed').setAdmin(heir.address);
      await expectRejection(client.module('handed').remove(), 'UNAUTHORIZED');
      const recipient = testAccount('recipient').address;
      expect((await heir.module('handed').remove({ recipient })).value).to.eql({ cleared: true });
      expect(await client.balance(recipient)).to.equal(7n);
    });

    it('refuses another chain, and to sign without a signer', async () => {
      await expectRejection(PortcullisClient.connect(ready.rpc, { chainId: 'other-1' }), 'INVALID_CHAIN_ID');
      const reader = await PortcullisClient.connect(ready.rpc);
      await expectRejection(reader.module('first').pause(), 'INVALID_ARGUMENT', /no signer/);
    });

    it('gives up on a server that does not answer', async () => {
      const silent = createServer(() => {}).listen(0, '127.0.0.1');
      await once(silent, 'listening');
      const url = `http://127.0.0.1:${silent.address().port}`;
      await expectRejection(
        PortcullisClient.connect(url, { timeoutMilliseconds: 50 }),
        'NO_CONNECTION',
        new RegExp(url),
      );
      silent.close().closeAllConnections();
    });
  });

  describe('the registry', () => {
    it('lets plain CosmJS deploy and call a module', async () => {
      const registry = createRegistry();
      const options = { registry, broadcastPollIntervalMs: 100 };
      const stargate = await SigningStargateClient.connectWithSigner(ready.rpc, await signerOf(1), options);
      const sender = ready.accounts[1].address;
      const messages = [
        {
          typeUrl: '/portcullis.module.v1.MsgDeploy',
          value: { sender, name: 'third', code: await bundleModule({ path: TALLY }) },
        },
        {
          typeUrl: '/portcullis.module.v1.MsgExecute',
          value: { sender, module: 'third', method: 'add', args: encodeValue({ amount: 4n }) },
        },
      ];
      const gas = String(await stargate.simulate(sender, messages));
      const { code, rawLog, msgResponses } = await stargate.signAndBroadcast(sender, messages, {
        amount: [],
        gas,
      });
      expect(code, rawLog).to.equal(0);
      expect(decodeValue(registry.decode(msgResponses[1]).result)).to.equal(4n);
    });
  });

  describe('the commands', () => {
    function run(args, { input, ...variables } = {}) {
      const env = { PORTCULLIS_NODE: ready.rpc, PORTCULLIS_KEYS: join(root, 'keys'), ...variables };
      return runCommand(args, { input, env });
    }
    const signed = (...args) => run(args, { PORTCULLIS_MNEMONIC: ready.accounts[2].mnemonic });
    function json({ status, stdout, stderr }, expected = 0) {
      expect(status, stderr).to.equal(expected);
      return JSON.parse(stdout);
    }

    it('restore a key and send tokens with it', async () => {
      const { address, mnemonic } = ready.accounts[1];
      const password = { PORTCULLIS_PASSWORD: 'long enough' };
      expect(
        json(await run(['keys', 'add', 'bob', '--recover', '--json'], { ...password, input: mnemonic })),
      ).to.include({ address });
      expect((await run(['keys', 'list'])).stdout).to.equal(`bob  ${address}\n`);
      const receiver = testAccount('receiver').address;
      const { stdout } = await run(['transfer', receiver, `12${ready.denom}`, '--from', 'bob'], password);
      expect(stdout).to.match(
        /^sent 12\w+ to cosmos1\w+\ntransaction [0-9A-F]{64} at height \d+ used \d+ gas\n$/,
      );
      expect(await (await PortcullisClient.connect(ready.rpc)).balance(receiver)).to.equal(12n);
    });

    it('deploy, execute, pause, resume, upgrade and query a module, and show what it holds', async () => {
      const add = ['execute', 'fourth', 'add', '{"amount": 18446744073709551617}', '--json'];
      expect(json(await signed('deploy', 'fourth', TALLY, '--json')).value).to.have.keys(
        'address',
        'codeHash',
        'engine',
      );
      json(await signed('pause', 'fourth', '--json'));
      expect(json(await signed(...add, '--gas', '500000'), 1).error.code).to.equal('MODULE_PAUSED');
      json(await signed('resume', 'fourth', '--json'));
      json(await signed('upgrade', 'fourth', TALLY, '{"start": {"$bigint": "2"}}', '--json'));
      expect(json(await signed(...add)).value).to.equal('18446744073709551619');
      const [query, caps] = await Promise.all([
        run(['query', 'fourth', 'total']),
        run(['caps', '--resource', 'port/fourth']),
      ]);
      expect(query.stdout).to.equal('"18446744073709551619"\n');
      expect(caps.stdout).to.match(/^MODULE .*\nfourth .* port\/fourth .* live .*\n$/);
    });

    it('say whose argument was left out', async () => {
      const path = join(root, 'needy.ts');
      writeFileSync(
        path,
        `import { checked, schema } from 'portcullis/sdk';
        const needy = checked(schema.object({}), () => {});
        export default { init: needy, migrate: needy, execute: { act: needy }, query: { ask: needy } };`,
      );
      const errorOf = async (...words) => json(await signed(...words, '--json'), 1).error.message;
      const lacks = (whose) => `args must be an object, but ${whose} was given none`;
      expect(await errorOf('deploy', 'needy', path)).to.include(lacks('the init of needy'));
      json(await signed('deploy', 'needy', path, '{}', '--json'));
      expect(await errorOf('upgrade', 'needy', path)).to.include(lacks('the migrate of needy'));
      expect(await errorOf('execute', 'needy', 'act')).to.include(lacks('act'));
      expect(await errorOf('query', 'needy', 'ask')).to.include(lacks('ask'));
      expect(await errorOf('query', 'needy', 'ask', '7')).to.equal('args must be an object');
    });

    it('store code, deploy and upgrade by its hash, give grants, and list methods', async () => {
      const path = join(root, 'minter.ts');
      writeFileSync(
        path,
        `import { checked, schema } from 'portcullis/sdk';
        export default {
          funds: 'none',
          execute: { mint: checked(schema.coin(), (ctx, coin) => ctx.caps.get('mint').mint(ctx.sender, coin)) },
        };`,
      );
      const [, codeHash] = /^stored .* code hash (\w{64})\n/.exec((await signed('store', path)).stdout);
      const grants = join(root, 'grants.json');
      const text = '\ufeff{"ports": ["mint"],\r\n"bank": [{"name": "mint", "mintPrefix": "gold/"}]}';
      writeFileSync(grants, Buffer.from(text, 'utf16le'));
      const deploy = ['deploy', 'minter', codeHash.toUpperCase(), '--json', '--grants'];
      expect(json(await signed(...deploy, `@${grants}`), 1).error.code).to.equal('UNAUTHORIZED');
      expect(json(await signed(...deploy, '{"port": []}'), 2).error.message).to.match(/no field "port"/);
      const official = await run([...deploy, `@${grants}`], {
        PORTCULLIS_MNEMONIC: ready.accounts[0].mnemonic,
      });
      expect(json(official).value.codeHash).to.equal(codeHash);
      json(await signed('execute', 'minter', 'mint', '{"denom": "gold/bar", "amount": 3}', '--json'));
      const client = await PortcullisClient.connect(ready.rpc);
      expect(await client.balance(ready.accounts[2].address, 'gold/bar')).to.equal(3n);
      expect((await run(['methods', 'minter'])).stdout).to.equal('execute  mint coin\n');

      json(await signed('deploy', 'renewed', TALLY, '--json'));
      expect(json(await signed('upgrade', 'renewed', '0'.repeat(64), '--json'), 1).error.code).to.equal(
        'NOT_FOUND',
      );
      json(await signed('upgrade', 'renewed', codeHash, '--json'));
      const [method] = json(await run(['methods', 'renewed', '--json'])).methods;
      expect(method).to.deep.include({ kind: 'execute', name: 'mint', funds: [] });
    });

    it('compare source with deployed code, and show where it differs', async () => {
      const { codeHash } = json(await signed('deploy', 'fifth', TALLY, '--json')).value;
      const changed = join(root, 'tally.ts');
      writeFileSync(changed, readFileSync(TALLY, 'utf8').replace('< 0n', '< -1n'));
      const [same, other] = await Promise.all(
        [TALLY, changed].map((path) => run(['verify', 'code', path, 'fifth', '--json'])),
      );
      expect(json(same)).to.include({ ok: true, codeHash, admin: ready.accounts[2].address });
      expect(json(other, 1).error.message).to.match(/tally\.ts:13:\n +source .*<-1n.*\n +deployed .*<0n/);
    });

    it('choose an engine, and let the authority change who and what may use jit', async () => {
      const official = (...args) =>
        run([...args, '--json'], { PORTCULLIS_MNEMONIC: ready.accounts[0].mnemonic });
      const engine = async () => json(await run(['info', 'sixth', '--json'])).engine;
      const path = join(root, 'sixth.ts');
      writeFileSync(path, 'export default { query: { sixth: () => 6 } };');
      const bold = await signed('deploy', 'sixth', path, '--engine', 'jit', '--json');
      expect(json(bold, 1).error.code).to.equal('NOT_PERMITTED');
      const { stdout } = await signed('deploy', 'sixth', path);
      const [, codeHash] = /code hash (\w{64})\nits engine is interpreter\n/.exec(stdout);
      expect(json(await signed('policy', 'approve', codeHash, '--json'), 1).error.code).to.equal(
        'UNAUTHORIZED',
      );
      json(await official('policy', 'approve', codeHash));
      expect(await engine()).to.equal('jit');
      json(await official('policy', 'withdraw', codeHash));
      expect(await engine()).to.equal('interpreter');

      const { address } = ready.accounts[2];
      json(await official('policy', 'set', '--jit-addresses', address));
      expect((await run(['policy', 'show'])).stdout).to.include(
        `deployers   anyone\nmay use jit ${address}\nwithdrawn   ${codeHash}\n`,
      );
      const upgraded = await signed('upgrade', 'sixth', TALLY, '{"start": 1}', '--engine', 'jit', '--json');
      expect(json(upgraded).value.engine).to.equal('jit');
      json(await official('policy', 'set', '--jit-addresses', ''));
      expect(json(await run(['policy', 'show', '--json'])).jitAddresses).to.eql([]);
    });

    it('name the cause of a failure', async () => {
      const [unsigned, noChannel] = await Promise.all([
        run(['pause', 'fourth']),
        signed('transfer', 'osmo1x', `1${ready.denom}`, '--channel', 'channel-9', '--json'),
      ]);
      expect(unsigned).to.include({ status: 2, stderr: 'error: give --from, or set PORTCULLIS_MNEMONIC\n' });
      expect(json(noChannel, 1).error.message).to.include('channel-9');
    });
  });
});
