import { expect } from 'chai';
import { expectRejection } from '../support/errors.js';
import { chainFactory, deployInline, expectRefusal, moduleSource, valueOf } from '../support/modules.js';

const RELAY = `
  execute: {
    /** Calls along a route of modules, and has the last one run a method. */
    forward(ctx, { route: [next, ...route], method, options }) {
      ctx.store.set('visited', true);
      return route.length === 0 ? ctx.call(next, method, undefined, options) : ctx.call(next, 'forward', { route, method, options });
    },
    guard: (ctx, { to, method, options }) => { ctx.emit('before'); return attempt(() => ctx.call(to, method, undefined, options)); },
    who: (ctx) => ({ sender: ctx.sender, caller: ctx.caller, funds: ctx.funds }),
    spoil(ctx) { ctx.store.set('spoiled', true); ctx.emit('spoiled'); ctx.caps.create('spoiled'); throw new Error('on purpose'); },
    spin(ctx) { ctx.store.set('spoiled', true); for (;;); },
    trespass: (ctx) => void ctx.ports.get('transfer'),
    pose() { throw Object.assign(new Error('fake'), { code: 'REVOKED' }); },
  },
  query: { traces: (ctx) => [ctx.store.get('visited'), ctx.store.get('spoiled'), ctx.caps.get('spoiled') !== undefined] }`;

