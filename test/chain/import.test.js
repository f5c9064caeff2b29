import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { addressesByNumber } from '../../runtime/chain/genesis/accounts.ts';
import { freeContext } from '../../runtime/chain/machine.ts';
import { QueryModuleRequest, QueryModuleResponse } from '../../runtime/codec/schemas/module.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { expectFailure } from '../support/errors.js';
import { alice, authority, bob, FUNDS, START, useChains } from './support.js';

const HEADER = '{"format":1}';
const NEXT = { initialHeight: 2n, time: { seconds: START + 1n } };
const sha256 = (text) => createHash('sha256').update(text).digest('hex');

describe('importing an export', () => {
  const { open, start, directory } = useChains();
  let genesis, lines, emptied;
  beforeEach(() => {
    ({ genesis } = start().application.exportGenesis());
    const stores = Object.entries(genesis.exported.stores);
    const entries = stores.flatMap(([name, list]) => list.map((entry) => [name, ...entry]));
    lines = [HEADER, ...[...entries, ...genesis.accounts].map((record) => JSON.stringify(record))];
    const exported = { ...genesis.exported, stores: Object.fromEntries(stores.map(([name]) => [name, []])) };
    emptied = { ...genesis, accounts: [], exported };
  });

  function withStateFile(text, hash = sha256(text)) {
    const genesisStateFile = join(directory(), 'state.jsonl');
    writeFileSync(genesisStateFile, text);
    const chain = open({ genesisStateFile });
    return { chain, init: () => chain.init({ ...emptied, stateFile: { sha256: hash } }, NEXT) };
  }

  it('makes no block at the time of the exported one', () => {
    const chain = open();
    chain.init(genesis, NEXT);
    expect(chain.accepts([], { time: NEXT.time })).to.equal(false);
    expect(chain.faults[0].message).to.match(/give a later genesis_time/);
    expect(chain.accepts([], { time: { ...NEXT.time, nanos: 1 } })).to.equal(true);
  });

  it('refuses the export of a release with later prices', () => {
    const later = { ...genesis, priceVersion: genesis.priceVersion + 1 };
    expectFailure(
      () => open().init(later, NEXT),
      'NOT_SUPPORTED',
      /the export has format .* upgrade Portcullis/,
    );
    const upgrades = [{ name: 'dearer', priceVersion: later.priceVersion }];
    for (const exported of [genesis, later])
      expect(open({ upgrades }).init(exported, NEXT).appHash).to.have.length(32);
  });

  it("gives an edited authority the old one's privileged modules, and no others", () => {
    const plain = { name: 'plain', code: 'export default {};', admin: authority.address };
    const minter = { ...plain, name: 'minter', grants: { bank: [{ name: 'bank', mintPrefix: 'coin' }] } };
    const old = start({ genesis: { modules: { transfer: false, deploy: [plain, minter] } } });
    const chain = open();
    chain.init({ ...old.application.exportGenesis().genesis, authority: bob.address }, NEXT);
    chain.block();
    const adminOf = ({ name }) =>
      chain.ask('/portcullis.module.v1.Query/Module', QueryModuleRequest, QueryModuleResponse, { name })
        .module.admin;
    expect([plain, minter].map(adminOf)).to.eql([authority.address, bob.address]);
  });

  it('gives one app hash, whether the genesis or a state file holds its lists', () => {
    const { chain, init } = withStateFile(lines.join('\n'));
    expect(init().appHash).to.deep.equal(open().init(genesis, NEXT).appHash);
    chain.block();
    expect(chain.balance(alice)).to.equal(FUNDS);
  });

  it('reads a state file as Windows saves it', () => {
    const { init } = withStateFile(`\ufeff${lines.with(0, '{"format": 1}').join('\r\n')}\r\n\r\n`);
    expect(init().appHash).to.deep.equal(open().init(genesis, NEXT).appHash);
  });

  it('refuses a state file that is missing, or is not the one that the genesis names', () => {
    const text = lines.join('\n');
    const named = { ...emptied, stateFile: { sha256: sha256(text) } };
    expectFailure(() => open().init(named, NEXT), 'NOT_FOUND', /state file .* is missing/);
    for (const other of [text.replace(`"${FUNDS}"`, '"9000000"'), text.slice(0, -9), '']) {
      const { chain, init } = withStateFile(other, sha256(text));
      expectFailure(init, 'INVALID_ARGUMENT', new RegExp(`has the SHA-256 ${sha256(other)}, not`));
      expect(chain.application.queryPaths).to.deep.equal([]);
    }
  });

  it('checks a state file as it checks a genesis', () => {
    for (const [given, code, message] of [
      [['{"format":2}'], 'NOT_SUPPORTED', /reads only state files that begin with/],
      [[HEADER, '{'], 'INVALID_ENCODING', /stateFile: line 2 is not valid JSON/],
      [[HEADER, '["ibc","AQ=="]'], 'INVALID_ARGUMENT', /line 2 is not a store's name/],
      [[HEADER, '["bank","AQ==","AQ=="]'], 'INVALID_ARGUMENT', /stores must be exactly/],
      [[HEADER, `["params","${btoa('chain/time')}","AQ=="]`], 'INVALID_ARGUMENT', /given twice/],
      [[...lines, lines.at(-1)], 'INVALID_ARGUMENT', /accounts\[4\]: .* is listed twice/],
      [[...lines, '{"adress":""}'], 'INVALID_ARGUMENT', /accounts\[4\].*adress/],
    ]) {
      expectFailure(withStateFile(given.join('\n')).init, code, message);
    }
  });

  it('keeps accounts in the order of their numbers, over several passes', () => {
    const accounts = Array.from({ length: 11 }, (_, index) => ({ address: testAccount(index).address }));
    const { application } = start({ genesis: { accounts } });
    const found = [...addressesByNumber(freeContext({}, application.scratchState()), 4)];
    expect(found.map((bytes) => ({ address: application.machine.addresses.encode(bytes) }))).to.eql(accounts);
  });
});
