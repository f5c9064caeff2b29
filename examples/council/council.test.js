import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { auditModule } from 'portcullis/security';
import { connect, testAccount, TestChain } from 'portcullis/testing';
import spec from './audit.js';

const source = readFileSync(`${import.meta.dirname}/council.ts`, 'utf8');
const DAY = 86_400_000_000_000n;

describe('examples/council', () => {
  let chain, other, link, channel, start, council, alice, bob, carol, stranger, rules;

  const propose = async (typeUrl, value) => {
    const { value: id } = await council.execute('propose', {
      title: 'A motion',
      messages: [{ typeUrl, value }],
    });
    return { id };
  };
  const run = (motion) => council.execute('run', motion, { signer: stranger });
  const refusal = async (result) => (await result).error?.message;
  async function pass(typeUrl, value) {
    const motion = await propose(typeUrl, value);
    await council.execute('approve', motion, { signer: bob });
    await link.advanceTime(DAY);
    expect(await refusal(run(motion))).to.equal(undefined);
  }
  const UPDATE_PARAMS = '/portcullis.chain.v1.MsgUpdateParams';
  const raiseFloor = () => ({ authority: council.address, gasPriceFloor: '0.001stake' });

  before(async () => {
    [chain, other] = [await TestChain.create(), await TestChain.create({ chainId: 'other-1' })];
    link = await connect(chain, other);
    channel = await link.openChannel({ portA: 'transfer', portB: 'transfer' });
    [alice, bob, carol, stranger] = chain.accounts;
    rules = { members: [alice.address, bob.address, carol.address], threshold: 2, lockSeconds: 86_400n };
    council = await chain.deploy({ name: 'council', source, args: rules });
    await council.setAdmin(council.address);

    const value = { authority: chain.authority.address, successor: council.address };
    await chain.submit([{ typeUrl: '/portcullis.chain.v1.MsgProposeAuthority', value }], {
      signer: chain.authority,
    });
    await pass('/portcullis.chain.v1.MsgAcceptAuthority', { successor: council.address });
    start = link.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => Promise.all([chain.close(), other.close()]));

  it('is the authority, in place of the old one, and changes a parameter', async () => {
    expect(chain.params().authority).to.equal(council.address);
    const value = { ...raiseFloor(), authority: chain.authority.address };
    const old = await chain.submit([{ typeUrl: UPDATE_PARAMS, value }], { signer: chain.authority });
    expect(old.error.code).to.equal('UNAUTHORIZED');

    await pass(UPDATE_PARAMS, raiseFloor());
    expect(chain.params().gasPriceFloor).to.equal('0.001stake');
  });

  it('upgrades a module that the old authority was the admin of', async () => {
    const codeHash = await chain.storeCode({ source: 'export default { query: { version: () => 2 } };' });
    await pass('/portcullis.module.v1.MsgUpgrade', {
      sender: council.address,
      module: 'ibc/forward',
      codeHash,
    });
    expect(await chain.module('ibc/forward').query('version')).to.equal(2);
  });

  it('upgrades itself, and goes on governing', async () => {
    const codeHash = await chain.storeCode({
      source: source.replace('query: {', 'query: { version: () => 2,'),
    });
    await pass('/portcullis.module.v1.MsgUpgrade', { sender: council.address, module: 'council', codeHash });
    expect(await council.query('version')).to.equal(2);
    await pass(UPDATE_PARAMS, raiseFloor());
  });

  it('pays from its treasury to another chain', async () => {
    const receiver = testAccount('builder').address;
    const token = { denom: 'stake', amount: '500' };
    const value = { fromAddress: alice.address, toAddress: council.address, amount: [token] };
    await chain.submit([{ typeUrl: '/cosmos.bank.v1beta1.MsgSend', value }]);
    await pass('/ibc.applications.transfer.v1.MsgTransfer', {
      sourcePort: 'transfer',
      sourceChannel: channel.idA,
      sender: council.address,
      receiver,
      token,
      timeoutTimestamp: chain.time + 2n * DAY, // It must outlast the lock.
    });
    await link.relay();
    const voucher = `ibc/${hash('sha256', `transfer/${channel.idB}/stake`).toUpperCase()}`;
    expect(other.balance(receiver, voucher)).to.equal(500n);
  });

  it('runs a proposal once, with enough approvals, after a whole lock', async () => {
    const motion = await propose(UPDATE_PARAMS, raiseFloor());
    const vote = (method, signer) => council.execute(method, motion, { signer });
    await vote('approve', alice);
    expect(await refusal(vote('approve', stranger))).to.include('only a member');
    expect(await refusal(run(motion))).to.include('too few');

    await vote('approve', bob);
    await chain.advanceTime(DAY);
    await vote('retract', bob);
    expect(await refusal(run(motion))).to.include('too few');
    await vote('approve', carol);
    expect(await refusal(run(motion))).to.include('still locked');

    await chain.advanceTime(DAY);
    expect(await refusal(run(motion))).to.equal(undefined);
    expect(await refusal(run(motion))).to.include('there is no proposal');
  });

  it('lets a proposal expire', async () => {
    const motion = await propose(UPDATE_PARAMS, raiseFloor());
    await council.execute('approve', motion, { signer: bob });
    await chain.advanceTime(15n * DAY);
    expect(await refusal(run(motion))).to.include('expired');
  });

  it('changes its rules only by a proposal, which voids the others', async () => {
    const args = { ...rules, members: [alice.address, carol.address] };
    expect(await refusal(council.execute('setRules', args))).to.include('only a proposal');
    const earlier = await propose(UPDATE_PARAMS, raiseFloor());
    await council.execute('approve', earlier, { signer: bob });
    await pass('/portcullis.module.v1.MsgExecute', {
      sender: council.address,
      module: 'council',
      method: 'setRules',
      args,
    });
    expect((await council.query('rules')).members).to.deep.equal(args.members);
    expect(await refusal(run(earlier))).to.include('rules have changed');
  });

  it('refuses rules under which nothing could pass', async () => {
    const deploy = (members) =>
      chain.deploy({ name: 'stuck', source, args: { ...rules, members } }).catch((error) => error.message);
    expect(await deploy([alice.address, alice.address])).to.include('listed twice');
    expect(await deploy([alice.address])).to.include('more than the members');
  });

  it('refuses a misspelt message when it is proposed', async () => {
    const messages = [{ typeUrl: UPDATE_PARAMS, value: { authority: council.address, gasFloor: '1stake' } }];
    expect(await refusal(council.execute('propose', { title: 'A slip', messages }))).to.include('gasFloor');
  });

  it('runs nothing while someone else is its admin', async () => {
    const puppet = await chain.deploy({ name: 'puppet', source, args: rules });
    expect(await refusal(puppet.execute('run', { id: 1 }))).to.include('could get round the lock');
  });

  describe('audit', () => {
    it('passes', async () => {
      expect((await auditModule({ ...spec, source, runs: 4 })).failure).to.equal(undefined);
    });

    it('finds a lock that does not hold', async () => {
      const flawed = source.replace('ctx.block.time < unlocksAt', 'false');
      const { failure } = await auditModule({ ...spec, source: flawed });
      expect(failure.invariant).to.equal('nothing is paid during the lock');
    });
  });
});
