import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { formatTrace } from 'portcullis/testing';
import { MsgCancelFlow, MsgSignalFlow } from '../../runtime/codec/schemas/flow.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';
import { ERROR, SECOND, SUCCESS, useActor } from './support.js';

const HOUR = 3600n * SECOND;
const FUNDS = { funds: '50stake' };

for (const engine of ENGINE_NAMES) {
  describe(`flows on ${engine}`, () => {
    const world = useActor(engine);
    const { start, run, resultOf, notes, set, settle, held } = world;
    const flow = (id) => world.actor.flow(id);
    const force = (id) => valueOf(world.actor.cancelFlow(id, { force: true }));

    it('swap and send, and pay back after an error or a timeout', async () => {
      const { chain, bank } = world;
      const swap = `swap(ctx) {
        const coin = { denom: 'gold', amount: 2n * ctx.funds[0].amount };
        ctx.bank.send(ctx.sender, coin);
        return coin;
      }`;
      await deployInline(chain, 'pool', `execute: { ${swap} }`, { funds: '100gold' });
      const path = fileURLToPath(new URL('swapper.ts', import.meta.url));
      const swapper = await chain.deploy({ name: 'swapper', path });
      const signer = chain.accounts[1];
      const send = (funds) =>
        swapper.execute('swapAndSend', { channel: 'channel-0', receiver: 'them' }, { funds, signer });
      const gold = () => chain.balance(signer.address, 'gold') - 1_000_000n;

      const first = await send('10stake');
      expect(first.value).to.equal(1n);
      expect(formatTrace(first.trace)).to.include(
        'flow swapper.swapAndSend #1 → waits for transfer 20gold to them',
      );
      expect(swapper.flow(1n)).to.deep.include({
        status: 'waiting',
        sender: signer.address,
        waitsFor: { kind: 'transfer', label: '20gold to them', from: 'transfer', key: 'channel-0/1' },
        steps: [
          {
            kind: 'step',
            label: '',
            height: first.height,
            outcome: 'value',
            value: { denom: 'gold', amount: 20n },
          },
        ],
      });
      await settle(SUCCESS);
      expect(gold()).to.equal(0n);
      await valueOf(send('3stake'));
      await settle(ERROR);
      expect(gold()).to.equal(6n);
      await valueOf(send('4stake'));
      await valueOf(bank.timeout(bank.pending()[0]));
      expect(gold()).to.equal(14n);
      expect(swapper.flows()).to.eql([]);
      expect(swapper.flows({ ended: true }).map(({ status }) => status)).to.eql(['done', 'done', 'done']);

      const before = chain.balance(signer.address);
      await expectRefusal(send('1000stake'), 'INSUFFICIENT_FUNDS', /gold/);
      expect(chain.balance(signer.address)).to.equal(before);
      expect(() => swapper.flow(4n)).to.throw('there is no flow 4 of swapper');
    });

    it('obey funds rules and checked arguments', async () => {
      const { actor, chain } = world;
      await expectRefusal(actor.execute('free', null, FUNDS), 'INVALID_COINS', /free takes no funds/);
      await expectRefusal(actor.execute('typed', { amount: 1 }, { funds: '1gold' }), 'INVALID_COINS');
      await expectRefusal(actor.execute('typed', { amount: 'x' }), 'MODULE_ERROR', /args.amount must be/);
      await expectRefusal(actor.execute('tipped'), 'UNKNOWN_METHOD', /act, typed, free/);
      const id = await valueOf(actor.execute('typed', { amount: '41' }));
      await chain.nextBlock();
      expect(resultOf(id)).to.equal(42n);
    });

    it('give every step the sender, caller and funds of the start', async () => {
      const { chain, other } = world;
      const id = await start([['sleep', SECOND], 'context', 'refund'], FUNDS);
      await chain.nextBlock();
      expect(resultOf(id)[1]).to.eql([
        chain.accounts[0].address,
        undefined,
        [{ denom: 'stake', amount: 50n }],
      ]);
      const byModule = await valueOf(other.execute('call', ['actor', 'act', ['context']]));
      expect(resultOf(byModule)).to.eql([[other.address, 'other', []]]);
    });

    it('undo a step that throws, alone, and give its code and message to the generator', async () => {
      const acts = [
        ['note', 'a'],
        ['catch', 'fragile'],
        ['catch', 'overdraw'],
        ['catch', ['after', 'fail']],
      ];
      const result = await world.actor.execute('act', [...acts, ['sleep', SECOND], ['note', 'b']]);
      expect(result.events.map(({ type }) => type)).not.to.include('module-fragile');
      await world.chain.nextBlock();
      const [, own, hosts, queued] = resultOf(result.value);
      expect([own, hosts[0], queued]).to.eql([
        ['MINE', 'broken'],
        'INSUFFICIENT_FUNDS',
        ['MODULE_ERROR', 'queued and failed'],
      ]);
      expect(await notes()).to.eql(['a', 'b']);
    });

    it('stall without blocking a refund, and go on from the failed step when retried', async () => {
      const { actor, chain } = world;
      const [, signer, stranger] = chain.accounts;
      const id = await start(['transfer', ['note', 'told'], 'fragile', 'refund'], { ...FUNDS, signer });
      await expectRefusal(actor.retryFlow(id), 'INVALID_REQUEST', /has not stalled/);
      const { log } = await world.bank.acknowledge(world.bank.pending()[0], ERROR);
      expect(log).to.match(/flow \d+ of actor has stalled: broken\n +at module.ts:\d+/);
      expect([held(), await notes()]).to.eql([50n, ['told']]);
      expect(flow(id)).to.deep.include({
        status: 'stalled',
        error: { code: 'MODULE_ERROR', message: 'broken' },
      });
      await expectRefusal(actor.retryFlow(id, { signer }), 'MODULE_ERROR', /broken/);
      await set('mended', true);
      await expectRefusal(actor.retryFlow(id, { signer: stranger }), 'UNAUTHORIZED');
      expect(await valueOf(actor.retryFlow(id, { signer }))).to.eql({ status: 'done' });
      expect([held(), await notes(), resultOf(id)[0]]).to.eql([0n, ['told', 'fragile'], 'error']);
      await expectRefusal(actor.retryFlow(id), 'INVALID_REQUEST', /has ended/);
      await set('mended', false);
    });

    it('fail for good once they have made up for a failed step, or have thrown by themselves', async () => {
      const madeUp = await start([['finally', [['sleep', SECOND], 'fragile'], ['refund']]], FUNDS);
      const thrown = await start([['sleep', SECOND], 'throw']);
      await world.chain.nextBlock();
      const ends = [madeUp, thrown]
        .map(flow)
        .map(({ status, error, steps }) => [status, error.message, steps]);
      expect([ends, held()]).to.eql([
        [
          ['failed', 'broken', []],
          ['failed', 'gave up', []],
        ],
        0n,
      ]);
    });

    it('stall when they use up their own gas, after an ack or a timer', async () => {
      const acked = await start(['packet', ['note', 'undone'], ['catch', 'spin']]);
      await settle(SUCCESS, world.far);
      const timed = await start([
        ['sleep', SECOND, { gas: 1 }],
        ['note', 'late'],
      ]);
      await world.chain.nextBlock();
      expect([world.far.pending(), await notes()]).to.eql([[], []]);
      await set('mended', true);
      for (const id of [acked, timed]) {
        expect([flow(id).status, flow(id).error.code]).to.eql(['stalled', 'OUT_OF_GAS']);
        await valueOf(world.actor.retryFlow(id));
      }
      expect(await notes()).to.eql(['undone', 'late']);
      await set('mended', false);
    });

    for (const [act, end, step] of [
      ['transfer', 'bank', 'timeout'],
      ['transfer', 'bank', 'acknowledge'],
      ['packet', 'far', 'timeout'],
      ['packet', 'far', 'acknowledge'],
    ]) {
      it(`cannot be failed by the gas that a relayer gives to ${step} a ${act}`, async () => {
        const { link } = world[end];
        const id = await start([act, ['catch', 'work'], 'refund'], act === 'transfer' ? FUNDS : {});
        const [packet] = world[end].pending();
        if (step === 'timeout') await link.advanceTime(HOUR);
        else {
          // The stand-in writes its ack, and leaves the relaying to this test.
          link.acknowledge = () => delete link.acknowledge;
          await world[end].acknowledge(packet, ERROR);
        }
        let refusals = 0;
        for (let gasLimit = 150_000n; flow(id).status === 'waiting'; gasLimit += 110_000n) {
          const { error } = await link[step](packet, { gasLimit });
          if (error !== undefined) expect([error.code, ++refusals < 20]).to.eql(['OUT_OF_GAS', true]);
        }
        expect([refusals > 2, resultOf(id)[1]]).to.eql([true, [undefined]]);
      });
    }

    it("leave the module's own transfers and packets to its callbacks", async () => {
      const { actor, far } = world;
      const id = await start(['transfer', 'packet', 'packet'], FUNDS);
      await valueOf(actor.execute('pay', null, FUNDS));
      await valueOf(actor.execute('ping'));
      for (const end of [world.bank, world.bank, far, far]) await settle(SUCCESS, end);
      await valueOf(far.timeout(far.pending()[0]));
      const acknowledgement = new TextEncoder().encode(SUCCESS);
      expect(resultOf(id)).to.eql([
        'success',
        { outcome: 'acknowledged', acknowledgement },
        { outcome: 'timeout' },
      ]);
      expect(await notes()).to.eql(['onSettled success', 'own ack']);
    });

    it('are started by a module itself, with tokens that it has received', async () => {
      const memo = JSON.stringify({ portcullis: { module: 'actor' } });
      await world.bank.send(
        JSON.stringify({ denom: 'uosmo', amount: '5', sender: 'them', receiver: world.actor.address, memo }),
      );
      const [{ id, sender }] = world.actor.flows();
      await settle(SUCCESS);
      expect([sender, resultOf(id)]).to.eql([world.actor.address, ['success']]);
    });

    it('send over a lent channel, whose owner is told too', async () => {
      const { actor, other, far } = world;
      await valueOf(actor.execute('lend', 'other'));
      const id = await valueOf(other.execute('act', ['packet']));
      await settle(SUCCESS, far);
      expect([other.flow(id).result[0].outcome, await notes()]).to.eql(['acknowledged', ['own ack']]);
    });

    it('sleep until their time, by a timer that the module cannot cancel', async () => {
      const { actor, chain } = world;
      const id = await start([['sleep', 100n * SECOND]]);
      const deadline = chain.time + 100n * SECOND;
      expect(flow(id).waitsFor).to.eql({ kind: 'sleep', deadline });
      expect(await valueOf(actor.execute('unschedule', actor.scheduled()[0].id))).to.equal(false);
      await chain.advanceTime(deadline - chain.time - 1n);
      expect(flow(id).status).to.equal('waiting');
      await chain.advanceTime(1n);
      expect(flow(id).status).to.equal('done');
    });

    it('take a signal only as they asked for it, and only until its deadline', async () => {
      const { actor, chain } = world;
      const [alice, bob] = chain.accounts;
      const id = await start(['signal', ['signal', { from: 'anyone', funds: ['gold'] }], 'signal']);
      await expectRefusal(
        actor.signalFlow(id, 'go', 'x', { signer: bob }),
        'MODULE_ERROR',
        /not awaited from/,
      );
      await expectRefusal(actor.signalFlow(id, 'stop', 'x'), 'INVALID_REQUEST', /takes no signal "stop"/);
      await expectRefusal(actor.signalFlow(id, 'go', 5), 'MODULE_ERROR', /must be a string/);
      await expectRefusal(actor.signalFlow(id, 'go', 'x', FUNDS), 'MODULE_ERROR', /takes no stake/);
      await valueOf(actor.signalFlow(id, 'go', 'one'));
      await valueOf(actor.signalFlow(id, 'go', 'two', { signer: bob, funds: '7gold' }));
      expect([actor.scheduled().length, chain.balance(actor.address, 'gold')]).to.eql([1, 7n]);
      await chain.advanceTime(HOUR);
      expect(resultOf(id)).to.eql([
        { sender: alice.address, funds: [], value: 'one' },
        { sender: bob.address, funds: [{ denom: 'gold', amount: 7n }], value: 'two' },
        undefined,
      ]);
    });

    it('take an answer only from the module that they asked, and only once', async () => {
      const { actor, other, chain } = world;
      const answer = (module, ...args) => valueOf(module.execute('answer', ['actor', ...args]));
      const id = await start([
        ['wait', 'other', 'k'],
        'echo',
        ['catch', ['wait', 'other', 'l']],
        ['wait', 'other', 'm', HOUR],
      ]);
      await expectRefusal(actor.execute('act', [['wait', 'other', 'k']]), 'ALREADY_EXISTS');
      await expectRefusal(actor.signalFlow(id, '', 'forged'), 'INVALID_REQUEST');
      expect([await answer(actor, 'k', 'forged'), await answer(other, 'l', 'early')]).to.eql([false, false]);
      const capped = ['other', 'answer', ['actor', 'k', 'deep'], { gas: 5_000_000 }];
      await expectRefusal(
        actor.execute('call', capped),
        'REENTRY',
        /cannot be resumed while actor is running/,
      );
      expect([await answer(other, 'k', 'true'), await answer(other, 'k', 'again')]).to.eql([true, false]);
      await answer(other, 'l', new Uint8Array(70_000));
      await chain.advanceTime(HOUR);
      const tooLarge = ['LIMIT', 'the answer has 70005 bytes, and the limit is 65536'];
      expect(resultOf(id)).to.eql(['true', 'at once', tooLarge, undefined]);
      expect(await answer(other, 'm', 'late')).to.equal(false);
    });

    it('cannot be told of a transfer by any module but transfer', async () => {
      const id = await start(['transfer'], FUNDS);
      const forged = ['actor', flow(id).waitsFor.key, 'error'];
      expect(await valueOf(world.other.execute('answer', forged))).to.equal(false);
      await settle(SUCCESS);
      expect(resultOf(id)).to.eql(['success']);
    });

    it('run their finally blocks, and no catch, when the admin or the module cancels them', async () => {
      const { actor, chain } = world;
      const signer = chain.accounts[1];
      const acts = [
        [
          'finally',
          [
            ['catch', 'sleep'],
            ['note', 'never'],
          ],
          ['cancelled', 'refund', 'sleep'],
        ],
      ];
      const id = await start(acts, { ...FUNDS, signer });
      await expectRefusal(actor.cancelFlow(id, { signer }), 'UNAUTHORIZED');
      await expectRefusal(actor.cancelFlow(id, { signer, force: true }), 'UNAUTHORIZED');
      const value = { sender: actor.address, module: 'actor', id };
      await valueOf(actor.execute('submit', ['submitAfter', { typeUrl: MsgCancelFlow.typeUrl, value }]));
      expect([await notes(), held(), flow(id).status]).to.eql([['cancelled true'], 0n, 'waiting']);
      await expectRefusal(actor.cancelFlow(id), 'IN_USE', /already in its finally blocks/);
      await chain.advanceTime(HOUR);
      expect([flow(id).status, actor.scheduled()]).to.eql(['cancelled', []]);
    });

    it('are cancelled only by force while a transfer is on its way, or if their finally block is broken', async () => {
      const { actor } = world;
      const broken = await start([['finally', ['sleep'], ['fragile']]]);
      await expectRefusal(actor.cancelFlow(broken), 'MODULE_ERROR', /broken/);
      const sending = await start([['finally', ['transfer'], ['cancelled']]], FUNDS);
      await expectRefusal(actor.cancelFlow(sending), 'IN_USE', /outcome is unknown/);
      for (const id of [broken, sending]) expect(await force(id)).to.eql({ status: 'cancelled' });
      await settle(SUCCESS);
      expect([await notes(), actor.scheduled()]).to.eql([['onSettled success'], []]);
    });

    it('cannot be resumed from within themselves, or from under a running module', async () => {
      const { actor, other } = world;
      const id = await start([['signal', { from: other.address }]]);
      const signal = { sender: other.address, module: 'actor', id, signal: 'go', args: encodeValue('x') };
      const message = { typeUrl: MsgSignalFlow.typeUrl, value: signal };
      await expectRefusal(other.execute('submit', ['submit', message]), 'REENTRY');
      await valueOf(other.execute('submit', ['submitAfter', message]));
      const value = { sender: actor.address, module: 'actor', id: id + 1n, force: true };
      const [[code]] = await run([['catch', ['submit', { typeUrl: MsgCancelFlow.typeUrl, value }]]]);
      expect([flow(id).status, code]).to.eql(['done', 'REENTRY']);
    });

    it('keep what they are told through a pause, and go on after it', async () => {
      const { actor, chain } = world;
      const ids = [
        await start(['transfer', 'refund'], FUNDS),
        await start(['packet']),
        await start([['signal', { timeout: 2n * SECOND }]]),
      ];
      await valueOf(actor.pause());
      await settle(ERROR);
      await settle(SUCCESS, world.far);
      await expectRefusal(actor.signalFlow(ids[2], 'go', 'x'), 'MODULE_PAUSED');
      expect([ids.map((id) => flow(id).status), held()]).to.eql([['held', 'held', 'waiting'], 50n]);
      const signal = { sender: chain.accounts[0].address, module: 'actor', id: ids[2], signal: 'go' };
      const resume = {
        typeUrl: '/portcullis.module.v1.MsgResume',
        value: { sender: signal.sender, module: 'actor' },
      };
      await expectRefusal(
        chain.submit([resume, MsgSignalFlow.pack(signal)]),
        'INVALID_REQUEST',
        /has passed/,
      );
      await valueOf(actor.resume());
      await chain.nextBlock();
      expect([ids.map((id) => flow(id).status), held()]).to.eql([['done', 'done', 'done'], 0n]);
    });

    it('are told of their limit, can still clean up, and replay cheaply there', async () => {
      const { actor, chain, other } = world;
      const id = await start([
        ['count', 255],
        ['wait', 'other', 'last'],
        ['catch', ['note', 'over']],
        ['note', 'spare'],
      ]);
      const { gasUsed } = await other.execute('answer', ['actor', 'last']);
      expect(resultOf(id)[2]).to.eql(['LIMIT', 'a flow has at most 256 steps']);
      expect([await notes(), gasUsed < 600_000n]).to.eql([['spare'], true]);

      const fill = [
        ['large', 60_000],
        ['large', 60_000],
        ['large', 60_000],
        ['catch', ['large', 1]],
      ];
      const greedy = await start([['sleep', SECOND, { gas: 20_000_000 }], ...fill, ['catch', ['count', 17]]]);
      await chain.nextBlock();
      expect([flow(greedy).status, flow(greedy).error.message]).to.eql([
        'failed',
        'a flow that has reached its limit has only 16 steps more',
      ]);
      await expectRefusal(actor.execute('act', [['large', 70_000]]), 'LIMIT', /result of a step/);
      await expectRefusal(actor.execute('act', [['large', 5000]]), 'LIMIT', /result of a flow/);
    });

    it('run their finally blocks when they are cancelled at their limit', async () => {
      const id = await start([['finally', [['count', 255], 'sleep'], ['cancelled']]]);
      await valueOf(world.actor.cancelFlow(id));
      expect(await notes()).to.eql(['cancelled true']);
    });

    it('refuse misuse by name', async () => {
      for (const [act, code, message] of [
        ['forget', 'MODULE_ERROR', /flow.sleep\(…\) must follow yield\*/],
        ['starless', 'MODULE_ERROR', /must follow yield\*/],
        ['stray', 'MODULE_ERROR', /can yield only its steps/],
        ['handle', 'BAD_HANDLE', /a handle cannot leave a step/],
        ['leak', 'MODULE_ERROR', /ctx cannot leave a step/],
        ['nest', 'MODULE_ERROR', /cannot be used inside a step/],
        [['sleep', 1000], 'MODULE_ERROR', /must be nanoseconds, as a bigint/],
        [['signal', { form: 'anyone' }], 'INVALID_ARGUMENT', /cannot have "form"/],
        [['signal', { from: 'nobody' }], 'MODULE_ERROR', /from must be 'anyone'/],
        [['transfer', { timout: 1n }], 'MODULE_ERROR', /unknown key "timout"/],
        [['wait', 'nobody', 'k'], 'UNKNOWN_MODULE', /nobody/],
      ])
        await expectRefusal(world.actor.execute('act', [act], FUNDS), code, message);
      await expectRefusal(world.actor.execute('act', ['forget', 'sleep']), 'MODULE_ERROR', /must follow/);
    });
  });
}
