import { expect } from 'chai';
import {
  MsgAcceptAuthority,
  MsgProposeAuthority,
  MsgUpdateParams,
  MsgUpdateValidators,
} from '../../runtime/codec/schemas/chain.ts';
import * as clients from '../../runtime/codec/schemas/ibc-client.ts';
import * as modules from '../../runtime/codec/schemas/module.ts';
import { ConfigRequest, ConfigResponse } from '../../runtime/codec/schemas/node-info.ts';
import { MsgSoftwareUpgrade } from '../../runtime/codec/schemas/upgrade.ts';
import { expectFailure } from '../support/errors.js';
import {
  alice,
  authority,
  bob,
  carol,
  codeOf,
  defaultGenesis,
  FUNDS,
  send,
  stake,
  START,
  stranger,
  useChains,
  validatorKey,
} from './support.js';

const EMPTY_MODULE = 'export default {};';
const update = (chain, change, options) => chain.govern(MsgUpdateParams, change, options);
const codes = ({ txResults }) => txResults.map(codeOf);
const times = (factors) => ({
  priceMultipliers: Object.entries(factors).map(([group, factor]) => ({ group, factor })),
});

describe('a change of the authority', () => {
  const chains = useChains();
  const propose = (chain, { address }, options) =>
    chain.govern(MsgProposeAuthority, { successor: address }, options);
  const accept = (chain, by) => chain.govern(MsgAcceptAuthority, { successor: by.address }, { by });

  it('takes a proposal and then its acceptance, by the one who was proposed last', () => {
    const chain = chains.start();
    const steps = [
      [() => accept(chain, bob), 'UNAUTHORIZED'],
      [() => propose(chain, bob, { by: bob }), 'UNAUTHORIZED'],
      [() => propose(chain, { address: 'bob' }), 'INVALID_ADDRESS'],
      [() => propose(chain, carol), 'ok'],
      [() => propose(chain, { address: '' }), 'ok'],
      [() => accept(chain, carol), 'UNAUTHORIZED'],
      [() => propose(chain, bob), 'ok'],
      [() => update(chain, { maxBlockGas: 9_000_000n }, { by: bob }), 'UNAUTHORIZED'],
      [() => accept(chain, carol), 'UNAUTHORIZED'],
      [() => accept(chain, bob), 'ok'],
      [() => accept(chain, bob), 'UNAUTHORIZED'],
    ];
    expect(steps.map(([sign]) => codeOf(chain.deliver(sign())))).to.eql(steps.map(([, code]) => code));
    expect(chain.params()).to.include({ authority: bob.address, pendingAuthority: '' });
    expect(chain.params(chain.height - 2n)).to.include({
      authority: authority.address,
      pendingAuthority: bob.address,
    });
  });

  it('moves every power in the same block, the admin of transfer among them', () => {
    const chain = chains.start({
      genesis: { modules: { deploy: [{ name: 'own', code: EMPTY_MODULE, admin: authority.address }] } },
    });
    const powersOf = ({ address }) => [
      MsgUpdateParams.pack({ authority: address, maxBlockGas: 90_000_000n }),
      MsgProposeAuthority.pack({ authority: address, successor: carol.address }),
      MsgUpdateValidators.pack({ authority: address, updates: [{ publicKey: validatorKey(2), power: 1n }] }),
      MsgSoftwareUpgrade.pack({ authority: address, plan: { name: 'next', height: 100n } }),
      clients.MsgUpdateParams.pack({ signer: address, params: { allowedClients: ['*'] } }),
      modules.MsgSetPolicy.pack({ authority: address, policy: {} }),
      modules.MsgApproveCode.pack({ authority: address, codeHash: '0'.repeat(64) }),
      modules.MsgDeploy.pack({
        sender: address,
        name: 'granted',
        code: EMPTY_MODULE,
        grants: { ports: ['granted'] },
      }),
      modules.MsgSetAdmin.pack({ sender: address, module: 'transfer', admin: address }),
      modules.MsgPause.pack({ sender: address, module: 'transfer' }),
    ];
    const tries = (by) =>
      powersOf(by).map((message, index) => chain.sign(message, { by: [by], ahead: BigInt(index + 1) }));
    const results = codes(
      chain.block([propose(chain, bob), accept(chain, bob), ...tries(authority), ...tries(bob)]),
    );
    expect(results).to.eql(['ok', 'ok', ...Array(10).fill('UNAUTHORIZED'), ...Array(10).fill('ok')]);
    // An ordinary module stays its admin's.
    const keep = modules.MsgSetAdmin.pack({ sender: authority.address, module: 'own', admin: alice.address });
    expect(codeOf(chain.deliver(chain.sign(keep, { by: [authority] })))).to.equal('ok');
  });

  it('takes a light client from the old authority, and from no other admin', () => {
    const code = `export default { lightClient: {
      initialize() {}, verifyClientMessage() {}, verifyMembership() {}, verifyNonMembership() {} } };`;
    const admins = Object.entries({ official: authority, private: alice });
    const deploy = admins.map(([name, { address }]) => ({ name, code, admin: address }));
    const clientTypes = admins.map(([name]) => ({ type: name, module: name }));
    const chain = chains.start({ genesis: { modules: { transfer: false, deploy, clientTypes } } });
    chain.block([propose(chain, bob), accept(chain, bob)]);
    const pause = ([module, by]) =>
      codeOf(chain.deliver(chain.sign(modules.MsgPause.pack({ sender: by.address, module }), { by: [by] })));
    expect(admins.map(pause)).to.eql(['UNAUTHORIZED', 'ok']);
  });
});