describe('calls', () => {
  const createChain = chainFactory();
  let chain, outer, inner;
  beforeEach(async () => {
    chain = await createChain({ onLog() {} });
    [outer, inner] = [await deployInline(chain, 'outer', RELAY), await deployInline(chain, 'inner', RELAY)];
  });

  it('tell the callee who calls, and carry funds', async () => {
    const funds = [{ denom: 'stake', amount: 30n }];
    expect(await valueOf(outer.execute('who', undefined, { funds }))).to.deep.equal({
      sender: chain.accounts[0].address,
      caller: undefined,
      funds,
    });
    const signer = chain.accounts[1];
    expect((await valueOf(outer.execute('who', undefined, { signer }))).sender).to.equal(signer.address);
    const onward = [{ denom: 'stake', amount: 10n }];
    expect(
      await valueOf(
        outer.execute('forward', { route: ['inner'], method: 'who', options: { funds: onward } }),
      ),
    ).to.deep.equal({
      sender: outer.address,
      caller: 'outer',
      funds: onward,
    });
    expect([
      await chain.balance(outer.address, 'stake'),
      await chain.balance(inner.address, 'stake'),
    ]).to.deep.equal([20n, 10n]);
  });

  it('roll back the writes, events, capabilities and funds of a callee whose failure is caught', async () => {
    const funds = [{ denom: 'stake', amount: 5n }];
    const result = await outer.execute(
      'guard',
      { to: 'inner', method: 'spoil', options: { funds } },
      { funds },
    );
    expect(result.value).to.equal('MODULE_ERROR');
    expect(result.events.map(({ type }) => type))
      .to.include('module-before')
      .and.not.include('module-spoiled');
    expect(await inner.query('traces')).to.deep.equal([undefined, undefined, false]);
    expect(await chain.balance(outer.address, 'stake')).to.equal(5n);
  });

  it('let the caller catch a cap running out, and charge the cap', async () => {
    const spin = (gas) => outer.execute('guard', { to: 'inner', method: 'spin', options: { gas } });
    const [small, large] = [await spin(100_000), await spin(300_000)];
    expect([small.value, large.value]).to.deep.equal(['OUT_OF_GAS', 'OUT_OF_GAS']);
    expect(large.gasUsed - small.gasUsed).to.equal(200_000n);
    expect((await inner.query('traces'))[1]).to.equal(undefined);
  });

  it("do not let the caller catch the transaction's gas running out, with or without a cap", async () => {
    for (const options of [undefined, { gas: 5_000_000 }]) {
      await expectRefusal(
        outer.execute('guard', { to: 'inner', method: 'spin', options }, { gasLimit: 1_000_000n }),
        'OUT_OF_GAS',
      );
    }
  });

  it("keep a host error's code through every frame, and give a module's own error none but MODULE_ERROR", async () => {
    await deployInline(chain, 'third', RELAY);
    await expectRefusal(
      outer.execute('forward', { route: ['inner', 'third'], method: 'trespass' }),
      'NOT_PERMITTED',
    );
    await expectRefusal(
      outer.execute('forward', { route: ['inner', 'third'], method: 'spoil' }),
      'MODULE_ERROR',
      /on purpose/,
    );
    await expectRefusal(outer.execute('pose'), 'MODULE_ERROR');
    expect((await outer.query('traces'))[0]).to.equal(undefined);
  });

  it('refuse re-entry, and a ninth module on the stack', async () => {
    await expectRefusal(outer.execute('forward', { route: ['inner', 'outer'], method: 'who' }), 'REENTRY');
    const route = ['inner'];
    while (route.length < 8) route.push((await deployInline(chain, `hop${route.length}`, RELAY)).name);
    await valueOf(outer.execute('forward', { route: route.slice(0, 7), method: 'who' }));
    await expectRefusal(outer.execute('forward', { route, method: 'who' }), 'LIMIT', /8 deep/);
  });

  it('name an unknown module or method, inherited ones included', async () => {
    await expectRefusal(
      outer.execute('forward', { route: ['nobody'], method: 'who' }),
      'UNKNOWN_MODULE',
      /"nobody"/,
    );
    for (const method of ['missing', 'constructor', '__proto__', 'traces']) {
      await expectRefusal(outer.execute(method), 'UNKNOWN_METHOD', /it has: forward, guard/);
    }
    await expectRejection(outer.query('who'), 'UNKNOWN_METHOD');
  });

  it('start from a fresh instance: a top-level counter reads 1 every time', async () => {
    const source = moduleSource(
      `execute: { count: () => ++counter }, query: { count: () => ++counter }`,
      'let counter = 0;',
    );
    const module = await chain.deploy({ name: 'counter', source });
    const reads = [
      await valueOf(module.execute('count')),
      await module.query('count'),
      await valueOf(module.execute('count')),
    ];
    expect(reads).to.deep.equal([1, 1, 1]);
  });

  it('find nothing that an earlier call hung on the context, the SDK or a handle', async () => {
    const module = await deployInline(
      chain,
      'hoarder',
      `execute: { hide(ctx) {
        const handle = ctx.bank.account();
        const places = [ctx, ctx.store, ctx.store.get, ctx.caps, ctx.crypto.sha256, ack, ack.success, utf8, schema, defineModule, handle,
          handle.constructor, handle.attenuate, Object.getPrototypeOf(handle), Object.getOwnPropertyDescriptor(ctx, 'sender').get];
        return places.filter((place) => !Object.isFrozen(place)).length;
      } }`,
    );
    expect(await valueOf(module.execute('hide'))).to.equal(0);
  });

  it('cannot emit an event that looks like the bank’s or IBC’s', async () => {
    const module = await deployInline(
      chain,
      'poser',
      `execute: { emit: (ctx, [type, attributes]) => ctx.emit(type, attributes) }`,
    );
    const { events } = await module.execute('emit', ['send_packet', { packet_sequence: 1n }]);
    const attributes = events
      .find(({ type }) => type === 'module-send_packet')
      .attributes.map(({ key, value }) => [key, value]);
    expect(attributes.slice(0, 2)).to.deep.equal([
      ['_module', 'poser'],
      ['packet_sequence', '1'],
    ]);
    expect(events.map(({ type }) => type)).to.not.include('send_packet');
    await expectRefusal(module.execute('emit', ['a', { _module: 'transfer' }]), 'INVALID_ARGUMENT');
  });

  it('hash and check signatures on the host', async () => {
    const module = await deployInline(
      chain,
      'hasher',
      `query: {
        digests: (ctx) => ['sha256', 'sha512', 'keccak256', 'ripemd160'].map((name) => hex.encode(ctx.crypto[name](utf8.encode('abc'))).slice(0, 16)),
        verify: (ctx, parts) => ctx.crypto.verifyEd25519(...parts.map(hex.decode)),
      }`,
    );
    expect(await module.query('digests')).to.deep.equal([
      'ba7816bf8f01cfea',
      'ddaf35a193617aba',
      '4e03657aea45a94f',
      '8eb208f7e05d987a',
    ]);
    // RFC 8032, test 2.
    const key = '3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c';
    const signature =
      '92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00';
    const verdicts = [
      [key, '72', signature],
      [key, '73', signature],
      ['00', '72', '00'],
    ].map((parts) => module.query('verify', parts));
    expect(await Promise.all(verdicts)).to.deep.equal([true, false, false]);
  });
});
