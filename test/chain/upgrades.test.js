import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import * as theirs from 'cosmjs-types/cosmos/upgrade/v1beta1/tx';
import { Halt } from 'portcullis';
import { createRegistry } from 'portcullis/client';
import { RELEASE_RULES } from '../../runtime/chain/params/rules.ts';
import { MsgIBCSoftwareUpgrade } from '../../runtime/codec/schemas/ibc-client.ts';
import { ClientState } from '../../runtime/codec/schemas/tendermint-client.ts';
import * as upgrade from '../../runtime/codec/schemas/upgrade.ts';
import { SDK_PROOF_SPECS } from '../../runtime/ibc/commitment/index.ts';
import { expectFailure } from '../support/errors.js';
import { chainFactory, expectRefusal, valueOf } from '../support/modules.js';
import { until } from '../support/nodes.js';
import { alice, authority, bob, codeOf, FUNDS, send, useChains } from './support.js';

const PLAN = { name: 'next', height: 5n, info: 'see "the notes"' };
const NEEDED = 'UPGRADE "next" NEEDED at height: 5: see "the notes"';
const MARK = Buffer.from('migrated');
const NEXT = { name: 'next', migrate: (context) => context.store('moduledata').set('mark', MARK) };

const ask = (chain, method, request = {}, height = 0n) =>
  chain.ask(
    `/cosmos.upgrade.v1beta1.Query/${method}`,
    upgrade[`Query${method}Request`],
    upgrade[`Query${method}Response`],
    request,
    height,
  );
const schedule = (chain, plan = PLAN, options = {}) =>
  chain.deliver(chain.govern(upgrade.MsgSoftwareUpgrade, { plan }, options));
const cancel = (chain, options) => chain.deliver(chain.govern(upgrade.MsgCancelUpgrade, {}, options));

function runTo(chain, height) {
  while (chain.height < height) chain.block();
  return chain;
}

function haltOf(work) {
  try {
    work();
  } catch (error) {
    expect(error).to.be.instanceOf(Halt);
    return error;
  }
  return expect.fail('it did not halt');
}

