import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { testAccount } from 'portcullis/testing';
import { fail } from '../../runtime/codec/errors.ts';
import { queries } from '../../runtime/codec/queries.ts';
import { loadAsset } from '../../runtime/sandbox/assets.ts';
import { message } from '../../runtime/codec/protobuf.ts';
import * as schemas from '../../runtime/codec/schemas/module.ts';
import { expectRejection } from '../support/errors.js';
import { chainFactory, expectRefusal, valueOf } from '../support/modules.js';

const codeOf = (note) => `export default { execute: { run() {} }, query: { read: () => '${note}' } };`;
const hashOf = (code) => createHash('sha256').update(code).digest('hex');
const [CODE, OTHER, UNFIT] = ['one', 'other', 'unfit'].map(codeOf);
const [listed, stranger] = [testAccount(1), testAccount(2)];

describe('the engine of a module', () => {
  const createChain = chainFactory();
  let chain, ran, uncheckedRuns;

  /** Sees which engine really runs each module. Its jit refuses UNFIT, and notes any code that it has not checked. */
  async function start({ modules, ...options } = {}) {
    const passed = new Set();
    [ran, uncheckedRuns] = [{}, []];
    const wrapRunner = (runner) => ({
      check(source, gas, engine) {
        if (engine === 'jit' && source === UNFIT) fail('REJECTED_CODE', 'module:1: not for jit');
        runner.check(source, gas, engine);
        if (engine === 'jit') passed.add(hashOf(source));
      },
      loadPrice: (code) => runner.loadPrice(code),
      close: () => runner.close(),
      run(program, ...rest) {
        ran[program.owner] = program.engine;
        // A genesis does not check shipped code again.
        const isChecked = passed.has(program.hash) || program.source() === loadAsset('modules/transfer');
        if (program.engine === 'jit' && !isChecked) uncheckedRuns.push(program.owner);
        return runner.run(program, ...rest);
      },
    });
    const policy = { deployers: 'anyone', jitAddresses: [listed.address] };
    const genesis = { modules: { transfer: false, policy, ...modules } };
    chain = await createChain({ wrapRunner, genesis, ...options });
  }
  afterEach(() => expect(uncheckedRuns).to.eql([]));

  const deploy = (name, signer, options) => chain.deploy({ name, code: CODE, signer, ...options });

  /** In a block, in a query, and in what both queries of modules say. */
  async function expectEngines(expected) {
    const { modules } = chain.queryService(queries.module.Modules, {});
    for (const [name, engine] of Object.entries(expected)) {
      const module = chain.module(name);
      await valueOf(module.execute('run'));
      const inBlock = ran[name];
      await module.query('read');
      const listing = modules.find((each) => each.name === name);
      expect([inBlock, ran[name], module.info().engine, listing.engine], name).to.eql(Array(4).fill(engine));
    }
  }

  const lastEvent = (type) =>
    Object.fromEntries(
      chain.events.findLast((event) => event.type === type).attributes.map(({ key, value }) => [key, value]),
    );

  it('is the fastest that its signer may use, unless it asks for the interpreter', async () => {
    const born = [
      { name: 'born', code: CODE },
      { name: 'bornSlow', code: CODE, engine: 'interpreter' },
    ];
    await start({ modules: { deploy: born } });
    await deploy('official', chain.authority);
    await deploy('trusted', listed);
    expect(lastEvent('deploy')).to.include({ module_name: 'trusted', engine: 'jit' });
    await deploy('modest', listed, { engine: 'interpreter' });
    await deploy('strange', stranger);
    expect(lastEvent('deploy')).to.include({ module_name: 'strange', engine: 'interpreter' });
    await expectEngines({ born: 'jit', official: 'jit', trusted: 'jit' });
    await expectEngines({ bornSlow: 'interpreter', modest: 'interpreter', strange: 'interpreter' });
  });

  it('is refused if it is jit without the right, or no engine at all', async () => {
    await start();
    await expectRejection(deploy('bold', stranger, { engine: 'jit' }), 'NOT_PERMITTED', /may not use jit/);
    const module = await deploy('plain', stranger);
    await expectRefusal(module.upgrade({ code: OTHER, engine: 'jit', signer: stranger }), 'NOT_PERMITTED');
    for (const engine of ['JIT', 'v8', 'jit ']) {
      const named = new RegExp(`"${engine}" is not an engine`);
      await expectRejection(deploy('odd', chain.authority, { engine }), 'INVALID_ARGUMENT', named);
      await expectRefusal(
        module.upgrade({ code: OTHER, engine, signer: stranger }),
        'INVALID_ARGUMENT',
        named,
      );
    }
    for (const engine of [0, 1, true])
      await expectRejection(deploy('odd', listed, { engine }), 'INVALID_ARGUMENT');
    await expectRejection(start({ engine: 'v8' }), 'INVALID_ARGUMENT', /"v8"/);
    const modules = { deploy: [{ name: 'born', code: CODE, engine: 'v8' }] };
    await expectRejection(start({ modules }), 'INVALID_ARGUMENT', /deploy\[0\].*"v8"/);
  });

  it('is chosen anew by each upgrade, so an admin without the right does not inherit jit', async () => {
    await start();
    const module = await deploy('handed', chain.authority, { admin: stranger.address });
    await expectEngines({ handed: 'jit' });
    expect(await valueOf(module.upgrade({ code: OTHER, signer: stranger }))).to.eql({
      codeHash: hashOf(OTHER),
      engine: 'interpreter',
    });
    expect([ran.handed, lastEvent('upgrade').engine]).to.eql(['interpreter', 'interpreter']);
    await expectEngines({ handed: 'interpreter' });
    await valueOf(module.setAdmin(listed.address, { signer: stranger }));
    await valueOf(module.upgrade({ code: OTHER, engine: 'interpreter', signer: listed }));
    await valueOf(module.upgrade({ code: OTHER, signer: listed }));
    await expectEngines({ handed: 'jit' });
  });

  for (const engine of ['interpreter', 'jit']) {
    it(`is ${engine} for every module of a chain that forces it`, async () => {
      await start({ engine, genesis: {} });
      await deploy('official', chain.authority, { engine: 'jit' });
      await deploy('strange', stranger, { engine: 'interpreter' });
      await expectEngines({ official: engine, strange: engine });
      chain.module('transfer').query('settings');
      expect([ran.transfer, chain.module('transfer').info().engine]).to.eql([engine, engine]);
      expect(chain.exportGenesis().engine).to.equal(engine);
    });
  }

  describe('with a ruling on its code', () => {
    it('moves either way, whoever deployed it, and leaves other code alone', async () => {
      await start();
      await deploy('strange', stranger);
      await deploy('trusted', listed, { engine: 'jit' });
      await deploy('modest', stranger, { engine: 'interpreter' });
      await deploy('otherSlow', stranger, { code: OTHER });
      await deploy('otherFast', listed, { code: OTHER });
      const unmoved = { modest: 'interpreter', otherSlow: 'interpreter', otherFast: 'jit' };
      await chain.approveCode(hashOf(CODE).toUpperCase());
      expect(lastEvent('approve_code')).to.include({ code_hash: hashOf(CODE), engine: 'jit' });
      await deploy('later', stranger, { engine: 'jit' });
      await expectEngines({ strange: 'jit', trusted: 'jit', later: 'jit', ...unmoved });
      await chain.withdrawCode(hashOf(CODE));
      expect(lastEvent('withdraw_code')).to.include({ code_hash: hashOf(CODE), engine: 'interpreter' });
      await expectEngines({
        strange: 'interpreter',
        trusted: 'interpreter',
        later: 'interpreter',
        ...unmoved,
      });
    });

    it('stays off jit once withdrawn, for those with the right too, until it is approved', async () => {
      await start();
      await chain.withdrawCode(hashOf(CODE));
      for (const signer of [listed, chain.authority])
        await expectRejection(deploy('bold', signer, { engine: 'jit' }), 'NOT_PERMITTED', /withdrawn/);
      await deploy('trusted', listed);
      await expectEngines({ trusted: 'interpreter' });
      await chain.approveCode(hashOf(CODE));
      await expectEngines({ trusted: 'jit' });
    });

    it('follows an approval that came before the code, for that code alone', async () => {
      await start({ modules: { approvedCode: [hashOf(CODE)] } });
      await deploy('modest', stranger, { engine: 'interpreter' });
      await expectEngines({ modest: 'interpreter' });
      const module = await deploy('strange', stranger);
      await expectEngines({ strange: 'jit' });
      await valueOf(module.upgrade({ code: OTHER, signer: stranger }));
      await expectEngines({ strange: 'interpreter' });
    });

    it('goes on working on the interpreter if jit refuses the code', async () => {
      await start();
      const before = chain.snapshot();
      await deploy('strange', stranger, { code: UNFIT });
      await expectRejection(chain.approveCode(hashOf(UNFIT)), 'REJECTED_CODE', /not for jit/);
      await deploy('trusted', listed, { code: UNFIT });
      await expectEngines({ strange: 'interpreter', trusted: 'interpreter' });

      await before.restore();
      await chain.approveCode(hashOf(UNFIT));
      await expectRejection(deploy('bold', stranger, { code: UNFIT, engine: 'jit' }), 'REJECTED_CODE');
      await deploy('strange', stranger, { code: UNFIT });
      await expectEngines({ strange: 'interpreter' });
    });

    const ruling = (type, { address }, codeHash = hashOf(CODE)) =>
      type.pack({ authority: address, codeHash });

    it("is the authority's alone, and costs the same however many modules move", async () => {
      await start();
      const { authority } = chain;
      const gasOfRulings = async () => {
        const types = [schemas.MsgApproveCode, schemas.MsgWithdrawCode];
        const result = chain.submit(
          types.map((type) => ruling(type, authority)),
          { signer: authority },
        );
        return (await valueOf(result), (await result).gasUsed);
      };
      await deploy('first', stranger);
      await gasOfRulings();
      const forOne = await gasOfRulings();
      for (let count = 0; count < 5; count++) await deploy(`copy-${count}`, stranger);
      expect(await gasOfRulings()).to.equal(forOne);
      for (const type of [schemas.MsgApproveCode, schemas.MsgWithdrawCode]) {
        await expectRefusal(chain.submit([ruling(type, listed)], { signer: listed }), 'UNAUTHORIZED');
        const short = chain.submit([ruling(type, authority, 'abc')], { signer: authority });
        await expectRefusal(short, 'INVALID_ARGUMENT', /"abc"/);
      }
    });

    it('pays for loading again when it moves within a transaction', async () => {
      await start();
      const { authority } = chain;
      await deploy('moved', authority);
      await chain.approveCode(hashOf(CODE));
      const run = schemas.MsgExecute.pack({ sender: authority.address, module: 'moved', method: 'run' });
      const withdraw = ruling(schemas.MsgWithdrawCode, authority);
      const gasOf = async (messages) => (await chain.submit(messages, { signer: authority })).gasUsed;
      const onBoth = await gasOf([run, withdraw, run]);
      await chain.approveCode(hashOf(CODE));
      const [onJit, onInterpreter] = [await gasOf([run]), await gasOf([withdraw, run])];
      // The two transactions differ from the one by an admission, which is far less than a load.
      expect(Number(onJit + onInterpreter - onBoth)).to.be.within(6000, 8000);
    });
  });

  describe("with the policy's list for jit", () => {
    it('needs the right to upload as well', async () => {
      await start();
      await chain.setPolicy({ deployers: 'list', addresses: [stranger.address] });
      await expectRejection(deploy('trusted', listed), 'UNAUTHORIZED');
      await expectRejection(deploy('bold', stranger, { engine: 'jit' }), 'NOT_PERMITTED');
    });

    it('keeps jit when its deployer leaves the list, until the next upgrade', async () => {
      await start();
      const module = await deploy('trusted', listed);
      await chain.setPolicy({ jitAddresses: [] });
      await expectEngines({ trusted: 'jit' });
      await valueOf(module.upgrade({ code: OTHER, signer: listed }));
      await expectEngines({ trusted: 'interpreter' });
    });

    it('is not lost to a client that knows of no such list, nor to a mistake', async () => {
      await start();
      const OldPolicy = message('test.OldPolicy', { deployers: [1, 'int32'] });
      const OldMessage = message('test.OldSetPolicy', { authority: [1, 'string'], policy: [2, OldPolicy] });
      const value = OldMessage.encode({ authority: chain.authority.address, policy: { deployers: 2 } });
      await valueOf(
        chain.submit([{ typeUrl: schemas.MsgSetPolicy.typeUrl, value }], { signer: chain.authority }),
      );
      await expectRejection(chain.setPolicy({ jitAddresses: ['nobody'] }), 'INVALID_ADDRESS');
      await expectRejection(chain.setPolicy({ jitAddresses: Array(1001).fill(listed.address) }), 'LIMIT');
      await expectRejection(chain.setPolicy({ jit: [] }), 'INVALID_ARGUMENT', /"jit"/);
      expect(chain.policy()).to.eql({
        deployers: 'authority',
        addresses: [],
        jitAddresses: [listed.address],
      });
    });
  });
});
