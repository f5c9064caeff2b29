// The way from the first release, which had no plans, on the state that it stored.
import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Halt } from 'portcullis';
import { RELEASE_RULES } from '../../runtime/chain/params/rules.ts';
import { SHIPPED_MODULES } from '../../runtime/chain/shipped/catalog.ts';
import { Module } from '../../runtime/codec/schemas/module.ts';
import { parseTime, toTimestamp } from '../../runtime/codec/time.ts';
import { loadAsset, provideAssets } from '../../runtime/sandbox/assets.ts';
import { useChains } from '../chain/support.js';
import { CHAIN_ID, listArchives, unpack } from './archives.js';

const hashOf = (code) => createHash('sha256').update(code).digest('hex');
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const moduleAt = (chain, name, height) =>
  Module.decode(chain.query('/store/module/key', Buffer.from(`module/${name}`), { height }).value);
const transferAt = (chain, height) => moduleAt(chain, 'transfer', height);

describe('the migration from format 1', () => {
  const chains = useChains();
  let folder, exported, first, later, shipped;
  before(() => {
    ({ folder } = unpack('0.1.0.tar.gz'));
    exported = readJson(folder, 'export.json');
    first = Number(exported.initial_height);
    later = { time: toTimestamp(parseTime(exported.genesis_time) + 1_000_000_000n) };
    shipped = loadAsset('modules/transfer');
  });
  afterEach(() => provideAssets({ 'modules/transfer': shipped }));

  function open(options) {
    const directory = chains.directory();
    cpSync(join(folder, 'home/data/application'), directory, { recursive: true });
    return chains.open({ directory, ...options }, CHAIN_ID);
  }

  function imported(genesis = exported.app_state) {
    const chain = chains.open({}, CHAIN_ID);
    chain.init(genesis, { initialHeight: BigInt(first), ...later });
    chain.block([], later);
    return chain;
  }

  it('is refused by name without a height, and at any other than the agreed one', () => {
    for (const [migrationHeight, message] of [
      [
        undefined,
        /has format 1 with prices 1, and this release runs format 2 with prices \d+; .*same migration height/,
      ],
      [first + 1, new RegExp(`run the earlier release up to ${first}$`)],
      [first - 1, new RegExp(`roll back to ${first - 2}$`)],
    ]) {
      const chain = open({ migrationHeight });
      expect(() => chain.application.checkRelease()).to.throw(Halt, message);
      expect(() => chain.block([], later)).to.throw(Halt, message);
      expect(chain.application.info()).to.include({ appVersion: 1n, lastBlockHeight: BigInt(first - 1) });
    }
  });

  it("lets the first release's modules be found by their addresses", () => {
    const chain = open({ migrationHeight: first });
    const { address } = transferAt(chain);
    chain.block([], later);
    const { value } = chain.query('/store/module/key', Buffer.from(`address/${address}`));
    expect(Buffer.from(value).toString()).to.equal('transfer');
  });

  it('gives every node one state, tells the engine, and leaves old heights as they were', () => {
    const evidence = { maxAgeNumBlocks: 7n, maxAgeDuration: { seconds: 8n, nanos: 0 }, maxBytes: 9n };
    const genesisConsensusParams = { block: { maxBytes: 3_000_000n, maxGas: -1n }, evidence };
    const [chain, other] = [first, 'next'].map((migrationHeight) =>
      open({ migrationHeight, genesisConsensusParams }),
    );
    const before = chain.params();
    const response = chain.block([], later);
    expect(other.block([], later)).to.eql(response);
    expect(response.consensusParamUpdates).to.deep.include({
      block: { maxBytes: 3_000_000n, maxGas: 150_000_000n },
      evidence,
      version: { app: 2n },
    });
    expect(chain.application.info().appVersion).to.equal(2n);
    expect(chain.application.rules.state).to.eql(RELEASE_RULES);
    expect(chain.params()).to.eql({ ...before, ...RELEASE_RULES, maxBlockBytes: 3_000_000n, evidence });
    expect(chain.params(BigInt(first - 1)))
      .to.eql(before)
      .and.include({ format: 1, priceVersion: 1 });
    expect(chain.block([], later)).to.deep.include({ events: [], consensusParamUpdates: undefined });
  });

  it('can be made by a node that ran too far, after a rollback', () => {
    const chain = open({ migrationHeight: first - 1 });
    chain.application.rollback(--chain.height);
    expect(chain.block([], later).events.at(-1).type).to.equal('apply_upgrade');
  });

  it('is not made by exporting, which gives what the first release did', () => {
    expect(open().application.exportGenesis().genesis).to.eql(exported.app_state);
  });

  it('brings a shipped module up to date, in place and in an import', () => {
    const code = `${shipped}\n// a later release`;
    provideAssets({ 'modules/transfer': code });
    const chain = open({ migrationHeight: first });
    const before = transferAt(chain);
    chain.block([], later);
    for (const each of [chain, imported()])
      expect(transferAt(each)).to.include({ codeHash: hashOf(code), admin: before.admin, engine: 'jit' });
    expect(transferAt(chain, BigInt(first - 1))).to.eql(before);
  });

  it('adds the applications, in place and in an import', () => {
    const chain = open({ migrationHeight: first });
    chain.block([], later);
    for (const each of [chain, imported()]) {
      const admins = SHIPPED_MODULES.map(({ name }) => moduleAt(each, name).admin);
      expect(admins).to.eql(SHIPPED_MODULES.map(() => exported.app_state.authority));
    }
  });

  it('leaves out an application whose port the chain has given to another module', () => {
    const genesis = structuredClone(exported.app_state);
    genesis.exported.stores.ibc.push([btoa('reservedPorts/nft-transfer'), btoa('theirs')]);
    const chain = imported(genesis);
    const names = ['ibc/nft-transfer', 'ibc/relayer-fees'].map((name) => moduleAt(chain, name).name);
    expect(names).to.eql(['', 'ibc/relayer-fees']);
  });

  it("leaves one that has code of the chain's own, or no admin", () => {
    provideAssets({ 'modules/transfer': `${shipped}\n// a later release` });
    const key = Buffer.from('module/transfer').toString('base64');
    const original = transferAt(open());
    for (const change of [{ codeHash: '0'.repeat(64) }, { admin: '' }]) {
      const genesis = structuredClone(exported.app_state);
      const entry = genesis.exported.stores.module.find(([each]) => each === key);
      entry[1] = Buffer.from(Module.encode({ ...original, ...change })).toString('base64');
      expect(transferAt(imported(genesis))).to.eql({ ...original, ...change });
    }
  });
});

describe('the shipped modules', () => {
  it('know the code that each archived release shipped', () => {
    const { releasedHashes } = SHIPPED_MODULES.find(({ name }) => name === 'transfer');
    for (const name of listArchives()) {
      const { code } = readJson(unpack(name).folder, 'home/config/genesis.json').app_state.modules.transfer;
      expect([...releasedHashes, hashOf(loadAsset('modules/transfer'))], name).to.include(hashOf(code));
    }
  });
});
