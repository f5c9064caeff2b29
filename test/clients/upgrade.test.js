import { expect } from 'chai';
import { RequestProcessProposal } from '../../runtime/codec/schemas/abci.ts';
import { MsgIBCSoftwareUpgrade, MsgUpgradeClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { MsgCancelUpgrade } from '../../runtime/codec/schemas/upgrade.ts';
import { SECOND, toDuration, toTimestamp } from '../../runtime/codec/time.ts';
import { isHalted } from '../../runtime/ibc/client/upgrade-plan.ts';
import { SDK_PROOF_SPECS } from '../../runtime/ibc/commitment/index.ts';
import { expectFailure } from '../support/errors.js';
import { chainFactory, expectRefusal, valueOf } from '../support/modules.js';
import { follow, headerOf, queryClient, send, updateClient } from './support/chains.js';
import { DAY, TENDERMINT, at } from './support/headers.js';
import { AUTHORITY, ClientHost } from './support/host.js';

const PLAN_HEIGHT = 6n;
const [ACCEPT, REJECT] = [1, 2];
const SUCCESSOR = {
  chainId: 'remote-2',
  unbondingPeriod: toDuration(30n * DAY),
  latestHeight: at(1, 2),
  proofSpecs: SDK_PROOF_SPECS,
  upgradePath: ['upgrade', 'upgradedIBCState'],
};

describe('upgrading a chain', () => {
  const createChain = chainFactory();
  let home;
  let remote;
  let clientId;

  beforeEach(async () => {
    [home, remote] = [await createChain(), await createChain({ chainId: 'remote-1' })];
    clientId = await follow(home, remote);
  });

  const schedule = (state = SUCCESSOR, plan = {}, signer = remote.authority) =>
    send(
      remote,
      MsgIBCSoftwareUpgrade,
      {
        plan: { name: 'next', height: PLAN_HEIGHT, ...plan },
        upgradedClientState: TENDERMINT.ClientState.pack(state),
      },
      signer,
    );
  const verdictOnNextBlock = (chain) =>
    chain.application.processProposal(
      RequestProcessProposal.create({ height: chain.height + 1n, time: toTimestamp(chain.time + SECOND) }),
    ).status;
  const stateAtHome = () =>
    TENDERMINT.ClientState.unpack(queryClient(home, 'ClientState', { clientId }).clientState);

  /** Runs to the plan's height, and gives what a relayer would send. */
  async function reachPlan(state) {
    await valueOf(schedule(state));
    while (remote.height < PLAN_HEIGHT - 1n) await remote.nextBlock();
    const upgrade = {
      clientId,
      clientState: queryClient(remote, 'UpgradedClientState', {}).upgradedClientState,
      consensusState: queryClient(remote, 'UpgradedConsensusState', {}).upgradedConsensusState,
    };
    await remote.nextBlock();
    await valueOf(updateClient(home, clientId, headerOf(remote, 1n)));
    const prove = (name) =>
      remote.prove('upgrade', `upgradedIBCState/${PLAN_HEIGHT}/${name}`, PLAN_HEIGHT - 1n).proof;
    return {
      ...upgrade,
      proofUpgradeClient: prove('upgradedClient'),
      proofUpgradeConsensusState: prove('upgradedConsState'),
    };
  }

  it('ends the old chain, and a counterparty follows to the new revision', async () => {
    const upgrade = await reachPlan({ ...SUCCESSOR, trustingPeriod: toDuration(DAY) });
    expect(TENDERMINT.ClientState.unpack(upgrade.clientState).trustingPeriod.seconds).to.equal(0n);
    const before = stateAtHome();
    const greedy = TENDERMINT.ClientState.pack({
      ...SUCCESSOR,
      trustLevel: { numerator: 1n, denominator: 1n },
      frozenHeight: at(1),
    });
    const { events } = await send(home, MsgUpgradeClient, { ...upgrade, clientState: greedy });
    expect(events.map(({ type }) => type)).to.include('upgrade_client');
    expect(stateAtHome()).to.deep.equal({
      ...before,
      chainId: 'remote-2',
      unbondingPeriod: SUCCESSOR.unbondingPeriod,
      latestHeight: at(1, 2),
    });
    const { consensusState } = queryClient(home, 'ConsensusState', { clientId, latestHeight: true });
    expect(Buffer.from(TENDERMINT.ConsensusState.unpack(consensusState).root.hash).toString()).to.equal(
      'sentinel_root',
    );

    const successor = await createChain({
      ...remote.exportGenesis(),
      chainId: 'remote-2',
      initialHeight: 1n,
    });
    await successor.nextBlock();
    const across = { ...TENDERMINT.Header.unpack(headerOf(successor, 1n)), trustedHeight: at(PLAN_HEIGHT) };
    await expectRefusal(
      updateClient(home, clientId, TENDERMINT.Header.pack(across)),
      'INVALID_HEADER_HEIGHT',
      /revision/,
    );
    await valueOf(updateClient(home, clientId, headerOf(successor, 1n)));
    expectFailure(() => queryClient(successor, 'UpgradedClientState', {}), 'NOT_FOUND');

    expect(verdictOnNextBlock(remote)).to.equal(REJECT);
    expect(await remote.nextBlock().catch((error) => error)).to.include({ name: 'NodeFault' });
  });

  it('lets the successor go on from the next height', async () => {
    await reachPlan({ ...SUCCESSOR, latestHeight: at(PLAN_HEIGHT + 1n, 2) });
    const successor = await createChain({ ...remote.exportGenesis(), chainId: 'remote-2' });
    expect([successor.height, verdictOnNextBlock(successor)]).to.deep.equal([PLAN_HEIGHT + 1n, ACCEPT]);
  });

  it('halts only the chain id that made the plan', () => {
    const host = new ClientHost();
    const upgradedClientState = TENDERMINT.ClientState.pack(SUCCESSOR);
    host.send(MsgIBCSoftwareUpgrade, {
      plan: { name: 'next', height: 20n },
      upgradedClientState,
      signer: AUTHORITY,
    });
    const haltsAt = (chainId, height) => isHalted(Object.assign(host, { chainId, height }).context);
    expect([haltsAt('host-1', 20n), haltsAt('host-1', 21n), haltsAt('remote-2', 21n)]).to.deep.equal([
      false,
      true,
      false,
    ]);
  });

  it('goes on without a halt when the chain id stays', async () => {
    const upgrade = await reachPlan({
      ...SUCCESSOR,
      chainId: 'remote-1',
      latestHeight: at(PLAN_HEIGHT + 1n),
    });
    await valueOf(send(home, MsgUpgradeClient, upgrade));
    expect(verdictOnNextBlock(remote)).to.equal(ACCEPT);
    await remote.nextBlock();
    await remote.nextBlock();
    await valueOf(updateClient(home, clientId, headerOf(remote, PLAN_HEIGHT + 1n)));
  });

  it('refuses states that the chain did not commit to', async () => {
    const upgrade = await reachPlan();
    const consensus = TENDERMINT.ConsensusState.unpack(upgrade.consensusState);
    const cases = [
      [{ clientState: TENDERMINT.ClientState.pack({ ...SUCCESSOR, chainId: 'other-2' }) }, 'INVALID_PROOF'],
      [
        {
          consensusState: TENDERMINT.ConsensusState.pack({
            ...consensus,
            nextValidatorsHash: new Uint8Array(32),
          }),
        },
        'INVALID_PROOF',
      ],
      [{ proofUpgradeClient: upgrade.proofUpgradeConsensusState }, 'INVALID_PROOF'],
      [
        { clientState: TENDERMINT.ClientState.pack({ ...SUCCESSOR, latestHeight: at(PLAN_HEIGHT) }) },
        'INVALID_HEIGHT',
      ],
      [{ clientId: await follow(home, remote, { upgradePath: [] }) }, 'INVALID_UPGRADE_CLIENT'],
    ];
    for (const [change, code] of cases)
      await expectRefusal(send(home, MsgUpgradeClient, { ...upgrade, ...change }), code);
  });

  // The client starts with 14 days of 21. The first case is that of ibc-go's own test.
  for (const [unbonding, trusting] of [
    [14n * DAY, (224n * DAY) / 24n],
    [1000n, 666n],
  ]) {
    it(`scales the trusting period down with an unbonding period of ${unbonding} ns`, async () => {
      const upgrade = await reachPlan({ ...SUCCESSOR, unbondingPeriod: toDuration(unbonding) });
      await valueOf(send(home, MsgUpgradeClient, upgrade));
      expect(stateAtHome().trustingPeriod).to.deep.equal(toDuration(trusting));
    });
  }

  it('refuses an unbonding period that leaves no trusting period', async () => {
    const upgrade = await reachPlan({ ...SUCCESSOR, unbondingPeriod: toDuration(1n) });
    await expectRefusal(send(home, MsgUpgradeClient, upgrade), 'INVALID_TRUSTING_PERIOD');
  });

  it('is planned by the authority alone, and only if counterparties could follow', async () => {
    const far = { height: 100n };
    await expectRefusal(schedule(SUCCESSOR, far, remote.accounts[0]), 'UNAUTHORIZED');
    await expectRefusal(schedule(SUCCESSOR, { height: remote.height + 2n }), 'INVALID_REQUEST', /at least/);
    await expectRefusal(schedule(SUCCESSOR, { ...far, name: '' }), 'INVALID_REQUEST');
    for (const change of [
      { chainId: 'remote-1', latestHeight: at(100) },
      { chainId: 'remote-3' },
      { proofSpecs: [] },
    ]) {
      await expectRefusal(schedule({ ...SUCCESSOR, ...change }, far), 'INVALID_UPGRADE_CLIENT');
    }
  });

  it('can be cancelled, until counterparties can follow it', async () => {
    const cancel = () => send(remote, MsgCancelUpgrade, {}, remote.authority);
    await valueOf(schedule());
    await valueOf(cancel());
    expectFailure(() => queryClient(remote, 'UpgradedClientState', {}), 'NOT_FOUND');
    await valueOf(schedule());
    await remote.nextBlock();
    await expectRefusal(cancel(), 'INVALID_REQUEST', /under way/);
  });
});
