// Modules, and fragments of them, that need only one chain. A fragment runs in a module that gives it its variables.
import { mkdirSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { splitBlob } from '../../../runtime/clients/celestia/shares.ts';
import { BlobProof } from '../../../runtime/codec/schemas/celestia.ts';
import { createClient } from '../../clients/support/chains.js';
import { blockHeader, CELESTIA, START } from '../../clients/support/headers.js';
import { namespace, Square } from '../../clients/support/square.js';
import { deployInline, expectRefusal, moduleSource, valueOf } from '../../support/modules.js';
import { expectExcerpt, runProgram, splitImports } from '../running.js';

const POOL = moduleSource(`
  migrate: (ctx, { fee }) => ctx.store.set('fee', fee),
  query: { price: (ctx, { denom }) => (denom === 'stake' ? 7n : 0n), fee: (ctx) => ctx.store.get('fee') }`);

export const MODULES = {
  async 'docs/authors/capabilities.md#capabilities-of-your-own'(next, { a }) {
    const source = moduleSource(
      `execute: {
        run(ctx) {
          const ticket = ctx.caps.create('door', { rights: ['enter'] }).attenuate({ uses: 1 }).handle;
          const other = ctx.caps.create('window', { rights: ['enter'] });
          return [other, ticket, ticket].map((ticket) => attempt(() => enter(ctx, { ticket })));
        },
      }`,
      `function enter(ctx, args) { ${next('ts')} }`,
    );
    const door = await a.deploy({ name: 'door', source });
    const refusal = 'not a ticket for this door';
    expect(await valueOf(door.execute('run'))).to.eql([refusal, 'ok', refusal]);
  },

  async 'docs/authors/composing.md#typed-calls'(next, { a }) {
    const { imports, body } = splitImports(next('ts'));
    await a.deploy({ name: 'pool', source: POOL });
    const source = moduleSource(`query: { run(ctx) { ${body} return price; } }`, imports);
    expect(await (await a.deploy({ name: 'caller', source })).query('run')).to.equal(7n);
  },

  async 'docs/authors/composing.md#tokens'(next, { a }) {
    const issuer = await deployInline(a, 'issuer', `init(ctx) { ${next('ts')} }`);
    const denom = `factory/${issuer.address}/share`;
    expect(a.balance(a.accounts[0].address, denom)).to.equal(100n);
    expect(a.denomMetadata(denom).symbol).to.equal('SHARE');
  },

  async 'docs/authors/composing.md#stored-code-and-deployments'(next, { a }) {
    const [program, fragment] = [next('ts'), next('ts')];
    mkdirSync('src', { recursive: true });
    writeFileSync('src/pool.ts', POOL);
    writeFileSync('src/factory.ts', moduleSource(`init(ctx, { codeHash, args, funds }) { ${fragment} }`));
    await runProgram(program, { chain: a });
    expect(await a.module('factory/atom-osmo').query('price', { denom: 'stake' })).to.equal(7n);
  },

  async 'docs/authors/composing.md#accounts'(next, { a }) {
    const admin = await deployInline(
      a,
      'admin',
      `execute: { run(ctx, codeHash) { ${next('ts')} return fields; } }`,
    );
    const pool = await a.deploy({ name: 'pool', source: POOL, admin: admin.address });
    const { codeHash } = pool.info();
    expect(await valueOf(admin.execute('run', codeHash))).to.include({ codeHash });
    expect(await pool.query('fee')).to.equal(30);
  },

  async 'docs/authors/flows.md#signals'(next, { a }) {
    const source = moduleSource(`flows: { ${next('ts')} }`, 'const DAY = 86_400_000_000_000n;');
    const escrow = await a.deploy({ name: 'escrow', source });
    const [buyer, seller] = a.accounts.map(({ address }) => address);
    const before = [buyer, seller].map((address) => a.balance(address));
    const start = (funds) => valueOf(escrow.execute('escrow', { seller }, { funds }));
    await valueOf(escrow.signalFlow(await start('10stake'), 'release'));
    await start('5stake');
    await a.advanceTime(7n * 86_400_000_000_000n);
    expect([a.balance(buyer), a.balance(seller)]).to.eql([before[0] - 10n, before[1] + 10n]);
  },

  async 'docs/authors/flows.md#waiting-for-another-module'(next, { a }) {
    const [asking, answering] = next('ts').split('\n\n');
    const oracle = await deployInline(
      a,
      'oracle',
      `execute: {
        request: (ctx, symbol) => (ctx.store.set(symbol, ctx.caller), symbol),
        publish(ctx, key) { ${next('ts')} },
        tell(ctx, key) { const asker = ctx.store.get(key);\n ${answering} },
        notTold(ctx, { message }) { throw new Error(message); },
      }`,
    );
    const asker = await deployInline(a, 'asker', `flows: { *ask(flow) { ${asking} return price; } }`);
    const id = await valueOf(asker.execute('ask'));
    await valueOf(oracle.execute('publish', 'ATOM'));
    expect(asker.flow(id)).to.include({ status: 'done', result: 12n });
  },

  async 'docs/authors/light-clients.md#reading-a-client-from-a-module'(next) {
    const blob = { namespace: namespace(0x1234), data: Buffer.from('a batch') };
    const square = Square.of(2, splitBlob(blob));
    const proof = BlobProof.encode({
      shareProof: square.prove(blob.namespace, 0, [0, 1]),
      celestiaHeight: 5n,
    });
    const chain = await TestChain.create({ time: START, genesis: { modules: { transfer: false } } });
    try {
      await createClient(chain, CELESTIA.states(blockHeader({ height: 5, dataHash: square.dataRoot })));
      const members = `query: { run(ctx, { namespace, data, proof }) { ${next('ts')} return [height, start]; } }`;
      const reader = await deployInline(chain, 'reader', members);
      expect(await reader.query('run', { ...blob, proof })).to.eql([5n, 0]);
    } finally {
      await chain.close();
    }
  },

  'docs/authors/nft-transfer.md#a-collection'(next) {
    expectExcerpt(next('ts'), 'examples/collection/collection.ts');
  },

  async 'docs/authors/schedule.md#scheduled-calls'(next, { a }) {
    const auction = await a.deploy({ name: 'auction', source: next('ts') });
    await valueOf(auction.execute('open'));
    await expectRefusal(auction.execute('close', { lot: 1 }), 'MODULE_ERROR', /only the timer/);
    await a.advanceTime(3_600_000_000_000n);
    expect(a.events.filter(({ type }) => type === 'module-closed')).to.have.length(1);
  },

  async 'docs/authors/sdk.md#funds'(next, { a }) {
    const source = moduleSource(
      `${next('ts')}
      init: (ctx) => pool.set(ctx, { denoms: ['uatom'] }),
      execute: { buy() {}, donate() {}, swap() {} }`,
      "const pool = storedItem('pool');",
    );
    const shop = await a.deploy({ name: 'shop', source });
    const taken = [];
    for (const method of ['buy', 'donate', 'swap'])
      for (const funds of ['1stake', '1uatom'])
        if ((await shop.execute(method, null, { funds })).ok) taken.push(`${method} ${funds}`);
    expect(taken).to.eql(['buy 1stake', 'donate 1stake', 'donate 1uatom', 'swap 1uatom']);
  },

  async 'docs/authors/sdk.md#helpers'(next, { a }) {
    const bank = await a.deploy({ name: 'credit', source: next('ts') });
    const credit = (amount, signer) => bank.execute('credit', { to: 'bob', amount }, { signer });
    await valueOf(credit(2n));
    await valueOf(credit(3n));
    expect((await credit(0n)).error.message).to.include('amount');
    await expectRefusal(credit(1n, a.accounts[1]), 'MODULE_ERROR', /only the owner/);
    expect(await bank.query('balances')).to.eql([['bob', 5n]]);
  },
};
