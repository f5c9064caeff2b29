import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { standIn } from 'portcullis/testing';
import { moduleData } from '../../runtime/chain/modules/registry.ts';
import { SHIPPED_MODULES } from '../../runtime/chain/shipped/catalog.ts';
import { shippedCode } from '../../runtime/chain/shipped/install.ts';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { Context, Scope } from '../../runtime/store/context.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { expectRejection } from '../support/errors.js';
import { chainFactory, deployInline, expectRefusal, moduleSource, valueOf } from '../support/modules.js';

const NAMES = SHIPPED_MODULES.map(({ name }) => name);
const statusOf = (chain, name) => {
  try {
    return chain.module(name).info().status;
  } catch (error) {
    return error.code;
  }
};

describe('the shipped modules', () => {
  const createChain = chainFactory();

  it('are on in a new chain, each for the authority alone to pause, and follow it to its successor', async () => {
    const chain = await createChain();
    const [{ authority }, next] = [chain, chain.accounts[1]];
    for (const name of NAMES) {
      await expectRefusal(chain.module(name).pause({ signer: next }), 'UNAUTHORIZED');
      await valueOf(chain.module(name).pause({ signer: authority }));
    }
    const govern = (type, signer, value) =>
      valueOf(chain.submit([{ typeUrl: `/portcullis.chain.v1.Msg${type}Authority`, value }], { signer }));
    await govern('Propose', authority, { authority: authority.address, successor: next.address });
    await govern('Accept', next, { successor: next.address });
    expect(NAMES.map((name) => chain.module(name).info().admin)).to.eql(NAMES.map(() => next.address));
  });

  it('are named by the host only in their own folder', () => {
    const words = SHIPPED_MODULES.flatMap(({ name, grants = {} }) => [
      name,
      grants.ports,
      grants.addressSpaces,
    ])
      .flat()
      .filter(Boolean)
      .map((word) => word.replace('*', ''));
    const naming = new RegExp(`['"\`](${words.join('|')})['"\`$]|\\bTRANSFER_[A-Z]+|/shipped/transfer/`);
    const cwd = join(import.meta.dirname, '../../runtime');
    const found = globSync('{codec,store,sandbox,capability,ibc,clients,chain,node}/**/*.ts', { cwd })
      .filter((file) => !file.startsWith(join('chain', 'shipped')))
      .flatMap((file) => readFileSync(join(cwd, file), 'utf8').split('\n'))
      .map((line) => line.trim())
      .filter((line) => naming.test(line) && !/^(\/[/*]|\*)/.test(line));
    // The bank's event, which only has the same name.
    expect(found).to.eql(["branch.emit('transfer', { recipient, sender, amount });"]);
  });

  it('start with the data that their init would store', async () => {
    const [transfer, ...others] = SHIPPED_MODULES.filter(({ initialData }) => initialData);
    expect([transfer.name, others]).to.deep.equal(['transfer', []]);
    const dataOf = ({ application }) => {
      const context = new Context(new Scope({}), application.scratchState(), new GasMeter(1e9));
      return [...moduleData(context, 'transfer').range({})].map(([key, value]) => [key, [...value]]);
    };
    // Other code than the release's is checked and run.
    const code = `${shippedCode(transfer)}\n// changed`;
    const stored = dataOf(await createChain({ genesis: { modules: { transfer: { code } } } }));
    expect(stored).to.have.length(1);
    expect(dataOf(await createChain())).to.deep.equal(stored);
  });

  // Transfer goes by the length of an address, which spares every packet a host call.
  it("tell a module's address from a key's as the host spells them, whatever the prefix", async () => {
    const chain = await createChain({ genesis: { addressPrefix: 'l1st1ng' } });
    const other = await standIn(chain, { port: 'transfer' });
    const isTaken = async ({ address: receiver }, memo) => {
      const data = { denom: 'uosmo', amount: '5', sender: 'them', receiver, memo };
      return (await other.send(JSON.stringify(data))).ack.success;
    };
    const [module, call] = [await deployInline(chain, 'plain', ''), '{"wasm":{}}'];
    expect([await isTaken(module, ''), await isTaken(chain.accounts[0], call)]).to.eql([true, true]);
    expect([await isTaken(module, call), await isTaken(chain.module('ibc/forward'), '')]).to.eql([
      false,
      false,
    ]);
  });

  it('pass the check, and lack the init, that a genesis passes over', async () => {
    const chain = await createChain({ genesis: { modules: { transfer: false } } });
    for (const shipped of SHIPPED_MODULES.filter(({ initialData }) => !initialData)) {
      const copy = {
        name: shipped.folder,
        code: shippedCode(shipped),
        engine: 'jit',
        signer: chain.authority,
      };
      const kinds = (await (await chain.deploy(copy)).methods()).map(({ kind }) => kind);
      expect(kinds, shipped.name).to.not.include('init');
    }
  });

  it('can be left out or replaced in genesis, and no stranger takes the name or the port', async () => {
    const code = await bundleModule({
      source: moduleSource(`init(ctx) { ctx.emit('ours'); }, query: { who: () => 'ours' }`),
    });
    const applications = { 'ibc/nft-transfer': false, 'ibc/relayer-fees': { code } };
    const chain = await createChain({ genesis: { modules: { applications } } });
    expect([statusOf(chain, 'ibc/nft-transfer'), statusOf(chain, 'ibc/forward')]).to.eql([
      'UNKNOWN_MODULE',
      'active',
    ]);
    expect(await chain.module('ibc/relayer-fees').query('who')).to.equal('ours');

    await expectRejection(
      deployInline(chain, 'ibc/nft-transfer', ''),
      'UNAUTHORIZED',
      /reserved for the authority/,
    );
    const squatter = await deployInline(
      chain,
      'IBC',
      `execute: { squat: (ctx) => [
        attempt(() => ctx.deploy({ label: 'later', codeHash: ctx.moduleInfo(ctx.self.name).codeHash })),
        attempt(() => ctx.ports.bind('nft-transfer')),
      ] }`,
    );
    expect(await valueOf(squatter.execute('squat'))).to.eql(['UNAUTHORIZED', 'NOT_PERMITTED']);
    const misspelt = createChain({ genesis: { modules: { applications: { 'ibc/foward': false } } } });
    await expectRejection(
      misspelt,
      'INVALID_ARGUMENT',
      /"ibc\/foward" is not one of the applications: .*ibc\/forward/,
    );
    const turnedOn = createChain({ genesis: { modules: { applications: { 'ibc/forward': true } } } });
    await expectRejection(turnedOn, 'INVALID_ARGUMENT', /for each name { "code": "…" }, or false/);
  });
});
