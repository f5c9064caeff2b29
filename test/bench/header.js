// A client update from a chain of 150 validators, beside the signature checks that it cannot do without.
import sodium from 'sodium-native';
import { voteSignBytes } from '../../runtime/clients/tendermint/hashing.ts';
import { MsgUpdateClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { ClientState } from '../../runtime/codec/schemas/tendermint-client.ts';
import { TestChain } from '../../runtime/kits/testing/index.ts';
import { follow, headerOf, queryClient } from '../clients/support/chains.js';
import { signEach, timeBlock } from './blocks.js';

const VALIDATORS = 150;
/** A client stops checking once more than two thirds of the power has signed. */
const CHECKED = (VALIDATORS * 2) / 3 + 1;
/** Each update skips a block, so that it needs both the trusted validators and the header's own. */
const STRIDE = 2;

const createRemote = () => TestChain.create({ chainId: 'remote-1', validators: Array(VALIDATORS).fill(10) });

async function advance(remote) {
  for (let count = 0; count < STRIDE; count++) await remote.nextBlock();
}

/** A whole block with one signed transaction. The answer is the height that the client then trusts. */
async function update() {
  const remote = await createRemote();
  const chain = await TestChain.create({ time: remote.time + 10n ** 13n });
  const clientId = await follow(chain, remote);
  async function sample() {
    const trusted = remote.height;
    await advance(remote);
    const clientMessage = headerOf(remote, trusted);
    const message = MsgUpdateClient.pack({ clientId, clientMessage, signer: chain.accounts[0].address });
    const { microseconds } = timeBlock(chain, signEach(chain, [[message]], { gasLimit: 1_000_000n }));
    const { clientState } = queryClient(chain, 'ClientState', { clientId });
    return { microseconds, answer: ClientState.unpack(clientState).latestHeight.revisionHeight };
  }
  return { sample, close: () => Promise.all([remote.close(), chain.close()]) };
}

/** The answer is the height that was signed, if every signature holds. */
async function signaturesAlone() {
  const remote = await createRemote();
  async function sample() {
    await advance(remote);
    const { commit } = remote.signedHeader(remote.height);
    const checks = remote
      .validators(remote.height)
      .validators.slice(0, CHECKED)
      .map(({ pubKey }, index) =>
        [
          commit.signatures[index].signature,
          voteSignBytes(remote.chainId, commit, index),
          pubKey.ed25519,
        ].map((bytes) => Buffer.from(bytes)),
      );
    const start = performance.now();
    const isSigned = checks.every((check) => sodium.crypto_sign_verify_detached(...check));
    return { microseconds: (performance.now() - start) * 1000, answer: isSigned && commit.height };
  }
  return { sample, close: () => remote.close() };
}

export default [
  {
    name: 'header-signatures',
    peer: 'bare signature checks',
    target: 0.8,
    warmUps: 60,
    rounds: 61,
    ours: update,
    theirs: signaturesAlone,
    expected: (round) => BigInt(1 + STRIDE * (round + 1)),
  },
];
