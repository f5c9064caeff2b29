import { expect } from 'chai';
import { Quarantine } from '../../runtime/chain/transactions/quarantine.ts';
import { toHex, toUtf8 } from '../../runtime/codec/bytes.ts';
import { NodeFault } from '../../runtime/codec/errors.ts';
import { sha256 } from '../../runtime/codec/hash.ts';
import { MsgSendPacket } from '../../runtime/codec/schemas/ibc-channel-v2.ts';
import { MsgRecvPacket } from '../../runtime/codec/schemas/ibc-channel.ts';
import {
  MsgApproveCode,
  MsgDeploy,
  MsgExecute,
  MsgWithdrawCode,
} from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest } from '../../runtime/codec/schemas/tx.ts';
import { encodeUserValue, encodeValue } from '../../runtime/codec/values.ts';
import { alice, authority, bob, carol, codeOf, send, stake, START, useChains } from './support.js';

const RECHECK = 1;
const MINUTE = 60n;
const INNER = 'export default { execute: { poison() {}, harmless() {} } };';
const OUTER = "export default { execute: { through: (ctx, method) => ctx.call('inner', method) } };";

describe('after a transaction has faulted', () => {
  const chains = useChains();
  let chain;

  /** Its sandbox dies whenever `inner` is asked for poison. */
  const wrapRunner = (runner) => ({
    check: (...given) => runner.check(...given),
    loadPrice: (code) => runner.loadPrice(code),
    close: () => runner.close(),
    run(program, request, ...rest) {
      if (program.owner === 'inner' && Buffer.from(request).includes('poison'))
        throw new NodeFault('the isolate died');
      return runner.run(program, request, ...rest);
    },
  });
  const call = (by, method, { module = 'inner', args, ...options } = {}) =>
    chain.sign(MsgExecute.pack({ sender: by.address, module, method, args: encodeUserValue(args) }), {
      by: [by],
      ...options,
    });
  const pay = (by, options) => chain.sign(send(by, authority, 1), { by: [by], ...options });
  const isProposed = (tx, minutes = 0n) =>
    chain.prepare([tx], { time: { seconds: START + 3n + minutes * MINUTE } }).length === 1;

  beforeEach(() => {
    chain = chains.start({ wrapRunner });
    const sender = authority.address;
    const modules = Object.entries({ inner: INNER, outer: OUTER });
    const deployment = modules.map(([name, code]) => MsgDeploy.pack({ sender, name, code }));
    expect(codeOf(chain.deliver(chain.sign(deployment, { by: [authority] })))).to.equal('ok');
  });

  it('no new memo, fee, message or sequence gets its sender in again', () => {
    const waiting = pay(alice, { memo: 'sent before' });
    expect(isProposed(call(alice, 'poison'))).to.equal(false);
    const tries = [
      call(alice, 'poison', { memo: 'again' }),
      call(alice, 'poison', { fee: stake(1), args: 1 }),
      pay(alice),
      chain.sign([send(bob, carol, 1), send(alice, carol, 1)], { by: [bob, alice] }),
    ];
    for (const tx of tries) expect(chain.check(tx).log).to.include(`of ${alice.address} earlier`);
    expect(codeOf(chain.check(waiting, RECHECK))).to.equal('NODE_FAULT');
    const sound = pay(bob);
    expect(chain.prepare([...tries, sound])).to.eql([sound]);

    // Another proposer has not seen the fault.
    expect(chain.accepts([waiting])).to.equal(true);
    expect(codeOf(chain.deliver(waiting))).to.equal('ok');
    expect(codeOf(chain.check(call(alice, 'poison')))).to.equal('NODE_FAULT');
    expect(chain.faults).to.have.length(1);
  });

  it('the bar ends after ten minutes, and the next is twice as long', () => {
    isProposed(call(alice, 'poison'));
    expect([9n, 11n].map((minutes) => isProposed(pay(alice), minutes))).to.eql([false, true]);
    isProposed(call(alice, 'poison', { memo: 'again' }), 11n);
    expect([30n, 32n].map((minutes) => isProposed(pay(alice), minutes))).to.eql([false, true]);
  });

  it('another account cannot make the same call, even through another module', () => {
    isProposed(call(alice, 'poison'));
    expect(isProposed(call(bob, 'harmless'))).to.equal(true);
    const simulation = SimulateRequest.encode({ txBytes: call(bob, 'poison') });
    expect(chain.query('/cosmos.tx.v1beta1.Service/Simulate', simulation).log).to.include('this call');
    expect(isProposed(call(bob, 'poison'))).to.equal(false);
    expect(isProposed(call(carol, 'through', { module: 'outer', args: 'poison' }))).to.equal(false);
    expect(chain.faults).to.have.length(1);
    // Running into the bar wastes a little time, and is barred for a little.
    expect([0n, 9n].map((minutes) => isProposed(pay(bob), minutes))).to.eql([false, true]);
  });

  it('a second fault bars the code that faulted, but not from the authority, nor its caller', () => {
    isProposed(call(alice, 'through', { module: 'outer', args: 'poison' }));
    isProposed(call(bob, 'poison', { args: 2 }));
    expect(isProposed(call(carol, 'through', { module: 'outer', args: 5 }))).to.equal(true);
    expect(isProposed(call(carol, 'poison', { args: 3 }))).to.equal(false);
    expect(isProposed(call(carol, 'harmless'), 9n)).to.equal(false);
    expect(isProposed(call(authority, 'harmless'))).to.equal(true);
    expect(chain.faults).to.have.length(2);
  });

  it("a bar holds for one module on one engine, and for uploads, but for no one else's copy", () => {
    const copy = (name) => MsgDeploy.pack({ sender: carol.address, name, code: INNER });
    const codeHash = toHex(sha256(toUtf8(INNER)));
    const approval = chain.govern(MsgApproveCode, { codeHash });
    chain.block([approval, chain.sign(copy('copy'), { by: [carol] })]);
    isProposed(call(alice, 'poison'));
    isProposed(call(bob, 'poison', { args: 2 }));
    expect(isProposed(call(carol, 'harmless', { module: 'copy' }))).to.equal(true);
    expect(isProposed(chain.sign(copy('another'), { by: [carol] }))).to.equal(false);
    expect(isProposed(call(carol, 'harmless'), 5n)).to.equal(false);
    chain.deliver(chain.govern(MsgWithdrawCode, { codeHash }));
    expect(isProposed(call(carol, 'harmless', { memo: 'mended' }), 9n)).to.equal(true);
  });

  it('what ran into a bar can be sent again, byte for byte, once that is over', () => {
    isProposed(call(alice, 'poison'));
    isProposed(call(bob, 'poison', { args: 2 }));
    const honest = call(carol, 'harmless');
    expect([0n, 11n].map((minutes) => isProposed(honest, minutes))).to.eql([false, true]);
  });

  it("a simulation in the authority's name is spared only if the authority signed it", () => {
    isProposed(call(alice, 'poison'));
    const simulate = (txBytes) =>
      chain.query('/cosmos.tx.v1beta1.Service/Simulate', SimulateRequest.encode({ txBytes }));
    const forged = { ...authority, privateKey: bob.privateKey };
    expect(simulate(call(forged, 'poison')).log).to.include('this call');
    expect(simulate(call(authority, 'poison')).log).to.include('the isolate died');
    isProposed(call(authority, 'poison'));
    expect(codeOf(simulate(pay(forged)))).to.equal('ok');
  });

  it('a validator has learnt the same from a proposal that it rejected', () => {
    expect(chain.accepts([call(alice, 'poison')])).to.equal(false);
    expect(codeOf(chain.check(pay(alice)))).to.equal('NODE_FAULT');
  });

  it('the authority can still send what mends it', () => {
    isProposed(call(authority, 'poison'));
    expect(isProposed(pay(authority))).to.equal(true);
  });

  it('no one is barred for a simulation or a forgery in their name', () => {
    chain.query(
      '/cosmos.tx.v1beta1.Service/Simulate',
      SimulateRequest.encode({ txBytes: call(alice, 'poison') }),
    );
    isProposed(call({ ...alice, privateKey: bob.privateKey }, 'poison'));
    expect([chain.faults.length, isProposed(pay(alice))]).to.eql([1, true]);
  });
});

