import { toUtf8 } from '../../codec/bytes.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import { Any, type Duration } from '../../codec/schemas/base.ts';
import type { ProofSpec } from '../../codec/schemas/ics23.ts';
import { ClientState, ConsensusState, Header, Misbehaviour } from '../../codec/schemas/tendermint-client.ts';
import { toDuration, toNanoseconds } from '../../codec/time.ts';
import { clientErrors } from '../../ibc/client/errors.ts';
import type {
  Client,
  ClientUpgrade,
  MembershipClaim,
  NonMembershipClaim,
} from '../../ibc/client/light-client.ts';
import { UPGRADED_CLIENT, UPGRADED_CONSENSUS } from '../../ibc/client/upgrade-plan.ts';
import { verifyMembership, verifyNonMembership } from '../../ibc/commitment/index.ts';
import { readSpec } from '../../ibc/commitment/specs.ts';
import { compareHeights, formatHeight } from '../../ibc/height.ts';
import type { ConsensusCodec } from '../history.ts';
import { tendermintErrors } from './errors.ts';
import { HeaderClient } from './header-client.ts';
import { checkConsensus, type Consensus } from './states.ts';

const MAX_PROOF_SPECS = 8;
/** Stands for the root of an upgraded chain until its first header arrives. Nothing can be proved against it. */
const SENTINEL_ROOT = toUtf8('sentinel_root');

const consensusState: ConsensusCodec<Consensus> = {
  pack: (consensus) => ConsensusState.pack({ ...consensus, root: { hash: consensus.root } }),
  unpack(packed) {
    const { timestamp, root, nextValidatorsHash } = ConsensusState.unpack(packed, { strict: true });
    return { timestamp, root: root.hash, nextValidatorsHash };
  },
};

function checkSpec(spec: ProofSpec): void {
  try {
    readSpec(spec);
  } catch (error) {
    throw error instanceof ChainError
      ? new ChainError(tendermintErrors.INVALID_PROOF_SPECS, error.message)
      : error;
  }
}

function chainChosenFields(state: ClientState): Partial<ClientState> {
  const { chainId, unbondingPeriod, latestHeight, proofSpecs, upgradePath } = state;
  return { chainId, unbondingPeriod, latestHeight, proofSpecs, upgradePath };
}

/** It shrinks in step with the unbonding period, and never grows. */
function trustingPeriodAfter(current: ClientState, upgraded: ClientState): Duration {
  const [before, after] = [toNanoseconds(current.unbondingPeriod), toNanoseconds(upgraded.unbondingPeriod)];
  if (after >= before) return current.trustingPeriod;
  // ibc-go rounds the quotient to 18 decimals, and then drops them.
  const scale = 10n ** 18n;
  return toDuration((toNanoseconds(current.trustingPeriod) * after * scale + before / 2n) / before / scale);
}

/** ICS-7: proves a Cosmos chain's state against the app hash in its headers. */
export class TendermintClient extends HeaderClient<ClientState> {
  constructor() {
    super({
      type: '07-tendermint',
      clientState: ClientState,
      consensusState,
      header: Header,
      misbehaviour: Misbehaviour,
      rootOf: (header) => header.appHash,
    });
  }

  verifyMembership(client: Client, claim: MembershipClaim): void {
    const state = this.state(client);
    const root = this.rootFor(client, state, claim);
    verifyMembership(client.context.gas, state.proofSpecs, root, claim.proof, claim.path, claim.value);
  }

  verifyNonMembership(client: Client, claim: NonMembershipClaim): void {
    const state = this.state(client);
    const root = this.rootFor(client, state, claim);
    verifyNonMembership(client.context.gas, state.proofSpecs, root, claim.proof, claim.path);
  }

  zeroCustomFields(clientState: Any): Any {
    return ClientState.pack(chainChosenFields(ClientState.unpack(clientState, { strict: true })));
  }

  /** The client must be at the old chain's last height, under which that chain stored the new states. */
  upgrade(client: Client, upgrade: ClientUpgrade): void {
    const { context } = client;
    const current = this.state(client);
    const proposed = this.readState(context, upgrade.clientState);
    const consensus = this.readConsensus(context, upgrade.consensusState);
    if (compareHeights(proposed.latestHeight, current.latestHeight) <= 0) {
      fail(
        'INVALID_HEIGHT',
        `the upgraded height ${formatHeight(proposed.latestHeight)} is not above the client's ${formatHeight(current.latestHeight)}`,
      );
    }
    const folder =
      current.upgradePath.at(-1) ??
      fail(clientErrors.INVALID_UPGRADE_CLIENT, 'the client has no upgrade path');
    const history = this.history(client);
    const { root } = history.get(current.latestHeight);
    const prove = (name: string, proof: Uint8Array, value: Any): void => {
      const path = current.upgradePath.with(-1, `${folder}/${current.latestHeight.revisionHeight}/${name}`);
      verifyMembership(context.gas, current.proofSpecs, root, proof, path.map(toUtf8), Any.encode(value));
    };
    prove(UPGRADED_CLIENT, upgrade.clientStateProof, this.zeroCustomFields(upgrade.clientState));
    prove(UPGRADED_CONSENSUS, upgrade.consensusStateProof, consensusState.pack(consensus));

    // Whoever submits the upgrade chooses nothing: each field is the chain's or the old client's.
    const { trustLevel, maxClockDrift } = current;
    const next = ClientState.create({
      ...chainChosenFields(proposed),
      trustLevel,
      trustingPeriod: trustingPeriodAfter(current, proposed),
      maxClockDrift,
    });
    this.checkState(next);
    checkConsensus(consensus);
    this.setState(client, next);
    history.add(next.latestHeight, { ...consensus, root: SENTINEL_ROOT });
  }

  protected override checkState(state: ClientState): void {
    super.checkState(state);
    if (state.proofSpecs.length === 0 || state.proofSpecs.length > MAX_PROOF_SPECS) {
      fail(tendermintErrors.INVALID_PROOF_SPECS, `a client needs 1 to ${MAX_PROOF_SPECS} proof specs`);
    }
    state.proofSpecs.forEach(checkSpec);
    if (state.upgradePath.some((key) => !/[^\t-\r ]/.test(key))) {
      fail(clientErrors.INVALID_CLIENT, 'a key of the upgrade path is blank');
    }
  }

  protected override comparable(state: ClientState): ClientState {
    return { ...state, allowUpdateAfterExpiry: false, allowUpdateAfterMisbehaviour: false };
  }
}
