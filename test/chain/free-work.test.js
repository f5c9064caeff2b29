import { expect } from 'chai';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { MsgDeploy, MsgExecute, QueryCallRequest } from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest } from '../../runtime/codec/schemas/tx.ts';
import { Table } from '../../runtime/store/disk/database.ts';
import { MultiStore } from '../../runtime/store/multistore.ts';
import { alice, codeOf, useChains } from './support.js';

const CODE = 'export default { execute: { run() {} }, query: { read() {} } };';
const sender = alice.address;

describe('work that no one pays for', () => {
  const chains = useChains();
  const execute = (module) => MsgExecute.pack({ sender, module, method: 'run' });
  const simulate = (chain, message) =>
    chain.query(SIMULATE_PATH, SimulateRequest.encode({ txBytes: chain.sign(message) }));
  const FREE_WORK = {
    'a query': (chain, module) =>
      chain.query('/portcullis.module.v1.Query/Call', QueryCallRequest.encode({ module, method: 'read' })),
    'a simulation': (chain, module) => simulate(chain, execute(module)),
  };

  /** Each pool has room for one isolate. Only a cold start reads a source, so `loadsOf` gives those that it caused. */
  function start() {
    const loads = [];
    const wrapRunner = (runner) => ({
      check: (...given) => runner.check(...given),
      loadPrice: (code) => runner.loadPrice(code),
      close: () => runner.close(),
      run(program, ...rest) {
        const source = () => (loads.push(program.owner), program.source());
        return runner.run({ ...program, source }, ...rest);
      },
    });
    const chain = chains.start({ poolSize: 1, wrapRunner });
    const loadsOf = (response) => (expect(codeOf(response)).to.equal('ok'), loads.splice(0));
    const deployments = ['idle', 'busy'].map((name) => MsgDeploy.pack({ sender, name, code: CODE }));
    expect(loadsOf(chain.deliver(chain.sign(deployments)))).to.eql(['idle', 'busy']);
    return { chain, loadsOf, inBlock: (module) => loadsOf(chain.deliver(chain.sign(execute(module)))) };
  }

  for (const [kind, work] of Object.entries(FREE_WORK)) {
    it(`as ${kind}, neither uses an isolate of blocks, nor pushes one out, nor leaves them its own`, () => {
      const { chain, loadsOf, inBlock } = start();
      expect(loadsOf(work(chain, 'busy'))).to.eql(['busy']);
      expect(loadsOf(work(chain, 'busy'))).to.eql([]);
      expect(loadsOf(work(chain, 'idle'))).to.eql(['idle']);
      expect(inBlock('busy')).to.eql([]);
      expect(inBlock('idle')).to.eql(['idle']);
    });
  }

  it('as a simulated upload, pushes out no isolate of blocks', () => {
    const { chain, loadsOf, inBlock } = start();
    expect(loadsOf(simulate(chain, MsgDeploy.pack({ sender, name: 'new', code: CODE })))).to.eql(['new']);
    expect(inBlock('busy')).to.eql([]);
  });

  it("pushes none of the blocks' tree nodes out of memory", async () => {
    const store = MultiStore.open({ stores: ['data'], cacheBytes: 64 * 1024 });
    const { peek } = Table.prototype;
    let diskReads = 0;
    Table.prototype.peek = function (id) {
      diskReads++;
      return peek.call(this, id);
    };
    const readsOf = (work) => ((diskReads = 0), work(), diskReads);
    try {
      const keys = Array.from({ length: 3000 }, (_, index) => `key-${index}`);
      for (const key of keys) store.working().store('data').set(key, Uint8Array.of(1));
      store.commit();
      const inBlock = () => store.working().store('data').get('key-1500');
      for (let count = 0; count < 100; count++) inBlock();
      const warm = readsOf(inBlock);
      const queried = store.at(1).store('data');
      expect(readsOf(() => keys.forEach((key) => queried.get(key)))).to.be.above(keys.length);
      expect(readsOf(inBlock)).to.equal(warm);
      for (const key of keys.slice(0, 500)) store.prove('data', key, 1);
      expect(readsOf(inBlock)).to.equal(warm);
    } finally {
      Table.prototype.peek = peek;
      await store.close();
    }
  });
});