describe('a relay that faults in a module', () => {
  it('bars the call, and not the relayer', () => {
    const quarantine = new Quarantine();
    const runner = quarantine.guard({
      run() {
        throw new NodeFault('the isolate died');
      },
    });
    const relay = { signers: [alice], messages: [{ route: { request: MsgRecvPacket } }] };
    const attempt =
      (number, work, now = 0n) =>
      () =>
        quarantine.watch(Uint8Array.of(number), { now, own: true }, (onAdmitted) => {
          onAdmitted(relay, authority.address);
          return work();
        });
    const request = encodeValue(['ibc', 'onRecvPacket', alice.address, null]);
    const deliver = () => runner.run({ owner: 'app', hash: 'app', engine: 'jit' }, request);
    expect(attempt(1, deliver)).to.throw('the isolate died');
    expect(attempt(2, () => 'another packet')()).to.equal('another packet');
    expect(attempt(3, deliver)).to.throw('this call of the code app');

    // A stranger can send it any number of such packets.
    const seconds = (count) => BigInt(count) * 10n ** 9n;
    for (let number = 4; number < 24; number++)
      expect(attempt(number, deliver, seconds(20 * number))).to.throw('this call of the code app');
    expect(attempt(24, () => 'another packet', seconds(480))()).to.equal('another packet');

    // An account that makes the packet is no relayer.
    relay.messages = [{ route: { request: MsgSendPacket } }];
    const send = () => runner.run({ owner: 'other', hash: 'other', engine: 'jit' }, request);
    expect(attempt(25, send, seconds(500))).to.throw('the isolate died');
    expect(attempt(26, () => 'another packet', seconds(501))).to.throw(alice.address);
  });
});
