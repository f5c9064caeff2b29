// A module that controls every byte of its flows' calls can resume no flow but its own, and cannot make the host fail.
import { expect } from 'chai';
import fc from 'fast-check';
import { RawGuest } from 'portcullis/security';
import { standIn } from 'portcullis/testing';
import { Operation } from '../../sdk/contract/protocol.ts';
import { ChainError } from '../../runtime/codec/errors.ts';
import { decodeValue, encodeValue, HandleReference } from '../../runtime/codec/values.ts';
import { expectRefusal, valueOf } from '../support/modules.js';
import { actorCode, SECOND, SUCCESS } from './support.js';

const of = fc.constantFrom;
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const text = of('a', 'go', 'channel-0/1', '', '../transfer/channel-0/1', 'é\0'.repeat(200));
const module = of('actor', 'raw-guest', 'raw-guest', 'transfer', 'actor/transfer', 'a b');
const number = of(0n, 1, 500_000, -1, 2n ** 64n - 1n, 2n ** 64n, 0.5);
const handle = fc.nat(1).map((index) => new HandleReference(3, 1 + index));
const anything = fc.oneof(text, number, handle, of(null, undefined, [], new Uint8Array(70_000)));
const SHAPES = {
  flowStart: [anything],
  flowStep: [text, text],
  flowFail: [text, text],
  flowWait: [
    fc.oneof(
      of({ from: 'raw-guest', key: 'a' }, { from: 'transfer', key: 'channel-0/1' }, { deadline: 0n }),
      some({ from: module, key: text, signal: text, deadline: number, gas: number }),
    ),
  ],
  flowSend: [handle, of({ data: Uint8Array.of(1), timeoutTimestamp: 2n ** 63n }, {})],
  answer: [module, text, anything],
};
const request = of(...Object.keys(SHAPES)).chain((name) =>
  fc.tuple(
    of(name),
    fc.tuple(...SHAPES[name].map((usual) => fc.oneof({ weight: 9, arbitrary: usual }, anything))),
    fc.oneof({ weight: 9, arbitrary: of(undefined) }, fc.tuple(fc.nat(30), fc.nat(255))),
  ),
);

describe("a raw guest's flows", () => {
  it('take one step in a call, wait once in a step, and stop at their limit whatever they catch', async () => {
    const guest = await RawGuest.create({ engine: 'jit' });
    const attempt = (host, name, ...parameters) => {
      try {
        host.call(Operation[name], encodeValue(parameters));
        return 'ok';
      } catch (error) {
        if (!(error instanceof ChainError)) throw error;
        return error.code;
      }
    };
    const startFlow = (takeStep) => {
      guest.become((host) => {
        if (decodeValue(host.request)[0] === 'flow') takeStep(host);
        else attempt(host, 'flowStart', null);
      });
      return guest.module.execute('run', null, { gasLimit: 20_000_000n });
    };
    try {
      const [step, wait] = [
        ['flowStep', 'step', ''],
        ['flowWait', { deadline: 2n ** 63n }],
      ];
      const expected = [
        [['flowStart', null], 'NOT_PERMITTED'],
        [wait, 'NOT_PERMITTED'],
        [step, 'ok'],
        [step, 'NOT_PERMITTED'],
        [wait, 'ok'],
        [wait, 'NOT_PERMITTED'],
      ];
      let seen;
      await valueOf(startFlow((host) => (seen ??= expected.map(([call]) => [call, attempt(host, ...call)]))));
      expect(seen).to.eql(expected);
      await expectRefusal(
        startFlow((host) => attempt(host, ...step)),
        'LIMIT',
        /only 16 steps more/,
      );
    } finally {
      await guest.chain.close();
    }
  });

  it("leave another module's alone, hold up no ack, and can all be cancelled", async () => {
    const guest = await RawGuest.create({ engine: 'jit' });
    const { chain, module: raw } = guest;
    try {
      const ask = (host, name, ...parameters) => host.call(Operation[name], encodeValue(parameters));
      await valueOf(guest.run((host) => void ask(host, 'portBind', 'raw')));
      const actor = await chain.deploy({ name: 'actor', code: await actorCode() });
      const bank = await standIn(chain, { port: 'transfer' });
      guest.become(() => encodeValue('raw-1'));
      const far = await standIn(chain, { port: 'raw', version: 'raw-1' });
      const ids = [];
      for (const act of ['transfer', ['wait', 'transfer', 'a'], ['signal', { timeout: 10n ** 15n }]])
        ids.push(await valueOf(actor.execute('act', [act], { funds: '5stake' })));
      const before = ids.map((id) => actor.flow(id));

      const batches = fc.sample(fc.array(request, { minLength: 2, maxLength: 10 }), {
        seed: 1,
        numRuns: 300,
      });
      const served = new Set();
      guest.become((host) => {
        const [entry] = decodeValue(host.request);
        if (entry === 'ibc') return;
        if (entry === 'flow') ask(host, 'portChannel', decodeValue(ask(host, 'portGet', 'raw')), 'channel-1');
        for (const [name, parameters, flip] of batches.pop() ?? []) {
          const bytes = Buffer.from(encodeValue(parameters));
          if (flip) bytes[flip[0] % bytes.length] = flip[1];
          try {
            host.call(Operation[name], bytes);
            served.add(name);
          } catch (error) {
            if (!(error instanceof ChainError)) throw error;
          }
        }
      });
      while (batches.length > 30) await raw.execute('run');
      for (const packet of far.pending().slice(0, 3)) await valueOf(far.acknowledge(packet, SUCCESS));
      await chain.advanceTime(SECOND);

      expect([...served]).to.have.members(Object.keys(SHAPES));
      expect(ids.map((id) => actor.flow(id))).to.eql(before);
      await valueOf(bank.acknowledge(bank.pending()[0], SUCCESS));
      expect(actor.flow(ids[0]).result).to.eql(['success']);
      await valueOf(raw.pause({ signer: chain.authority }));
      for (const { id } of raw.flows())
        await valueOf(raw.cancelFlow(id, { force: true, signer: chain.authority }));
      expect([raw.flows(), raw.scheduled()]).to.eql([[], []]);
    } finally {
      await chain.close();
    }
  });
});
