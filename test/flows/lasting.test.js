// What a flow outlives, and what is left of it.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { standIn } from 'portcullis/testing';
import { MsgDeploy, MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { readFlowEvent } from '../../runtime/kits/flows.ts';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { alice, useChains } from '../chain/support.js';
import { chainFactory, deployInline, expectRefusal, valueOf } from '../support/modules.js';
import { actorCode, ERROR, SECOND } from './support.js';

const HOUR = 3600n * SECOND;
const start = (module, acts, options) => valueOf(module.execute('act', acts, options));
const flowKeys = (chain) =>
  [...chain.application.scratchState().store('module').range({})]
    .map(([key]) => key)
    .filter((key) => key.startsWith('flow/'));

for (const engine of ENGINE_NAMES) {
  describe(`a flow on ${engine}`, () => {
    const createChain = chainFactory();
    const chains = useChains();

    it('finishes on its own code, through a restart, upgrades and an export, and leaves no log', async () => {
      const first = await createChain({ engine });
      const actor = await first.deploy({ name: 'actor', code: await actorCode() });
      const bank = await standIn(first, { port: 'transfer' });
      const acts = [['note', 'a secret step'], 'transfer', 'edition', 'signal', 'edition', 'sleep', 'refund'];
      const id = await start(actor, acts, { funds: '50stake' });
      const { codeHash } = actor.info();
      await first.restart();

      await valueOf(actor.upgrade({ code: await actorCode('second') }));
      await start(actor, ['edition']);
      await valueOf(
        actor.upgrade({
          code: `export default { query: { notes: (ctx) => ctx.store.get('notes') }, transfer: { onSettled() {} } };`,
        }),
      );
      await valueOf(bank.acknowledge(bank.pending()[0], ERROR));
      await expectRefusal(actor.execute('act', []), 'UNKNOWN_METHOD');

      const chain = await createChain(first.exportGenesis());
      const moved = chain.module('actor');
      expect(moved.flow(id)).to.eql(actor.flow(id)).and.to.include({ codeHash });
      await valueOf(moved.signalFlow(id, 'go', 'x'));
      await chain.advanceTime(HOUR);
      expect(await moved.query('notes')).to.eql(['a secret step', 'second', 'first', 'first']);
      expect(chain.balance(moved.address)).to.equal(0n);
      const ended = moved.flow(id);
      expect(ended).to.deep.include({ status: 'done', steps: [], args: undefined, endHeight: chain.height });
      expect(readFlowEvent(chain.events.findLast(({ type }) => type === 'flow'))).to.deep.include({
        id,
        status: 'done',
        result: ended.result,
      });
      expect(flowKeys(chain).filter((key) => !/^flow\/(id|count|ended|order)\//.test(key))).to.eql([]);
    });

    it('goes on in a node that has joined by state sync', async () => {
      const chain = chains.start({ engine, directory: chains.directory(), snapshotInterval: 2 });
      const joiner = chains.open({ engine });
      const [sender, args] = [alice.address, encodeValue([['note', 'a'], ['sleep', SECOND], 'context'])];
      const { appHash } = chain.block([
        chain.sign([
          MsgDeploy.pack({ sender, name: 'actor', code: await actorCode() }),
          MsgExecute.pack({ sender, module: 'actor', method: 'act', args }),
        ]),
      ]);
      while (chain.application.listSnapshots().snapshots.length === 0) await sleep(5);
      const [snapshot] = chain.application.listSnapshots().snapshots;
      const { chunk } = chain.application.loadSnapshotChunk({ ...snapshot, chunk: 0 });
      joiner.application.offerSnapshot({ snapshot, appHash });
      joiner.application.applySnapshotChunk({ index: 0, chunk, sender: 'peer' });
      joiner.height = 2n;
      const response = joiner.block();
      expect(response).to.eql(chain.block());
      expect(response.events.map(readFlowEvent).find(Boolean).result[2]).to.eql([sender, undefined, []]);
    });

    it('keeps its module from being removed, until it is cancelled', async () => {
      const chain = await createChain({ engine, genesis: { gasPriceFloor: '0.001stake' } });
      const actor = await chain.deploy({ name: 'actor', code: await actorCode() });
      await expectRefusal(actor.execute('act', ['sleep']), 'INSUFFICIENT_FUNDS', /scheduling 1000000 gas/);
      const id = await start(actor, [['finally', ['sleep'], ['spin']]], { funds: '1050stake' });
      expect(chain.balance(actor.address)).to.equal(50n);
      await expectRefusal(actor.remove(), 'IN_USE', /its flow 1 has not ended/);

      const byAuthority = { signer: chain.authority };
      await valueOf(actor.pause(byAuthority));
      await expectRefusal(actor.cancelFlow(id, { force: true }), 'UNAUTHORIZED', /the authority has paused/);
      await valueOf(actor.resume(byAuthority));
      await valueOf(actor.pause());
      await expectRefusal(actor.cancelFlow(id), 'MODULE_PAUSED');
      await valueOf(actor.cancelFlow(id, { force: true }));
      expect(chain.balance(actor.address)).to.equal(1050n);
      expect(await valueOf(actor.remove())).to.eql({ cleared: true });
      expect(flowKeys(chain)).to.eql(['flow/count/actor', 'flow/id/actor']);
    });
  });
}

describe('a flow', () => {
  const createChain = chainFactory();

  it('follows the ruling on its own code, and not on the code that replaced it', async () => {
    const chain = await createChain();
    const signer = chain.authority;
    const probe = `flow.step(() => typeof globalThis['Pro' + 'xy'] === 'function' ? 'interpreter' : 'jit')`;
    const flows = `flows: { *probe(flow) {
      const engines = [yield* ${probe}];
      while (yield* flow.signal('go', { timeout: 10n ** 11n })) engines.push(yield* ${probe});
      return engines;
    } }`;
    const module = await deployInline(chain, 'probe', flows, { signer });
    const { codeHash } = module.info();
    const id = await valueOf(module.execute('probe', null, { signer }));
    await valueOf(module.upgrade({ code: 'export default {};', engine: 'interpreter', signer }));
    for (const rule of [() => {}, () => chain.withdrawCode(codeHash), () => chain.approveCode(codeHash)]) {
      await rule();
      await valueOf(module.signalFlow(id, 'go', null, { signer }));
    }
    await chain.advanceTime(HOUR);
    expect(module.flow(id).result).to.eql(['jit', 'jit', 'interpreter', 'jit']);
  });

  it('is forgotten once a thousand more have ended', async () => {
    const chain = await createChain({ engine: 'jit' });
    const members = `flows: { *one() {} }, execute: { many(ctx) { for (let count = 0; count < 501; count++) ctx.after('many', 'one'); } }`;
    const module = await deployInline(chain, 'many', members);
    for (let round = 0; round < 2; round++) await valueOf(module.execute('many'));
    expect(() => module.flow(2n)).to.throw('flow 2 of many has ended, and only its events still say how');
    expect([module.flow(3n).status, flowKeys(chain).length]).to.eql(['done', 2002]);
  });
});