describe('a change of parameters', () => {
  const chains = useChains();
  const pay = (chain, fee, options) =>
    chain.sign(send(alice, bob, 1), { gasLimit: 100_000n, fee: stake(fee), ...options });

  it('is for the authority alone', () => {
    const chain = chains.start();
    expect(codeOf(chain.deliver(update(chain, { feeCollector: alice.address }, { by: alice })))).to.equal(
      'UNAUTHORIZED',
    );
  });

  it('sends the very next fee to the new collector', () => {
    const chain = chains.start();
    chain.block([
      pay(chain, 5),
      update(chain, { feeCollector: stranger.address }),
      pay(chain, 7, { ahead: 1n }),
    ]);
    expect(chain.balance(stranger)).to.equal(7n);
  });

  it('tells the engine of new block limits, and only of those', () => {
    const chain = chains.start();
    const changes = (change) => chain.block([update(chain, change)]).consensusParamUpdates;
    expect(changes({ maxBlockGas: 500_000n }).block).to.eql({ maxBytes: 8_388_608n, maxGas: 500_000n });
    expect(changes({ maxBlockBytes: 2_000_000n }).block).to.eql({ maxBytes: 2_000_000n, maxGas: 500_000n });
    expect(changes({ feeCollector: bob.address })).to.equal(undefined);
  });

  it('lowers the gas of the block that it is in', () => {
    const chain = chains.start();
    const txs = [update(chain, { maxBlockGas: 100_000n }), pay(chain, 0)];
    expect(chain.prepare(txs)).to.eql([txs[0]]);
    expect(codes(chain.block(txs))).to.eql(['ok', 'OUT_OF_GAS']);
  });

  it('sets a floor that proposals and blocks enforce at once, and that wallets are told', () => {
    const chain = chains.start({ minimumGasPrices: '0.01stake,3uatom' });
    const txs = [update(chain, { gasPriceFloor: '0.0250stake' }), pay(chain, 2499), pay(chain, 2500)];
    expect(chain.prepare(txs)).to.eql([txs[0], txs[2]]);
    expect(chain.accepts(txs)).to.equal(false);
    expect(codes(chain.block(txs))).to.eql(['ok', 'INSUFFICIENT_FEE', 'ok']);
    expect(codeOf(chain.check(pay(chain, 2499)))).to.equal('INSUFFICIENT_FEE');
    const asked = () =>
      chain.ask('/cosmos.base.node.v1beta1.Service/Config', ConfigRequest, ConfigResponse, {})
        .minimumGasPrice;
    expect(asked()).to.equal('0.025stake');
    expect(codes(chain.block([update(chain, { gasPriceFloor: '0stake' }), pay(chain, 0)]))).to.eql([
      'ok',
      'ok',
    ]);
    expect([asked(), chain.params().gasPriceFloor]).to.eql(['0.01stake,3uatom', '']);
  });

  it('exempts from the floor only what the authority sends to govern', () => {
    const chain = chains.start({ genesis: { gasPriceFloor: '1000000stake' } });
    const mend = MsgUpdateParams.pack({ authority: authority.address, gasPriceFloor: '0stake' });
    const refused = [
      update(chain, { gasPriceFloor: '0stake' }, { by: alice }),
      chain.govern(MsgAcceptAuthority, { successor: authority.address }),
      chain.sign([mend, send(authority, bob, 1)], { by: [authority] }),
      chain.sign(mend, { by: [authority, alice], payer: alice.address }),
    ];
    expect(codes(chain.block([...refused, chain.sign(mend, { by: [authority] })]))).to.eql([
      ...Array(4).fill('INSUFFICIENT_FEE'),
      'ok',
    ]);
  });

  it('is refused outside its bounds', () => {
    const chain = chains.start();
    const before = chain.params();
    for (const [change, message] of [
      [{}, /no parameter/],
      [{ feeCollector: 'cosmos1' }, /address/],
      [{ maxBlockGas: 99_999n }, /from 100000 to 10000000000000/],
      [{ maxBlockGas: 10n ** 13n + 1n }, /from 100000 to/],
      // 64 KiB, a MiB of evidence, and CometBFT's overhead for 300 validators.
      [{ maxBlockBytes: 1_148_142n }, /from 1148143 to 104857600/],
      [{ maxBlockBytes: 104_857_601n }, /to 104857600/],
      [{ gasPriceFloor: '0,5stake' }, /not a gas price/],
      [{ gasPriceFloor: '0.5steak' }, /would not pay/],
      [{ gasPriceFloor: `${FUNDS}stake` }, /would not pay/],
      [{ gasPriceFloor: '1stake,2stake' }, /twice/],
      [{ gasPriceFloor: '1stake,0uatom' }, /void/],
      [{ gasPriceFloor: Array.from({ length: 9 }, (_, index) => `1coin${index}`).join() }, /at most 8/],
      [times({ storage: '2' }), /"storage" is not a group.*storedBytes/],
      ...['0.99', '1000.01', '1.005', '', '1e2', '-2'].map((jit) => [times({ jit }), /from 1 to 1000/]),
      [{ priceMultipliers: Array(2).fill({ group: 'jit', factor: '2' }) }, /twice/],
      [{ ...times({ crypto: '11' }), maxBlockGas: 1_000_000n }, /multiplier of 11.*from 1100000/],
    ]) {
      expect(chain.deliver(update(chain, change)).log).to.match(message);
    }
    expect(chain.params()).to.eql(before);
  });

  it('can be undone from the worst corner of its bounds', () => {
    const chain = chains.start();
    const groups = ['interpreter', 'jit', 'loading', 'hostCalls', 'crypto', 'storeAccess', 'storedBytes'];
    const all = (factor) => times(Object.fromEntries(groups.map((group) => [group, factor])));
    const floor = [
      '40stake',
      ...Array.from({ length: 7 }, (_, index) => `${'9'.repeat(60)}${'x'.repeat(127)}${index}`),
    ];
    const worst = {
      ...all('1000'),
      maxBlockGas: 100_000_000n,
      maxBlockBytes: 1_148_143n,
      gasPriceFloor: floor.join(),
    };
    expect(codeOf(chain.deliver(update(chain, worst)))).to.equal('ok');
    const options = { gasLimit: 100_000_000n };
    const plan = chain.govern(
      MsgSoftwareUpgrade,
      { plan: { name: 'fix', height: 99n, info: 'x'.repeat(10_000) } },
      options,
    );
    expect(codeOf(chain.deliver(plan))).to.equal('ok');
    const mend = update(chain, { ...all('1'), gasPriceFloor: '0stake' }, options);
    expect([codeOf(chain.check(mend)), codeOf(chain.deliver(mend))]).to.eql(['ok', 'ok']);
    expect(chain.params().priceMultipliers).to.eql([]);
  });

  it('comes from a genesis, and goes into an export', () => {
    const given = {
      pendingAuthority: bob.address,
      maxBlockBytes: '2000000',
      gasPriceFloor: '0.5stake',
      priceMultipliers: { jit: '2.5', storedBytes: '10' },
    };
    const chain = chains.start({
      genesis: { ...given, priceMultipliers: { storedBytes: 10, jit: 2.5, crypto: 1 } },
    });
    chain.deliver(update(chain, { maxBlockGas: 7_000_000n }));
    const { genesis } = chain.application.exportGenesis();
    expect(genesis).to.deep.include({ ...given, maxBlockGas: '7000000' });
    const next = chains.open();
    const { consensusParams } = next.init(genesis, { initialHeight: 3n, time: { seconds: START + 3n } });
    next.block();
    expect(next.params()).to.eql(chain.params());
    expect(consensusParams.block).to.eql({ maxBytes: 2_000_000n, maxGas: 7_000_000n });
  });

  it('is refused in a genesis by the name of its field', () => {
    const chain = chains.open();
    for (const change of [
      { pendingAuthority: 'me' },
      { maxBlockBytes: 5 },
      { gasPriceFloor: 'stake' },
      { priceMultipliers: { jit: 0.5 } },
    ]) {
      const init = () => chain.init({ ...defaultGenesis(), ...change });
      expect(init).to.throw(`genesis.${Object.keys(change)}: `);
    }
    expectFailure(
      () => chain.init({ ...defaultGenesis(), priceVersion: 7 }),
      'NOT_SUPPORTED',
      /format 2 with prices 7/,
    );
  });
});
