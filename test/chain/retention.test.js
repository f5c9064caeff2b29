import { expect } from 'chai';
import { until } from '../support/nodes.js';
import { defaultGenesis, START, useChains } from './support.js';

describe('the retain height', () => {
  const chains = useChains();
  /** Block n is at second n. */
  function start(options, { blocks, seconds }) {
    const chain = chains.open(options);
    const evidence = { maxAgeNumBlocks: blocks, maxAgeDuration: { seconds }, maxBytes: 1000n };
    chain.init(defaultGenesis(), { consensusParams: { evidence } });
    return chain;
  }
  function runTo(chain, height) {
    while (chain.height < height) chain.block();
    return chain.retainHeight;
  }

  it('keeps every block by default, and otherwise the last few', () => {
    const ages = { blocks: 1n, seconds: 1n };
    expect(runTo(start({}, ages), 20n)).to.equal(0n);
    const chain = start({ keepBlocks: 5 }, ages);
    expect([runTo(chain, 4n), runTo(chain, 20n)]).to.eql([0n, 16n]);
  });

  it('keeps what evidence may be about, by its age in blocks', () => {
    expect(runTo(start({ keepBlocks: 2 }, { blocks: 12n, seconds: 1n }), 20n)).to.equal(8n);
  });

  it('keeps it by its age in time, through a restart and though old states are pruned', async () => {
    const options = { keepBlocks: 2, keepRecent: 2, directory: chains.directory() };
    let chain = start(options, { blocks: 1n, seconds: 24n });
    for (let height = 1n; height <= 45n; height++) {
      if (height === 30n) chain = (await chains.close(chain), chains.open(options));
      const retained = Number(runTo(chain, height));
      // Evidence from 24 blocks ago is still good. The node keeps an eighth more at most.
      expect(retained).to.be.within(Math.max(0, Number(height) - 28), Math.max(0, Number(height) - 24));
    }
    chain.block([], { time: { seconds: START + 1000n } });
    expect(Number(chain.retainHeight)).to.be.within(43, 45);
  });

  it('keeps every block since the oldest snapshot, even once no more are made', async () => {
    const options = { keepBlocks: 2, directory: chains.directory() };
    const chain = start({ ...options, snapshotInterval: 5 }, { blocks: 1n, seconds: 1n });
    expect(runTo(chain, 10n)).to.equal(0n);
    await until(() => chain.application.listSnapshots().snapshots.length === 1, 'the snapshot');
    await chains.close(chain);
    expect(runTo(chains.open(options), 20n)).to.equal(5n);
  });
});
