import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { MsgUpdateValidators } from '../../runtime/codec/schemas/chain.ts';
import { ed25519PublicKey } from '../../runtime/codec/signatures.ts';
import { findDisagreement } from '../../runtime/node/cometbft/disagreement.ts';
import { readMetrics, until } from '../support/nodes.js';
import { Sender } from '../support/senders.js';
import { readHealth, startNode } from './support.js';

describe("a node's health", () => {
  it('goes bad while the engine cannot make blocks, and says why', async () => {
    const node = await startNode();
    try {
      expect(await readHealth(node)).to.deep.include({
        status: 200,
        healthy: true,
        height: '1',
        problems: [],
      });
      expect(await readMetrics(node)).to.include({ healthy: 1, disagrees: 0 });
      const sender = new Sender(0);
      const updates = [{ publicKey: ed25519PublicKey(Buffer.alloc(32, 7)), power: 100n }];
      await node.block(sender.sign([MsgUpdateValidators.pack({ authority: sender.address, updates })]));
      await node.block();
      node.engine.hurry();
      await until(async () => (await readHealth(node)).status === 503, 'the halt');
      expect((await readHealth(node)).problems[0].message).to.match(/two thirds of the voting power/);
      expect((await readMetrics(node)).healthy).to.equal(0);
    } finally {
      await node.stop();
    }
  });

  describe('beside CometBFT', () => {
    const info = { lastBlockHeight: 7n, lastBlockAppHash: Buffer.from('aa', 'hex') };
    const NO_RESULTS = createHash('sha256').digest('hex').toUpperCase();

    /** `votes` has the hash that each of three equal validators has prevoted for. */
    function judge(votes, header) {
      const prevotes = votes.map(
        (hash, index) =>
          `Vote{${index}:0123456789AB 8/00/SIGNED_MSG_TYPE_PREVOTE(Prevote) ${hash.repeat(12)} BBBBBBBBBBBB 000000000000 @ 2026-01-01T00:00:00Z}`,
      );
      const round_state = {
        proposal_block_hash: 'B'.repeat(64),
        height_vote_set: [{ prevotes, precommits: votes.map(() => 'nil-Vote') }],
        validators: { validators: votes.map(() => ({ voting_power: '10' })) },
        proposal_block: { header: { height: '8', app_hash: 'AA', last_results_hash: NO_RESULTS, ...header } },
      };
      return findDisagreement(
        async () => JSON.stringify({ result: { round_state, txs_results: null } }),
        info,
      );
    }

    it('sees another app hash or other results in a block that over a third has voted for', async () => {
      expect(await judge(['B', 'B', '0'], { app_hash: 'CC' })).to.equal(
        "for block 7 this node's app hash is AA, and validators vote for CC",
      );
      expect(await judge(['B', 'B', '0'], { last_results_hash: 'CC' })).to.match(
        /codes, data and gas is E3B0/,
      );
    });

    it('is not moved by a block that agrees, is for another height, or has only a third behind it', async () => {
      expect(await judge(['B', 'B', 'B'], {})).to.equal(undefined);
      expect(await judge(['B', 'B', 'B'], { app_hash: 'CC', height: '9' })).to.equal(undefined);
      expect(await judge(['B', '0', 'D'], { app_hash: 'CC' })).to.equal(undefined);
    });
  });
});