describe('an upgrade', () => {
  const chains = useChains();
  let directory, chain;
  beforeEach(() => {
    directory = chains.directory();
    chain = chains.start({ directory });
  });
  async function reopen(options) {
    await chains.close(chain);
    chain = chains.open({ directory, ...options });
  }
  function reachPlan() {
    expect(codeOf(schedule(chain))).to.equal('ok');
    runTo(chain, 4n);
  }
  const mark = (height) => chain.query('/store/moduledata/key', Buffer.from('mark'), { height }).value;

  it("is planned, replaced and cancelled by the authority, in the Cosmos SDK's messages", () => {
    const message = {
      typeUrl: theirs.MsgSoftwareUpgrade.typeUrl,
      value: { authority: authority.address, plan: PLAN },
    };
    const decoded = theirs.MsgSoftwareUpgrade.decode(createRegistry().encode(message));
    expect(decoded.plan).to.include(PLAN);
    const value = theirs.MsgSoftwareUpgrade.encode(decoded).finish();
    expect(codeOf(chain.deliver(chain.sign({ ...message, value }, { by: [authority] })))).to.equal('ok');
    expect(ask(chain, 'CurrentPlan').plan).to.include(PLAN);
    schedule(chain, { name: 'later', height: 9n });
    expect(ask(chain, 'CurrentPlan').plan).to.include({ name: 'later', height: 9n });
    expect([cancel(chain, { by: alice }), cancel(chain), cancel(chain)].map(codeOf)).to.eql([
      'UNAUTHORIZED',
      'ok',
      'NOT_FOUND',
    ]);
    expect(ask(runTo(chain, 10n), 'CurrentPlan').plan).to.equal(undefined);
    expect(ask(chain, 'Authority').address).to.equal(authority.address);
  });

  it('is refused from anyone else, in the past, by time, or under a name that every node has', () => {
    const far = { ...PLAN, height: 99n };
    expect(schedule(chain, { ...PLAN, height: 2n }).log).to.match(/at least 3/);
    expect(codeOf(schedule(chain, far, { by: alice }))).to.equal('UNAUTHORIZED');
    expect(schedule(chain, { ...far, name: '' }).log).to.match(/a name of 1 to/);
    expect(schedule(chain, { ...far, time: { seconds: 5n } }).log).to.match(/neither a time/);
    expect(schedule(chain, { ...far, name: 'format-2' }).log).to.match(/already been completed/);
  });

  it('shares one plan with IBC, whose states go when it is replaced', () => {
    const upgradedClientState = ClientState.pack({
      chainId: 'test-2',
      unbondingPeriod: { seconds: 1000n },
      latestHeight: { revisionNumber: 2n, revisionHeight: 1n },
      proofSpecs: SDK_PROOF_SPECS,
    });
    const fields = { signer: authority.address, plan: { name: 'ibc', height: 20n }, upgradedClientState };
    const committed = () =>
      chain.query('/store/upgrade/key', Buffer.from('upgradedIBCState/20/upgradedClient')).value;
    schedule(chain);
    chain.deliver(chain.govern(MsgIBCSoftwareUpgrade, fields));
    expect(ask(runTo(chain, 6n), 'CurrentPlan').plan.name).to.equal('ibc');
    expect(committed()).to.not.have.length(0);
    schedule(chain, { ...PLAN, height: 20n });
    expect(committed()).to.have.length(0);
    expect(haltOf(() => runTo(chain, 20n))).to.include({ reason: 'upgrade', height: 20n });
  });

  it('stops a build that lacks it, once an empty block is decided at its height', async () => {
    reachPlan();
    const waiting = [chain.sign(send(alice, bob, 1))];
    expect([chain.prepare(waiting), chain.accepts(waiting), chain.accepts([])]).to.eql([[], false, true]);
    expect(readdirSync(directory)).to.not.include('upgrade-info.json');
    expect(haltOf(() => chain.finalize([]))).to.include({ message: NEEDED, reason: 'upgrade' });
    expect(JSON.parse(readFileSync(join(directory, 'upgrade-info.json')))).to.eql({ ...PLAN, height: 5 });
    await reopen();
    chain.application.checkRelease();
    expect(chain.height).to.equal(4n);
    expect(() => chain.block()).to.throw(NEEDED);
  });

  it('is refused early by the build that has it', async () => {
    schedule(chain);
    await reopen({ upgrades: [NEXT] });
    for (const work of [() => chain.application.checkRelease(), () => chain.block()])
      expect(haltOf(work).message).to.match(/BINARY UPDATED BEFORE TRIGGER! UPGRADE "next".*until height 5/);
    // The way out, if every node has it already.
    await reopen({ upgrades: [NEXT], skipUpgradeHeights: [5] });
    expect(codeOf(cancel(chain))).to.equal('ok');
  });

  it('migrates once, before the transactions at its height, and the earlier build never runs again', async () => {
    reachPlan();
    await reopen({ upgrades: [NEXT] });
    chain.application.checkRelease();
    const txs = chain.prepare([chain.sign(send(alice, bob, 1))]);
    const proposed = chain.finalize(txs);
    await reopen({ upgrades: [NEXT] });
    expect(chain.block(txs)).to.eql(proposed);
    expect([proposed.events.map(({ type }) => type), chain.block().events]).to.eql([['apply_upgrade'], []]);
    expect([mark(4n).length, `${Buffer.from(mark(5n))}`, chain.balance(bob)]).to.eql([
      0,
      'migrated',
      FUNDS + 1n,
    ]);
    expect(['next', 'other'].map((name) => ask(chain, 'AppliedPlan', { name }).height)).to.eql([5n, 0n]);
    expect(ask(chain, 'CurrentPlan').plan).to.equal(undefined);
    expect(schedule(chain, { ...PLAN, height: 99n }).log).to.match(/already been completed/);
    await reopen();
    expect(haltOf(() => chain.block()).message).to.match(/took the upgrade "next" at height 5/);
  });

  it('is the only way to other prices, in either direction', async () => {
    const { priceVersion } = RELEASE_RULES;
    const repriced = { upgrades: [{ name: 'next', priceVersion: priceVersion + 1 }] };
    const mismatch = (state, own) =>
      `has format 2 with prices ${state}, and this release runs format 2 with prices ${own}`;
    await reopen({ ...repriced, migrationHeight: 'next' });
    expect(() => chain.block()).to.throw(Halt, mismatch(priceVersion, priceVersion + 1));
    await reopen();
    reachPlan();
    await reopen(repriced);
    chain.block();
    schedule(chain, { name: 'back', height: 7n });
    expect([4n, 5n].map((height) => chain.params(height).priceVersion)).to.eql([
      priceVersion,
      priceVersion + 1,
    ]);
    await reopen({ upgrades: [{ name: 'back' }] });
    expect(() => chain.block()).to.throw(Halt, mismatch(priceVersion + 1, priceVersion));
  });

  it('that fails stops the node by name, with nothing kept', async () => {
    reachPlan();
    const migrate = (context) => {
      NEXT.migrate(context);
      throw new TypeError('a bug');
    };
    await reopen({ upgrades: [{ name: 'next', migrate }] });
    expect(chain.accepts([])).to.equal(true);
    expect(() => chain.block()).to.throw(Halt, 'the upgrade "next" failed: a bug');
    await reopen({ skipUpgradeHeights: [5] });
    chain.block();
    expect([mark(5n).length, ask(chain, 'CurrentPlan').plan, ask(chain, 'AppliedPlan', PLAN).height]).to.eql([
      0,
      undefined,
      0n,
    ]);
  });

  it('has options that are checked when the node starts', () => {
    for (const [options, message] of [
      [{ upgrades: [NEXT, NEXT] }, /two upgrades named "next"/],
      [{ upgrades: [{ name: '' }] }, /needs a name/],
      [{ upgrades: [{ name: 'next', priceVersion: 1 }] }, /priceVersion/],
      [{ migrationHeight: 0 }, /whole number/],
      [{ skipUpgradeHeights: ['5'] }, /whole number/],
      [{ haltHeight: -1 }, /haltHeight/],
    ])
      expectFailure(() => chains.open(options), 'INVALID_ARGUMENT', message);
  });

  it('is not needed for a halt height, which stops the node before that block', async () => {
    await reopen({ haltHeight: 3 });
    expect(runTo(chain, 2n).accepts([])).to.equal(true);
    expect(haltOf(() => chain.block())).to.include({
      reason: 'halt-height',
      message: 'halt per configuration height 3 time 0',
    });
    await reopen();
    runTo(chain, 4n);
  });

  it('can be rolled back, with the snapshots since, and made again', async () => {
    reachPlan();
    await reopen({ upgrades: [NEXT], snapshotInterval: 5, keepRecent: 3 });
    const first = chain.block();
    await until(() => chain.application.listSnapshots().snapshots.length === 1, 'the snapshot');
    for (const height of [0n, 2n, 6n])
      expectFailure(() => chain.application.rollback(height), 'INVALID_HEIGHT', /has the states 3 to 5/);
    chain.application.rollback(4n);
    expect(chain.application.listSnapshots().snapshots).to.eql([]);
    await reopen();
    expect(() => chain.block()).to.throw(NEEDED);
    await reopen({ upgrades: [NEXT] });
    expect(chain.block()).to.eql(first);
  });
});

describe('a test chain', () => {
  const createChain = chainFactory();

  it('pays its own floor unless it is given a fee', async () => {
    const chain = await createChain({ genesis: { gasPriceFloor: '0.5stake', feeCollector: bob.address } });
    const messages = [send(chain.accounts[0], alice, 1)];
    await valueOf(chain.submit(messages, { gasLimit: 100_000n }));
    expect(chain.balance(bob.address)).to.equal(50_000n);
    await expectRefusal(chain.submit(messages, { fee: [] }), 'INSUFFICIENT_FEE');
  });

  it('throws at the height of a plan that it lacks, and names it', async () => {
    const chain = await createChain();
    const value = { authority: chain.authority.address, plan: { ...PLAN, height: 3 } };
    await valueOf(
      chain.submit([{ typeUrl: theirs.MsgSoftwareUpgrade.typeUrl, value }], { signer: chain.authority }),
    );
    expect((await chain.nextBlock().catch((error) => error)).message).to.match(
      /^UPGRADE "next" NEEDED at height: 3/,
    );
    expect(chain.height).to.equal(2n);
  });
});
